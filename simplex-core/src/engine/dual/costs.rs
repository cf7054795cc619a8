//! Keeping the dual simplex dual feasible: perturbing and shifting costs, and the Phase 1 problem.

use crate::engine::{Engine, State};
use crate::simd::larger;

/// The perturbation of a cost, relative to its size: a few tolerances, so that it breaks ties and
/// is cheap to take back.
const PERTURBATION: f64 = 5e-7;
/// The Phase 1 box of a free variable is this wide, so that free variables enter the basis first.
const FREE_BOX: f64 = 1000.0;

impl Engine {
    /// Moves each nonbasic variable's cost a random, small way further into dual feasibility.
    pub(super) fn perturb_costs(&mut self, factor: f64) {
        let columns = self.matrix.columns();
        let largest = self.given.cost[..columns].iter().fold(0.0, |largest, cost| larger(largest, cost.abs()));
        let typical = if largest > 100.0 { largest.sqrt().sqrt() } else { largest.max(1.0) };
        let size = factor * PERTURBATION * typical;
        for j in 0..columns {
            let amount = size * (1.0 + self.given.cost[j].abs()) * (1.0 + self.random.unit());
            self.shift_cost(j, amount * f64::from(self.directions[j]));
        }
    }

    #[inline]
    pub(super) fn shift_cost(&mut self, j: usize, amount: f64) {
        self.working.cost[j] += amount;
        self.reduced_costs[j] += amount;
    }

    fn is_boxed(&self, j: usize) -> bool {
        (self.working.upper[j] - self.working.lower[j]).is_finite()
    }

    /// Flips the boxed variables whose reduced cost has the wrong sign. Returns the worst of the others.
    pub(super) fn flip_to_feasibility(&mut self) -> f64 {
        let mut worst = 0.0;
        for j in 0..self.variables() {
            let infeasibility = self.dual_infeasibility(j);
            if infeasibility > self.dual_tolerance {
                match self.is_boxed(j) {
                    true => self.flip(j),
                    false => worst = larger(worst, infeasibility),
                }
            }
        }
        worst
    }

    /// Shifts the costs of the variables whose reduced cost has the wrong sign.
    pub(super) fn shift_to_feasibility(&mut self) {
        for j in 0..self.variables() {
            if self.dual_infeasibility(j) > self.dual_tolerance {
                let margin = f64::from(self.directions[j]) * self.dual_tolerance * (1.0 + self.random.unit());
                self.shift_cost(j, margin - self.reduced_costs[j]);
            }
        }
    }

    /// Boxes every variable so that minus the objective is the sum of the dual infeasibilities
    /// (Koberstein, 2005, §4.2). Any basis of that problem is dual feasible.
    pub(super) fn use_phase1_bounds(&mut self) {
        for j in 0..self.variables() {
            (self.working.lower[j], self.working.upper[j]) =
                match (self.given.lower[j].is_finite(), self.given.upper[j].is_finite()) {
                    (true, true) => (0.0, 0.0),
                    (true, false) => (0.0, 1.0),
                    (false, true) => (-1.0, 0.0),
                    (false, false) => (-FREE_BOX, FREE_BOX),
                };
            if self.states[j] == State::Free {
                self.states[j] = State::Lower;
            }
        }
        self.place_all();
    }

    pub(super) fn use_given_bounds(&mut self) {
        self.working.lower.copy_from_slice(&self.given.lower);
        self.working.upper.copy_from_slice(&self.given.upper);
        self.place_all();
    }
}
