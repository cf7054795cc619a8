//! A model whose dual is a network: each row limits the difference of two columns, the potentials of two nodes.
//!
//! A row's dual is the flow between them, and a node's reduced cost its flow to the *ground*. That flow has a convex
//! cost, with a *breakpoint* wherever the reduced cost of one of its *members* changes sign: the row's activity and the
//! columns that it has to itself, or the node's column. Each stretch between breakpoints is an arc. A member is basic
//! if the flow rests on its breakpoint, and otherwise on the bound that its reduced cost favours.

use std::ops::Range;

use super::flow::{Circulation, Place, RealArc, Spanning};
use super::scales::Scales;
use crate::data::lp::Lp;
use crate::linalg::lists::Lists;
use crate::{Basis, BasisStatus};

pub(super) struct Differences<'a> {
    lp: &'a Lp,
    /// The column of each node but the ground.
    nodes: Vec<u32>,
    arcs: Vec<RealArc>,
    members: Vec<Member>,
    bundles: Vec<Bundle>,
    /// The dual objective is this less the cost of the flow.
    constant: f64,
}

#[derive(Clone, Copy)]
struct Member {
    /// A column, or a row after them.
    variable: usize,
    breakpoint: f64,
    /// Whether its reduced cost rises with the flow.
    rises: bool,
    /// What it adds to the cost of flow below its breakpoint, and above.
    costs: [f64; 2],
}

/// The arcs of one flow.
struct Bundle {
    /// By their breakpoints.
    members: Range<usize>,
    arcs: Range<usize>,
    /// How many members the flow must be at or above.
    passed: usize,
}

impl<'a> Differences<'a> {
    /// `None` unless each row has at most two columns that other rows have too, and those can be made to cancel.
    pub fn new(lp: &'a Lp) -> Option<Self> {
        let is_node = |&j: &usize| lp.column(j).0.len() != 1;
        let mut counts = vec![0u8; lp.rows()];
        for &i in (0..lp.columns()).filter(is_node).flat_map(|j| lp.column(j).0) {
            counts[i as usize] = Some(counts[i as usize] + 1).filter(|&count| count <= 2)?;
        }
        let nodes: Vec<u32> = (0..lp.columns()).filter(is_node).map(|j| j as u32).collect();
        let entries = |(label, j): (usize, usize)| {
            let (rows, values) = lp.column(j);
            rows.iter().zip(values).map(move |(&i, &value)| (i as usize, (label, value)))
        };
        let ends = Lists::grouped(lp.rows(), || nodes.iter().map(|&j| j as usize).enumerate().flat_map(entries));
        let own = Lists::grouped(lp.rows(), || (0..lp.columns()).filter(|j| !is_node(j)).flat_map(|j| entries((j, j))));
        let mut scales = Scales::new(nodes.len());
        ends.iter().all(|ends| ends.len() < 2 || scales.oppose(ends[0], ends[1])).then_some(())?;
        let factors = scales.into_factors()?;

        let ground = nodes.len() as u32;
        let mut this = Self {
            lp,
            nodes: Vec::new(),
            arcs: Vec::new(),
            members: Vec::new(),
            bundles: Vec::new(),
            constant: lp.offset,
        };
        for (node, (&j, factor)) in (0..).zip(nodes.iter().zip(&factors)) {
            let supply = factor * lp.cost[j as usize];
            this.arcs.push(RealArc { tail: ground, head: node, cost: 0.0, lower: supply, upper: supply });
            this.add_bundle([node, ground], [(j as usize, 0.0, 1.0 / factor)].into_iter())?;
        }
        for i in 0..lp.rows() {
            let (mut tail_and_head, mut unit) = ([ground; 2], 1.0);
            for &(node, entry) in &ends[i] {
                tail_and_head[usize::from(entry * factors[node] < 0.0)] = node as u32;
                unit = (entry * factors[node]).abs();
            }
            let columns = own[i].iter().map(|&(j, entry)| (j, lp.cost[j], -entry / unit));
            this.add_bundle(tail_and_head, columns.chain([(lp.columns() + i, 0.0, 1.0 / unit)]))?;
        }
        Some(Self { nodes, ..this })
    }

