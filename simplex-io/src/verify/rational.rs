//! The conditions that prove each status in an exact answer. They have no tolerance.
//!
//! Lists here hold the columns and then the rows.

use std::cmp::Ordering;

use simplex_core::{Entity, Model, Sense};

use super::{Check, list, present};
use crate::AnswerError;
use crate::answer::{Claim, Claims, ExactClaims, Place};
use crate::explain::entity_bounds;
use crate::ratio::Ratio;

/// The relative difference that rounding explains between an exact number and its floating-point copy.
const COPY_ERROR: f64 = 2e-15;

/// Checks the verdict of `claims`, whose `entries` are known to be the model's columns and rows.
pub(super) fn check(
    model: &Model,
    claims: &Claims,
    exact: &ExactClaims,
    entries: [&[Claim]; 2],
) -> Result<Vec<Check>, AnswerError> {
    let answer = Answer { model, claims, exact, entries: entries.into_iter().flatten().collect() };
    match claims.status.as_str() {
        "optimal" => answer.optimal(),
        "unbounded" => answer.unbounded(),
        _ => answer.infeasible(),
    }
}

pub(super) fn is_farkas(model: &Model, farkas: &[Ratio]) -> bool {
    Decimals(model).as_farkas(farkas).iter().all(|check| check.holds)
}

pub(super) fn is_ray(model: &Model, ray: &[Ratio]) -> bool {
    Decimals(model).as_ray(ray).iter().all(|check| check.holds)
}

struct Answer<'a> {
    model: &'a Model,
    claims: &'a Claims,
    exact: &'a ExactClaims,
    entries: Vec<&'a Claim>,
}

impl<'a> Answer<'a> {
    fn decimals(&self) -> Decimals<'a> {
        Decimals(self.model)
    }

    /// A feasible point, and reduced costs that are zero or press each column and row against the bound where it rests.
    fn optimal(&self) -> Result<Vec<Check>, AnswerError> {
        let model = self.model;
        let mut copies = Copies::new();
        let (point, mut checks) = self.feasible_point(&mut copies)?;
        let marginals =
            self.decimals().marginals(list("exact.duals", &self.exact.duals, model.num_rows())?, model.costs());
        let [mut resting, mut signs, mut total, mut count] =
            ["nonbasic values", "dual signs", "objective", "basis size"].map(Check::new);
        for (k, entity) in self.decimals().entities() {
            let (lower, upper) = entity_bounds(model, entity);
            let gain = if model.sense() == Sense::Maximize { marginals[k].clone() } else { -marginals[k].clone() };
            let (rest, wrong_sign) = match self.entries[k].basis {
                Place::Basic | Place::Unstated => (None, gain.abs()),
                Place::Zero => (Some(0.0), gain.abs()),
                Place::Lower => (Some(lower), gain),
                Place::Upper => (Some(upper), -gain),
            };
            match rest.map(Ratio::decimal) {
                Some(Some(rest)) => forbid(&mut resting, Some(entity), &(&point[k] - &rest).abs()),
                Some(None) => fail(&mut resting, Some(entity), f64::INFINITY),
                None => {}
            }
            // What is fixed cannot move, whatever its reduced cost.
            if lower != upper || rest.is_none() {
                forbid(&mut signs, Some(entity), &wrong_sign);
            }
            copies.compare(Some(entity), self.entries[k].dual, marginals[k].approximate());
        }
        let objective = present("exact.objective", &self.exact.objective)?;
        let mut error = &self.decimals().cost(&point) - objective;
        error += Ratio::decimal(model.constant()).expect("a model's constant is finite");
        forbid(&mut total, None, &error.abs());
        copies.compare(None, self.claims.objective, objective.approximate());
        let basic = self.entries.iter().filter(|entry| entry.basis == Place::Basic).count();
        if basic != model.num_rows() {
            fail(&mut count, None, basic.abs_diff(model.num_rows()) as f64);
        }
        checks.extend([resting, signs, total, count, copies.0]);
        Ok(checks)
    }

    fn unbounded(&self) -> Result<Vec<Check>, AnswerError> {
        let mut copies = Copies::new();
        let (_, mut checks) = self.feasible_point(&mut copies)?;
        let ray = list("exact.ray", &self.exact.ray, self.model.num_columns())?;
        copies.compare_direction(list("ray", &self.claims.ray, ray.len())?, ray, Entity::Column);
        checks.extend(self.decimals().as_ray(ray));
        checks.push(copies.0);
        Ok(checks)
    }

    /// The weighted sum of the columns and rows is zero at every point, and yet positive all over their bounds.
    fn infeasible(&self) -> Result<Vec<Check>, AnswerError> {
        let crossing = self.decimals().entities().find_map(|(_, entity)| {
            let (lower, upper) = entity_bounds(self.model, entity);
            let gap = (lower > upper).then(|| Some(&Ratio::decimal(lower)? - &Ratio::decimal(upper)?))??;
            Some(Check { at: Some(entity), ..margin("crossed bounds", &gap) })
        });
        if let Some(crossing) = crossing {
            return Ok(vec![crossing]);
        }
        let farkas = list("exact.farkas", &self.exact.farkas, self.model.num_rows())?;
        let mut copies = Copies::new();
        copies.compare_direction(list("farkas", &self.claims.farkas, farkas.len())?, farkas, Entity::Row);
        Ok([&self.decimals().as_farkas(farkas)[..], &[copies.0]].concat())
    }

    /// The claimed values with their activities, and the checks of their bounds.
    fn feasible_point(&self, copies: &mut Copies) -> Result<(Vec<Ratio>, Vec<Check>), AnswerError> {
        let point =
            self.decimals().with_activities(list("exact.values", &self.exact.values, self.model.num_columns())?);
        let mut checks = vec![Check::new("column bounds"), Check::new("row bounds")];
        for (k, entity) in self.decimals().entities() {
            let check = &mut checks[usize::from(matches!(entity, Entity::Row(_)))];
            let (lower, upper) = entity_bounds(self.model, entity);
            let below = Ratio::decimal(lower).map(|lower| &lower - &point[k]);
            let above = Ratio::decimal(upper).map(|upper| &point[k] - &upper);
            below.iter().chain(&above).for_each(|violation| forbid(check, Some(entity), violation));
            copies.compare(Some(entity), self.entries[k].value, point[k].approximate());
        }
        Ok((point, checks))
    }
}

