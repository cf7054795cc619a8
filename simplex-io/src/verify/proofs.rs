//! The conditions that prove each status, as `docs/proofs.md` states them. Columns and rows are treated alike,
//! as quantities with bounds, and every list has the columns first.

use num_bigint::Sign;
use simplex_core::{Entity, Model, Sense};

use super::Check;
use super::backing::backing;
use super::exact::{Exact, Sum};
use super::system::{Range, System};
use super::tolerance::Tolerance;
use crate::answer::{Claim, Place};
use crate::explain::entity_bounds;
use crate::{AnswerError, printable};

const INF: f64 = f64::INFINITY;
/// A sum below this share of its terms could come of rounding the model's decimals to binary.
const SIGNIFICANT: f64 = 1e-14;
/// A direction's margin must be this many times its error, or the error could be its cause.
const DOMINANCE: f64 = 100.0;
/// No violation may exceed this share of what the model's own numbers account for in its sum.
const OF_BACKING: f64 = 1e-3;
/// An objective of zero is met to this share of its terms: far less than rounding one of them.
const VANISHED: f64 = 1e-24;

/// A column's or a row's value or price, and what it may be off by.
struct Quantity {
    sum: Sum,
    allowed: Exact,
}

/// The entries of a vector and the sums of its `system`.
fn quantities(system: &System, vector: &[f64], tolerance: Tolerance) -> [Vec<Quantity>; 2] {
    let vector = tolerance.cleared(system, vector, 1.0);
    let quantity = |sum: Sum| Quantity { allowed: tolerance.of(&sum.magnitude), sum };
    let capped = |(sum, backing): (Sum, f64)| {
        let Quantity { sum, allowed } = quantity(sum);
        let cap = Exact::new(backing.min(f64::MAX) * OF_BACKING.max(tolerance.share));
        Quantity { sum, allowed: allowed.min(cap) }
    };
    let sums = system.exact_sums(&vector).into_iter().zip(backing(system, &vector)).map(capped).collect();
    [vector.into_iter().map(Sum::of).map(quantity).collect(), sums]
}

