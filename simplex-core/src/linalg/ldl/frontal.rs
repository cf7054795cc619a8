//! A frontal matrix: assembling it, and eliminating its pivots.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatMut, MatRef, Par};

use crate::runtime::simd::{subtract_multiple, vectorized};
use crate::runtime::workers::{Helper, Workers, for_each_balanced, items_for};

/// Pivots are eliminated this many at a time, which is as deep as a dense product needs to be.
const BLOCK: usize = 256;
/// Fewer columns than this are factorised by plain loops.
const NARROW: usize = 8;
/// A product with fewer multiplications is over before faer has packed its operands ...
const LEAST_PACKED: usize = 6000;
/// ... and one with fewer than this before another core has fetched them.
const LEAST_SHARED: usize = 1_000_000;
/// The same for a pass over a triangle.
const LEAST_SHARED_ROWS: usize = 300;
/// Each pivot grows by this share of its terms, about the error of their sum, so that rounding cannot turn its sign.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// One whose sign turned all the same becomes this many times its error, which all but drops its row.
const DEPENDENT_GROWTH: f64 = 1e3;

/// The lower triangle of a symmetric matrix, in a column-major square. One more column holds the
/// *magnitude* of each diagonal entry: the sum of the absolute values of its terms.
#[derive(Default)]
pub(super) struct Frontal {
    size: usize,
    values: Vec<f64>,
}

/// Keeps the memory of frontal matrices, by the power of two that holds them.
#[derive(Default)]
pub(super) struct Pool {
    spare: Vec<Vec<Vec<f64>>>,
}

impl Pool {
    #[inline(always)]
    pub fn zeroed(&mut self, size: usize, team: &mut Team) -> Frontal {
        let capacity = (size * size + size).next_power_of_two();
        let spare = self.spare.get_mut(capacity.ilog2() as usize).and_then(Vec::pop);
        let Some(mut values) = spare else { return Frontal { size, values: vec![0.0; capacity] } };
        if size <= 48 {
            values[..size * size + size].fill(0.0);
        } else {
            let helpers = team.helpers_for_triangle(size);
            let width = if helpers.is_empty() { size } else { size.div_ceil(items_for(size * size / 2)) };
            let strips = values[..size * size].chunks_mut(width * size).enumerate();
            for_each_balanced(helpers, strips, |(strip, values)| {
                (strip * width..).zip(values.chunks_mut(size)).for_each(|(first, column)| column[first..].fill(0.0));
            });
            values[size * size..][..size].fill(0.0);
        }
        Frontal { size, values }
    }

    #[inline(always)]
    pub fn give_back(&mut self, frontal: Frontal) {
        let class = frontal.values.len().ilog2() as usize;
        if self.spare.len() <= class {
            self.spare.resize(class + 1, Vec::new());
        }
        self.spare[class].push(frontal.values);
    }
}

/// The pivot to use in place of one that was `computed` from terms of this `magnitude`.
///
/// `pivot` comes with the sign that it must have. One that is lost in the rounding of its terms
/// belongs to a row that depends on earlier ones.
#[inline(always)]
pub(super) fn settle(pivot: &mut f64, computed: f64, magnitude: f64) {
    let size = computed * pivot.signum();
    let least = ROUNDING * magnitude;
    let size = if size > -0.5 * least { size + least } else { DEPENDENT_GROWTH * (least - size) };
    *pivot = size.copysign(*pivot);
}

#[inline(always)]
fn add_at_places(column: &mut [f64], places: &[u32], values: &[f64], factor: f64) {
    let (first, last) = (places[0] as usize, places[places.len() - 1] as usize);
    if places.len() >= 8 && last - first + 1 == places.len() {
        return subtract_multiple(&mut column[first..=last], -factor, values);
    }
    places.iter().zip(values).for_each(|(&place, value)| column[place as usize] += factor * value);
}

