//! An approximate solution from matrix products alone.

mod active;
mod iterate;
mod kernel;
mod pdhg;

use std::sync::Arc;

use pdhg::Pdhg;

use super::{Halt, IterativeStart, Point, Prospect};
use crate::Phase;
use crate::runtime::control::{Monitor, Report, Work};
use crate::runtime::simd::dot;
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::TUNING;

pub(crate) struct FirstOrder {
    problem: Arc<ScaledProblem>,
    method: Option<Pdhg>,
}

impl FirstOrder {
    pub fn new(problem: Arc<ScaledProblem>) -> Self {
        Self { problem, method: None }
    }
}

impl IterativeStart for FirstOrder {
    fn name(&self) -> &'static str {
        "first-order start and crossover"
    }

    fn prospect(&self) -> Prospect {
        Prospect::Gradual(TUNING.first_order_products * self.problem.product_work())
    }

    fn advance(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<(), Halt> {
        let mut work = Work::default();
        let method = self.method.get_or_insert_with(|| Pdhg::new(&self.problem, workers, &mut work));
        method.advance(&self.problem, workers, monitor.deadline(), &mut work)?;
        monitor.collect(&mut work);
        let problem = &self.problem;
        let objective = dot(method.point().values, problem.costs()) / problem.cost_factor() + problem.offset();
        let report =
            Report { phase: Phase::FirstOrder, objective, infeasibility: method.error(), gap: None, variables: 0 };
        Ok(monitor.report_step(report)?)
    }

    fn error(&self) -> f64 {
        self.method.as_ref().map_or(1.0, Pdhg::error)
    }

    fn point(&self) -> Point<'_> {
        self.method.as_ref().expect("a start is advanced before its point is read").point()
    }

    fn nearest_point(&self) -> Option<Point<'_>> {
        self.method.as_ref().map(Pdhg::point)
    }
}
