//! The Newton system `[−H Aᵀ; A G]`: its factors, and solves that are refined until they are good enough.

use super::analysis::Analysis;
use super::measures::Pair;
use crate::linalg::ldl::{Graph, Ldl, Shares};
use crate::runtime::control::{Deadline, Work};
use crate::runtime::simd::{dot, largest_magnitude, subtract_multiple};
use crate::runtime::workers::Workers;
use crate::tuning::work_of;

/// A solve that these many corrections cannot mend needs better factors.
const MOST_CORRECTIONS: usize = 5;
/// Refinement ends once a correction leaves more than this share of the residual.
const SLOW: f64 = 0.7;

pub(super) struct Newton {
    graph: Graph,
    shares: Shares,
    diagonal: Vec<f64>,
    columns: usize,
    factors: Ldl,
    residual: Vec<f64>,
    corrections: Vec<Correction>,
    factor_work: usize,
    solve_work: usize,
    work: Work,
}

/// A change of the solution, and its effect on the residual. The effects of one refinement are orthonormal.
struct Correction {
    change: Vec<f64>,
    effect: Vec<f64>,
}

/// How a refinement went.
#[derive(Debug, Clone, Copy)]
pub(super) struct Refinement {
    pub corrections: usize,
    /// The largest residual left, as a multiple of what was allowed.
    pub error: f64,
}

impl Newton {
    pub fn new(analysis: Analysis, columns: usize, parts: usize) -> Self {
        let (factor_work, solve_work) = (analysis.factor_work(), analysis.solve_work());
        let (graph, tree) = analysis.into_parts();
        let shares = Shares::new(&graph, columns, parts);
        let mut work = Work::default();
        work.add(work_of::barrier_set_up(shares.work()));
        Self {
            factors: Ldl::new(&graph, &tree, shares.clone()),
            diagonal: vec![0.0; graph.nodes()],
            residual: vec![0.0; graph.nodes()],
            corrections: Vec::new(),
            graph,
            shares,
            columns,
            factor_work,
            solve_work,
            work,
        }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn shares(&self) -> &Shares {
        &self.shares
    }

    /// For the diagonal to be written before [`Self::factorize`].
    pub fn diagonal_mut(&mut self) -> (&Shares, &mut [f64]) {
        (&self.shares, &mut self.diagonal)
    }

    pub fn work_mut(&mut self) -> &mut Work {
        &mut self.work
    }

    /// Returns false if the deadline passed first.
    pub fn factorize(&mut self, workers: &mut Workers, deadline: &Deadline) -> bool {
        self.work.add(self.factor_work);
        self.factors.factorize(&self.diagonal, workers, &|| deadline.passed().is_some())
    }

    pub fn solve(&mut self, right: &[f64], solution: &mut [f64], workers: &mut Workers) {
        self.work.add(self.solve_work);
        self.factors.solve(right, solution, workers);
    }

    /// Improves a solution by generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), until
    /// the residuals of the rows (primal) and of the columns (dual) are within `allowed`.
    pub fn refine(&mut self, right: &[f64], solution: &mut [f64], allowed: Pair, workers: &mut Workers) -> Refinement {
        let Self { graph, shares, diagonal, factors, residual, corrections, columns, .. } = self;
        let weights = allowed.map(f64::recip);
        let weight = |node: usize| if node < *columns { weights.dual } else { weights.primal };
        let product = |node: usize, x: &[f64]| graph.dot(node, x) + diagonal[node] * x[node];
        shares.fill(workers, residual, |node| {
            if factors.is_leaf(node) { 0.0 } else { (right[node] - product(node, solution)) * weight(node) }
        });
        let mut previous_norm = f64::INFINITY;
        let mut done = 0;
        loop {
            self.work.add(shares.work());
            let error = largest_magnitude(residual);
            let refinement = Refinement { corrections: done, error };
            if error <= 1.0 || done == MOST_CORRECTIONS {
                return refinement;
            }
            let norm = dot(residual, residual).sqrt();
            if done >= 2 && norm > SLOW * previous_norm {
                return refinement;
            }
            previous_norm = norm;

            if corrections.len() == done {
                corrections.push(Correction { change: vec![0.0; right.len()], effect: vec![0.0; right.len()] });
            }
            let (earlier, later) = corrections.split_at_mut(done);
            let Correction { change, effect } = &mut later[0];
            shares.fill(workers, effect, |node| residual[node] / weight(node));
            factors.solve(effect, change, workers);
            shares.fill(workers, effect, |node| {
                if factors.is_leaf(node) { 0.0 } else { product(node, change) * weight(node) }
            });
            self.work.add(self.solve_work + work_of::barrier_correction(done, right.len()));
            if !later[0].orthonormalize(earlier) {
                return refinement;
            }
            let step = dot(residual, &later[0].effect);
            subtract_multiple(residual, step, &later[0].effect);
            subtract_multiple(solution, -step, &later[0].change);
            done += 1;
        }
    }
}

impl Correction {
    /// Returns false if nothing of it is left.
    fn orthonormalize(&mut self, earlier: &[Self]) -> bool {
        for other in earlier {
            let overlap = dot(&self.effect, &other.effect);
            subtract_multiple(&mut self.effect, overlap, &other.effect);
            subtract_multiple(&mut self.change, overlap, &other.change);
        }
        let scale = 1.0 / dot(&self.effect, &self.effect).sqrt();
        self.effect.iter_mut().for_each(|value| *value *= scale);
        self.change.iter_mut().for_each(|value| *value *= scale);
        scale.is_normal()
    }
}
