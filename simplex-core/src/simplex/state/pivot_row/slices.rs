//! A stripe's variables by columns, for a product with a dense vector.

use std::ops::Range;

use crate::linalg::columns::Columns;
use crate::linalg::sliced::{Sliced, sort_by_length};
use crate::runtime::simd::{Unchecked, vectorized};
use crate::tuning::work_of;

const LANES: usize = 4;
/// Columns are sorted within windows of this many, which keeps the results' writes in cache.
const WINDOW: usize = 4096;

#[derive(Debug, Clone)]
pub(super) struct Slices {
    columns: Sliced<f64, u32, LANES>,
    /// Where each column's product goes in the result, which has `width` entries.
    offsets: Vec<u32>,
    width: usize,
}

impl Slices {
    pub fn new(matrix: &Columns, variables: Range<usize>, included: impl Fn(usize) -> bool) -> Self {
        let mut order: Vec<u32> = variables.clone().filter(|&j| included(j)).map(|j| j as u32).collect();
        sort_by_length(&mut order, WINDOW, |j| matrix.length(j));
        // The last column fills up its slice.
        order.resize(order.len().next_multiple_of(LANES), order.last().copied().unwrap_or(0));
        let is_ones = |j: usize| j >= matrix.columns() || matrix.column(j).1.iter().all(|&value| value == 1.0);
        let has_values = order.iter().any(|&j| !is_ones(j as usize));
        let lengths: Vec<u32> = order.iter().map(|&j| matrix.length(j as usize) as u32).collect();
        let mut columns = Sliced::new(&lengths, matrix.rows() + 1, matrix.rows(), has_values);
        for (line, &j) in order.iter().enumerate() {
            let mut nth = 0;
            matrix.for_each(j as usize, |row, value| {
                columns.set(line, nth, row, value);
                nth += 1;
            });
        }
        Self { columns, offsets: order.iter().map(|j| j - variables.start as u32).collect(), width: variables.len() }
    }

    /// Writes each column's product with `by_row`, which ends in a spare zero. Returns the work.
    pub fn multiply(&self, by_row: &[f64], result: &mut [f64]) -> usize {
        match self.columns.has_values() {
            true => vectorized!(|| self.write::<false>(by_row, result)),
            false => vectorized!(|| self.write::<true>(by_row, result)),
        }
        work_of::price_by_columns(self.columns.starts()[self.offsets.len() / LANES], self.width)
    }

    #[inline(always)]
    fn write<const ONES: bool>(&self, by_row: &[f64], result: &mut [f64]) {
        assert_eq!(result.len(), self.width);
        let mut products = self.columns.times::<ONES>(by_row, 0);
        for &offsets in self.offsets.as_chunks::<LANES>().0 {
            let sums = products.next_slice();
            // SAFETY: offsets are below the width.
            (0..LANES).for_each(|lane| unsafe { *result.at_mut(offsets[lane] as usize) = sums[lane] });
        }
    }
}
