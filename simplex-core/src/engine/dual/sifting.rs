//! Sifting: the dual simplex on a working set of the columns with the smallest reduced costs.
//!
//! In a wide model most of an iteration goes into the pivot row, yet only columns with a small
//! reduced cost can enter. So the others are set aside, and reviewed every so often. One whose
//! reduced cost has crossed zero meanwhile flips to its other bound, a temporary one if it has none,
//! which keeps the basis dual feasible.

use crate::engine::shortlist::sampled_threshold;
use crate::engine::subset::Parked;
use crate::engine::{Engine, State};
use crate::simd::larger;

/// The working set has at least as many nonbasic columns as there are rows, and this many more.
const SPARE_COLUMNS: usize = 500;
/// Sifting starts once pricing has cost this many reviews: early reduced costs are a poor guide,
/// and a short solve has nothing to gain.
const PATIENCE: usize = 12;
/// Iterations between reviews cost this many reviews, which keeps those to a quarter of the work.
const REVIEW_INTERVAL: usize = 3;
/// The working set grows if more columns than this were left out wrongly, and else shrinks.
const TOLERATED_CROSSINGS: usize = 10;
/// A temporary bound is as far out as the largest basic value, but no further than this.
const WIDEST_BOX: f64 = 1e6;

pub(super) struct Sifting {
    parked: Option<Parked>,
    /// The nonbasic columns in the working set.
    size: usize,
    /// Rises whenever a review finds no progress, so that sifting ends at worst in the whole model.
    least_size: usize,
    /// The variables with a temporary bound.
    boxed: Vec<u32>,
    /// The work of pricing, and of iterations in all, since the last review.
    pub pricing_work: usize,
    pub iteration_work: usize,
    review_work: usize,
    best_objective: f64,
}

impl Sifting {
    /// `None` if the model is too narrow to gain.
    pub fn new(engine: &Engine) -> Option<Self> {
        let size = engine.rows() + SPARE_COLUMNS;
        let this = Self {
            parked: None,
            size,
            least_size: size,
            boxed: Vec::new(),
            pricing_work: 0,
            iteration_work: 0,
            review_work: 2 * engine.matrix.nonzeros() + 15 * engine.variables(),
            best_objective: f64::NEG_INFINITY,
        };
        this.saves_enough(engine).then_some(this)
    }

    fn saves_enough(&self, engine: &Engine) -> bool {
        2 * (self.size + engine.rows()) < engine.matrix.columns()
    }

    pub fn is_narrow(&self) -> bool {
        self.parked.is_some()
    }

    pub fn review_is_due(&self) -> bool {
        match self.is_narrow() {
            true => self.iteration_work > REVIEW_INTERVAL * self.review_work,
            false => self.pricing_work > PATIENCE * self.review_work && 5 * self.pricing_work > 2 * self.iteration_work,
        }
    }

    /// Returns to the whole model. Its reduced costs are then out of date.
    pub fn widen(&mut self, engine: &mut Engine) {
        if let Some(parked) = self.parked.take() {
            engine.widen(parked);
        }
        (self.pricing_work, self.iteration_work) = (0, 0);
    }

    /// Flips the columns of the whole model whose fresh reduced cost is wrong. Returns how many.
    pub fn flip_crossed(&mut self, engine: &mut Engine) -> usize {
        self.boxed.retain(|&j| {
            let (j, resting) = (j as usize, engine.rests_on_temporary_bound(j as usize));
            if !resting {
                (engine.working.lower[j], engine.working.upper[j]) = (engine.given.lower[j], engine.given.upper[j]);
            }
            resting
        });
        let width = engine.basics.values.iter().fold(1.0, |width, value| larger(width, value.abs())).min(WIDEST_BOX);
        let mut crossed = 0;
        for j in 0..engine.matrix.columns() {
            if engine.dual_infeasibility(j) > engine.dual_tolerance && engine.states[j] != State::Free {
                let (lower, upper) = (&mut engine.working.lower[j], &mut engine.working.upper[j]);
                if (*upper - *lower).is_infinite() {
                    (*lower, *upper) =
                        if lower.is_finite() { (*lower, *lower + width) } else { (*upper - width, *upper) };
                    self.boxed.push(j as u32);
                }
                engine.flip(j);
                crossed += 1;
            }
        }
        crossed
    }

    /// Removes the temporary bounds. Returns whether a variable rested on one.
    pub fn unbox(&mut self, engine: &mut Engine) -> bool {
        let resting = self.boxed.iter().any(|&j| engine.rests_on_temporary_bound(j as usize));
        if !std::mem::take(&mut self.boxed).is_empty() {
            engine.use_given_bounds();
        }
        resting
    }

    /// Chooses a new working set, `crossed` columns having been left out of the last one wrongly.
    pub fn narrow(&mut self, engine: &mut Engine, crossed: usize) {
        let objective = engine.objective(&engine.given);
        if objective <= self.best_objective {
            self.least_size += self.least_size / 16;
        }
        self.best_objective = larger(objective, self.best_objective);
        let factor = if crossed > TOLERATED_CROSSINGS { 1.4 } else { 0.85 };
        self.size = ((self.size as f64 * factor) as usize).max(self.least_size);
        if !self.saves_enough(engine) {
            self.size = (self.size / 2).max(self.least_size);
            return;
        }
        let slack = |j: usize| match (engine.states[j], engine.directions[j]) {
            (State::Basic | State::Free, _) => f32::NEG_INFINITY,
            (_, 0) => f32::INFINITY,
            _ => engine.reduced_costs[j].abs() as f32,
        };
        let columns = engine.matrix.columns();
        let threshold = sampled_threshold(columns, slack, self.size);
        if threshold.is_infinite() {
            return;
        }
        let mut chosen: Vec<u32> = (0..columns as u32).filter(|&j| slack(j as usize) <= threshold).collect();
        chosen.extend(self.boxed.iter().filter(|&&j| slack(j as usize) > threshold));
        chosen.sort();
        let whole = 2 * engine.matrix.nonzeros() + 15 * engine.variables();
        engine.work += whole / 2;
        self.parked = Some(engine.narrow(chosen));
        self.review_work = whole + 12 * engine.matrix.nonzeros() + 50 * engine.variables();
    }
}

impl Engine {
    fn rests_on_temporary_bound(&self, j: usize) -> bool {
        match self.states[j] {
            State::Lower => self.given.lower[j].is_infinite(),
            State::Upper => self.given.upper[j].is_infinite(),
            State::Basic | State::Free => false,
        }
    }
}
