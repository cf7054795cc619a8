//! The bound-flipping ratio test with Harris's tolerance (Koberstein, 2005, §6.2.2).
//!
//! As the dual step grows, reduced costs reach zero one after another. Passing such a *breakpoint*
//! flips its variable to the other bound, which uses up some of the leaving variable's violation.
//! The step ends where none is left.

use crate::engine::stripe::Stripe;
use crate::engine::{Data, State};
use crate::simd::{Unchecked, larger, negative_mask, smaller, vectorized};

/// A pivot is passed over for an earlier one if it is below this share of the largest on the way.
const SMALL_PIVOT: f64 = 0.1;
/// With least-index ties, pivots below this share of the largest tied one do not count as tied.
const NEGLIGIBLE_PIVOT: f64 = 1e-3;
/// Stands for an unlimited step; finite, so that zero times it is zero.
const NO_LIMIT: f64 = 1e200;

#[derive(Debug, Clone, Copy)]
struct Breakpoint {
    variable: u32,
    /// The magnitude of its entry in the pivot row.
    pivot: f64,
    /// The step at which its reduced cost is zero ...
    step: f64,
    /// ... and at which it is wrong by the tolerance.
    relaxed_step: f64,
    /// How much of the violation flipping it removes.
    relief: f64,
}

/// What the test reads.
#[derive(Clone, Copy)]
pub(crate) struct Ratios<'a> {
    pub reduced_costs: &'a [f64],
    pub directions: &'a [i8],
    pub states: &'a [State],
    pub free: &'a [u32],
    pub bounds: &'a Data,
    /// 1 if the leaving variable is above its upper bound, −1 if below its lower.
    pub sign: f64,
    /// The violation that flips may remove; zero for the plain ratio test.
    pub violation: f64,
    pub dual_tolerance: f64,
    pub least_pivot: f64,
}

/// The breakpoints that the step may reach.
#[derive(Debug, Clone, Default)]
pub(crate) struct Breakpoints {
    list: Vec<Breakpoint>,
    /// The step cannot pass this: the breakpoints before it use up the violation.
    limit: f64,
    /// The relief and greatest step of the breakpoints added since `limit` last fell.
    batch: (f64, f64),
}

impl Breakpoints {
    /// Finds the breakpoints of a stripe's part of the pivot row.
    pub fn collect(stripe: &mut Stripe, ratios: &Ratios) {
        let mut this = std::mem::take(&mut stripe.breakpoints);
        this.list.clear();
        (this.limit, this.batch) = (NO_LIMIT, (0.0, 0.0));
        let (first, alpha) = (stripe.variables.start, &stripe.alpha[..]);
        let reduced = &ratios.reduced_costs[first..][..alpha.len()];
        let directions = &ratios.directions[first..][..alpha.len()];
        // Bounded variables only: a free one has no direction.
        let (sign, least_pivot) = (ratios.sign, ratios.least_pivot);
        let consider = |this: &mut Self, offset: usize| {
            // SAFETY: all three slices cover the stripe, and callers pass offsets within it.
            let (alpha, reduced, direction) = unsafe { (alpha.at(offset), reduced.at(offset), directions.at(offset)) };
            let (pivot, slack) = (sign * alpha * f64::from(direction), reduced * f64::from(direction));
            if (pivot * this.limit > slack) & (pivot > least_pivot) {
                this.add(first + offset, pivot, slack, ratios);
            }
        };
        match stripe.list() {
            Some(list) => list.iter().for_each(|&offset| consider(&mut this, offset as usize)),
            None => vectorized(
                #[inline(always)]
                || {
                    let mut reach = ratios.sign * this.limit;
                    let chunks = alpha
                        .as_chunks::<8>()
                        .0
                        .iter()
                        .zip(reduced.as_chunks::<8>().0)
                        .zip(directions.as_chunks::<8>().0);
                    for (k, ((alpha, reduced), directions)) in chunks.enumerate() {
                        let mut mask =
                            negative_mask(|lane| (reduced[lane] - alpha[lane] * reach) * f64::from(directions[lane]));
                        while mask != 0 {
                            consider(&mut this, 8 * k + mask.trailing_zeros() as usize);
                            mask &= mask - 1;
                            reach = ratios.sign * this.limit;
                        }
                    }
                    (alpha.len() / 8 * 8..alpha.len()).for_each(|offset| consider(&mut this, offset));
                },
            ),
        }
        let mut consider_free = |j: usize| {
            let entry = ratios.sign * alpha[j - first];
            if entry.abs() > ratios.least_pivot && ratios.states[j] == State::Free {
                this.add(j, entry.abs(), ratios.reduced_costs[j] * entry.signum(), ratios);
            }
        };
        match stripe.list().filter(|list| list.len() < ratios.free.len()) {
            Some(list) => list.iter().map(|&at| first + at as usize).for_each(consider_free),
            None => ratios
                .free
                .iter()
                .map(|&j| j as usize)
                .filter(|j| stripe.variables.contains(j))
                .for_each(&mut consider_free),
        }
        stripe.work += 20 * this.list.len();
        stripe.breakpoints = this;
    }

