//! The simplex method from its usual basis, the *plain* solve, against a *staged* solve from a [`Start`].
//!
//! Every decision here goes by work counts, never by the clock, so a solve repeats exactly.

#[cfg(feature = "parallel")]
mod concurrent;
mod interleaved;
mod pace;

use std::sync::Arc;

use super::staged::StagedSolve;
use super::{Outcome, initial_engine};
use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan};
use crate::scaled::ScaledProblem;
use crate::starts::Start;
use crate::{Event, Options};

/// The two sides, before either has begun.
struct Race<'a> {
    engine: Engine,
    plan: Plan<'a>,
    staged: StagedSolve,
    /// About the work of one iteration of the start.
    iteration_work: u64,
}

enum Winner {
    Plain(Outcome),
    Staged(Outcome),
}

pub(super) fn solve(
    method: Method,
    problem: Arc<ScaledProblem>,
    start: Box<dyn Start>,
    options: &Options,
    monitor: &mut Monitor,
) -> Outcome {
    let name = start.name();
    let race = Race {
        engine: initial_engine(method, Arc::clone(&problem), options),
        plan: Plan::new(method, options),
        iteration_work: start.iteration_work(),
        staged: StagedSolve::new(problem, start, options),
    };
    let winner = match crate::workers::available_threads(options.threads) {
        #[cfg(feature = "parallel")]
        2.. => concurrent::run(race, options.threads, monitor),
        _ => interleaved::run(race, monitor),
    };
    match winner {
        Winner::Plain(outcome) => outcome,
        Winner::Staged(outcome) => {
            monitor.event(Event::Chose { method: name, reason: "it finished before the plain simplex method" });
            outcome
        }
    }
}
