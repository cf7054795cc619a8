//! Grouping the steps of an elimination into fronts and twigs.

use std::ops::Range;

use super::Elimination;
use super::elimination::NONE;
use crate::tuning::work_of;

/// The solves that follow a factorisation, as far as the shape of the fronts is concerned.
const SOLVES: f64 = 5.0;
/// A column with more entries is quicker as part of a dense front.
const MOST_TWIG_ENTRIES: u32 = 12;
/// A twig has at most this many columns, so that it stays in the cache and threads can share the twigs evenly.
const MOST_TWIG_COLUMNS: u16 = 2048;

/// A dense block of the factor: consecutive pivots, and the later rows that they have entries in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub pivots: u32,
    pub border: u32,
}

impl Shape {
    #[inline(always)]
    pub fn size(self) -> usize {
        (self.pivots + self.border) as usize
    }

    /// The entries below the diagonal in its columns of the factor.
    #[inline(always)]
    pub fn entries(self) -> usize {
        self.pivots as usize * (self.size() + self.border as usize).saturating_sub(1) / 2
    }

    /// The entries of the update that it passes to its parent.
    pub fn update_entries(self) -> usize {
        self.border as usize * (self.border as usize + 1) / 2
    }

    fn multiplications(self) -> f64 {
        let (pivots, border) = (f64::from(self.pivots), f64::from(self.border));
        pivots * (border * border + pivots * border + pivots * pivots / 3.0) / 2.0
    }

    fn factor_work(self, in_twig: bool) -> f64 {
        if in_twig {
            return work_of::twig_factor(self.update_entries() as f64);
        }
        work_of::front_factor(self.multiplications(), self.update_entries() as f64, self.entries() as f64)
    }

    fn solve_work(self, in_twig: bool) -> f64 {
        let border = f64::from(self.border);
        if in_twig { work_of::twig_solve(border) } else { work_of::front_solve(border, self.entries() as f64) }
    }

    pub fn work(self, in_twig: bool) -> f64 {
        self.factor_work(in_twig) + SOLVES * self.solve_work(in_twig)
    }
}

/// A front, named by its index. Parents follow their children.
#[derive(Debug, Clone, Copy)]
pub(super) struct Vertex {
    pub shape: Shape,
    pub parent: u32,
}

/// A subtree of short columns, or one column that nothing changes. It is factorised before the fronts.
#[derive(Debug, Clone)]
pub(super) struct Twig {
    pub steps: Range<u32>,
    /// The front that takes its updates.
    pub host: u32,
    pub work: f32,
}

/// The plan of a multifrontal factorisation, and what it will cost.
pub(crate) struct AssemblyTree {
    fronts: Vec<Vertex>,
    twigs: Vec<Twig>,
    node_of_step: Vec<u32>,
    /// By step: the front that it is a pivot of or else `NONE`, its entries, and in a twig the longest way down to a leaf.
    front_of_step: Vec<u32>,
    counts: Vec<u32>,
    heights: Vec<u16>,
    factor_work: f64,
    solve_work: f64,
}

/// For each step, whether it and all below it are short and few, and if so its height.
fn short_subtrees(parents: &[u32], counts: &[u32]) -> (Vec<bool>, Vec<u16>) {
    let mut is_short = vec![true; parents.len()];
    let (mut sizes, mut heights) = (vec![1u16; parents.len()], vec![0; parents.len()]);
    for (step, &parent) in parents.iter().enumerate() {
        is_short[step] &= parent != NONE && counts[step] <= MOST_TWIG_ENTRIES && sizes[step] <= MOST_TWIG_COLUMNS;
        if parent != NONE {
            let parent = parent as usize;
            is_short[parent] &= is_short[step];
            sizes[parent] = sizes[parent].saturating_add(sizes[step]);
            heights[parent] = heights[parent].max(u16::saturating_add(heights[step], 1));
        }
    }
    (is_short, heights)
}

