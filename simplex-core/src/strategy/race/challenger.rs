//! The staged side of a race on several threads, which may run on any of them.
//!
//! Its *score* is the work of the plain solve that it is level with. The side that finishes with the
//! lower score wins, so it does not matter which thread runs what, or when.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};

use super::portfolio::Portfolio;
use crate::control::Monitor;
use crate::strategy::Outcome;
use crate::strategy::staged::Forecast;
use crate::workers::Workers;
use crate::{Cancel, Progress, Statistics, Status};

/// A stage begins once the plain solve has done this share of its work. Until then the second core
/// is of more use to the plain solve, or to other programs.
const ENTRY_SHARE: f64 = 0.08;
const ANALYSIS_ENTRY_SHARE: f64 = 0.25;
/// A stage that is to give the answer scores this share of its forecast. So the plain solve waits
/// from there on, and the stage gets every core ...
const RACED_SHARE: f64 = 0.6;
/// ... until it has taken this many times the forecast.
const OVERDUE: u64 = 6;

/// Beyond a matrix of this size the simplex method misses the cache, more than the starts' sweeps do.
/// Each doubling makes a unit of its work take this share longer.
const CACHED_PRODUCT_WORK: u64 = 64_000;
const SLOWDOWN: f64 = 0.17;

/// What the two sides tell each other.
pub(super) struct Board {
    /// The plain solve's score so far, and once it has finished.
    pub plain_work: AtomicU64,
    pub plain_score: AtomicU64,
    /// The same of the challenger.
    pub staged_work: AtomicU64,
    pub staged_score: AtomicU64,
    /// The plain solve's work from which it is to wait for the challenger.
    pub standstill: AtomicU64,
    /// Asks the challenger to leave its thread after the step that it is making.
    pub recalled: AtomicBool,
    /// Ends that step too, once the challenger has lost.
    pub abort: Cancel,
    /// Where the challenger is, if it is ahead.
    pub progress: Mutex<Option<Progress>>,
}

impl Board {
    pub fn new() -> Self {
        Self {
            plain_work: AtomicU64::new(0),
            plain_score: AtomicU64::new(u64::MAX),
            staged_work: AtomicU64::new(0),
            abort: Cancel::new(),
            staged_score: AtomicU64::new(u64::MAX),
            standstill: AtomicU64::new(u64::MAX),
            recalled: AtomicBool::new(false),
            progress: Mutex::new(None),
        }
    }
}

/// Turns the challenger's work into its score during one stage.
#[derive(Debug, Clone, Copy)]
struct Tariff {
    first_work: u64,
    first_score: u64,
    /// The work of the stage that `first_score` covers.
    prepaid: u64,
    /// The score of a unit of other work.
    rate: f64,
}

impl Tariff {
    fn score(self, work: u64) -> u64 {
        self.first_score + self.price((work - self.first_work).saturating_sub(self.prepaid), 1.0)
    }

    fn price(self, work: u64, share: f64) -> u64 {
        (self.rate * share * work as f64) as u64
    }
}

pub(super) struct Challenger {
    portfolio: Portfolio,
    board: Arc<Board>,
    statistics: Statistics,
    tariff: Tariff,
    ending: Option<Result<Outcome, Status>>,
}

impl Challenger {
    /// It counts on from `statistics`, and begins with `score`. `product_work` is the problem's.
    pub fn new(portfolio: Portfolio, board: Arc<Board>, statistics: Statistics, score: u64, product_work: u64) -> Self {
        let doublings = (product_work / CACHED_PRODUCT_WORK).max(1).ilog2();
        let rate = 1.0 / (1.0 + SLOWDOWN * f64::from(doublings));
        let tariff = Tariff { first_work: statistics.work, first_score: score, prepaid: 0, rate };
        let mut challenger = Self { portfolio, board, statistics, tariff, ending: None };
        challenger.plan_stage();
        challenger
    }

    pub fn score(&self) -> u64 {
        self.tariff.score(self.statistics.work)
    }

    /// Whether it has a step to make that could matter, if the plain solve gets as far as `plain_work`.
    pub fn is_due(&self, plain_work: u64) -> bool {
        let is_in_reach = self.portfolio.is_within_stage() || self.portfolio.forecast().is_some();
        self.ending.is_none() && is_in_reach && self.score() < plain_work
    }

    /// Whether a thread of its own is well spent on its next step, though it may be ahead.
    pub fn is_worth_a_thread(&self) -> bool {
        let plain_work = self.board.plain_work.load(Relaxed);
        let may_begin = self.portfolio.is_within_stage() || self.entry_work() <= plain_work;
        may_begin && self.is_due(self.board.plain_score.load(Relaxed))
    }

    /// Whether its progress says more than the plain solve's.
    pub fn is_ahead(&self) -> bool {
        matches!(self.portfolio.forecast(), Some(Forecast::Answer(_))) || self.portfolio.is_near()
    }

    /// Whether a limit or an observer has stopped it.
    pub fn was_stopped(&self) -> bool {
        self.ending.is_some() && self.board.staged_score.load(Relaxed) == u64::MAX
    }

    pub fn step(&mut self, workers: &mut Workers, monitor: &mut Monitor) {
        let (tariff, board) = (self.tariff, &self.board);
        let mut has_lost = |monitor: &mut Monitor, _: &dyn Fn() -> usize| {
            board.staged_work.store(tariff.score(monitor.work()), Relaxed);
            tariff.score(monitor.work()) >= board.plain_score.load(Relaxed)
        };
        let stepped =
            monitor.aside(&mut self.statistics, &mut has_lost, |monitor| self.portfolio.step(workers, monitor));
        self.ending = stepped.transpose();
        match &self.ending {
            Some(Ok(outcome)) if outcome.is_verdict() => self.board.staged_score.store(self.score(), Relaxed),
            None if !self.portfolio.is_within_stage() => self.plan_stage(),
            _ => {}
        }
    }

    fn entry_work(&self) -> u64 {
        match self.portfolio.forecast() {
            Some(Forecast::Gamble(work) | Forecast::Answer(work)) => self.tariff.price(work, ENTRY_SHARE),
            Some(Forecast::Analysis(work)) => self.tariff.price(work, ANALYSIS_ENTRY_SHARE),
            None => 0,
        }
    }

    fn plan_stage(&mut self) {
        let begin = self.score().max(self.entry_work());
        let forecast = self.portfolio.forecast();
        let (price, prepaid) = match forecast {
            Some(Forecast::Answer(work)) => (self.tariff.price(work, RACED_SHARE), OVERDUE.saturating_mul(work)),
            // No answer can come sooner, so a plain solve that ends meanwhile need not wait.
            Some(Forecast::Analysis(work)) => (self.tariff.price(work / 2, 1.0), work / 2),
            Some(Forecast::Gamble(_)) | None => (0, 0),
        };
        self.tariff = Tariff { first_work: self.statistics.work, first_score: begin + price, prepaid, ..self.tariff };
        self.board.staged_work.store(self.score(), Relaxed);
        let is_answer = matches!(forecast, Some(Forecast::Answer(_)));
        self.board.standstill.store(if is_answer { self.score() } else { u64::MAX }, Relaxed);
    }

    /// How it ended, with the name of its start and its counts.
    pub fn into_ending(self) -> Option<(Result<Outcome, Status>, &'static str, Statistics)> {
        Some((self.ending?, self.portfolio.name(), self.statistics))
    }
}
