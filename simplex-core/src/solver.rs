//! The solver that holds a model between solves.

use crate::error::check_length;
use crate::pipeline::{self, Start};
use crate::watch::Monitor;
use crate::{Basis, Error, Model, Observer, Options, Solution};

/// Solves a model, and solves it again from the last basis.
pub struct Solver {
    model: Model,
    options: Options,
    start: Start,
}

impl Solver {
    /// A solver with the default options.
    pub fn new(model: Model) -> Self {
        Self { model, options: Options::default(), start: Start::Cold }
    }

    /// Replaces the options, if they are valid.
    pub fn set_options(&mut self, options: Options) -> Result<(), Error> {
        options.validate()?;
        if let Start::Engine(engine) = &mut self.start {
            let vertex = engine.vertex();
            self.start = Start::Basis(Basis::new(vertex.column_status, vertex.row_status));
        }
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
        self.start = Start::Basis(basis);
        Ok(())
    }

    /// Solves the model and checks the answer.
    pub fn solve(&mut self) -> Solution {
        self.run(None)
    }

    /// Solves as [`solve`](Self::solve) does, reporting to `observer`.
    pub fn solve_with(&mut self, observer: &mut dyn Observer) -> Solution {
        self.run(Some(observer))
    }

    fn run(&mut self, observer: Option<&mut dyn Observer>) -> Solution {
        let mut monitor = Monitor::new(&self.options, self.model.sense().sign(), observer);
        pipeline::solve(&self.model, &self.options, &mut self.start, &mut monitor)
    }
}