impl AssemblyTree {
    /// Merges a child into its parent wherever the zeros that this stores cost less than its assembly.
    pub fn new(elimination: Elimination) -> Self {
        let Elimination { node_of_step, parents, counts } = elimination;
        let (is_short, heights) = short_subtrees(&parents, &counts);
        let mut shapes: Vec<Shape> = counts.iter().map(|&border| Shape { pivots: 1, border }).collect();
        let mut merged = vec![false; parents.len()];
        let in_twig = |step: usize| is_short[step] || (heights[step] == 0 && parents[step] != NONE);
        let mut waiting: Vec<usize> = Vec::new();
        for step in (0..parents.len()).filter(|&step| !is_short[step]) {
            let first_child = waiting.iter().rposition(|&other| parents[other] != step as u32).map_or(0, |at| at + 1);
            waiting[first_child..].sort_by_key(|&child| std::cmp::Reverse(counts[child]));
            for child in waiting.drain(first_child..) {
                let together = Shape { pivots: shapes[step].pivots + shapes[child].pivots, border: counts[step] };
                if together.work(false) <= shapes[step].work(false) + shapes[child].work(in_twig(child)) {
                    shapes[step] = together;
                    merged[child] = true;
                }
            }
            waiting.push(step);
        }

        let mut next = (0..parents.len()).filter(|&step| !merged[step] && !in_twig(step)).count();
        let mut fronts = vec![Vertex { shape: Shape { pivots: 0, border: 0 }, parent: NONE }; next];
        let (mut twigs, mut front_of_step) = (Vec::<Twig>::new(), vec![NONE; parents.len()]);
        let (mut factor_work, mut solve_work) = (0.0, 0.0);
        for step in (0..parents.len()).rev() {
            let parent = front_of_step.get(parents[step] as usize).copied().unwrap_or(NONE);
            let shape = shapes[step];
            if merged[step] {
                front_of_step[step] = parent;
                continue;
            } else if !in_twig(step) {
                next -= 1;
                front_of_step[step] = next as u32;
                fronts[next] = Vertex { shape, parent };
            } else if let Some(twig) = twigs.last_mut().filter(|_| parent == NONE) {
                twig.steps.start = step as u32;
                twig.work += shape.work(true) as f32;
            } else {
                twigs.push(Twig { steps: step as u32..step as u32 + 1, host: parent, work: shape.work(true) as f32 });
            }
            factor_work += shape.factor_work(in_twig(step));
            solve_work += shape.solve_work(in_twig(step));
        }
        twigs.reverse();
        Self { fronts, twigs, node_of_step, front_of_step, counts, heights, factor_work, solve_work }
    }

    pub(super) fn fronts(&self) -> &[Vertex] {
        &self.fronts
    }

    pub(super) fn twigs(&self) -> &[Twig] {
        &self.twigs
    }

    /// The pivots of the fronts in the order of their elimination, each after its front.
    pub(super) fn pivots(&self) -> impl Iterator<Item = (usize, u32)> {
        let pairs = self.front_of_step.iter().zip(&self.node_of_step);
        pairs.filter(|(front, _)| **front != NONE).map(|(&front, &node)| (front as usize, node))
    }

    /// The node of a step in a twig, its height and its number of entries.
    pub(super) fn column(&self, step: u32) -> (u32, u16, u32) {
        (self.node_of_step[step as usize], self.heights[step as usize], self.counts[step as usize])
    }

    pub fn factor_work(&self) -> f64 {
        self.factor_work
    }

    pub fn solve_work(&self) -> f64 {
        self.solve_work
    }

    /// About the memory that the factor and its largest fronts take.
    pub fn bytes(&self) -> f64 {
        let stored = |front: &Vertex| 8.0 * (front.shape.entries() as f64 + f64::from(front.shape.border));
        let largest = self.fronts.iter().map(|front| front.shape.size()).max().unwrap_or(0) as f64;
        let in_twigs = self.counts.iter().zip(&self.front_of_step).filter(|(_, front)| **front == NONE);
        let twigs: f64 = in_twigs.map(|(&count, _)| 16.0 * f64::from(count)).sum();
        self.fronts.iter().map(stored).sum::<f64>() + twigs + 16.0 * largest * largest
    }

    /// Those of the fronts, a multiplication and an addition each counting as one. Twigs are left out.
    #[cfg(feature = "unstable-kernels")]
    pub fn flops(&self) -> f64 {
        self.fronts.iter().map(|front| 2.0 * front.shape.multiplications()).sum()
    }
}
