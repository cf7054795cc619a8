//! Solving a problem from nothing: the choice of method and of a start.

mod approximate;
mod dualize;
mod race;

use dualize::Dualized;

use crate::engine::{Engine, Method, Plan};
use crate::lp::{Claim, Lp, Vertex};
use crate::watch::Monitor;
use crate::{Algorithm, Event, Options};

/// A model with this many rows for each column is solved through its dual.
const TALL: usize = 4;
/// With fewer rows, or fewer nonzeros, the plain simplex method ends before anything else has begun.
const LEAST_ROWS: usize = 200;
const LEAST_NONZEROS: usize = 4000;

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
        monitor.objective_sign *= -1.0;
        let Outcome { vertex, claim, .. } = choose(&dual.lp, options, monitor);
        monitor.objective_sign *= -1.0;
        if let Some((vertex, claim)) = dual.restore(lp, vertex, claim) {
            return Outcome { vertex, claim, engine: None };
        }
    }
    choose(lp, options, monitor)
}

fn choose(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    // A solve that is cut off by a pivot limit must have spent its pivots on one basis.
    if options.max_steps.is_none() && lp.rows() >= LEAST_ROWS && lp.matrix.nnz() >= LEAST_NONZEROS {
        monitor.event(Event::Chose {
            method: "dual simplex",
            reason: "raced against a first-order start, as the model is large",
        });
        return race::solve(lp, options, monitor);
    }
    // Feasible logicals spare the primal its Phase 1, and costs that pull away from zero give the dual one.
    let holds_zero =
        |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).all(|(&lower, &upper)| lower <= 0.0 && upper >= 0.0);
    let feasible = holds_zero(&lp.row_lower, &lp.row_upper) && lp.lower.iter().all(|&lower| lower == 0.0);
    if feasible && lp.cost.iter().zip(&lp.upper).any(|(&cost, upper)| cost < 0.0 && upper.is_infinite()) {
        return solve_by(Method::Primal, "the origin is feasible", lp, options, monitor);
    }
    solve_by(Method::Dual, "the model is too small, or the pivots too limited, for a race", lp, options, monitor)
}

fn solve_by(method: Method, reason: &'static str, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    monitor
        .event(Event::Chose { method: if method == Method::Dual { "dual simplex" } else { "primal simplex" }, reason });
    let mut engine = Engine::new(lp, options);
    // The dual does better from the logicals, where its duals are zero and its weights exact.
    if method == Method::Primal && options.rule.is_none() {
        engine.crash_equations();
    }
    Outcome::of(engine, Plan::new(method, options), monitor)
}
