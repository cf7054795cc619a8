//! The part of the problem that the first-order method iterates on between restarts.
//!
//! Columns pressed firmly against a bound and rows with room to spare are left out. That makes an
//! iteration cheaper and, since the rest is scaled afresh, its steps longer.

use super::iterate::Iterate;
use super::kernel::{HalfStep, Terms};
use crate::linalg::lists::{inverse, pick};
use crate::linalg::sliced::sort_by_length;
use crate::simplex::scaled::ScaledProblem;

/// Lines are sorted by length within windows of this many, which keeps neighbours close in memory.
const WINDOW: usize = 2048;

/// The columns or rows that take part, in the kernel's order.
struct Members {
    lines: Vec<u32>,
    /// The problem's value of a column, or dual of a row, is this times the kernel's.
    factors: Vec<f64>,
    half_step: HalfStep,
}

pub(super) struct Active {
    columns: Members,
    rows: Members,
}

impl Active {
    /// Scales the chosen part as Pock and Chambolle do, which bounds its norm by one.
    pub fn new(problem: &ScaledProblem, columns: Vec<u32>, rows: Vec<u32>) -> Self {
        let mut matrix = problem.matrix().select(&columns).select_rows(&rows);
        let (mut column_factors, mut row_factors) = (vec![0.0; columns.len()], vec![0.0; rows.len()]);
        for (j, sum) in column_factors.iter_mut().enumerate() {
            matrix.for_each(j, |row, value| {
                *sum += value.abs();
                row_factors[row] += value.abs();
            });
        }
        column_factors.iter_mut().chain(&mut row_factors).for_each(|sum| *sum = 1.0 / f64::max(*sum, 0.1).sqrt());
        matrix.scale(&row_factors, &column_factors);
        let transposed = matrix.transposed();
        let [(column_order, column_places), (row_order, row_places)] = [&matrix, &transposed].map(|lines| {
            let mut order: Vec<u32> = (0..lines.columns() as u32).collect();
            sort_by_length(lines, &mut order, WINDOW);
            let places = inverse(&order);
            (order, places)
        });
        let members = |order: &[u32], lines: &[u32], factors: &[f64], half_step| Members {
            lines: pick(lines, order),
            factors: pick(factors, order),
            half_step,
        };
        let of_columns = HalfStep::new(&matrix, &column_order, &row_places);
        drop(matrix);
        Self {
            columns: members(&column_order, &columns, &column_factors, of_columns),
            rows: members(&row_order, &rows, &row_factors, HalfStep::new(&transposed, &row_order, &column_places)),
        }
    }

    pub fn work(&self) -> usize {
        self.columns.half_step.work() + self.rows.half_step.work()
    }

    /// How many columns, and rows, take part.
    pub fn counts(&self) -> [usize; 2] {
        [self.columns.lines.len(), self.rows.lines.len()]
    }

    /// The kernels of the columns, and of the rows.
    pub fn half_steps_mut(&mut self) -> (&mut HalfStep, &mut HalfStep) {
        (&mut self.columns.half_step, &mut self.rows.half_step)
    }

    /// The length of the scaled costs over that of the scaled right-hand sides.
    pub fn costs_over_bounds(&self, problem: &ScaledProblem) -> f64 {
        let norm = |members: &Members, size: &dyn Fn(usize) -> f64| {
            let sizes = members.lines.iter().zip(&members.factors).map(|(&line, factor)| size(line as usize) * factor);
            sizes.map(|size| size.powi(2)).sum::<f64>().sqrt()
        };
        let finite = |bound: f64| if bound.is_finite() { bound.abs() } else { 0.0 };
        let bound = |i: usize| finite(problem.row_bounds(i).1).max(finite(problem.row_bounds(i).0));
        norm(&self.columns, &|j| problem.costs()[j]) / norm(&self.rows, &bound)
    }

    /// Measures all changes from `point`.
    pub fn restart(&mut self, problem: &ScaledProblem, point: &Iterate) {
        for (place, (&j, &factor)) in self.columns.lines.iter().zip(&self.columns.factors).enumerate() {
            let j = j as usize;
            let value = point.values()[j];
            let lower = (problem.lower()[j] - value) / factor;
            let upper = (problem.upper()[j] - value) / factor;
            self.columns.half_step.restart(place, Terms { base: point.reduced_costs()[j] * factor, lower, upper });
        }
        for (place, (&i, &factor)) in self.rows.lines.iter().zip(&self.rows.factors).enumerate() {
            let i = i as usize;
            let activity = point.activities()[i];
            let (lower, upper) = problem.row_bounds(i);
            let (lower, upper) = ((lower - activity) * factor, (upper - activity) * factor);
            self.rows.half_step.restart(place, Terms { base: -point.duals()[i] / factor, lower, upper });
        }
    }

    /// Sets the `values` and `duals` to those of `anchor` plus the last measured changes, and
    /// returns the lengths of the primal and the dual change.
    pub fn apply(
        &self,
        problem: &ScaledProblem,
        anchor: &Iterate,
        values: &mut [f64],
        duals: &mut [f64],
    ) -> (f64, f64) {
        values.copy_from_slice(anchor.values());
        duals.copy_from_slice(anchor.duals());
        let mut primal = 0.0;
        let mut dual = 0.0;
        for (place, (&j, factor)) in self.columns.lines.iter().zip(&self.columns.factors).enumerate() {
            let j = j as usize;
            let (change, terms) = self.columns.half_step.change(place);
            let lower = problem.lower()[j];
            let upper = problem.upper()[j];
            let inside = (values[j] + f64::from(change) * factor).max(lower).min(upper);
            values[j] = if change == terms.lower {
                lower
            } else if change == terms.upper {
                upper
            } else {
                inside
            };
            primal += f64::from(change).powi(2);
        }
        for (place, (&i, factor)) in self.rows.lines.iter().zip(&self.rows.factors).enumerate() {
            let (change, terms) = self.rows.half_step.change(place);
            let value = &mut duals[i as usize];
            *value = if change == terms.base { 0.0 } else { *value + f64::from(change) * factor };
            let bound = if *value > 0.0 { terms.lower } else { terms.upper };
            *value = if bound.is_finite() { *value } else { 0.0 };
            dual += f64::from(change).powi(2);
        }
        (primal.sqrt(), dual.sqrt())
    }
}
