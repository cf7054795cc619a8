//! Following the central path: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.
//!
//! In a large model a few bounds can keep every step short. A short step therefore *overshoots* them: those slacks and
//! multipliers are reflected, and the residuals that this leaves are removed like any others.

use super::bounds::Target;
use super::convergence::ACCURATE;
use super::iterate::Iterate;
use super::measures::{Blocking, MaxSteps, Pair};
use crate::runtime::control::Deadline;
use crate::runtime::simd::{larger, smaller};
use crate::runtime::workers::Workers;

/// The regularisation of both diagonals, a proximal term. It starts at the least, which does not slow the
/// method, rises by a factor when a solve fails, and halves while solves need no refinement.
const LEAST_SHIFT: f64 = 1e-11;
const MOST_SHIFT: f64 = 1e-7;
const SHIFT_GROWTH: f64 = 30.0;
/// A solve has failed if it leaves this many times the allowed residual.
const FAILED: f64 = 10.0;
/// A free variable gets this share of the curvature that a bounded one of its size has on the path.
const FREE_SHARE: f64 = 1e-2;
const MOST_FREE_CURVATURE: f64 = 1e-4;
/// Correctors end at a step this long, or once one lengthens it by less than this factor.
const LONG_STEP: f64 = 0.9;
const LEAST_GAIN: f64 = 1.03;
/// There is one more for each doubling of a factorisation's cost over a solve's.
const LEAST_CORRECTORS: f64 = 1.5;
const MOST_CORRECTORS: f64 = 6.0;
/// A corrector aims at a step this much longer.
const ASPIRATION: f64 = 0.3;
/// The target is the mean product times the square of what the affine step leaves of it, within these shares.
const LEAST_CENTRING: f64 = 1e-6;
const MOST_CENTRING: f64 = 0.3;
/// A step goes at least this share of the way to the boundary ...
const LEAST_FRACTION: f64 = 0.9;
/// ... and otherwise so far that the blocking product is this share of the mean.
const BLOCKING_SHARE: f64 = 0.1;
/// After a shorter step the predictor would say little. Its solve goes to another corrector.
const SHORT_STEP: f64 = 0.3;
/// A step is stretched by this factor, to this length at most ...
const OVERSHOOT: f64 = 2.0;
const LONGEST_OVERSHOOT: f64 = 0.8;
/// ... unless the relative residual on its side is already this many times the relative gap.
const MOST_LAG: f64 = 200.0;
/// A stretched step leaves each slack or multiplier at least this share of itself.
const KEPT_SHARE: f64 = 0.2;

pub(super) struct Path {
    iterate: Iterate,
    bounds: f64,
    correctors: usize,
    shift: f64,
    /// Whether the last corrected direction needed refinement. The other directions then get it too.
    is_inexact: bool,
    /// The geometric mean of the last primal and dual step.
    last_step: f64,
}

impl Path {
    /// The dearer a factorisation is beside a solve, by `factor_ratio`, the more correctors are tried.
    pub fn new(iterate: Iterate, factor_ratio: f64) -> Self {
        Self {
            bounds: iterate.bound_count().max(1) as f64,
            correctors: smaller(LEAST_CORRECTORS + larger(factor_ratio.log2(), 0.0), MOST_CORRECTORS) as usize,
            shift: LEAST_SHIFT,
            is_inexact: false,
            last_step: 1.0,
            iterate,
        }
    }

    pub fn iterate_mut(&mut self) -> &mut Iterate {
        &mut self.iterate
    }

    pub fn last_step(&self) -> f64 {
        self.last_step
    }

    /// The same path, from an iterate that has yet to start.
    pub fn renewed(self) -> Self {
        Self { iterate: self.iterate.renewed(), shift: LEAST_SHIFT, is_inexact: false, last_step: 1.0, ..self }
    }

