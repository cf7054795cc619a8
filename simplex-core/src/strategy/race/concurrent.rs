//! The race on two threads: each side runs until it has done more work than the other needed.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::pace::Pace;
use super::{Race, Winner};
use crate::control::{Deadline, Monitor};
use crate::lp::Claim;
use crate::strategy::Outcome;
use crate::strategy::staged::StagedSolve;
use crate::workers::{self, Background};
use crate::{Statistics, Status};

/// About what waking a thread and filling its cache costs. The staged solve begins only after the
/// plain one has done this much, and is charged as much again, so a quick solve never waits for it.
const START_WORK: u64 = 2_000_000;
/// A crossover makes pivots too, so the staged solve cannot win while they are cheap. It waits until
/// an iteration of its start costs at most this many.
const PIVOTS_PER_ITERATION: u64 = 6;

/// The work that each side needed, once it has finished.
struct Scores {
    plain: AtomicU64,
    staged: AtomicU64,
}

/// Posts the plain side's score when dropped, so that the other side ends even if an observer panics.
struct PlainScore<'a> {
    scores: &'a Scores,
    work: u64,
}

impl Drop for PlainScore<'_> {
    fn drop(&mut self) {
        self.scores.plain.store(self.work, Relaxed);
    }
}

pub(super) fn run(race: Race, threads: Option<usize>, monitor: &mut Monitor) -> Winner {
    let Race { mut engine, plan, staged, iteration_work } = race;
    let scores = Arc::new(Scores { plain: AtomicU64::new(u64::MAX), staged: AtomicU64::new(u64::MAX) });
    let mut score = PlainScore { scores: &scores, work: 0 };
    let mut waiting = Some(staged);
    let mut launched = None;
    let mut pace = Pace::start(monitor);
    let mut supervisor = |monitor: &mut Monitor, _: &dyn Fn() -> usize| {
        let is_dear = pace.read(monitor).is_some_and(|pivot_work| PIVOTS_PER_ITERATION * pivot_work >= iteration_work);
        if let Some(staged) = waiting.take_if(|_| is_dear && pace.work() >= START_WORK) {
            launched = Some(launch(staged, Arc::clone(&scores), monitor));
        }
        monitor.work() > scores.staged.load(Relaxed)
    };
    engine.set_threads(Some(workers::available_threads(threads) - 1));
    let claim = monitor.supervised(&mut supervisor, |monitor| engine.solve(plan, monitor));
    engine.set_threads(threads);
    if !matches!(claim, Claim::Stopped(Status::Interrupted | Status::TimeLimit)) {
        score.work = monitor.work();
    }
    drop(score);
    // If the pool had no thread for the staged side, it runs now, so that the same side wins.
    match launched.and_then(Background::finish) {
        Some((outcome, statistics)) if statistics.work < monitor.work() => {
            monitor.adopt(statistics);
            Winner::Staged(outcome)
        }
        _ => Winner::Plain(Outcome::at(engine, claim)),
    }
}

fn launch(staged: StagedSolve, scores: Arc<Scores>, monitor: &Monitor) -> Background<Option<(Outcome, Statistics)>> {
    let deadline = monitor.deadline().clone();
    let statistics = monitor.statistics();
    Background::spawn(move || run_staged(staged, &scores, deadline, statistics))
}

/// Runs the staged side, counting on from `statistics`. Returns its outcome and counts if it finished.
fn run_staged(
    mut staged: StagedSolve,
    scores: &Scores,
    deadline: Deadline,
    mut statistics: Statistics,
) -> Option<(Outcome, Statistics)> {
    statistics.work += START_WORK;
    let mut monitor = Monitor::detached(deadline, statistics);
    let has_lost = |monitor: &Monitor| monitor.work() >= scores.plain.load(Relaxed);
    while staged.next_stage_work().is_some() && !has_lost(&monitor) {
        let ended = monitor.supervised(&mut |monitor, _| has_lost(monitor), |monitor| staged.stage(monitor));
        if let Some(outcome) = ended.ok()? {
            scores.staged.store(monitor.work(), Relaxed);
            return Some((outcome, monitor.statistics()));
        }
    }
    None
}
