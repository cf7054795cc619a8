//! Solving from a [`Start`]: its iterations, a crossover, then the simplex method.
//!
//! From a good enough point the simplex needs few pivots, and from a poor one as many as from
//! nothing; no residual tells reliably which it is. So the work goes in *stages*: more iterations
//! of the start, then an *attempt* that is given up once it has cost a few times what they did.
//! A start that converges has all its iterations in one stage, and later stages go on with the attempt.

use std::sync::Arc;

use super::{Outcome, named_method};
use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan};
use crate::lp::Claim;
use crate::scaled::ScaledProblem;
use crate::starts::{Halt, Prospect, Start, crossover};
use crate::workers::Workers;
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
/// From a point with this error, an attempt is nearer to the optimum than the plain simplex method tends to be.
const NEAR: f64 = 1e-3;
/// A stage that ends with this error has made little headway.
const POOR: f64 = 0.05;

/// What the next stage is expected to take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Forecast {
    /// This much, to find out what the start would cost.
    Analysis(u64),
    /// At most this much, for an attempt that may well fail.
    Gamble(u64),
    /// About this much, for an answer.
    Answer(u64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Next {
    Stage,
    Iteration,
    Attempt,
    /// More pivots from the basis that the last attempt reached.
    Resumption,
    Nothing,
}

pub(super) struct StagedSolve {
    problem: Arc<ScaledProblem>,
    options: Options,
    start: Box<dyn Start>,
    next: Next,
    /// Kept between attempts.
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
    pub fn new(problem: Arc<ScaledProblem>, start: Box<dyn Start>, options: &Options) -> Self {
        let target = if let Prospect::Gradual(work) = start.prospect() { work } else { u64::MAX };
        Self {
            problem,
            options: options.clone(),
            start,
            next: Next::Stage,
            engine: None,
            spent: 0,
            target,
            accuracy: ACCURATE,
            allowance: 0,
        }
    }

    pub fn name(&self) -> &'static str {
        self.start.name()
    }

    pub fn is_within_stage(&self) -> bool {
        matches!(self.next, Next::Iteration | Next::Attempt)
    }

    /// Whether its point is good enough for it to be ahead of the plain simplex method.
    pub fn is_near(&self) -> bool {
        self.start.error() <= NEAR
    }

    /// `None` if the start has broken down.
    pub fn forecast(&self) -> Option<Forecast> {
        let retry = LEAST_GROWTH.saturating_mul(self.allowance);
        (self.next != Next::Nothing).then(|| match self.start.prospect() {
            Prospect::Unknown(work) => Forecast::Analysis(work),
            Prospect::Converges(work) => Forecast::Answer(work),
            Prospect::Gradual(_) => {
                // From a poor point, the attempt tends to use up its allowance.
                let attempt_share = if self.allowance > 0 && self.start.error() > POOR { ATTEMPT_SHARE } else { 1 };
                Forecast::Gamble(((1 + attempt_share) * self.target).saturating_sub(self.spent).max(retry))
            }
            Prospect::Converged => Forecast::Gamble(retry),
        })
    }

    /// Makes a few iterations or an attempt.
    ///
    /// An outcome is a verdict, or the basis that a limit stopped an attempt at. An error is a limit
    /// that left no such basis.
    pub fn step(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        match self.next {
            Next::Stage | Next::Iteration => self.approach(workers, monitor).map(|()| None),
            Next::Attempt | Next::Resumption => self.attempt(workers, monitor),
            Next::Nothing => Ok(None),
        }
    }

    fn approach(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<(), Status> {
        let began = monitor.work();
        let was_analysis = matches!(self.start.prospect(), Prospect::Unknown(_));
        let advanced = self.start.advance(workers, monitor);
        self.spent += monitor.work() - began;
        self.next = match (advanced, self.start.prospect()) {
            (Err(Halt::Stopped(status)), _) => {
                self.next = Next::Nothing;
                return Err(status);
            }
            (Err(Halt::BrokeDown), _) => Next::Nothing,
            _ if was_analysis => Next::Stage,
            (_, Prospect::Converged) => Next::Attempt,
            (_, Prospect::Gradual(_)) if self.start.error() <= self.accuracy || self.spent >= self.target => {
                Next::Attempt
            }
            _ => Next::Iteration,
        };
        Ok(())
    }

    fn attempt(&mut self, workers: &mut Workers, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
        workers.release();
        let mut engine = self.engine.take().unwrap_or_else(|| Engine::on(Arc::clone(&self.problem), &self.options));
        engine.set_threads(Some(workers.most_threads()));
        monitor.collect(engine.work_mut());
        let has_converged = self.start.prospect() == Prospect::Converged;
        self.plan_attempt(has_converged);
        let work_before = monitor.work();
        let pivots_before = monitor.iterations();
        let mut is_basic = self.next == Next::Resumption;
        let claim = monitor.with_allowance(self.allowance, |monitor| {
            if !is_basic && let Err(status) = crossover::run(&mut engine, self.start.point(), monitor) {
                return Claim::Stopped(status);
            }
            is_basic = true;
            let suitable = if has_converged { engine.suitable_method() } else { Method::Dual };
            engine.solve(Plan::new(named_method(&self.options).unwrap_or(suitable), &self.options), monitor)
        });
        engine.set_threads(self.options.threads);
        match claim {
            Claim::Stopped(Status::IterationLimit) if !monitor.out_of_steps() => {}
            Claim::Stopped(Status::NumericalFailure) if has_converged => {
                self.next = Next::Nothing;
                return Ok(None);
            }
            Claim::Stopped(Status::NumericalFailure) => {}
            Claim::Stopped(status) if !self.is_near() => return Err(status),
            claim => return Ok(Some(Outcome::at(engine, claim))),
        }
        if has_converged && is_basic {
            self.next = Next::Resumption;
        } else {
            self.next = Next::Stage;
            self.plan_next_stage((monitor.work() - work_before) / (monitor.iterations() - pivots_before).max(20));
            engine.reset();
        }
        self.engine = Some(engine);
        Ok(None)
    }

    /// Sets the allowance of the next attempt.
    fn plan_attempt(&mut self, has_converged: bool) {
        let error = self.start.error();
        let first = self.allowance == 0;
        let accurate = has_converged || error <= self.accuracy;
        self.accuracy = self.accuracy.min(0.3 * error.max(1e-9));
        let share = if first && !accurate { 1 } else { ATTEMPT_SHARE };
        // Where the start converges at once, its work says nothing of what an attempt needs.
        let growth = if accurate { MOST_GROWTH } else { LEAST_GROWTH };
        let share = if has_converged { MOST_GROWTH } else { share };
        let planned = if accurate && !has_converged { self.target / 2 } else { 0 };
        self.allowance = (share * self.spent.max(planned)).max(growth.saturating_mul(self.allowance)).max(1);
    }

    /// The dearer the pivots, the more accuracy is worth buying.
    fn plan_next_stage(&mut self, pivot_work: u64) {
        let worthwhile = pivot_work * self.problem.rows() as u64 / 2;
        self.target = worthwhile.clamp(LEAST_GROWTH * self.spent, MOST_GROWTH * self.spent);
    }
}
