//! The final check: does an answer prove its claim on the model as the user gave it?

use crate::lp::{Claim, Lp, Vertex};
use crate::simd::larger;
use crate::{Basis, BasisStatus, Entity, Model, Residuals, Solution, Statistics, Status};

/// The violation of a bound or a sign that an answer may have: a few times the engine's
/// tolerance, which unscaling and postsolve may magnify.
const ALLOWED: f64 = 5e-7;
/// The share of a sum's terms that rounding may take on top of that.
const ROUNDING: f64 = 5e-10;
/// The weight that a Farkas vector or ray, scaled to a largest entry of one, may put on a blocked side.
const ALLOWED_IN_DIRECTION: f64 = 5e-8;
/// A Farkas margin or a ray's gain must exceed this share of its terms, or rounding could explain it.
const SIGNIFICANT: f64 = 1e-13;

/// A sum, and the sum of its terms' magnitudes.
#[derive(Debug, Clone, Copy, Default)]
struct Sum {
    value: f64,
    size: f64,
}

impl Sum {
    fn of(value: f64) -> Self {
        Self { value, size: value.abs() }
    }

    #[inline]
    fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
    }
}

fn times_columns(lp: &Lp, by_column: &[f64]) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); lp.rows()];
    for (j, &factor) in by_column.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
        let (rows, values) = lp.column(j);
        rows.iter().zip(values).for_each(|(&row, value)| sums[row as usize].add(factor * value));
    }
    sums
}

/// `start − aⱼᵀ by_row`.
#[inline]
fn minus_column_times(lp: &Lp, j: usize, start: f64, by_row: &[f64]) -> Sum {
    let ((rows, values), mut sum) = (lp.column(j), Sum::of(start));
    rows.iter().zip(values).for_each(|(&row, value)| sum.add(-value * by_row[row as usize]));
    sum
}

/// Accumulates the conditions of optimality over columns and rows. A NaN fails every one.
struct Conditions {
    residuals: Residuals,
    feasible: bool,
    optimal: bool,
    basic: usize,
}

impl Conditions {
    #[inline]
    fn check(&mut self, value: Sum, (lower, upper): (f64, f64), dual: Sum, status: BasisStatus) {
        let allowed = ALLOWED + ROUNDING * value.size;
        let violation = larger(lower - value.value, value.value - upper);
        let (rest, wrong_sign) = match status {
            BasisStatus::Basic => (value.value, dual.value.abs()),
            BasisStatus::Zero => (0.0, dual.value.abs()),
            _ if lower == upper => (lower, 0.0),
            BasisStatus::Lower => (lower, -dual.value),
            BasisStatus::Upper => (upper, dual.value),
        };
        self.residuals.primal = larger(violation, self.residuals.primal);
        self.residuals.dual = larger(wrong_sign, self.residuals.dual);
        self.feasible &= violation <= allowed && value.size.is_finite();
        self.optimal &= (value.value - rest).abs() <= allowed
            && wrong_sign <= ALLOWED + ROUNDING * dual.size
            && dual.size.is_finite();
        self.basic += usize::from(status == BasisStatus::Basic);
    }
}

