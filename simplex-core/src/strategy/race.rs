//! The dual simplex against the approximate start.
//!
//! Every decision here goes by work counts, never by the clock, so a solve repeats exactly.

use super::Outcome;
use super::approximate::Approximate;
use crate::engine::{Engine, Method, Plan};
use crate::lp::Lp;
use crate::watch::Monitor;
use crate::{Event, Options};

const WON: Event =
    Event::Chose { method: "first-order start and crossover", reason: "it finished before the dual simplex" };

/// On one thread, the dual is expected to need this many more pivots for each violated row, and as
/// many again as it has made.
const PIVOTS_PER_VIOLATION: u64 = 4;
/// Since that is a guess, the rival never gets more than this many times the dual's work.
const MOST_RIVAL_SHARE: u64 = 7;
/// What starting a thread costs. Charging it to the rival spares a quick dual the wait for it.
#[cfg(feature = "parallel")]
const START_WORK: u64 = 500_000;

pub(super) fn solve(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    #[cfg(feature = "parallel")]
    if options.threads != Some(1) && rayon::current_num_threads() > 1 {
        return side_by_side(lp, options, monitor);
    }
    in_turns(lp, options, monitor)
}

/// The dual simplex, interrupted for a stage of its rival whenever it looks to have more than that left to do.
fn in_turns(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let (mut rival, mut won) = (Approximate::new(lp, options), None);
    let (mut last_work, mut last_pivots) = (monitor.statistics.work, monitor.statistics.iterations);
    let (mut own_work, mut own_pivots, mut rival_work) = (0, 0, 0);
    let mut referee = |engine: &Engine, monitor: &mut Monitor| {
        let (work, pivots) = (monitor.statistics.work - last_work, monitor.statistics.iterations - last_pivots);
        // The cost of a pivot is taken over the latest ninth of the work.
        if pivots < 50 || work < own_work / 8 {
            return false;
        }
        (own_work, own_pivots) = (own_work + work, own_pivots + pivots);
        let violated = engine.basics.violations.iter().filter(|&&violation| violation > 0.0).count() as u64;
        let allowed =
            ((PIVOTS_PER_VIOLATION * violated + own_pivots) * (work / pivots)).min(MOST_RIVAL_SHARE * own_work);
        // A crossover makes pivots too, so it cannot win where they cost less than a first-order iteration.
        let hyper_sparse = 2 * (work / pivots) < rival.iteration_work();
        while !hyper_sparse && rival.next_stage_work().is_some_and(|stage| rival_work + stage < allowed) {
            let start = monitor.statistics.work;
            match rival.stage(monitor) {
                Ok(None) => rival_work += monitor.statistics.work - start,
                Ok(outcome) => {
                    won = outcome;
                    return true;
                }
                Err(_) => return true,
            }
        }
        (last_work, last_pivots) = (monitor.statistics.work, monitor.statistics.iterations);
        false
    };
    let mut engine = Engine::new(lp, options);
    let claim = monitor.refereed(&mut referee, |monitor| engine.solve(Plan::new(Method::Dual, options), monitor));
    won.inspect(|_| monitor.event(WON)).unwrap_or_else(|| Outcome::at(engine, claim))
}

/// Each on its own thread. Either runs until it has done more work than the other needed.
#[cfg(feature = "parallel")]
fn side_by_side(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    use std::sync::atomic::AtomicU64;
    use std::sync::atomic::Ordering::Relaxed;

    use crate::Status;
    use crate::lp::Claim;

    let (dual_needed, rival_needed) = (AtomicU64::new(u64::MAX), AtomicU64::new(u64::MAX));
    let (start, mut won) = (monitor.statistics.clone(), None);
    let threads = options.threads.unwrap_or(usize::MAX).min(rayon::current_num_threads());
    let deadline = monitor.deadline.clone();
    let (mut engine, claim) = rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            let (mut monitor, mut rival) = (Monitor::aside(deadline, start.clone()), Approximate::new(lp, options));
            monitor.statistics.work += START_WORK;
            let mut referee = |_: &Engine, monitor: &mut Monitor| monitor.statistics.work >= dual_needed.load(Relaxed);
            while rival.next_stage_work().is_some()
                && won.is_none()
                && monitor.statistics.work < dual_needed.load(Relaxed)
            {
                let Ok(outcome) = monitor.refereed(&mut referee, |monitor| rival.stage(monitor)) else { break };
                won = outcome.map(|outcome| (outcome, monitor.statistics.clone()));
            }
            won.iter().for_each(|(_, statistics)| rival_needed.store(statistics.work, Relaxed));
        });
        // Stops the rival even if an observer panics.
        struct Finish<'a>(&'a AtomicU64, u64);
        impl Drop for Finish<'_> {
            fn drop(&mut self) {
                self.0.store(self.1, Relaxed);
            }
        }
        let mut finish = Finish(&dual_needed, 0);
        let mut engine = Engine::new(lp, &options.clone().threads(threads - 1));
        let mut referee = |_: &Engine, monitor: &mut Monitor| monitor.statistics.work > rival_needed.load(Relaxed);
        let claim = monitor.refereed(&mut referee, |monitor| engine.solve(Plan::new(Method::Dual, options), monitor));
        if !matches!(claim, Claim::Stopped(Status::Interrupted | Status::TimeLimit)) {
            finish.1 = monitor.statistics.work;
        }
        (engine, claim)
    });
    engine.crew = crate::engine::Crew::new(options.threads);
    match won.filter(|(_, statistics)| statistics.work < monitor.statistics.work) {
        Some((outcome, statistics)) => {
            monitor.statistics = statistics;
            monitor.event(WON);
            outcome
        }
        None => Outcome::at(engine, claim),
    }
}
