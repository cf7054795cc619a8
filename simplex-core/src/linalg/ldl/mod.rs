//! The sparse `L D Lᵀ` factorisation of a quasi-definite matrix whose diagonal alone changes.
//!
//! It is multifrontal (Duff and Reid, 1983), with faer's dense products.
//! The short columns at the bottom of the tree form *twigs*, which need no fronts. Independent
//! subtrees form *sections*, one for each thread, below a top section that they share.

mod assembly_tree;
mod elimination;
mod frontal;
mod graph;
mod layout;
mod mapping;
mod ordering;
mod section;
mod shares;
mod substitution;
#[cfg(test)]
mod tests;
mod twigs;
mod wide;

pub(crate) use assembly_tree::AssemblyTree;
use elimination::Elimination;
use frontal::Team;
pub(crate) use graph::Graph;
pub(crate) use ordering::{Ordering, order};
use section::Factor;
pub(crate) use shares::Shares;

use crate::runtime::simd::vectorized;
use crate::runtime::workers::{Workers, for_each};

pub(crate) struct Ldl {
    /// The sections of subtrees.
    parts: Vec<Factor>,
    top: Factor,
    /// Each section's rows in turn, those of the parts each with a copy of the top's pivots.
    rows: Vec<f64>,
    /// Where each node is in `rows`.
    row_of_node: Vec<u32>,
    is_leaf: Vec<bool>,
    /// For the dense products of each part.
    scratch: Vec<Vec<f64>>,
    shares: Shares,
    factor_work: usize,
    solve_work: usize,
}

/// The stretch of `rows` that belongs to each of the `parts`, and the rest.
fn split_rows<'a>(parts: &[Factor], top: &Factor, mut rows: &'a mut [f64]) -> (Vec<&'a mut [f64]>, &'a mut [f64]) {
    let length = |part: &Factor| part.nodes().len() + top.nodes().len() + part.twigs().nodes().len();
    (parts.iter().filter_map(|part| rows.split_off_mut(..length(part))).collect(), rows)
}

impl Ldl {
    /// Room for the factor that `tree` plans, with a section for each part of `shares`.
    pub fn new(graph: &Graph, tree: &AssemblyTree, shares: Shares) -> Self {
        let parts = shares.parts();
        let mut sections: Vec<Factor> = layout::lay_out(graph, tree, parts).into_iter().map(Factor::new).collect();
        let (mut row_of_node, mut is_leaf) = (vec![0; graph.nodes()], vec![false; graph.nodes()]);
        let mut end = 0;
        for (index, section) in sections.iter().enumerate() {
            let copies = if index < parts { sections[parts].nodes().len() } else { 0 };
            for (nodes, gap) in [(section.nodes(), copies), (section.twigs().nodes(), 0)] {
                (end as u32..).zip(nodes).for_each(|(row, &node)| row_of_node[node as usize] = row);
                end += nodes.len() + gap;
            }
            section.twigs().leaves().for_each(|node| is_leaf[node as usize] = true);
        }
        Self {
            top: sections.remove(parts),
            parts: sections,
            rows: vec![0.0; end],
            row_of_node,
            is_leaf,
            scratch: vec![Vec::new(); parts],
            shares,
            factor_work: tree.factor_work() as usize,
            solve_work: tree.solve_work() as usize,
        }
    }

    /// Whether a node's equation is met exactly by every solve, whatever the errors of the factor.
    #[inline(always)]
    pub fn is_leaf(&self, node: usize) -> bool {
        self.is_leaf[node]
    }

    /// Factorises the graph with this diagonal, each entry of which has the sign that its pivot must have.
    ///
    /// Returns false if it had to `stop`.
    pub fn factorize(&mut self, diagonal: &[f64], workers: &mut Workers, stop: &(dyn Fn() -> bool + Sync)) -> bool {
        let run = |factor: &mut Factor, rows: &mut [f64], below: &[Factor], team: &mut Team| {
            factor.factorize_twigs(diagonal, rows);
            vectorized!(|| factor.factorize(diagonal, below, team, stop))
        };
        let (rows, top_rows) = split_rows(&self.parts, &self.top, &mut self.rows);
        let mut finished = vec![false; self.parts.len()];
        let jobs = self.parts.iter_mut().zip(rows).zip(&mut self.scratch).zip(&mut finished);
        for_each(workers.helpers(self.factor_work), jobs, |(((part, rows), scratch), finished)| {
            *finished = run(part, rows, &[], &mut Team::alone(scratch));
        });
        !finished.contains(&false)
            && run(&mut self.top, top_rows, &self.parts, &mut Team::new(workers, &mut self.scratch))
    }

    /// Solves the factorised system.
    pub fn solve(&mut self, right: &[f64], solution: &mut [f64], workers: &mut Workers) {
        let Self { parts, top, rows, row_of_node, solve_work: work, .. } = self;
        let (mut own_rows, top_rows) = split_rows(parts, top, rows);
        let shared = top.nodes().len();
        for_each(workers.helpers(*work), parts.iter().zip(&mut own_rows), |(part, x)| {
            begin_forward(part, right, x);
            vectorized!(|| part.solve_forward(x, &[]));
        });
        begin_forward(top, right, top_rows);
        for (part, x) in parts.iter().zip(&own_rows) {
            top_rows.iter_mut().zip(&x[part.nodes().len()..][..shared]).for_each(|(value, change)| *value += change);
        }
        vectorized!(|| top.solve_forward(top_rows, workers.helpers(*work)));
        vectorized!(|| top.solve_backward(top_rows, workers.helpers(*work)));
        for_each(workers.helpers(*work), parts.iter().zip(own_rows), |(part, x)| {
            x[part.nodes().len()..][..shared].copy_from_slice(&top_rows[..shared]);
            vectorized!(|| part.solve_backward(x, &[]));
            part.twigs().substitute::<false>(x);
        });
        top.twigs().substitute::<false>(top_rows);
        self.shares.fill(workers, solution, |node| rows[row_of_node[node] as usize]);
    }
}

/// Loads a section's part of the `right` side into `x`, and solves with its twigs.
fn begin_forward(section: &Factor, right: &[f64], x: &mut [f64]) {
    let (pivots, twigs) = x.split_at_mut(x.len() - section.twigs().nodes().len());
    pivots[section.nodes().len()..].fill(0.0);
    for (values, nodes) in [(pivots, section.nodes()), (twigs, section.twigs().nodes())] {
        values.iter_mut().zip(nodes).for_each(|(value, &node)| *value = right[node as usize]);
    }
    section.twigs().substitute::<true>(x);
}
