//! Taking the engine from any basis to a verdict on the given problem.
//!
//! A method ends on a problem that it has perturbed or shifted. With the given data back in place
//! the basis may be slightly infeasible on one side, which the other method then removes.

use super::{Engine, Method, Plan, dual, primal};
use crate::Status;
use crate::data::lp::Claim;
use crate::linalg::index::Variable;
use crate::runtime::control::Monitor;
use crate::runtime::simd::{are_equal, larger};
use crate::simplex::state::{State, TOLERANCE};

/// Clean-up that has not settled after this many changes of method will not.
const MOST_ROUNDS: usize = 24;
/// No tolerance is tightened beyond this: it is near the rounding error of a solve.
const LEAST_TOLERANCE: f64 = 1e-11;

/// The violations of a bound, and of a reduced cost's sign, that count as none.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerances {
    pub primal: f64,
    pub dual: f64,
}

impl Tolerances {
    pub const USUAL: Self = Self { primal: TOLERANCE, dual: TOLERANCE };
}

impl Engine {
    /// Solves the given problem. Afterwards the values and reduced costs belong to it, and are fresh unless the plan is short.
    pub fn solve(&mut self, plan: Plan, monitor: &mut Monitor) -> Claim {
        let claim = self.alternate(plan, monitor);
        self.known = Default::default();
        self.workers.release();
        monitor.collect(&mut self.work);
        claim
    }

    fn alternate(&mut self, mut plan: Plan, monitor: &mut Monitor) -> Claim {
        for _ in 0..MOST_ROUNDS {
            let claim = match plan.method {
                Method::Primal => primal::run(self, plan, monitor),
                Method::Dual => dual::run(self, plan, monitor),
            };
            self.restore_given();
            let next = match claim {
                Claim::Stopped(Status::NumericalFailure) => {
                    self.basis.distrust_factors();
                    plan.method.other()
                }
                Claim::Infeasible(_) | Claim::Stopped(_) => return claim,
                _ if self.values_need_work() => Method::Dual,
                Claim::Optimal if self.reduced_costs_need_work() => Method::Primal,
                Claim::Optimal | Claim::Unbounded(_) => return claim,
            };
            if !plan.cleaning {
                monitor.renew_allowance();
            }
            plan = plan.clean_up(next);
        }
        Claim::Stopped(Status::NumericalFailure)
    }

    /// Undoes every perturbation, and recomputes what that changes.
    fn restore_given(&mut self) {
        let rests_off_its_bounds = |&j: &Variable| {
            let (lower, upper) = self.problem.bounds(j);
            self.variables.state(j) == State::Free && (lower.is_finite() || upper.is_finite())
        };
        if !self.variables.has_given_bounds(&self.problem) || self.variables.free().iter().any(rests_off_its_bounds) {
            self.variables.use_given_bounds(&self.problem);
            self.compute_values();
        }
        if !are_equal(self.reduced_costs.costs(), self.problem.costs()) {
            self.reduced_costs.use_given_costs(&self.problem);
            self.compute_reduced_costs();
        }
    }

    /// Whether a bound is violated, after tightening the tolerance to suit the model's units.
    pub(super) fn values_need_work(&mut self) -> bool {
        let violated = self.values.violations().zip(self.basis.variables()).filter(|&(violation, _)| violation > 0.0);
        let with_units = violated.map(|(violation, j)| (violation, self.problem.units()[j.index()]));
        let (tolerance, is_exceeded) = judge(with_units, self.values.tolerance());
        self.values.set_tolerance(tolerance);
        is_exceeded
    }

    /// The same for the signs of the reduced costs.
    pub(super) fn reduced_costs_need_work(&mut self) -> bool {
        let unit = |j: Variable| 1.0 / (self.problem.units()[j.index()] * self.problem.cost_factor());
        let suspects = self.reduced_costs.wrong_signs(&self.variables);
        let with_units = suspects.map(|j| (self.reduced_costs.infeasibility(&self.variables, j), unit(j)));
        let (tolerance, is_exceeded) = judge(with_units, self.reduced_costs.tolerance());
        self.reduced_costs.set_tolerance(tolerance);
        is_exceeded
    }

    /// The method that suits the current basis: the primal if it is feasible, else the dual.
    pub fn suitable_method(&mut self) -> Method {
        self.ensure_factors();
        self.compute_values();
        if self.values.infeasible_rows() == 0 { Method::Primal } else { Method::Dual }
    }

    pub fn tolerances(&self) -> Tolerances {
        Tolerances { primal: self.values.tolerance(), dual: self.reduced_costs.tolerance() }
    }

    pub fn set_tolerances(&mut self, tolerances: Tolerances) {
        self.values.set_tolerance(tolerances.primal);
        self.reduced_costs.set_tolerance(tolerances.dual);
    }
}

/// Of scaled `violations`, each with the factor that unscales it: `tolerance`, or a tighter one if only
/// unscaling makes the worst too large, and whether any exceeds that.
fn judge(violations: impl Iterator<Item = (f64, f64)>, mut tolerance: f64) -> (f64, bool) {
    let (mut scaled, mut unscaled) = (0.0, 0.0);
    for (violation, unit) in violations {
        scaled = larger(scaled, violation);
        unscaled = larger(unscaled, violation * unit);
    }
    if scaled <= tolerance && unscaled > 2.0 * TOLERANCE {
        tolerance = (0.5 * scaled * TOLERANCE / unscaled).max(LEAST_TOLERANCE);
    }
    (tolerance, scaled > tolerance)
}
