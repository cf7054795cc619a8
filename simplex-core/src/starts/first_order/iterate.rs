//! A primal-dual point of the whole problem, and how far it is from optimal.

use crate::runtime::simd::{larger, smaller};
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::work_of;

/// Duals that add up to less than this share of a usual cost no longer set the scale of their residuals.
const VANISHED_DUALS: f64 = 1e-3;

/// The relative residuals, and the relative violation of complementarity.
#[derive(Debug, Clone, Copy)]
pub(super) struct Errors {
    primal: f64,
    dual: f64,
    gap: f64,
}

impl Errors {
    pub const UNKNOWN: Self = Self { primal: 1.0, dual: 1.0, gap: 1.0 };

    pub fn largest(self) -> f64 {
        larger(larger(self.primal, self.dual), self.gap)
    }

    /// The primal residual over the dual one, or one if there is none.
    pub fn imbalance(self) -> f64 {
        if self.dual > 0.0 { self.primal / self.dual } else { 1.0 }
    }
}

/// A value that is on a bound is exactly that bound.
#[derive(Debug, Clone, Default)]
pub(super) struct Iterate {
    values: Vec<f64>,
    duals: Vec<f64>,
    activities: Vec<f64>,
    reduced_costs: Vec<f64>,
}

impl Iterate {
    /// Takes the values and duals that `write` leaves, and computes the rest. Returns the work.
    pub fn set(
        &mut self,
        problem: &ScaledProblem,
        workers: &mut Workers,
        write: impl FnOnce(&mut [f64], &mut [f64]),
    ) -> usize {
        self.values.resize(problem.columns(), 0.0);
        self.duals.resize(problem.rows(), 0.0);
        write(&mut self.values, &mut self.duals);
        let matrix = problem.matrix();
        self.activities.clear();
        self.activities.resize(matrix.rows(), 0.0);
        self.reduced_costs.clear();
        let reduced_cost = |j: usize| problem.costs()[j] - matrix.dot(j, &self.duals);
        workers.join(
            matrix.nonzeros(),
            || matrix.add_product(&self.values, &mut self.activities),
            || self.reduced_costs.extend((0..matrix.columns()).map(reduced_cost)),
        );
        work_of::first_order_residuals(matrix.nonzeros(), problem.variables())
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    #[inline(always)]
    pub fn activities(&self) -> &[f64] {
        &self.activities
    }

    #[inline(always)]
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// The slack of each column, and of each row.
    pub fn slacks(&self, problem: &ScaledProblem) -> [Vec<f32>; 2] {
        [
            (0..problem.columns()).map(|j| self.column_slack(problem, j) as f32).collect(),
            (0..problem.rows()).map(|i| self.row_slack(problem, i) as f32).collect(),
        ]
    }

    /// How firmly a column's reduced cost holds it on its bound; negative if it pulls it off.
    #[inline]
    fn column_slack(&self, problem: &ScaledProblem, j: usize) -> f64 {
        let value = self.values[j];
        let reduced = self.reduced_costs[j];
        let up = if value < problem.upper()[j] { reduced } else { f64::INFINITY };
        smaller(up, if value > problem.lower()[j] { -reduced } else { f64::INFINITY })
    }

    /// A row's distance from its nearer bound; negative if it is violated, or off a bound with a dual.
    #[inline]
    fn row_slack(&self, problem: &ScaledProblem, i: usize) -> f64 {
        let activity = self.activities[i];
        let (lower, upper) = problem.row_bounds(i);
        let (above, below) = (activity - lower, upper - activity);
        match self.duals[i] {
            0.0 => smaller(above, below),
            dual => -if dual > 0.0 { above } else { below }.abs(),
        }
    }

    /// `mean_cost` is the mean magnitude of the costs that are not zero.
    pub fn errors(&self, problem: &ScaledProblem, mean_cost: f64) -> Errors {
        let mut moving = 0.0;
        let (mut residuals, mut sizes) = ([0.0; 3], [f64::MIN_POSITIVE; 3]);
        for (j, &value) in self.values.iter().enumerate() {
            let slack = self.column_slack(problem, j);
            let cost = problem.costs()[j];
            if slack <= 0.0 {
                let room = smaller(smaller(value - problem.lower()[j], problem.upper()[j] - value), value.abs());
                residuals[1] -= slack;
                residuals[2] -= slack * room;
                sizes[0] += value.abs();
                moving += 1.0;
            }
            sizes[2] += (cost * value).abs();
        }
        for (i, dual) in self.duals.iter().enumerate() {
            let violation = larger(-self.row_slack(problem, i), 0.0);
            residuals[0] += violation;
            residuals[2] += violation * dual.abs();
            sizes[1] += dual.abs();
        }
        sizes[1] = larger(sizes[1], VANISHED_DUALS * mean_cost);
        // Where every term of the objective vanishes at the optimum, a usual one stands in for them.
        sizes[2] += mean_cost * sizes[0] / larger(moving, 1.0);
        let [primal, dual, gap] = [0, 1, 2].map(|side| residuals[side] / (sizes[side] + residuals[side]));
        if mean_cost == 0.0 {
            // Any feasible point is optimal, and the duals are nothing but error.
            return Errors { primal, dual: 0.0, gap: 0.0 };
        }
        // The last counts the terms of both others, and so runs a few times higher.
        Errors { primal, dual, gap: 0.3 * gap }
    }
}
