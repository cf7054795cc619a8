//! Building a model term by term.

use std::ops::{Bound, RangeBounds};

use sprs::TriMatI;

use super::{Model, Row, Sense, Var};
use crate::Error;

/// Collects variables and rows; [`build`](Self::build) validates them.
#[derive(Debug, Clone)]
pub struct ModelBuilder {
    sense: Sense,
    costs: Vec<f64>,
    column_bounds: (Vec<f64>, Vec<f64>),
    row_bounds: (Vec<f64>, Vec<f64>),
    term_rows: Vec<u32>,
    term_columns: Vec<u32>,
    term_values: Vec<f64>,
}

impl ModelBuilder {
    /// An empty model that is minimised or maximised.
    pub fn new(sense: Sense) -> Self {
        Self {
            sense,
            costs: Vec::new(),
            column_bounds: Default::default(),
            row_bounds: Default::default(),
            term_rows: Vec::new(),
            term_columns: Vec::new(),
            term_values: Vec::new(),
        }
    }

    /// Adds a variable with its cost and bounds, such as `0.0..` or `1.0..=4.0`.
    pub fn add_var(&mut self, cost: f64, bounds: impl RangeBounds<f64>) -> Var {
        self.costs.push(cost);
        push_bounds(&mut self.column_bounds, bounds);
        Var(self.costs.len() as u32 - 1)
    }

    /// Adds a row that keeps the sum of `terms` within `bounds`. Repeated variables are summed.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (Var, f64)>, bounds: impl RangeBounds<f64>) -> Row {
        let row = self.row_bounds.0.len() as u32;
        for (var, value) in terms {
            self.term_rows.push(row);
            self.term_columns.push(var.0);
            self.term_values.push(value);
        }
        push_bounds(&mut self.row_bounds, bounds);
        Row(row)
    }

    /// The finished model.
    pub fn build(self) -> Result<Model, Error> {
        let shape = (self.row_bounds.0.len(), self.costs.len());
        if self.term_columns.iter().any(|&j| j as usize >= shape.1) {
            return Err(Error::UnknownVariable);
        }
        let matrix = TriMatI::from_triplets(shape, self.term_rows, self.term_columns, self.term_values).to_csc();
        Model::from_matrix(self.sense, self.costs, matrix, self.column_bounds, self.row_bounds)
    }
}

fn push_bounds((lower, upper): &mut (Vec<f64>, Vec<f64>), bounds: impl RangeBounds<f64>) {
    let end = |bound: Bound<&f64>, open: f64| match bound {
        Bound::Included(&value) | Bound::Excluded(&value) => value,
        Bound::Unbounded => open,
    };
    lower.push(end(bounds.start_bound(), f64::NEG_INFINITY));
    upper.push(end(bounds.end_bound(), f64::INFINITY));
}
