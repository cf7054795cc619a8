//! Grouping the steps of an elimination into fronts, and sharing the fronts out among threads.

use std::collections::BinaryHeap;

use super::Elimination;
use super::elimination::NONE;
use crate::linalg::lists::Lists;
use crate::tuning::work_of;

/// The solves that follow a factorisation, as far as the shape of the fronts is concerned.
const SOLVES: f64 = 5.0;
/// Subtrees are split until the busiest thread has at most this times its share.
const IMBALANCE: f64 = 1.04;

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

    fn factor_work(self, is_leaf: bool) -> f64 {
        if is_leaf {
            return work_of::leaf_factor(self.update_entries() as f64);
        }
        work_of::front_factor(self.multiplications(), self.update_entries() as f64, self.entries() as f64)
    }

    fn solve_work(self, is_leaf: bool) -> f64 {
        let border = f64::from(self.border);
        if is_leaf { work_of::leaf_solve(border) } else { work_of::front_solve(border, self.entries() as f64) }
    }

    fn work(self, is_leaf: bool) -> f64 {
        self.factor_work(is_leaf) + SOLVES * self.solve_work(is_leaf)
    }
}

/// A front, named by its index. Parents follow their children.
#[derive(Debug, Clone, Copy)]
pub(super) struct Vertex {
    pub shape: Shape,
    pub parent: u32,
}

/// Where the node of a step is eliminated.
#[derive(Debug, Clone, Copy)]
enum Place {
    /// As a pivot of this front.
    Pivot(u32),
    /// On its own, before anything has changed its column. Its update goes straight into this front.
    Leaf(u32),
}

/// The plan of a multifrontal factorisation, and what it will cost.
pub(crate) struct AssemblyTree {
    fronts: Vec<Vertex>,
    node_of_step: Vec<u32>,
    places: Vec<Place>,
    /// The work of each front with its leaves.
    works: Vec<f64>,
    factor_work: f64,
    solve_work: f64,
}

impl AssemblyTree {
    /// Merges a child into its parent wherever the zeros that this stores cost less than its assembly.
    pub fn new(elimination: Elimination) -> Self {
        let Elimination { node_of_step, parents, counts } = elimination;
        let mut shapes: Vec<Shape> = counts.iter().map(|&border| Shape { pivots: 1, border }).collect();
        let mut merged = vec![false; parents.len()];
        let is_leaf = |step: usize| parents[step] != NONE && (step == 0 || parents[step - 1] != step as u32);
        let mut waiting: Vec<usize> = Vec::new();
        for step in 0..parents.len() {
            let first_child = waiting.iter().rposition(|&other| parents[other] != step as u32).map_or(0, |at| at + 1);
            waiting[first_child..].sort_by_key(|&child| std::cmp::Reverse(counts[child]));
            for child in waiting.drain(first_child..) {
                let together = Shape { pivots: shapes[step].pivots + shapes[child].pivots, border: counts[step] };
                if together.work(false) <= shapes[step].work(false) + shapes[child].work(is_leaf(child)) {
                    shapes[step] = together;
                    merged[child] = true;
                }
            }
            waiting.push(step);
        }

        let count = (0..parents.len()).filter(|&step| !merged[step] && !is_leaf(step)).count();
        let mut tree = Self {
            fronts: vec![Vertex { shape: Shape { pivots: 0, border: 0 }, parent: NONE }; count],
            places: vec![Place::Pivot(NONE); parents.len()],
            works: vec![0.0; count],
            factor_work: 0.0,
            solve_work: 0.0,
            node_of_step,
        };
        let mut next = count;
        for step in (0..parents.len()).rev() {
            let parent = match tree.places.get(parents[step] as usize) {
                Some(&Place::Pivot(front)) => front,
                _ => NONE,
            };
            if merged[step] {
                tree.places[step] = Place::Pivot(parent);
            } else if is_leaf(step) {
                tree.places[step] = Place::Leaf(parent);
                tree.charge(parent as usize, shapes[step], true);
            } else {
                next -= 1;
                tree.places[step] = Place::Pivot(next as u32);
                tree.fronts[next] = Vertex { shape: shapes[step], parent };
                tree.charge(next, shapes[step], false);
            }
        }
        tree
    }

    #[inline(always)]
    pub(super) fn fronts(&self) -> &[Vertex] {
        &self.fronts
    }

