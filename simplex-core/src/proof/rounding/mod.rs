//! What may count as rounding in a model's data, and so how far each of its numbers may move.
//!
//! Nothing here is computed until a proof needs it. `docs/proofs.md` states the rule.

mod sizes;
mod specks;

use std::cell::OnceCell;

use specks::Floors;
pub(super) use specks::{has_tiny_number, is_tiny};

use super::accuracy::Accuracy;
use super::variables::{Space, apart, bounds};
use crate::Options;
use crate::data::lp::Lp;

/// A number that is small only beside its surroundings moves by no more than this, in a model of ordinary units:
/// what other solvers forgive everywhere.
const MOST_SLACK: f64 = 1e-7;

/// Which numbers [`Rounding::swept`] changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sweep {
    /// Specks become zero, and bounds that cross meet.
    Specks,
    Crossings,
}

pub(crate) struct Rounding<'a> {
    /// The model as written.
    lp: &'a Lp,
    pub(super) accuracy: Accuracy,
    feasibility_tolerance: f64,
    floors: OnceCell<Floors>,
    sizes: [OnceCell<Vec<f64>>; 2],
}

impl<'a> Rounding<'a> {
    pub fn new(lp: &'a Lp, options: &Options) -> Self {
        Self {
            lp,
            accuracy: Accuracy::new(options.tolerance),
            feasibility_tolerance: options.feasibility_tolerance,
            floors: OnceCell::new(),
            sizes: Default::default(),
        }
    }

    pub(super) fn lp(&self) -> &'a Lp {
        self.lp
    }

    pub(super) fn feasibility_tolerance(&self) -> f64 {
        self.feasibility_tolerance
    }

    /// The feasibility tolerance, or a little short of it so that an exact check agrees.
    pub(super) fn asked(&self) -> f64 {
        0.999 * self.feasibility_tolerance
    }

    /// The model that was meant, if it is another than the one written.
    pub fn swept(&self, sweep: Sweep) -> Option<Lp> {
        let has_candidates = sweep == Sweep::Specks && has_tiny_number(self.lp);
        let mut meant = has_candidates.then(|| self.floors().without_specks(self.lp)).flatten();
        for k in crossings(self.lp) {
            let point = self.meeting_point(k)?;
            let meant = meant.get_or_insert_with(|| self.lp.clone());
            match k.checked_sub(meant.columns()) {
                None => (meant.lower[k], meant.upper[k]) = (point, point),
                Some(i) => (meant.row_lower[i], meant.row_upper[i]) = (point, point),
            }
        }
        meant
    }

    /// The value that crossed bounds stand for.
    pub(super) fn meeting_point(&self, k: usize) -> Option<f64> {
        let (lower, upper) = bounds(self.lp, k);
        let nearest_zero = 0f64.clamp(upper, lower);
        let slack = self.slack(Space::Primal, k).max(0.5 * self.accuracy.thin * nearest_zero.abs());
        let is_near = |point: &f64| (lower - point).max(point - upper) <= slack;
        [nearest_zero, 0.5 * lower + 0.5 * upper].into_iter().find(is_near)
    }

    /// The size that the model's own bounds give to a value, or its costs to a reduced cost. Zero if they give none.
    pub(super) fn size(&self, space: Space, k: usize) -> f64 {
        self.sizes(space)[k]
    }

    pub(super) fn sizes(&self, space: Space) -> &[f64] {
        self.sizes[space as usize].get_or_init(|| sizes::of(self.lp, space, self.floors()))
    }

    /// How far a bound, or a column's cost, may move where the model has no optimum otherwise.
    pub(super) fn slack(&self, space: Space, k: usize) -> f64 {
        self.slack_with(space, k, self.asked())
    }

    /// The same with another feasibility tolerance.
    fn slack_with(&self, space: Space, k: usize, asked: f64) -> f64 {
        let floors = self.floors();
        let beside_others = (self.accuracy.thin * self.size(space, k)).min(MOST_SLACK * floors.unit(space));
        let asked = if space == Space::Primal { asked } else { 0.0 };
        floors.of(space, k).max(floors.of_a_lone_number(space)).max(beside_others).max(asked)
    }

    /// The same with the rounding of all the terms around it, if those turn out as large as their sizes.
    pub(super) fn play(&self, space: Space, k: usize) -> f64 {
        self.slack(space, k).max(self.accuracy.thin * self.size(space, k))
    }

    /// What any sum may be off by.
    pub(super) fn least_leeway(&self) -> Leeway {
        Leeway::of_sums(self.lp, |space, k| self.floors().of(space, k))
    }

    /// The slack of every sum, with this much of the feasibility tolerance.
    pub(super) fn leeway_of_slack(&self, asked: f64) -> Leeway {
        Leeway::of_sums(self.lp, |space, k| self.slack_with(space, k, asked))
    }

    /// Adds what it takes to turn a proof for `meant`, with these values and duals, into one for the model as written.
    pub(super) fn add_swept(&self, leeway: &mut Leeway, meant: &Lp, values: &[f64], duals: &[f64]) {
        let (lp, columns) = (self.lp, self.lp.columns());
        let variables = columns + lp.rows();
        let mut of_entries = [vec![0.0; variables], vec![0.0; variables]];
        for j in (0..columns).filter(|&j| lp.column(j).0.len() != meant.column(j).0.len()) {
            for (i, entry) in super::sum::entries(lp, j).filter(|&(i, entry)| self.floors().is_speck(i, j, entry)) {
                of_entries[Space::Primal as usize][columns + i] += (entry * values[j]).abs();
                of_entries[Space::Dual as usize][j] += (entry * duals[i]).abs();
            }
        }
        for k in 0..variables {
            let of_bounds = apart(bounds(lp, k), bounds(meant, k));
            let of_cost = if k < columns { (lp.cost[k] - meant.cost[k]).abs() } else { 0.0 };
            for (space, change) in [(Space::Primal, of_bounds), (Space::Dual, of_cost)] {
                // Terms beyond this were no specks after all, and the proof fails.
                let of_entries = of_entries[space as usize][k].min(MOST_SLACK * self.floors().unit(space));
                if change + of_entries > 0.0 {
                    leeway.allow(space, k, (leeway.of(space, k) + change + of_entries) * (1.0 + 1e-6), variables);
                }
            }
        }
    }

    fn floors(&self) -> &Floors {
        self.floors.get_or_init(|| Floors::new(self.lp, self.accuracy.tolerance))
    }
}

