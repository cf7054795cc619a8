//! Iterative refinement's subproblem (Gleixner, Steffy and Wolter, *Iterative refinement for linear programming*, 2016).
//!
//! A basic solution becomes the origin and its reduced costs become the costs, magnified until the engine can see
//! what is wrong with them. That problem has the same bases, and only the final basis is kept.

use super::sum::Range;
use crate::data::lp::{Claim, Lp};
use crate::runtime::control::Monitor;
use crate::simplex::engine::{Engine, Method, Plan};
use crate::{Basis, BasisStatus, Matrix, Options};

/// Larger costs would drown the faults in their rounding error. One this high keeps its variable out anyway.
const MOST_COST: f64 = 1e9;

/// An engine has no costs on rows, so a row with one gets a slack column to carry it.
pub(crate) struct Magnified {
    lp: Lp,
    start: Basis,
    /// The row of each slack column.
    slack_rows: Vec<usize>,
}

impl Magnified {
    /// The lists are by variable, and already magnified.
    pub(super) fn new(matrix: Matrix, statuses: &[BasisStatus], bounds: &[Range], costs: &[f64], offset: f64) -> Self {
        let (rows, columns) = matrix.shape();
        let has_slack = |k: usize| costs[k] != 0.0 && bounds[k].0 < bounds[k].1;
        let slack_rows: Vec<usize> = (0..rows).filter(|&i| has_slack(columns + i)).collect();
        let as_columns = || (0..columns).chain(slack_rows.iter().map(|&i| columns + i));
        let (lower, upper) = as_columns().map(|k| bounds[k]).unzip();
        let row_bounds = |k: usize| if has_slack(k) { (0.0, 0.0) } else { bounds[k] };
        let (row_lower, row_upper) = (columns..columns + rows).map(row_bounds).unzip();
        let cost = |k: usize| if bounds[k].0 < bounds[k].1 { costs[k].clamp(-MOST_COST, MOST_COST) } else { 0.0 };
        let cost = as_columns().map(cost).collect();
        let start = Basis::new(as_columns().map(|k| statuses[k]).collect(), statuses[columns..].to_vec());
        let lp = Lp { matrix: with_slacks(matrix, &slack_rows), cost, offset, lower, upper, row_lower, row_upper };
        Self { lp, start, slack_rows }
    }

    /// The statuses at which the engine ends, by variable, and its claim. Without a `method` the basis decides.
    pub fn solve(self, method: Option<Method>, options: &Options, monitor: &mut Monitor) -> (Vec<BasisStatus>, Claim) {
        let mut engine = Engine::at_basis(&self.lp, &self.start, options);
        let columns = self.lp.columns() - self.slack_rows.len();
        drop(self.lp);
        let method = method.unwrap_or_else(|| engine.suitable_method());
        let mut claim = engine.solve(Plan::new(method, options).clean_up(method), monitor);
        let (mut statuses, of_rows) = engine.statuses();
        let of_slacks = statuses.split_off(columns);
        statuses.extend(of_rows);
        // A slack and its row's logical have parallel columns, so either stands for the other.
        for (&i, status) in self.slack_rows.iter().zip(of_slacks) {
            if statuses[columns + i] != BasisStatus::Basic {
                statuses[columns + i] = status;
            }
        }
        if let Claim::Unbounded(ray) = &mut claim {
            ray.truncate(columns);
        }
        (statuses, claim)
    }

    #[cfg(test)]
    pub fn unsolved(self) -> Vec<BasisStatus> {
        [&self.start.columns[..self.lp.columns() - self.slack_rows.len()], &self.start.rows].concat()
    }
}

fn with_slacks(matrix: Matrix, slack_rows: &[usize]) -> Matrix {
    let shape = (matrix.rows(), matrix.cols() + slack_rows.len());
    let (mut starts, mut rows, mut entries) = matrix.into_raw_storage();
    for &i in slack_rows {
        rows.push(i as u32);
        entries.push(-1.0);
        starts.push(rows.len() as u32);
    }
    Matrix::new_csc(shape, starts, rows, entries)
}
