//! Columns laid out for products with a dense vector: the sliced ELLPACK format of Kreutzer et al.
//!
//! A *slice* interleaves `LANES` columns, so their sums run side by side and the loop lengths are predictable.

use std::array::from_fn;
use std::ops::{Add, Mul};

use crate::runtime::simd::Unchecked;

/// The slices' `lengths` add up to `starts`, and in all to the length of `indices`, each of which is below `height`.
#[derive(Debug, Clone)]
pub(crate) struct Sliced<T, I, const LANES: usize> {
    lengths: Vec<u32>,
    starts: Vec<usize>,
    indices: Vec<[I; LANES]>,
    /// As long as `indices`, or empty if every entry is one.
    values: Vec<[T; LANES]>,
    height: usize,
}

/// Sorts lines by `length`, so that slices need little padding. Each stays in its `window`, near its neighbours.
pub(crate) fn sort_by_length(order: &mut [u32], window: usize, length: impl Fn(usize) -> usize) {
    order.chunks_mut(window).for_each(|window| window.sort_by_key(|&line| length(line as usize)));
}

impl<T: Copy + Default, I: Copy + TryFrom<usize>, const LANES: usize> Sliced<T, I, LANES> {
    /// Room for lines of these `lengths`, for vectors of `height` entries. An entry that is not set is a zero at `padding`.
    ///
    /// Unless it `has_values`, all entries count as ones, so the vector must be zero there.
    pub fn new(lengths: &[u32], height: usize, padding: usize, has_values: bool) -> Self {
        let lengths: Vec<u32> = lengths.chunks(LANES).map(|slice| slice.iter().copied().fold(0, u32::max)).collect();
        let mut starts = vec![0];
        lengths.iter().for_each(|&length| starts.push(starts[starts.len() - 1] + length as usize));
        let total = starts[starts.len() - 1];
        let indices = if total == 0 { Vec::new() } else { vec![[Self::index(padding, height); LANES]; total] };
        let values = vec![[T::default(); LANES]; if has_values { total } else { 0 }];
        Self { lengths, starts, indices, values, height }
    }

    #[inline(always)]
    fn index(place: usize, height: usize) -> I {
        I::try_from(place).ok().filter(|_| place < height).expect("a place is in the vector")
    }

    /// Makes the `nth` entry of a `line` multiply the vector's at `place`.
    #[inline(always)]
    pub fn set(&mut self, line: usize, nth: usize, place: usize, value: T) {
        let entry = self.starts[line / LANES] + nth;
        self.indices[entry][line % LANES] = Self::index(place, self.height);
        if let Some(values) = self.values.get_mut(entry) {
            values[line % LANES] = value;
        }
    }

    /// For each slice, and for their end, the entries of one lane that come before it.
    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    pub fn has_values(&self) -> bool {
        !self.values.is_empty()
    }

    /// The products of `vector` with the slices from `first` on. With `ONES`, every entry counts as one.
    #[inline(always)]
    pub fn times<'a, const ONES: bool>(&'a self, vector: &'a [T], first: usize) -> Products<'a, T, I, LANES, ONES> {
        assert!(vector.len() >= self.height && (ONES || self.values.len() == self.indices.len()));
        let (indices, values) = (&self.indices[..], &self.values[..]);
        Products { start: self.starts[first], lengths: self.lengths[first..].iter(), indices, values, vector }
    }
}

/// A [`Sliced`] with a vector that is long enough for it, and with values unless `ONES`.
pub(crate) struct Products<'a, T, I, const LANES: usize, const ONES: bool> {
    start: usize,
    lengths: std::slice::Iter<'a, u32>,
    indices: &'a [[I; LANES]],
    values: &'a [[T; LANES]],
    vector: &'a [T],
}

impl<T: Copy + Default + Add<Output = T> + Mul<Output = T>, I: Copy + Into<u32>, const LANES: usize, const ONES: bool>
    Products<'_, T, I, LANES, ONES>
{
    /// Those of the next slice. As an iterator's items they would not stay in one vector register.
    #[inline(always)]
    pub fn next_slice(&mut self) -> [T; LANES] {
        let (start, mut sums) = (self.start, [T::default(); LANES]);
        self.start += *self.lengths.next().expect("a slice is left") as usize;
        for entry in start..self.start {
            // SAFETY: the invariants of both types.
            unsafe {
                let indices = self.indices.get_unchecked(entry);
                let mut terms: [T; LANES] = from_fn(|lane| self.vector.at(indices[lane].into() as usize));
                if !ONES {
                    let values = self.values.get_unchecked(entry);
                    terms = from_fn(|lane| values[lane] * terms[lane]);
                }
                sums = from_fn(|lane| sums[lane] + terms[lane]);
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;
    use crate::tests::{assert_close, random_columns, random_vector};

    #[test]
    fn products_are_those_of_the_columns_with_values_or_without() {
        let random = &mut Random::new(1);
        for columns in 0..40 {
            let matrix = random_columns(30, columns, 9, random);
            // With two logicals, and with the rows in reverse before a spare zero.
            let mut order: Vec<u32> = (0..columns as u32 + 2).collect();
            sort_by_length(&mut order, 16, |j| matrix.length(j));
            let lengths: Vec<u32> = order.iter().map(|&j| matrix.length(j as usize) as u32).collect();
            let vector = [random_vector(30, random), vec![0.0]].concat();
            for has_values in [true, false] {
                let mut sliced = Sliced::<f64, u16, 4>::new(&lengths, 31, 30, has_values);
                for (line, &j) in order.iter().enumerate() {
                    let mut nth = 0..;
                    matrix.for_each(j as usize, |row, value| sliced.set(line, nth.next().unwrap(), 29 - row, value));
                }
                let slices = 0..order.len().div_ceil(4);
                let mut ones = sliced.times::<true>(&vector, 0);
                let mut valued = sliced.has_values().then(|| sliced.times::<false>(&vector, 0));
                let next = |_| valued.as_mut().map_or_else(|| ones.next_slice(), Products::next_slice);
                let products: Vec<f64> = slices.flat_map(next).collect();
                for (k, &j) in order.iter().enumerate() {
                    let mut sum = 0.0;
                    matrix.for_each(j as usize, |row, value| {
                        sum += vector[29 - row] * if has_values { value } else { 1.0 }
                    });
                    assert_close(products[k], sum, 1e-14);
                }
            }
        }
    }

    #[test]
    #[should_panic(expected = "a place is in the vector")]
    fn a_place_beyond_the_vector_is_refused() {
        Sliced::<f64, u32, 4>::new(&[1], 3, 0, true).set(0, 0, 3, 1.0);
    }
}
