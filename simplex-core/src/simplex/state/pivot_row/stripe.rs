//! A range of variables with its own part of the matrix by rows and of the pivot row.
//!
//! Stripes are the unit of parallel pricing. How a model is striped depends on the model alone, so
//! every thread count does the same arithmetic.

use std::ops::Range;
use std::sync::Arc;

use super::slices::Slices;
use crate::linalg::columns::Columns;
use crate::linalg::index::{Slot, Variable};
use crate::linalg::lu::{CANCELLED, Entries, Lu};
use crate::runtime::simd::{Unchecked, find_in_chunks, scatter, vectorized};
use crate::simplex::state::State;
use crate::tuning::work_of;

/// Rows longer than this keep their basic variables: finding one would cost more than it saves.
const LONG_ROW: u32 = 256;
/// The pivot row is kept without a list once its products outnumber one in this many variables.
const DENSE_RATIO: usize = 6;

/// Entries `start..end` of a row are in use, and it has room for `room`.
#[derive(Debug, Clone, Copy, Default)]
struct Extent {
    start: u32,
    end: u32,
    room: u32,
}

/// Aligned so that the threads that work on neighbouring stripes share no cache line.
#[derive(Debug, Clone, Default)]
#[repr(align(128))]
pub(crate) struct Stripe {
    variables: Range<usize>,
    extents: Vec<Extent>,
    /// Offsets from the stripe's first variable, each below its length, and padding for searches.
    offsets: Vec<u32>,
    coefficients: Vec<f64>,
    /// The copy by columns, made when a dense row first needs it.
    slices: Option<Arc<Slices>>,
    /// The pivot row by offset. Entries of basic and fixed variables are meaningless.
    alpha: Vec<f64>,
    products: Vec<f64>,
    list: Vec<u32>,
    /// How many of `list` name the nonzeros; `None` if they are not listed.
    listed: Option<usize>,
    work: usize,
}

/// A vector to multiply the matrix with, in both of the forms that pricing reads.
pub(super) struct Multipliers<'a> {
    pub by_slot: Entries<'a, Slot>,
    pub lu: &'a Lu,
    /// The same by row, if the product is to go by columns.
    pub by_row: Option<&'a [f64]>,
}

impl Stripe {
    pub(super) fn new(variables: Range<usize>) -> Self {
        let (alpha, list) = (vec![0.0; variables.len()], vec![0; variables.len() + 1]);
        Self { variables, alpha, list, listed: Some(0), ..Self::default() }
    }

    /// Copies the `priced` variables by rows, leaving the basic ones out of short rows.
    pub(super) fn copy_rows(&mut self, matrix: &Columns, priced: &[bool], states: &[State]) {
        let variables = self.variables.clone();
        let included = || variables.clone().filter(|&j| priced[j]);
        let mut extents = vec![Extent::default(); matrix.rows()];
        included().for_each(|j| matrix.for_each(j, |row, _| extents[row].room += 1));
        let mut total = 0;
        for extent in &mut extents {
            extent.start = total;
            extent.end = total;
            total += extent.room;
        }
        let (mut offsets, mut coefficients) = (vec![0; total as usize + 8], vec![0.0; total as usize]);
        for j in included() {
            let basic = states[j] == State::Basic;
            matrix.for_each(j, |row, value| {
                let extent = &mut extents[row];
                if !basic || extent.room > LONG_ROW {
                    offsets[extent.end as usize] = (j - variables.start) as u32;
                    coefficients[extent.end as usize] = value;
                    extent.end += 1;
                }
            });
        }
        self.extents = extents;
        self.offsets = offsets;
        self.coefficients = coefficients;
    }

    /// `variable` has entered the basis.
    pub(super) fn remove(&mut self, matrix: &Columns, variable: usize) {
        let offset = (variable - self.variables.start) as u32;
        matrix.for_each(variable, |row, _| {
            let extent = &mut self.extents[row];
            if extent.room <= LONG_ROW {
                let start = extent.start as usize;
                let last = extent.end as usize - 1;
                let place = start
                    + find_in_chunks(&self.offsets[start..], offset).expect("a short row holds its nonbasic variables");
                self.offsets[place] = self.offsets[last];
                self.coefficients[place] = self.coefficients[last];
                extent.end -= 1;
            }
        });
    }

    /// `variable` has left the basis.
    pub(super) fn insert(&mut self, matrix: &Columns, variable: usize) {
        let offset = (variable - self.variables.start) as u32;
        matrix.for_each(variable, |row, value| {
            let extent = &mut self.extents[row];
            if extent.room <= LONG_ROW {
                self.offsets[extent.end as usize] = offset;
                self.coefficients[extent.end as usize] = value;
                extent.end += 1;
            }
        });
    }

    /// The entries that a row has room for.
    pub(super) fn row_length(&self, row: usize) -> u32 {
        self.extents[row].room
    }

    /// The entries that a product by rows would read.
    pub(super) fn products(&self, by_slot: Entries<Slot>, lu: &Lu) -> usize {
        let extent = |slot: Slot| self.extents[lu.row_of(slot).index()];
        by_slot.indices().map(extent).map(|extent| (extent.end - extent.start) as usize).sum()
    }

    #[inline]
    pub fn variables(&self) -> Range<usize> {
        self.variables.clone()
    }

    #[inline]
    pub fn alpha(&self) -> &[f64] {
        &self.alpha
    }

    /// The work of the last product.
    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// The offsets of the nonzeros of `alpha`, if it is sparse.
    #[inline]
    pub fn list(&self) -> Option<&[u32]> {
        self.listed.map(|count| &self.list[..count])
    }

