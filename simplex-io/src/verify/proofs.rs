//! The conditions that prove each status, as `docs/proofs.md` states them. Columns and rows are treated alike,
//! as quantities with bounds, and every list has the columns first.

use num_bigint::Sign;
use simplex_core::{Entity, Model, Sense};

use super::Check;
use super::accounted::accounted_terms;
use super::exact::{Exact, Sum};
use super::forgiven::{largest, largest_demand};
use super::system::{Range, System};
use super::tolerance::Tolerance;
use super::truth;
use crate::answer::{Claim, Place};
use crate::explain::entity_bounds;
use crate::{AnswerError, printable};

const INF: f64 = f64::INFINITY;
/// A sum below this share of its terms could come of rounding the model's decimals to binary.
const SIGNIFICANT: f64 = 1e-14;
/// Where exact arithmetic takes too long, a direction must rule out all solutions up to this many times the model's numbers.
const FAR_BEYOND: f64 = 1e3;
/// No violation may exceed this share of what the model's own numbers account for in its sum.
const OF_ACCOUNTED: f64 = 1e-3;
/// An objective of zero is met to this share of its terms: far less than rounding one of them.
const VANISHED: f64 = 1e-24;

/// A column's or a row's value or reduced cost, and what it may be off by.
struct Quantity {
    sum: Sum,
    allowed: Exact,
    /// The part of that which is for an adjustment.
    forgiven: f64,
}

/// The entries of a vector and the sums of its `system`.
fn quantities(system: &System, vector: &[f64], tolerance: Tolerance, forgiven: [f64; 2]) -> [Vec<Quantity>; 2] {
    let vector = tolerance.cleared(system, vector, 1.0);
    let quantity =
        |sum: Sum, allowed: Exact, forgiven: f64| Quantity { sum, allowed: allowed + &Exact::new(forgiven), forgiven };
    let of_entry = |entry: f64| quantity(Sum::of(entry), tolerance.of(&Exact::new(entry.abs())), forgiven[0]);
    let of_sum = |(sum, accounted): (Sum, f64)| {
        let cap = Exact::new(accounted.min(f64::MAX) * OF_ACCOUNTED.max(tolerance.share));
        let allowed = tolerance.of(&sum.magnitude);
        let allowed = if tolerance.trusts_terms { allowed } else { allowed.min(cap) };
        quantity(sum, allowed, forgiven[1])
    };
    let sums = system.exact_sums(&vector).into_iter().zip(accounted_terms(system, &vector)).map(of_sum).collect();
    [vector.into_iter().map(of_entry).collect(), sums]
}

fn point(model: &Model, ranges: Vec<Range>, x: &[f64], tolerance: Tolerance) -> Vec<Quantity> {
    let [mut values, activities] =
        quantities(&System::of_values(model, ranges), x, tolerance, [tolerance.forgiven.of_bounds; 2]);
    values.extend(activities);
    values
}