/// The variables whose lower bound exceeds their upper.
pub(super) fn crossings(lp: &Lp) -> impl Iterator<Item = usize> {
    let pairs = lp.lower.iter().zip(&lp.upper).chain(lp.row_lower.iter().zip(&lp.row_upper));
    pairs.enumerate().filter(|(_, (lower, upper))| lower > upper).map(|(k, _)| k)
}

/// How far each value may be beyond its bounds, and each column's reduced cost on the wrong side, whatever its terms.
#[derive(Debug, Clone, Default)]
pub(super) struct Leeway([Vec<f64>; 2]);

impl Leeway {
    /// For the rows' activities and the columns' reduced costs.
    fn of_sums(lp: &Lp, amount: impl Fn(Space, usize) -> f64) -> Self {
        let of_space = |space: Space| {
            // Zeros that are never written take no memory.
            let mut amounts = vec![0.0; lp.columns() + lp.rows()];
            (0..amounts.len()).filter(|&k| space.is_sum(lp, k)).for_each(|k| amounts[k] = amount(space, k));
            amounts
        };
        Self(Space::BOTH.map(of_space))
    }

    pub fn is_none(&self, space: Space) -> bool {
        self.0[space as usize].is_empty()
    }

    #[inline]
    pub fn of(&self, space: Space, k: usize) -> f64 {
        self.0[space as usize].get(k).copied().unwrap_or(0.0)
    }

    /// Raises that of `k`, which is one of so many `variables`.
    pub fn allow(&mut self, space: Space, k: usize, amount: f64, variables: usize) {
        let amounts = &mut self.0[space as usize];
        amounts.resize(variables, 0.0);
        amounts[k] = amounts[k].max(amount);
    }

    /// Raises each to that of `other`.
    pub fn include(&mut self, other: &Self) {
        for (amounts, others) in self.0.iter_mut().zip(&other.0) {
            amounts.resize(amounts.len().max(others.len()), 0.0);
            amounts.iter_mut().zip(others).for_each(|(amount, &other)| *amount = amount.max(other));
        }
    }
}
