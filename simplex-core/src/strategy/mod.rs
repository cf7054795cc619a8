//! Solving a problem from nothing: the choice of method and of a start.

mod dualize;
mod network;
mod outcome;
pub(crate) mod pipeline;
mod race;
mod staged;

use std::sync::Arc;

use dualize::Dualized;
pub(crate) use outcome::Outcome;
pub(crate) use race::Winner;
use staged::StagedSolve;

use crate::data::lp::{Claim, Lp};
use crate::runtime::control::{Allowance, Monitor};
use crate::runtime::workers::Workers;
use crate::simplex::engine::{Engine, Method, Plan};
use crate::simplex::scaled::ScaledProblem;
use crate::starts::{Barrier, FirstOrder, IterativeStart, crash, crossover};
use crate::tuning::TUNING;
use crate::{Algorithm, Event, Options, StartMethod, Status};

pub(crate) fn solve(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    if let Some(network) = network::whole(lp, options).or_else(|| network::embedded(lp, options)) {
        return network::solve(network, lp, options, monitor);
    }
    if let Some(method) = Method::named_in(options).or(options.rule.as_ref().map(|_| Method::Dual)) {
        return solve_by(method, "as the options ask", lp, options, monitor);
    }
    if lp.rows() >= TUNING.least_rows.max(TUNING.tall_ratio * lp.columns()) {
        monitor.event(Event::Chose { method: "the dual model", reason: "there are many more rows than columns" });
        let dual = Dualized::new(lp);
        let Outcome { vertex, claim, interior, .. } =
            monitor.with_objective_factor(-1.0, |monitor| choose(&dual.lp, options, monitor));
        if let Some((vertex, claim)) = dual.restore(lp, vertex, claim) {
            let interior = interior.map(|point| dual.restore_interior(lp, &point));
            return Outcome { interior, ..Outcome::new(vertex, claim) };
        }
    }
    choose(lp, options, monitor)
}

/// A solve from a basis that has been long enough for a race.
pub(crate) struct Unfinished(Box<Engine>);

/// Solves from the engine's basis, unless that takes long.
pub(crate) fn resume(engine: Engine, options: &Options, monitor: &mut Monitor) -> Result<Outcome, Unfinished> {
    let allowance = warm_allowance(&engine, options);
    resume_within(engine, allowance, options, monitor)
}

fn resume_within(
    mut engine: Engine,
    allowance: Option<Allowance>,
    options: &Options,
    monitor: &mut Monitor,
) -> Result<Outcome, Unfinished> {
    let cutoff = options.cutoff.map(|cutoff| monitor.objective_sign() * cutoff);
    let (claim, vertex) = match allowance {
        Some(allowance) => monitor.with_allowance(allowance, |monitor| engine.resolve(options, cutoff, monitor)),
        None => engine.resolve(options, cutoff, monitor),
    };
    match (claim, vertex) {
        (Claim::Stopped(Status::IterationLimit), _) if allowance.is_some() => Err(Unfinished(Box::new(engine))),
        (claim, Some(vertex)) => Ok(Outcome { engine: Some(engine), ..Outcome::new(vertex, claim) }),
        (claim, None) => Ok(Outcome::at(engine, claim)),
    }
}

/// How long a solve from a basis runs alone, if it is to be raced at all.
fn warm_allowance(engine: &Engine, options: &Options) -> Option<Allowance> {
    let (matrix, product) = (engine.problem().matrix(), engine.problem().product_work());
    let work = (TUNING.warm_products * product).max((TUNING.small_warm_products * product).min(TUNING.least_race_work));
    is_raced(matrix.rows(), matrix.nonzeros(), options).then(|| Allowance::fixed(work))
}

/// An engine at a basis near the columns' `values`, from which to [`resume`]. `None` if bounds cross.
pub(crate) fn from_point(
    lp: &Lp,
    values: &[f64],
    duals: Option<&[f64]>,
    options: &Options,
    monitor: &mut Monitor,
) -> Option<Engine> {
    let mut bounds = lp.lower.iter().zip(&lp.upper).chain(lp.row_lower.iter().zip(&lp.row_upper));
    let mut engine = bounds.all(|(lower, upper)| lower <= upper).then(|| Engine::new(lp, options))?;
    monitor.event(Event::Chose { method: "a crossover", reason: "a point was given" });
    let crossed = crossover::given::run(&mut engine, values, duals, false, monitor);
    engine.ensure_factors();
    engine.settle();
    // Where the basis is a little infeasible, the dual simplex would suit it. But without duals that would lose the point.
    if crossed.is_ok() && duals.is_none() && Method::named_in(options).is_none() && options.rule.is_none() {
        let allowance = warm_allowance(&engine, options).unwrap_or(Allowance::UNLIMITED);
        monitor.with_allowance(allowance, |monitor| engine.solve(Plan::new(Method::Primal, options), monitor));
    }
    Some(engine)
}

