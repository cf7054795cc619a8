//! The simplex method from its usual basis, the *plain* solve, against staged solves from the starts.
//!
//! The plain solve's progress sets a [`Budget`], and each stage of the [`Challenger`] is due from a *threshold*
//! of that budget. The challenger wins if it has a verdict in a stage that is due before the plain solve ends.
//! Both go by work counts, so it does not matter which thread runs what, or when.

mod budget;
mod challenger;
mod portfolio;
mod room;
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
///
/// If it can be made `anew`, it is dropped while a stage needs the [room](room). Should that stage give no answer, the
/// plain solve repeats its pivots, so the race goes on as if it had waited.
pub(super) fn solve(
    mut engine: Engine,
    anew: Option<&dyn Fn() -> Engine>,
    plan: Plan,
    problem: Arc<ScaledProblem>,
    options: &Options,
    monitor: &mut Monitor,
) -> Winner {
    let first_counts = monitor.statistics();
    let mut challenger = Challenger::new(Portfolio::new(&problem, options), first_counts.clone());
    challenger.set_room(anew.is_none());
    let mut scheduler = Some(Scheduler::Here(Box::new(challenger)));
    let (mut plain, budget) = loop {
        let (mut budget, mut makes_way) = (Budget::new(&problem, monitor), false);
        let mut supervisor = |monitor: &mut Monitor, count_violations: &dyn Fn() -> usize| {
            budget.update(monitor, count_violations);
            scheduler = scheduler.take().map(|scheduler| scheduler.attend(budget.amount(), options.threads, monitor));
            makes_way = scheduler.as_ref().is_some_and(|scheduler| scheduler.waits_for_room(budget.amount()));
            makes_way || scheduler.as_ref().is_some_and(|scheduler| scheduler.ends_the_race(budget.amount()))
        };
        let claim = monitor.supervised(&mut supervisor, |monitor| engine.solve(plan, monitor));
        let mut plain = Outcome::at(engine, claim);
        let makes_way = makes_way && matches!(plain.claim, Claim::Stopped(Status::Interrupted));
        let Some((scheduler, anew)) = scheduler.as_mut().zip(anew).filter(|_| makes_way) else {
            break (plain, budget.amount());
        };
        plain.engine = None;
        scheduler.use_room(budget.amount(), options.threads, monitor);
        if scheduler.ends_the_race(budget.amount()) || monitor.deadline().passed().is_some() {
            break (plain, budget.amount());
        }
        monitor.adopt(first_counts.clone());
        engine = anew();
    };
    let was_stopped = matches!(plain.claim, Claim::Stopped(Status::Interrupted | Status::TimeLimit));
    let challenger = scheduler.and_then(|last| last.finish(budget, was_stopped, options.threads, monitor));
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
        _ => {
            if was_stopped {
                (plain.claim, plain.interior) = (stop(), interior);
            }
            Winner::Plain(plain)
        }
    }
}
