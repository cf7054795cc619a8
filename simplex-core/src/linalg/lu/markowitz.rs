//! Sparse elimination of the kernel: Markowitz's rule with threshold pivoting (Suhl and Suhl, 1990).
//!
//! The active matrix is held by columns with values, and by rows as a pattern. Rows and columns
//! are numbered within the kernel.

mod places;
mod select;
mod storage;

use std::ops::Range;

use storage::Lines;

use super::TINY;
use super::dense::DenseBlock;
use super::singletons::Order;
use crate::linalg::buckets::Buckets;
use crate::linalg::columns::Columns;
use crate::runtime::simd::{Unchecked, larger, smaller};
use crate::tuning::work_of;

/// Rows and columns searched once a pivot is in hand. More buys almost no sparsity.
const SEARCH_LIMIT: usize = 4;
/// The dense finish starts when this share of the active matrix is filled ...
const DENSE_SHARE: f64 = 0.3;
/// ... and it has at least this many rows, below which vector loops gain nothing.
const DENSE_SIZE: usize = 24;
/// From this many rows on, dense products are so much faster than sparse updates that this share is enough.
const LARGE_SIZE: usize = 600;
const LARGE_DENSE_SHARE: f64 = 0.17;

fn dense_share(size: usize) -> f64 {
    if size >= LARGE_SIZE { LARGE_DENSE_SHARE } else { DENSE_SHARE }
}

/// An entry of `L` or `U`: the pivot that made it, the other row or member, and its value.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub slot: u32,
    pub other: u32,
    pub value: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Markowitz {
    /// By ascending slot; `other` is a row of the model.
    lower: Vec<Entry>,
    /// `other` is a member of the basis.
    upper: Vec<Entry>,
    work: usize,
    model_rows: Vec<u32>,
    members: Vec<u32>,
    local_rows: Vec<u32>,
    columns: Lines<f64>,
    rows: Lines<()>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// The largest magnitude in each column; for one with a table, a bound on it.
    largest: Vec<f64>,
    nonzeros: usize,
    /// The pivot column's multipliers by row, and its rows.
    multipliers: Vec<f64>,
    pivot_column: Vec<u32>,
    pivot_row: Vec<u32>,
    /// The last column update that met each row.
    met: Vec<u32>,
    stamp: u32,
    least_pivot: f64,
    /// The rows in which the last search found no acceptable pivot.
    rejected: Vec<usize>,
}

impl Markowitz {
    /// Loads the open rows of the members in `open`.
    pub fn load(&mut self, matrix: &Columns, basis: &[u32], open: &[u32], order: &Order, least_pivot: f64) {
        self.least_pivot = least_pivot;
        self.lower.clear();
        self.upper.clear();
        self.members.clear();
        self.members.extend_from_slice(open);
        self.model_rows.clear();
        self.work = 0;
        if open.is_empty() {
            return;
        }
        self.model_rows.extend((0..matrix.rows() as u32).filter(|&row| order.row_is_open(row)));
        self.local_rows.resize(matrix.rows(), 0);
        self.model_rows.iter().zip(0..).for_each(|(&row, local)| self.local_rows[row as usize] = local);
        let height = self.model_rows.len();
        self.met.clear();
        self.met.resize(height, 0);
        self.columns.clear();
        self.largest.clear();
        for (column, &member) in open.iter().enumerate() {
            let (rows, values) = matrix.column(basis[member as usize] as usize);
            self.columns.add_line(rows.len() + 3);
            let mut largest = 0.0;
            for (&row, &value) in rows.iter().zip(values).filter(|(row, _)| order.row_is_open(**row)) {
                let row = self.local_rows[row as usize];
                self.columns.push(column, row, value);
                self.met[row as usize] += 1;
                largest = larger(largest, value.abs());
            }
            self.largest.push(largest);
        }
        self.rows.clear();
        self.nonzeros = 0;
        for count in &mut self.met {
            self.nonzeros += *count as usize;
            self.rows.add_line(std::mem::take(count) as usize + 4);
        }
        self.column_buckets.reset(open.len(), height);
        for column in 0..open.len() {
            self.columns.indices(column).iter().for_each(|&row| self.rows.push(row as usize, column as u32, ()));
            self.column_buckets.insert(column, self.columns.len(column));
        }
        self.row_buckets.reset(height, open.len());
        (0..height).for_each(|row| self.row_buckets.insert(row, self.rows.len(row)));
        self.multipliers.clear();
        self.multipliers.resize(height, 0.0);
        self.stamp = 0;
        self.work = work_of::kernel_load(self.nonzeros, matrix.rows());
    }

    #[inline(always)]
    pub fn lower(&self) -> &[Entry] {
        &self.lower
    }

    #[inline(always)]
    pub fn upper(&self) -> &[Entry] {
        &self.upper
    }

