//! FTRAN and BTRAN.
//!
//! Each is a pass up the slots followed by a pass down. A pass follows the marked nonzeros while
//! that is cheap, and turns into a sweep over all remaining slots once it is not, or at once if the
//! vector's past results were dense.
//!
//! Safety throughout: a vector's values, list and marks cover `capacity` slots, which is checked on
//! entry; every index in the factors is below that; and a pass lists each slot at most once.

use std::ops::Range;

use super::{Entries, Vector};
use crate::linalg::index::{Position, Slot};
use crate::linalg::lu::marks::Marks;
use crate::linalg::lu::triangle::Triangle;
use crate::linalg::lu::{CHAIN_SPARSITY, Lu, TINY};
use crate::runtime::simd::{Unchecked, gather, list_nonzeros, scatter, vectorized};
use crate::tuning::work_of;

/// What a solve is for: its result, the result of its first half, which an update needs, or both.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Result,
    Half,
    Both,
}

impl Lu {
    /// Solves `B x = v` in place.
    pub fn ftran(&self, v: &mut Vector) {
        self.solve::<false>(v, Wanted::Result);
    }

    /// Like [`Self::ftran`], keeping the spike for [`Self::update`].
    pub fn ftran_for_update(&self, v: &mut Vector) {
        self.solve::<false>(v, Wanted::Both);
    }

    /// Only the half of [`Self::ftran_for_update`] that gives the spike. Of the result, `v` is left with the entry at
    /// `position` alone, which follows from that half and the one of its `row`.
    pub fn ftran_for_update_only(&self, v: &mut Vector, position: Position, row: Entries<Slot>) {
        self.solve::<false>(v, Wanted::Half);
        let (slots, values) = row.half();
        let pivot = slots.iter().zip(values).map(|(&slot, value)| value * v.values[slot as usize]).sum();
        v.work += slots.len();
        v.clear();
        v.add_at(position, pivot);
    }

    /// Solves `Bᵀ y = v` in place.
    pub fn btran(&self, v: &mut Vector) {
        self.solve::<true>(v, Wanted::Result);
    }

    /// Like [`Self::btran`], keeping the row eta for [`Self::update`].
    pub fn btran_for_update(&self, v: &mut Vector) {
        self.solve::<true>(v, Wanted::Both);
    }

    /// Only the half of [`Self::btran_for_update`] that gives the row eta. `v` is left with no result.
    pub fn btran_for_update_only(&self, v: &mut Vector) {
        self.solve::<true>(v, Wanted::Half);
        v.clear();
    }

    #[inline(never)]
    fn solve<const TRANSPOSED: bool>(&self, v: &mut Vector, wanted: Wanted) {
        assert!(v.values.len() == self.capacity && self.retired.len() == self.capacity);
        v.work = work_of::solve_set_up(v.count);
        v.update_work = 0;
        if TRANSPOSED {
            self.positions_to_slots(v);
        }
        vectorized!(|| self.ascend_factor::<TRANSPOSED>(v));
        vectorized!(|| self.ascend_updates::<TRANSPOSED>(v));
        v.expected[0] += 0.1 * (v.count as f32 - v.expected[0]);
        if wanted != Wanted::Result {
            v.half_slots.clear();
            v.half_slots.extend_from_slice(&v.list[..v.count]);
            v.half_values.clear();
            // SAFETY: see the module.
            v.half_values.extend(v.half_slots.iter().map(|&slot| unsafe { v.values.at(slot as usize) }));
            v.work += work_of::spike_copy(v.count);
        }
        if wanted != Wanted::Half {
            vectorized!(|| self.descend::<TRANSPOSED>(v));
            v.expected[1] += 0.1 * (v.count as f32 - v.expected[1]);
        }
        v.work += v.update_work;
    }

    fn positions_to_slots(&self, v: &mut Vector) {
        for index in &mut v.list[..v.count] {
            let position = *index as usize;
            *index = self.slot_of_position[position];
            v.values[*index as usize] = std::mem::take(&mut v.values[position]) * self.reciprocals[position];
        }
    }

    /// How much work following marks may take before a sweep of `slots` slots is cheaper.
    #[inline(always)]
    fn marked_budget(triangle: &Triangle, slots: usize, expected: f32) -> usize {
        let sweep = (triangle.len() + slots).min(5 * slots);
        if expected as usize * work_of::marked_slot(2) > sweep { 0 } else { sweep }
    }

    /// Solves with `L`, or with `Uᵀ` before its updates, and lists the nonzeros below slot `m`.
    #[inline(always)]
    fn ascend_factor<const TRANSPOSED: bool>(&self, v: &mut Vector) {
        let (triangle, slots) = if TRANSPOSED {
            (&self.upper_rows, 0..self.rows)
        } else {
            (&self.lower_columns, self.first_lower_slot..self.rows)
        };
        if !TRANSPOSED && slots.is_empty() {
            return;
        }
        let expected = v.expected[0] * (slots.len() as f32 / self.rows as f32);
        let budget = Self::marked_budget(triangle, slots.len(), expected);
        let least = self.mark_input(v, &slots, budget > 0);
        let sweep_from = if budget > 0 { self.follow_marks_up::<TRANSPOSED>(v, triangle, budget) } else { least };
        if let Some(first) = sweep_from {
            self.sweep_up::<TRANSPOSED>(v, triangle, first);
        }
    }