impl Frontal {
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.values[column * self.size + row] += value;
    }

    /// A column from its diagonal down.
    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.size..][column..self.size]
    }

    #[inline(always)]
    pub fn magnitude(&self, column: usize) -> f64 {
        self.values[self.size * self.size + column]
    }

    /// Adds `factor * values` to the column at the first of the ascending `places`, and `magnitude` to its own.
    #[inline(always)]
    fn add_column(&mut self, places: &[u32], values: &[f64], factor: f64, magnitude: f64) {
        let first = places[0] as usize;
        self.add(first, self.size, magnitude);
        add_at_places(&mut self.values[first * self.size..], places, values, factor);
    }

    /// Subtracts `factor` times the square of a column whose `values` go to the ascending `places`.
    #[inline(always)]
    pub fn subtract_outer_product(&mut self, places: &[u32], values: &[f64], factor: f64) {
        match places.len() {
            1 => self.subtract_short_product::<1>(places, values, factor),
            2 => self.subtract_short_product::<2>(places, values, factor),
            3 => self.subtract_short_product::<3>(places, values, factor),
            4 => self.subtract_short_product::<4>(places, values, factor),
            5 => self.subtract_short_product::<5>(places, values, factor),
            6 => self.subtract_short_product::<6>(places, values, factor),
            count => {
                for k in 0..count {
                    let scaled = factor * values[k];
                    self.add_column(&places[k..], &values[k..], -scaled, (scaled * values[k]).abs());
                }
            }
        }
    }

    #[inline(always)]
    fn subtract_short_product<const COUNT: usize>(&mut self, places: &[u32], values: &[f64], factor: f64) {
        let (size, square) = (self.size, &mut self.values[..]);
        let places: [usize; COUNT] = std::array::from_fn(|k| places[k] as usize);
        let values: [f64; COUNT] = std::array::from_fn(|k| values[k]);
        for k in 0..COUNT {
            let scaled = factor * values[k];
            square[size * size + places[k]] += (scaled * values[k]).abs();
            (k..COUNT).for_each(|row| square[places[k] * size + places[row]] -= scaled * values[row]);
        }
    }

    /// Adds a child's update, whose rows go to the ascending `places`. `column` gives each of its
    /// columns from the diagonal down, with its magnitude.
    #[inline(always)]
    pub fn add_update<'a>(
        &mut self,
        places: &[u32],
        column: impl Fn(usize) -> (&'a [f64], f64) + Sync,
        team: &mut Team,
    ) {
        let helpers = team.helpers_for_triangle(places.len());
        if helpers.is_empty() {
            for k in 0..places.len() {
                let (values, magnitude) = column(k);
                self.add_column(&places[k..], values, 1.0, magnitude);
            }
            return;
        }
        let size = self.size;
        places.iter().enumerate().for_each(|(k, &place)| self.add(place as usize, size, column(k).1));
        let width = places.len().div_ceil(items_for(places.len() * places.len() / 2));
        let mut rest = &mut self.values[..];
        let strips = (0..places.len()).step_by(width).rev().map(|first| {
            let strip;
            (rest, strip) = std::mem::take(&mut rest).split_at_mut(places[first] as usize * size);
            (first, strip)
        });
        for_each_balanced(helpers, strips, |(first, strip)| {
            vectorized!(|| {
                for k in first..places.len().min(first + width) {
                    let target = &mut strip[(places[k] - places[first]) as usize * size..];
                    add_at_places(target, &places[k..], column(k).0, 1.0);
                }
            });
        });
    }

    /// Turns the first columns into those of the unit factor, and the rest into their Schur complement.
    #[inline(always)]
    pub fn eliminate(&mut self, pivots: &mut [f64], team: &mut Team) {
        if pivots.len() * self.size * self.size < 2 * LEAST_PACKED {
            self.eliminate_narrow(0..pivots.len(), pivots);
            return self.update_by_loops(0..pivots.len(), pivots.len()..self.size, pivots);
        }
        for first in (0..pivots.len()).step_by(BLOCK) {
            let end = pivots.len().min(first + BLOCK);
            self.eliminate_block(first..end, pivots, team);
            self.update(first..end, end..self.size, pivots, team);
        }
    }

    fn eliminate_block(&mut self, columns: Range<usize>, pivots: &mut [f64], team: &mut Team) {
        if columns.len() <= NARROW {
            return vectorized!(|| self.eliminate_narrow(columns, pivots));
        }
        let middle = columns.start + (columns.len() / 2).next_multiple_of(NARROW);
        self.eliminate_block(columns.start..middle, pivots, team);
        self.update(columns.start..middle, middle..columns.end, pivots, team);
        self.eliminate_block(middle..columns.end, pivots, team);
    }

    #[inline(always)]
    fn eliminate_narrow(&mut self, columns: Range<usize>, pivots: &mut [f64]) {
        for column in columns.clone() {
            self.update_by_loops(columns.start..column, column..column + 1, pivots);
            let (square, magnitudes) = self.values.split_at_mut(self.size * self.size);
            let values = &mut square[column * self.size..][column..self.size];
            settle(&mut pivots[column], values[0], magnitudes[column]);
            let reciprocal = 1.0 / pivots[column];
            for (value, magnitude) in values.iter_mut().zip(&mut magnitudes[column..]) {
                let scaled = *value * reciprocal;
                *magnitude += (scaled * *value).abs();
                *value = scaled;
            }
        }
    }

    #[inline(always)]
    fn update_by_loops(&mut self, sources: Range<usize>, targets: Range<usize>, pivots: &[f64]) {
        let size = self.size;
        for target in targets {
            let (done, rest) = self.values.split_at_mut(target * size);
            let values = &mut rest[target..size];
            let length = values.len();
            let source = |column: usize| &done[column * size + target..][..length];
            let mut next = sources.start;
            while next + 4 <= sources.end {
                let columns = [source(next), source(next + 1), source(next + 2), source(next + 3)];
                let factor = |k: usize| columns[k][0] * pivots[next + k];
                subtract_four(values, [factor(0), factor(1), factor(2), factor(3)], columns);
                next += 4;
            }
            for (column, pivot) in (next..).zip(&pivots[next..sources.end]) {
                subtract_multiple(values, source(column)[0] * pivot, source(column));
            }
        }
    }

    fn update(&mut self, sources: Range<usize>, targets: Range<usize>, pivots: &[f64], team: &mut Team) {
        let size = self.size;
        let area = |columns: Range<usize>| columns.len() * (2 * size - columns.start - columns.end) / 2;
        let products = sources.len() * area(targets.clone());
        if sources.len() < 4 || products < LEAST_PACKED {
            return vectorized!(|| self.update_by_loops(sources, targets, pivots));
        }
        let (done, mut rest) = self.values.split_at_mut(targets.start * size);
        let factor = &done[sources.start * size..sources.end * size];
        let shares = shares_of(products).min(team.scratch.len());
        let mut strips = Vec::with_capacity(shares);
        let mut first = targets.start;
        for (share, scratch) in (1..=shares).zip(&mut *team.scratch) {
            let is_enough = |end: &usize| area(targets.start..*end) * shares >= share * area(targets.clone());
            let end = if share == shares { None } else { (first..targets.end).step_by(4).find(is_enough) };
            let end = end.unwrap_or(targets.end);
            let values;
            (values, rest) = rest.split_at_mut((end - first) * size);
            strips.push(Strip { first, values, scratch });
            first = end;
        }
        let helpers = team.workers.as_mut().map_or(&[][..], |workers| workers.helpers(products / 8));
        for_each_balanced(helpers, strips.into_iter(), |strip| strip.update(size, factor, &pivots[sources.clone()]));
    }
}

