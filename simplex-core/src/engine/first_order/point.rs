//! A primal-dual point of the whole problem, and how far it is from optimal.

use crate::engine::Engine;
use crate::simd::{larger, smaller};

/// In the engine's units. A value that is on a bound is exactly that bound.
#[derive(Debug, Clone, Default)]
pub(crate) struct Point {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub activities: Vec<f64>,
    pub reduced_costs: Vec<f64>,
}

impl Point {
    /// Computes the activities and reduced costs. Returns the work.
    pub(super) fn complete(&mut self, engine: &Engine) -> usize {
        let matrix = &engine.matrix;
        self.activities.clear();
        self.activities.resize(matrix.rows(), 0.0);
        for (j, value) in self.values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            matrix.for_each(j, |row, entry| self.activities[row] += value * entry);
        }
        self.reduced_costs.clear();
        self.reduced_costs.extend((0..matrix.columns()).map(|j| engine.given.cost[j] - matrix.dot(j, &self.duals)));
        2 * matrix.nonzeros() + 15 * engine.variables()
    }

    /// How firmly a column's reduced cost holds it on its bound; negative if it pulls it off.
    #[inline]
    pub(super) fn column_slack(&self, engine: &Engine, j: usize) -> f64 {
        let (value, reduced) = (self.values[j], self.reduced_costs[j]);
        let up = if value < engine.given.upper[j] { reduced } else { f64::INFINITY };
        smaller(up, if value > engine.given.lower[j] { -reduced } else { f64::INFINITY })
    }

    /// A row's distance from its nearer bound; negative if it is violated, or off a bound with a dual.
    #[inline]
    pub(super) fn row_slack(&self, engine: &Engine, i: usize) -> f64 {
        let (logical, activity) = (engine.matrix.columns() + i, self.activities[i]);
        let (above, below) = (activity + engine.given.upper[logical], -engine.given.lower[logical] - activity);
        match self.duals[i] {
            0.0 => smaller(above, below),
            dual => -if dual > 0.0 { above } else { below }.abs(),
        }
    }

    /// The largest of the relative primal residual, dual residual and violation of complementarity.
    pub(super) fn error(&self, engine: &Engine) -> f64 {
        let (mut residuals, mut sizes) = ([0.0; 3], [f64::MIN_POSITIVE; 3]);
        for (j, &value) in self.values.iter().enumerate() {
            let (slack, cost) = (self.column_slack(engine, j), engine.given.cost[j]);
            if slack <= 0.0 {
                let room = smaller(smaller(value - engine.given.lower[j], engine.given.upper[j] - value), value.abs());
                residuals[1] -= slack;
                residuals[2] -= slack * room;
                sizes[0] += value.abs();
            }
            sizes[2] += (cost * value).abs();
        }
        for (i, dual) in self.duals.iter().enumerate() {
            let violation = larger(-self.row_slack(engine, i), 0.0);
            residuals[0] += violation;
            residuals[2] += violation * dual.abs();
            sizes[1] += dual.abs();
        }
        let [primal, dual, gap] = [0, 1, 2].map(|side| residuals[side] / (sizes[side] + residuals[side]));
        // The last counts the terms of both others, and so runs a few times higher.
        larger(larger(primal, dual), 0.3 * gap)
    }
}
