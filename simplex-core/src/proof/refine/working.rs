//! The problem that refinement works on, and its accurate solution at a basis.

use super::kernel::{Estimate, RESOLUTION};
use super::tableau::Tableau;
use crate::BasisStatus;
use crate::data::lp::{Lp, Vertex};
use crate::proof::rounding::Leeway;
use crate::proof::sum::{Range, Sum, entries};
use crate::proof::variables::{Space, apart, bounds, resting_value, sign_range};
use crate::runtime::workers::Workers;
use crate::tuning::work_of;

/// An entry of a proof is put within its range, which may use this share of the leeway of each sum that it enters.
const SHARE_OF_LEEWAY: f64 = 0.25;

/// A basis, with the model's bounds and costs by variable. Some may have given way to rounding.
pub(super) struct Working<'a> {
    pub lp: &'a Lp,
    pub statuses: Vec<BasisStatus>,
    pub bounds: Vec<Range>,
    pub costs: Vec<Sum>,
}

/// A value beyond its bound, or a reduced cost of the wrong sign.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fault {
    pub variable: usize,
    /// Positive if the number is too high, negative if too low.
    pub excess: f64,
    /// Its magnitude as a share of the number's sensitivity.
    pub share: f64,
    /// The magnitude up to which the leeway covers it.
    pub harmless: f64,
}

impl Fault {
    pub fn of(variable: usize, estimate: Estimate, range: Range) -> Option<Self> {
        let excess = estimate.number.excess(range);
        if excess <= RESOLUTION * estimate.sensitivity() {
            return None;
        }
        let sign = if estimate.number.minus(range.1) > 0.0 { 1.0 } else { -1.0 };
        Some(Self { variable, excess: sign * excess, share: excess / (excess + estimate.sensitivity()), harmless: 0.0 })
    }

    pub fn is_harmless(&self) -> bool {
        self.excess.abs() <= self.harmless
    }
}

/// The basic solution of a [`Working`] problem.
pub(super) struct Solved<'a> {
    pub tableau: Tableau<'a>,
    pub values: Vec<Estimate>,
    pub reduced_costs: Vec<Estimate>,
}

impl Solved<'_> {
    pub fn is_finite(&self) -> bool {
        self.values.iter().chain(&self.reduced_costs).all(|estimate| estimate.sensitivity().is_finite())
    }

    pub fn of(&self, space: Space) -> &[Estimate] {
        if space == Space::Primal { &self.values } else { &self.reduced_costs }
    }
}

impl<'a> Working<'a> {
    pub fn new(lp: &'a Lp, statuses: Vec<BasisStatus>) -> Self {
        let bounds = (0..statuses.len()).map(|k| bounds(lp, k)).collect();
        let mut costs: Vec<Sum> = lp.cost.iter().map(|&cost| Sum::of(cost)).collect();
        costs.resize(statuses.len(), Sum::default());
        Self { lp, statuses, bounds, costs }
    }

    /// Repairs the basis if it is singular.
    pub fn solve(&mut self, workers: &mut Workers) -> Solved<'a> {
        let tableau = Tableau::new(self.lp, &mut self.statuses);
        let mut reduced_costs = Vec::new();
        let values = workers.join(
            work_of::accurate_values(tableau.work()),
            || tableau.values(|k| resting_value(self.statuses[k], self.bounds[k]).unwrap_or(0.0)),
            || reduced_costs = tableau.reduced_costs(|k| self.costs[k]),
        );
        Solved { tableau, values, reduced_costs }
    }

    pub fn objective(&self, values: &[Estimate]) -> f64 {
        let terms = self.lp.cost.iter().zip(values).map(|(cost, value)| cost * value.number.value());
        self.lp.offset + terms.sum::<f64>()
    }

    pub fn is_fixed(&self, k: usize) -> bool {
        self.bounds[k].0 == self.bounds[k].1
    }

    /// Whether the number of `k` has one value that it must take: a fixed value, or a free variable's reduced cost.
    pub fn is_tied(&self, space: Space, k: usize) -> bool {
        if space == Space::Primal { self.is_fixed(k) } else { self.bounds[k] == (f64::NEG_INFINITY, f64::INFINITY) }
    }

    /// How far a bound of `k`, or its cost, is from the model's.
    pub fn moved(&self, space: Space, k: usize) -> f64 {
        match space {
            Space::Primal => apart(bounds(self.lp, k), self.bounds[k]),
            Space::Dual => self.costs[k].minus(self.lp.cost.get(k).copied().unwrap_or(0.0)).abs(),
        }
    }

    pub fn faults(&self, solved: &Solved, space: Space, leeway: &Leeway) -> Vec<Fault> {
        let mut faults: Vec<Fault> = match space {
            Space::Primal => {
                solved.values.iter().enumerate().filter_map(|(k, &value)| Fault::of(k, value, self.bounds[k])).collect()
            }
            Space::Dual => self.wrong_signs(&solved.reduced_costs).collect(),
        };
        if faults.is_empty() {
            return faults;
        }
        let (lp, columns) = (self.lp, self.lp.columns());
        let left = |k: usize| (leeway.of(space, k) - self.moved(space, k)).max(0.0);
        let mut passed_on = vec![f64::INFINITY; self.statuses.len()];
        for j in 0..columns {
            for (i, coefficient) in entries(lp, j) {
                let (sum, entry) = if space == Space::Primal { (columns + i, j) } else { (j, columns + i) };
                passed_on[entry] = passed_on[entry].min(SHARE_OF_LEEWAY * leeway.of(space, sum) / coefficient.abs());
            }
        }
        for fault in &mut faults {
            let k = fault.variable;
            fault.harmless = if space.is_sum(lp, k) { 0.5 * left(k) } else { left(k).max(passed_on[k]) };
        }
        faults
    }

    /// The variables whose move would lower what `reduced_costs` are of.
    pub fn wrong_signs(&self, reduced_costs: &[Estimate]) -> impl Iterator<Item = Fault> {
        let range = |k: usize| sign_range(self.statuses[k], self.bounds[k]);
        reduced_costs.iter().enumerate().filter_map(move |(k, &estimate)| Fault::of(k, estimate, range(k)))
    }

    /// A fixed variable is said to rest on the bound that its reduced cost presses against.
    pub fn pressed_status(&self, solved: &Solved, k: usize) -> BasisStatus {
        match (self.statuses[k], bounds(self.lp, k)) {
            (status, (lower, upper)) if status == BasisStatus::Basic || lower < upper => status,
            _ if solved.reduced_costs[k].number.value() < 0.0 => BasisStatus::Upper,
            _ => BasisStatus::Lower,
        }
    }

    /// The solution in `f64`, with zero for values and duals that are no more than `floors` of their sensitivity.
    pub fn vertex(&self, solved: &Solved, [value_floor, dual_floor]: [f64; 2]) -> Vertex {
        let columns = self.lp.columns();
        Vertex {
            values: solved.values[..columns].iter().map(|value| value.above(value_floor)).collect(),
            duals: solved.reduced_costs[columns..].iter().map(|dual| dual.above(dual_floor)).collect(),
            column_status: (0..columns).map(|k| self.pressed_status(solved, k)).collect(),
            row_status: (columns..self.statuses.len()).map(|k| self.pressed_status(solved, k)).collect(),
        }
    }
}
