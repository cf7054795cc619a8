//! The simplex method from its usual basis, the *plain* solve, against staged solves from the starts.
//!
//! The plain solve's progress sets a [`Budget`], and each stage of the [`Challenger`] is due from a *threshold*
//! of that budget. The challenger wins if it has a verdict in a stage that is due before the plain solve ends.
//! Both go by work counts, so it does not matter which thread runs what, or when.

mod budget;
mod challenger;
mod portfolio;
#[cfg(feature = "parallel")]
mod run_ahead;
mod scheduler;

use std::sync::Arc;

use budget::Budget;
use challenger::Challenger;
use portfolio::Portfolio;
use scheduler::Scheduler;

use super::Outcome;
use crate::data::lp::Claim;
use crate::runtime::control::Monitor;
use crate::simplex::engine::{Engine, Plan};
use crate::simplex::scaled::ScaledProblem;
use crate::{Event, Options, Status};

/// The interior point of either is one of the starts' problem.
pub(crate) enum Winner {
    Plain(Outcome),
    Staged(Outcome),
}

/// Races `engine` against the starts on `problem`.
pub(super) fn solve(
    mut engine: Engine,
    plan: Plan,
    problem: Arc<ScaledProblem>,
    options: &Options,
    monitor: &mut Monitor,
) -> Winner {
    let mut budget = Budget::new(&problem, monitor);
    let challenger = Challenger::new(Portfolio::new(&problem, options), monitor.statistics());
    let mut scheduler = Some(Scheduler::Here(Box::new(challenger)));
    let mut supervisor = |monitor: &mut Monitor, count_violations: &dyn Fn() -> usize| {
        budget.update(monitor, count_violations);
        scheduler = scheduler.take().map(|scheduler| scheduler.attend(budget.amount(), options.threads, monitor));
        scheduler.as_ref().is_some_and(|scheduler| scheduler.ends_the_race(budget.amount()))
    };
    let claim = monitor.supervised(&mut supervisor, |monitor| engine.solve(plan, monitor));
    let was_stopped = matches!(claim, Claim::Stopped(Status::Interrupted | Status::TimeLimit));
    let challenger = scheduler.and_then(|last| last.finish(budget.amount(), was_stopped, options.threads, monitor));
    // One side is interrupted whenever the other is stopped, so the deadline knows the reason best.
    let stop = || Claim::Stopped(monitor.deadline().passed().unwrap_or(Status::Interrupted));
    let interior = challenger.as_ref().filter(|_| was_stopped).and_then(Challenger::interior);
    match challenger.and_then(Challenger::into_ending) {
        Some((Ok(mut outcome), method, statistics)) if was_stopped || outcome.is_verdict() => {
            let mut reason = "it finished before the plain simplex method";
            if !outcome.is_verdict() {
                (outcome.claim, outcome.interior) = (stop(), interior);
                reason = "it was ahead of the plain simplex method";
            }
            monitor.adopt(statistics);
            monitor.event(Event::Chose { method, reason });
            Winner::Staged(outcome)
        }
        _ => Winner::Plain(Outcome { interior, ..Outcome::at(engine, if was_stopped { stop() } else { claim }) }),
    }
}
