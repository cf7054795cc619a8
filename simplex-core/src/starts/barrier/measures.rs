//! What the segments find out about an iterate or a direction, and how their findings add up.

use crate::runtime::simd::{dot, larger, smaller};

/// The shares of a corrector that are tried (Colombo and Gondzio, 2008).
const SHARES: [f64; 6] = [1.0, 0.8, 0.6, 0.45, 0.3, 0.15];
/// A smaller share centres less, so it must give a step this many times as long.
const MARGIN: f64 = 1.05;
const RESIDUAL_WEIGHT: f64 = 0.1;

/// A number on the primal side, and its counterpart on the dual side.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Pair {
    pub primal: f64,
    pub dual: f64,
}

impl Pair {
    pub const fn both(value: f64) -> Self {
        Self { primal: value, dual: value }
    }

    pub fn map(self, map: impl Fn(f64) -> f64) -> Self {
        Self { primal: map(self.primal), dual: map(self.dual) }
    }

    pub fn combine(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self { primal: combine(self.primal, other.primal), dual: combine(self.dual, other.dual) }
    }

    pub fn least(self) -> f64 {
        smaller(self.primal, self.dual)
    }

    pub fn product(self) -> f64 {
        self.primal * self.dual
    }

    /// The positive pair with this `product` and the same `primal − ratio × dual` (Chen and Harker, 1993).
    pub fn smoothed(self, product: f64, ratio: f64) -> Self {
        let difference = self.primal - ratio * self.dual;
        let greater = 0.5 * (difference.abs() + difference.hypot(2.0 * (product * ratio).sqrt()));
        let primal = if difference >= 0.0 { greater } else { product * ratio / greater };
        Self { primal, dual: product / primal }
    }
}

/// Some bounds' slacks and multipliers, or their changes. The lists are equally long.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pairs<'a> {
    pub primal: &'a [f64],
    pub dual: &'a [f64],
}

impl<'a> Pairs<'a> {
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = Pair> + use<'a> {
        self.primal.iter().zip(self.dual).map(|(&primal, &dual)| Pair { primal, dual })
    }
}

/// Few bounds shorten a step, so this many are tested at once.
const GROUP: usize = 16;

/// Calls `shorten` on each place whose value a `step` along either of its two changes takes below zero, and on some others.
/// That returns the step to go on with.
#[inline(always)]
fn for_each_blocking(values: &[f64], changes: [&[f64]; 2], mut step: f64, mut shorten: impl FnMut(usize) -> f64) {
    let (groups, rest) = values.as_chunks::<GROUP>();
    let [first, second] = [changes[0].as_chunks::<GROUP>().0, changes[1].as_chunks::<GROUP>().0];
    for (group, ((values, first), second)) in groups.iter().zip(first).zip(second).enumerate() {
        let blocks = |k: usize, step: f64| values[k] + step * smaller(first[k], second[k]) < 0.0;
        if (0..GROUP).fold(false, |any, k| any | blocks(k, step)) {
            (0..GROUP).for_each(|k| step = if blocks(k, step) { shorten(group * GROUP + k) } else { step });
        }
    }
    (values.len() - rest.len()..values.len()).for_each(|k| _ = shorten(k));
}

/// Sums and maxima over the variables at an iterate.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Measures {
    pub objective: Pair,
    pub infeasibility: Pair,
    /// The sum of each slack times its multiplier.
    pub products: f64,
    /// The largest change that it takes to make a slack or its multiplier zero.
    pub ambiguity: f64,
    /// The largest value, and the largest dual.
    pub size: Pair,
}

impl Measures {
    pub fn merge(self, other: Self) -> Self {
        Self {
            objective: self.objective.combine(other.objective, |a, b| a + b),
            infeasibility: self.infeasibility.combine(other.infeasibility, larger),
            products: self.products + other.products,
            ambiguity: larger(self.ambiguity, other.ambiguity),
            size: self.size.combine(other.size, larger),
        }
    }

    /// How far the costs and bounds must move for a complementary point nearby to be optimal.
    /// A residual counts for less, since the simplex method's tolerances take it up.
    pub fn distance(&self) -> f64 {
        larger(self.ambiguity, RESIDUAL_WEIGHT * self.residual())
    }

    pub fn residual(&self) -> f64 {
        larger(self.infeasibility.primal, self.infeasibility.dual)
    }

    pub fn objective_gap(&self) -> f64 {
        (self.objective.primal - self.objective.dual).abs()
    }

    pub fn relative_products(&self) -> f64 {
        self.products / self.objective_size()
    }

    pub fn relative_residuals(&self) -> Pair {
        self.infeasibility.combine(self.size, |residual, size| residual / (1.0 + size))
    }

    pub fn relative_gap(&self) -> f64 {
        larger(self.products, self.objective_gap()) / self.objective_size()
    }

    fn objective_size(&self) -> f64 {
        1.0 + self.objective.primal.abs()
    }

    /// The largest of the relative residuals and the relative gap; infinite if the iterate is not finite.
    pub fn error(&self) -> f64 {
        if !(self.objective_gap() + self.products).is_finite() {
            return f64::INFINITY;
        }
        let residuals = self.relative_residuals();
        larger(self.relative_gap(), larger(residuals.primal, residuals.dual))
    }
}

