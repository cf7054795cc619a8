//! The check of a re-solve, which forms only the sums that changed.
//!
//! It keeps what the sums of each block of variables came to at the last optimum. It accepts only an optimum that
//! leaves [`Evidence`](super::evidence::Evidence) nothing to clear, doubt or refine; any other goes to that.

use std::sync::{Arc, OnceLock};

use super::accuracy::ROUNDING;
use super::evidence::{
    BEYOND_DOUBLES, CANCELLING, VANISHED, forgone, is_at, is_blurred, least_terms, nearer_place, objective_error,
    worth_of_rounding,
};
use super::rounding::{Rounding, crossings, has_tiny_number, is_tiny};
use super::sum::{Sum, activities, entries, reduced_cost};
use super::variables::{bounds, can_have, resting_value, sign_range, value_range};
use crate::data::lp::{Lp, Vertex};
use crate::runtime::simd::{fused, larger, smaller};
use crate::{Basis, BasisStatus, Entity, Matrix, Model, Residuals, Solution, Statistics, Status};

const BLOCK: usize = 16;
/// With more than one number in this many changed, finding the blocks that they touch would take longer than all.
const MOST_CHANGED: usize = 16;

/// What some variables add to the proof.
#[derive(Debug, Clone, Copy, Default)]
struct Totals {
    cost: Sum,
    /// What the rows' misses of their bounds are worth.
    correction: f64,
    terms: f64,
    forgone: f64,
    error: f64,
    residuals: Residuals,
    largest_dual: f64,
    basics: usize,
    has_far_tie: bool,
}

#[derive(Clone)]
pub(crate) struct Ledger {
    columns: Vec<Totals>,
    rows: Vec<Totals>,
    /// Made when it is first needed, and shared by all ledgers of this matrix.
    by_rows: Arc<OnceLock<Matrix>>,
    /// Those whose cost or bounds have changed since.
    edited: Vec<Entity>,
}

/// Whether each block must be summed again.
struct Stale {
    columns: Vec<bool>,
    rows: Vec<bool>,
}

/// Whether the model is free of numbers that may be specks, and of bounds that cross. With a ledger, it was before the edits.
pub(crate) fn is_plain(lp: &Lp, ledger: Option<&Ledger>) -> bool {
    let Some(ledger) = ledger else { return !has_tiny_number(lp) && crossings(lp).next().is_none() };
    ledger.edited.iter().all(|&entity| {
        let (cost, (lower, upper)) = match entity {
            Entity::Column(j) => (lp.cost[j], bounds(lp, j)),
            Entity::Row(i) => (0.0, bounds(lp, lp.columns() + i)),
        };
        lower <= upper && ![cost, lower, upper].into_iter().any(is_tiny)
    })
}

/// The places at which two lists differ.
fn differences<'a, T: Copy>(
    [old, new]: [&'a [T]; 2],
    differ: impl Fn(T, T) -> bool + Copy + 'a,
) -> impl Iterator<Item = usize> + 'a {
    let blocks = old.chunks(BLOCK).zip(new.chunks(BLOCK)).enumerate();
    let blocks =
        blocks.filter(move |(_, (old, new))| old.iter().zip(*new).fold(false, |any, (&a, &b)| any | differ(a, b)));
    blocks
        .flat_map(|(block, (old, _))| block * BLOCK..block * BLOCK + old.len())
        .filter(move |&k| differ(old[k], new[k]))
}

impl Ledger {
    pub fn note_edit(&mut self, entity: Entity) {
        self.edited.push(entity);
    }

    /// Whether noting more edits would still save anything.
    pub fn is_worth_keeping(&self) -> bool {
        self.edited.len() <= BLOCK + self.columns.len() + self.rows.len()
    }

