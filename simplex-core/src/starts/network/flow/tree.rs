//! The spanning tree of the network simplex method, with its flows and potentials.
//!
//! The trees of a forest hang by artificial arcs from one more node, the root. The tree is *strongly feasible*: every
//! node can send more flow to the root. So no basis comes back (Cunningham, 1976), and as all numbers are whole, that
//! holds of the computation too.

use super::arcs::{Arcs, NONE, UNLIMITED, is_unlimited};
use super::forest::Forest;
use crate::tuning::work_of;

/// A node with the arc to its parent, which is `NONE` if it is artificial.
#[derive(Debug, Clone, Copy)]
struct Node {
    parent: u32,
    arc: u32,
    /// Of its subtree.
    size: u32,
    /// The last of its subtree in preorder.
    last: u32,
    /// How much more can flow to the parent, and from it.
    up: i64,
    down: i64,
}

/// A cycle that lowers the cost without end.
#[derive(Debug)]
pub struct Unbounded;

pub struct Tree {
    nodes: Vec<Node>,
    /// The preorder, as a ring.
    next: Vec<u32>,
    previous: Vec<u32>,
    potentials: Vec<i64>,
    /// Room for the path that a pivot turns over: each node, and those before and after its subtree.
    stem: Vec<[u32; 3]>,
}

/// The tree arc that stops the flow round a cycle first, by the node below it.
struct Block {
    node: u32,
    residual: i64,
}

impl Tree {
    /// Each arc of the forest has the `flow` that is given for it, and each top has its `excess` left to send to the
    /// root. Taking flow from the root costs the `penalty`.
    pub fn new(
        forest: &Forest,
        arcs: &Arcs,
        flow: impl Fn(u32) -> i64,
        excess: impl Fn(u32) -> i64,
        penalty: i64,
    ) -> Self {
        let root = forest.order().len() as u32;
        let lone = |node: u32| Node { parent: root, arc: NONE, size: 1, last: node, up: UNLIMITED, down: UNLIMITED };
        let mut this = Self {
            nodes: (0..=root).map(lone).collect(),
            next: vec![root; root as usize + 1],
            previous: vec![root; root as usize + 1],
            potentials: vec![0; root as usize + 1],
            stem: Vec::new(),
        };
        this.nodes[root as usize].parent = NONE;
        for &v in forest.order() {
            this.link(this.previous[root as usize], v);
            this.link(v, root);
            let node = &mut this.nodes[v as usize];
            match forest.parent_arc(v) {
                Some(index) => {
                    let (arc, residuals) = (arcs.get(index), [arcs.capacity(index) - flow(index), flow(index)]);
                    let [up, down] = if arc.tail == v { residuals } else { [residuals[1], residuals[0]] };
                    *node = Node { parent: arc.other_end(v), arc: index, up, down, ..*node };
                }
                None if excess(v) >= 0 => node.down = excess(v),
                None => {
                    node.up = -excess(v);
                    this.potentials[v as usize] = penalty;
                }
            }
        }
        for &v in forest.order().iter().rev() {
            let Node { parent, size, last, .. } = this.nodes[v as usize];
            let parent = &mut this.nodes[parent as usize];
            parent.last = if parent.size == 1 { last } else { parent.last };
            parent.size += size;
        }
        forest.spread(arcs, &mut this.potentials);
        this
    }

    #[inline(always)]
    pub fn potentials(&self) -> &[i64] {
        &self.potentials
    }

    /// Its real arcs.
    pub fn arcs(&self) -> impl Iterator<Item = u32> {
        self.nodes.iter().map(|node| node.arc).filter(|&index| index != NONE)
    }

    /// What the flow costs, and how much demand the root meets.
    pub fn cost_and_shortage(&self, arcs: &Arcs) -> (f64, f64) {
        let full = |index: u32| if arcs.is_reversed(index) { arcs.capacity(index) } else { 0 };
        let mut flows: Vec<i64> = (0..arcs.len() as u32).map(|index| -full(index)).collect();
        let mut shortage = 0.0;
        for (v, node) in (0..).zip(&self.nodes) {
            if node.arc != NONE {
                flows[node.arc as usize] += if arcs.get(node.arc).tail == v { node.down } else { node.up };
            } else if !is_unlimited(node.up) {
                shortage += node.up as f64;
            }
        }
        (arcs.cost_of(&flows), shortage)
    }