fn point(model: &Model, ranges: Vec<Range>, x: &[f64], tolerance: Tolerance) -> Vec<Quantity> {
    let [mut values, activities] = quantities(&System::of_values(model, ranges), x, tolerance);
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
    let stated_prices = numbers(claims.iter().copied(), |claim| claim.dual)?;
    let places = || claims.iter().map(|claim| claim.basis).zip(bounds(model));
    let value_ranges: Vec<Range> = places().map(|(place, bounds)| value_range(place, bounds)).collect();
    let price_ranges: Vec<Range> = places().map(|(place, bounds)| price_range(place, bounds, model.sense())).collect();
    let values = point(model, value_ranges.clone(), &stated_values[..columns], tolerance);
    let system = System::of_prices(model, model.costs().to_vec(), price_ranges.clone());
    let [duals, mut prices] = quantities(&system, &stated_prices[columns..], tolerance);
    prices.extend(duals);

    let [mut activities, mut reduced_costs, mut resting, mut signs, mut count] =
        ["activities", "reduced costs", "nonbasic values", "dual signs", "basis size"].map(Check::new);
    for (k, entity) in entities(model).enumerate() {
        let (report, sum, stated) = match entity {
            Entity::Column(_) => (&mut reduced_costs, &prices[k].sum, stated_prices[k]),
            Entity::Row(_) => (&mut activities, &values[k].sum, stated_values[k]),
        };
        report.observe(Some(entity), &(&sum.total - &Exact::new(stated)).abs(), &tolerance.of_report(&sum.magnitude));
        signs.observe(Some(entity), &excess(&prices[k].sum, price_ranges[k]), &prices[k].allowed);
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
    let [total, gap] = objective_checks(model, &cost.total, &values, &prices, rests, objective, tolerance);
    let mut checks = feasible(model, &values).to_vec();
    checks.extend([activities, reduced_costs, resting, signs, total, gap, count]);
    Ok(checks)
}

/// The objective must be the cost of the values, and also what the prices make of the bounds on which they rest.
/// The first is judged beside its terms, but the second beside the objective, so terms that cancel hide nothing.
fn objective_checks(
    model: &Model,
    cost: &Exact,
    values: &[Quantity],
    prices: &[Quantity],
    rests: impl Iterator<Item = Option<f64>>,
    objective: f64,
    tolerance: Tolerance,
) -> [Check; 2] {
    let mut terms = Exact::new(model.constant().abs());
    for (value, price) in values.iter().zip(prices).take(model.num_columns()) {
        terms += &(&price.sum.magnitude * &value.sum.magnitude);
    }
    let mut priced = Exact::new(model.constant());
    for ((value, price), rest) in values.iter().zip(prices).zip(rests) {
        priced += &(&price.sum.total * rest.and_then(Exact::finite).as_ref().unwrap_or(&value.sum.total));
    }
    let mut allowed = &priced.abs() * (tolerance.share.max(f64::EPSILON) + tolerance.leeway) + &(&terms * VANISHED);
    if tolerance.has_specks && !priced.abs().exceeds(&(&terms * SIGNIFICANT)) {
        // The optimum is zero, and the objective a speck.
        allowed += &Exact::new(1e-3 * tolerance.leeway);
    }
    let [mut total, mut gap] = ["objective", "duality gap"].map(Check::new);
    total.observe(None, &(cost - &Exact::new(objective)).abs(), &tolerance.of_report(&terms));
    gap.observe(None, &(&priced - &Exact::new(objective)).abs(), &allowed);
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
    let system = System::of_prices(model, vec![0.0; model.num_columns()], ranges.clone());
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
    direction.with_margin("contradiction", &least).to_vec()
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
    Ok([feasible(model, &values), direction.with_margin("gain along the ray", &gain)].concat())
}

/// Gathers how far a Farkas vector or a ray leans on the sides that are closed to it.
struct Direction {
    closed: Check,
    /// The most, as a share of a sum's terms.
    leaning: f64,
    /// The largest entry, in multiples of which the checks are shown.
    unit: f64,
    tolerance: Tolerance,
}

impl Direction {
    fn new(what: &'static str, vector: &[f64], tolerance: Tolerance) -> Self {
        let unit = vector.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        // A direction has no size of its own for a leeway to go by.
        Self { closed: Check::new(what), leaning: 0.0, unit, tolerance: Tolerance { leeway: 0.0, ..tolerance } }
    }

    fn lean(&mut self, entity: Entity, sum: &Sum, range: Range) {
        let excess = excess(sum, range);
        self.closed.observe(Some(entity), &excess, &self.tolerance.of(&sum.magnitude));
        if excess.sign() == Sign::Plus {
            self.leaning = self.leaning.max(excess.share_of(&sum.magnitude));
        }
    }

    fn with_margin(self, what: &'static str, margin: &Sum) -> [Check; 2] {
        let needed = &margin.magnitude * SIGNIFICANT.max(DOMINANCE * self.leaning);
        [self.closed.per(self.unit), Check::margin(what, &margin.total, &needed, self.unit)]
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
fn excess(sum: &Sum, (lower, upper): Range) -> Exact {
    let below = Exact::finite(lower).map(|lower| &lower - &sum.total);
    let above = Exact::finite(upper).map(|upper| &sum.total - &upper);
    below.into_iter().chain(above).fold(Exact::default(), Exact::max)
}

fn value_range(place: Place, (lower, upper): Range) -> Range {
    match place {
        Place::Basic => (lower, upper),
        Place::Lower => (lower, lower),
        Place::Upper => (upper, upper),
        Place::Zero => (0.0, 0.0),
    }
}

/// The prices at which no move from `place` improves the objective.
fn price_range(place: Place, (lower, upper): Range, sense: Sense) -> Range {
    match (place, sense) {
        (Place::Basic, _) => (0.0, 0.0),
        _ if lower == upper => (-INF, INF),
        (Place::Zero, _) => (0.0, 0.0),
        (Place::Lower, Sense::Minimize) | (Place::Upper, Sense::Maximize) => (0.0, INF),
        (Place::Upper, Sense::Minimize) | (Place::Lower, Sense::Maximize) => (-INF, 0.0),
    }
}

fn entities(model: &Model) -> impl Iterator<Item = Entity> {
    (0..model.num_columns()).map(Entity::Column).chain((0..model.num_rows()).map(Entity::Row))
}

fn bounds(model: &Model) -> impl Iterator<Item = Range> {
    entities(model).map(|entity| entity_bounds(model, entity))
}

fn numbers<'a>(
    claims: impl Iterator<Item = &'a Claim>,
    field: impl Fn(&Claim) -> Option<f64>,
) -> Result<Vec<f64>, AnswerError> {
    let missing = |claim: &Claim| AnswerError::NoProof(format!("\"{}\" lacks a number", printable(&claim.name)));
    claims.map(|claim| field(claim).ok_or_else(|| missing(claim))).collect()
}
