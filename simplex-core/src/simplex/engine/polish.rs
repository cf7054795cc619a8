//! The basic solution to the last digit, by one step of iterative refinement with accurate residuals.
//!
//! The check judges each sum beside its own terms. It would send rounding noise in a degenerate vertex to
//! refinement, which factorises the basis anew. Here the factors are at hand.

use super::Engine;
use crate::data::lp::Vertex;
use crate::linalg::compensated::Compensated;
use crate::linalg::index::Variable;
use crate::runtime::simd::{fused, larger, largest_magnitude};
use crate::tuning::work_of;

/// A correction above this share of the largest number shows that the factors have decayed.
const DECAYED: f64 = 1e-9;
/// A number below this share of the largest is what rounding in the data has made of a zero ...
const SPECK: f64 = 1e-15;
/// ... but a largest number beyond this is an outlier, such as a far bound.
const LARGEST_SIZE: f64 = 1e3;
/// A correction leaves errors of up to this share of its own size.
const LEFT_OVER: f64 = 1e-6;

/// Subtracts `unit` times the `errors`, and clears the specks. Returns whether the errors were small.
fn correct(numbers: &mut [f64], errors: impl Iterator<Item = (usize, f64)>, unit: f64) -> bool {
    let size = largest_magnitude(numbers);
    let mut worst = 0.0;
    for (index, error) in errors {
        numbers[index] -= unit * error;
        worst = larger(worst, (unit * error).abs());
    }
    let floor = SPECK * size.min(LARGEST_SIZE) + LEFT_OVER * worst;
    numbers.iter_mut().for_each(|number| *number = if number.abs() <= floor { 0.0 } else { *number });
    worst <= DECAYED * (1.0 + size)
}

impl Engine {
    /// The vertex, unless the factors are too poor for it. The engine's own numbers are then those of the vertex.
    pub(super) fn polish(&mut self) -> Option<Vertex> {
        let values = self.polish_values()?;
        let duals = self.polish_duals()?;
        // The methods leave the reduced costs of fixed variables behind.
        for j in self.variables.all().filter(|&j| !self.variables.can_enter(j) && !self.variables.is_basic(j)) {
            self.reduced_costs.store(j, self.reduced_costs.cost(j) - self.problem.matrix().dot(j.index(), &duals));
        }
        Some(self.unscaled(values, duals))
    }

    /// By variable.
    fn polish_values(&mut self) -> Option<Vec<f64>> {
        let (matrix, lu) = (self.problem.matrix(), self.basis.lu());
        let mut values = self.all_values();
        let (columns, logicals) = values.split_at(matrix.columns());
        let mut sums: Vec<Compensated> = logicals.iter().map(|&value| Compensated::of(value)).collect();
        fused(
            #[inline(always)]
            || {
                for (j, &value) in columns.iter().enumerate() {
                    if value != 0.0 {
                        let (rows, entries) = matrix.column(j);
                        for (&row, &entry) in rows.iter().zip(entries) {
                            sums[row as usize].add_product(entry, value);
                        }
                    }
                }
            },
        );
        let residuals: Vec<f64> = sums.into_iter().map(Compensated::value).collect();
        // The solves drop what is tiny beside one.
        let unit = largest_magnitude(&residuals).max(f64::MIN_POSITIVE);
        let errors = &mut self.workspace.full;
        lu.load_rows(errors, |row| residuals[row.index()] / unit);
        lu.ftran(errors);
        self.work.add(errors.work() + work_of::accurate_residuals(matrix.nonzeros()));
        let errors = errors.by_position().iter().map(|(position, error)| (position.index(), error));
        let is_sound = correct(self.values.as_mut_slice(), errors, unit);
        for (j, &value) in self.basis.variables().zip(self.values.as_slice()) {
            values[j.index()] = value;
        }
        is_sound.then_some(values)
    }

    /// By row.
    fn polish_duals(&mut self) -> Option<Vec<f64>> {
        let (matrix, lu, costs) = (self.problem.matrix(), self.basis.lu(), self.problem.costs());
        let vector = &mut self.workspace.full;
        vector.load(self.basis.variables().map(|j| costs[j.index()]));
        lu.btran(vector);
        let mut duals: Vec<f64> = lu.by_row(vector.by_slot()).collect();
        let mut residuals = vec![0.0; duals.len()];
        fused(
            #[inline(always)]
            || {
                for (residual, j) in residuals.iter_mut().zip(self.basis.variables().map(Variable::index)) {
                    *residual = match j.checked_sub(matrix.columns()) {
                        Some(row) => duals[row],
                        None => {
                            let (mut sum, (rows, entries)) = (Compensated::of(-costs[j]), matrix.column(j));
                            for (&row, &entry) in rows.iter().zip(entries) {
                                sum.add_product(entry, duals[row as usize]);
                            }
                            sum.value()
                        }
                    };
                }
            },
        );
        let unit = largest_magnitude(&residuals).max(f64::MIN_POSITIVE);
        vector.load(residuals.iter().map(|residual| residual / unit));
        lu.btran(vector);
        self.work.add(2 * vector.work() + work_of::accurate_residuals(matrix.nonzeros()));
        let errors = vector.by_slot().iter().map(|(slot, error)| (lu.row_of(slot).index(), error));
        correct(&mut duals, errors, unit).then_some(duals)
    }
}