    /// Sends as much as it can along the arc `entering`, which has this `flow`, and back through the tree.
    /// Returns that amount, and adds to the `work`.
    pub fn pivot(&mut self, arcs: &mut Arcs, entering: u32, flow: i64, work: &mut usize) -> Result<i64, Unbounded> {
        let (arc, room) = (arcs.get(entering), arcs.capacity(entering) - flow);
        let (apex, before, after, length) = self.find_blocks(arc.tail, arc.head);
        *work += work_of::tree_cycle(length);
        let amount = room.min(before.residual).min(after.residual);
        if is_unlimited(amount) {
            return Err(Unbounded);
        }
        if amount > 0 {
            self.send_up(arc.tail, apex, -amount);
            self.send_up(arc.head, apex, amount);
        }
        // Of the arcs that block, the last on the way round from the apex leaves.
        let (forwards, backwards) = (room - amount, flow + amount);
        let reduced = arc.reduced_cost(&self.potentials);
        let (top, inner, shift, up, down) = if after.residual == amount {
            (after.node, arc.head, reduced, backwards, forwards)
        } else if room == amount {
            arcs.reverse(entering);
            return Ok(amount);
        } else {
            (before.node, arc.tail, -reduced, forwards, backwards)
        };
        let leaving = self.nodes[top as usize];
        if leaving.arc != NONE && (arcs.get(leaving.arc).tail == top) == (leaving.up == 0) {
            arcs.reverse(leaving.arc);
        }
        *work += work_of::potential_update(self.shift_potentials(top, shift));
        self.cut(top, apex);
        self.turn_over(top, inner, Node { parent: arc.other_end(inner), arc: entering, up, down, ..leaving });
        self.graft(inner, apex);
        Ok(amount)
    }

    /// Where the paths from `tail` and `head` meet; what blocks the way down to the one, and up from the other; and
    /// the length of both.
    #[inline(always)]
    fn find_blocks(&self, mut tail: u32, mut head: u32) -> (u32, Block, Block, usize) {
        let [mut before, mut after] = [tail, head].map(|node| Block { node, residual: i64::MAX });
        let mut length = 0;
        while tail != head {
            let (first, second) = (&self.nodes[tail as usize], &self.nodes[head as usize]);
            if first.size < second.size {
                if first.down < before.residual {
                    before = Block { node: tail, residual: first.down };
                }
                tail = first.parent;
            } else {
                if second.up <= after.residual {
                    after = Block { node: head, residual: second.up };
                }
                head = second.parent;
            }
            length += 1;
        }
        (tail, before, after, length)
    }

    #[inline(always)]
    fn send_up(&mut self, mut v: u32, apex: u32, amount: i64) {
        while v != apex {
            let node = &mut self.nodes[v as usize];
            node.up -= amount;
            node.down += amount;
            v = node.parent;
        }
    }

    /// Raises the subtree of `top` or, if they are fewer, lowers the other nodes. Returns how many.
    ///
    /// It goes from both ends, so that two loads are under way at a time.
    #[inline(always)]
    fn shift_potentials(&mut self, top: u32, shift: i64) -> usize {
        let Node { size, last, .. } = self.nodes[top as usize];
        let others = self.nodes.len() as u32 - size;
        let (mut front, mut back, count, shift) = match size <= others {
            true => (top as usize, last as usize, size, shift),
            false => (self.next[last as usize] as usize, self.previous[top as usize] as usize, others, -shift),
        };
        let potentials = &mut self.potentials[..];
        let mut raise = |v: usize| potentials[v] = potentials[v].wrapping_add(shift);
        for _ in 0..count / 2 {
            raise(front);
            raise(back);
            (front, back) = (self.next[front] as usize, self.previous[back] as usize);
        }
        if count % 2 == 1 {
            raise(front);
        }
        count as usize
    }

