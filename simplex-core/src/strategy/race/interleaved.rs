//! The race on one thread: the plain solve gives way to a stage whenever it looks to have more than that left to do.

use super::pace::Pace;
use super::{Race, Winner};
use crate::control::Monitor;
use crate::strategy::Outcome;
use crate::strategy::staged::StagedSolve;

/// The plain solve is expected to need this many more pivots for each infeasible row, and as many
/// again as it has made.
const PIVOTS_PER_VIOLATION: u64 = 4;
/// Since that is a guess, the stages never get more than this many times the plain solve's work.
const MOST_STAGED_SHARE: u64 = 7;
/// A crossover makes pivots too, so the staged solve cannot win while they are cheap. It waits until
/// an iteration of its start costs at most this many.
const PIVOTS_PER_ITERATION: u64 = 2;

pub(super) fn run(race: Race, monitor: &mut Monitor) -> Winner {
    let Race { mut engine, plan, staged, iteration_work } = race;
    let mut turns = Turns { staged, iteration_work, pace: Pace::start(monitor), staged_work: 0, outcome: None };
    let claim = monitor.supervised(&mut |monitor, infeasible_rows| turns.offer(monitor, infeasible_rows), |monitor| {
        engine.solve(plan, monitor)
    });
    match turns.outcome {
        Some(outcome) => Winner::Staged(outcome),
        None => Winner::Plain(Outcome::at(engine, claim)),
    }
}

struct Turns {
    staged: StagedSolve,
    iteration_work: u64,
    pace: Pace,
    staged_work: u64,
    outcome: Option<Outcome>,
}

impl Turns {
    /// Runs the stages that are due. Returns whether the plain solve is to end.
    fn offer(&mut self, monitor: &mut Monitor, infeasible_rows: &dyn Fn() -> usize) -> bool {
        let Some(pivot_work) = self.pace.read(monitor) else { return false };
        if PIVOTS_PER_ITERATION * pivot_work < self.iteration_work {
            return false;
        }
        let pivots_left = PIVOTS_PER_VIOLATION * infeasible_rows() as u64 + self.pace.pivots();
        let allowed = (pivots_left * pivot_work).min(MOST_STAGED_SHARE * self.pace.work());
        while self.staged.next_stage_work().is_some_and(|stage| self.staged_work + stage < allowed) {
            let began = monitor.work();
            match self.staged.stage(monitor) {
                Ok(None) => self.staged_work += monitor.work() - began,
                Ok(outcome) => {
                    self.outcome = outcome;
                    return true;
                }
                Err(_) => return true,
            }
        }
        self.pace.skip(monitor);
        false
    }
}
