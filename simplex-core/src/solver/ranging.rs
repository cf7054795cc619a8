//! Sensitivity ranges: how far one cost or bound can move before the basis stops being optimal.

use super::Solver;
use crate::engine::{Engine, State};
use crate::watch::Deadline;
use crate::{Error, Status};

/// A tableau entry below this is rounding error, and limits no range.
const LEAST_ENTRY: f64 = 1e-11;

/// `(from, to)`; either may be infinite.
type Range = (f64, f64);

/// The range of each number in which, with all others unchanged, the basis stays optimal.
///
/// A column's or row's bound is the one that it rests on; both, if they are equal; or, if it is
/// basic, the nearer one.
#[derive(Debug, Clone, PartialEq)]
pub struct Ranging {
    costs: Vec<Range>,
    bounds: Vec<Range>,
}

impl Ranging {
    /// `(from, to)` for each column's cost.
    pub fn costs(&self) -> &[(f64, f64)] {
        &self.costs
    }

    /// `(from, to)` for each column's bound.
    pub fn column_bounds(&self) -> &[(f64, f64)] {
        &self.bounds[..self.costs.len()]
    }

    /// `(from, to)` for each row's bound.
    pub fn row_bounds(&self) -> &[(f64, f64)] {
        &self.bounds[self.costs.len()..]
    }
}

impl Solver {
    /// The sensitivity ranges of the last solve, which must have been optimal, with no edit since.
    ///
    /// It costs a solve with the factors for each column and row, and heeds the time limit and cancelling.
    pub fn ranging(&mut self) -> Result<Ranging, Error> {
        let (deadline, sign, optimal) =
            (Deadline::start(&self.options), self.model.sense().sign(), self.status == Some(Status::Optimal));
        let engine = self
            .engine()
            .filter(|_| optimal)
            .ok_or(Error::Unavailable("ranging needs an optimal solve with no edit since"))?;
        engine.ensure_factors();
        engine.compute_values();
        engine.compute_reduced_costs();
        let mut positions = vec![None; engine.variables()];
        engine.basics.variables.iter().enumerate().for_each(|(position, &j)| positions[j as usize] = Some(position));
        let scaled = |(from, to): Range, factor: f64| {
            if factor > 0.0 {
                (from * factor + 0.0, to * factor + 0.0)
            } else {
                (to * factor + 0.0, from * factor + 0.0)
            }
        };
        let mut ranging = Ranging { costs: Vec::new(), bounds: Vec::new() };
        for (j, &position) in positions.iter().enumerate() {
            deadline.passed().map_or(Ok(()), |status| Err(Error::Stopped(status)))?;
            if j < engine.matrix.columns() {
                ranging.costs.push(scaled(
                    engine.cost_range(j, position),
                    sign / (engine.scaling.units[j] * engine.scaling.cost),
                ));
            }
            ranging.bounds.push(scaled(engine.bound_range(j, position), engine.signed_unit(j)));
        }
        Ok(ranging)
    }
}

/// Narrows a range of `t` so that `room - rate * t` stays nonnegative.
fn keep_nonnegative(range: &mut Range, room: f64, rate: f64) {
    if rate > LEAST_ENTRY {
        range.1 = range.1.min(room.max(0.0) / rate);
    } else if rate < -LEAST_ENTRY {
        range.0 = range.0.max(room.max(0.0) / rate);
    }
}

impl Engine {
    fn cost_range(&mut self, j: usize, position: Option<usize>) -> Range {
        position.into_iter().for_each(|position| self.compute_pivot_row(position));
        let mut range = (f64::NEG_INFINITY, f64::INFINITY);
        let mut limit = |k: usize, rate: f64| {
            let directions: &[f64] =
                if self.states[k] == State::Free { &[-1.0, 1.0] } else { &[f64::from(self.directions[k])] };
            directions.iter().for_each(|direction| {
                keep_nonnegative(&mut range, direction * self.reduced_costs[k], direction * rate)
            });
        };
        if position.is_some() {
            self.row.for_each(limit)
        } else {
            limit(j, -1.0)
        }
        (self.given.cost[j] + range.0, self.given.cost[j] + range.1)
    }

    fn bound_range(&mut self, j: usize, position: Option<usize>) -> Range {
        let (lower, upper) = (self.given.lower[j], self.given.upper[j]);
        let mut range = (f64::NEG_INFINITY, f64::INFINITY);
        if lower.is_infinite() && upper.is_infinite() {
            return range;
        }
        if let Some(value) = position.map(|position| self.basics.values[position].max(lower).min(upper)) {
            return if lower == upper {
                (lower, upper)
            } else if value - lower <= upper - value {
                (range.0, value)
            } else {
                (value, range.1)
            };
        }
        self.solve_column(j);
        for (p, entry) in self.vectors.column.iter() {
            keep_nonnegative(&mut range, self.basics.values[p] - self.basics.lower[p], entry);
            keep_nonnegative(&mut range, self.basics.upper[p] - self.basics.values[p], -entry);
        }
        keep_nonnegative(&mut range, upper - lower, f64::from(self.directions[j]));
        (self.values[j] + range.0, self.values[j] + range.1)
    }
}
