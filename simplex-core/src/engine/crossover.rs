//! From an approximate solution to a basis near the optimum (Megiddo, 1991; Bixby and Saltzman, 1994).
//!
//! The costs and the right-hand side are first moved so that the point is exactly optimal. *Pushes*
//! then make it basic without leaving the optimal face: a dual push takes a basic variable's reduced
//! cost to zero, a primal push takes a nonbasic variable to a bound, and either may end in a pivot.

use super::dual::{Breakpoints, RatioTest, Ratios};
use super::pivot_row::Pricing;
use super::primal::{self, Block, Ties};
use super::{DOUBTFUL_PIVOT, Engine, State, pivots_disagree};
use crate::watch::Monitor;
use crate::{Phase, Status};

/// A push pivots on nothing smaller. The point is inexact anyway, so it can afford to be choosy.
const LEAST_PIVOT: f64 = 1e-4;
/// For the same reason its ratio tests are looser than the simplex method's.
const TOLERANCE: f64 = 1e-6;

impl Engine {
    /// From the basis of all logicals, moves to one near the point with these values and duals.
    pub(crate) fn cross_over(&mut self, values: &[f64], duals: &[f64], monitor: &mut Monitor) -> Option<Status> {
        let tolerances = (self.primal_tolerance, self.dual_tolerance);
        (self.primal_tolerance, self.dual_tolerance) = (TOLERANCE, TOLERANCE);
        let point = self.make_optimal(values, duals);
        let stopped = self.push_duals(&point, monitor).or_else(|| self.push_values(monitor));
        (self.primal_tolerance, self.dual_tolerance) = tolerances;
        self.held_activity.clear();
        self.working.lower.copy_from_slice(&self.given.lower);
        self.working.upper.copy_from_slice(&self.given.upper);
        self.place_all();
        stopped
    }

    /// Sets up the nearby problem and a crash basis. Returns the values of all variables.
    fn make_optimal(&mut self, values: &[f64], duals: &[f64]) -> Vec<f64> {
        let columns = self.matrix.columns();
        let mut activities = vec![0.0; self.rows()];
        values
            .iter()
            .enumerate()
            .for_each(|(j, value)| self.matrix.for_each(j, |row, entry| activities[row] += value * entry));
        let mut point = values.to_vec();
        for (row, (&activity, &dual)) in activities.iter().zip(duals).enumerate() {
            let (lower, upper) = (self.given.lower[columns + row], self.given.upper[columns + row]);
            point.push(if dual > 0.0 {
                upper
            } else if dual < 0.0 {
                lower
            } else {
                (-activity).clamp(lower, upper)
            });
        }
        self.held_activity =
            activities.iter().zip(&point[columns..]).map(|(activity, logical)| -activity - logical).collect();
        let room = |j: usize| (point[j] - self.given.lower[j]).min(self.given.upper[j] - point[j]);
        let priority: Vec<f32> = (0..columns).map(|j| room(j) as f32).collect();
        let tight: Vec<bool> = (columns..point.len()).map(|j| room(j) <= 0.0).collect();
        self.crash(|row| tight[row], &priority);
        self.adopt_states();
        self.refactor();
        self.free.clear();
        for (j, &value) in point.iter().enumerate() {
            let reduced = self.given.cost[j] - self.matrix.dot(j, duals);
            let least = if value >= self.given.upper[j] { f64::NEG_INFINITY } else { 0.0 };
            let most = if value <= self.given.lower[j] { f64::INFINITY } else { 0.0 };
            self.reduced_costs[j] = reduced.clamp(least, most);
            self.working.cost[j] += self.reduced_costs[j] - reduced;
            if self.states[j] != State::Basic {
                self.hold_at(j, value);
            }
        }
        point
    }

    /// Makes a nonbasic variable rest at `value`, on a bound or between them.
    fn hold_at(&mut self, j: usize, value: f64) {
        if value <= self.working.lower[j] {
            self.place(j, State::Lower);
        } else if value >= self.working.upper[j] {
            self.place(j, State::Upper);
        } else {
            (self.states[j], self.directions[j], self.values[j]) = (State::Free, 0, value);
            self.free.push(j as u32);
        }
    }