    /// Each member comes with its reduced cost at no flow, and the slope of that. `None` if no flow suits them all.
    fn add_bundle(&mut self, [tail, head]: [u32; 2], members: impl Iterator<Item = (usize, f64, f64)>) -> Option<()> {
        let (first_member, first_arc, lp) = (self.members.len(), self.arcs.len(), self.lp);
        let mut fixed_cost = 0.0;
        let mut members = members.peekable();
        while let Some((variable, reduced, slope)) = members.next() {
            let (lower, upper) = match variable.checked_sub(lp.columns()) {
                None => (lp.lower[variable], lp.upper[variable]),
                Some(i) => (lp.row_lower[i], lp.row_upper[i]),
            };
            // A fixed member need never be basic, unless it is the only one.
            if lower == upper && (members.peek().is_some() || self.members.len() > first_member) {
                fixed_cost -= slope * lower;
                self.constant += reduced * lower;
                continue;
            }
            let costs = if slope > 0.0 { [upper, lower] } else { [lower, upper] }.map(|bound| -slope * bound);
            self.members.push(Member { variable, breakpoint: -reduced / slope + 0.0, rises: slope > 0.0, costs });
        }
        let members = &mut self.members[first_member..];
        let rank = |member: &Member| i8::from(member.costs[1].is_infinite()) - i8::from(member.costs[0].is_infinite());
        members.sort_by(|a, b| a.breakpoint.total_cmp(&b.breakpoint).then(rank(a).cmp(&rank(b))));
        let passed = members.iter().rposition(|member| member.costs[0].is_infinite()).map_or(0, |k| k + 1);
        let last = members.iter().position(|member| member.costs[1].is_infinite()).unwrap_or(members.len());
        let start = |k: usize| k.checked_sub(1).map_or(f64::NEG_INFINITY, |k| members[k].breakpoint);
        let end = |k: usize| members.get(k).map_or(f64::INFINITY, |member| member.breakpoint);
        if passed > last {
            let flow = Some(start(passed)).filter(|&flow| flow == end(last))?;
            self.arcs.push(RealArc { tail, head, cost: 0.0, lower: flow, upper: flow });
        }
        let mut cost = fixed_cost;
        for (k, member) in members.iter().enumerate().filter(|_| passed <= last) {
            cost += member.costs[usize::from(k < passed)];
            self.constant += member.costs[usize::from(k < passed)] * member.breakpoint;
        }
        for k in passed..=last {
            let (lower, upper) = if k == passed { (start(k), end(k)) } else { (0.0, end(k) - start(k)) };
            self.arcs.push(RealArc { tail, head, cost, lower, upper });
            cost += members.get(k).map_or(0.0, |member| member.costs[1] - member.costs[0]);
        }
        self.bundles.push(Bundle {
            members: first_member..self.members.len(),
            arcs: first_arc..self.arcs.len(),
            passed,
        });
        Some(())
    }

    /// The tree does not tell which of two such members is basic.
    #[cfg(test)]
    pub fn has_shared_breakpoint(&self) -> bool {
        let mut pairs = self.bundles.iter().flat_map(|bundle| self.members[bundle.members.clone()].windows(2));
        pairs.any(|pair| pair[0].breakpoint == pair[1].breakpoint)
    }

    pub fn basis(&self, spanning: &Spanning) -> Basis {
        let mut statuses = vec![BasisStatus::Lower; self.lp.columns() + self.lp.rows()];
        for Bundle { members, arcs, passed } in &self.bundles {
            let places = &spanning.places[arcs.clone()];
            let in_tree = places.iter().position(|&place| place == Place::Tree);
            let full = places.iter().rposition(|&place| place == Place::Upper).map_or(0, |k| k + 1);
            let passed = passed + in_tree.unwrap_or(full);
            for (k, member) in self.members[members.clone()].iter().enumerate() {
                statuses[member.variable] = match (k < passed) == member.rises {
                    _ if in_tree.is_none() && k + 1 == passed => BasisStatus::Basic,
                    true => BasisStatus::Lower,
                    false => BasisStatus::Upper,
                };
            }
        }
        // Nothing ties the potentials of a tree that has no ground.
        for &(node, _) in spanning.order.iter().filter(|(node, arc)| arc.is_none() && *node < self.nodes.len()) {
            statuses[self.nodes[node] as usize] = BasisStatus::Zero;
        }
        let rows = statuses.split_off(self.lp.columns());
        Basis::new(statuses, rows)
    }
}

impl Circulation for Differences<'_> {
    fn nodes(&self) -> usize {
        self.nodes.len() + 1
    }

    fn arcs(&self) -> usize {
        self.arcs.len()
    }

    #[inline(always)]
    fn arc(&self, index: usize) -> RealArc {
        self.arcs[index]
    }

    fn objective(&self, cost: f64) -> f64 {
        self.constant - cost
    }
}
