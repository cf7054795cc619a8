//! An approximate solution from matrix products alone.

mod active;
mod iterate;
mod kernel;
mod pdhg;

use std::sync::Arc;

use pdhg::Pdhg;

use super::{Halt, Point, Start};
use crate::control::{Monitor, Work};
use crate::scaled::ScaledProblem;

/// The first stage has the work of about this many iterations, enough for the easiest models.
const FIRST_ITERATIONS: u64 = 900;

pub(crate) struct FirstOrder {
    problem: Arc<ScaledProblem>,
    method: Option<Pdhg>,
}

impl FirstOrder {
    pub fn new(problem: Arc<ScaledProblem>) -> Self {
        Self { problem, method: None }
    }
}

impl Start for FirstOrder {
    fn name(&self) -> &'static str {
        "first-order start and crossover"
    }

    fn iteration_work(&self) -> u64 {
        (self.problem.matrix().nonzeros() + self.problem.variables()) as u64
    }

    fn first_stage_work(&self) -> u64 {
        FIRST_ITERATIONS * self.iteration_work()
    }

    fn advance(&mut self, monitor: &mut Monitor) -> Result<(), Halt> {
        let mut work = Work::default();
        let method = self.method.get_or_insert_with(|| Pdhg::new(&self.problem, &mut work));
        method.advance(&self.problem, monitor.deadline(), &mut work)?;
        Ok(monitor.checkpoint(&mut work)?)
    }

    fn error(&self) -> f64 {
        self.method.as_ref().map_or(1.0, Pdhg::error)
    }

    fn point(&self) -> Point<'_> {
        self.method.as_ref().expect("a start is advanced before its point is read").point()
    }
}
