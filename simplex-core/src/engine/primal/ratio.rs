//! The primal ratio tests: Harris's two passes, long steps in Phase 1, and the textbook's.

use crate::engine::Engine;
use crate::simd::{larger, smaller};

/// Entries of the entering column below this do not block.
const LEAST_PIVOT: f64 = 1e-9;
/// A long step backs up to an earlier breakpoint if its pivot is below this share of the largest.
const SMALL_PIVOT: f64 = 0.1;
/// In the textbook test, ratios that differ by less than this share are tied.
const TIE: f64 = 1e-10;
/// In the textbook test, an entry below this share of the column's largest is rounding noise.
const NOISE: f64 = 1e-11;

/// How the leaving variable is chosen among those that block at about the same step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    /// The largest pivot within the feasibility tolerance.
    Harris,
    /// The same, blind to pivots below this.
    Choosy(f64),
    /// The least variable index among exact ties, up to rounding.
    LeastIndex,
}

/// What ends the entering variable's step.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Block {
    /// Its own bound, at this distance.
    OwnBound(f64),
    Basic(Breakpoint),
    Nothing,
}

/// A basic variable reaches a bound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Breakpoint {
    pub position: usize,
    /// Negative if the variable is already slightly beyond the bound.
    pub step: f64,
    pub at_upper: bool,
    pivot: f64,
}

#[derive(Debug, Default)]
pub(crate) struct RatioTest {
    list: Vec<Breakpoint>,
}

impl RatioTest {
    /// Finds what blocks `entering` as it moves in `direction`; `vectors.column` holds its column.
    pub fn run(&mut self, engine: &Engine, entering: usize, direction: f64, phase1: bool, ties: Ties) -> Block {
        let own_bound = if direction > 0.0 { engine.working.upper[entering] } else { engine.working.lower[entering] };
        let own_room = (own_bound - engine.values[entering]).abs();
        let limit = self.collect(engine, direction, own_room, phase1, ties);
        let reached = self.list.iter().filter(|breakpoint| breakpoint.step <= limit);
        let blocking = match ties {
            Ties::Harris | Ties::Choosy(_) => reached.max_by(|a, b| a.pivot.total_cmp(&b.pivot)),
            Ties::LeastIndex => reached.min_by_key(|breakpoint| engine.basics.variables[breakpoint.position]),
        };
        let (block, step) = match blocking {
            Some(&breakpoint) if limit < own_room => (Block::Basic(breakpoint), breakpoint.step),
            _ if own_room.is_finite() => (Block::OwnBound(own_room), own_room),
            _ => (Block::Nothing, f64::INFINITY),
        };
        let slope = engine.reduced_costs[entering].abs();
        if phase1 && let Some(breakpoint) = self.end_of_descent(engine, direction, step, slope) {
            return Block::Basic(breakpoint);
        }
        block
    }

    /// Lists the basic variables that may block, and returns the longest step that they allow.
    fn collect(&mut self, engine: &Engine, direction: f64, own_room: f64, phase1: bool, ties: Ties) -> f64 {
        let (basics, column, tolerance) = (&engine.basics, &engine.vectors.column, engine.primal_tolerance);
        let least_pivot = match ties {
            Ties::Harris => LEAST_PIVOT,
            Ties::Choosy(least) => least,
            Ties::LeastIndex => column.iter().fold(LEAST_PIVOT, |least, (_, entry)| larger(least, NOISE * entry.abs())),
        };
        self.list.clear();
        let mut limit = own_room;
        for (position, entry) in column.iter() {
            let (at_upper, pivot, value) = (direction * entry < 0.0, entry.abs(), basics.values[position]);
            let room = std::hint::select_unpredictable(
                at_upper,
                basics.upper[position] - value,
                value - basics.lower[position],
            );
            // In Phase 1 a variable may move further away from a bound that it violates.
            if (room < limit * pivot) & (pivot > least_pivot) && !(phase1 && room < -tolerance) {
                let step = room / pivot;
                let allowed = match ties {
                    Ties::Harris | Ties::Choosy(_) => larger(room + tolerance, 0.1 * tolerance) / pivot,
                    Ties::LeastIndex => larger(step, 0.0) * (1.0 + TIE) + 0.01 * TIE / pivot,
                };
                limit = smaller(limit, allowed);
                self.list.push(Breakpoint { position, step, at_upper, pivot });
            }
        }
        limit
    }

    /// Where the sum of infeasibilities stops falling, if that is before `limit`.
    ///
    /// Each violated variable that reaches its bound takes its pivot off the `slope`.
    fn end_of_descent(&mut self, engine: &Engine, direction: f64, limit: f64, mut slope: f64) -> Option<Breakpoint> {
        let basics = &engine.basics;
        self.list.clear();
        for (position, entry) in engine.vectors.column.iter() {
            let (at_upper, pivot, value) = (direction * entry > 0.0, entry.abs(), basics.values[position]);
            let gap = std::hint::select_unpredictable(
                at_upper,
                value - basics.upper[position],
                basics.lower[position] - value,
            );
            if (gap > engine.primal_tolerance) & (gap < limit * pivot) && pivot > LEAST_PIVOT {
                self.list.push(Breakpoint { position, step: gap / pivot, at_upper, pivot });
            }
        }
        self.list.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        let flat = self.list.iter().position(|breakpoint| {
            slope -= breakpoint.pivot;
            slope <= engine.dual_tolerance
        });
        let passed = match flat {
            Some(last) => &self.list[..=last],
            None if limit.is_infinite() => &self.list[..],
            None => return None,
        };
        let largest = passed.iter().fold(0.0, |largest, breakpoint| larger(largest, breakpoint.pivot));
        passed.iter().rfind(|breakpoint| breakpoint.pivot >= SMALL_PIVOT * largest).copied()
    }
}
