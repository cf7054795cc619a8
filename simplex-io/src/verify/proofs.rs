//! The conditions that prove each status. Columns and rows are treated alike, as quantities with bounds.

use num_bigint::Sign;
use simplex_core::{Entity, Model, Sense};

use super::Check;
use super::exact::{Exact, Sum};
use crate::answer::{Claim, Place};
use crate::explain::entity_bounds;
use crate::{AnswerError, printable};

/// For values and duals: ten times the tolerance to which solvers usually work.
const ABSOLUTE: f64 = 1e-6;
/// For a Farkas vector or ray whose largest entry is one.
const DIRECTION: f64 = 1e-7;
/// The share of a sum's terms that a floating-point solver may lose to rounding.
const ROUNDING: f64 = 1e-9;
/// The most that rounding may excuse, as a share of the model's largest bound or cost. Without it,
/// huge entries that cancel would buy a false proof any tolerance it needs.
const ROUNDING_CAP: f64 = 1e-3;
/// A margin below this share of its terms could come from rounding the model's decimals to binary.
const MARGIN: f64 = 1e-14;

/// A fixed part, and a part that grows with the terms of a sum up to a cap.
struct Tolerance {
    fixed: Exact,
    cap: Exact,
}

impl Tolerance {
    fn for_values(scale: f64) -> Self {
        Self { fixed: Exact::new(ABSOLUTE), cap: Exact::new(ROUNDING_CAP * (1.0 + scale)) }
    }

    /// For a direction whose largest entry is `unit`.
    fn for_direction(model: &Model, unit: f64) -> Self {
        let (unit, scale) = (Exact::new(unit), largest(model.matrix().data()));
        Self { fixed: &unit * DIRECTION, cap: &unit * (ROUNDING_CAP * (1.0 + scale)) }
    }

    fn of(&self, sum: &Sum) -> Exact {
        let rounding = &sum.magnitude * ROUNDING;
        (if rounding.exceeds(&self.cap) { self.cap.clone() } else { rounding }) + &self.fixed
    }
}

pub(super) fn optimal(
    model: &Model,
    columns: &[Claim],
    rows: &[Claim],
    objective: f64,
) -> Result<Vec<Check>, AnswerError> {
    let claims = || columns.iter().chain(rows);
    let (values, duals) = (numbers(claims(), |claim| claim.value)?, numbers(claims(), |claim| claim.dual)?);
    let (x, y) = (&values[..columns.len()], &duals[columns.len()..]);
    let point = extend_to_rows(model, x);
    let prices = extend_to_columns(model, y, |column| model.costs()[column]);
    let (primal, dual) = (primal_tolerance(model), Tolerance::for_values(largest(model.costs())));

    let [mut activities, mut reduced_costs, mut resting, mut signs, mut total, mut count] =
        ["activities", "reduced costs", "nonbasic values", "dual signs", "objective", "basis size"].map(Check::new);
    for (k, (entity, claim)) in entities(model).zip(claims()).enumerate() {
        let (at, value, price) = (Some(entity), &point[k].total, &prices[k].total);
        let allowed = primal.of(&point[k]);
        let dual_allowed = if k < x.len() { dual.of(&prices[k]) } else { dual.fixed.clone() };
        if k < x.len() {
            reduced_costs.observe(at, &(price - &Exact::new(duals[k])).abs(), &dual_allowed);
        } else {
            activities.observe(at, &(value - &Exact::new(values[k])).abs(), &allowed);
        }
        let (lower, upper) = entity_bounds(model, entity);
        let gain = if model.sense() == Sense::Maximize { price.clone() } else { -price.clone() };
        let (rest, wrong_sign) = match claim.basis {
            Place::Basic => (None, gain.abs()),
            Place::Zero => (Some(0.0), gain.abs()),
            Place::Lower => (Some(lower), gain),
            Place::Upper => (Some(upper), -gain),
        };
        match rest.map(Exact::finite) {
            Some(Some(rest)) => resting.observe(at, &(value - &rest).abs(), &allowed),
            Some(None) => resting = Check { holds: false, value: f64::INFINITY, tolerance: ABSOLUTE, at, ..resting },
            None => {}
        }
        // What is fixed cannot move, whatever its price.
        if lower != upper || claim.basis == Place::Basic {
            signs.observe(at, &wrong_sign, &dual_allowed);
        }
    }
    let cost = dot(model.costs(), x);
    let error = &(Exact::new(model.constant()) + &cost.total) - &Exact::new(objective);
    total.observe(None, &error.abs(), &(&cost.magnitude * ROUNDING + &primal.fixed));
    let basic = claims().filter(|claim| claim.basis == Place::Basic).count();
    count.observe(None, &Exact::new(basic.abs_diff(rows.len()) as f64), &Exact::default());

    let mut checks = feasible(model, &point).to_vec();
    checks.extend([activities, reduced_costs, resting, signs, total, count]);
    Ok(checks)
}

pub(super) fn crossed_bounds(model: &Model) -> Option<Check> {
    entities(model).find_map(|entity| {
        let (lower, upper) = entity_bounds(model, entity);
        let gap = (lower > upper).then(|| &Exact::new(lower) - &Exact::new(upper))?;
        Some(Check { at: Some(entity), ..Check::margin("crossed bounds", &gap, &Exact::default(), 1.0) })
    })
}

