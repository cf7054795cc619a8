//! A claim with its numbers, measured on a model.

use super::accuracy::{Accuracy, ROUNDING};
use super::direction::{Strength, measure_farkas, measure_ray};
use super::noise::{has_zero, measure_columns, measure_rows};
use super::rounding::{Leeway, Rounding};
use super::sum::{Range, Sum, activities, entries, reduced_cost};
use super::variables::{
    FAR_BOUND, Space, bounds, can_have, entity, nearest_rest, resting_value, sign_range, statuses, value_range,
};
use crate::data::lp::{Claim, Lp, Vertex};
use crate::{Adjustment, BasisStatus, Residuals};

/// A number of the model below this share of the sum that it enters has few digits left in it.
const BLURRED: f64 = 1e-10;
/// Terms this many times the objective leave it fewer than ten digits.
pub(super) const CANCELLING: f64 = 1e6;
/// An objective below this share of its terms is what double-double arithmetic leaves of zero.
pub(super) const VANISHED: f64 = 1e-27;
/// With terms this many times those of the objective, the model's decimals and its doubles may have different optima.
pub(super) const BEYOND_DOUBLES: f64 = 1e13;

/// Data of a few digits can hold an optimum in place with terms of no more than this many times the objective's.
const SOME_CANCELLING: f64 = 1e2;
/// An optimum that rounding changes this many times less than a borderline one is the one that was meant.
const FAR_TAMER: f64 = 1e2;

/// A whole coefficient up to this is a count or a sign, not a rounded measurement.
const SMALL_WHOLE: f64 = 1e3;

/// What a claim is measured by.
#[derive(Clone, Copy)]
pub(super) struct Standard<'a> {
    /// The model as written, or the one that was meant.
    pub lp: &'a Lp,
    pub rounding: &'a Rounding<'a>,
    pub leeway: &'a Leeway,
}

/// How well one half of a proof holds: the point, or else the duals or the direction.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Half {
    /// The largest violation beyond the leeway, as a share of its own terms.
    pub error: f64,
    /// Whether even a small error could hide something that matters.
    pub suspect: bool,
    /// The violations that only the leeway covers.
    pub adjusted: Option<Adjustment>,
}

impl Half {
    pub fn is_settled(self, aim: f64) -> bool {
        self.error <= aim && !self.suspect && self.adjusted.is_none()
    }
}

/// How far a claim can be trusted, from the best down.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Proved,
    /// It is proved, but rounding in the data may be what decides it.
    Borderline,
    /// It holds to the tolerance, which is not enough to tell that it is true.
    Doubtful,
    Unproved,
}

pub(super) struct Evidence {
    pub vertex: Vertex,
    pub claim: Claim,
    pub standing: Standing,
    pub activities: Vec<Sum>,
    pub reduced_costs: Vec<Sum>,
    pub objective: f64,
    /// Meaningful for an optimum.
    pub objective_error: f64,
    /// The size of the objective's terms.
    objective_terms: f64,
    /// What rounding in the data could change an optimum by, to first order.
    worth_of_rounding: f64,
    pub primal: Half,
    pub dual: Half,
    /// That of a Farkas vector or ray.
    pub strength: Option<Strength>,
    /// Variables that rest on a far bound for no gain and cost the answer its digits, each with a nearer place.
    pub far_ties: Vec<(usize, BasisStatus)>,
}