    fn push_duals(&mut self, point: &[f64], monitor: &mut Monitor) -> Option<Status> {
        let mut ratio_test = RatioTest::default();
        self.compute_values();
        // Each factorisation renumbers the positions, and the scan starts again.
        let mut position = 0;
        while position < self.rows() {
            let leaving = self.basics.variables[position] as usize;
            let reduced = self.reduced_costs[leaving];
            position += 1;
            if reduced == 0.0 {
                continue;
            }
            if let Some(status) = monitor.halt(self, Phase::Dual1) {
                return Some(status);
            }
            let at = position - 1;
            self.solve_row(at);
            let Self { matrix, given, working, states, directions, reduced_costs, free, lu, vectors, .. } = self;
            let ratios = Ratios {
                reduced_costs,
                directions,
                states,
                free,
                bounds: working,
                sign: reduced.signum(),
                violation: 0.0,
                dual_tolerance: self.dual_tolerance,
                least_pivot: LEAST_PIVOT,
            };
            let pricing = Pricing { matrix, given, states, lu, multipliers: &vectors.rho };
            self.work +=
                self.row.compute(pricing, Some(&mut self.crew), |stripe| Breakpoints::collect(stripe, &ratios));
            let step_of = |j: usize| (self.reduced_costs[j] / self.row.get(j) / reduced).max(0.0) * reduced;
            let blocking = ratio_test
                .choose_largest(&self.row.stripes)
                .map(|j| (j, step_of(j)))
                .filter(|(_, step)| step.abs() < reduced.abs());
            if let Some((entering, _)) = blocking {
                self.solve_column(entering);
                if pivots_disagree(self.row.get(entering), self.vectors.column.values()[at], DOUBTFUL_PIVOT) {
                    if self.lu.updates() == 0 {
                        self.reduced_costs[leaving] = 0.0;
                    }
                    self.refactor();
                    self.compute_values();
                    position = 0;
                    continue;
                }
            }
            let step = blocking.map_or(reduced, |(_, step)| step);
            if step != 0.0 {
                self.update_nonbasic_reduced_costs(step);
            }
            self.reduced_costs[leaving] = reduced - step;
            if let Some((entering, _)) = blocking {
                let side = if point[leaving] >= self.given.upper[leaving] { State::Upper } else { State::Lower };
                self.exchange(at, entering, self.values[entering], side);
                monitor.count_pivot(Phase::Dual1, false, step == 0.0);
            }
            if self.refactoring_is_due() {
                self.refactor();
                self.compute_values();
                position = 0;
            }
        }
        None
    }

    /// Basic variables have reduced costs here too, which the pivot row must not touch.
    fn update_nonbasic_reduced_costs(&mut self, step: f64) {
        let states = &self.states;
        self.row.for_each_part(&mut self.crew, &mut self.reduced_costs, |stripe, part| {
            stripe.update_each(
                part,
                |reduced, alpha, j| if states[j] == State::Basic { reduced } else { reduced - step * alpha },
            );
        });
    }

    fn push_values(&mut self, monitor: &mut Monitor) -> Option<Status> {
        let mut ratio_test = primal::RatioTest::default();
        self.compute_values();
        let nearest = |this: &Self, j: usize| {
            let (below, above) = (this.values[j] - this.working.lower[j], this.working.upper[j] - this.values[j]);
            if below <= above { (-1.0, below) } else { (1.0, above) }
        };
        let mut waiting: Vec<usize> = (0..self.variables()).filter(|&j| self.states[j] == State::Free).collect();
        // The variables nearest a bound go first: they tend to reach it without a pivot.
        waiting.sort_by(|&a, &b| nearest(self, a).1.total_cmp(&nearest(self, b).1));
        for entering in waiting {
            if let Some(status) = monitor.halt(self, Phase::Primal1) {
                return Some(status);
            }
            let direction = nearest(self, entering).0;
            self.solve_column(entering);
            self.work += 5 * self.vectors.column.count();
            match ratio_test.run(self, entering, direction, false, Ties::Choosy(LEAST_PIVOT)) {
                Block::OwnBound(length) => {
                    self.move_basics(direction * length);
                    self.place(entering, if direction > 0.0 { State::Upper } else { State::Lower });
                }
                Block::Basic(breakpoint) => {
                    let change = direction * breakpoint.step.max(0.0);
                    self.move_basics(change);
                    self.solve_row(breakpoint.position);
                    let side = if breakpoint.at_upper { State::Upper } else { State::Lower };
                    self.exchange(breakpoint.position, entering, self.values[entering] + change, side);
                    monitor.count_pivot(Phase::Primal1, false, change == 0.0);
                }
                Block::Nothing => {}
            }
            if self.refactoring_is_due() {
                self.refactor();
                self.compute_values();
            }
        }
        None
    }
}
