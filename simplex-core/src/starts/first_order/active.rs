//! The part of the problem that the first-order method iterates on between restarts.
//!
//! Columns pressed firmly against a bound and rows with room to spare are left out. That makes an
//! iteration cheaper and, since the rest is scaled afresh, its steps longer.

use super::iterate::Iterate;
use super::kernel::{HalfStep, Terms};
use super::submatrix::Submatrix;
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;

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
    /// Of the ascending `columns` and `rows`.
    pub fn new(problem: &ScaledProblem, columns: &[u32], rows: &[u32], workers: &mut Workers) -> Self {
        let submatrix = Submatrix::new(problem.matrix(), columns, rows);
        let mut of_columns = None;
        let of_rows = workers.join(
            submatrix.nonzeros(),
            || HalfStep::new(submatrix.by_rows()),
            || of_columns = Some(HalfStep::new(submatrix.by_columns())),
        );
        let [columns, rows] = submatrix.into_sides();
        let members = |(lines, factors), half_step| Members { lines, factors, half_step };
        Self { columns: members(columns, of_columns.expect("both jobs have run")), rows: members(rows, of_rows) }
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