/// The answer for the user. A claim that its proof does not bear out becomes a numerical failure.
pub(crate) fn certify(model: &Model, vertex: Vertex, claim: Claim) -> Solution {
    let (lp, sign) = (&model.lp, model.sense().sign());
    let Vertex { mut values, mut duals, column_status, row_status } = vertex;
    let mut conditions = Conditions { residuals: Residuals::default(), feasible: true, optimal: true, basic: 0 };
    let activities = times_columns(lp, &values);
    for (i, &activity) in activities.iter().enumerate() {
        conditions.check(
            activity,
            (lp.row_lower[i], lp.row_upper[i]),
            Sum { value: duals[i], size: 0.0 * duals[i] },
            row_status[i],
        );
    }
    let reduced_costs = (0..lp.columns()).map(|j| {
        let reduced = minus_column_times(lp, j, lp.cost[j], &duals);
        conditions.check(Sum::of(values[j]), (lp.lower[j], lp.upper[j]), reduced, column_status[j]);
        // Adding zero turns −0 into 0.
        if column_status[j] == BasisStatus::Basic { 0.0 } else { sign * reduced.value + 0.0 }
    });
    let reduced_costs = reduced_costs.collect();
    let objective =
        sign * (lp.cost.iter().zip(&values).map(|(cost, value)| cost * value).sum::<f64>() + lp.offset) + 0.0;
    let optimal = conditions.feasible && conditions.optimal && conditions.basic == lp.rows() && objective.is_finite();
    let (status, farkas, ray) = match claim {
        Claim::Optimal if optimal => (Status::Optimal, None, None),
        Claim::Infeasible(farkas) => match normalized(farkas).filter(|farkas| proves_infeasibility(lp, farkas)) {
            Some(farkas) => (Status::Infeasible, Some(farkas), None),
            None => (Status::NumericalFailure, None, None),
        },
        Claim::Unbounded(ray) => match normalized(ray).filter(|ray| conditions.feasible && is_ray(lp, ray)) {
            Some(ray) => (Status::Unbounded, None, Some(ray)),
            None => (Status::NumericalFailure, None, None),
        },
        Claim::Optimal => (Status::NumericalFailure, None, None),
        Claim::Stopped(status) => (status, None, None),
    };
    let has_objective = !matches!(status, Status::Infeasible | Status::Unbounded | Status::NumericalFailure);
    values.iter_mut().for_each(|value| *value += 0.0);
    duals.iter_mut().for_each(|dual| *dual = sign * *dual + 0.0);
    Solution {
        status,
        objective: (has_objective && objective.is_finite()).then_some(objective),
        values,
        activities: activities.iter().map(|activity| activity.value).collect(),
        duals,
        reduced_costs,
        basis: Basis::new(column_status, row_status),
        farkas,
        crossed_bounds: None,
        ray,
        residuals: conditions.residuals,
        statistics: Statistics::default(),
        columns: model.columns.clone(),
        rows: model.rows.clone(),
        #[cfg(feature = "exact")]
        exact: None,
    }
}

/// The first column or row whose bounds cross.
pub(crate) fn crossed_bounds(lp: &Lp) -> Option<Entity> {
    let crossed = |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).position(|(lower, upper)| lower > upper);
    crossed(&lp.lower, &lp.upper).map(Entity::Column).or_else(|| crossed(&lp.row_lower, &lp.row_upper).map(Entity::Row))
}

/// The direction with a largest magnitude of one, if it is finite and not zero.
fn normalized(mut direction: Vec<f64>) -> Option<Vec<f64>> {
    let largest = direction.iter().fold(0.0, |largest, entry| larger(largest, entry.abs()));
    direction.iter_mut().for_each(|entry| *entry = *entry / largest + 0.0);
    (largest > 0.0 && direction.iter().all(|entry| entry.is_finite())).then_some(direction)
}

pub(crate) fn proves_infeasibility(lp: &Lp, farkas: &[f64]) -> bool {
    let rows = (0..lp.rows()).map(|i| (Sum { value: farkas[i], size: 0.0 }, lp.row_lower[i], lp.row_upper[i]));
    let columns = (0..lp.columns()).map(|j| (minus_column_times(lp, j, 0.0, farkas), lp.lower[j], lp.upper[j]));
    let mut margin = Sum::default();
    for (weight, lower, upper) in rows.chain(columns) {
        let bound = if weight.value > 0.0 { lower } else { upper };
        if bound.is_finite() {
            margin.add(weight.value * bound);
        } else if weight.value.abs() > ALLOWED_IN_DIRECTION + ROUNDING * weight.size {
            return false;
        }
    }
    margin.value > SIGNIFICANT * margin.size
}

fn is_ray(lp: &Lp, ray: &[f64]) -> bool {
    let unblocked = |change: Sum, lower: f64, upper: f64| {
        let bound = if change.value > 0.0 { upper } else { lower };
        bound.is_infinite() || change.value.abs() <= ALLOWED_IN_DIRECTION + ROUNDING * change.size
    };
    let mut gain = Sum::default();
    lp.cost.iter().zip(ray).for_each(|(cost, entry)| gain.add(-cost * entry));
    gain.value > SIGNIFICANT * gain.size
        && (0..lp.columns()).all(|j| unblocked(Sum::of(ray[j]), lp.lower[j], lp.upper[j]))
        && times_columns(lp, ray)
            .iter()
            .enumerate()
            .all(|(i, &change)| unblocked(change, lp.row_lower[i], lp.row_upper[i]))
}
