//! The primal ratio tests: Harris's two passes, long steps in Phase 1, and the textbook's.

use super::{LEAST_PIVOT, SMALL_PIVOT, greatest_tie, noise_floor, relaxed};
use crate::linalg::index::{Position, Variable};
use crate::linalg::lu::Entries;
use crate::runtime::simd::{larger, smaller};
use crate::simplex::state::{BasicValues, FactoredBasis, ReducedCosts, Variables};

/// How the leaving variable is chosen among those that block at about the same step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    /// The largest pivot within the feasibility tolerance, blind to those up to this.
    Harris(f64),
    /// The least variable index among exact ties, up to rounding.
    LeastIndex,
}

impl Ties {
    pub const HARRIS: Self = Self::Harris(LEAST_PIVOT);

    /// The longest step that counts as tied with that of a variable which has this much `room`.
    #[inline(always)]
    fn allowed_step(self, room: f64, pivot: f64, tolerance: f64) -> f64 {
        match self {
            Self::Harris(_) => relaxed(room, tolerance) / pivot,
            Self::LeastIndex => greatest_tie(larger(room / pivot, 0.0), pivot),
        }
    }
}

/// What ends the entering variable's step.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Blocker {
    /// Its own bound, at this distance.
    OwnBound(f64),
    Basic(Breakpoint),
    Nothing,
}

/// A basic variable reaches a bound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Breakpoint {
    pub position: Position,
    /// Negative if the variable is already slightly beyond the bound.
    pub step: f64,
    pub at_upper: bool,
    pivot: f64,
}

impl Breakpoint {
    /// The magnitude of its entry in the entering column.
    pub fn pivot(&self) -> f64 {
        self.pivot
    }
}

/// An edge of the polyhedron: `entering` moves in `direction`, and the basic values against its `column`.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a> {
    pub entering: Variable,
    pub direction: f64,
    pub column: Entries<'a, Position>,
    pub variables: &'a Variables,
    pub basis: &'a FactoredBasis,
    pub values: &'a BasicValues,
    pub reduced_costs: &'a ReducedCosts,
}

#[derive(Debug, Default)]
pub(crate) struct PrimalRatioTest {
    list: Vec<Breakpoint>,
    tied: Vec<Breakpoint>,
    short_steps: bool,
}

impl PrimalRatioTest {
    /// With `short_steps`, a step of Phase 1 ends at the first violated variable that reaches its bound.
    pub fn new(short_steps: bool) -> Self {
        Self { short_steps, ..Self::default() }
    }

    /// After a run with [`Ties::LeastIndex`]: the basic variables that it chose among.
    pub fn tied(&self) -> &[Breakpoint] {
        &self.tied
    }

    /// Finds what ends a step along `edge`.
    pub fn run(&mut self, edge: &Edge, phase1: bool, ties: Ties) -> Blocker {
        let (lower, upper) = edge.variables.bounds(edge.entering);
        let own_bound = if edge.direction > 0.0 { upper } else { lower };
        let own_room = (own_bound - edge.variables.value(edge.entering)).abs();
        let mut limit = self.collect(edge, own_room, phase1, ties);
        if phase1 && self.short_steps {
            let first = self.list.len();
            self.collect_violated(edge, limit);
            let allowed = |at: &Breakpoint| ties.allowed_step(at.step * at.pivot, at.pivot, edge.values.tolerance());
            limit = self.list[first..].iter().map(allowed).fold(limit, smaller);
        }
        self.tied.clear();
        let reached = self.list.iter().filter(|breakpoint| breakpoint.step <= limit);
        let blocking = match ties {
            Ties::Harris(_) => reached.max_by(|a, b| a.pivot.total_cmp(&b.pivot)),
            Ties::LeastIndex => {
                self.tied.extend(reached.clone().filter(|_| limit < own_room));
                reached.min_by_key(|breakpoint| edge.basis.variable(breakpoint.position))
            }
        };
        let (block, step) = match blocking {
            Some(&breakpoint) if limit < own_room => (Blocker::Basic(breakpoint), breakpoint.step),
            _ if own_room.is_finite() => (Blocker::OwnBound(own_room), own_room),
            _ => (Blocker::Nothing, f64::INFINITY),
        };
        if phase1
            && !self.short_steps
            && let Some(breakpoint) = self.end_of_descent(edge, step)
        {
            self.tied.clear();
            return Blocker::Basic(breakpoint);
        }
        block
    }

