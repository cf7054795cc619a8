//! The pivot row `ρᵀ[A I]` over the nonbasic variables, computed stripe by stripe.

use super::crew::{self, Crew};
use super::stripe::{Multipliers, Stripe};
use super::{Data, State};
use crate::columns::Columns;
use crate::lu::{Lu, TINY, Vector};

/// A stripe's rows average at least this many entries, so that starting a row is a small cost ...
const STRIPE_ROW_LENGTH: usize = 12;
/// ... and it has at least this many entries in all.
const STRIPE_ENTRIES: usize = 10_000;
pub(crate) const MOST_STRIPES: usize = crew::MOST_ITEMS;
/// With more multipliers than this, the mean row length predicts the work of a product well enough.
const EXACT_COUNT_LIMIT: usize = 64;

#[derive(Debug, Clone, Default)]
pub(crate) struct PivotRow {
    /// Empty when the copy by rows is out of date.
    pub stripes: Vec<Stripe>,
    width: usize,
    /// The variables that can move. Fixed ones never enter, so they are not priced.
    priced: Vec<bool>,
    priced_entries: usize,
    /// Their entries in each row, if there are several stripes.
    row_lengths: Vec<u32>,
    /// The multipliers by row, with a spare zero at the end.
    by_row: Vec<f64>,
    /// The work of the last product on one stripe.
    stripe_work: usize,
}

impl PivotRow {
    /// The basis or the set of fixed variables changed behind this row's back.
    pub fn invalidate(&mut self) {
        self.stripes.clear();
    }

    /// Whether every variable that can move under `given` is priced.
    pub fn prices_all_of(&self, given: &Data) -> bool {
        self.priced
            .iter()
            .zip(&given.lower)
            .zip(&given.upper)
            .all(|((&priced, lower), upper)| priced | (lower >= upper))
    }

    /// Makes the stripes unless they are there. Returns the work.
    pub fn prepare(&mut self, input: Pricing, crew: Option<&mut Crew>) -> usize {
        let Pricing { matrix, given, states, .. } = input;
        if !self.stripes.is_empty() {
            return 0;
        }
        self.priced.clear();
        self.priced.extend(given.lower.iter().zip(&given.upper).map(|(lower, upper)| lower < upper));
        let fit = matrix.nonzeros() / STRIPE_ENTRIES.max(STRIPE_ROW_LENGTH * matrix.rows());
        // Two stripes have the least overhead; more pay only where each outgrows the cache.
        let count = if fit < 2 { 1 } else { 1 << fit.min(2 + states.len() / 16_000).min(MOST_STRIPES).ilog2() };
        self.width = states.len().div_ceil(count).next_multiple_of(16).max(16);
        self.stripes.extend(
            (0..states.len()).step_by(self.width).map(|start| Stripe::new(start..states.len().min(start + self.width))),
        );
        let mates = crew.filter(|_| count > 1).map_or(&[][..], |crew| crew.mates(8 * matrix.nonzeros()));
        crew::for_each(mates, &mut self.stripes, &|stripe: &mut Stripe| stripe.copy_rows(matrix, &self.priced, states));
        self.row_lengths.clear();
        if self.stripes.len() > 1 {
            let length = |row| self.stripes.iter().map(|stripe| stripe.row_length(row)).sum::<u32>();
            self.row_lengths.extend((0..matrix.rows()).map(length));
        }
        let length = |j: usize| if j < matrix.columns() { matrix.column(j).0.len() } else { 1 };
        self.priced_entries = (0..states.len()).filter(|&j| self.priced[j]).map(length).sum();
        8 * self.priced_entries
    }

    /// The entry of a nonbasic variable that is not fixed.
    #[inline]
    pub fn get(&self, variable: usize) -> f64 {
        self.stripes[variable / self.width].alpha[variable % self.width]
    }

    /// Whether any stripe is too dense to list its nonzeros.
    pub fn is_dense(&self) -> bool {
        self.stripes.iter().any(|stripe| stripe.list().is_none())
    }

