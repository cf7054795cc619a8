//! One phase of cost scaling. Excess goes along short paths of negative reduced cost (Goldberg, 2008), and now and
//! then all potentials are set by their distance from a deficit (Goldberg, 1997).

use std::collections::VecDeque;
use std::hint::select_unpredictable;

use super::arcs::{NONE, is_unlimited};
use super::residual::{Edge, Residual};
use super::watch::{Ending, Watch};
use crate::tuning::work_of;

const LONGEST_PATH: usize = 5;
/// Between updates of all potentials, each node is relabelled this often on average.
const RELABELS_PER_UPDATE: usize = 2;
/// Distances are counted in slacks, up to this many.
const MOST_DISTANCE: i64 = 1 << 20;
/// Unless unlimited arcs form a negative cycle, this many visits to each node tend to put them right.
const MOST_VISITS: usize = 20;

/// Is called after each update of all potentials, and may end the work.
pub type Pause<'a> = dyn FnMut(&mut Watch) -> Result<(), Ending> + 'a;

pub struct Phase<'a> {
    pub network: &'a mut Residual,
    pub potentials: &'a mut [i64],
    pub excesses: &'a mut [i64],
    /// The slack is two to this power.
    pub slack_bits: u32,
}

impl Phase<'_> {
    pub fn run(mut self, watch: &mut Watch, pause: &mut Pause) -> Result<(), Ending> {
        let nodes = self.potentials.len();
        self.spare_unlimited_arcs(watch)?;
        self.saturate();
        let mut active: VecDeque<u32> = (0..nodes as u32).filter(|&node| self.excesses[node as usize] > 0).collect();
        // The edges of a node that come before its current one have no negative reduced cost.
        let mut current = Vec::new();
        let mut relabels_left = 0;
        let mut path = Vec::with_capacity(LONGEST_PATH);
        while let Some(start) = active.pop_front().map(|node| node as usize) {
            let (mut tip, mut work) = (start, 0);
            while self.excesses[start] > 0 {
                if relabels_left == 0 {
                    watch.charge(self.update_potentials() + std::mem::take(&mut work))?;
                    pause(watch)?;
                    self.network.starts().clone_into(&mut current);
                    (relabels_left, tip) = (RELABELS_PER_UPDATE * nodes, start);
                    path.clear();
                    continue;
                }
                let (span, from) = (self.network.span(tip), current[tip] as usize);
                match self.find_admissible(tip, from..span.end) {
                    Ok(edge) => {
                        work += work_of::edge_scan(edge - from);
                        current[tip] = edge as u32;
                        path.push((tip, edge));
                        tip = self.network.edges()[edge].head as usize;
                        if self.excesses[tip] < 0 || path.len() == LONGEST_PATH {
                            self.augment(&path, &mut active);
                            path.clear();
                            tip = start;
                        }
                    }
                    Err(least) => {
                        work += work_of::edge_scan(span.len());
                        let last = path.pop();
                        self.relabel(tip, span.start..from, least, last);
                        current[tip] = span.start as u32;
                        relabels_left -= 1;
                        tip = last.map_or(tip, |(tail, _)| tail);
                    }
                }
            }
            watch.charge(work)?;
        }
        Ok(())
    }

    /// Lowers the heads of unlimited arcs with a negative reduced cost, since filling those would flood the network.
    ///
    /// Each pass goes along such arcs in their order (Goldberg and Radzik, 1993), so a long chain takes only one.
    fn spare_unlimited_arcs(&mut self, watch: &mut Watch) -> Result<(), Ending> {
        let nodes = self.potentials.len();
        let (mut lowered, mut lowered_by) = ((0..nodes as u32).collect::<Vec<_>>(), vec![NONE; nodes]);
        let (mut is_ahead, mut visits) = (vec![false; nodes], 0);
        while !lowered.is_empty() && visits < MOST_VISITS * nodes {
            let order = self.downstream(std::mem::take(&mut lowered), &mut is_ahead);
            visits += order.len();
            let mut scanned = 0;
            for node in order.into_iter().rev() {
                is_ahead[node] = false;
                let edges = &self.network.edges()[self.network.span(node)];
                scanned += edges.len();
                for edge in edges.iter().filter(|edge| is_unlimited(edge.residual)) {
                    let (head, reduced) =
                        (edge.head as usize, edge.reduced_cost(self.potentials[node], self.potentials));
                    if reduced < 0 {
                        self.potentials[head] = self.potentials[head].wrapping_add(reduced);
                        lowered_by[head] = node as u32;
                        lowered.extend((!is_ahead[head]).then_some(edge.head));
                    }
                }
            }
            watch.charge(2 * work_of::edge_scan(scanned))?;
        }
        if !lowered.is_empty() && has_cycle(&lowered_by) { Err(Ending::Unbounded) } else { Ok(()) }
    }

    /// Marks the nodes to which unlimited arcs of no positive reduced cost lead from `sources`, and lists each after
    /// those that it leads to, but for cycles. A source counts if it has such an arc of negative reduced cost.
    fn downstream(&self, sources: Vec<u32>, is_marked: &mut [bool]) -> Vec<usize> {
        let head_if_below = |node: usize, index: usize, limit: i64| {
            let edge = &self.network.edges()[index];
            (is_unlimited(edge.residual) && edge.reduced_cost(self.potentials[node], self.potentials) < limit)
                .then_some(edge.head as usize)
        };
        let (mut order, mut path) = (Vec::new(), Vec::new());
        for source in sources.into_iter().map(|node| node as usize) {
            if is_marked[source] || self.network.span(source).all(|index| head_if_below(source, index, 0).is_none()) {
                continue;
            }
            is_marked[source] = true;
            path.push((source, self.network.span(source)));
            while let Some((node, edges)) = path.last_mut() {
                match edges.find_map(|index| head_if_below(*node, index, 1).filter(|&head| !is_marked[head])) {
                    Some(head) => {
                        is_marked[head] = true;
                        path.push((head, self.network.span(head)));
                    }
                    None => order.extend(path.pop().map(|(node, _)| node)),
                }
            }
        }
        order
    }

    /// Leaves no edge with a negative reduced cost.
    fn saturate(&mut self) {
        for node in 0..self.potentials.len() {
            for index in self.network.span(node) {
                let edge = self.network.edges()[index];
                if edge.residual == 0 || edge.reduced_cost(self.potentials[node], self.potentials) >= 0 {
                    continue;
                } else if is_unlimited(edge.residual) {
                    self.network.close(index);
                } else {
                    self.network.push(node, index, edge.residual, self.excesses);
                }
            }
        }
    }

    #[inline(always)]
    fn reduced_cost_if_open(&self, own: i64, edge: &Edge) -> i64 {
        select_unpredictable(edge.residual > 0, edge.reduced_cost(own, self.potentials), i64::MAX)
    }

    /// The first of these edges of `node` with room and a negative reduced cost, or else their least reduced cost.
    #[inline(always)]
    fn find_admissible(&self, node: usize, edges: std::ops::Range<usize>) -> Result<usize, i64> {
        let (own, mut least) = (self.potentials[node], i64::MAX);
        for (index, edge) in (edges.start..).zip(&self.network.edges()[edges]) {
            let reduced = self.reduced_cost_if_open(own, edge);
            if reduced < 0 {
                return Ok(index);
            }
            least = least.min(reduced);
        }
        Err(least)
    }

    /// Lowers a node as far as the slack allows. Its edges but the `passed` ones have the `least` reduced cost, and
    /// the step that led to it may be taken back.
    #[inline(always)]
    fn relabel(&mut self, node: usize, passed: std::ops::Range<usize>, least: i64, step: Option<(usize, usize)>) {
        let (own, edges) = (self.potentials[node], self.network.edges());
        let back =
            step.map(|(tail, edge)| edges[edge].reduced_cost(self.potentials[tail], self.potentials).wrapping_neg());
        match edges[passed].iter().map(|edge| self.reduced_cost_if_open(own, edge)).chain(back).fold(least, i64::min) {
            i64::MAX => self.excesses[node] = 0,
            least => self.potentials[node] = own.wrapping_sub(least).wrapping_sub(1 << self.slack_bits),
        }
    }

    /// Pushes what it can along each edge of the path, which come after their tails.
    #[inline(always)]
    fn augment(&mut self, path: &[(usize, usize)], active: &mut VecDeque<u32>) {
        let (mut head, mut was_active) = (0, true);
        for &(tail, index) in path {
            let edge = self.network.edges()[index];
            head = edge.head as usize;
            let tail_was_active = std::mem::replace(&mut was_active, self.excesses[head] > 0);
            self.network.push(tail, index, edge.residual.min(self.excesses[tail]).max(0), self.excesses);
            if !tail_was_active && self.excesses[tail] > 0 {
                active.push_back(tail as u32);
            }
        }
        if !was_active && self.excesses[head] > 0 {
            active.push_back(head as u32);
        }
    }

    /// Gives every excess a path of negative reduced costs to a deficit, by Dial's method, or drops it if it has none.
    /// Returns the work.
    fn update_potentials(&mut self) -> usize {
        let (nodes, edges, bits) = (self.potentials.len(), self.network.edges(), self.slack_bits);
        let (mut distances, mut buckets) = (vec![NONE; nodes], Buckets::default());
        for node in (0..nodes).filter(|&node| self.excesses[node] < 0) {
            distances[node] = 0;
            buckets.push(0, node);
        }
        let mut waiting = self.excesses.iter().filter(|&&excess| excess > 0).count();
        let (mut distance, mut work) = (0, nodes);
        while waiting > 0
            && let Some(node) = buckets.pop(&mut distance)
        {
            if distances[node] != distance {
                continue;
            }
            waiting -= usize::from(self.excesses[node] > 0);
            let (own, span) = (self.potentials[node], self.network.span(node));
            work += work_of::edge_scan(span.len());
            for edge in &edges[span] {
                // Negative for a twin that has no room.
                let length = (edge.reduced_cost(own, self.potentials).wrapping_neg() >> bits).saturating_add(1);
                let (other, way) =
                    (edge.head as usize, length.saturating_add(distance.into()).min(MOST_DISTANCE) as u32);
                if (way < distances[other]) & (length >= 0) && edges[edge.twin as usize].residual > 0 {
                    distances[other] = way;
                    buckets.push(way, other);
                }
            }
        }
        for ((potential, excess), own) in self.potentials.iter_mut().zip(&mut *self.excesses).zip(distances) {
            *excess = if own == NONE { 0 } else { *excess };
            *potential = potential.wrapping_sub(i64::from(own.min(distance)) << bits);
        }
        work
    }
}

