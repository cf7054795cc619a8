//! Solving from a [`Start`]: its iterations, a crossover, then the simplex method.
//!
//! From a good enough point the simplex needs few pivots, and from a poor one as many as from
//! nothing; no residual tells reliably which it is. So the work goes in *stages*: more iterations
//! of the start, then an attempt that is given up once it has cost a few times what they did.

use std::sync::Arc;

use super::Outcome;
use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan};
use crate::lp::Claim;
use crate::scaled::ScaledProblem;
use crate::starts::{Halt, Start, crossover};
use crate::{Options, Status};

/// Each later stage multiplies the start's work by at least this ...
const LEAST_GROWTH: u64 = 3;
/// ... and at most this.
const MOST_GROWTH: u64 = 10;
/// An attempt may cost this many times the start's work. The first, which mostly serves to measure
/// the cost of a pivot, may cost only as much.
const ATTEMPT_SHARE: u64 = 4;
/// Beyond this error, more iterations save hardly a pivot.
const ACCURATE: f64 = 1e-5;

pub(super) struct StagedSolve {
    problem: Arc<ScaledProblem>,
    options: Options,
    /// `None` once it has broken down.
    start: Option<Box<dyn Start>>,
    /// Made by the first stage, and at the basis of all logicals between attempts.
    engine: Option<Engine>,
    /// The work of the start so far, and where the next stage takes it.
    spent: u64,
    target: u64,
    /// A stage ends early at this error.
    accuracy: f64,
    /// The work that the last attempt was allowed.
    allowance: u64,
}

impl StagedSolve {
    /// It runs on one thread.
    pub fn new(problem: Arc<ScaledProblem>, start: Box<dyn Start>, options: &Options) -> Self {
        Self {
            problem,
            options: options.clone().threads(1),
            target: start.first_stage_work(),
            start: Some(start),
            engine: None,
            spent: 0,
            accuracy: ACCURATE,
            allowance: 0,
        }
    }

    /// About the most work that the next stage takes; `None` if the start has broken down.
    pub fn next_stage_work(&self) -> Option<u64> {
        self.start.as_ref().map(|_| (2 * self.target - self.spent).max(LEAST_GROWTH * self.allowance))
    }

    /// Runs a stage. Returns the outcome if it reached a verdict, and an error if it was stopped.
    pub fn stage(&mut self, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        let Some(mut start) = self.start.take() else { return Ok(None) };
        let began = monitor.work();
        let mut engine = self.engine.take().unwrap_or_else(|| Engine::on(Arc::clone(&self.problem), &self.options));
        monitor.collect(engine.work_mut());
        match self.approach(start.as_mut(), began, monitor) {
            Ok(()) => {}
            Err(Halt::BrokeDown) => return Ok(None),
            Err(Halt::Stopped(status)) => return Err(status),
        }
        self.plan_attempt(start.error());
        let work_before = monitor.work();
        let pivots_before = monitor.iterations();
        let claim = monitor.with_allowance(self.allowance, |monitor| {
            match crossover::run(&mut engine, start.point(), monitor) {
                Ok(()) => engine.solve(Plan::new(Method::Dual, &self.options), monitor),
                Err(status) => Claim::Stopped(status),
            }
        });
        match claim {
            Claim::Stopped(Status::IterationLimit | Status::NumericalFailure) => {}
            Claim::Stopped(status) => return Err(status),
            claim => return Ok(Some(Outcome::at(engine, claim))),
        }
        self.plan_next_stage((monitor.work() - work_before) / (monitor.iterations() - pivots_before).max(20));
        engine.reset();
        self.engine = Some(engine);
        self.start = Some(start);
        Ok(None)
    }

    /// Advances the start until it is accurate enough, or the stage that `began` at this work has had its share.
    fn approach(&mut self, start: &mut dyn Start, began: u64, monitor: &mut Monitor) -> Result<(), Halt> {
        loop {
            start.advance(monitor)?;
            let spent = self.spent + (monitor.work() - began);
            if start.error() <= self.accuracy || spent >= self.target {
                self.spent = spent;
                return Ok(());
            }
        }
    }

    /// Sets the allowance of an attempt from a point with this `error`.
    fn plan_attempt(&mut self, error: f64) {
        let first = self.allowance == 0;
        let accurate = error <= self.accuracy;
        self.accuracy = self.accuracy.min(0.3 * error.max(1e-9));
        let share = if first && !accurate { 1 } else { ATTEMPT_SHARE };
        // Where the start converges at once, its work says nothing of what an attempt needs.
        let growth = if accurate { MOST_GROWTH } else { LEAST_GROWTH };
        self.allowance = (share * self.spent).max(growth * self.allowance);
    }

    /// The dearer the pivots, the more accuracy is worth buying.
    fn plan_next_stage(&mut self, pivot_work: u64) {
        let worthwhile = pivot_work * self.problem.rows() as u64 / 2;
        self.target = worthwhile.clamp(LEAST_GROWTH * self.spent, MOST_GROWTH * self.spent);
    }
}
