//! Trees that span the nodes, and joining them by arcs that their potentials make tight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::{Arcs, NONE};
use crate::linalg::lists::Lists;

pub struct Forest {
    /// The nodes of one tree after another, each in preorder.
    order: Vec<u32>,
    /// By node, the arc to its parent; `NONE` for the top of a tree.
    parent_arcs: Vec<u32>,
    tops: Vec<u32>,
}

impl Forest {
    /// As many of the `chosen` arcs as close no cycle. Each tree hangs from the first of `tops` in it, if it has one.
    pub fn new(nodes: usize, arcs: &Arcs, chosen: &[u32], tops: &[u32]) -> Self {
        let ends = |&index: &u32| [arcs.get(index).tail, arcs.get(index).head].map(|node| (node as usize, index));
        let incident = Lists::grouped(nodes, || chosen.iter().flat_map(ends));
        let mut this =
            Self { order: Vec::with_capacity(nodes), parent_arcs: vec![NONE; nodes], tops: vec![NONE; nodes] };
        let mut stack = Vec::new();
        for top in tops.iter().copied().chain(0..nodes as u32) {
            if this.tops[top as usize] == NONE {
                this.tops[top as usize] = top;
                stack.push(top);
            }
            while let Some(node) = stack.pop() {
                this.order.push(node);
                for &index in &incident[node as usize] {
                    let child = arcs.get(index).other_end(node);
                    if this.tops[child as usize] == NONE {
                        this.tops[child as usize] = top;
                        this.parent_arcs[child as usize] = index;
                        stack.push(child);
                    }
                }
            }
        }
        this
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    pub fn parent_arc(&self, node: u32) -> Option<u32> {
        Some(self.parent_arcs[node as usize]).filter(|&index| index != NONE)
    }

    pub fn arcs(&self) -> Vec<u32> {
        self.order.iter().filter_map(|&node| self.parent_arc(node)).collect()
    }

    /// Makes each of its arcs tight. The tops keep their potentials.
    pub fn spread(&self, arcs: &Arcs, potentials: &mut [i64]) {
        for &node in &self.order {
            let Some(arc) = self.parent_arc(node).map(|index| arcs.get(index)) else { continue };
            let rise = if arc.head == node { arc.cost } else { -arc.cost };
            potentials[node as usize] = potentials[arc.other_end(node) as usize].wrapping_add(rise);
        }
    }

    /// Joins the trees, and returns the arcs that do so and the nodes that all then hang from.
    ///
    /// The trees that are not yet joined sink together until an arc out of them is tight, as in Dijkstra's method,
    /// or a node of theirs has sunk by its `depth`, and becomes a top. Where nothing stops that, they rise until an
    /// arc into them is tight. So no reduced cost turns negative.
    pub fn join(&self, arcs: &Arcs, potentials: &[i64], depth: impl Fn(u32) -> Option<i64>) -> (Vec<u32>, Vec<u32>) {
        let nodes = self.order.len();
        let top = |node: u32| self.tops[node as usize] as usize;
        let crossing = (0..).zip(arcs.as_slice()).filter(|(_, arc)| top(arc.tail) != top(arc.head));
        let crossing: Vec<u32> = crossing.map(|(index, _)| index).collect();
        let ends = |&index: &u32| [arcs.get(index).tail, arcs.get(index).head].map(|node| (top(node), index));
        let incident = Lists::grouped(nodes, || crossing.iter().flat_map(ends));
        let mut stops = [Stops::new(nodes), Stops::new(nodes)];
        for (node, depth) in (0..nodes as u32).filter_map(|node| Some((node, depth(node)?))) {
            stops[0].offer(top(node), depth, Link::Top(node));
        }
        let (mut links, mut tops, mut is_joined) = (Vec::new(), Vec::new(), vec![false; nodes]);
        let mut loose = (0..nodes).filter(|&node| top(node as u32) == node);
        loop {
            let stop = stops[0].next(&is_joined);
            let stop = stop
                .or_else(|| stops[1].next(&is_joined).map(|(tree, risen, link)| (tree, risen.wrapping_neg(), link)));
            let stop =
                stop.or_else(|| loose.find(|&tree| !is_joined[tree]).map(|tree| (tree, 0, Link::Top(tree as u32))));
            let Some((tree, sunk, link)) = stop else { return (links, tops) };
            is_joined[tree] = true;
            match link {
                Link::Arc(index) => links.push(index),
                Link::Top(node) => tops.push(node),
            }
            for &index in &incident[tree] {
                let arc = arcs.get(index);
                let reduced = arc.reduced_cost(potentials);
                if !is_joined[top(arc.tail)] {
                    stops[0].offer(top(arc.tail), reduced.wrapping_add(sunk), Link::Arc(index));
                } else if !is_joined[top(arc.head)] {
                    stops[1].offer(top(arc.head), reduced.wrapping_sub(sunk), Link::Arc(index));
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Link {
    Arc(u32),
    Top(u32),
}

/// How far each tree can move one way, and what stops it.
struct Stops {
    nearest: Vec<(i64, Link)>,
    /// Nearer stops that have yet to be queued, since they may never be asked for.
    offered: Vec<Reverse<(i64, u32)>>,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
}

impl Stops {
    fn new(trees: usize) -> Self {
        Self { nearest: vec![(i64::MAX, Link::Top(NONE)); trees], offered: Vec::new(), queue: BinaryHeap::new() }
    }

    fn offer(&mut self, tree: usize, distance: i64, link: Link) {
        if distance < self.nearest[tree].0 {
            self.nearest[tree] = (distance, link);
            self.offered.push(Reverse((distance, tree as u32)));
        }
    }

    fn next(&mut self, is_joined: &[bool]) -> Option<(usize, i64, Link)> {
        self.queue.extend(self.offered.drain(..));
        let mut queued = std::iter::from_fn(|| self.queue.pop()).map(|Reverse((_, tree))| tree as usize);
        let tree = queued.find(|&tree| !is_joined[tree])?;
        Some((tree, self.nearest[tree].0, self.nearest[tree].1))
    }
}