pub(super) fn optimal(
    model: &Model,
    claims: &[&Claim],
    objective: f64,
    tolerance: Tolerance,
) -> Result<Vec<Check>, AnswerError> {
    let columns = model.num_columns();
    let stated_values = numbers(claims.iter().copied(), |claim| claim.value)?;
    let stated_marginals = numbers(claims.iter().copied(), |claim| claim.dual)?;
    let places = || claims.iter().map(|claim| claim.basis).zip(bounds(model));
    let value_ranges: Vec<Range> = places().map(|(place, bounds)| value_range(place, bounds)).collect();
    let marginal_ranges: Vec<Range> =
        places().map(|(place, bounds)| marginal_range(place, bounds, model.sense())).collect();
    let values = point(model, value_ranges.clone(), &stated_values[..columns], tolerance);
    let system = System::of_marginals(model, model.costs().to_vec(), marginal_ranges.clone());
    let [duals, mut marginals] =
        quantities(&system, &stated_marginals[columns..], tolerance, [0.0, tolerance.forgiven.of_costs]);
    marginals.extend(duals);

    let [mut activities, mut reduced_costs, mut resting, mut signs, mut count] =
        ["activities", "reduced costs", "nonbasic values", "dual signs", "basis size"].map(Check::new);
    for (k, entity) in entities(model).enumerate() {
        let (report, Quantity { sum, forgiven, .. }, stated) = match entity {
            Entity::Column(_) => (&mut reduced_costs, &marginals[k], stated_marginals[k]),
            Entity::Row(_) => (&mut activities, &values[k], stated_values[k]),
        };
        let allowed = tolerance.of_report(&sum.magnitude) + &Exact::new(*forgiven);
        report.observe(Some(entity), &(&sum.total - &Exact::new(stated)).abs(), &allowed);
        signs.observe(Some(entity), &excess(&marginals[k].sum, marginal_ranges[k]), &marginals[k].allowed);
        if claims[k].basis == Place::Basic {
            continue;
        } else if value_ranges[k].0.is_finite() {
            resting.observe(Some(entity), &excess(&values[k].sum, value_ranges[k]), &values[k].allowed);
        } else {
            resting = Check { holds: false, value: INF, tolerance: 0.0, at: Some(entity), ..resting };
        }
    }
    let basic = claims.iter().filter(|claim| claim.basis == Place::Basic).count();
    count.observe(None, &Exact::new(basic.abs_diff(model.num_rows()) as f64), &Exact::default());

    let rests = claims.iter().zip(&value_ranges).map(|(claim, range)| (claim.basis != Place::Basic).then_some(range.0));
    let mut cost = Sum::of(model.constant());
    model.costs().iter().zip(&stated_values).for_each(|(&unit_cost, &value)| cost.add_product(unit_cost, value));
    let [total, gap] = objective_checks(model, &cost.total, &values, &marginals, rests, objective, tolerance);
    let mut checks = feasible(model, &values).to_vec();
    checks.extend([activities, reduced_costs, resting, signs, total, gap, count]);
    Ok(checks)
}

/// The objective must be the cost of the values, and also what the reduced costs make of the bounds on which they rest.
/// The first is judged beside its terms, but the second beside the objective, so terms that cancel hide nothing.
fn objective_checks(
    model: &Model,
    cost: &Exact,
    values: &[Quantity],
    marginals: &[Quantity],
    rests: impl Iterator<Item = Option<f64>>,
    objective: f64,
    tolerance: Tolerance,
) -> [Check; 2] {
    let mut terms = Exact::new(model.constant().abs());
    for (value, marginal) in values.iter().zip(marginals).take(model.num_columns()) {
        terms += &(&marginal.sum.magnitude * &value.sum.magnitude);
    }
    let mut weighted = Exact::new(model.constant());
    let mut adjusted = Exact::default();
    for ((value, marginal), rest) in values.iter().zip(marginals).zip(rests) {
        let rest = rest.and_then(Exact::finite).unwrap_or_else(|| value.sum.total.clone());
        weighted += &(&marginal.sum.total * &rest);
        // The objective is that of the model with its bounds where the answer moved them.
        let moved = (&rest - &value.sum.total).abs();
        if moved.exceeds(&(&value.sum.magnitude * (0.5 * tolerance.share))) {
            adjusted += &(&marginal.sum.total.abs() * &moved.min(Exact::new(value.forgiven)));
        }
    }
    let mut allowed =
        &weighted.abs() * (tolerance.share.max(f64::EPSILON) + tolerance.leeway) + &(&terms * VANISHED) + &adjusted;
    if tolerance.has_specks && !weighted.abs().exceeds(&(&terms * SIGNIFICANT)) {
        // The optimum is zero, and the objective a speck.
        allowed += &Exact::new(1e-3 * tolerance.leeway);
    }
    let [mut total, mut gap] = ["objective", "duality gap"].map(Check::new);
    total.observe(None, &(cost - &Exact::new(objective)).abs(), &tolerance.of_report(&terms));
    gap.observe(None, &(&weighted - &Exact::new(objective)).abs(), &allowed);
    [total, gap]
}