impl Evidence {
    /// Clears the numbers that the claim rests on of noise, and measures them.
    pub fn new(standard: Standard, vertex: Vertex, claim: Claim) -> Self {
        let Standard { lp, rounding, .. } = standard;
        let mut this = Self {
            vertex,
            claim,
            standing: Standing::Proved,
            activities: Vec::new(),
            reduced_costs: Vec::new(),
            objective: 0.0,
            objective_error: 0.0,
            objective_terms: 0.0,
            worth_of_rounding: 0.0,
            primal: Half::default(),
            dual: Half::default(),
            strength: None,
            far_ties: Vec::new(),
        };
        match &mut this.claim {
            Claim::Optimal => this.measure_optimum(standard),
            Claim::Infeasible(farkas) => {
                this.strength = Some(measure_farkas(lp, rounding, &this.vertex, farkas));
                this.activities = activities(lp, &this.vertex.values);
            }
            Claim::Unbounded(ray) => {
                this.strength = Some(measure_ray(lp, rounding, &this.vertex, ray));
                this.measure_point(standard, |k| bounds(lp, k));
            }
            Claim::Stopped(_) => {
                this.primal.error = f64::INFINITY;
                this.activities = activities(lp, &this.vertex.values);
            }
        }
        if !matches!(this.claim, Claim::Optimal) {
            this.reduced_costs = (0..lp.columns()).map(|j| reduced_cost(lp, j, &this.vertex.duals)).collect();
            this.objective = cost_of(lp, &this.vertex.values).value();
        }
        if let Some(Strength { error, is_thin, is_doubtful, .. }) = this.strength {
            this.dual = Half { error, suspect: is_thin || is_doubtful, adjusted: None };
            this.standing = standing(is_doubtful, is_thin);
        }
        if this.error() > rounding.accuracy.allowed() {
            this.standing = Standing::Unproved;
        }
        this
    }

    /// The least tolerance under which the claim holds.
    pub fn error(&self) -> f64 {
        self.primal.error.max(self.dual.error)
    }

    pub fn holds(&self) -> bool {
        self.standing < Standing::Unproved
    }

    /// Whether it is proved and more work would add nothing.
    pub fn is_settled(&self, aim: f64) -> bool {
        let halves_are = self.primal.is_settled(aim) && self.dual.is_settled(aim);
        self.standing == Standing::Proved && halves_are && self.far_ties.is_empty()
    }

    /// Whether it is to be preferred to `other`, or no worse. Errors up to `aim` are alike.
    pub fn matches(&self, other: &Self, aim: f64) -> bool {
        let is_optimum = |evidence: &Self| evidence.standing <= Standing::Borderline && evidence.strength.is_none();
        let are_optima = is_optimum(self) && is_optimum(other);
        let [own, others] = [self, other].map(|evidence| evidence.worth_of_rounding);
        let is_one_held = self.standing.max(other.standing) == Standing::Borderline;
        if are_optima && is_one_held && own.max(others) > FAR_TAMER * own.min(others) {
            return own < others;
        }
        let flaws = |evidence: &Self| {
            let adjusted = evidence.adjusted().filter(|_| evidence.holds());
            let moved = adjusted.map_or(0.0, |adjusted| adjusted.count() as f64 * adjusted.largest());
            (if are_optima { Standing::Proved } else { evidence.standing }, moved, evidence.error().max(aim))
        };
        flaws(self) <= flaws(other)
    }

    pub fn adjusted(&self) -> Option<Adjustment> {
        [self.primal.adjusted, self.dual.adjusted].into_iter().flatten().reduce(Adjustment::and)
    }

    /// Takes back the doubts of a claim that is known to be true. The point must still hold in `f64`.
    pub fn accept_as_true(&mut self, accuracy: Accuracy) {
        self.standing = match self.strength {
            Some(strength) if strength.may_be_rounded_from_a_proof && self.primal.error <= accuracy.allowed() => {
                standing(false, strength.is_thin)
            }
            _ if self.standing == Standing::Doubtful => Standing::Borderline,
            _ => self.standing,
        };
    }

    /// The sum of all violations, by which points that prove nothing are compared.
    pub fn total_violation(&self, lp: &Lp) -> f64 {
        self.violations(lp).flatten().sum()
    }

    /// Each variable's violation of its bounds, and of the sign of its reduced cost, in the model's own units.
    fn violations(&self, lp: &Lp) -> impl Iterator<Item = [f64; 2]> {
        let Vertex { column_status, row_status, .. } = &self.vertex;
        column_status.iter().chain(row_status).enumerate().map(|(k, &status)| {
            let bounds = bounds(lp, k);
            [Sum::of(self.value(k).value()).excess(bounds), self.reduced_cost(k).excess(sign_range(status, bounds))]
        })
    }