    #[inline(never)]
    fn add(&mut self, variable: usize, pivot: f64, slack: f64, ratios: &Ratios) {
        let (reciprocal, slack_allowed) =
            (1.0 / pivot, larger(slack + ratios.dual_tolerance, 0.1 * ratios.dual_tolerance));
        let relaxed_step = slack_allowed * reciprocal;
        let relief = pivot * (ratios.bounds.upper[variable] - ratios.bounds.lower[variable]);
        self.list.push(Breakpoint { variable: variable as u32, pivot, step: slack * reciprocal, relaxed_step, relief });
        self.batch = (self.batch.0 + relief, larger(self.batch.1, relaxed_step));
        if self.batch.0 >= ratios.violation {
            self.limit = smaller(self.limit, if relief >= ratios.violation { relaxed_step } else { self.batch.1 });
            self.batch = (0.0, 0.0);
        }
    }
}

/// Chooses the entering variable among the breakpoints of all stripes.
#[derive(Debug, Default)]
pub(crate) struct RatioTest {
    list: Vec<Breakpoint>,
    /// Where each group of breakpoints starts in `list`, and where its largest pivot is.
    groups: Vec<(usize, usize)>,
    /// The variables that the chosen step flips.
    pub flips: Vec<u32>,
}

impl RatioTest {
    fn gather(&mut self, stripes: &[Stripe]) {
        let limit = stripes.iter().fold(NO_LIMIT, |limit, stripe| smaller(limit, stripe.breakpoints.limit));
        self.flips.clear();
        self.list.clear();
        for stripe in stripes {
            self.list.extend(stripe.breakpoints.list.iter().filter(|breakpoint| breakpoint.step <= limit));
        }
    }

    /// The largest pivot among the first breakpoints: Harris's test without flips.
    pub fn choose_largest(&mut self, stripes: &[Stripe]) -> Option<usize> {
        self.gather(stripes);
        self.list.iter().max_by(|a, b| a.pivot.total_cmp(&b.pivot)).map(|breakpoint| breakpoint.variable as usize)
    }

    /// The least index among the first breakpoints, as Bland's rule asks.
    pub fn choose_least_index(&mut self, stripes: &[Stripe]) -> Option<usize> {
        self.gather(stripes);
        let largest = self.list.iter().fold(0.0, |largest, breakpoint| larger(largest, breakpoint.pivot));
        let tied = self.list.iter().filter(|breakpoint| breakpoint.pivot >= NEGLIGIBLE_PIVOT * largest);
        tied.map(|breakpoint| breakpoint.variable as usize).min()
    }

    /// The entering variable of the longest step with a sound pivot, or `None` if flipping every
    /// variable would leave more than `tolerance` of the violation.
    pub fn choose(&mut self, stripes: &[Stripe], violation: f64, tolerance: f64) -> Option<usize> {
        self.gather(stripes);
        if self.list.len() > 1 {
            self.narrow(violation);
            self.list.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        }
        // A group ends where going on would break the tolerance of any breakpoint not yet passed.
        let mut limit = NO_LIMIT;
        for breakpoint in self.list.iter_mut().rev() {
            limit = smaller(limit, breakpoint.relaxed_step);
            breakpoint.relaxed_step = limit;
        }
        self.groups.clear();
        let (mut end, mut left, mut largest) = (0, violation, 0.0);
        while end < self.list.len() && left > tolerance {
            let (start, mut best) = (end, end);
            while end == start || self.list.get(end).is_some_and(|next| next.step <= self.list[start].relaxed_step) {
                left -= self.list[end].relief;
                best = if self.list[end].pivot > self.list[best].pivot { end } else { best };
                end += 1;
            }
            largest = larger(largest, self.list[best].pivot);
            self.groups.push((start, best));
        }
        if left > tolerance {
            return None;
        }
        let sound = smaller(SMALL_PIVOT * largest, 1.0);
        let &(start, best) = self.groups.iter().rfind(|&&(_, best)| self.list[best].pivot >= sound)?;
        self.flips.extend(self.list[..start].iter().map(|breakpoint| breakpoint.variable));
        Some(self.list[best].variable as usize)
    }

    /// Drops far breakpoints before the sort, by growing a trial step until it uses up the violation.
    fn narrow(&mut self, violation: f64) {
        if self.list.len() < 24 {
            return;
        }
        let mut step = self.list.iter().fold(NO_LIMIT, |least, breakpoint| smaller(least, breakpoint.relaxed_step));
        loop {
            let (mut relief, mut next) = (0.0, NO_LIMIT);
            for breakpoint in &self.list {
                let reached = breakpoint.step <= step;
                relief += if reached { breakpoint.relief } else { 0.0 };
                next = smaller(next, if reached { NO_LIMIT } else { breakpoint.relaxed_step });
            }
            if relief >= violation || next == NO_LIMIT {
                return self.list.retain(|breakpoint| breakpoint.step <= step);
            }
            step = larger(4.0 * step, next);
        }
    }
}
