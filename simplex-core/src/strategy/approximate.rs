//! The approximate start: first-order iterations, a crossover, then the simplex method.
//!
//! From a good enough point the simplex needs few pivots, and from a poor one as many as from
//! nothing; no residual tells reliably which it is. So the work goes in *stages*: more first-order
//! iterations, then an attempt that is given up once it has cost a few times what they did.

use super::Outcome;
use crate::engine::first_order::FirstOrder;
use crate::engine::{Engine, Method, Plan};
use crate::lp::{Claim, Lp};
use crate::watch::Monitor;
use crate::{Options, Status};

/// The first stage has the work of about this many iterations, enough for the easiest models.
const FIRST_ITERATIONS: u64 = 900;
/// Each later stage multiplies the first-order work by a factor in this range.
const GROWTH: (u64, u64) = (3, 10);
/// An attempt may cost this many times the first-order work. The first, which mostly serves to
/// measure the cost of a pivot, may cost only as much.
const ATTEMPT_SHARE: u64 = 4;
/// Beyond this error, more iterations save hardly a pivot.
const ACCURATE: f64 = 1e-5;

pub(super) struct Approximate<'a> {
    lp: &'a Lp,
    options: &'a Options,
    /// Made by the first stage. The engine is at the basis of all logicals between attempts.
    state: Option<(Engine, FirstOrder)>,
    /// The work of the first-order method so far, and where the next stage takes it.
    spent: u64,
    target: u64,
    /// A stage ends early at this error.
    accuracy: f64,
    /// The work that the last attempt was allowed.
    allowance: u64,
    broken: bool,
}

/// About the work of one first-order iteration.
pub(super) fn iteration_work(lp: &Lp) -> u64 {
    (lp.matrix.nnz() + lp.rows() + lp.columns()) as u64
}

impl<'a> Approximate<'a> {
    pub fn new(lp: &'a Lp, options: &'a Options) -> Self {
        let target = FIRST_ITERATIONS * iteration_work(lp);
        Self { lp, options, state: None, spent: 0, target, accuracy: ACCURATE, allowance: 0, broken: false }
    }

    /// About the most work that the next stage takes; `None` if the method has broken down.
    pub fn next_stage_work(&self) -> Option<u64> {
        (!self.broken).then_some((2 * self.target - self.spent).max(GROWTH.0 * self.allowance))
    }

    /// Runs a stage. Returns the outcome if it reached a verdict, and an error if it was stopped.
    pub fn stage(&mut self, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        let (start, first) = (monitor.statistics.work, self.state.is_none());
        let (engine, first_order) = self.state.get_or_insert_with(|| {
            let mut engine = Engine::new(self.lp, &self.options.clone().threads(1));
            let first_order = FirstOrder::new(&mut engine);
            (engine, first_order)
        });
        loop {
            if !first_order.advance(engine, &monitor.deadline) {
                (self.broken, self.state) = (true, None);
                return Ok(None);
            }
            monitor.poll_aside(engine).or_else(|| monitor.deadline.passed()).map_or(Ok(()), Err)?;
            if first_order.error <= self.accuracy || self.spent + (monitor.statistics.work - start) >= self.target {
                break;
            }
        }
        self.spent += monitor.statistics.work - start;
        let accurate = first_order.error <= self.accuracy;
        self.accuracy = self.accuracy.min(0.3 * first_order.error.max(1e-9));
        let before = monitor.statistics.clone();
        // Where the first-order method converges at once, its work says nothing of what an attempt needs.
        let growth = if accurate { GROWTH.1 } else { GROWTH.0 };
        self.allowance = (self.spent * if first && !accurate { 1 } else { ATTEMPT_SHARE }).max(growth * self.allowance);
        monitor.work_limit = before.work + self.allowance;
        let stopped = engine.cross_over(&first_order.point.values, &first_order.point.duals, monitor);
        let plan = Plan::new(Method::Dual, self.options);
        let claim = stopped.map_or_else(|| engine.solve(plan, monitor), Claim::Stopped);
        monitor.work_limit = u64::MAX;
        match claim {
            Claim::Stopped(Status::IterationLimit | Status::NumericalFailure) => {}
            Claim::Stopped(status) => return Err(status),
            claim => return Ok(self.state.take().map(|(engine, _)| Outcome::at(engine, claim))),
        }
        engine.reset();
        // The dearer the pivots, the more accuracy is worth buying.
        let pivot_work =
            (monitor.statistics.work - before.work) / (monitor.statistics.iterations - before.iterations).max(20);
        self.target = (pivot_work * self.lp.rows() as u64 / 2).clamp(GROWTH.0 * self.spent, GROWTH.1 * self.spent);
        Ok(None)
    }
}
