//! The race on several threads. The plain solve runs on the caller's, and the [`Challenger`] on one of
//! the pool's. Whenever the challenger falls behind, the caller takes it over and gives it every thread.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::challenger::{Board, Challenger};
use super::pace::Pace;
use super::portfolio::Portfolio;
use super::{Race, Winner};
use crate::control::Monitor;
use crate::lp::Claim;
use crate::strategy::Outcome;
use crate::workers::{Background, Workers};
use crate::{Progress, Status};

/// About what waking a thread and filling its cache costs. The challenger begins only after the
/// plain solve has done this much, and is charged as much again, so a quick solve never waits for it.
const START_WORK: u64 = 2_000_000;
/// A crossover makes pivots too, so the challenger cannot win while they are cheap. It waits until
/// a product with the matrix costs at most this many.
const PIVOTS_PER_PRODUCT: u64 = 6;
/// If the pool has not taken the challenger up while the plain solve did this much, it is busy with other things.
const PATIENCE_WORK: u64 = 50_000_000;

/// Posts the plain solve's score when dropped, so that the challenger ends even if an observer panics.
struct PlainScore {
    board: Arc<Board>,
    work: u64,
}

impl Drop for PlainScore {
    fn drop(&mut self) {
        self.board.plain_score.store(self.work, Relaxed);
    }
}

/// Where the challenger is.
enum Place {
    Unmade,
    Here(Box<Challenger>),
    /// With the plain solve's work when it was offered to the pool.
    InPool(Background<Box<Challenger>>, u64),
}

struct Scheduler {
    board: Arc<Board>,
    place: Place,
    threads: Option<usize>,
}

pub(super) fn run(race: Race, monitor: &mut Monitor) -> Winner {
    let board = Arc::new(Board::new());
    let mut score = PlainScore { board: Arc::clone(&board), work: 0 };
    let Race { mut engine, plan, problem, options } = race;
    let mut scheduler = Scheduler { board: Arc::clone(&board), place: Place::Unmade, threads: options.threads };
    let mut pace = Pace::start(monitor);
    let mut supervisor = |monitor: &mut Monitor, _: &dyn Fn() -> usize| {
        if matches!(scheduler.place, Place::Unmade)
            && let Some(pivot_work) = pace.read(monitor)
            && pace.work() >= START_WORK
            && pace.is_slow(PIVOTS_PER_PRODUCT * pivot_work, problem.product_work())
        {
            let (portfolio, score) = (Portfolio::new(&problem, options), monitor.work() + START_WORK);
            let challenger =
                Challenger::new(portfolio, Arc::clone(&board), monitor.statistics(), score, problem.product_work());
            scheduler.place = Place::Here(Box::new(challenger));
        }
        scheduler.attend(monitor)
    };
    let claim = monitor.supervised(&mut supervisor, |monitor| engine.solve(plan, monitor));
    let was_stopped = matches!(claim, Claim::Stopped(Status::Interrupted | Status::TimeLimit));
    if !was_stopped || monitor.work() > board.staged_score.load(Relaxed) {
        score.work = monitor.work();
    }
    drop(score);

    // One side is interrupted whenever the other is stopped, so the deadline knows the reason best.
    let stop = was_stopped.then(|| monitor.deadline().passed().unwrap_or(Status::Interrupted));
    if let Some((Ok(mut outcome), name, statistics)) = scheduler.finish(monitor).and_then(|side| side.into_ending())
        && (stop.is_some() || board.staged_score.load(Relaxed) < monitor.work())
    {
        if let (Some(status), false) = (stop, outcome.is_verdict()) {
            outcome.claim = Claim::Stopped(status);
        }
        monitor.adopt(statistics);
        return Winner::Staged(outcome, name);
    }
    Winner::Plain(Outcome::at(engine, stop.map_or(claim, Claim::Stopped)))
}

impl Scheduler {
    /// Moves the challenger to where it is best run. Returns whether the plain solve is to end.
    fn attend(&mut self, monitor: &mut Monitor) -> bool {
        let work = monitor.work();
        self.board.plain_work.store(work, Relaxed);
        let is_waited_for = work > self.board.standstill.load(Relaxed);
        self.place = match std::mem::replace(&mut self.place, Place::Unmade) {
            Place::Unmade => return false,
            Place::InPool(job, offered) => {
                let is_neglected = work > offered + PATIENCE_WORK && !job.has_started();
                self.board.recalled.store(is_waited_for || is_neglected, Relaxed);
                match job.has_finished() || is_neglected {
                    true => self.catch_up(job.finish(), is_neglected, monitor),
                    false => Place::InPool(job, offered),
                }
            }
            Place::Here(challenger) => self.catch_up(challenger, false, monitor),
        };
        let is_away = matches!(self.place, Place::InPool(..));
        monitor.show_instead(self.board.progress.lock().ok().and_then(|progress| progress.clone()).filter(|_| is_away));
        let was_stopped = matches!(&self.place, Place::Here(challenger) if challenger.was_stopped());
        was_stopped || work > self.board.staged_score.load(Relaxed)
    }

    /// Runs the challenger here if the plain solve has to wait for it, then offers it to the pool.
    fn catch_up(&self, mut challenger: Box<Challenger>, is_neglected: bool, monitor: &mut Monitor) -> Place {
        if is_neglected || monitor.work() > self.board.standstill.load(Relaxed) {
            self.run_here(&mut challenger, monitor.work(), monitor);
        }
        if !challenger.is_worth_a_thread() {
            return Place::Here(challenger);
        }
        self.board.recalled.store(false, Relaxed);
        let (board, detach) = (Arc::clone(&self.board), monitor.detach(self.board.abort.clone()));
        let job = Background::spawn(move || {
            let mut workers = Workers::new(Some(1));
            while !board.recalled.load(Relaxed) && challenger.is_worth_a_thread() {
                let is_ahead = challenger.is_ahead();
                let mut post = |progress: &Progress| {
                    if let Ok(mut posted) = board.progress.lock() {
                        *posted = is_ahead.then(|| progress.clone());
                    }
                    ControlFlow::Continue(())
                };
                challenger.step(&mut workers, &mut detach.monitor(&mut post));
            }
            challenger
        });
        Place::InPool(job, monitor.work())
    }

    fn run_here(&self, challenger: &mut Challenger, plain_work: u64, monitor: &mut Monitor) {
        let mut workers = Workers::new(self.threads);
        monitor.show_instead(None);
        while challenger.is_due(plain_work) {
            challenger.step(&mut workers, monitor);
        }
        workers.release();
    }

    /// Lets the challenger go on until it is level with the plain solve, which has ended.
    fn finish(mut self, monitor: &mut Monitor) -> Option<Box<Challenger>> {
        self.board.recalled.store(true, Relaxed);
        let plain_score = self.board.plain_score.load(Relaxed);
        // A score of zero is that of a solve that was stopped, which wants the challenger's basis.
        if (1..=self.board.staged_work.load(Relaxed)).contains(&plain_score) {
            self.board.abort.cancel();
            return None;
        }
        let mut challenger = match std::mem::replace(&mut self.place, Place::Unmade) {
            Place::Unmade => return None,
            Place::Here(challenger) => challenger,
            Place::InPool(job, _) => job.finish(),
        };
        self.run_here(&mut challenger, plain_score, monitor);
        Some(challenger)
    }
}
