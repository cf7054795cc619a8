//! Factorising a basis: choosing the pivots, then laying the factors out in pivot order.

use super::markowitz::Markowitz;
use super::singletons::{Order, Parts, Singletons, UNASSIGNED};
use super::{Lu, SINGULAR};
use crate::linalg::columns::Columns;
use crate::linalg::index::{Index, Position, RowIndex};
use crate::runtime::simd::vectorized;
use crate::tuning::work_of;

/// Why a set of columns is no basis. Swapping the first list for the logicals of the second makes it one.
#[derive(Debug)]
pub(crate) struct Deficiency {
    /// The positions, in the given basis, of the columns that depend on the others.
    pub dependent: Vec<Position>,
    /// The rows that no column pivots on.
    pub uncovered_rows: Vec<RowIndex>,
}

impl Deficiency {
    fn of(order: &Order) -> Self {
        Self { dependent: unassigned(order.slot_of_member()), uncovered_rows: unassigned(order.slot_of_row()) }
    }
}

/// Memory that one factorisation leaves to the next.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    order: Order,
    singletons: Singletons,
    markowitz: Markowitz,
    /// For each kernel column, first how many entries Markowitz gave it, then where the next goes.
    next_entry: Vec<u32>,
}

/// A copy of the factors has no use for it.
impl Clone for Workspace {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Lu {
    /// Factorises the columns of the distinct variables in `basis`, which may be too many or too few.
    ///
    /// On success, position `p` of the factorised basis holds `basis[self.order()[p]]`.
    pub fn factorize(&mut self, matrix: &Columns, basis: &[u32]) -> Result<(), Deficiency> {
        assert_eq!(matrix.rows(), self.rows);
        // Solves refuse to run until the factors are whole again.
        self.retired.clear();
        let Workspace { order, singletons, markowitz, .. } = &mut self.workspace;
        order.reset(self.rows, basis.len());
        let parts = singletons.find(matrix, basis, order, SINGULAR);
        self.block.clear(self.rows);
        markowitz.load(matrix, basis, singletons.open(), order, SINGULAR);
        vectorized!(|| markowitz.eliminate(parts.kernel, self.threshold, order, &mut self.block));
        if basis.len() != self.rows
            || singletons.open().iter().any(|&k| order.slot_of_member()[k as usize] == UNASSIGNED)
        {
            return Err(Deficiency::of(order));
        }
        order.hand_over_slot_of_row(&mut self.slot_of_row);
        self.row_of_slot.resize(self.rows, 0);
        self.slot_of_row.iter().zip(0..).for_each(|(&slot, row)| self.row_of_slot[slot as usize] = row);
        self.reciprocals.clear();
        self.reciprocals.extend(order.pivots().iter().map(|pivot| 1.0 / pivot));
        self.first_lower_slot = parts.lower;
        self.lay_out_lower(matrix, basis, parts);
        self.lay_out_upper(matrix, basis, parts);
        self.slot_of_position.clear();
        self.slot_of_position.extend(0..self.rows as u32);
        self.retired.resize(self.capacity, false);
        self.updated_positions.clear();
        self.spikes.clear();
        self.etas.clear();
        let entries = self.upper_columns.len() + self.lower_columns.len();
        self.factor_work =
            self.workspace.markowitz.work() + work_of::lu_layout(self.rows, self.rows - parts.upper, entries);
        Ok(())
    }

    /// Picks independent columns among any number of distinct `candidates`, with no pivot below
    /// `least_pivot`, and names the others. It leaves no factors, only its [`Self::factor_work`].
    pub fn select(&mut self, matrix: &Columns, candidates: &[u32], least_pivot: f64) -> Deficiency {
        assert_eq!(matrix.rows(), self.rows);
        self.retired.clear();
        let Workspace { order, singletons, markowitz, .. } = &mut self.workspace;
        order.reset(self.rows, candidates.len());
        let parts = singletons.find(matrix, candidates, order, least_pivot);
        markowitz.load(matrix, candidates, singletons.open(), order, least_pivot);
        vectorized!(|| markowitz.select(parts.kernel, self.threshold, order));
        let entries: usize = candidates.iter().map(|&j| matrix.length(j as usize)).sum();
        self.factor_work = markowitz.work() + work_of::singleton_selection(self.rows, entries);
        Deficiency::of(order)
    }

