//! Numbers so small that they stand for zero wherever they are.

use crate::Matrix;
use crate::data::lp::Lp;
use crate::proof::sum::entries;
use crate::proof::variables::{Space, bounds, magnitude};

/// What is left of a zero that was computed from numbers of ordinary size.
const FLOOR: f64 = 1e-14;
/// An entry may be ten times that, beside one of ordinary size in its row: such as come of inverting a matrix.
const SPECK_ENTRY: f64 = 1e-13;
/// A row or column with no entry above this is in small units, and its floor falls with them.
const SMALL_UNITS: f64 = 1e-4;
/// A column with an entry or cost above this has small values, and the floor of its bounds falls with them.
const LARGE_UNITS: f64 = 1e8;

/// Whether any number is small enough for a closer look.
pub fn has_tiny_number(lp: &Lp) -> bool {
    let lists = [lp.matrix.data(), &lp.cost, &lp.lower, &lp.upper, &lp.row_lower, &lp.row_upper];
    lists.into_iter().any(|list| list.iter().fold(false, |any, &number| any | is_tiny(number)))
}

#[inline(always)]
pub fn is_tiny(number: f64) -> bool {
    (number.abs() <= SPECK_ENTRY) & (number != 0.0)
}

/// For each bound, cost and entry, the magnitude up to which it is a speck.
pub(super) struct Floors {
    /// The largest bound and the largest cost, or one if that is less. A model with tiny ones is in small units.
    units: [f64; 2],
    lone: [f64; 2],
    /// By variable.
    floors: [Vec<f64>; 2],
    of_entries_in_row: Vec<f64>,
    /// Columns whose numbers are all tiny together, which their units explain.
    is_in_small_units: Vec<bool>,
}

impl Floors {
    pub fn new(lp: &Lp, tolerance: f64) -> Self {
        let (columns, floor) = (lp.columns(), FLOOR.min(tolerance));
        let mut largest = vec![0.0f64; columns + lp.rows()];
        for j in 0..columns {
            for (i, entry) in entries(lp, j) {
                largest[j] = largest[j].max(entry.abs());
                largest[columns + i] = largest[columns + i].max(entry.abs());
            }
        }
        let entry_unit = unit_of(largest.iter().copied()).0;
        let of_entries = |&largest: &f64| floor * entry_unit.max(SPECK_ENTRY / FLOOR * largest.min(1.0));
        let of_entries_in_row: Vec<f64> = largest[columns..].iter().map(of_entries).collect();
        let is_in_small_units = |j: usize| {
            let has_company = match lp.cost[j].abs() {
                0.0 => lp.column(j).0.len() > 1,
                cost => SPECK_ENTRY * cost <= largest[j],
            };
            largest[j] <= SPECK_ENTRY && has_company
        };
        let is_in_small_units: Vec<bool> = (0..columns).map(is_in_small_units).collect();

        let of_bounds = unit_of((0..largest.len()).map(|k| magnitude(bounds(lp, k))));
        let of_costs = unit_of(lp.cost.iter().map(|cost| cost.abs()));
        let of_sum = |k: usize| {
            let is_empty = largest[k] <= floor * entry_unit && is_in_small_units.get(k) != Some(&true);
            if is_empty { 1.0 } else { (largest[k] / SMALL_UNITS).min(1.0) }
        };
        let of_bound = |k: usize| match k < columns {
            true => (LARGE_UNITS / largest[k].max(lp.cost[k].abs())).min(1.0),
            false => of_sum(k),
        };
        let floors = [
            (0..largest.len()).map(|k| floor * of_bounds.0 * of_bound(k)).collect(),
            (0..largest.len()).map(|k| if k < columns { floor * of_costs.0 * of_sum(k) } else { 0.0 }).collect(),
        ];
        let lone = [of_bounds, of_costs].map(|(_, count)| if count == 1 { floor } else { 0.0 });
        Self { units: [of_bounds.0, of_costs.0], lone, floors, of_entries_in_row, is_in_small_units }
    }

    pub fn unit(&self, space: Space) -> f64 {
        self.units[space as usize]
    }

    /// Of the bounds of variable `k`, or of its cost.
    pub fn of(&self, space: Space, k: usize) -> f64 {
        self.floors[space as usize][k]
    }

    /// A model's only bound, or only cost, says nothing of its units. Zero for a model that has more.
    pub fn of_a_lone_number(&self, space: Space) -> f64 {
        self.lone[space as usize]
    }

    #[inline]
    pub fn is_speck(&self, i: usize, j: usize, entry: f64) -> bool {
        entry.abs() <= self.of_entries_in_row[i] && !self.is_in_small_units[j]
    }

    /// `None` if it has none.
    pub fn without_specks(&self, lp: &Lp) -> Option<Lp> {
        let is_speck = |space: Space, k: usize, number: f64| number != 0.0 && number.abs() <= self.of(space, k);
        let in_bounds =
            |k: usize| <[f64; 2]>::from(bounds(lp, k)).into_iter().any(|end| is_speck(Space::Primal, k, end));
        let in_column = |j: usize| {
            is_speck(Space::Dual, j, lp.cost[j]) || entries(lp, j).any(|(i, entry)| self.is_speck(i, j, entry))
        };
        if !(0..lp.columns() + lp.rows()).any(in_bounds) && !(0..lp.columns()).any(in_column) {
            return None;
        }
        let mut starts = vec![0];
        let mut kept = (Vec::with_capacity(lp.matrix.nnz()), Vec::with_capacity(lp.matrix.nnz()));
        for j in 0..lp.columns() {
            kept.extend(entries(lp, j).filter(|&(i, entry)| !self.is_speck(i, j, entry)).map(|(i, a)| (i as u32, a)));
            starts.push(kept.0.len() as u32);
        }
        let swept = |numbers: &[f64], space: Space, first: usize| -> Vec<f64> {
            let floors = &self.floors[space as usize][first..];
            numbers
                .iter()
                .zip(floors)
                .map(|(&number, &floor)| if number.abs() <= floor { 0.0 } else { number })
                .collect()
        };
        Some(Lp {
            matrix: Matrix::new_csc(lp.matrix.shape(), starts, kept.0, kept.1),
            cost: swept(&lp.cost, Space::Dual, 0),
            offset: lp.offset,
            lower: swept(&lp.lower, Space::Primal, 0),
            upper: swept(&lp.upper, Space::Primal, 0),
            row_lower: swept(&lp.row_lower, Space::Primal, lp.columns()),
            row_upper: swept(&lp.row_upper, Space::Primal, lp.columns()),
        })
    }
}

/// The largest of `magnitudes` up to one, or one if all are zero; and how many are not.
fn unit_of(magnitudes: impl Iterator<Item = f64>) -> (f64, usize) {
    let nonzero = magnitudes.filter(|&magnitude| magnitude > 0.0);
    let (largest, count) = nonzero.fold((0.0f64, 0), |(largest, count), magnitude| (largest.max(magnitude), count + 1));
    (if count == 0 { 1.0 } else { largest.min(1.0) }, count)
}