    pub fn residuals(&self, lp: &Lp) -> Residuals {
        self.violations(lp).fold(Residuals::default(), |most, [primal, dual]| Residuals {
            primal: most.primal.max(primal),
            dual: most.dual.max(dual),
        })
    }

    /// A column's value or a row's activity.
    #[inline]
    fn value(&self, k: usize) -> Sum {
        match k.checked_sub(self.vertex.values.len()) {
            None => Sum::of(self.vertex.values[k]),
            Some(i) => self.activities[i],
        }
    }

    /// A column's reduced cost or a row's dual.
    #[inline]
    fn reduced_cost(&self, k: usize) -> Sum {
        match k.checked_sub(self.reduced_costs.len()) {
            None => self.reduced_costs[k],
            Some(i) => Sum::of(self.vertex.duals[i]),
        }
    }

    fn measure_point(&mut self, standard: Standard, range: impl Fn(usize) -> Range) {
        let Standard { lp, rounding, leeway } = standard;
        let (values, columns) = (&mut self.vertex.values, lp.columns());
        let leeway = |k: usize| leeway.of(Space::Primal, k);
        let column_range = |j: usize| (range(j).0 - leeway(j), range(j).1 + leeway(j));
        let tolerance = rounding.accuracy.allowed();
        let rows = measure_rows(lp, values, column_range, |i| range(columns + i), |i| leeway(columns + i), tolerance);
        let error = if values.iter().all(|value| value.is_finite()) { rows.error } else { f64::INFINITY };
        let suspect = blurs_a_bound(lp, values, &rows.sums);
        self.activities = rows.sums;
        self.primal = Half { error, suspect, adjusted: adjusted(standard, Space::Primal, |k| self.value(k), range) };
    }

    fn measure_optimum(&mut self, standard: Standard) {
        let Standard { lp, rounding, leeway } = standard;
        let statuses = statuses(&self.vertex);
        self.measure_point(standard, |k| value_range(statuses[k], bounds(lp, k)));

        let range = |k: usize| sign_range(statuses[k], bounds(lp, k));
        let sum = |j: usize, duals: &[f64]| reduced_cost(lp, j, duals);
        // Where the values fail at first sight, the duals are solved again too, and clearing them would be in vain.
        let is_lost = self.primal.error > rounding.accuracy.allowed() && leeway.is_none(Space::Dual);
        let (duals, tolerance) =
            (&mut self.vertex.duals, if is_lost { f64::INFINITY } else { rounding.accuracy.allowed() });
        let leeway = |j: usize| leeway.of(Space::Dual, j);
        let columns = measure_columns(lp, duals, sum, range, |i| range(lp.columns() + i), leeway, tolerance);
        let blurs_cost = |(sum, &cost): (&Sum, &f64)| is_blurred(cost, *sum) && is_at(*sum, 0.0);
        let suspect = columns.sums.iter().zip(&lp.cost).any(blurs_cost);
        self.reduced_costs = columns.sums;
        let adjusted = adjusted(standard, Space::Dual, |k| self.reduced_cost(k), range);
        self.dual = Half { error: columns.error, suspect, adjusted };

        let terms = self.measure_objective(standard, &statuses);
        let basic = statuses.iter().filter(|&&status| status == BasisStatus::Basic).count();
        let is_basis = basic == lp.rows() && statuses.iter().enumerate().all(|(k, &s)| can_have(s, bounds(lp, k)));
        if !(is_basis && terms.is_finite() && self.objective.is_finite()) {
            self.primal.error = f64::INFINITY;
            return;
        }
        if self.primal.suspect || terms > CANCELLING * self.objective.abs() {
            let is_tie = |&(k, _): &(usize, BasisStatus)| self.reduced_cost(k).relative_excess((0.0, 0.0)) <= ROUNDING;
            let far = statuses.iter().enumerate().filter_map(|(k, &s)| Some((k, nearer_place(s, bounds(lp, k))?)));
            self.far_ties = far.filter(is_tie).collect();
        }
        // Huge duals or values that cancel are the sign that rounding holds the optimum where it is.
        let of_terms = rounding.accuracy.thin * terms;
        let largest_dual = self.vertex.duals.iter().fold(0.0, |most: f64, dual| most.max(dual.abs()));
        self.worth_of_rounding = of_terms + rounding.asked() * largest_dual;
        let worth = worth_of_rounding(rounding, terms, self.objective_terms, largest_dual);
        let decisive = rounding.accuracy.decisive() * self.objective_terms;
        let is_held =
            worth > decisive && worth - of_terms + rounding.accuracy.thin * self.roundable_terms(lp) > decisive;
        self.standing = standing(terms > BEYOND_DOUBLES * self.objective_terms, is_held);
    }

