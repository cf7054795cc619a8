//! The values of the basic variables, `x_B = −B⁻¹ N x_N`.

use super::{FactoredBasis, TOLERANCE, Variables};
use crate::linalg::index::{Position, indices};
use crate::linalg::lu::{Entries, Vector};
use crate::runtime::control::Work;
use crate::runtime::simd::{larger, smaller, vectorized};
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::work_of;

/// If recomputed values differ from the updated ones by more than this share, the factors have decayed.
const DRIFT: f64 = 1e-9;

/// By position, each value beside a copy of its variable's working bounds. A factorisation renumbers
/// the positions, so [`Self::compute`] or [`Self::assume`] must follow it.
#[derive(Debug, Clone, Default)]
pub(crate) struct BasicValues {
    values: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    tolerance: f64,
    /// A constant term in each row, as from columns that are set aside; empty if there is none.
    row_constants: Vec<f64>,
    /// Room for the rows' activities.
    activities: Vec<f64>,
}

#[inline(always)]
fn violation(value: f64, lower: f64, upper: f64) -> f64 {
    larger(lower - value, value - upper)
}

impl BasicValues {
    pub fn new() -> Self {
        Self { tolerance: TOLERANCE, ..Self::default() }
    }

    #[inline(always)]
    pub fn get(&self, position: Position) -> f64 {
        self.values[position.index()]
    }