/// A model with its numbers taken as decimals.
struct Decimals<'a>(&'a Model);

impl Decimals<'_> {
    fn as_ray(&self, ray: &[Ratio]) -> [Check; 2] {
        let rates = self.with_activities(ray);
        let mut blocked = Check::new("blocked rates");
        for (k, entity) in self.entities() {
            if self.bound(entity, rates[k].sign()).is_finite() {
                forbid(&mut blocked, Some(entity), &rates[k].abs());
            }
        }
        let cost = self.cost(ray);
        let gain = if self.0.sense() == Sense::Maximize { cost } else { -cost };
        [blocked, margin("gain along the ray", &gain)]
    }

    fn as_farkas(&self, farkas: &[Ratio]) -> [Check; 2] {
        let weights = self.marginals(farkas, &vec![0.0; self.0.num_columns()]);
        let mut unbounded = Check::new("weights without a bound");
        let mut least = Ratio::zero();
        for (k, entity) in self.entities() {
            match self.bound(entity, weights[k].sign().reverse()) {
                bound if bound.is_finite() => least += &weights[k] * bound,
                _ => forbid(&mut unbounded, Some(entity), &weights[k].abs()),
            }
        }
        [unbounded, margin("Farkas margin", &least)]
    }

    fn entities(&self) -> impl Iterator<Item = (usize, Entity)> + use<> {
        let columns = (0..self.0.num_columns()).map(Entity::Column);
        columns.chain((0..self.0.num_rows()).map(Entity::Row)).enumerate()
    }

    /// The upper bound for `Greater`, and else the lower.
    fn bound(&self, entity: Entity, side: Ordering) -> f64 {
        let (lower, upper) = entity_bounds(self.0, entity);
        if side.is_gt() { upper } else { lower }
    }

    fn cost(&self, values: &[Ratio]) -> Ratio {
        let mut sum = Ratio::zero();
        values.iter().zip(self.0.costs()).for_each(|(value, &cost)| sum += value * cost);
        sum
    }

    fn with_activities(&self, values: &[Ratio]) -> Vec<Ratio> {
        let mut all = values.to_vec();
        all.resize(values.len() + self.0.num_rows(), Ratio::zero());
        let moving = self.0.matrix().outer_iterator().zip(values).filter(|(_, value)| value.sign().is_ne());
        for (column, value) in moving {
            column.iter().for_each(|(row, &entry)| all[values.len() + row] += value * entry);
        }
        all
    }

    /// `costs − Aᵀ duals`, and then `duals`.
    fn marginals(&self, duals: &[Ratio], costs: &[f64]) -> Vec<Ratio> {
        let reduced_costs = self.0.matrix().outer_iterator().zip(costs).map(|(column, &cost)| {
            let mut marginal = Ratio::decimal(cost).expect("a model's costs are finite");
            let weighted = column.iter().filter(|&(row, _)| duals[row].sign().is_ne());
            weighted.for_each(|(row, &entry)| marginal += &duals[row] * -entry);
            marginal
        });
        reduced_costs.chain(duals.iter().cloned()).collect()
    }
}

/// Records that `violation` must not be positive.
fn forbid(check: &mut Check, at: Option<Entity>, violation: &Ratio) {
    if violation.sign().is_gt() {
        fail(check, at, violation.approximate().max(f64::MIN_POSITIVE));
    }
}

fn fail(check: &mut Check, at: Option<Entity>, violation: f64) {
    check.holds = false;
    if violation > check.value {
        check.value = violation;
        check.at = at;
    }
}

fn margin(what: &'static str, margin: &Ratio) -> Check {
    Check { holds: margin.sign().is_gt(), value: margin.approximate(), is_margin: true, ..Check::new(what) }
}

/// The floating-point fields are no part of the proof, but whoever reads them must not be misled.
struct Copies(Check);

impl Copies {
    fn new() -> Self {
        Self(Check { tolerance: COPY_ERROR, ..Check::new("rounded copies") })
    }

    /// JSON has `null` for a number beyond the range of an `f64`.
    fn compare(&mut self, at: Option<Entity>, copy: Option<f64>, original: f64) {
        let original = original.clamp(f64::MIN, f64::MAX);
        let copy = copy.unwrap_or(f64::MAX.copysign(original));
        let error = (copy - original).abs() / original.abs().max(f64::MIN_POSITIVE);
        if error > COPY_ERROR {
            fail(&mut self.0, at, error);
        }
    }

    /// A direction has no scale, so each is taken in units of its largest entry.
    fn compare_direction(&mut self, copy: &[f64], original: &[Ratio], entity: fn(usize) -> Entity) {
        let copy_unit = copy.iter().fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
        let unit = original.iter().map(Ratio::abs).reduce(|a, b| if b.exceeds(&a) { b } else { a });
        let Some(unit) = unit.filter(|unit| unit.sign().is_gt()) else { return };
        for (index, (copy, original)) in copy.iter().zip(original).enumerate() {
            self.compare(Some(entity(index)), Some(copy / copy_unit), original.approximate_in(&unit));
        }
    }
}