    /// The terms that the objective depends on, but for those of small whole coefficients, which nobody rounded.
    /// A cycle in a network can make those as large as it likes.
    fn roundable_terms(&self, lp: &Lp) -> f64 {
        let Vertex { values, duals, .. } = &self.vertex;
        let of_rows = duals.iter().zip(&self.activities).map(|(dual, activity)| (dual * activity.value()).abs());
        let of_column = |j: usize| {
            let roundable =
                entries(lp, j).filter(|&(_, entry)| entry.abs() > SMALL_WHOLE || entry != entry as i32 as f64);
            let of_entries: f64 = roundable.map(|(i, entry)| (entry * duals[i]).abs()).sum();
            (lp.cost[j].abs() + self.reduced_costs[j].value().abs() + of_entries) * values[j].abs()
        };
        lp.offset.abs() + of_rows.chain((0..lp.columns()).filter(|&j| values[j] != 0.0).map(of_column)).sum::<f64>()
    }

    /// Finds the objective and its error, and returns the size of all the terms that it depends on.
    ///
    /// A miss of a bound within the tolerance is taken back at its dual. That is the value of the Lagrangian, in
    /// which the errors of the values and of the duals only appear as a product.
    fn measure_objective(&mut self, standard: Standard, statuses: &[BasisStatus]) -> f64 {
        let (lp, values) = (standard.lp, &self.vertex.values);
        let Accuracy { tolerance, .. } = standard.rounding.accuracy;
        let mut objective = cost_of(lp, values);
        self.objective_terms = if objective.size > 0.0 { objective.size } else { least_terms(lp, values) };
        let first = if standard.leeway.is_none(Space::Primal) { lp.columns() } else { 0 };
        for (k, &status) in statuses.iter().enumerate().skip(first) {
            let Some(bound) = resting_value(status, bounds(lp, k)) else { continue };
            let (value, miss) = (self.value(k), self.value(k).minus(bound));
            if miss.abs() <= standard.rounding.accuracy.allowed() * value.size {
                objective.add(-self.reduced_cost(k).value() * miss);
            }
        }
        let mut terms = lp.offset.abs();
        let mut all_forgone = 0.0;
        for (j, &sum) in self.reduced_costs.iter().enumerate() {
            terms += sum.size * values[j].abs();
            all_forgone += forgone(statuses[j], bounds(lp, j), values[j], sum);
        }
        self.objective = if objective.value().abs() <= VANISHED * terms { 0.0 } else { objective.value() };
        self.objective_error = objective_error(self.error(), terms, all_forgone);
        if self.objective_error > tolerance * self.objective.abs() {
            self.primal.suspect |= self.primal.error > ROUNDING;
            self.dual.suspect |= self.dual.error > ROUNDING;
        }
        terms
    }
}

/// Changing each number of the model by a share moves the optimum by at most twice that share of its `terms`.
pub(super) fn objective_error(error: f64, terms: f64, forgone: f64) -> f64 {
    (ROUNDING + 2.0 * error) * terms + forgone
}

/// What a reduced cost whose sign is wrong by more than rounding could gain on the way to the other bound.
#[inline]
pub(super) fn forgone(status: BasisStatus, bounds: Range, value: f64, reduced_cost: Sum) -> f64 {
    let wrong = reduced_cost.excess(sign_range(status, bounds));
    let way = if reduced_cost.value() < 0.0 { bounds.1 - value } else { value - bounds.0 };
    if wrong > ROUNDING * reduced_cost.size && status != BasisStatus::Basic && way.is_finite() {
        wrong * way
    } else {
        0.0
    }
}