    #[inline(always)]
    fn link(&mut self, first: u32, second: u32) {
        self.next[first as usize] = second;
        self.previous[second as usize] = first;
    }

    /// Takes the subtree of `top` out. It stays below the `apex`, so sizes from there up do not change.
    #[inline(always)]
    fn cut(&mut self, top: u32, apex: u32) {
        let Node { parent, size, last, .. } = self.nodes[top as usize];
        let before = self.previous[top as usize];
        self.link(before, self.next[last as usize]);
        self.replace_last(parent, last, before);
        self.resize(parent, apex, -(size as i32));
    }

    /// Puts the subtree of `inner` back, as the first child of its parent.
    #[inline(always)]
    fn graft(&mut self, inner: u32, apex: u32) {
        let Node { parent, size, last, .. } = self.nodes[inner as usize];
        self.link(last, self.next[parent as usize]);
        self.link(parent, inner);
        self.replace_last(parent, parent, last);
        self.resize(parent, apex, size as i32);
    }

    #[inline(always)]
    fn replace_last(&mut self, mut v: u32, old: u32, new: u32) {
        while let Some(node) = self.nodes.get_mut(v as usize).filter(|node| node.last == old) {
            node.last = new;
            v = node.parent;
        }
    }

    #[inline(always)]
    fn resize(&mut self, mut v: u32, apex: u32, change: i32) {
        while v != apex {
            let node = &mut self.nodes[v as usize];
            node.size = node.size.wrapping_add_signed(change);
            v = node.parent;
        }
    }

    /// Makes `inner` the top of the subtree that was cut off at `top`, with the parent, arc and size of `hanging`.
    #[inline(always)]
    fn turn_over(&mut self, top: u32, inner: u32, mut hanging: Node) {
        let mut stem = std::mem::take(&mut self.stem);
        stem.clear();
        let path = std::iter::successors(Some(inner), |&v| (v != top).then(|| self.nodes[v as usize].parent));
        stem.extend(path.map(|v| [v, self.previous[v as usize], self.next[self.nodes[v as usize].last as usize]]));
        // Each node of the stem follows its child, with what came before and after that child's subtree.
        let mut end = self.nodes[inner as usize].last;
        for pair in stem.windows(2) {
            let ([child, before, after], [v, ..]) = (pair[0], pair[1]);
            self.link(end, v);
            end = self.nodes[v as usize].last;
            if end == self.nodes[child as usize].last {
                end = before;
            } else {
                self.link(before, after);
            }
        }
        let whole = hanging.size;
        for &[v, ..] in &stem {
            let old = std::mem::replace(&mut self.nodes[v as usize], Node { last: end, ..hanging });
            hanging = Node { parent: v, arc: old.arc, size: whole - old.size, last: end, up: old.down, down: old.up };
        }
        self.stem = stem;
    }
}

#[cfg(test)]
impl Tree {
    /// Checks the preorder, sizes, potentials and strong feasibility against the parents alone, if it is small.
    pub fn assert_sound(&self, arcs: &Arcs) {
        let root = Some(self.nodes.len() as u32 - 1).filter(|&root| root <= 20);
        let Some(root) = root else { return };
        let ancestors =
            |v: u32| std::iter::successors(Some(v), |&v| (v != root).then(|| self.nodes[v as usize].parent));
        for (v, node) in (0..).zip(&self.nodes) {
            let below = (0..=root).filter(|&other| ancestors(other).any(|above| above == v)).count();
            let ring: Vec<u32> = std::iter::successors(Some(v), |&v| Some(self.next[v as usize])).take(below).collect();
            assert!(ring.iter().all(|&other| ancestors(other).any(|above| above == v)));
            assert_eq!((node.size as usize, Some(&node.last)), (below, ring.last()));
            assert_eq!(self.previous[self.next[v as usize] as usize], v);
            assert!(node.up > 0 && node.down >= 0);
            if node.arc != NONE {
                let arc = arcs.get(node.arc);
                assert_eq!((arc.other_end(v), arc.reduced_cost(&self.potentials)), (node.parent, 0));
                assert_eq!(node.up + node.down, arcs.capacity(node.arc));
            }
        }
    }
}
