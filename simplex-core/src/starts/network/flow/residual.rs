//! The residual network of cost scaling: each arc as an edge out of its tail, and a twin out of its head.

use std::ops::Range;

use super::arcs::Arc;

#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub head: u32,
    pub twin: u32,
    pub cost: i64,
    pub residual: i64,
}

impl Edge {
    /// For a tail with the potential `own`.
    #[inline(always)]
    pub fn reduced_cost(&self, own: i64, potentials: &[i64]) -> i64 {
        self.cost.wrapping_add(own).wrapping_sub(potentials[self.head as usize])
    }
}

#[derive(Default)]
pub struct Residual {
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Residual {
    /// Takes in arcs, each with its capacity and flow. Returns the edges whose residuals are those flows.
    pub fn load(&mut self, nodes: usize, arcs: impl Iterator<Item = (Arc, i64, i64)> + Clone) -> Vec<u32> {
        self.starts.clear();
        self.starts.resize(nodes + 2, 0);
        arcs.clone().flat_map(|(arc, ..)| [arc.tail, arc.head]).for_each(|node| self.starts[node as usize + 2] += 1);
        (0..nodes).for_each(|node| self.starts[node + 2] += self.starts[node + 1]);
        self.edges.resize(self.starts[nodes + 1] as usize, Edge::default());
        let place = |(Arc { tail, head, cost }, capacity, flow)| {
            let [out, back] = [tail, head].map(|node| {
                self.starts[node as usize + 1] += 1;
                self.starts[node as usize + 1] - 1
            });
            self.edges[out as usize] = Edge { head, twin: back, cost, residual: capacity - flow };
            self.edges[back as usize] = Edge { head: tail, twin: out, cost: -cost, residual: flow };
            back
        };
        arcs.map(place).collect()
    }

    /// Where each node's edges begin.
    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    #[inline(always)]
    pub fn span(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline(always)]
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline(always)]
    pub fn push(&mut self, tail: usize, edge: usize, amount: i64, excesses: &mut [i64]) {
        let Edge { head, twin, .. } = self.edges[edge];
        self.edges[edge].residual -= amount;
        self.edges[twin as usize].residual += amount;
        excesses[tail] -= amount;
        excesses[head as usize] += amount;
    }

    /// Lets no more flow along an edge.
    pub fn close(&mut self, edge: usize) {
        self.edges[edge].residual = 0;
    }
}