    /// For each position, the index that its variable had in the basis given to [`Self::factorize`].
    pub fn order(&self) -> &[u32] {
        self.workspace.order.member_of_slot()
    }

    /// The same, and frees the memory that another factorisation would have used again.
    pub fn take_order(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.workspace).order.member_of_slot().to_vec()
    }

    fn lay_out_lower(&mut self, matrix: &Columns, basis: &[u32], parts: Parts) {
        let Workspace { order, markowitz, .. } = &self.workspace;
        let lower = &mut self.lower_columns;
        let column = |slot: usize| matrix.column(basis[order.member_of_slot()[slot] as usize] as usize);
        lower.begin(
            parts.lower,
            (parts.lower..parts.kernel).map(|slot| column(slot).0.len()).sum::<usize>() + markowitz.lower().len(),
        );
        let mut end = 0;
        for slot in parts.lower..parts.kernel {
            let (rows, values) = column(slot);
            for (&row, value) in rows.iter().zip(values) {
                let target = self.slot_of_row[row as usize];
                lower.set(end, slot, target, value * self.reciprocals[slot]);
                end += usize::from(target as usize > slot);
            }
            lower.end_slot(end);
        }
        let mut entries = markowitz.lower().iter().peekable();
        for slot in parts.kernel..self.rows {
            while let Some(entry) = entries.next_if(|entry| entry.slot as usize == slot) {
                lower.set(end, slot, self.slot_of_row[entry.other as usize], entry.value);
                end += 1;
            }
            lower.end_slot(end);
        }
        lower.finish();
        self.lower_rows.transpose_of(lower);
    }

    fn lay_out_upper(&mut self, matrix: &Columns, basis: &[u32], parts: Parts) {
        let Workspace { order, markowitz, next_entry, .. } = &mut self.workspace;
        let upper = &mut self.upper_columns;
        let logicals = parts.upper;
        let kernel = parts.kernel..self.rows;
        let column = |slot: usize| matrix.column(basis[order.member_of_slot()[slot] as usize] as usize);
        next_entry.clear();
        next_entry.resize(kernel.len(), 0);
        for entry in markowitz.upper() {
            next_entry[order.slot_of_member()[entry.other as usize] as usize - kernel.start] += 1;
        }
        upper.begin(
            logicals,
            (logicals..self.rows).map(|slot| column(slot).0.len()).sum::<usize>() + markowitz.upper().len(),
        );
        let mut end = 0;
        for slot in logicals..self.rows {
            // Entries in the rows of `L` went there, or came back from Markowitz.
            let limit = slot.min(parts.lower);
            let (rows, values) = column(slot);
            let reciprocal = self.reciprocals[slot];
            for (&row, value) in rows.iter().zip(values) {
                let target = self.slot_of_row[row as usize];
                upper.set(end, slot, target, value * reciprocal);
                end += usize::from((target as usize) < limit);
            }
            if kernel.contains(&slot) {
                end += std::mem::replace(&mut next_entry[slot - kernel.start], end as u32) as usize;
            }
            upper.end_slot(end);
        }
        for entry in markowitz.upper() {
            let slot = order.slot_of_member()[entry.other as usize] as usize;
            let next = &mut next_entry[slot - kernel.start];
            upper.set(*next as usize, slot, entry.slot, entry.value * self.reciprocals[slot]);
            *next += 1;
        }
        upper.finish();
        self.upper_rows.transpose_of(upper);
    }
}

fn unassigned<I: Index>(slots: &[u32]) -> Vec<I> {
    (0..slots.len()).filter(|&k| slots[k] == UNASSIGNED).map(I::wrap).collect()
}