    /// Keeps listed only the nonzeros that the factor's `slots` leave alone. Marks those in update
    /// slots and, with `mark_inside`, those in `slots`. Returns the least in `slots`.
    #[inline(always)]
    fn mark_input(&self, v: &mut Vector, slots: &Range<usize>, mark_inside: bool) -> Option<usize> {
        let list = &mut v.list[..];
        let mut outside = 0;
        let mut least = slots.end;
        for k in 0..v.count {
            let slot = list[k] as usize;
            let inside = slots.contains(&slot);
            least = least.min(if inside { slot } else { least });
            list[outside] = slot as u32;
            outside += usize::from(!inside && slot < self.rows);
            if (mark_inside && inside) || slot >= self.rows {
                // SAFETY: see the module.
                unsafe { v.marks.insert(slot) };
            }
        }
        v.count = outside;
        (least < slots.end).then_some(least)
    }

    /// Eliminates the marked slots below `m` in order. Returns the slot from which a sweep must take
    /// over, if the `budget` runs out or the dense block is reached.
    #[inline(always)]
    fn follow_marks_up<const TRANSPOSED: bool>(
        &self,
        v: &mut Vector,
        triangle: &Triangle,
        budget: usize,
    ) -> Option<usize> {
        let x = &mut v.values[..];
        let list = &mut v.list[..];
        let marks = &mut v.marks;
        let mut count = v.count;
        let mut work = 0;
        let mut cursor = 0;
        let block = self.block.slots();
        let mut sweep_from = None;
        while let Some(slot) = marks.pop_first(&mut cursor) {
            if slot >= self.rows {
                // SAFETY: see the module.
                unsafe { marks.insert(slot) };
                break;
            }
            if work > budget || block.contains(&slot) {
                sweep_from = Some(slot);
                self.mark_only_update_slots(x, marks);
                break;
            }
            // SAFETY: see the module.
            unsafe {
                let value = x.at(slot);
                if value.abs() > TINY && !(TRANSPOSED && self.retired.at(slot)) {
                    *list.at_mut(count) = slot as u32;
                    count += 1;
                    work += scatter_and_mark(triangle.entries(slot), value, x, marks);
                } else {
                    *x.at_mut(slot) = 0.0;
                }
            }
        }
        v.count = count;
        v.work += work;
        sweep_from
    }

    #[inline(always)]
    fn mark_only_update_slots(&self, x: &[f64], marks: &mut Marks) {
        marks.clear();
        for slot in (self.rows..self.rows + self.updates()).filter(|&slot| x[slot] != 0.0) {
            // SAFETY: see the module.
            unsafe { marks.insert(slot) };
        }
    }

    /// Finishes [`Self::ascend_factor`] for all slots from `first` on.
    #[inline(always)]
    fn sweep_up<const TRANSPOSED: bool>(&self, v: &mut Vector, triangle: &Triangle, first: usize) {
        let x = &mut v.values[..];
        v.work += triangle.sweep::<true>(first..self.block.slots().start, x);
        v.work += self.block.solve::<true, TRANSPOSED>(x);
        if TRANSPOSED {
            self.updated_positions.iter().for_each(|&position| x[position as usize] = 0.0);
        }
        v.count += list_nonzeros(&mut x[first..self.rows], first, TINY, &mut v.list[v.count..]);
        v.work += work_of::sweep_up(self.rows - first);
    }

    /// Applies the row etas, or the transposed spikes, and lists the nonzeros in update slots.
    #[inline(always)]
    fn ascend_updates<const TRANSPOSED: bool>(&self, v: &mut Vector) {
        if self.updates() == 0 {
            return;
        }
        let file = if TRANSPOSED { &self.spikes } else { &self.etas };
        let x = &mut v.values[..];
        let list = &mut v.list[..];
        let marks = &mut v.marks;
        let mut count = v.count;
        let mut work = 0;
        let mut cursor = self.rows >> 12;
        if file.is_linked() && count * CHAIN_SPARSITY < self.rows {
            let mut next = 0;
            loop {
                if next == count {
                    let Some(slot) = marks.pop_first(&mut cursor) else { break };
                    work += work_of::marked_slot(0);
                    if x[slot].abs() <= TINY || (TRANSPOSED && self.retired[slot]) {
                        x[slot] = 0.0;
                        continue;
                    }
                    list[count] = slot as u32;
                    count += 1;
                }
                let slot = list[next] as usize;
                next += 1;
                let value = x[slot];
                for link in file.chain(slot) {
                    work += work_of::update_link();
                    // SAFETY: see the module.
                    unsafe {
                        *x.at_mut(link.owner as usize) -= value * link.value;
                        marks.insert(link.owner as usize);
                    }
                }
            }
        } else {
            while marks.pop_first(&mut cursor).is_some() {}
            for update in 0..self.updates() {
                let slot = self.rows + update;
                if TRANSPOSED && self.retired[slot] {
                    continue;
                }
                let (slots, values) = file.entries(update);
                // SAFETY: see the module.
                let value = x[slot] - unsafe { gather(slots, values, x) };
                let keep = value.abs() > TINY;
                x[slot] = if keep { value } else { 0.0 };
                list[count] = slot as u32;
                count += usize::from(keep);
            }
            work = work_of::update_sweep(file.len(), self.updates());
        }
        v.count = count;
        v.update_work += work;
    }