    /// Takes a step, or raises the regularisation instead. Does nothing if the deadline passes.
    pub fn step(&mut self, workers: &mut Workers, deadline: &Deadline) {
        let mean = self.iterate.measures().products / self.bounds;
        let free_curvature = |value: f64| smaller(FREE_SHARE * mean / (1.0 + value * value), MOST_FREE_CURVATURE);
        if !self.iterate.factorize(self.shift, free_curvature, workers, deadline) {
            return;
        }
        let predicts = self.last_step >= SHORT_STEP;
        let product = mean * if predicts { self.predict(workers) } else { MOST_CENTRING };
        let target = if predicts { Target::Corrected { product } } else { Target::Central { product } };
        self.iterate.aim(target, workers);
        let refinement = self.iterate.refine(self.allowed_residuals(), workers);
        if refinement.error > FAILED && self.shift < MOST_SHIFT {
            self.shift *= SHIFT_GROWTH;
            self.is_inexact = false;
            return;
        }
        self.is_inexact = refinement.corrections > 0;
        if !self.is_inexact {
            self.shift = larger(0.5 * self.shift, LEAST_SHIFT);
        }
        let corrected = self.iterate.complete(target, predicts, workers);
        self.iterate.accept();

        let max_steps = self.centre(corrected, product, self.correctors + usize::from(!predicts), workers);
        let steps = self.damped_steps(&max_steps);
        self.last_step = steps.product().sqrt();
        self.advance(steps, workers);
    }

    /// Accepts the affine direction, and returns the share of the mean product to aim at.
    fn predict(&mut self, workers: &mut Workers) -> f64 {
        let affine = self.try_direction(Target::Affine, workers);
        self.iterate.accept();
        let change = affine.product_change(affine.steps()) / self.iterate.measures().products;
        let left = smaller(larger(1.0 + change, 0.0), 1.0);
        (left * left).clamp(LEAST_CENTRING, MOST_CENTRING)
    }

    /// Follows the accepted direction for these `steps` within the bounds, or beyond them where it may.
    fn advance(&mut self, steps: Pair, workers: &mut Workers) {
        let measures = self.iterate.measures();
        // The few steps that are left could not remove a new residual.
        let is_accurate = measures.error() <= ACCURATE;
        let stretched = steps.combine(measures.relative_residuals(), |step, residual| {
            let lags = residual > MOST_LAG * measures.relative_products();
            if lags || is_accurate { step } else { larger(step, smaller(OVERSHOOT * step, LONGEST_OVERSHOOT)) }
        });
        let kept = stretched.combine(steps, |stretched, step| if stretched > step { KEPT_SHARE } else { 0.0 });
        self.iterate.advance(stretched, kept, workers);
    }

    fn try_direction(&mut self, target: Target, workers: &mut Workers) -> MaxSteps {
        self.iterate.aim(target, workers);
        if self.is_inexact {
            self.iterate.refine(self.allowed_residuals(), workers);
        }
        self.iterate.complete(target, !matches!(target, Target::Affine), workers)
    }

    /// A direction may miss by a tenth of the residuals that it is to remove, or by a thousandth of the gap.
    fn allowed_residuals(&self) -> Pair {
        let measures = self.iterate.measures();
        let floor = 1e-3 * larger(smaller(measures.relative_products(), 1.0), 1e-9);
        measures
            .infeasibility
            .combine(measures.size, |residual, size| larger(larger(0.1 * residual, floor), 1e-14 * size))
    }

    /// Adds correctors to the accepted direction, which has these `max_steps`, while they lengthen its steps.
    fn centre(&mut self, mut max_steps: MaxSteps, product: f64, correctors: usize, workers: &mut Workers) -> MaxSteps {
        for _ in 0..correctors {
            if max_steps.steps().least() > LONG_STEP {
                break;
            }
            let steps = max_steps.steps().map(|step| smaller(step + ASPIRATION, 1.0));
            let trial = self.try_direction(Target::Banded { product, steps }, workers);
            let gain = (trial.steps().product() / max_steps.steps().product()).sqrt();
            if gain > 1.0 {
                self.iterate.accept();
                max_steps = trial;
            }
            if gain < LEAST_GAIN {
                break;
            }
        }
        max_steps
    }

    fn damped_steps(&self, max_steps: &MaxSteps) -> Pair {
        let whole = max_steps.steps();
        let mean = larger(self.iterate.measures().products + max_steps.product_change(whole), 0.0) / self.bounds;
        let damped = |blocking: Blocking, other_step: f64| {
            let partner = larger(blocking.partner + other_step * blocking.partner_change, f64::MIN_POSITIVE);
            let kept = BLOCKING_SHARE * mean / partner / blocking.value;
            smaller(blocking.step * smaller(larger(1.0 - kept, LEAST_FRACTION), 1.0 - 1e-6), 1.0)
        };
        Pair { primal: damped(max_steps.primal, whole.dual), dual: damped(max_steps.dual, whole.primal) }
    }
}
