//! The arcs of a flow problem in whole numbers.

/// The capacity of an arc that has none. No flow is above a quarter of this.
pub const UNLIMITED: i64 = 1 << 62;
pub const NONE: u32 = u32::MAX;

#[inline(always)]
pub fn is_unlimited(residual: i64) -> bool {
    residual >= UNLIMITED / 2
}

/// What pricing reads of an arc.
#[derive(Debug, Clone, Copy, Default)]
pub struct Arc {
    pub tail: u32,
    pub head: u32,
    pub cost: i64,
}

impl Arc {
    /// Only differences of potentials mean anything, so they are free to wrap around.
    #[inline(always)]
    pub fn reduced_cost(self, potentials: &[i64]) -> i64 {
        self.cost.wrapping_add(potentials[self.tail as usize]).wrapping_sub(potentials[self.head as usize])
    }

    #[inline(always)]
    pub fn other_end(self, node: u32) -> u32 {
        self.tail ^ self.head ^ node
    }
}

/// Each points the way that its flow can change: one that is full is *reversed*, and counts as empty.
#[derive(Clone, Default)]
pub struct Arcs {
    arcs: Vec<Arc>,
    capacities: Vec<i64>,
    /// Twice the label that each was added with, and one more if it is reversed.
    labels: Vec<u32>,
}

impl Arcs {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            arcs: Vec::with_capacity(count),
            capacities: Vec::with_capacity(count),
            labels: Vec::with_capacity(count),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, arc: Arc, capacity: i64, label: usize) {
        self.arcs.push(arc);
        self.capacities.push(capacity);
        self.labels.push(2 * label as u32);
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Arc] {
        &self.arcs
    }

    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> Arc {
        self.arcs[index as usize]
    }

    #[inline(always)]
    pub fn capacity(&self, index: u32) -> i64 {
        self.capacities[index as usize]
    }

    pub fn label(&self, index: u32) -> usize {
        self.labels[index as usize] as usize / 2
    }

    #[inline]
    pub fn is_reversed(&self, index: u32) -> bool {
        self.labels[index as usize] % 2 == 1
    }

    #[inline]
    pub fn reverse(&mut self, index: u32) {
        let Arc { tail, head, cost } = self.get(index);
        self.arcs[index as usize] = Arc { tail: head, head: tail, cost: -cost };
        self.labels[index as usize] ^= 1;
    }

    #[inline]
    pub fn swap(&mut self, first: usize, second: usize) {
        self.arcs.swap(first, second);
        self.capacities.swap(first, second);
        self.labels.swap(first, second);
    }

    pub fn cost_of(&self, flows: &[i64]) -> f64 {
        self.arcs.iter().zip(flows).map(|(arc, &flow)| arc.cost as f64 * flow as f64).sum()
    }
}
