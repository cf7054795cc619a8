//! Taking the engine from any basis to a verdict on the given problem.
//!
//! A method ends on a problem that it has perturbed or shifted. With the given data back in place
//! the basis may be slightly infeasible on one side, which the other method then removes.

use super::{Engine, State, TOLERANCE, dual, primal};
use crate::lp::Claim;
use crate::rules::Rule;
use crate::watch::Monitor;
use crate::{Algorithm, Options, Status};

/// Clean-up that has not settled after this many changes of method will not.
const MOST_ROUNDS: usize = 24;
/// No tolerance is tightened beyond this: it is near the rounding error of a solve.
const LEAST_TOLERANCE: f64 = 1e-11;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Primal,
    Dual,
}

/// How one method is to run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub method: Method,
    /// The user's rule; otherwise the method's default.
    pub rule: Option<&'a Rule>,
    pub seed: u64,
    /// The factor on the usual perturbation; zero for none unless the method cycles.
    pub perturbation: f64,
    /// Whether this is clean-up, whose pivots count as a safeguard's.
    pub cleaning: bool,
    /// Whether the dual simplex may work on a subset of the columns.
    pub sifting: bool,
}

impl<'a> Plan<'a> {
    pub fn new(method: Method, options: &'a Options) -> Self {
        let perturbation = if options.perturbation { 1.0 } else { 0.0 };
        let sifting = options.sifting && options.algorithm == Algorithm::Auto && options.rule.is_none();
        Self { method, rule: options.rule.as_ref(), seed: options.seed, perturbation, cleaning: false, sifting }
    }

    pub fn clean_up(self, method: Method) -> Self {
        Self { method, rule: None, perturbation: self.perturbation * 0.1, cleaning: true, sifting: false, ..self }
    }
}

impl Method {
    pub fn name(self) -> &'static str {
        if self == Self::Primal { "primal simplex" } else { "dual simplex" }
    }

    pub fn other(self) -> Self {
        if self == Self::Primal { Self::Dual } else { Self::Primal }
    }
}

impl Engine {
    /// Solves the given problem. Afterwards the values and reduced costs are fresh and belong to it.
    pub fn solve(&mut self, plan: Plan, monitor: &mut Monitor) -> Claim {
        let claim = self.alternate(plan, monitor);
        self.crew.dismiss();
        monitor.collect(self);
        claim
    }

    fn alternate(&mut self, mut plan: Plan, monitor: &mut Monitor) -> Claim {
        for _ in 0..MOST_ROUNDS {
            let claim = match plan.method {
                Method::Primal => primal::run(self, plan, monitor),
                Method::Dual => dual::run(self, plan, monitor),
            };
            self.restore_given();
            let [primal, dual] = self.worst_violations();
            let next = match claim {
                Claim::Stopped(Status::NumericalFailure) => {
                    self.lu.raise_threshold();
                    self.factored = false;
                    plan.method.other()
                }
                Claim::Infeasible(_) | Claim::Stopped(_) => return claim,
                _ if needs_work(primal, &mut self.primal_tolerance) => Method::Dual,
                Claim::Optimal if needs_work(dual, &mut self.dual_tolerance) => Method::Primal,
                Claim::Optimal | Claim::Unbounded(_) => return claim,
            };
            plan = plan.clean_up(next);
        }
        Claim::Stopped(Status::NumericalFailure)
    }

    /// Undoes every perturbation, and recomputes what that changes.
    fn restore_given(&mut self) {
        let off_bound = |&j: &u32| self.given.lower[j as usize].is_finite() || self.given.upper[j as usize].is_finite();
        let moved = self.working.lower != self.given.lower || self.working.upper != self.given.upper;
        if moved || self.free.iter().filter(|&&j| self.states[j as usize] == State::Free).any(off_bound) {
            self.working.lower.copy_from_slice(&self.given.lower);
            self.working.upper.copy_from_slice(&self.given.upper);
            self.place_all();
            self.compute_values();
        }
        if self.working.cost != self.given.cost {
            self.working.cost.copy_from_slice(&self.given.cost);
            self.compute_reduced_costs();
        }
    }

    /// The method that suits the current basis: the primal if it is feasible, else the dual.
    pub fn suitable_method(&mut self) -> Method {
        self.ensure_factors();
        self.compute_values();
        let feasible = (0..self.rows()).all(|p| self.basics.violation(p) <= self.primal_tolerance);
        if feasible { Method::Primal } else { Method::Dual }
    }

    /// Makes both tolerances a hundred times tighter, after a proof failed its check.
    pub fn tighten(&mut self) {
        for tolerance in [&mut self.primal_tolerance, &mut self.dual_tolerance] {
            *tolerance = (*tolerance * 0.01).max(LEAST_TOLERANCE);
        }
    }
}

/// Whether a violation is too large, tightening the tolerance if only unscaling makes it so.
fn needs_work((scaled, unscaled): (f64, f64), tolerance: &mut f64) -> bool {
    if scaled <= *tolerance && unscaled > 2.0 * TOLERANCE {
        *tolerance = (0.5 * scaled * TOLERANCE / unscaled).max(LEAST_TOLERANCE);
    }
    scaled > *tolerance
}
