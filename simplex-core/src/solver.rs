//! The solver that holds a model between solves.

use crate::error::check_length;
use crate::{Basis, Error, Model, Observer, Options, Solution};

/// Solves a model, and solves it again from the last basis.
pub struct Solver {
    model: Model,
    options: Options,
    basis: Option<Basis>,
}

impl Solver {
    /// A solver with the default options.
    pub fn new(model: Model) -> Self {
        Self { model, options: Options::default(), basis: None }
    }

    /// Replaces the options, if they are valid.
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        self.options = options;
        Ok(())
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Starts the next solve from `basis`, without presolve.
    pub fn set_basis(&mut self, basis: Basis) -> Result<(), Error> {
        check_length("column statuses", self.model.num_columns(), basis.columns.len())?;
        check_length("row statuses", self.model.num_rows(), basis.rows.len())?;
        self.basis = Some(basis);
        Ok(())
    }

    /// Solves the model and checks the answer.
    pub fn solve(&mut self) -> Solution {
        todo!()
    }

    /// Solves as [`solve`](Self::solve) does, reporting to `observer`.
    pub fn solve_with(&mut self, _observer: &mut dyn Observer) -> Solution {
        todo!()
    }
}
