//! Reading the unscaled answer off the engine.

use super::{Engine, State};
use crate::BasisStatus;
use crate::lp::Vertex;
use crate::simd::larger;

/// A residual above this is worth a step of iterative refinement.
const ROUGH: f64 = 1e-11;

impl Engine {
    /// The current basic solution in the model's units. Values and reduced costs must be fresh.
    pub fn vertex(&mut self) -> Vertex {
        let columns = self.matrix.columns();
        let mut values = self.values.clone();
        self.basics.variables.iter().zip(&self.basics.values).for_each(|(&j, &value)| values[j as usize] = value);
        let mut duals: Vec<f64> =
            (columns..self.variables()).map(|j| self.working.cost[j] - self.reduced_costs[j]).collect();
        self.refine_values(&mut values);
        self.refine_duals(&mut duals);
        values.truncate(columns);
        let (column_units, row_units) = self.scaling.units.split_at(columns);
        values.iter_mut().zip(column_units).for_each(|(value, unit)| *value *= unit);
        duals.iter_mut().zip(row_units).for_each(|(dual, unit)| *dual /= unit * self.scaling.cost);
        let (column_status, row_status) = self.statuses();
        Vertex { values, duals, column_status, row_status }
    }

    /// The statuses of the columns, and of the rows' activities.
    pub fn statuses(&self) -> (Vec<BasisStatus>, Vec<BasisStatus>) {
        let status = |j: usize, lower, upper| match self.states[j] {
            State::Basic => BasisStatus::Basic,
            State::Free => BasisStatus::Zero,
            // A fixed variable is said to rest on the bound that its reduced cost presses against.
            _ if self.directions[j] == 0 && self.reduced_costs[j] < 0.0 => upper,
            _ if self.directions[j] >= 0 => lower,
            _ => upper,
        };
        let columns = (0..self.matrix.columns()).map(|j| status(j, BasisStatus::Lower, BasisStatus::Upper));
        let rows = (self.matrix.columns()..self.variables()).map(|j| status(j, BasisStatus::Upper, BasisStatus::Lower));
        (columns.collect(), rows.collect())
    }

    fn refine_values(&mut self, values: &mut [f64]) {
        self.by_row.fill(0.0);
        for (j, &value) in values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.matrix.for_each(j, |row, entry| self.by_row[row] += value * entry);
        }
        if self.by_row.iter().any(|residual| residual.abs() > ROUGH) {
            let full = &mut self.vectors.full;
            full.load(self.lu.row_of_slot().iter().map(|&row| self.by_row[row as usize]));
            self.lu.ftran(full);
            full.iter().for_each(|(position, error)| values[self.basics.variables[position] as usize] -= error);
        }
    }

    fn refine_duals(&mut self, duals: &mut [f64]) {
        let full = &mut self.vectors.full;
        full.load(
            self.basics.variables.iter().map(|&j| self.working.cost[j as usize] - self.matrix.dot(j as usize, duals)),
        );
        if full.iter().any(|(_, residual)| residual.abs() > ROUGH) {
            self.lu.btran(full);
            full.iter().for_each(|(slot, error)| duals[self.lu.row_of_slot()[slot] as usize] += error);
        }
    }

    /// The worst bound violation and wrong-signed reduced cost, each `(scaled, unscaled)`.
    pub(super) fn worst_violations(&self) -> [(f64, f64); 2] {
        let units = &self.scaling.units;
        let worst = |worst: (f64, f64), (violation, unit): (f64, f64)| {
            (larger(worst.0, violation), larger(worst.1, violation * unit))
        };
        let primal =
            self.basics.variables.iter().enumerate().map(|(p, &j)| (self.basics.violation(p), units[j as usize]));
        let dual = (0..self.variables()).map(|j| (self.dual_infeasibility(j), 1.0 / (units[j] * self.scaling.cost)));
        [primal.fold((0.0, 0.0), worst), dual.fold((0.0, 0.0), worst)]
    }

    /// The Farkas vector of the model's rows from multipliers of the scaled rows, given by slot.
    pub(super) fn farkas(&self, by_slot: &[f64], sign: f64) -> Vec<f64> {
        let units = &self.scaling.units[self.matrix.columns()..];
        self.lu.slot_of_row().iter().zip(units).map(|(&slot, unit)| sign * by_slot[slot as usize] / unit).collect()
    }

    /// The ray along which `entering` moves in `direction`; `vectors.column` holds its column.
    pub fn ray(&self, entering: usize, direction: f64) -> Vec<f64> {
        let mut ray = vec![0.0; self.variables()];
        ray[entering] = direction;
        self.vectors.column.iter().for_each(|(p, entry)| ray[self.basics.variables[p] as usize] = -direction * entry);
        ray.truncate(self.matrix.columns());
        ray.iter_mut().zip(&self.scaling.units).for_each(|(entry, unit)| *entry *= unit);
        ray
    }
}