    #[inline(always)]
    pub fn work(&self) -> usize {
        self.work
    }

    /// Pivots from `first_slot` on until no acceptable pivot is left.
    pub fn eliminate(&mut self, first_slot: usize, threshold: f64, order: &mut Order, block: &mut DenseBlock) {
        let size = self.members.len().min(self.model_rows.len());
        // A block smaller than this would cost solves their hyper-sparsity and save them little.
        let least_block = DENSE_SIZE.max(order.slot_of_row().len().isqrt() / 2);
        let mut may_go_dense = self.members.len() == self.model_rows.len();
        for done in 0..size {
            let left = size - done;
            if may_go_dense && left >= least_block && self.nonzeros as f64 > dense_share(left) * (left * left) as f64 {
                if self.finish_dense(first_slot + done..first_slot + size, order, block) {
                    return;
                }
                // Only the sparse search can tell which columns are dependent.
                may_go_dense = false;
            }
            let Some((row, column)) = self.search(threshold) else { return };
            let pivot = self.pivot(first_slot + done, row, column);
            order.assign(first_slot + done, self.model_rows[row] as usize, self.members[column] as usize, pivot);
        }
    }

    /// Finds a pivot. If many rows offered none, they go to the last bucket until a pivot changes
    /// them, or every search would begin with them again.
    fn search(&mut self, threshold: f64) -> Option<(usize, usize)> {
        self.rejected.clear();
        let best = self.least_merit(threshold);
        if self.rejected.len() > 2 * SEARCH_LIMIT {
            for &row in &self.rejected {
                self.row_buckets.relocate(row, self.members.len());
            }
        }
        best
    }