/// Among how many threads it pays to share a dense product with this many multiplications.
fn shares_of(products: usize) -> usize {
    if products < LEAST_SHARED { 1 } else { 4 * products / LEAST_SHARED }
}

/// The same for a typical product of a front.
#[cfg(feature = "unstable-kernels")]
pub(super) fn shares_of_front(pivots: usize, size: usize) -> usize {
    shares_of(pivots.min(BLOCK) * (size - pivots / 2).pow(2) / 2)
}

/// The threads that share the products of large fronts, and their memory.
pub(super) struct Team<'a> {
    workers: Option<&'a mut Workers>,
    scratch: &'a mut [Vec<f64>],
}

impl<'a> Team<'a> {
    pub fn alone(scratch: &'a mut Vec<f64>) -> Self {
        Self { workers: None, scratch: std::slice::from_mut(scratch) }
    }

    /// Products are cut into a share for each of `scratch`.
    pub fn new(workers: &'a mut Workers, scratch: &'a mut [Vec<f64>]) -> Self {
        Self { workers: Some(workers), scratch }
    }

    /// Those that it pays to use for one pass over a triangle with this many rows.
    #[inline(always)]
    fn helpers_for_triangle(&mut self, rows: usize) -> &[Helper] {
        match &mut self.workers {
            Some(workers) if rows >= LEAST_SHARED_ROWS => workers.helpers(rows * rows / 2),
            _ => &[],
        }
    }
}

/// Consecutive whole columns of a frontal matrix.
struct Strip<'a> {
    first: usize,
    values: &'a mut [f64],
    scratch: &'a mut Vec<f64>,
}

impl Strip<'_> {
    /// Subtracts its part of `L D Lᵀ`.
    fn update(self, size: usize, factor: &[f64], pivots: &[f64]) {
        let (first, width) = (self.first, self.values.len() / size);
        self.scratch.clear();
        for (column, pivot) in factor.chunks_exact(size).zip(pivots) {
            self.scratch.extend(column[first..first + width].iter().map(|value| value * pivot));
        }
        let scaled = MatRef::from_column_major_slice(self.scratch, width, pivots.len()).transpose();
        let factor = MatRef::from_column_major_slice(factor, size, pivots.len());
        let mut target = MatMut::from_column_major_slice_mut(self.values, size, width);
        triangular::matmul(
            target.rb_mut().subrows_mut(first, width),
            BlockStructure::TriangularLower,
            Accum::Add,
            factor.subrows(first, width),
            BlockStructure::Rectangular,
            scaled,
            BlockStructure::Rectangular,
            -1.0,
            Par::Seq,
        );
        let (below, rest) = (first + width, size - first - width);
        matmul(target.subrows_mut(below, rest), Accum::Add, factor.subrows(below, rest), scaled, -1.0, Par::Seq);
    }
}

