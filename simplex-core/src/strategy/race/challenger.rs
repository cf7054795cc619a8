//! The staged side of a race, which may run on any thread.

use super::portfolio::Portfolio;
use crate::data::lp::Interior;
use crate::runtime::control::Monitor;
use crate::runtime::workers::Workers;
use crate::strategy::Outcome;
use crate::strategy::staged::Forecast;
use crate::tuning::TUNING;
use crate::{Statistics, Status};

pub(super) struct Challenger {
    portfolio: Portfolio,
    statistics: Statistics,
    /// The budget from which its stage is due. It never falls.
    threshold: u64,
    ending: Option<Result<Outcome, Status>>,
    /// Whether the plain solve holds no memory that it could free.
    has_room: bool,
}

impl Challenger {
    /// It counts on from `statistics`.
    pub fn new(portfolio: Portfolio, statistics: Statistics) -> Self {
        let mut challenger = Self { portfolio, statistics, threshold: 0, ending: None, has_room: false };
        challenger.raise_threshold();
        challenger
    }

    /// Of the stage that it is in or about to begin, or that it ended in.
    pub fn threshold(&self) -> u64 {
        self.threshold
    }

    /// Whether it has a step to make within `budget`.
    pub fn is_due(&self, budget: u64) -> bool {
        self.ending.is_none() && self.threshold <= budget && (self.has_room || !self.portfolio.needs_room())
    }

    /// Whether it would have one if the plain solve made way.
    pub fn waits_for_room(&self, budget: u64) -> bool {
        self.ending.is_none() && self.threshold <= budget && !self.is_due(budget)
    }

    pub fn set_room(&mut self, has_room: bool) {
        self.has_room = has_room;
    }

    /// Whether the race is over: it has a verdict within `budget`, or a limit or an observer has stopped it.
    pub fn ends_the_race(&self, budget: u64) -> bool {
        self.ending
            .as_ref()
            .is_some_and(|ending| self.threshold <= budget || !ending.as_ref().is_ok_and(Outcome::is_verdict))
    }

    /// Whether its progress says more than the plain solve's.
    #[cfg(feature = "parallel")]
    pub fn is_ahead(&self) -> bool {
        matches!(self.portfolio.forecast(), Some(Forecast::Answer(_) | Forecast::AlmostDone))
            || self.portfolio.current().is_near()
    }

    /// Calls `on_poll` every so often.
    pub fn step(&mut self, workers: &mut Workers, monitor: &mut Monitor, mut on_poll: impl FnMut()) {
        let mut supervisor = |_: &mut Monitor, _: &dyn Fn() -> usize| {
            on_poll();
            false
        };
        let stepped =
            monitor.aside(&mut self.statistics, &mut supervisor, |monitor| self.portfolio.step(workers, monitor));
        self.ending = stepped.transpose();
        if self.ending.is_none() && !self.portfolio.current().is_within_stage() {
            self.raise_threshold();
        }
    }

    fn raise_threshold(&mut self) {
        let threshold = match self.portfolio.forecast() {
            Some(Forecast::Analysis(work)) => self.portfolio.spent().saturating_add(TUNING.analysis_payback * work),
            Some(Forecast::AlmostDone) => 0,
            Some(Forecast::Attempt(work)) => self.portfolio.spent().saturating_add(work),
            Some(Forecast::Answer(work)) => {
                (TUNING.answer_share * self.portfolio.spent().saturating_add(work) as f64) as u64
            }
            None => u64::MAX,
        };
        self.threshold = self.threshold.max(threshold);
    }

    pub fn interior(&self) -> Option<Interior> {
        self.portfolio.interior()
    }

    /// How it ended, with the name of its start and its counts.
    pub fn into_ending(self) -> Option<(Result<Outcome, Status>, &'static str, Statistics)> {
        Some((self.ending?, self.portfolio.current().name(), self.statistics))
    }
}
