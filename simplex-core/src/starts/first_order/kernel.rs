//! Half an iteration in single precision: a matrix product fused with the projection.
//!
//! The variables here are *changes* since the last restart. The restart point is kept in double
//! precision, so the attainable accuracy does not suffer.

use std::ops::Range;

use crate::linalg::sliced::Sliced;
use crate::runtime::simd::vectorized;
use crate::runtime::workers::{MOST_THREADS, Workers, for_each_balanced, items_for};
use crate::tuning::work_of;

const LANES: usize = 8;
type Lanes = [f32; LANES];

/// Adding and subtracting this flushes subnormal numbers, which some processors are slow on.
const FLUSH: f32 = 1e-25;

#[inline(always)]
fn lanes(value: impl Fn(usize) -> f32) -> Lanes {
    std::array::from_fn(value)
}

#[inline(always)]
fn clamp(value: f32, lower: f32, upper: f32) -> f32 {
    let raised = if value > lower { value } else { lower };
    if raised < upper { raised } else { upper }
}

/// What a variable's projection needs, relative to the restart point.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Terms<T> {
    /// A column's reduced cost, or the change that takes a row's dual to zero.
    pub base: T,
    /// The room to each bound: of a column's value, or of a row's activity.
    pub lower: T,
    pub upper: T,
}

/// The columns or the rows. Narrow indices leave more of the matrix in cache.
pub(super) enum Lines {
    Narrow(Sliced<f32, u16, LANES>),
    Wide(Sliced<f32, u32, LANES>),
}

impl Lines {
    /// Room for lines of these `lengths`, which cross so many `others`.
    pub fn new(lengths: &[u32], others: usize) -> Self {
        match others <= 1 << 16 {
            true => Self::Narrow(Sliced::new(lengths, others, 0, true)),
            false => Self::Wide(Sliced::new(lengths, others, 0, true)),
        }
    }

    /// The `nth` entry of a `line` is where it crosses the `other`.
    #[inline(always)]
    pub fn set(&mut self, line: usize, nth: usize, other: usize, value: f64) {
        match self {
            Self::Narrow(lines) => lines.set(line, nth, other, value as f32),
            Self::Wide(lines) => lines.set(line, nth, other, value as f32),
        }
    }
}

/// The step of the columns or that of the rows, on slices of eight lines of about the same length.
pub(super) struct HalfStep {
    lines: Lines,
    /// The slices in parts of equal work. Their number goes by that work, so sums do not depend on the threads.
    parts: Vec<Range<usize>>,
    work: usize,
    terms: Vec<Terms<Lanes>>,
    /// What the other side multiplies: the reflected change of the columns, the current one of the rows.
    shown: Vec<Lanes>,
    hidden: Vec<Lanes>,
    projected: Vec<Lanes>,
}

impl HalfStep {
    pub fn new(lines: Lines) -> Self {
        let starts = match &lines {
            Lines::Narrow(lines) => lines.starts(),
            Lines::Wide(lines) => lines.starts(),
        };
        let work_before = |slice: usize| work_of::first_order_pass(starts[slice], slice) as u64;
        let slices = starts.len() - 1;
        let (work, mut end) = (work_before(slices), 0);
        let count = items_for(work as usize);
        let parts = (0..count).map(|part| {
            let start = end;
            while work_before(end) * (count as u64) < (part as u64 + 1) * work {
                end += 1;
            }
            start..end
        });
        let parts = parts.collect();
        let zeros = || vec![[0.0; LANES]; slices];
        let terms = vec![Terms::default(); slices];
        Self { lines, parts, work: work as usize, terms, shown: zeros(), hidden: zeros(), projected: zeros() }
    }

    /// The work of one pass.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Makes the variable at `place` start again from no change.
    pub fn restart(&mut self, place: usize, terms: Terms<f64>) {
        let slice = place / LANES;
        let lane = place % LANES;
        let own = &mut self.terms[slice];
        own.base[lane] = terms.base as f32;
        own.lower[lane] = terms.lower as f32;
        own.upper[lane] = terms.upper as f32;
        self.shown[slice][lane] = 0.0;
        self.hidden[slice][lane] = 0.0;
    }

    /// The last measured change of the variable at `place`, and its terms.
    pub fn change(&self, place: usize) -> (f32, Terms<f32>) {
        let slice = place / LANES;
        let lane = place % LANES;
        let terms = &self.terms[slice];
        (
            self.projected[slice][lane],
            Terms { base: terms.base[lane], lower: terms.lower[lane], upper: terms.upper[lane] },
        )
    }

