//! Sharing a sweep over the nodes of a graph among threads.

use std::ops::Range;

use super::Graph;
use crate::runtime::workers::{USUAL_ITEMS, Workers, for_each_balanced};
use crate::tuning::work_of;

/// The nodes in consecutive ranges, each on one side of a bipartite graph.
#[derive(Debug, Clone)]
pub(crate) struct Shares {
    ranges: Vec<Range<usize>>,
    parts: usize,
    work: usize,
}

impl Shares {
    /// Splits the nodes before `first_row`, and the rest, into ranges of equal work for `parts` threads.
    /// That work is a guess, so each thread gets ranges from several places where there is room for them.
    pub fn new(graph: &Graph, first_row: usize, parts: usize) -> Self {
        let work_before = |node: usize| work_of::graph_product(graph.entries_before(node), node) as u64;
        let mut ranges = Vec::new();
        let count = (parts * (USUAL_ITEMS / 2 / parts).max(1)) as u64;
        for side in [0..first_row, first_row..graph.nodes()] {
            let base = work_before(side.start);
            let total = work_before(side.end) - base;
            let mut start = side.start;
            for part in 1..=count {
                let is_enough = |&node: &usize| (work_before(node) - base) * count >= part * total;
                let end = (start..side.end).find(is_enough).unwrap_or(side.end);
                ranges.push(start..end);
                start = end;
            }
        }
        Self { ranges, parts, work: work_before(graph.nodes()) as usize }
    }

    pub fn parts(&self) -> usize {
        self.parts
    }

    pub fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// The work of one product with the graph.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Runs `job` on each range with its one of `owners` and its part of `by_node`.
    pub fn for_each<T: Send>(
        &self,
        workers: &mut Workers,
        owners: impl ExactSizeIterator<Item = T>,
        mut by_node: &mut [f64],
        job: impl Fn(T, Range<usize>, &mut [f64]) + Sync,
    ) {
        let items = owners.zip(&self.ranges).map(|(owner, nodes)| {
            (owner, nodes.clone(), by_node.split_off_mut(..nodes.len()).expect("a vector has an entry for each node"))
        });
        for_each_balanced(workers.helpers(self.work), items, |(owner, nodes, entries)| job(owner, nodes, entries));
    }

    /// Sets each node's entry to its `value`.
    pub fn fill(&self, workers: &mut Workers, by_node: &mut [f64], value: impl Fn(usize) -> f64 + Sync) {
        self.for_each(workers, 0..self.ranges.len(), by_node, |_, nodes, entries| {
            nodes.zip(entries).for_each(|(node, entry)| *entry = value(node));
        });
    }
}