    fn clear(&mut self) {
        match self.listed.replace(0) {
            Some(count) => self.list[..count].iter().for_each(|&offset| self.alpha[offset as usize] = 0.0),
            None => self.alpha.fill(0.0),
        }
    }

    /// Computes `alpha`. `products` estimates what [`Self::products`] would give.
    pub(super) fn multiply(&mut self, matrix: &Columns, priced: &[bool], multipliers: &Multipliers, products: usize) {
        if let Some(by_row) = multipliers.by_row {
            let slices =
                self.slices.get_or_insert_with(|| Arc::new(Slices::new(matrix, self.variables.clone(), |j| priced[j])));
            self.work = slices.multiply(by_row, &mut self.alpha);
            self.listed = None;
            return;
        }
        self.clear();
        let alpha = &mut self.alpha[..];
        let list = &mut self.list[..];
        let mut count = 0;
        let dense = products * DENSE_RATIO > alpha.len();
        for (slot, multiplier) in multipliers.by_slot.iter() {
            let extent = self.extents[multipliers.lu.row_of(slot).index()];
            let span = extent.start as usize..extent.end as usize;
            let offsets = &self.offsets[span.clone()];
            let coefficients = &self.coefficients[span];
            if dense {
                // SAFETY: offsets are within `alpha`.
                unsafe { scatter(offsets, coefficients, -multiplier, alpha) };
                continue;
            }
            for (&offset, coefficient) in offsets.iter().zip(coefficients) {
                // SAFETY: offsets are within `alpha`. No listed entry is ever zero, so each is
                // listed once, and the list has one place to spare.
                unsafe {
                    let entry = alpha.at_mut(offset as usize);
                    *list.at_mut(count) = offset;
                    count += usize::from(*entry == 0.0);
                    let sum = *entry + multiplier * coefficient;
                    *entry = if sum == 0.0 { CANCELLED } else { sum };
                }
            }
        }
        self.listed = (!dense).then_some(count);
        self.work = match dense {
            true => work_of::dense_price_by_rows(multipliers.by_slot.count(), products, alpha.len()),
            false => work_of::sparse_price_by_rows(multipliers.by_slot.count(), products),
        };
    }

    /// Replaces entries of this stripe's `part` with `update(entry, alpha, variable)`: those where
    /// `alpha` is not zero, and others too if that lets the loop vectorise.
    #[inline(always)]
    pub fn update_each(&self, part: &mut [f64], update: impl Fn(f64, f64, Variable) -> f64) {
        if self.listed.is_some() {
            return self.update_nonzeros(part, update);
        }
        vectorized!(|| {
            let first = self.variables.start;
            let alpha = &self.alpha[..part.len()];
            for (offset, (entry, &alpha)) in part.iter_mut().zip(alpha).enumerate() {
                *entry = update(*entry, alpha, Variable::new(first + offset));
            }
        });
    }

    /// Like [`Self::update_each`], passing also each column's product with a vector, given `by_slot` and `by_row`.
    /// The latter ends in a spare zero.
    #[inline(always)]
    pub fn update_with_products(
        &mut self,
        matrix: &Columns,
        (by_slot, lu): (Entries<Slot>, &Lu),
        by_row: &[f64],
        part: &mut [f64],
        update: impl Fn(f64, f64, f64, Variable) -> f64,
    ) {
        let is_dense = self.listed.is_none() && self.work > 2 * self.alpha.len();
        if is_dense && self.is_cheaper_by_rows(by_slot, lu) {
            self.products.clear();
            self.products.resize(self.alpha.len(), 0.0);
            for (slot, multiplier) in by_slot.iter() {
                let Extent { start, end, .. } = self.extents[lu.row_of(slot).index()];
                let span = start as usize..end as usize;
                // SAFETY: offsets are within the stripe.
                unsafe {
                    scatter(&self.offsets[span.clone()], &self.coefficients[span], -multiplier, &mut self.products)
                };
            }
        } else if is_dense && let Some(slices) = &self.slices {
            self.products.resize(self.alpha.len(), 0.0);
            slices.multiply(by_row, &mut self.products);
        } else {
            return self
                .update_nonzeros(part, |entry, alpha, j| update(entry, alpha, matrix.dot(j.index(), by_row), j));
        }
        let first = self.variables.start;
        let products = &self.products[..];
        // SAFETY: `products` is as long as the stripe.
        self.update_each(part, move |entry, alpha, j| {
            update(entry, alpha, unsafe { products.at(j.index() - first) }, j)
        });
    }

    fn is_cheaper_by_rows(&self, by_slot: Entries<Slot>, lu: &Lu) -> bool {
        let is_cheaper =
            |products| work_of::expected_price_by_rows(by_slot.count(), products) < self.coefficients.len();
        is_cheaper(0) && is_cheaper(self.products(by_slot, lu))
    }

    /// Like [`Self::update_each`], only where `alpha` is not zero.
    #[inline(always)]
    fn update_nonzeros(&self, part: &mut [f64], update: impl Fn(f64, f64, Variable) -> f64) {
        let mut visit =
            |at: usize| part[at] = update(part[at], self.alpha[at], Variable::new(self.variables.start + at));
        match self.list() {
            Some(list) => list.iter().for_each(|&offset| visit(offset as usize)),
            None => (0..self.alpha.len()).filter(|&offset| self.alpha[offset] != 0.0).for_each(visit),
        }
    }
}
