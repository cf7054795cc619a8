//! Shrinks a model before the simplex method, and restores the answer afterwards.
//!
//! Every reduction is sound on its own: any optimal basis, Farkas vector or ray of the model after it gives one
//! of the model before it. Presolve passes no verdict. What is infeasible or unbounded stays in the model for the
//! simplex method to prove. See Andersen and Andersen, *Presolving in linear programming* (1995).

mod activity;
mod budget;
mod grid;
mod interval;
mod journal;
mod parts;
mod point;
mod postsolve;
mod problem;
mod queue;
mod rules;
mod symmetry;
#[cfg(test)]
mod tests;
mod tolerance;

use grid::Grid;
pub(crate) use parts::Parts;
pub(crate) use postsolve::Postsolve;
use rules::Problem;
pub(crate) use symmetry::{Folding, fold};

use crate::data::lp::Lp;
use crate::runtime::control::Deadline;

/// Another round of sweeps runs only if the last removed one in this many of the rows and columns left.
const WORTH_A_ROUND: usize = 50;

/// The product of its columns' lengths from which a doubleton equation waits: cheaper rules may yet fix them both.
const DEAR_DOUBLETON: usize = 500;

/// A smaller model and the way back from it, or `None` if nothing can be removed or the deadline passes.
///
/// The first rules keep a network one. If they leave the shape of one, and that model `is_enough`, no others run.
/// No bounds of `lp` may cross.
pub(crate) fn presolve(lp: &Lp, deadline: &Deadline, is_enough: impl Fn(&Lp) -> bool) -> Option<(Lp, Postsolve)> {
    if lp.matrix.nnz() > Grid::CAPACITY {
        return None;
    }
    let mut problem = Problem::new(lp, deadline);
    problem.drain_queues();
    problem.run(Problem::substitute_absolute_values);
    if !(problem.removed > 0 && problem.has_network_shape() && is_enough(&problem.remainder())) {
        problem.sweep_in_rounds();
    }
    (problem.removed > 0 && deadline.passed().is_none()).then(|| problem.finish())
}

impl Problem<'_> {
    /// Whether no column has more than two entries, or no row has in columns that have more than one.
    fn has_network_shape(&self) -> bool {
        let Grid { rows, columns, .. } = &self.grid;
        let shared = |i: usize| rows[i].iter().filter(|entry| columns.len(entry.index()) > 1).count();
        (0..columns.count()).all(|j| columns.len(j) <= 2) || (0..rows.count()).all(|i| shared(i) <= 2)
    }

    fn sweep_in_rounds(&mut self) {
        let size = self.has_row.len() + self.has_column.len();
        loop {
            let before = self.removed;
            self.run(Self::merge_parallel_rows);
            self.run(Self::merge_parallel_columns);
            self.run(Self::fix_dominated_columns);
            self.run(Self::substitute_free_columns);
            self.run(Self::drop_implied_rows);
            if (self.removed - before) * WORTH_A_ROUND <= size - self.removed || self.removed == size {
                break;
            }
        }
        self.run(Self::drop_dependent_equations);
    }

    fn run(&mut self, sweep: fn(&mut Self)) {
        if self.budget.allows(self.has_row.len() + self.has_column.len()) {
            sweep(self);
            self.drain_queues();
        }
    }

    /// Applies the rules that look at one row or column, until none applies.
    fn drain_queues(&mut self) {
        self.examine_queued();
        while let Some(i) = self.dear_doubletons.pop().filter(|_| self.budget.allows(0)) {
            if self.is_doubleton_equation(i) {
                self.grid.tidy();
                self.eliminate_doubleton(i);
            }
            if self.dear_doubletons.is_empty() {
                self.examine_queued();
            }
        }
    }

    fn is_doubleton_equation(&self, i: usize) -> bool {
        self.grid.rows.len(i) == 2 && self.row_bounds[i].is_point()
    }

    fn examine_queued(&mut self) {
        while !(self.row_queue.is_empty() && self.column_queue.is_empty()) {
            while let Some(i) = self.row_queue.pop() {
                if !self.budget.allows(0) {
                    return;
                }
                if self.has_row[i] {
                    self.examine_row(i);
                }
            }
            while let Some(j) = self.column_queue.pop() {
                if !self.budget.allows(0) {
                    return;
                }
                if self.has_column[j] {
                    self.examine_column(j);
                }
            }
        }
    }

    fn examine_row(&mut self, i: usize) {
        self.grid.tidy();
        self.changed_rows.push(i);
        let done = match self.grid.rows.len(i) {
            1 => self.turn_row_into_bounds(i),
            _ => false,
        };
        if done || self.compare_with_activity(i) || !self.is_doubleton_equation(i) {
            return;
        }
        let work: usize = self.grid.rows[i].iter().map(|entry| self.grid.columns.len(entry.index())).product();
        if work > DEAR_DOUBLETON { self.dear_doubletons.push(i) } else { self.eliminate_doubleton(i) }
    }

    fn examine_column(&mut self, j: usize) {
        if self.bounds[j].is_point() {
            self.fix_column(j, Some(interval::Side::Lower));
        } else if !self.follow_cost(j) && self.grid.columns.len(j) == 1 {
            self.remove_singleton_column(j);
        }
    }
}
