//! The numbers of one section of the factor: computing them, and solving with them.

use super::frontal::{Frontal, Pool, Team};
use super::layout::{Destination, Front, Section};
use super::substitution::FrontColumns;
use super::twigs::Twigs;
use crate::runtime::simd::prefetch;
use crate::runtime::workers::Helper;

/// Fronts of at least this size look at the clock.
const SLOW_FRONT: usize = 200;
/// Substitution reads short columns side by side, and backwards too, which the processor does not foresee.
/// So a front's worth of entries is asked for this far ahead, up to the second number.
const LOOK_AHEAD: usize = 512;
const MOST_PREFETCHED: usize = 32_768;

pub(super) struct Factor {
    layout: Section,
    twigs: Twigs,
    /// The columns of the unit factor below the diagonal, one after another.
    lower: Vec<f64>,
    pivots: Vec<f64>,
    /// The updates for the top section, column by column, each after its magnitude.
    exports: Vec<f64>,
    pool: Pool,
    largest_front: usize,
}

fn take<'a, T>(list: &mut &'a [T], count: u32) -> &'a [T] {
    let taken;
    (taken, *list) = list.split_at(count as usize);
    taken
}

impl Factor {
    pub fn new((layout, twigs): (Section, Twigs)) -> Self {
        Self {
            lower: Vec::with_capacity(layout.fronts.iter().map(|front| front.shape.entries()).sum()),
            pivots: vec![0.0; layout.nodes.len()],
            exports: Vec::with_capacity(layout.exported_values),
            pool: Pool::default(),
            largest_front: layout.fronts.iter().map(|front| front.shape.size()).max().unwrap_or(0),
            layout,
            twigs,
        }
    }

    /// The pivots of its fronts.
    pub fn nodes(&self) -> &[u32] {
        &self.layout.nodes
    }

    pub fn twigs(&self) -> &Twigs {
        &self.twigs
    }

    /// [`Self::factorize`] must follow. `scratch` has room for each column of the twigs.
    pub fn factorize_twigs(&mut self, diagonal: &[f64], scratch: &mut [f64]) {
        self.twigs.factorize(diagonal, &mut scratch[..self.twigs.nodes().len()]);
    }

    /// `below` are the sections whose updates this one takes. Returns false if it had to `stop`.
    #[inline(always)]
    pub fn factorize(&mut self, diagonal: &[f64], below: &[Self], team: &mut Team, stop: &dyn Fn() -> bool) -> bool {
        let Self { layout, twigs, lower, exports, pool, .. } = self;
        lower.clear();
        exports.clear();
        let mut open: Vec<Frontal> = Vec::new();
        let (mut nodes, mut entries, mut imports) = (&layout.nodes[..], &layout.entries[..], &layout.imports[..]);
        let (mut guests, mut guest_places) = (&layout.guests[..], &layout.guest_places[..]);
        let mut border_places = &layout.border_places[..];
        let mut first_pivot = 0;
        for front in &layout.fronts {
            let (width, size) = (front.shape.pivots as usize, front.shape.size());
            if size >= SLOW_FRONT && stop() {
                return false;
            }
            let mut frontal = open.pop_if(|_| front.is_open).unwrap_or_else(|| pool.zeroed(size, team));
            let pivots = &mut self.pivots[first_pivot..first_pivot + width];
            first_pivot += width;
            for (place, &node) in take(&mut nodes, front.shape.pivots).iter().enumerate() {
                pivots[place] = diagonal[node as usize];
                frontal.add(place, place, pivots[place]);
            }
            for entry in take(&mut entries, front.entries) {
                frontal.add(entry.row as usize, entry.column as usize, entry.value);
            }
            for &column in take(&mut guests, front.guests) {
                let (values, reciprocal) = twigs.outer_part(column);
                frontal.subtract_outer_product(take(&mut guest_places, values.len() as u32), values, reciprocal);
            }
            for import in take(&mut imports, front.imports) {
                let source = &below[import.section];
                let places = &source.layout.border_places[import.first_row..][..import.border];
                let column = |k: usize| {
                    let values = &source.exports[import.first_value + k * (2 * places.len() + 3 - k) / 2..];
                    (&values[1..=places.len() - k], values[0])
                };
                frontal.add_update(places, column, team);
            }

            frontal.eliminate(pivots, team);
            (0..width).for_each(|column| lower.extend_from_slice(&frontal.column(column)[1..]));

            let places = take(&mut border_places, front.shape.border);
            if let Destination::NewParent(size) = front.destination {
                open.push(pool.zeroed(size as usize, team));
            }
            match (front.destination, open.last_mut()) {
                (Destination::Top, _) => {
                    for column in width..size {
                        exports.push(frontal.magnitude(column));
                        exports.extend_from_slice(frontal.column(column));
                    }
                }
                (_, Some(parent)) => {
                    parent.add_update(places, |k| (frontal.column(width + k), frontal.magnitude(width + k)), team);
                }
                (_, None) => {}
            }
            pool.give_back(frontal);
        }
        true
    }

    /// Solves with `L D`. `x` has the section's numbering. The twigs are left to the caller.
    #[inline(always)]
    pub fn solve_forward(&self, x: &mut [f64], helpers: &[Helper]) {
        let mut dense = vec![0.0; self.largest_front];
        let (mut lower, mut border_rows, mut first) = (&self.lower[..], &self.layout.border_rows[..], 0);
        for &Front { shape, .. } in &self.layout.fronts {
            let (width, rows) = (shape.pivots as usize, take(&mut border_rows, shape.border));
            let ahead = &lower[lower.len().min(LOOK_AHEAD)..];
            prefetch(&ahead[..shape.entries().min(MOST_PREFETCHED).min(ahead.len())]);
            let columns;
            (columns, lower) = lower.split_at(shape.entries());
            FrontColumns { lower: columns, width, first, rows }.substitute::<true>(x, &mut dense, helpers);
            first += width;
        }
        x.iter_mut().zip(&self.pivots).for_each(|(value, pivot)| *value /= pivot);
    }

    /// Solves with `Lᵀ`, given the solution in the rows of the top section.
    #[inline(always)]
    pub fn solve_backward(&self, x: &mut [f64], helpers: &[Helper]) {
        let mut dense = vec![0.0; self.largest_front];
        let (mut lower_end, mut rows_end) = (self.lower.len(), self.layout.border_rows.len());
        let mut end = self.pivots.len();
        for &Front { shape, .. } in self.layout.fronts.iter().rev() {
            let width = shape.pivots as usize;
            let rows = &self.layout.border_rows[rows_end - shape.border as usize..rows_end];
            let lower = &self.lower[lower_end - shape.entries()..lower_end];
            let ahead = lower_end.saturating_sub(LOOK_AHEAD);
            prefetch(&self.lower[ahead.saturating_sub(lower.len().min(MOST_PREFETCHED))..ahead]);
            rows_end -= rows.len();
            lower_end -= lower.len();
            end -= width;
            FrontColumns { lower, width, first: end, rows }.substitute::<false>(x, &mut dense, helpers);
        }
    }
}