    /// In the order of their elimination, the nodes that are `leaves`, or else pivots, each after its front.
    pub(super) fn members(&self, leaves: bool) -> impl Iterator<Item = (usize, u32)> {
        self.places.iter().zip(&self.node_of_step).filter_map(move |(&place, &node)| match (place, leaves) {
            (Place::Pivot(front), false) | (Place::Leaf(front), true) => Some((front as usize, node)),
            _ => None,
        })
    }

    fn charge(&mut self, front: usize, shape: Shape, is_leaf: bool) {
        self.factor_work += shape.factor_work(is_leaf);
        self.solve_work += shape.solve_work(is_leaf);
        self.works[front] += if is_leaf { shape.factor_work(true) } else { shape.work(false) };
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
        self.fronts.iter().map(stored).sum::<f64>() + 16.0 * largest * largest
    }

    /// The work of each front with all that is below it.
    pub(super) fn subtree_works(&self) -> Vec<f64> {
        let mut works = self.works.clone();
        for (front, vertex) in self.fronts.iter().enumerate().filter(|(_, vertex)| vertex.parent != NONE) {
            works[vertex.parent as usize] += works[front];
        }
        works
    }

    /// Gives each front one of `parts` sections of whole subtrees, or the section `parts` above them
    /// all (Geist and Ng, 1989).
    pub(super) fn sections(&self, parts: usize) -> Vec<u8> {
        let works = self.subtree_works();
        let children = Lists::grouped(self.fronts.len() + 1, || {
            (0..).zip(&self.fronts).map(|(front, vertex)| (self.fronts.len().min(vertex.parent as usize), front))
        });
        let weighed = |&front: &u32| (works[front as usize] as u64, front);
        let mut subtrees: BinaryHeap<(u64, u32)> = children[self.fronts.len()].iter().map(weighed).collect();
        let mut total: u64 = subtrees.iter().map(|subtree| subtree.0).sum();
        while !is_balanced(&mut subtrees, total, parts) {
            let Some((work, front)) = subtrees.pop() else { break };
            total -= work;
            for child in children[front as usize].iter().map(weighed) {
                total += child.0;
                subtrees.push(child);
            }
        }
        let top = parts as u8;
        let mut sections = vec![top; self.fronts.len()];
        let mut loads = vec![0; parts];
        while let Some((work, front)) = subtrees.pop() {
            sections[front as usize] = add_to_lightest(&mut loads, work) as u8;
        }
        for (front, vertex) in self.fronts.iter().enumerate().rev() {
            if sections[front] == top && vertex.parent != NONE {
                sections[front] = sections[vertex.parent as usize];
            }
        }
        sections
    }
}

#[cfg(feature = "unstable-kernels")]
impl AssemblyTree {
    /// Those of the fronts, a multiplication and an addition each counting as one. Leaves are left out.
    pub fn flops(&self) -> f64 {
        self.fronts.iter().map(|front| 2.0 * front.shape.multiplications()).sum()
    }

    /// The work of a factorisation and its solves over that on the critical path, with this many `parts`.
    ///
    /// That path is the heaviest section, then each front above it, shared as far as its products are.
    pub fn speed_up(&self, parts: usize) -> f64 {
        let mut loads = vec![0.0; parts + 1];
        for ((front, work), section) in self.fronts.iter().zip(&self.works).zip(self.sections(parts)) {
            let shares = super::frontal::shares_of_front(front.shape.pivots as usize, front.shape.size());
            loads[section as usize] += work / if section as usize == parts { shares.min(parts) as f64 } else { 1.0 };
        }
        self.works.iter().sum::<f64>() / (loads[..parts].iter().copied().fold(0.0, f64::max) + loads[parts])
    }
}

/// Whether the heaviest subtrees can be dealt evenly. The many light ones fill the gaps.
fn is_balanced(subtrees: &mut BinaryHeap<(u64, u32)>, total: u64, parts: usize) -> bool {
    let heaviest: Vec<_> = std::iter::from_fn(|| subtrees.pop()).take(6 * parts).collect();
    let mut loads = vec![0; parts];
    for &(work, _) in &heaviest {
        add_to_lightest(&mut loads, work);
    }
    subtrees.extend(heaviest);
    loads.iter().all(|&load| load as f64 * parts as f64 <= IMBALANCE * total as f64)
}

fn add_to_lightest(loads: &mut [u64], work: u64) -> usize {
    let lightest = (0..loads.len()).min_by_key(|&part| loads[part]).unwrap_or(0);
    loads[lightest] += work;
    lightest
}
