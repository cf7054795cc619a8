//! Accurate solves with the kernel of a basis: its basic columns in its nonbasic rows.
//!
//! The factors are in `f64`. Iterative refinement with double-double residuals gives about 30 digits.

use super::equilibrate::{Factors, equilibrate};
use crate::Matrix;
use crate::linalg::columns::Columns;
use crate::linalg::lu::{Lu, Vector};
use crate::proof::sum::Sum;
use crate::runtime::random::Random;

/// A residual below this share of its terms is the rounding error of double-double arithmetic.
const CONVERGED: f64 = 1e-29;
/// Huge unknowns may get no further than this. They are then left out, since beside theirs no other residual counts.
const STALLED: f64 = 1e-22;
/// Enough for a basis on which each step gains two digits.
const MOST_STEPS: usize = 16;
/// A correction that leaves less than this share of an entry shows that the entry was noise.
const CANCELLED: f64 = 1e-10;
/// A number below this share of its sensitivity is zero, as far as these solves can tell.
pub(super) const RESOLUTION: f64 = 1e-26;

/// A computed number.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Estimate {
    pub number: Sum,
    /// How it would move if each term that it depends on changed by about its own size, in a random direction.
    pub drift: f64,
}

impl Estimate {
    pub fn given(number: Sum) -> Self {
        Self { number, drift: 0.0 }
    }

    /// The scale by which to judge it: changing the data by a share moves it by about that share of this.
    pub fn sensitivity(self) -> f64 {
        self.drift.abs() + self.number.size
    }

    /// Its value, or zero if that is no more than `floor` of its sensitivity.
    pub fn above(self, floor: f64) -> f64 {
        let value = self.number.value();
        if value.abs() > floor * self.sensitivity() { value } else { 0.0 }
    }

    pub fn add_multiple(&mut self, factor: f64, term: Self) {
        self.number.add_multiple(factor, term.number);
        self.drift += factor * term.drift;
    }
}

/// The columns and rows whose removal leaves a square matrix that is not singular.
pub(super) struct Surplus {
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknowns {
    /// Solves `Kx = b`.
    Columns,
    /// Solves `Kᵀy = c`.
    Rows,
}

pub(super) struct Kernel {
    matrix: Columns,
    factors: Factors,
    lu: Lu,
    /// The column at each position of the factors.
    column_at: Vec<u32>,
}

impl Kernel {
    pub fn new(mut given: Matrix) -> Result<Self, Surplus> {
        let factors = equilibrate(&mut given);
        let matrix = Columns::new(&given);
        let mut lu = Lu::new(given.rows());
        let members: Vec<u32> = (0..given.cols() as u32).collect();
        drop(given);
        match lu.factorize(&matrix, &members) {
            Ok(()) => Ok(Self { matrix, factors, column_at: lu.take_order(), lu }),
            Err(deficiency) => Err(Surplus {
                columns: deficiency.dependent.iter().map(|position| position.index()).collect(),
                rows: deficiency.uncovered_rows.iter().map(|row| row.index()).collect(),
            }),
        }
    }

    /// The work of the factorisation.
    pub fn work(&self) -> usize {
        self.lu.factor_work()
    }

    pub fn solve(&self, unknowns: Unknowns, mut sides: Vec<Sum>) -> impl Iterator<Item = Estimate> {
        let (side_factors, units) = match unknowns {
            Unknowns::Columns => (&self.factors.rows, &self.factors.columns),
            Unknowns::Rows => (&self.factors.columns, &self.factors.rows),
        };
        sides.iter_mut().zip(side_factors).for_each(|(side, &factor)| *side = side.scaled(factor));
        let mut vector = self.lu.vector();
        let mut solution = vec![Sum::default(); sides.len()];
        let mut residuals = sides.clone();
        let (mut last, mut converged) = (f64::INFINITY, CONVERGED);
        for _ in 0..MOST_STEPS {
            let open = |converged: f64| -> Vec<f64> {
                residuals
                    .iter()
                    .map(|sum| if sum.value().abs() > converged * sum.size { sum.value() } else { 0.0 })
                    .collect()
            };
            let mut open_residuals = open(converged);
            if largest(&open_residuals) >= last && converged < STALLED {
                (converged, last) = (STALLED, f64::INFINITY);
                open_residuals = open(converged);
            }
            let (largest, open) = (largest(&open_residuals), open_residuals);
            if largest == 0.0 || largest >= last {
                break;
            }
            last = largest;
            for (entry, correction) in solution.iter_mut().zip(self.solve_roughly(unknowns, &open, 1.0, &mut vector)) {
                entry.add(correction);
                *entry = if entry.value().abs() > CANCELLED * entry.size { entry.as_term() } else { Sum::default() };
            }
            residuals.copy_from_slice(&sides);
            self.subtract_product(unknowns, &solution, &mut residuals);
        }

        let mut random = Random::new(0);
        let shake = |sum: &Sum| sum.size * (0.5 + random.unit()) * if random.bits() & 1 == 0 { 1.0 } else { -1.0 };
        let shaken: Vec<f64> = residuals.iter().map(shake).collect();
        drop((sides, residuals));
        // Magnified so far that the factors drop no entry as tiny.
        let drifts = self.solve_roughly(unknowns, &shaken, 1e40, &mut vector);
        let estimate = |((number, drift), &unit): ((Sum, f64), &f64)| {
            let number = if number.size > RESOLUTION * drift.abs() { number.scaled(unit) } else { Sum::default() };
            Estimate { number, drift: drift * unit }
        };
        solution.into_iter().zip(drifts).zip(units).map(estimate)
    }

    fn subtract_product(&self, unknowns: Unknowns, solution: &[Sum], sums: &mut [Sum]) {
        for j in 0..solution.len() {
            match unknowns {
                Unknowns::Columns if solution[j].size == 0.0 => {}
                Unknowns::Columns => self.matrix.for_each(j, |i, entry| sums[i].add_multiple(-entry, solution[j])),
                Unknowns::Rows => self.matrix.for_each(j, |i, entry| sums[j].add_multiple(-entry, solution[i])),
            }
        }
    }

    /// One solve with the factors, during which the largest of `sides` is `magnitude`.
    fn solve_roughly(&self, unknowns: Unknowns, sides: &[f64], magnitude: f64, vector: &mut Vector) -> Vec<f64> {
        let mut solution = vec![0.0; sides.len()];
        let unit = largest(sides) / magnitude;
        if !unit.is_normal() {
            return solution;
        }
        let column_at = &self.column_at;
        if unknowns == Unknowns::Columns {
            self.lu.load_rows(vector, |row| sides[row.index()] / unit);
            self.lu.ftran(vector);
            vector.by_position().iter().for_each(|(p, value)| solution[column_at[p.index()] as usize] = value * unit);
        } else {
            vector.load(column_at.iter().map(|&j| sides[j as usize] / unit));
            self.lu.btran(vector);
            vector.by_slot().iter().for_each(|(slot, value)| solution[self.lu.row_of(slot).index()] = value * unit);
        }
        solution
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| number.abs().max(largest))
}
