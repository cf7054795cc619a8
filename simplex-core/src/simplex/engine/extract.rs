//! Reading the unscaled answer off the engine.

use super::Engine;
use crate::BasisStatus;
use crate::data::lp::Vertex;
use crate::linalg::index::{Slot, Variable};
use crate::linalg::lu::Entries;
use crate::simplex::state::State;

/// A residual above this is worth a step of iterative refinement.
const ROUGH: f64 = 1e-11;

impl Engine {
    /// The current basic solution in the model's units. Values and reduced costs must be fresh.
    pub fn vertex(&mut self) -> Vertex {
        let columns = self.problem.columns();
        let mut values = self.all_values();
        let logicals = self.variables.all().skip(columns);
        let mut duals: Vec<f64> = logicals.map(|j| self.reduced_costs.cost(j) - self.reduced_costs.get(j)).collect();
        self.refine_values(&mut values);
        self.refine_duals(&mut duals);
        self.unscaled(values, duals)
    }

    /// By variable.
    pub(super) fn all_values(&self) -> Vec<f64> {
        let mut values = self.variables.values().to_vec();
        for (j, &value) in self.basis.variables().zip(self.values.as_slice()) {
            values[j.index()] = value;
        }
        values
    }

    /// The vertex with these scaled values, by variable, and duals.
    pub(super) fn unscaled(&self, mut values: Vec<f64>, mut duals: Vec<f64>) -> Vertex {
        values.truncate(self.problem.columns());
        self.problem.unscale(&mut values, &mut duals);
        let (column_status, row_status) = self.statuses();
        Vertex { values, duals, column_status, row_status }
    }

    /// The statuses of the columns, and of the rows' activities.
    pub fn statuses(&self) -> (Vec<BasisStatus>, Vec<BasisStatus>) {
        let status = |j: Variable, lower, upper| match self.variables.state(j) {
            State::Basic => BasisStatus::Basic,
            State::Free => BasisStatus::Zero,
            // A fixed variable is said to rest on the bound that its reduced cost presses against.
            _ if !self.variables.can_enter(j) && self.reduced_costs.get(j) < 0.0 => upper,
            _ if self.variables.direction(j) >= 0.0 => lower,
            _ => upper,
        };
        let count = self.problem.columns();
        let columns = self.variables.all().take(count).map(|j| status(j, BasisStatus::Lower, BasisStatus::Upper));
        let rows = self.variables.all().skip(count).map(|j| status(j, BasisStatus::Upper, BasisStatus::Lower));
        (columns.collect(), rows.collect())
    }

    fn refine_values(&mut self, values: &mut [f64]) {
        let mut residuals = vec![0.0; self.problem.rows()];
        self.problem.matrix().add_product(values, &mut residuals);
        if residuals.iter().any(|residual| residual.abs() > ROUGH) {
            let errors = &mut self.workspace.full;
            self.basis.lu().load_rows(errors, |row| residuals[row.index()]);
            self.basis.lu().ftran(errors);
            for (position, error) in errors.by_position().iter() {
                values[self.basis.variable(position).index()] -= error;
            }
        }
    }

    fn refine_duals(&mut self, duals: &mut [f64]) {
        let errors = &mut self.workspace.full;
        let residual = |j: Variable| self.reduced_costs.cost(j) - self.problem.matrix().dot(j.index(), duals);
        errors.load(self.basis.variables().map(residual));
        if errors.by_position().iter().any(|(_, residual)| residual.abs() > ROUGH) {
            self.basis.lu().btran(errors);
            for (slot, error) in errors.by_slot().iter() {
                duals[self.basis.lu().row_of(slot).index()] += error;
            }
        }
    }

    /// The Farkas vector of the model's rows, from multipliers of the scaled rows.
    pub(super) fn farkas(&self, multipliers: Entries<Slot>, sign: f64) -> Vec<f64> {
        let units = &self.problem.units()[self.problem.columns()..];
        self.basis.lu().by_row(multipliers).zip(units).map(|(multiplier, unit)| sign * multiplier / unit).collect()
    }

    /// The ray along which the variable of the pivot column, `entering`, moves in `direction`.
    pub(super) fn ray(&self, entering: Variable, direction: f64) -> Vec<f64> {
        let mut ray = vec![0.0; self.variables.count()];
        ray[entering.index()] = direction;
        for (position, entry) in self.column.entries().iter() {
            ray[self.basis.variable(position).index()] = -direction * entry;
        }
        ray.truncate(self.problem.columns());
        ray.iter_mut().zip(self.problem.units()).for_each(|(entry, unit)| *entry *= unit);
        ray
    }
}
