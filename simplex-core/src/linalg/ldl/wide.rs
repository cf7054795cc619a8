//! Substitution with a front that has many pivots. It is bound by memory, so it reads four columns at
//! once, and threads share what lies below each *panel* of columns. No sum depends on how they do.

use std::ops::Range;

use super::frontal::subtract_four;
use crate::runtime::simd::{dot, subtract_multiple, vectorized};
use crate::runtime::workers::{Helper, for_each};

const PANEL: usize = 48;
/// A panel with fewer entries below it is not worth sharing.
const LEAST_SHARED: usize = 12_000;

fn shares(entries: usize, helpers: &[Helper]) -> usize {
    if entries < LEAST_SHARED { 1 } else { (helpers.len() + 1).min(4 * entries / LEAST_SHARED) }
}

/// The columns of the unit factor one after another, each from below its diagonal.
#[derive(Clone, Copy)]
pub(super) struct WideFront<'a> {
    pub lower: &'a [f64],
    pub width: usize,
    pub size: usize,
}

impl<'a> WideFront<'a> {
    /// The entries of a column in these `rows`, all below its diagonal.
    #[inline(always)]
    fn entries(self, column: usize, rows: Range<usize>) -> &'a [f64] {
        let start = column * (2 * self.size - column - 1) / 2;
        &self.lower[start + rows.start - column - 1..][..rows.len()]
    }

    #[inline(always)]
    fn four(self, first: usize, rows: Range<usize>) -> [&'a [f64]; 4] {
        let entries = |k: usize| self.entries(first + k, rows.clone());
        [entries(0), entries(1), entries(2), entries(3)]
    }

    #[inline(always)]
    fn panels(self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        (0..self.width.div_ceil(PANEL)).map(move |panel| panel * PANEL..self.width.min((panel + 1) * PANEL))
    }

    #[inline(always)]
    pub fn forward(self, x: &mut [f64], helpers: &[Helper]) {
        for panel in self.panels() {
            let (head, below) = x.split_at_mut(panel.end);
            for column in panel.clone() {
                let (done, rest) = head.split_at_mut(column + 1);
                subtract_multiple(rest, done[column], self.entries(column, column + 1..panel.end));
            }
            let own = &head[panel.start..];
            let length = below.len().div_ceil(shares(own.len() * below.len(), helpers)).max(1);
            for_each(helpers, below.chunks_mut(length).enumerate(), |(share, rows)| {
                vectorized!(|| self.subtract_columns(panel.start, own, panel.end + share * length, rows));
            });
        }
    }

    #[inline(always)]
    pub fn backward(self, x: &mut [f64], helpers: &[Helper]) {
        for panel in self.panels().rev() {
            let (head, below) = x.split_at_mut(panel.end);
            let own = &mut head[panel.start..];
            let length = own.len().div_ceil(shares(own.len() * below.len(), helpers)).next_multiple_of(4);
            for_each(helpers, own.chunks_mut(length).enumerate(), |(share, own)| {
                vectorized!(|| self.subtract_products(panel.start + share * length, own, below));
            });
            for column in panel.clone().rev() {
                head[column] -= dot(self.entries(column, column + 1..panel.end), &head[column + 1..]);
            }
        }
    }

    /// Takes the columns from `first` on, times `factors`, off the `target` that begins at `first_row`.
    #[inline(always)]
    fn subtract_columns(self, first: usize, factors: &[f64], first_row: usize, target: &mut [f64]) {
        let rows = first_row..first_row + target.len();
        let (fours, rest) = factors.as_chunks::<4>();
        for (group, &factors) in fours.iter().enumerate() {
            subtract_four(target, factors, self.four(first + 4 * group, rows.clone()));
        }
        for (column, &factor) in (first + 4 * fours.len()..).zip(rest) {
            subtract_multiple(target, factor, self.entries(column, rows.clone()));
        }
    }

    /// Takes the products of the columns from `first` on with the last rows' values off `own`.
    #[inline(always)]
    fn subtract_products(self, first: usize, own: &mut [f64], below: &[f64]) {
        let rows = self.size - below.len()..self.size;
        let (fours, rest) = own.as_chunks_mut::<4>();
        for (group, values) in fours.iter_mut().enumerate() {
            let products = dot_four(self.four(first + 4 * group, rows.clone()), below);
            values.iter_mut().zip(products).for_each(|(value, product)| *value -= product);
        }
        for (column, value) in (first + 4 * fours.len()..).zip(rest) {
            *value -= dot(self.entries(column, rows.clone()), below);
        }
    }
}

#[inline(always)]
fn dot_four(columns: [&[f64]; 4], x: &[f64]) -> [f64; 4] {
    let (chunks, tail) = x.as_chunks::<4>();
    let whole = |k: usize| &columns[k].as_chunks::<4>().0[..chunks.len()];
    let wholes = [whole(0), whole(1), whole(2), whole(3)];
    let mut sums = [[0.0; 4]; 4];
    for (index, chunk) in chunks.iter().enumerate() {
        for column in 0..4 {
            for lane in 0..4 {
                sums[column][lane] += wholes[column][index][lane] * chunk[lane];
            }
        }
    }
    let mut products = [0.0; 4];
    for column in 0..4 {
        let rest: f64 = columns[column][4 * chunks.len()..].iter().zip(tail).map(|(a, b)| a * b).sum();
        products[column] = sums[column].iter().sum::<f64>() + rest;
    }
    products
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;
    use crate::tests::{assert_close, on_threads, random_vector};

    #[test]
    fn substitution_gives_the_same_bits_on_any_threads_and_matches_plain_loops() {
        let random = &mut Random::new(1);
        // The first has shared panels and a short last one. The second has no border.
        for (width, size) in [(2 * PANEL + 7, 431), (310, 310), (9, 12)] {
            let column = |j: usize| random_vector(size - j - 1, random).iter().map(|value| 0.1 * value).collect();
            let columns: Vec<Vec<f64>> = (0..width).map(column).collect();
            let front = WideFront { lower: &columns.concat(), width, size };
            let right = random_vector(size, random);
            let (mut forward, mut backward) = (right.clone(), right.clone());
            for (j, column) in columns.iter().enumerate() {
                (j + 1..).zip(column).for_each(|(i, entry)| forward[i] -= entry * forward[j]);
            }
            for (j, column) in columns.iter().enumerate().rev() {
                (j + 1..).zip(column).for_each(|(i, entry)| backward[j] -= entry * backward[i]);
            }
            let found = [1, 2, 3, 5, 16].map(|threads| {
                on_threads(threads, |workers| {
                    let mut both = [right.clone(), right.clone()];
                    front.forward(&mut both[0], workers.helpers(usize::MAX));
                    front.backward(&mut both[1], workers.helpers(usize::MAX));
                    both.concat()
                })
            });
            found[0]
                .iter()
                .zip([forward, backward].concat())
                .for_each(|(&found, wanted)| assert_close(found, wanted, 1e-12));
            assert!(found.iter().all(|other| *other == found[0]));
        }
    }
}