    /// The answer at `vertex` of a [plain](is_plain) model, with its ledger; or the vertex back if that is in any doubt.
    pub fn check(
        model: &Model,
        rounding: &Rounding,
        mut vertex: Vertex,
        last: Option<(Solution, Self)>,
    ) -> Result<(Solution, Self), Vertex> {
        let (lp, sign) = (&model.lp, model.sense().sign());
        let stale = last.as_ref().and_then(|(solution, ledger)| ledger.stale_blocks(lp, sign, solution, &vertex));
        let (mut activities, mut reduced_costs, mut this) = match last {
            Some((solution, ledger)) => (solution.activities, solution.reduced_costs, ledger),
            None => (vec![0.0; lp.rows()], vec![0.0; lp.columns()], Self::empty(lp)),
        };
        this.edited.clear();
        let totals = this.add_up(lp, &mut vertex, stale, (&mut activities, &mut reduced_costs), sign);
        let Some((totals, (objective, error))) =
            totals.and_then(|all| Some((all, all.objective(lp, rounding, &vertex)?)))
        else {
            return Err(vertex);
        };
        let Vertex { mut values, mut duals, column_status, row_status } = vertex;
        // Adding zero turns −0 into 0.
        values.iter_mut().for_each(|value| *value += 0.0);
        duals.iter_mut().for_each(|dual| *dual = sign * *dual + 0.0);
        let solution = Solution {
            status: Status::Optimal,
            objective: Some(sign * objective + 0.0),
            objective_error: Some(error),
            tolerance: rounding.accuracy.tolerance,
            feasibility_tolerance: rounding.feasibility_tolerance(),
            adjusted: None,
            shortfall: None,
            gap: None,
            values,
            activities,
            duals,
            reduced_costs,
            basis: Basis::new(column_status, row_status),
            farkas: None,
            crossed_bounds: None,
            ray: None,
            residuals: totals.residuals,
            statistics: Statistics::default(),
            columns: model.columns.clone(),
            rows: model.rows.clone(),
            exact: None,
        };
        Ok((solution, this))
    }

    fn empty(lp: &Lp) -> Self {
        let blocks = |count: usize| vec![Totals::default(); count.div_ceil(BLOCK)];
        Self { columns: blocks(lp.columns()), rows: blocks(lp.rows()), by_rows: Arc::default(), edited: Vec::new() }
    }

    /// `None` if so much has changed that all might as well be.
    fn stale_blocks(&self, lp: &Lp, sign: f64, last: &Solution, vertex: &Vertex) -> Option<Stale> {
        let few = |places: &mut dyn Iterator<Item = usize>| {
            let most = 1 + lp.rows() / MOST_CHANGED;
            Some(places.take(most + 1).collect::<Vec<_>>()).filter(|places| places.len() <= most)
        };
        let mut moved = few(&mut differences([&last.values, &vertex.values], |old, new| old != new))?;
        let mut repriced = few(&mut differences([&last.duals, &vertex.duals], move |old, new| sign * old != new))?;
        // A new status or bound may move a number, once that is put within its range.
        moved.extend(differences([&last.basis.columns, &vertex.column_status], |old, new| old != new));
        repriced.extend(differences([&last.basis.rows, &vertex.row_status], |old, new| old != new));
        for &entity in &self.edited {
            match entity {
                Entity::Column(j) => moved.push(j),
                Entity::Row(i) => repriced.push(i),
            }
        }
        let by_rows = self.by_rows.get_or_init(|| lp.matrix.to_csr());
        let mut stale = Stale { columns: vec![false; self.columns.len()], rows: vec![false; self.rows.len()] };
        for j in moved {
            stale.columns[j / BLOCK] = true;
            entries(lp, j).for_each(|(i, _)| stale.rows[i / BLOCK] = true);
        }
        for i in repriced {
            stale.rows[i / BLOCK] = true;
            by_rows.outer_view(i)?.indices().iter().for_each(|&j| stale.columns[j as usize / BLOCK] = true);
        }
        Some(stale)
    }

