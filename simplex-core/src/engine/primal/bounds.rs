//! Changes that the primal simplex makes to the working problem: perturbed bounds and Phase 1 costs.

use crate::engine::Engine;
use crate::engine::pivot_row::Pricing;

/// The perturbation of a bound, relative to its size: a few tolerances, as for costs.
const PERTURBATION: f64 = 1e-6;

impl Engine {
    /// Widens the bounds of the variable at `position` by a small random amount, unless it is fixed.
    pub(super) fn perturb_bounds(&mut self, position: usize, factor: f64) {
        let j = self.basics.variables[position] as usize;
        if self.given.lower[j] < self.given.upper[j] {
            let size = factor * PERTURBATION * (1.0 + self.random.unit());
            for (bound, outwards) in [(&mut self.working.lower[j], -size), (&mut self.working.upper[j], size)] {
                *bound += outwards * (1.0 + 0.01 * bound.abs());
            }
            (self.basics.lower[position], self.basics.upper[position]) = (self.working.lower[j], self.working.upper[j]);
        }
    }

    /// Moves the bound that the variable at `position` violates to its value.
    pub(super) fn shift_bound(&mut self, position: usize) {
        let (j, value) = (self.basics.variables[position] as usize, self.basics.values[position]);
        let (lower, upper) = (self.working.lower[j], self.working.upper[j]);
        // A fixed variable stays fixed: it is not priced.
        let shifted = if lower == upper { (value, value) } else { (lower.min(value), upper.max(value)) };
        (self.working.lower[j], self.working.upper[j]) = shifted;
        (self.basics.lower[position], self.basics.upper[position]) = shifted;
    }

    /// The slope of the sum of infeasibilities in the variable at `position`.
    #[inline]
    fn phase1_cost(&self, position: usize) -> f64 {
        let (basics, tolerance) = (&self.basics, self.primal_tolerance);
        let value = basics.values[position];
        f64::from(
            i8::from(value - basics.upper[position] > tolerance) - i8::from(basics.lower[position] - value > tolerance),
        )
    }

    /// Makes the sum of infeasibilities the working objective. Returns how many variables are in it.
    pub(super) fn use_phase1_costs(&mut self) -> usize {
        self.working.cost.fill(0.0);
        let mut violated = 0;
        for position in 0..self.rows() {
            let cost = self.phase1_cost(position);
            self.working.cost[self.basics.variables[position] as usize] = cost;
            violated += usize::from(cost != 0.0);
        }
        violated
    }

    /// Follows the variables that the last step took across a bound, and counts them in `violated`.
    pub(super) fn update_phase1_costs(&mut self, violated: &mut usize) {
        self.vectors.correction.clear();
        for k in 0..self.vectors.column.count() {
            let position = self.vectors.column.indices()[k] as usize;
            let (j, cost) = (self.basics.variables[position] as usize, self.phase1_cost(position));
            let old = std::mem::replace(&mut self.working.cost[j], cost);
            if cost != old {
                *violated = *violated + usize::from(cost != 0.0) - usize::from(old != 0.0);
                self.vectors.correction.add(position, cost - old);
            }
        }
        self.work += 4 * self.vectors.column.count();
        if self.vectors.correction.count() > 0 && *violated > 0 {
            self.lu.btran(&mut self.vectors.correction);
            self.charge(|vectors| &vectors.correction);
            let Self { matrix, given, states, lu, vectors, .. } = self;
            let pricing = Pricing { matrix, given, states, lu, multipliers: &vectors.correction };
            self.work += self.row.compute(pricing, Some(&mut self.crew), |_| {});
            self.row.update_reduced_costs(&mut self.crew, &mut self.reduced_costs, 1.0);
            self.touch_pivot_row();
        }
    }
}
