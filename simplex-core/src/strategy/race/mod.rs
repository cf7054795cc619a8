//! The simplex method from its usual basis, the *plain* solve, against staged solves from the starts.
//!
//! Every decision here goes by work counts, never by the clock, so a solve repeats exactly.

#[cfg(feature = "parallel")]
mod challenger;
#[cfg(feature = "parallel")]
mod concurrent;
mod interleaved;
mod pace;
mod portfolio;

use std::sync::Arc;

use super::Outcome;
use crate::control::Monitor;
use crate::engine::{Engine, Plan};
use crate::lp::Claim;
use crate::scaled::ScaledProblem;
use crate::{Event, Options};

/// The two sides, before either has begun.
struct Race<'a> {
    engine: Engine,
    plan: Plan<'a>,
    /// What the starts work on.
    problem: Arc<ScaledProblem>,
    options: &'a Options,
}

pub(crate) enum Winner {
    Plain(Outcome),
    /// With the name of its start.
    Staged(Outcome, &'static str),
}

/// Races `engine` against the starts on `problem`.
pub(super) fn solve(
    engine: Engine,
    plan: Plan,
    problem: Arc<ScaledProblem>,
    options: &Options,
    monitor: &mut Monitor,
) -> Winner {
    let race = Race { engine, plan, problem, options };
    let winner = match crate::workers::available_threads(options.threads) {
        #[cfg(feature = "parallel")]
        2.. => concurrent::run(race, monitor),
        _ => interleaved::run(race, monitor),
    };
    if let Winner::Staged(outcome, method) = &winner {
        let reason = match outcome.claim {
            Claim::Stopped(_) => "it was ahead of the plain simplex method",
            _ => "it finished before the plain simplex method",
        };
        monitor.event(Event::Chose { method, reason });
    }
    winner
}