    /// Sums the stale blocks, or all. Returns the totals of the whole model, unless a sum is in doubt.
    fn add_up(
        &mut self,
        lp: &Lp,
        vertex: &mut Vertex,
        stale: Option<Stale>,
        (stated_activities, stated_costs): (&mut [f64], &mut [f64]),
        sign: f64,
    ) -> Option<Totals> {
        let members = |block: usize, count: usize| block * BLOCK..count.min((block + 1) * BLOCK);
        let stale_among = |count: usize, marks: Option<&Vec<bool>>| -> Vec<usize> {
            (0..count).filter(|&block| marks.is_none_or(|marks| marks[block])).collect()
        };
        let columns = stale_among(self.columns.len(), stale.as_ref().map(|stale| &stale.columns));
        let rows = stale_among(self.rows.len(), stale.as_ref().map(|stale| &stale.rows));
        for i in rows.iter().flat_map(|&block| members(block, lp.rows())) {
            let (least, most) = sign_range(vertex.row_status[i], (lp.row_lower[i], lp.row_upper[i]));
            vertex.duals[i] = smaller(larger(vertex.duals[i], least), most);
        }
        for &block in &columns {
            let mut totals = Totals::default();
            for j in members(block, lp.columns()) {
                stated_costs[j] = sign * totals.add_column(lp, vertex, j)? + 0.0;
            }
            self.columns[block] = totals;
        }
        let by_rows = self.by_rows.get().filter(|_| stale.is_some());
        let all_sums = if by_rows.is_none() { row_sums(lp, vertex) } else { Vec::new() };
        for &block in &rows {
            let mut totals = Totals::default();
            for i in members(block, lp.rows()) {
                let (activity, least_term) =
                    by_rows.map_or_else(|| all_sums[i], |by_rows| row_sum(lp, by_rows, vertex, i));
                stated_activities[i] = activity.value();
                totals.add_row(lp, vertex, i, activity, least_term)?;
            }
            self.rows[block] = totals;
        }
        let constant = Totals { cost: Sum::of(lp.offset), terms: lp.offset.abs(), ..Totals::default() };
        Some(self.columns.iter().chain(&self.rows).fold(constant, Totals::and))
    }
}

#[inline(always)]
fn is_on_a_bound(lp: &Lp, j: usize, value: f64) -> bool {
    value != 0.0 && (value == lp.lower[j] || value == lp.upper[j])
}

/// Each row's activity, and its least term that a bound gives.
fn row_sums(lp: &Lp, vertex: &Vertex) -> Vec<(Sum, f64)> {
    let mut sums: Vec<_> = activities(lp, &vertex.values).into_iter().map(|sum| (sum, f64::INFINITY)).collect();
    for (j, &value) in vertex.values.iter().enumerate().filter(|&(j, &value)| is_on_a_bound(lp, j, value)) {
        entries(lp, j).for_each(|(i, entry)| sums[i].1 = smaller(sums[i].1, (entry * value).abs()));
    }
    sums
}

/// The same for one row.
fn row_sum(lp: &Lp, by_rows: &Matrix, vertex: &Vertex, i: usize) -> (Sum, f64) {
    let span = by_rows.indptr().outer_inds_sz(i);
    fused(
        #[inline(always)]
        || {
            let (mut sum, mut least_term) = (Sum::default(), f64::INFINITY);
            for (&j, &entry) in by_rows.indices()[span.clone()].iter().zip(&by_rows.data()[span]) {
                let value = vertex.values[j as usize];
                sum.add_product(entry, value);
                if is_on_a_bound(lp, j as usize, value) {
                    least_term = smaller(least_term, (entry * value).abs());
                }
            }
            (sum, least_term)
        },
    )
}

impl Totals {
    fn and(mut self, other: &Self) -> Self {
        self.cost.add_sum(other.cost);
        Self {
            cost: self.cost,
            correction: self.correction + other.correction,
            terms: self.terms + other.terms,
            forgone: self.forgone + other.forgone,
            error: larger(self.error, other.error),
            residuals: Residuals {
                primal: larger(self.residuals.primal, other.residuals.primal),
                dual: larger(self.residuals.dual, other.residuals.dual),
            },
            largest_dual: larger(self.largest_dual, other.largest_dual),
            basics: self.basics + other.basics,
            has_far_tie: self.has_far_tie | other.has_far_tie,
        }
    }