    /// Projects, reflects and keeps the share `keep` of the change. With `MEASURE`, remembers the
    /// projection and returns the squared distance to it.
    pub fn advance<const PRIMAL: bool, const MEASURE: bool>(
        &mut self,
        other: &Self,
        step: f32,
        keep: f32,
        workers: &mut Workers,
    ) -> f64 {
        let input = other.shown.as_flattened();
        let helpers = workers.helpers(self.work / 2);
        let whole = 0..self.terms.len();
        let parts = if MEASURE || !helpers.is_empty() { &self.parts[..] } else { std::slice::from_ref(&whole) };
        let mut moved = [0.0; MOST_THREADS];
        let mut rests = [&mut self.shown[..], &mut self.hidden[..], &mut self.projected[..]];
        let parts = parts.iter().map(|slices| {
            let [shown, hidden, projected] =
                rests.each_mut().map(|rest| rest.split_off_mut(..slices.len()).expect("the parts end with the slices"));
            Part { first: slices.start, terms: &self.terms[slices.clone()], shown, hidden, projected }
        });
        for_each_balanced(helpers, parts.zip(&mut moved), |(part, moved)| {
            *moved = match &self.lines {
                Lines::Narrow(lines) => vectorized!(|| part.pass::<_, PRIMAL, MEASURE>(lines, input, step, keep)),
                Lines::Wide(lines) => vectorized!(|| part.pass::<_, PRIMAL, MEASURE>(lines, input, step, keep)),
            };
        });
        moved[..self.parts.len()].iter().sum()
    }
}

/// Consecutive slices of a [`HalfStep`], for one thread.
struct Part<'a> {
    first: usize,
    terms: &'a [Terms<Lanes>],
    shown: &'a mut [Lanes],
    hidden: &'a mut [Lanes],
    projected: &'a mut [Lanes],
}

impl Part<'_> {
    #[inline(always)]
    fn pass<I: Copy + Into<u32> + TryFrom<usize>, const PRIMAL: bool, const MEASURE: bool>(
        self,
        lines: &Sliced<f32, I, LANES>,
        input: &[f32],
        step: f32,
        keep: f32,
    ) -> f64 {
        let (mut products, mut moved) = (lines.times::<false>(input, self.first), [0.0f64; LANES]);
        let slices = self.terms.iter().zip(self.shown).zip(self.hidden).zip(self.projected);
        for (((terms, shown), hidden), projected) in slices {
            let sums = products.next_slice();
            let (Terms { base, lower, upper }, current) = (*terms, if PRIMAL { *hidden } else { *shown });
            let next = lanes(|k| match PRIMAL {
                true => clamp(current[k] - step * (base[k] - sums[k]), lower[k], upper[k]),
                false => {
                    clamp(base[k], current[k] + step * (lower[k] - sums[k]), current[k] + step * (upper[k] - sums[k]))
                }
            });
            if MEASURE {
                *projected = next;
                moved = std::array::from_fn(|k| moved[k] + f64::from(next[k] - current[k]).powi(2));
            }
            let reflected = lanes(|k| (2.0 * next[k] - current[k] + FLUSH) - FLUSH);
            let kept = lanes(|k| keep * reflected[k]);
            if PRIMAL {
                *shown = reflected;
                *hidden = kept;
            } else {
                *shown = kept;
            }
        }
        moved.iter().sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::columns::Columns;
    use crate::runtime::random::Random;
    use crate::tests::{assert_close, on_threads, random_columns, random_vector};

    fn columns_of(matrix: &Columns) -> Lines {
        let lengths: Vec<u32> = (0..matrix.columns()).map(|j| matrix.length(j) as u32).collect();
        let mut lines = Lines::new(&lengths, matrix.rows());
        for j in 0..matrix.columns() {
            let mut nth = 0..;
            matrix.for_each(j, |row, value| lines.set(j, nth.next().unwrap(), row, value));
        }
        lines
    }

    #[test]
    fn a_step_matches_plain_loops_with_either_width_of_index_and_on_any_threads() {
        for rows in [50, (1 << 16) + 50] {
            let random = &mut Random::new(1);
            let matrix = random_columns(rows, 3003, 12, random);
            let (duals, costs) = (random_vector(rows, random), random_vector(3003, random));
            let mut other = HalfStep::new(columns_of(&matrix.transposed()));
            other.shown.as_flattened_mut().iter_mut().zip(&duals).for_each(|(shown, &dual)| *shown = dual as f32);
            let run = |workers: &mut Workers| {
                let mut columns = HalfStep::new(columns_of(&matrix));
                assert_eq!(matches!(columns.lines, Lines::Wide(_)), rows > 1 << 16);
                costs
                    .iter()
                    .enumerate()
                    .for_each(|(j, &base)| columns.restart(j, Terms { base, lower: -0.2, upper: 0.3 }));
                columns.advance::<true, false>(&other, 0.5, 0.25, workers);
                let moved = columns.advance::<true, true>(&other, 0.5, 0.25, workers);
                ((0..3003).map(|j| columns.change(j).0).collect::<Vec<_>>(), moved)
            };
            let found = [1, 2, 5].map(|threads| on_threads(threads, run));
            assert!(found[1] == found[0] && found[2] == found[0]);
            let mut moved = 0.0;
            for (j, &change) in found[0].0.iter().enumerate() {
                let project = |from: f64| (from - 0.5 * (costs[j] - matrix.dot(j, &duals))).clamp(-0.2, 0.3);
                let kept = 0.25 * 2.0 * project(0.0);
                assert_close(f64::from(change), project(kept), 1e-6);
                moved += (project(kept) - kept).powi(2);
            }
            assert_close(found[0].1, moved, 1e-6);
        }
    }
}