fn has_cycle(parents: &[u32]) -> bool {
    let mut met_from = vec![NONE; parents.len()];
    (0..parents.len() as u32).any(|first| {
        let mut node = first;
        while node != NONE && met_from[node as usize] == NONE {
            met_from[node as usize] = first;
            node = parents[node as usize];
        }
        node != NONE && met_from[node as usize] == first
    })
}

/// Nodes by their distance. One may be there several times.
#[derive(Default)]
struct Buckets {
    firsts: Vec<u32>,
    /// Each node, with the place of the next in its bucket.
    entries: Vec<(u32, u32)>,
}

impl Buckets {
    #[inline(always)]
    fn push(&mut self, distance: u32, node: usize) {
        if self.firsts.len() <= distance as usize {
            self.firsts.resize(distance as usize + 1, NONE);
        }
        let next = std::mem::replace(&mut self.firsts[distance as usize], self.entries.len() as u32);
        self.entries.push((node as u32, next));
    }

    /// A node at `distance`, which it raises as far as it must.
    #[inline(always)]
    fn pop(&mut self, distance: &mut u32) -> Option<usize> {
        *distance += self.firsts.get(*distance as usize..)?.iter().position(|&first| first != NONE)? as u32;
        let (node, next) = self.entries[self.firsts[*distance as usize] as usize];
        self.firsts[*distance as usize] = next;
        Some(node as usize)
    }
}
