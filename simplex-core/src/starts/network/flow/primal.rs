//! The primal network simplex method. It prices a *working set* of the arcs in blocks, and sweeps over the rest for
//! more when that has nothing left to offer.

use super::arcs::{Arc, Arcs, NONE};
use super::forest::Forest;
use super::tree::{Tree, Unbounded};
use super::watch::{Ending, Watch};
use crate::runtime::random::Random;
use crate::tuning::work_of;

/// A sweep takes in this many of each node's best arcs out, and as many in.
const ARCS_PER_NODE: usize = 4;
/// With no more arcs for each node than this, all are in the working set from the beginning.
const SPARSE_DEGREE: usize = 16;
const LEAST_BLOCK: usize = 10;

pub struct Primal<'a> {
    arcs: &'a mut Arcs,
    tree: Tree,
    /// The working set is the first so many arcs. It has all of the tree's.
    working: usize,
    cursor: usize,
    random: Random,
}

impl<'a> Primal<'a> {
    /// From the tree in which the root takes all supply and meets all demand.
    pub fn from_nothing(arcs: &'a mut Arcs, supplies: &[i64], penalty: i64) -> Self {
        let forest = Forest::new(supplies.len(), arcs, &[], &[]);
        let tree = Tree::new(&forest, arcs, |_| 0, |node| supplies[node as usize], penalty);
        let mut this = Self { arcs, tree, working: 0, cursor: 0, random: Random::new(0) };
        if this.arcs.len() <= SPARSE_DEGREE * supplies.len() {
            this.take_in((0..this.arcs.len() as u32).collect());
        }
        this
    }

    /// From nearly optimal `potentials`, and flows that are zero but for those listed in the order of the arcs.
    pub fn from_flow(
        arcs: &'a mut Arcs,
        flows: &[(u32, i64)],
        mut potentials: Vec<i64>,
        watch: &mut Watch,
    ) -> (Self, Result<(), Ending>) {
        let nodes = potentials.len();
        let mut flows: Vec<i64> = (0..)
            .zip(flows)
            .map(|(place, &(index, flow))| {
                arcs.swap(place, index as usize);
                flow
            })
            .collect();
        let between: Vec<u32> = (0..flows.len() as u32).collect();
        let forest = Forest::new(nodes, arcs, &between, &[]);
        forest.spread(arcs, &mut potentials);
        // Those that close a cycle lie within one tree, so none of them is a link.
        let (mut links, tops) = forest.join(arcs, &potentials, |node| Some(potentials[node as usize]));
        links.sort_unstable();
        for index in links {
            arcs.swap(flows.len(), index as usize);
            flows.push(0);
        }
        let chosen: Vec<u32> = forest.arcs().into_iter().chain(between.len() as u32..flows.len() as u32).collect();
        let tree = Tree::new(&Forest::new(nodes, arcs, &chosen, &tops), arcs, |index| flows[index as usize], |_| 0, 0);
        chosen.iter().for_each(|&index| flows[index as usize] = 0);
        let mut this = Self { working: flows.len(), arcs, tree, cursor: 0, random: Random::new(0) };
        let mut closing = (0..).zip(flows).filter(|&(_, flow)| flow > 0);
        let pushed = closing.try_for_each(|(index, flow)| this.push(index, flow, watch));
        (this, pushed)
    }

    /// Takes an arc that is neither empty nor full, nor in the tree, to a bound or into the tree.
    fn push(&mut self, index: u32, mut flow: i64, watch: &mut Watch) -> Result<(), Ending> {
        let reduced = self.arcs.get(index).reduced_cost(self.tree.potentials());
        if reduced >= 0 {
            self.arcs.reverse(index);
            flow = self.arcs.capacity(index) - flow;
        }
        self.pivot(index, flow, 0, watch)
    }

    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// A block is the square root of the working arcs of the largest part, which has `joined` nodes.
    /// It can go on after it was [slow](Ending::Slow).
    pub fn optimize(&mut self, joined: usize, watch: &mut Watch) -> Result<(), Ending> {
        loop {
            let share = joined as f64 / self.tree.potentials().len() as f64;
            let block = LEAST_BLOCK.max((share * self.working as f64).sqrt() as usize);
            while let Some((entering, priced)) = self.price(block) {
                self.pivot(entering, 0, work_of::arc_pricing(priced), watch)?;
            }
            let found = self.sweep();
            if found.is_empty() {
                return Ok(());
            }
            self.take_in(found);
            watch.charge(work_of::arc_sweep(self.arcs.len()))?;
        }
    }

    #[inline(always)]
    fn pivot(&mut self, entering: u32, flow: i64, mut work: usize, watch: &mut Watch) -> Result<(), Ending> {
        watch.allow_pivot()?;
        let amount = self.tree.pivot(self.arcs, entering, flow, &mut work).map_err(|Unbounded| Ending::Unbounded)?;
        #[cfg(test)]
        self.tree.assert_sound(self.arcs);
        watch.count_pivot(amount == 0);
        watch.charge(work)?;
        if watch.wants_report() {
            let (cost, shortage) = self.tree.cost_and_shortage(self.arcs);
            watch.report(cost, shortage)?;
        }
        Ok(())
    }

    /// The best arc of the next block that has one, and how many were priced.
    #[inline(always)]
    fn price(&mut self, block: usize) -> Option<(u32, usize)> {
        let (arcs, potentials) = (&self.arcs.as_slice()[..self.working], self.tree.potentials());
        let (mut least, mut best, mut priced) = (0, NONE, 0);
        while best == NONE && priced < arcs.len() {
            let end = arcs.len().min(self.cursor + block);
            for (index, arc) in (self.cursor as u32..).zip(&arcs[self.cursor..end]) {
                let reduced = arc.reduced_cost(potentials);
                if reduced < least {
                    (least, best) = (reduced, index);
                }
            }
            priced += end - self.cursor;
            self.cursor = if end == arcs.len() { 0 } else { end };
        }
        (best != NONE).then_some((best, priced))
    }

    /// The best arcs at each node, among those outside the working set that would lower the cost. They ascend.
    fn sweep(&self) -> Vec<u32> {
        let (outside, potentials) = (&self.arcs.as_slice()[self.working..], self.tree.potentials());
        if outside.is_empty() {
            return Vec::new();
        }
        // Out of each node and into it, with the worst first.
        let mut best = vec![[[(0, NONE); ARCS_PER_NODE]; 2]; potentials.len()];
        for (index, &arc) in (self.working as u32..).zip(outside) {
            let reduced = arc.reduced_cost(potentials);
            if reduced < 0 {
                let Arc { tail, head, .. } = arc;
                for (node, side) in [(tail, 0), (head, 1)] {
                    let list = &mut best[node as usize][side];
                    if reduced < list[0].0 {
                        let place = list[1..].iter().take_while(|other| reduced < other.0).count();
                        list.copy_within(1..=place, 0);
                        list[place] = (reduced, index);
                    }
                }
            }
        }
        let mut found: Vec<u32> = best.iter().flatten().flatten().map(|arc| arc.1).filter(|&arc| arc != NONE).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Adds the ascending arcs to the working set in a random order, so that each block is a fair sample.
    fn take_in(&mut self, found: Vec<u32>) {
        let first = self.working;
        for index in found {
            self.arcs.swap(self.working, index as usize);
            self.working += 1;
            self.arcs.swap(self.working - 1, first + self.random.below(self.working - first));
        }
        self.cursor = first;
    }
}