pub(super) fn crossed_bounds(model: &Model) -> Option<Check> {
    entities(model).zip(bounds(model)).find_map(|(entity, (lower, upper))| {
        let gap = (lower > upper).then(|| &Exact::new(lower) - &Exact::new(upper))?;
        Some(Check { at: Some(entity), ..Check::margin("crossed bounds", &gap, &Exact::default(), 1.0) })
    })
}

/// `yᵀr − (Aᵀy)ᵀx` is zero wherever `r = Ax`, so a positive least value over the bounds rules out every point.
pub(super) fn infeasible(model: &Model, farkas: &[f64], tolerance: Tolerance) -> Vec<Check> {
    let open = |bound: f64, side: f64| if bound.is_finite() { side } else { 0.0 };
    let ranges: Vec<Range> = bounds(model).map(|(lower, upper)| (open(upper, -INF), open(lower, INF))).collect();
    let system = System::of_marginals(model, vec![0.0; model.num_columns()], ranges.clone());
    let mut direction = Direction::new("weight on no bound", farkas, tolerance);
    let farkas = tolerance.cleared(&system, farkas, direction.unit);
    let weights = system.exact_sums(&farkas).into_iter().chain(farkas.iter().map(|&y| Sum::of(y)));

    let mut least = Sum::default();
    for ((entity, weight), range) in entities(model).zip(weights).zip(ranges) {
        direction.lean(entity, &weight, range);
        let (lower, upper) = entity_bounds(model, entity);
        let bound = if weight.total.sign() == Sign::Plus { lower } else { upper };
        if bound == 0.0 || bound.is_infinite() {
            continue;
        } else if weight.total.abs().exceeds(&(&weight.magnitude * SIGNIFICANT.min(tolerance.share))) {
            least.total += &(&weight.total * bound);
            least.magnitude += &(&weight.magnitude * bound.abs());
        } else {
            // Rounding noise, which a bound such as 1e18 would blow up.
            direction.lean(entity, &weight, (0.0, 0.0));
        }
    }
    direction.with_margin("contradiction", &least, largest_demand(model), || truth::is_infeasible(model, &farkas))
}

pub(super) fn unbounded(
    model: &Model,
    columns: &[Claim],
    ray: &[f64],
    tolerance: Tolerance,
) -> Result<Vec<Check>, AnswerError> {
    let values = point(model, bounds(model).collect(), &numbers(columns.iter(), |claim| claim.value)?, tolerance);
    let cone = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
    let ranges: Vec<Range> = bounds(model).map(|(lower, upper)| (cone(lower), cone(upper))).collect();
    let system = System::of_values(model, ranges.clone());
    let mut direction = Direction::new("ray against bounds", ray, tolerance);
    let ray = tolerance.cleared(&system, ray, direction.unit);
    let motions = ray.iter().map(|&rate| Sum::of(rate)).chain(system.exact_sums(&ray));
    for ((entity, motion), range) in entities(model).zip(motions).zip(ranges) {
        direction.lean(entity, &motion, range);
    }
    let sign = if model.sense() == Sense::Maximize { 1.0 } else { -1.0 };
    let mut gain = Sum::default();
    model.costs().iter().zip(&ray).for_each(|(&cost, &rate)| gain.add_product(sign * cost, rate));
    let size = largest(model.costs().iter().copied());
    let checks = direction.with_margin("gain along the ray", &gain, size, || truth::has_ray(model, &ray));
    Ok([&feasible(model, &values)[..], &checks].concat())
}

/// Gathers how far a Farkas vector or a ray leans on the sides that are closed to it.
struct Direction {
    closed: Check,
    /// The sum of it all.
    leak: Exact,
    /// The largest entry, in multiples of which the checks are shown.
    unit: f64,
    tolerance: Tolerance,
}

impl Direction {
    fn new(what: &'static str, vector: &[f64], tolerance: Tolerance) -> Self {
        let unit = vector.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        // A direction has no size of its own for a leeway to go by.
        Self {
            closed: Check::new(what),
            leak: Exact::default(),
            unit,
            tolerance: Tolerance { leeway: 0.0, ..tolerance },
        }
    }