impl Unfinished {
    /// As [`Self::race`], on the engine's own problem.
    fn finish(self, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
        let (Winner::Plain(outcome) | Winner::Staged(outcome)) = self.race(lp, options, monitor);
        outcome
    }

    /// Goes on, raced against the starts on `lp`: the engine's problem, or that presolved.
    pub fn race(mut self, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Winner {
        let plan = Plan::new(self.0.suitable_method(), options);
        race::solve(*self.0, None, plan, Arc::new(ScaledProblem::new(lp, options.scaling)), options, monitor)
    }
}

/// Whether the options name no method. A solve that is cut off by a pivot limit must have spent its pivots on one basis.
fn is_left_to_us(options: &Options) -> bool {
    options.start == StartMethod::Auto
        && options.algorithm == Algorithm::Auto
        && options.rule.is_none()
        && options.max_steps.is_none()
}

fn is_raced(rows: usize, nonzeros: usize, options: &Options) -> bool {
    is_left_to_us(options) && rows >= TUNING.least_rows && nonzeros >= TUNING.least_nonzeros
}

fn choose(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let raced = is_raced(lp.rows(), lp.matrix.nnz(), options);
    let favoured_bound = |j: usize| if lp.cost[j] < 0.0 { lp.upper[j] } else { lp.lower[j] };
    let pulled = (0..lp.columns()).filter(|&j| lp.cost[j] != 0.0 && favoured_bound(j).is_infinite()).count();
    let (method, reason) = if pulled > TUNING.most_pulled_per_row * lp.rows() {
        (Method::Primal, "the costs would give the dual a long Phase 1")
    } else if raced {
        (Method::Dual, "raced against the barrier and first-order starts, as the model is large")
    } else if pulled > 0 && origin_is_feasible(lp) {
        (Method::Primal, "the origin is feasible")
    } else {
        (Method::Dual, "nothing in the model favours the primal")
    };
    if !raced {
        return solve_by(method, reason, lp, options, monitor);
    }
    monitor.event(Event::Chose { method: method.name(), reason });
    let problem = Arc::new(ScaledProblem::new(lp, options.scaling));
    let anew = || initial_engine(method, Arc::clone(&problem), options);
    match race::solve(anew(), Some(&anew), Plan::new(method, options), Arc::clone(&problem), options, monitor) {
        Winner::Plain(outcome) | Winner::Staged(outcome) => outcome,
    }
}

fn origin_is_feasible(lp: &Lp) -> bool {
    lp.row_lower.iter().zip(&lp.row_upper).all(|(&lower, &upper)| lower <= 0.0 && upper >= 0.0)
        && lp.lower.iter().all(|&lower| lower == 0.0)
}

/// Solves from the start that the options name or, failing that, by `method`.
fn solve_by(method: Method, reason: &'static str, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let problem = Arc::new(ScaledProblem::new(lp, options.scaling));
    let start: Option<Box<dyn IterativeStart>> = match options.start {
        StartMethod::Barrier => Some(Box::new(Barrier::new(Arc::clone(&problem), options))),
        StartMethod::FirstOrder => Some(Box::new(FirstOrder::new(Arc::clone(&problem)))),
        StartMethod::Auto | StartMethod::Simplex | StartMethod::Network => None,
    };
    let mut reason = reason;
    if let Some(start) = start {
        let mut staged = StagedSolve::new(Arc::clone(&problem), start, options);
        match solve_from(&mut staged, options, monitor).unwrap_or_else(|status| Some(Outcome::unsolved(lp, status))) {
            Some(outcome) if outcome.is_verdict() => return outcome,
            Some(outcome) => return Outcome { interior: staged.interior(), ..outcome },
            None => reason = "the start gave no point to go on from",
        }
    }
    monitor.event(Event::Chose { method: method.name(), reason });
    Outcome::of(initial_engine(method, problem, options), Plan::new(method, options), monitor)
}

/// `None` if the start breaks down.
fn solve_from(staged: &mut StagedSolve, options: &Options, monitor: &mut Monitor) -> Result<Option<Outcome>, Status> {
    monitor.event(Event::Chose { method: staged.name(), reason: "as the options ask" });
    let mut workers = Workers::new(options.threads);
    while staged.forecast().is_some() {
        if let Some(outcome) = staged.step(&mut workers, monitor)? {
            return Ok(Some(outcome));
        }
    }
    Ok(None)
}

fn initial_engine(method: Method, problem: Arc<ScaledProblem>, options: &Options) -> Engine {
    let mut engine = Engine::on(problem, options);
    // The dual does better from the logicals, where its duals are zero and its weights exact.
    if method == Method::Primal && options.rule.is_none() {
        crash::equations(&mut engine);
    }
    engine
}
