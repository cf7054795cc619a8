//! The check of a point that has no basis. Its sums have no exact zeros to be judged beside their own terms, so each
//! violation is judged beside the model's largest number of its kind.

use super::sum::{Sum, activities, less_column};
use super::variables::bounds;
use crate::data::lp::{Interior, Lp};
use crate::{Basis, BasisStatus, Model, Residuals, Solution, Status};

/// The share that an optimum may be off by.
const TOLERANCE: f64 = 1e-6;
/// It must be within this much of that, so that an exact check agrees.
const MARGIN: f64 = 0.9;

pub(crate) struct Measured {
    /// By variable.
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    objective: f64,
    residuals: Residuals,
    gap: f64,
    /// What the violations are worth at these values and duals.
    worth: f64,
    /// The largest of the residuals and the gap, each as a share of what it is judged beside.
    error: f64,
}

impl Measured {
    pub fn new(lp: &Lp, Interior { mut values, duals }: Interior) -> Self {
        values.iter_mut().enumerate().for_each(|(j, value)| *value = value.max(lp.lower[j]).min(lp.upper[j]));
        let mut objective = Sum::of(lp.offset);
        lp.cost.iter().zip(&values).for_each(|(&cost, &value)| objective.add_product(cost, value));
        values.extend(activities(lp, &values).into_iter().map(Sum::value));
        let mut reduced_costs: Vec<f64> =
            (0..lp.columns()).map(|j| less_column(lp, j, lp.cost[j], &duals).value()).collect();
        reduced_costs.extend(duals);

        let (mut residuals, mut gap, mut worth, mut demand) = (Residuals::default(), Sum::default(), 0.0, 0.0f64);
        for (k, (&value, &reduced)) in values.iter().zip(&reduced_costs).enumerate() {
            let (lower, upper) = bounds(lp, k);
            let (violation, pressed) =
                ((lower - value).max(value - upper).max(0.0), if reduced > 0.0 { lower } else { upper });
            demand = demand.max(lower).max(-upper);
            residuals.primal = residuals.primal.max(violation);
            worth += violation * reduced.abs();
            if pressed.is_finite() {
                gap.add_product(reduced, value - pressed);
            } else {
                residuals.dual = residuals.dual.max(reduced.abs());
                worth += (reduced * value).abs();
            }
        }
        let (objective, gap) = (objective.value(), gap.value().abs());
        let largest_cost = lp.cost.iter().fold(0.0f64, |largest, cost| largest.max(cost.abs()));
        // A model whose numbers are all small is in small units.
        let beside = |size: f64| if size > 0.0 { size + size.min(1.0) } else { 1.0 };
        let shares =
            [residuals.primal / beside(demand), residuals.dual / beside(largest_cost), gap / (1.0 + objective.abs())];
        let error =
            if (objective + gap + worth).is_finite() { shares.into_iter().fold(0.0, f64::max) } else { f64::INFINITY };
        Self { values, reduced_costs, objective, residuals, gap, worth, error }
    }

    /// Whether it is an optimum. Violations that are small but worth much would make its objective wrong all the same.
    pub fn holds(&self) -> bool {
        self.error <= MARGIN * TOLERANCE && self.worth <= MARGIN * TOLERANCE * (1.0 + self.objective.abs())
    }

    /// Replaces the point of a solve that was stopped, if it is nearer to the optimum. The basis stays, to resume from.
    pub fn offer(self, model: &Model, solution: &mut Solution) {
        let duals = solution.duals.iter().map(|dual| dual * model.sense().sign()).collect();
        if self.error < Self::new(&model.lp, Interior { values: solution.values.clone(), duals }).error {
            self.replace_point(model, solution);
        }
    }

    /// Each variable is on the bound that its reduced cost presses against, if it is nearer to that than it is large.
    fn likely_basis(&self, lp: &Lp) -> Basis {
        let status = |(k, (&value, &reduced)): (usize, (&f64, &f64))| match bounds(lp, k) {
            (lower, _) if value - lower < reduced => BasisStatus::Lower,
            (_, upper) if upper - value < -reduced => BasisStatus::Upper,
            _ => BasisStatus::Basic,
        };
        let mut columns: Vec<BasisStatus> =
            self.values.iter().zip(&self.reduced_costs).enumerate().map(status).collect();
        let rows = columns.split_off(lp.columns());
        Basis::new(columns, rows)
    }

    /// Makes it the optimum in the answer of a solve that has no other.
    pub fn answer(self, model: &Model, solution: &mut Solution) {
        solution.status = Status::Optimal;
        solution.objective_error = Some(self.gap + self.worth + f64::EPSILON * self.objective.abs());
        solution.basis = self.likely_basis(&model.lp);
        self.replace_point(model, solution);
    }

    fn replace_point(mut self, model: &Model, solution: &mut Solution) {
        let sign = model.sense().sign();
        self.reduced_costs.iter_mut().for_each(|reduced| *reduced = sign * *reduced + 0.0);
        solution.activities = self.values.split_off(model.num_columns());
        solution.duals = self.reduced_costs.split_off(model.num_columns());
        (solution.values, solution.reduced_costs) = (self.values, self.reduced_costs);
        (solution.objective, solution.gap) = (Some(sign * self.objective + 0.0), Some(self.gap));
        solution.residuals = self.residuals;
    }
}