    #[inline(always)]
    pub fn bounds(&self, position: Position) -> (f64, f64) {
        (self.lower[position.index()], self.upper[position.index()])
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[f64] {
        &self.values
    }

    pub fn as_mut_slice(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// The primal feasibility tolerance.
    #[inline(always)]
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub fn set_tolerance(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
    }

    /// Adds these to the rows' activities from the next [`Self::compute`] on. Empty for none.
    pub fn set_row_constants(&mut self, constants: Vec<f64>) {
        self.row_constants = constants;
    }

    /// How far a value is beyond a bound; not positive if it is within both.
    #[inline(always)]
    pub fn violation(&self, position: Position) -> f64 {
        let (lower, upper) = self.bounds(position);
        violation(self.get(position), lower, upper)
    }

    /// The [`Self::violation`] of each position.
    #[inline(always)]
    pub fn violations(&self) -> impl Iterator<Item = f64> {
        let bounds = self.lower.iter().zip(&self.upper);
        self.values.iter().zip(bounds).map(|(&value, (&lower, &upper))| violation(value, lower, upper))
    }

    /// How far an infeasible value is above its upper bound, or (negative) below its lower.
    #[inline]
    pub fn excess(&self, position: Position) -> f64 {
        let value = self.get(position);
        let (lower, upper) = self.bounds(position);
        value - if value < lower { lower } else { upper }
    }

    /// How many values are not within the tolerance of their bounds.
    pub fn infeasible_rows(&self) -> usize {
        self.values.len() - self.violations().filter(|&violation| violation <= self.tolerance).count()
    }

    /// The sum of the violations beyond the tolerance.
    pub fn total_infeasibility(&self) -> f64 {
        // An empty sum is a negative zero.
        self.violations().filter(|&violation| violation > self.tolerance).sum::<f64>() + 0.0
    }

    /// The slope of that sum in one value.
    #[inline]
    pub fn infeasibility_slope(&self, position: Position) -> f64 {
        let value = self.get(position);
        let (lower, upper) = self.bounds(position);
        f64::from(i8::from(value - upper > self.tolerance) - i8::from(lower - value > self.tolerance))
    }

    /// Computes the values from the nonbasic ones, and loads their working bounds.
    ///
    /// Returns whether they differ from the values held before by more than rounding.
    pub fn compute(
        &mut self,
        problem: &ScaledProblem,
        variables: &Variables,
        basis: &FactoredBasis,
        scratch: &mut Vector,
        work: &mut Work,
    ) -> bool {
        self.compute_activities(problem, variables);
        basis.lu().load_rows(scratch, |row| -self.activities[row.index()]);
        basis.lu().ftran(scratch);
        let rows = basis.header().len();
        self.values.resize(rows, 0.0);
        let mut drift = 0.0;
        for (old, &new) in self.values.iter_mut().zip(scratch.by_position().dense()) {
            drift = larger(drift, (new - *old).abs() - DRIFT * (1.0 + new.abs()));
            *old = new;
        }
        self.lower.resize(rows, 0.0);
        self.upper.resize(rows, 0.0);
        for (position, j) in indices(rows).zip(basis.variables()) {
            self.set_bounds(position, variables.bounds(j));
        }
        work.add(scratch.work() + work_of::basic_values(problem.columns(), rows));
        drift > 0.0
    }

    /// Takes over a value, put within its bounds, for each position.
    pub fn assume(&mut self, values: impl Iterator<Item = (f64, (f64, f64))>) {
        [&mut self.values, &mut self.lower, &mut self.upper].into_iter().for_each(Vec::clear);
        for (value, (lower, upper)) in values {
            self.values.push(smaller(larger(value, lower), upper));
            self.lower.push(lower);
            self.upper.push(upper);
        }
    }

    fn compute_activities(&mut self, problem: &ScaledProblem, variables: &Variables) {
        let (columns, logicals) = variables.values().split_at(problem.columns());
        self.activities.clear();
        self.activities.extend_from_slice(logicals);
        for (activity, constant) in self.activities.iter_mut().zip(&self.row_constants) {
            *activity += constant;
        }
        problem.matrix().add_product(columns, &mut self.activities);
    }

    /// Follows a change of the working bounds of the variable at `position`.
    #[inline(always)]
    pub fn set_bounds(&mut self, position: Position, (lower, upper): (f64, f64)) {
        self.lower[position.index()] = lower;
        self.upper[position.index()] = upper;
    }

    /// Another variable, with this value and these bounds, has taken `position`.
    #[inline]
    pub fn replace(&mut self, position: Position, value: f64, bounds: (f64, f64)) {
        self.values[position.index()] = value;
        self.set_bounds(position, bounds);
    }

    /// Subtracts `step` times `change`.
    #[inline]
    pub fn subtract(&mut self, change: Entries<Position>, step: f64) {
        if step != 0.0 {
            let values = &mut self.values[..];
            change.iter().for_each(|(position, entry)| values[position.index()] -= step * entry);
        }
    }

    /// The same, passing each changed position and its new violation to `visit`.
    #[inline(always)]
    pub fn subtract_sparse(&mut self, change: Entries<Position>, step: f64, mut visit: impl FnMut(Position, f64)) {
        let rows = self.values.len();
        let values = &mut self.values[..rows];
        let lower = &self.lower[..rows];
        let upper = &self.upper[..rows];
        for (position, entry) in change.iter() {
            let p = position.index();
            values[p] -= step * entry;
            visit(position, violation(values[p], lower[p], upper[p]));
        }
    }

    /// The same with vector instructions, writing the `score` of every position's violation to `scores`.
    #[inline(always)]
    pub fn subtract_dense(
        &mut self,
        change: Entries<Position>,
        step: f64,
        scores: &mut [f64],
        score: impl Fn(f64) -> f64,
    ) {
        vectorized!(move || {
            let rows = self.values.len();
            let values = &mut self.values[..rows];
            let lower = &self.lower[..rows];
            let upper = &self.upper[..rows];
            let change = &change.dense()[..rows];
            let scores = &mut scores[..rows];
            for p in 0..rows {
                let value = values[p] - step * change[p];
                scores[p] = score(violation(value, lower[p], upper[p]));
                values[p] = value;
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{INF, lp, unscaled_engine};

    #[test]
    fn violations_are_counted_and_signed() {
        // The logicals are −2: above their bounds, below them, within the tolerance of them, and inside.
        let rows = [(5.0, [1.0], INF), (-INF, [1.0], 1.5), (2.0 + 0.5 * TOLERANCE, [1.0], INF), (0.0, [1.0], 9.0)];
        let mut values = unscaled_engine(&lp([(0.0, 2.0, INF)], &rows)).basic_values().clone();
        assert_eq!((values.infeasible_rows(), values.total_infeasibility()), (2, 3.5));
        assert!(indices(4).map(|position| values.infeasibility_slope(position)).eq([1.0, -1.0, 0.0, 0.0]));
        assert!(indices(2).map(|position| values.excess(position)).eq([3.0, -0.5]));
        values.replace(Position::new(3), f64::NAN, (0.0, 1.0));
        assert_eq!(values.infeasible_rows(), 3);
    }
}