    fn lean(&mut self, entity: Entity, sum: &Sum, range: Range) {
        let excess = excess(sum, range);
        self.closed.observe(Some(entity), &excess, &self.tolerance.of(&sum.magnitude));
        self.leak += &excess;
    }

    /// A margin that is lost in the direction's rounding may still be there, so `is_true` has the last word on it.
    /// Where that cannot tell, the margin must outweigh the leak at values far beyond `size`.
    fn with_margin(
        self,
        what: &'static str,
        margin: &Sum,
        size: f64,
        is_true: impl FnOnce() -> Option<bool>,
    ) -> Vec<Check> {
        let noise = &margin.magnitude * SIGNIFICANT;
        let leak = &self.leak * (FAR_BEYOND * if size > 0.0 { size } else { 1.0 }).min(f64::MAX);
        let closed = self.closed.per(self.unit);
        let plain = Check::margin(what, &margin.total, &noise, self.unit);
        let is_lost = !margin.total.abs().exceeds(&(noise.clone() + &leak)) && margin.magnitude.sign() == Sign::Plus;
        if !(closed.holds && (plain.holds || is_lost)) {
            return vec![closed, plain];
        }
        let Some(holds) = is_true() else {
            return vec![closed, Check::margin(what, &margin.total, &(noise + &leak), self.unit)];
        };
        let exactly = Check { holds, value: if holds { 0.0 } else { 1.0 }, ..Check::new("true as written") };
        [Some(closed), (plain.holds || !holds).then_some(plain), Some(exactly)].into_iter().flatten().collect()
    }
}

fn feasible(model: &Model, values: &[Quantity]) -> [Check; 2] {
    let mut checks = ["column bounds", "row bounds"].map(Check::new);
    for (entity, value) in entities(model).zip(values) {
        let check = &mut checks[usize::from(matches!(entity, Entity::Row(_)))];
        check.observe(Some(entity), &excess(&value.sum, entity_bounds(model, entity)), &value.allowed);
    }
    checks
}

/// How far a sum is outside the finite ends of `range`.
pub(super) fn excess(sum: &Sum, (lower, upper): Range) -> Exact {
    let below = Exact::finite(lower).map(|lower| &lower - &sum.total);
    let above = Exact::finite(upper).map(|upper| &sum.total - &upper);
    below.into_iter().chain(above).fold(Exact::default(), Exact::max)
}

fn value_range(place: Place, (lower, upper): Range) -> Range {
    match place {
        Place::Basic | Place::Unstated => (lower, upper),
        Place::Lower => (lower, lower),
        Place::Upper => (upper, upper),
        Place::Zero => (0.0, 0.0),
    }
}

/// The reduced costs at which no move from `place` improves the objective.
fn marginal_range(place: Place, (lower, upper): Range, sense: Sense) -> Range {
    match (place, sense) {
        (Place::Basic | Place::Unstated, _) => (0.0, 0.0),
        _ if lower >= upper => (-INF, INF),
        (Place::Zero, _) => (0.0, 0.0),
        (Place::Lower, Sense::Minimize) | (Place::Upper, Sense::Maximize) => (0.0, INF),
        (Place::Upper, Sense::Minimize) | (Place::Lower, Sense::Maximize) => (-INF, 0.0),
    }
}

pub(super) fn entities(model: &Model) -> impl Iterator<Item = Entity> {
    (0..model.num_columns()).map(Entity::Column).chain((0..model.num_rows()).map(Entity::Row))
}

pub(super) fn bounds(model: &Model) -> impl Iterator<Item = Range> {
    entities(model).map(|entity| entity_bounds(model, entity))
}

pub(super) fn numbers<'a>(
    claims: impl Iterator<Item = &'a Claim>,
    field: impl Fn(&Claim) -> Option<f64>,
) -> Result<Vec<f64>, AnswerError> {
    let missing = |claim: &Claim| AnswerError::NoProof(format!("\"{}\" lacks a number", printable(&claim.name)));
    claims.map(|claim| field(claim).ok_or_else(|| missing(claim))).collect()
}