/// The bound that ends a step on one side.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blocking {
    pub step: f64,
    /// Its slack or multiplier, whichever blocks, and the other one with its change.
    pub value: f64,
    pub partner: f64,
    pub partner_change: f64,
}

impl Blocking {
    /// Takes in some values with their changes, and the same of their partners.
    #[inline(always)]
    fn include(&mut self, [values, changes]: [&[f64]; 2], [partners, partner_changes]: [&[f64]; 2]) {
        for_each_blocking(values, [changes; 2], self.step, |k| {
            if values[k] + self.step * changes[k] < 0.0 {
                let (step, value) = (-values[k] / changes[k], values[k]);
                *self = Self { step, value, partner: partners[k], partner_change: partner_changes[k] };
            }
            self.step
        });
    }
}

/// How far a direction can be followed, and what becomes of the sum of the products.
#[derive(Debug, Clone, Copy)]
pub(super) struct MaxSteps {
    pub primal: Blocking,
    pub dual: Blocking,
    slopes: Pair,
    curvature: f64,
}

impl Default for MaxSteps {
    fn default() -> Self {
        let far = Blocking { step: 2.0, value: 1.0, partner: f64::INFINITY, partner_change: 0.0 };
        Self { primal: far, dual: far, slopes: Pair::default(), curvature: 0.0 }
    }
}

impl MaxSteps {
    /// Takes in some bounds' slacks and multipliers, and their changes.
    #[inline(always)]
    pub fn include(&mut self, at: Pairs, change: Pairs) {
        self.slopes.primal += dot(at.dual, change.primal);
        self.slopes.dual += dot(at.primal, change.dual);
        self.curvature += dot(change.primal, change.dual);
        self.primal.include([at.primal, change.primal], [at.dual, change.dual]);
        self.dual.include([at.dual, change.dual], [at.primal, change.primal]);
    }

    pub fn merge(self, other: Self) -> Self {
        let nearer = |a: Blocking, b: Blocking| if b.step < a.step { b } else { a };
        Self {
            primal: nearer(self.primal, other.primal),
            dual: nearer(self.dual, other.dual),
            slopes: self.slopes.combine(other.slopes, |a, b| a + b),
            curvature: self.curvature + other.curvature,
        }
    }

    /// The steps to the boundary, or whole ones.
    pub fn steps(&self) -> Pair {
        Pair { primal: smaller(self.primal.step, 1.0), dual: smaller(self.dual.step, 1.0) }
    }

    /// The change in the sum of the products after these steps.
    pub fn product_change(&self, steps: Pair) -> f64 {
        steps.primal * self.slopes.primal + steps.dual * (self.slopes.dual + steps.primal * self.curvature)
    }
}

/// The steps that a direction allows with each of the [`SHARES`] of a corrector, on one side.
#[derive(Debug, Clone, Copy)]
struct Steps {
    by_share: [f64; SHARES.len()],
    longest: f64,
}

impl Steps {
    #[inline(always)]
    fn include(&mut self, values: &[f64], without: &[f64], with: &[f64]) {
        for_each_blocking(values, [without, with], self.longest, |k| {
            self.shorten(values[k], without[k], with[k]);
            self.longest
        });
    }

    #[inline(never)]
    fn shorten(&mut self, value: f64, without: f64, with: f64) {
        self.longest = 0.0;
        for (step, share) in self.by_share.iter_mut().zip(SHARES) {
            let change = without + share * (with - without);
            if value + *step * change < 0.0 {
                *step = -value / change;
            }
            self.longest = larger(*step, self.longest);
        }
    }

    fn merge(mut self, other: Self) -> Self {
        self.by_share.iter_mut().zip(other.by_share).for_each(|(step, other)| *step = smaller(*step, other));
        self
    }

    /// The largest share that no smaller one clearly beats.
    fn best_share(&self) -> f64 {
        let mut best = 0;
        for (index, &step) in self.by_share.iter().enumerate() {
            if step > MARGIN * self.by_share[best] {
                best = index;
            }
        }
        SHARES[best]
    }
}

/// Which share of a corrector gives the longest step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Survey {
    primal: Steps,
    dual: Steps,
}

impl Default for Survey {
    fn default() -> Self {
        let whole = Steps { by_share: [1.0; SHARES.len()], longest: 1.0 };
        Self { primal: whole, dual: whole }
    }
}

impl Survey {
    /// Takes in some bounds' slacks and multipliers, and their changes without the corrector and with all of it.
    #[inline(always)]
    pub fn include(&mut self, at: Pairs, without: Pairs, with: Pairs) {
        self.primal.include(at.primal, without.primal, with.primal);
        self.dual.include(at.dual, without.dual, with.dual);
    }

    pub fn merge(self, other: Self) -> Self {
        Self { primal: self.primal.merge(other.primal), dual: self.dual.merge(other.dual) }
    }

    pub fn best_shares(&self) -> Pair {
        Pair { primal: self.primal.best_share(), dual: self.dual.best_share() }
    }
}
