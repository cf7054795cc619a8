//! An approximate solution from matrix products alone.

mod active;
mod iterate;
mod kernel;
mod pdhg;
mod submatrix;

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
    released: Option<Released>,
}

/// Where the method was when it gave up its memory.
struct Released {
    values: Vec<f64>,
    duals: Vec<f64>,
    error: f64,
}

impl FirstOrder {
    pub fn new(problem: Arc<ScaledProblem>) -> Self {
        Self { problem, method: None, released: None }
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
        self.released = None;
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
        self.method.as_ref().map(Pdhg::error).or(self.released.as_ref().map(|last| last.error)).unwrap_or(1.0)
    }

    fn point(&self) -> Point<'_> {
        self.method.as_ref().expect("a start is advanced before its point is read").point()
    }

    fn nearest_point(&self) -> Option<Point<'_>> {
        let last =
            self.released.as_ref().map(|last| Point { values: &last.values, duals: &last.duals, is_accurate: false });
        self.method.as_ref().map(Pdhg::point).or(last)
    }

    fn release(&mut self) {
        if let Some(method) = self.method.take() {
            let Point { values, duals, .. } = method.point();
            self.released = Some(Released { values: values.to_vec(), duals: duals.to_vec(), error: method.error() });
        }
    }
}
