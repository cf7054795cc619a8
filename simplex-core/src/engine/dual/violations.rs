//! The basic variables' bound violations, among which the dual simplex chooses.

use crate::engine::shortlist::{Shortlist, sweep};
use crate::engine::{Basics, Engine};
use crate::lu::Vector;
use crate::simd::{larger, vectorized};

/// A vector with more than one nonzero in this many positions is applied with vector instructions.
pub(crate) const DENSE_RATIO: usize = 7;

#[inline(always)]
fn squared_violation(value: f64, lower: f64, upper: f64, tolerance: f64) -> f64 {
    let violation = larger(lower - value, value - upper);
    if violation > tolerance { violation * violation } else { 0.0 }
}

impl Basics {
    /// Subtracts `step` times `change` from the values, and updates the violations. Returns the work.
    pub(super) fn take_step(&mut self, change: &Vector, step: f64, tolerance: f64, shortlist: &mut Shortlist) -> usize {
        let rows = self.values.len();
        let (values, violations) = (&mut self.values[..rows], &mut self.violations[..rows]);
        let (lower, upper, weights) = (&self.lower[..rows], &self.upper[..rows], &self.weights[..rows]);
        if change.count() * DENSE_RATIO > rows {
            let change = &change.values()[..rows];
            shortlist.invalidate();
            vectorized(
                #[inline(always)]
                || {
                    for p in 0..rows {
                        values[p] -= step * change[p];
                        violations[p] = squared_violation(values[p], lower[p], upper[p], tolerance);
                    }
                },
            );
            return rows;
        }
        for (p, entry) in change.iter() {
            values[p] -= step * entry;
            violations[p] = squared_violation(values[p], lower[p], upper[p], tolerance);
            shortlist.touch(p, violations[p], weights[p]);
        }
        8 * change.count()
    }
}

impl Engine {
    pub(super) fn update_violation(&mut self, p: usize) {
        let basics = &mut self.basics;
        basics.violations[p] =
            squared_violation(basics.values[p], basics.lower[p], basics.upper[p], self.primal_tolerance);
        self.shortlist.touch(p, basics.violations[p], basics.weights[p]);
    }

    pub(super) fn compute_violations(&mut self) {
        let Basics { values, lower, upper, violations, .. } = &mut self.basics;
        let bounds = lower.iter().zip(&*upper);
        violations.clear();
        violations.extend(
            values
                .iter()
                .zip(bounds)
                .map(|(&x, (&lower, &upper))| squared_violation(x, lower, upper, self.primal_tolerance)),
        );
        self.shortlist.invalidate();
    }

    /// The position with the greatest squared violation per weight.
    pub fn best_weighted_row(&mut self) -> Option<usize> {
        let Basics { violations, weights, .. } = &self.basics;
        if self.shortlist.pays(weights.len()) {
            return self.shortlist.best(|p| violations[p], weights, &mut self.work);
        }
        self.work += weights.len() / 3;
        let chunks = violations.as_chunks::<8>().0;
        sweep(|start| chunks[start / 8], |p| violations[p], weights).map(|(position, _)| position)
    }

    /// The violated basic variable with the least index.
    pub fn least_index_row(&mut self) -> Option<usize> {
        let Basics { violations, variables, .. } = &self.basics;
        self.work += variables.len();
        (0..variables.len()).filter(|&p| violations[p] > 0.0).min_by_key(|&p| variables[p])
    }
}