/// What rounding in the data could change an optimum by. The feasibility tolerance counts only where terms cancel.
pub(super) fn worth_of_rounding(rounding: &Rounding, terms: f64, objective_terms: f64, largest_dual: f64) -> f64 {
    let asked = if terms > SOME_CANCELLING * objective_terms { rounding.asked() } else { 0.0 };
    rounding.accuracy.thin * terms + asked * largest_dual
}

fn standing(is_doubtful: bool, is_borderline: bool) -> Standing {
    match (is_doubtful, is_borderline) {
        (true, _) => Standing::Doubtful,
        (_, true) => Standing::Borderline,
        _ => Standing::Proved,
    }
}

/// The sums, by variable, that are outside their range by more than the tolerance of their own terms.
fn adjusted(
    standard: Standard,
    space: Space,
    sum: impl Fn(usize) -> Sum,
    range: impl Fn(usize) -> Range,
) -> Option<Adjustment> {
    let lp = standard.lp;
    let variables = if standard.leeway.is_none(space) { 0 } else { lp.columns() + lp.rows() };
    let beyond = (0..variables).filter(|&k| sum(k).relative_excess(range(k)) > standard.rounding.accuracy.allowed());
    let moves = beyond.map(|k| Adjustment::new(entity(lp, k), sum(k).excess(range(k)), space == Space::Dual));
    moves.reduce(Adjustment::and)
}

fn cost_of(lp: &Lp, values: &[f64]) -> Sum {
    let mut sum = Sum::of(lp.offset);
    lp.cost.iter().zip(values).for_each(|(&cost, &value)| sum.add_product(cost, value));
    sum
}

/// What the objective's terms would be if each value had the least of the costs.
pub(super) fn least_terms(lp: &Lp, values: &[f64]) -> f64 {
    let least = lp.cost.iter().filter(|&&cost| cost != 0.0).fold(f64::INFINITY, |least, cost| least.min(cost.abs()));
    if least.is_finite() { least * values.iter().map(|value| value.abs()).sum::<f64>() } else { least }
}

#[inline]
pub(super) fn is_blurred(number: f64, sum: Sum) -> bool {
    number != 0.0 && number.abs() < BLURRED * sum.size
}

/// Whether the sum is so near `value` that the digits of its terms cannot be trusted to tell the side.
#[inline]
pub(super) fn is_at(sum: Sum, value: f64) -> bool {
    sum.minus(value).abs() <= 0.01 * BLURRED * sum.size
}

/// Whether a tight row's terms are so large that its bound, or that of one of its columns, is lost in them.
fn blurs_a_bound(lp: &Lp, values: &[f64], activities: &[Sum]) -> bool {
    let hides = |i: usize, number: f64| {
        let activity = activities[i];
        is_blurred(number, activity) && (is_at(activity, lp.row_lower[i]) || is_at(activity, lp.row_upper[i]))
    };
    let is_on_bound = |&j: &usize| values[j] != 0.0 && (values[j] == lp.lower[j] || values[j] == lp.upper[j]);
    (0..lp.rows()).any(|i| hides(i, lp.row_lower[i]) || hides(i, lp.row_upper[i]))
        || (0..lp.columns()).filter(is_on_bound).any(|j| entries(lp, j).any(|(i, entry)| hides(i, entry * values[j])))
}

/// For a variable on a far bound: its other bound if that is much nearer, or else zero.
#[inline]
pub(super) fn nearer_place(status: BasisStatus, bounds: Range) -> Option<BasisStatus> {
    let far = resting_value(status, bounds)?.abs();
    if far < FAR_BOUND {
        None
    } else if bounds.0.abs().min(bounds.1.abs()) < 1e-3 * far {
        Some(nearest_rest(bounds))
    } else {
        has_zero(bounds).then_some(BasisStatus::Zero)
    }
}
