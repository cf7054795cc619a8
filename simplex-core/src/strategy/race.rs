//! The simplex method from the usual start, the *plain* side, against the approximate start, its *rival*.
//!
//! Every decision here goes by work counts, never by the clock, so a solve repeats exactly.

use super::approximate::{Approximate, iteration_work};
use super::{Outcome, engine_for};
use crate::engine::{Engine, Method, Plan};
use crate::lp::Lp;
use crate::watch::Monitor;
use crate::{Event, Options};

const WON: Event =
    Event::Chose { method: "first-order start and crossover", reason: "it finished before the plain simplex method" };

/// On one thread, the plain side is expected to need this many more pivots for each violated row, and as
/// many again as it has made.
const PIVOTS_PER_VIOLATION: u64 = 4;
/// Since that is a guess, the rival never gets more than this many times the plain side's work.
const MOST_RIVAL_SHARE: u64 = 7;
/// A crossover makes pivots too, so the rival cannot win while they are cheap. It waits until a
/// first-order iteration costs at most this many: on one thread, and on a thread of its own.
const PIVOTS_PER_ITERATION: [u64; 2] = [2, 6];

pub(super) fn solve(method: Method, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    #[cfg(feature = "parallel")]
    if options.threads != Some(1) && rayon::current_num_threads() > 1 {
        return side_by_side(method, lp, options, monitor);
    }
    in_turns(method, lp, options, monitor)
}

/// The plain side's own work and pivots, apart from its rival's.
#[derive(Default)]
struct Pace {
    work: u64,
    pivots: u64,
    /// The monitor's work and pivots at the last reading.
    mark: (u64, u64),
}

impl Pace {
    /// Leaves out whatever the monitor has counted since the last reading.
    fn skip(&mut self, monitor: &Monitor) {
        self.mark = (monitor.statistics.work, monitor.statistics.iterations);
    }

    /// The work of a pivot over the latest ninth of the solve, once that has passed.
    fn read(&mut self, monitor: &Monitor) -> Option<u64> {
        let (work, pivots) = (monitor.statistics.work - self.mark.0, monitor.statistics.iterations - self.mark.1);
        (pivots >= 50 && work >= self.work / 8).then(|| {
            (self.work, self.pivots) = (self.work + work, self.pivots + pivots);
            self.skip(monitor);
            work / pivots
        })
    }
}

/// The plain side, interrupted for a stage of its rival whenever it looks to have more than that left to do.
fn in_turns(method: Method, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let (mut rival, mut won, mut rival_work, mut pace) = (Approximate::new(lp, options), None, 0, Pace::default());
    pace.skip(monitor);
    let mut referee = |engine: &Engine, monitor: &mut Monitor| {
        let is_dear = |pivot_work: &u64| PIVOTS_PER_ITERATION[0] * pivot_work >= iteration_work(lp);
        let Some(pivot_work) = pace.read(monitor).filter(is_dear) else { return false };
        let violated = engine.basics.violations.iter().filter(|&&violation| violation > 0.0).count() as u64;
        let allowed = ((PIVOTS_PER_VIOLATION * violated + pace.pivots) * pivot_work).min(MOST_RIVAL_SHARE * pace.work);
        while won.is_none() && rival.next_stage_work().is_some_and(|stage| rival_work + stage < allowed) {
            let start = monitor.statistics.work;
            let Ok(outcome) = rival.stage(monitor) else { return true };
            (won, rival_work) = (outcome, rival_work + monitor.statistics.work - start);
        }
        pace.skip(monitor);
        won.is_some()
    };
    let mut engine = engine_for(method, lp, options);
    let claim = monitor.refereed(&mut referee, |monitor| engine.solve(Plan::new(method, options), monitor));
    won.inspect(|_| monitor.event(WON)).unwrap_or_else(|| Outcome::at(engine, claim))
}

/// Each on its own thread. Either runs until it has done more work than the other needed.
#[cfg(feature = "parallel")]
fn side_by_side(method: Method, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    use std::sync::atomic::AtomicU64;
    use std::sync::atomic::Ordering::Relaxed;

    use crate::Status;
    use crate::lp::Claim;

    /// About what waking a thread and filling its cache costs. The rival starts only after the plain
    /// side has done this much and is charged as much again, so a quick solve never waits for it.
    const START_WORK: u64 = 2_000_000;

    /// Tells the rival where to stop, even if an observer panics.
    struct Finish<'a>(&'a AtomicU64, u64);
    impl Drop for Finish<'_> {
        fn drop(&mut self) {
            self.0.store(self.1, Relaxed);
        }
    }

    let (plain_needed, rival_needed, mut won) = (&AtomicU64::new(u64::MAX), &AtomicU64::new(u64::MAX), None);
    let run_rival = |mut monitor: Monitor, won: &mut Option<_>| {
        let mut rival = Approximate::new(lp, options);
        let has_lost = |monitor: &Monitor| monitor.statistics.work >= plain_needed.load(Relaxed);
        monitor.statistics.work += START_WORK;
        while rival.next_stage_work().is_some() && !has_lost(&monitor) {
            match monitor.refereed(&mut |_, monitor| has_lost(monitor), |monitor| rival.stage(monitor)) {
                Ok(None) => {}
                Ok(Some(outcome)) => {
                    rival_needed.store(monitor.statistics.work, Relaxed);
                    return *won = Some((outcome, monitor.statistics));
                }
                Err(_) => return,
            }
        }
    };
    let threads = options.threads.unwrap_or(usize::MAX).min(rayon::current_num_threads());
    let (mut engine, claim) = rayon::in_place_scope(|scope| {
        let (mut finish, mut unstarted, mut pace) = (Finish(plain_needed, 0), Some(&mut won), Pace::default());
        pace.skip(monitor);
        let mut referee = |_: &Engine, monitor: &mut Monitor| {
            let is_dear =
                pace.read(monitor).is_some_and(|pivot_work| PIVOTS_PER_ITERATION[1] * pivot_work >= iteration_work(lp));
            if let Some(won) = unstarted.take_if(|_| is_dear && pace.work >= START_WORK) {
                let (deadline, statistics) = (monitor.deadline.clone(), monitor.statistics.clone());
                scope.spawn(move |_| run_rival(Monitor::aside(deadline, statistics), won));
            }
            monitor.statistics.work > rival_needed.load(Relaxed)
        };
        let mut engine = engine_for(method, lp, &options.clone().threads(threads - 1));
        let claim = monitor.refereed(&mut referee, |monitor| engine.solve(Plan::new(method, options), monitor));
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