    /// Solves with the updated `U D`, or with `Rᵀ` and `Lᵀ`, and lists the result.
    #[inline(always)]
    fn descend<const TRANSPOSED: bool>(&self, v: &mut Vector) {
        let (triangle, file) =
            if TRANSPOSED { (&self.lower_rows, &self.etas) } else { (&self.upper_columns, &self.spikes) };
        let budget = Self::marked_budget(triangle, self.rows, v.expected[1].max(v.count as f32));
        if budget == 0 {
            return self.sweep_down::<TRANSPOSED>(v, self.rows + self.updates());
        }
        let x = &mut v.values[..];
        let list = &mut v.list[..];
        let marks = &mut v.marks;
        // SAFETY: see the module.
        list[..v.count].iter().for_each(|&slot| unsafe { marks.insert(slot as usize) });
        let mut count = 0;
        let mut work = 0;
        let mut cursor = marks.end();
        let block = self.block.slots();
        while let Some(slot) = marks.pop_last(&mut cursor) {
            if work + v.update_work > 2 * budget || block.contains(&slot) {
                marks.clear();
                v.work += work;
                return self.sweep_down::<TRANSPOSED>(v, slot + 1);
            }
            // SAFETY: see the module.
            unsafe {
                let value = x.at(slot);
                if value.abs() <= TINY || (!TRANSPOSED && self.retired.at(slot)) {
                    *x.at_mut(slot) = 0.0;
                    continue;
                }
                *list.at_mut(count) = slot as u32;
                if slot < self.rows {
                    count += 1;
                    work += scatter_and_mark(triangle.entries(slot), value, x, marks);
                } else {
                    count += usize::from(!TRANSPOSED);
                    v.update_work += scatter_and_mark(file.entries(slot - self.rows), value, x, marks) / 2;
                    if TRANSPOSED {
                        *x.at_mut(slot) = 0.0;
                    }
                }
            }
        }
        if !TRANSPOSED {
            for index in &mut list[..count] {
                let slot = *index as usize;
                if slot >= self.rows {
                    *index = self.updated_positions[slot - self.rows];
                }
                x[*index as usize] = std::mem::take(&mut x[slot]) * self.reciprocals[*index as usize];
            }
        }
        v.count = count;
        v.work += work;
    }

    /// Finishes [`Self::descend`] for all slots below `end`.
    #[inline(always)]
    fn sweep_down<const TRANSPOSED: bool>(&self, v: &mut Vector, end: usize) {
        let (triangle, file, slots) = match TRANSPOSED {
            true => (&self.lower_rows, &self.etas, self.first_lower_slot..self.rows),
            false => (&self.upper_columns, &self.spikes, 0..self.rows),
        };
        let x = &mut v.values[..];
        for slot in (self.rows..end).rev() {
            if x[slot].abs() > TINY && (TRANSPOSED || !self.retired[slot]) {
                let (targets, values) = file.entries(slot - self.rows);
                v.update_work += work_of::swept_slot(targets.len());
                // SAFETY: see the module.
                unsafe { scatter(targets, values, x[slot], x) };
            }
        }
        let mut end = end.min(self.rows);
        if end > self.block.slots().start {
            v.work += self.block.solve::<false, TRANSPOSED>(x);
            end = self.rows;
        }
        v.work += triangle.sweep::<false>(slots.start..end, x) + work_of::sweep_down(self.rows);
        let (result, update_slots) = x.split_at_mut(self.rows);
        if !TRANSPOSED {
            // A position's later updates overwrite its retired ones.
            self.updated_positions.iter().zip(&*update_slots).for_each(|(&at, &value)| result[at as usize] = value);
            result.iter_mut().zip(&self.reciprocals).for_each(|(value, reciprocal)| *value *= reciprocal);
        }
        update_slots[..self.updates()].fill(0.0);
        v.count = list_nonzeros(result, 0, TINY, &mut v.list);
    }
}

/// Subtracts `factor` times the entries from `x` and marks their slots. Returns the work.
///
/// # Safety
/// `x` and `marks` cover every target.
#[inline(always)]
unsafe fn scatter_and_mark(
    (targets, values): (&[u32], &[f64]),
    factor: f64,
    x: &mut [f64],
    marks: &mut Marks,
) -> usize {
    for (&target, value) in targets.iter().zip(values) {
        // SAFETY: the caller's promise.
        unsafe {
            *x.at_mut(target as usize) -= factor * value;
            marks.insert(target as usize);
        }
    }
    work_of::marked_slot(targets.len())
}
