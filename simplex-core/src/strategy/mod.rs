//! Solving a problem from nothing: the choice of method and of a start.

mod dualize;
mod race;
mod staged;

use std::sync::Arc;

use dualize::Dualized;

use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan};
use crate::lp::{Claim, Lp, Vertex};
use crate::scaled::ScaledProblem;
use crate::starts::{FirstOrder, crash};
use crate::{Algorithm, Event, Options};

/// A model with this many rows for each column is solved through its dual.
const TALL: usize = 4;
/// With fewer rows, or fewer nonzeros, the plain simplex method ends before anything else has begun.
const LEAST_ROWS: usize = 200;
const LEAST_NONZEROS: usize = 4000;
/// Each column that its cost pulls towards no bound is one for the dual's Phase 1 to cure. With more
/// than this many for each row, that phase tends to cost more than the whole of the primal.
const MOST_PULLED: usize = 5;

/// How a solve of an [`Lp`] ended.
pub(crate) struct Outcome {
    pub vertex: Vertex,
    pub claim: Claim,
    /// The engine, if one worked on that very problem.
    pub engine: Option<Engine>,
}

impl Outcome {
    /// Runs `engine` to its end.
    pub fn of(mut engine: Engine, plan: Plan, monitor: &mut Monitor) -> Self {
        let claim = engine.solve(plan, monitor);
        Self::at(engine, claim)
    }

    fn at(mut engine: Engine, claim: Claim) -> Self {
        Self { vertex: engine.vertex(), claim, engine: Some(engine) }
    }
}

/// The method that the options name, by itself or through a rule that only it has.
pub(crate) fn named_method(options: &Options) -> Option<Method> {
    let lacks = |algorithm| options.rule.as_ref().is_some_and(|rule| !rule.supports(algorithm));
    match options.algorithm {
        Algorithm::Primal => Some(Method::Primal),
        Algorithm::Dual => Some(Method::Dual),
        Algorithm::Auto if lacks(Algorithm::Dual) => Some(Method::Primal),
        Algorithm::Auto if lacks(Algorithm::Primal) => Some(Method::Dual),
        Algorithm::Auto => None,
    }
}

pub(crate) fn solve(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    if let Some(method) = named_method(options).or(options.rule.as_ref().map(|_| Method::Dual)) {
        return solve_by(method, "as the options ask", lp, options, monitor);
    }
    if lp.rows() >= LEAST_ROWS.max(TALL * lp.columns()) {
        monitor.event(Event::Chose { method: "the dual model", reason: "there are many more rows than columns" });
        let dual = Dualized::new(lp);
        let Outcome { vertex, claim, .. } =
            monitor.with_negated_objective(|monitor| choose(&dual.lp, options, monitor));
        if let Some((vertex, claim)) = dual.restore(lp, vertex, claim) {
            return Outcome { vertex, claim, engine: None };
        }
    }
    choose(lp, options, monitor)
}

fn choose(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    // A solve that is cut off by a pivot limit must have spent its pivots on one basis.
    let raced = options.max_steps.is_none() && lp.rows() >= LEAST_ROWS && lp.matrix.nnz() >= LEAST_NONZEROS;
    let favoured_bound = |j: usize| if lp.cost[j] < 0.0 { lp.upper[j] } else { lp.lower[j] };
    let pulled = (0..lp.columns()).filter(|&j| lp.cost[j] != 0.0 && favoured_bound(j).is_infinite()).count();
    let (method, reason) = if pulled > MOST_PULLED * lp.rows() {
        (Method::Primal, "the costs would give the dual a long Phase 1")
    } else if raced {
        (Method::Dual, "raced against a first-order start, as the model is large")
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
    let start = Box::new(FirstOrder::new(Arc::clone(&problem)));
    race::solve(method, problem, start, options, monitor)
}

fn origin_is_feasible(lp: &Lp) -> bool {
    lp.row_lower.iter().zip(&lp.row_upper).all(|(&lower, &upper)| lower <= 0.0 && upper >= 0.0)
        && lp.lower.iter().all(|&lower| lower == 0.0)
}

fn solve_by(method: Method, reason: &'static str, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    monitor.event(Event::Chose { method: method.name(), reason });
    let problem = Arc::new(ScaledProblem::new(lp, options.scaling));
    Outcome::of(initial_engine(method, problem, options), Plan::new(method, options), monitor)
}

fn initial_engine(method: Method, problem: Arc<ScaledProblem>, options: &Options) -> Engine {
    let mut engine = Engine::on(problem, options);
    // The dual does better from the logicals, where its duals are zero and its weights exact.
    if method == Method::Primal && options.rule.is_none() {
        crash::equations(&mut engine);
    }
    engine
}
