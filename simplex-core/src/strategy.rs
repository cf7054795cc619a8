//! Solving a problem from nothing: the choice of method and of a start.

use crate::engine::{Engine, Method, Plan};
use crate::lp::{Claim, Lp, Vertex};
use crate::watch::Monitor;
use crate::{Algorithm, Event, Options};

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
    let method = named_method(options).unwrap_or(Method::Dual);
    monitor.event(Event::Chose {
        method: if method == Method::Dual { "dual simplex" } else { "primal simplex" },
        reason: "the default",
    });
    Outcome::of(Engine::new(lp, options), Plan::new(method, options), monitor)
}