    /// Lists the basic variables that may block, and returns the longest step that they allow.
    fn collect(&mut self, edge: &Edge, own_room: f64, phase1: bool, ties: Ties) -> f64 {
        let Edge { direction, column, values, .. } = *edge;
        let tolerance = values.tolerance();
        let least_pivot = match ties {
            Ties::Harris(least) => least,
            Ties::LeastIndex => noise_floor(column.iter().map(|(_, entry)| entry)),
        };
        self.list.clear();
        let mut limit = own_room;
        for (position, entry) in column.iter() {
            let at_upper = direction * entry < 0.0;
            let pivot = entry.abs();
            let value = values.get(position);
            let (lower, upper) = values.bounds(position);
            let room = std::hint::select_unpredictable(at_upper, upper - value, value - lower);
            // Entries of rounding size come at random, so they get no branch of their own.
            let room = std::hint::select_unpredictable(pivot > least_pivot, room, f64::INFINITY);
            // In Phase 1 a variable may move further away from a bound that it violates.
            if room < limit * pivot && !(phase1 && room < -tolerance) {
                limit = smaller(limit, ties.allowed_step(room, pivot, tolerance));
                self.list.push(Breakpoint { position, step: room / pivot, at_upper, pivot });
            }
        }
        limit
    }

    /// Adds the violated variables that reach their bounds before `limit`.
    #[inline]
    fn collect_violated(&mut self, edge: &Edge, limit: f64) {
        let Edge { direction, column, values, .. } = *edge;
        for (position, entry) in column.iter() {
            let at_upper = direction * entry > 0.0;
            let pivot = entry.abs();
            let value = values.get(position);
            let (lower, upper) = values.bounds(position);
            let gap = std::hint::select_unpredictable(at_upper, value - upper, lower - value);
            if (gap > values.tolerance()) & (gap < limit * pivot) && pivot > LEAST_PIVOT {
                self.list.push(Breakpoint { position, step: gap / pivot, at_upper, pivot });
            }
        }
    }

    /// Where the sum of infeasibilities stops falling, if that is before `limit`.
    ///
    /// Each violated variable that reaches its bound takes its pivot off the slope.
    fn end_of_descent(&mut self, edge: &Edge, limit: f64) -> Option<Breakpoint> {
        self.list.clear();
        self.collect_violated(edge, limit);
        self.list.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        let mut slope = edge.reduced_costs.get(edge.entering).abs();
        let flat = self.list.iter().position(|breakpoint| {
            slope -= breakpoint.pivot;
            slope <= edge.reduced_costs.tolerance()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{INF, lp, unscaled_engine};

    /// The row that blocks the only column, and the step; `None` for the column's own bound.
    fn blocker(upper: f64, rows: &[(f64, [f64; 1], f64)], phase1: bool, ties: Ties) -> (Option<usize>, f64) {
        let mut engine = unscaled_engine(&lp([(-2.5, 0.0, upper)], rows));
        match engine.find_block(&mut PrimalRatioTest::default(), Variable::new(0), 1.0, phase1, ties) {
            Blocker::Basic(found) => (Some(engine.basis().variable(found.position).index() - 1), found.step),
            Blocker::OwnBound(step) => (None, step),
            Blocker::Nothing => (None, INF),
        }
    }

    #[test]
    fn harris_takes_the_largest_pivot_of_a_near_tie_and_the_textbook_the_least_ratio() {
        let rows = [(-INF, [0.5], 0.5), (-INF, [4.0], 4.0 + 4e-8), (-INF, [8.0], 16.0), (-INF, [0.25], 0.25)];
        assert_eq!(blocker(INF, &rows, false, Ties::HARRIS), (Some(1), (4.0 + 4e-8) / 4.0));
        assert_eq!(blocker(INF, &rows, false, Ties::LeastIndex), (Some(0), 1.0));
        assert_eq!(blocker(INF, &rows, false, Ties::Harris(5.0)), (Some(2), 2.0));
        assert_eq!(blocker(0.75, &rows, false, Ties::HARRIS), (None, 0.75));
        assert_eq!(blocker(INF, &[(0.0, [1.0], INF)], false, Ties::HARRIS), (None, INF));
    }

    #[test]
    fn phase_1_passes_breakpoints_until_the_slope_is_used_up() {
        let rows = [1.0, 2.0, 3.0, 4.0].map(|lower| (lower, [1.0], INF));
        assert_eq!(blocker(INF, &rows, true, Ties::HARRIS), (Some(2), 3.0));
    }
}