/// `target -= Σ factors[k] * columns[k]`, in one pass.
#[inline(always)]
pub(super) fn subtract_four(target: &mut [f64], factors: [f64; 4], columns: [&[f64]; 4]) {
    let length = target.len();
    let (a, b, c, d) = (&columns[0][..length], &columns[1][..length], &columns[2][..length], &columns[3][..length]);
    for row in 0..length {
        target[row] -= (factors[0] * a[row] + factors[1] * b[row]) + (factors[2] * c[row] + factors[3] * d[row]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;
    use crate::tests::{assert_close, on_threads, random_vector};

    /// Large enough for every pass over it to be shared.
    const SIZE: usize = LEAST_SHARED_ROWS + 45;

    #[test]
    fn threads_clear_a_used_front_and_add_an_update_where_it_belongs() {
        let random = &mut Random::new(1);
        let places: Vec<u32> = (0..SIZE as u32).filter(|&place| place > 200 || place % 7 != 3).collect();
        let update: Vec<Vec<f64>> = (0..places.len()).map(|k| random_vector(places.len() - k, random)).collect();
        let mut wanted = vec![vec![0.0; SIZE + 1]; SIZE];
        for (k, column) in update.iter().enumerate() {
            places[k..].iter().zip(column).for_each(|(&row, &value)| wanted[places[k] as usize][row as usize] = value);
            wanted[places[k] as usize][SIZE] = k as f64;
        }
        for threads in [1, 2, 5, 8] {
            on_threads(threads, |workers| {
                let (mut pool, team) = (Pool::default(), &mut Team::new(workers, &mut []));
                let mut used = pool.zeroed(SIZE, team);
                used.values.fill(f64::NAN);
                pool.give_back(used);
                let mut frontal = pool.zeroed(SIZE, team);
                frontal.add_update(&places, |k| (&update[k], k as f64), team);
                for (column, wanted) in wanted.iter().enumerate() {
                    assert_eq!(
                        (frontal.column(column), frontal.magnitude(column)),
                        (&wanted[column..SIZE], wanted[SIZE])
                    );
                }
            });
        }
    }

    #[test]
    fn threads_eliminate_as_plain_loops_do() {
        let (random, width) = (&mut Random::new(2), BLOCK + 30);
        let mut matrix: Vec<Vec<f64>> = (0..SIZE).map(|_| random_vector(SIZE, random)).collect();
        (0..SIZE).for_each(|k| matrix[k][k] = if k % 3 == 0 { -100.0 } else { 100.0 });
        let mut wanted = matrix.clone();
        for k in 0..width {
            let (done, rest) = wanted.split_at_mut(k + 1);
            let (pivot, column) = (done[k][k], &mut done[k]);
            for (j, later) in (k + 1..).zip(rest) {
                (j..SIZE).for_each(|i| later[i] -= column[i] * column[j] / pivot);
            }
            column[k + 1..].iter_mut().for_each(|entry| *entry /= pivot);
        }
        for (threads, shares) in [(1, 2), (2, 2), (5, 4), (8, 4), (16, 16)] {
            on_threads(threads, |workers| {
                let mut scratch = vec![Vec::new(); shares];
                let team = &mut Team::new(workers, &mut scratch);
                let mut frontal = Pool::default().zeroed(SIZE, team);
                (0..SIZE).for_each(|j| (j..SIZE).for_each(|i| frontal.add(i, j, matrix[j][i])));
                let mut pivots: Vec<f64> = (0..width).map(|k| matrix[k][k]).collect();
                frontal.eliminate(&mut pivots, team);
                for (j, wanted) in wanted.iter().enumerate() {
                    let column = frontal.column(j);
                    assert_close(pivots.get(j).copied().unwrap_or(column[0]), wanted[j], 1e-12);
                    column[1..]
                        .iter()
                        .zip(&wanted[j + 1..])
                        .for_each(|(&found, &wanted)| assert_close(found, wanted, 1e-12));
                }
            });
        }
    }

    #[test]
    #[should_panic(expected = "out of bounds")]
    fn a_place_beyond_the_column_is_refused() {
        add_at_places(&mut [0.0; 4], &[0, 9, 2], &[1.0; 3], 1.0);
    }
}