    /// Visits the nonzeros. Some may belong to basic or fixed variables, and mean nothing.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        for stripe in &self.stripes {
            let mut visit_offset = |offset: usize| {
                if stripe.alpha[offset].abs() > TINY {
                    visit(stripe.variables.start + offset, stripe.alpha[offset]);
                }
            };
            match stripe.list() {
                Some(list) => list.iter().for_each(|&offset| visit_offset(offset as usize)),
                None => (0..stripe.alpha.len()).for_each(visit_offset),
            }
        }
    }

    pub fn exchange(&mut self, matrix: &Columns, entering: usize, leaving: usize) {
        if self.stripes.is_empty() {
            return;
        }
        if self.priced[entering] {
            self.stripes[entering / self.width].remove(matrix, entering);
        }
        if self.priced[leaving] {
            self.stripes[leaving / self.width].insert(matrix, leaving);
        }
    }

    /// Multiplies the matrix by the result of a BTRAN, and runs `then` on each stripe while it is
    /// still in that thread's cache. Returns the work.
    pub fn compute(&mut self, input: Pricing, mut crew: Option<&mut Crew>, then: impl Fn(&mut Stripe) + Sync) -> usize {
        let Pricing { matrix, states, lu, multipliers: by_slot, .. } = input;
        let preparation = self.prepare(input, crew.as_deref_mut());
        let (row_of_slot, stripes) = (lu.row_of_slot(), self.stripes.len());
        let products = if stripes > 1 {
            by_slot.indices().iter().map(|&slot| self.row_lengths[row_of_slot[slot as usize] as usize] as usize).sum()
        } else if by_slot.count() <= EXACT_COUNT_LIMIT {
            self.stripes[0].products(by_slot, row_of_slot)
        } else {
            self.priced_entries * by_slot.count() / matrix.rows()
        };
        // By rows an entry costs about twice what it does by columns, and each row has a start-up cost.
        let by_columns = 2 * products + 16 * stripes * by_slot.count() > self.priced_entries + states.len();
        if by_columns {
            self.load_by_row(lu, by_slot);
        }
        let multipliers = Multipliers { by_slot, row_of_slot, by_row: by_columns.then_some(&self.by_row[..]) };
        let mates = crew.filter(|_| stripes > 1).map_or(&[][..], |crew| crew.mates(products / stripes));
        crew::for_each(mates, &mut self.stripes, &|stripe: &mut Stripe| {
            // A row's entries often bunch in a few stripes.
            let uneven = stripes > 1 && !by_columns && by_slot.count() <= EXACT_COUNT_LIMIT;
            let own = if uneven { stripe.products(by_slot, row_of_slot) } else { products / stripes };
            stripe.multiply(matrix, &self.priced, &multipliers, own);
            then(stripe);
        });
        self.stripe_work = products / stripes;
        preparation + self.stripes.iter().map(|stripe| stripe.work).sum::<usize>()
    }

    fn load_by_row(&mut self, lu: &Lu, by_slot: &Vector) {
        self.by_row.clear();
        self.by_row.extend(lu.slot_of_row().iter().map(|&slot| by_slot.values()[slot as usize]));
        self.by_row.push(0.0);
    }

    /// Subtracts the product of the multipliers with `[A I]` from `target`, for every variable.
    pub fn subtract_product(
        &mut self,
        crew: &mut Crew,
        matrix: &Columns,
        lu: &Lu,
        by_slot: &Vector,
        target: &mut [f64],
    ) {
        self.load_by_row(lu, by_slot);
        let by_row = std::mem::take(&mut self.by_row);
        let subtract = |first: usize, part: &mut [f64]| {
            part.iter_mut().zip(first..).for_each(|(entry, j)| *entry -= matrix.dot(j, &by_row))
        };
        if self.stripes.is_empty() {
            subtract(0, target);
        } else {
            self.for_each_part(crew, target, |stripe, part| subtract(stripe.variables.start, part));
        }
        self.by_row = by_row;
    }

    /// Runs `job` on each stripe with its part of `by_variable`, on the threads that priced it.
    pub fn for_each_part(
        &mut self,
        crew: &mut Crew,
        by_variable: &mut [f64],
        job: impl Fn(&mut Stripe, &mut [f64]) + Sync,
    ) {
        let (mates, count) = (self.mates(crew), self.stripes.len());
        let mut parts = self.stripes.iter_mut().zip(by_variable.chunks_mut(self.width));
        if mates.is_empty() {
            return parts.for_each(|(stripe, part)| job(stripe, part));
        }
        let mut parts: [_; MOST_STRIPES] = std::array::from_fn(|_| parts.next());
        crew::for_each(mates, &mut parts[..count], &|item: &mut Option<(&mut Stripe, &mut [f64])>| {
            item.take().map_or((), |(stripe, part)| job(stripe, part))
        });
    }

    /// Subtracts `step` times the row from the reduced costs.
    pub fn update_reduced_costs(&mut self, crew: &mut Crew, reduced_costs: &mut [f64], step: f64) {
        self.for_each_part(crew, reduced_costs, |stripe, part| {
            stripe.update_each(part, move |reduced, alpha, _| reduced - step * alpha)
        });
    }

    /// The mates that share passes over all variables.
    pub fn mates<'a>(&self, crew: &'a mut Crew) -> &'a [crew::Mate] {
        if self.stripes.len() > 1 { crew.mates(self.stripe_work) } else { &[] }
    }
}

/// What computing a pivot row reads.
#[derive(Clone, Copy)]
pub(crate) struct Pricing<'a> {
    pub matrix: &'a Columns,
    pub given: &'a Data,
    pub states: &'a [State],
    pub lu: &'a Lu,
    /// By row slot.
    pub multipliers: &'a Vector,
}
