//! Trying changes and taking them back.

use std::sync::Arc;

use super::earlier::Earlier;
use super::verdict::Verdict;
use super::{EngineShape, Solver, engine_shape};
use crate::strategy::pipeline::WarmStart;
use crate::{Error, Model, Status};

#[derive(Clone)]
pub(super) struct Checkpoint {
    /// The edits up to the first that is not of a single number ...
    journal: Vec<Earlier>,
    /// ... and the model just before that one.
    model: Option<Box<Model>>,
    start: WarmStart,
    shape: EngineShape,
    status: Option<Status>,
    answer: Option<Arc<Verdict>>,
}

impl Checkpoint {
    pub fn note(&mut self, earlier: Earlier) {
        if self.model.is_none() {
            self.journal.push(earlier);
        }
    }

    pub fn keep_model(&mut self, model: &Model) {
        self.model.get_or_insert_with(|| Box::new(model.clone()));
    }
}

impl Solver {
    /// Remembers the model, the basis with its factors, and the last answer, for [`rollback`](Self::rollback).
    ///
    /// Checkpoints nest. One copies the factors and a few vectors. The model is copied only if something other
    /// than a cost, a bound, the constant or the sense is then changed.
    ///
    /// ```
    /// # use simplex_core::{ModelBuilder, Sense, Solver};
    /// # let mut builder = ModelBuilder::new(Sense::Maximize);
    /// # let x = builder.add_var(1.0, 0.0..=2.5);
    /// # let mut solver = Solver::new(builder.build()?);
    /// solver.checkpoint();
    /// solver.set_var_bounds(x, 0.0..=2.0)?;
    /// assert_eq!(solver.solve().objective(), Some(2.0));
    /// solver.rollback()?;
    /// assert_eq!(solver.solve().objective(), Some(2.5));
    /// # Ok::<(), simplex_core::Error>(())
    /// ```
    pub fn checkpoint(&mut self) {
        let deadline = self.options.deadline();
        self.engine().into_iter().for_each(|engine| engine.prepare_for_trials(&deadline));
        self.checkpoints.push(Checkpoint {
            journal: Vec::new(),
            model: None,
            start: self.start.clone(),
            shape: engine_shape(&self.options),
            status: self.status,
            answer: self.answer.clone(),
        });
    }

    /// Goes back to the last [`checkpoint`](Self::checkpoint), and forgets it. The options stay as they are now.
    ///
    /// Handles that were given out since are stale, and those of what was removed since are valid again.
    pub fn rollback(&mut self) -> Result<(), Error> {
        let checkpoint = self.checkpoints.pop().ok_or(Error::Unavailable("there is no checkpoint"))?;
        if let Some(model) = checkpoint.model {
            self.model = *model;
        }
        checkpoint.journal.into_iter().rev().for_each(|earlier| earlier.restore(&mut self.model));
        self.restart(checkpoint.start);
        self.status = checkpoint.status;
        self.answer = checkpoint.answer;
        if checkpoint.shape != engine_shape(&self.options) {
            self.keep_only_the_basis();
        }
        Ok(())
    }
}
