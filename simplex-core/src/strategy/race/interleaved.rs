//! The race on one thread: the plain solve gives way to a stage whenever it looks to have more than that left to do.

use super::pace::Pace;
use super::portfolio::Portfolio;
use super::{Race, Winner};
use crate::Status;
use crate::control::Monitor;
use crate::lp::Claim;
use crate::strategy::Outcome;
use crate::strategy::staged::Forecast;
use crate::workers::Workers;

/// The plain solve is expected to need this many more pivots for each infeasible row, and as many
/// again as it has made.
const PIVOTS_PER_VIOLATION: u64 = 4;
/// Since that is a guess, the stages never get more than this many times the plain solve's work.
const MOST_STAGED_SHARE: u64 = 7;
/// An analysis pays only through a stage that costs at least this many times as much.
const ANALYSIS_WEIGHT: u64 = 12;
/// A crossover makes pivots too, so a staged solve cannot win while they are cheap. It waits until
/// a product with the matrix costs at most this many.
const PIVOTS_PER_PRODUCT: u64 = 2;

pub(super) fn run(race: Race, monitor: &mut Monitor) -> Winner {
    let mut turns = Turns {
        portfolio: Portfolio::new(&race.problem, race.options),
        product_work: race.problem.product_work(),
        pace: Pace::start(monitor),
        staged_work: 0,
        ending: None,
    };
    let Race { mut engine, plan, .. } = race;
    let claim = monitor.supervised(&mut |monitor, infeasible_rows| turns.offer(monitor, infeasible_rows), |monitor| {
        engine.solve(plan, monitor)
    });
    match turns.ending {
        Some(Ok(outcome)) => Winner::Staged(outcome, turns.portfolio.name()),
        Some(Err(status)) => Winner::Plain(Outcome::at(engine, Claim::Stopped(status))),
        None => Winner::Plain(Outcome::at(engine, claim)),
    }
}

struct Turns {
    portfolio: Portfolio,
    product_work: u64,
    pace: Pace,
    staged_work: u64,
    ending: Option<Result<Outcome, Status>>,
}

impl Turns {
    /// Runs the stages that are due. Returns whether the plain solve is to end.
    fn offer(&mut self, monitor: &mut Monitor, infeasible_rows: &dyn Fn() -> usize) -> bool {
        let Some(pivot_work) = self.pace.read(monitor) else { return false };
        if !self.pace.is_slow(PIVOTS_PER_PRODUCT * pivot_work, self.product_work) {
            return false;
        }
        let pivots_left = PIVOTS_PER_VIOLATION * infeasible_rows() as u64 + self.pace.pivots();
        let allowed = (pivots_left * pivot_work).min(MOST_STAGED_SHARE * self.pace.work());
        while self.ending.is_none() && self.can_afford_stage(allowed) {
            let began = monitor.work();
            self.run_stage(monitor);
            self.staged_work += monitor.work() - began;
        }
        self.pace.skip(monitor);
        self.ending.is_some()
    }

    fn can_afford_stage(&self, allowed: u64) -> bool {
        match self.portfolio.forecast() {
            Some(Forecast::Analysis(work)) => ANALYSIS_WEIGHT * work < allowed,
            Some(Forecast::Gamble(work)) => self.staged_work.saturating_add(work) < allowed,
            Some(Forecast::Answer(work)) => work < allowed,
            None => false,
        }
    }

    fn run_stage(&mut self, monitor: &mut Monitor) {
        let mut workers = Workers::new(Some(1));
        loop {
            self.ending = self.portfolio.step(&mut workers, monitor).transpose();
            if self.ending.is_some() || !self.portfolio.is_within_stage() {
                return;
            }
        }
    }
}