    /// Puts the column's value within its range, and returns its reduced cost as an answer states it.
    #[inline(always)]
    fn add_column(&mut self, lp: &Lp, vertex: &mut Vertex, j: usize) -> Option<f64> {
        let (status, bounds) = (vertex.column_status[j], (lp.lower[j], lp.upper[j]));
        let (least, most) = value_range(status, bounds);
        let value = smaller(larger(vertex.values[j], least), most);
        let sum = reduced_cost(lp, j, &vertex.duals);
        if !(can_have(status, bounds) && (vertex.values[j] + sum.size).is_finite())
            || (is_blurred(lp.cost[j], sum) && is_at(sum, 0.0))
        {
            return None;
        }
        vertex.values[j] = value;
        let (least, most) = sign_range(status, bounds);
        let wrong = larger(sum.minus(most), -sum.minus(least));
        if wrong > 0.0 {
            self.error = larger(self.error, wrong / sum.size);
            self.residuals.dual = larger(self.residuals.dual, wrong);
            self.forgone += forgone(status, bounds, value, sum);
        }
        if value != 0.0 {
            self.cost.add_product(lp.cost[j], value);
            self.terms += sum.size * value.abs();
            self.has_far_tie |= nearer_place(status, bounds).is_some() && sum.relative_excess((0.0, 0.0)) <= ROUNDING;
        }
        self.basics += usize::from(status == BasisStatus::Basic);
        Some(if status == BasisStatus::Basic { 0.0 } else { sum.value() })
    }

    #[inline(always)]
    fn add_row(&mut self, lp: &Lp, vertex: &Vertex, i: usize, activity: Sum, least_term: f64) -> Option<()> {
        let (status, bounds, dual) = (vertex.row_status[i], (lp.row_lower[i], lp.row_upper[i]), vertex.duals[i]);
        let blurs = [bounds.0, bounds.1, least_term].into_iter().any(|number| is_blurred(number, activity));
        if !(can_have(status, bounds) && dual.is_finite())
            || (blurs && (is_at(activity, bounds.0) || is_at(activity, bounds.1)))
        {
            return None;
        }
        self.error = larger(self.error, activity.relative_excess(value_range(status, bounds)));
        self.residuals.primal = larger(self.residuals.primal, Sum::of(activity.value()).excess(bounds));
        self.correction -= resting_value(status, bounds).map_or(0.0, |bound| dual * activity.minus(bound));
        self.largest_dual = larger(self.largest_dual, dual.abs());
        self.has_far_tie |= dual == 0.0 && nearer_place(status, bounds).is_some();
        self.basics += usize::from(status == BasisStatus::Basic);
        Some(())
    }

    /// For the totals of the whole model: the objective and its error, if they leave no doubt.
    fn objective(&self, lp: &Lp, rounding: &Rounding, vertex: &Vertex) -> Option<(f64, f64)> {
        let (accuracy, mut sum) = (rounding.accuracy, self.cost);
        let own_terms = if sum.size > 0.0 { sum.size } else { least_terms(lp, &vertex.values) };
        sum.add(self.correction);
        let objective = if sum.value().abs() <= VANISHED * self.terms { 0.0 } else { sum.value() };
        let error = objective_error(self.error, self.terms, self.forgone);
        let is_accurate = self.error
            <= if error > accuracy.tolerance * objective.abs() { ROUNDING.min(accuracy.aim) } else { accuracy.aim };
        let is_tame = worth_of_rounding(rounding, self.terms, own_terms, self.largest_dual)
            <= accuracy.decisive() * own_terms
            && self.terms <= BEYOND_DOUBLES * own_terms;
        let has_ties = self.has_far_tie && self.terms > CANCELLING * objective.abs();
        (is_accurate && is_tame && !has_ties && self.basics == lp.rows() && error.is_finite() && objective.is_finite())
            .then_some((objective, error))
    }
}