/// `yᵀr − (Aᵀy)ᵀx` is zero wherever `r = Ax`, so a positive least value over the bounds rules out every point.
pub(super) fn infeasible(model: &Model, farkas: &[f64]) -> Vec<Check> {
    let unit = largest(farkas);
    let tolerance = Tolerance::for_direction(model, unit);
    let (mut open, mut least) = (Check::new("weight on no bound"), Sum::default());
    for (entity, weight) in entities(model).zip(extend_to_columns(model, farkas, |_| 0.0)) {
        let (lower, upper) = entity_bounds(model, entity);
        let bound = if weight.total.sign() == Sign::Plus { lower } else { upper };
        if bound.is_finite() {
            least.add_term(&(&weight.total * bound));
        } else {
            let allowed =
                if matches!(entity, Entity::Row(_)) { tolerance.fixed.clone() } else { tolerance.of(&weight) };
            open.observe(Some(entity), &weight.total.abs(), &allowed);
        }
    }
    vec![open.per(unit), Check::margin("contradiction", &least.total, &(&least.magnitude * MARGIN), unit)]
}

pub(super) fn unbounded(model: &Model, columns: &[Claim], ray: &[f64]) -> Result<Vec<Check>, AnswerError> {
    let mut checks = feasible(model, &extend_to_rows(model, &numbers(columns.iter(), |claim| claim.value)?)).to_vec();
    let unit = largest(ray);
    let tolerance = Tolerance::for_direction(model, unit);
    let mut blocked = Check::new("ray against bounds");
    for (entity, motion) in entities(model).zip(extend_to_rows(model, ray)) {
        let (lower, upper) = entity_bounds(model, entity);
        if if motion.total.sign() == Sign::Plus { upper } else { lower }.is_finite() {
            blocked.observe(Some(entity), &motion.total.abs(), &tolerance.of(&motion));
        }
    }
    let slope = dot(model.costs(), ray);
    let gain = if model.sense() == Sense::Maximize { slope.total } else { -slope.total };
    checks.extend([blocked.per(unit), Check::margin("gain along the ray", &gain, &(&slope.magnitude * MARGIN), unit)]);
    Ok(checks)
}

fn feasible(model: &Model, point: &[Sum]) -> [Check; 2] {
    let tolerance = primal_tolerance(model);
    let mut checks = ["column bounds", "row bounds"].map(Check::new);
    for (entity, value) in entities(model).zip(point) {
        let (lower, upper) = entity_bounds(model, entity);
        let below = Exact::finite(lower).map(|lower| &lower - &value.total);
        let above = Exact::finite(upper).map(|upper| &value.total - &upper);
        let (check, allowed) = (&mut checks[usize::from(matches!(entity, Entity::Row(_)))], tolerance.of(value));
        below.iter().chain(&above).for_each(|violation| check.observe(Some(entity), violation, &allowed));
    }
    checks
}

fn primal_tolerance(model: &Model) -> Tolerance {
    let bounds = [model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()];
    Tolerance::for_values(largest(&bounds.map(largest)))
}

/// Columns, then rows: the order of every list here.
fn entities(model: &Model) -> impl Iterator<Item = Entity> {
    (0..model.num_columns()).map(Entity::Column).chain((0..model.num_rows()).map(Entity::Row))
}

/// `x`, then `Ax`.
fn extend_to_rows(model: &Model, x: &[f64]) -> Vec<Sum> {
    let mut sums: Vec<Sum> = x.iter().map(|&value| Sum::of(value)).collect();
    sums.resize(x.len() + model.num_rows(), Sum::default());
    for (column, &value) in model.matrix().outer_iterator().zip(x) {
        column.iter().for_each(|(row, &entry)| sums[x.len() + row].add_product(entry, value));
    }
    sums
}

/// `cost − Aᵀy`, then `y`.
fn extend_to_columns(model: &Model, y: &[f64], cost: impl Fn(usize) -> f64) -> Vec<Sum> {
    let columns = model.matrix().outer_iterator().enumerate().map(|(index, column)| {
        let mut sum = Sum::of(cost(index));
        column.iter().for_each(|(row, &entry)| sum.add_product(-entry, y[row]));
        sum
    });
    columns.chain(y.iter().map(|&value| Sum::of(value))).collect()
}

fn dot(a: &[f64], b: &[f64]) -> Sum {
    let mut sum = Sum::default();
    a.iter().zip(b).for_each(|(&a, &b)| sum.add_product(a, b));
    sum
}

/// The largest finite magnitude.
fn largest(values: &[f64]) -> f64 {
    values.iter().filter(|value| value.is_finite()).fold(0.0, |largest, value| largest.max(value.abs()))
}

fn numbers<'a>(
    claims: impl Iterator<Item = &'a Claim>,
    field: impl Fn(&Claim) -> Option<f64>,
) -> Result<Vec<f64>, AnswerError> {
    let missing = |claim: &Claim| AnswerError::NoProof(format!("\"{}\" lacks a number", printable(&claim.name)));
    claims.map(|claim| field(claim).ok_or_else(|| missing(claim))).collect()
}