    /// The acceptable entry with the least `(row count − 1)(column count − 1)` among the sparsest lines.
    fn least_merit(&mut self, threshold: f64) -> Option<(usize, usize)> {
        let mut best = None;
        let mut best_merit = usize::MAX;
        let mut searched = 0;
        let floor = |largest: f64| larger(threshold * largest, self.least_pivot);
        for count in 1..=self.members.len().max(self.model_rows.len()) {
            for column in self.column_buckets.iter(count) {
                let (rows, values) = self.columns.line(column);
                if self.columns.has_table(column) {
                    self.largest[column] = values.iter().fold(0.0, |largest, value| larger(largest, value.abs()));
                }
                let floor = floor(self.largest[column]);
                self.work += work_of::column_search(count);
                for (&row, value) in rows.iter().zip(values) {
                    let merit = (count - 1) * (self.rows.len(row as usize) - 1);
                    if merit < best_merit && value.abs() >= floor {
                        best = Some((row as usize, column));
                        best_merit = merit;
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCH_LIMIT || best_merit <= (count - 1) * (count - 1)) {
                    return best;
                }
            }
            for row in self.row_buckets.iter(count) {
                self.work += work_of::row_search(count);
                for column in self.rows.indices(row).iter().map(|&column| column as usize) {
                    let merit = (count - 1) * (self.columns.len(column) - 1);
                    if merit < best_merit && self.columns.value(column, row as u32).abs() >= floor(self.largest[column])
                    {
                        best = Some((row, column));
                        best_merit = merit;
                    }
                }
                if best.is_none() {
                    self.rejected.push(row);
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCH_LIMIT || best_merit <= count * (count - 1)) {
                    return best;
                }
            }
            if best_merit <= count * count {
                break;
            }
        }
        best
    }

    /// Eliminates with the entry at `row` and `column`, and returns it.
    fn pivot(&mut self, slot: usize, row: usize, column: usize) -> f64 {
        self.column_buckets.remove(column);
        self.row_buckets.remove(row);
        let pivot = self.columns.remove(column, row as u32);
        self.rows.remove(row, column as u32);
        self.pivot_column.clear();
        let (rows, values) = self.columns.line(column);
        for (&other, value) in rows.iter().zip(values) {
            let value = value / pivot;
            self.multipliers[other as usize] = value;
            self.pivot_column.push(other);
            self.lower.push(Entry { slot: slot as u32, other: self.model_rows[other as usize], value });
            self.rows.expect_lookups(other as usize, self.rows.len(row));
            self.work += self.rows.lookup_work(other as usize);
            self.rows.remove(other as usize, column as u32);
        }
        self.pivot_row.clear();
        self.pivot_row.extend_from_slice(self.rows.indices(row));
        self.nonzeros -= 1 + self.pivot_column.len() + self.pivot_row.len();
        for k in 0..self.pivot_row.len() {
            let other = self.pivot_row[k] as usize;
            let is_long = self.columns.expect_lookups(other, self.pivot_column.len());
            let value = self.columns.remove(other, row as u32);
            self.upper.push(Entry { slot: slot as u32, other: self.members[other], value });
            if is_long {
                self.update_long_column(other, value);
            } else {
                self.update_column(other, value);
            }
            self.column_buckets.relocate(other, self.columns.len(other));
        }
        for &other in &self.pivot_column {
            self.multipliers[other as usize] = 0.0;
            self.row_buckets.relocate(other as usize, self.rows.len(other as usize));
        }
        self.work += work_of::kernel_pivot();
        pivot
    }

    /// Subtracts `factor` times the multipliers from a column.
    #[inline(always)]
    fn update_column(&mut self, column: usize, factor: f64) {
        self.stamp += 1;
        let (rows, values) = self.columns.line_mut(column);
        self.work += work_of::column_update(rows.len(), self.pivot_column.len());
        let mut hits = 0;
        let mut largest = 0.0;
        let mut smallest = f64::INFINITY;
        for (&row, value) in rows.iter().zip(values) {
            // SAFETY: columns hold kernel rows, which `multipliers` and `met` cover.
            let multiplier = unsafe {
                *self.met.at_mut(row as usize) = self.stamp;
                self.multipliers.at(row as usize)
            };
            hits += usize::from(multiplier != 0.0);
            *value -= factor * multiplier;
            largest = larger(largest, value.abs());
            smallest = smaller(smallest, value.abs());
        }
        if hits < self.pivot_column.len() {
            for &row in self.pivot_column.iter().filter(|&&row| self.met[row as usize] != self.stamp) {
                let value = -factor * self.multipliers[row as usize];
                self.columns.push(column, row, value);
                self.rows.push(row as usize, column as u32, ());
                largest = larger(largest, value.abs());
                smallest = smaller(smallest, value.abs());
                self.nonzeros += 1;
                self.work += work_of::fill_in();
            }
        }
        self.largest[column] = largest;
        if smallest <= TINY {
            self.drop_cancelled(column);
        }
    }

    /// The same for a column with a table, in time proportional to the pivot column.
    fn update_long_column(&mut self, column: usize, factor: f64) {
        self.work += work_of::hashed_column_update(self.pivot_column.len());
        for &row in &self.pivot_column {
            let place = self.columns.look_up(column, row);
            let old = place.map_or(0.0, |place| self.columns.line(column).1[place]);
            let value = old - factor * self.multipliers[row as usize];
            self.largest[column] = larger(self.largest[column], value.abs());
            match (place, value.abs() > TINY) {
                (Some(place), true) => self.columns.line_mut(column).1[place] = value,
                (Some(place), false) => {
                    self.columns.remove_at(column, place);
                    self.rows.remove(row as usize, column as u32);
                    self.nonzeros -= 1;
                }
                (None, true) => {
                    self.columns.push(column, row, value);
                    self.rows.push(row as usize, column as u32, ());
                    self.nonzeros += 1;
                }
                (None, false) => {}
            }
        }
    }

    fn drop_cancelled(&mut self, column: usize) {
        for k in (0..self.columns.len(column)).rev() {
            let (rows, values) = self.columns.line(column);
            let row = rows[k] as usize;
            // Only rows of the pivot column are about to be put in their new buckets.
            if values[k].abs() <= TINY && self.multipliers[row] != 0.0 {
                self.columns.remove_at(column, k);
                self.rows.remove(row, column as u32);
                self.nonzeros -= 1;
            }
        }
    }

    /// Makes `entries` the active matrix, column-major.
    fn copy_dense(&mut self, rows: &[usize], columns: &[usize], entries: &mut Vec<f64>) {
        rows.iter().zip(0..).for_each(|(&row, place)| self.local_rows[row] = place);
        entries.clear();
        entries.resize(rows.len() * columns.len(), 0.0);
        for (&column, dense) in columns.iter().zip(entries.chunks_exact_mut(rows.len())) {
            let (rows, values) = self.columns.line(column);
            rows.iter().zip(values).for_each(|(&row, &value)| dense[self.local_rows[row as usize] as usize] = value);
        }
    }

    /// Factorises what is left as a dense block. Returns false, with nothing assigned, if it is singular.
    fn finish_dense(&mut self, slots: Range<usize>, order: &mut Order, block: &mut DenseBlock) -> bool {
        let size = slots.len();
        let rows: Vec<usize> =
            (0..self.model_rows.len()).filter(|&row| order.row_is_open(self.model_rows[row])).collect();
        let columns: Vec<usize> = (0..=size).flat_map(|count| self.column_buckets.iter(count)).collect();
        self.work += work_of::dense_lu(size);
        let fill = |entries: &mut Vec<f64>| self.copy_dense(&rows, &columns, entries);
        let Some(pivots) = block.factorize(slots.clone(), fill) else { return false };
        for (slot, ((place, pivot), &column)) in slots.zip(pivots.into_iter().zip(&columns)) {
            let row = self.model_rows[rows[place as usize]];
            let member = self.members[column];
            order.assign(slot, row as usize, member as usize, pivot);
        }
        true
    }
}
