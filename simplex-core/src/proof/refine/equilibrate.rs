//! Scaling that undoes any choice of units, however wild (after Curtis and Reid, 1972).
//!
//! The engine's own scaling is bounded, since its tolerances must still mean something for the model.

use crate::Matrix;

/// Passes end once no exponent of two moves by more than this ...
const SETTLED: f32 = 0.5;
/// ... or after this many.
const MOST_PASSES: usize = 20;
/// Keeps the product of a row's factor, a column's and most numbers in range.
const MOST_EXPONENT: f32 = 400.0;

/// Powers of two to multiply the rows and columns by.
pub(super) struct Factors {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

/// Brings the geometric mean of each row and column near one, and then its largest entry.
pub(super) fn equilibrate(matrix: &mut Matrix) -> Factors {
    let logs: Vec<f32> = matrix.data().iter().map(|&entry| exponent(entry)).collect();
    let (starts, row_of) = (matrix.indptr(), matrix.indices());
    let column = |j: usize| starts.outer_inds_sz(j).map(|k| (row_of[k] as usize, logs[k]));
    let mut lengths = vec![0.0f32; matrix.rows()];
    row_of.iter().for_each(|&i| lengths[i as usize] += 1.0);

    let mut rows = vec![0.0f32; matrix.rows()];
    let mut columns = vec![0.0f32; matrix.cols()];
    let mut totals = rows.clone();
    for _ in 0..MOST_PASSES {
        totals.fill(0.0);
        for (j, shift) in columns.iter_mut().enumerate() {
            *shift = -column(j).map(|(i, log)| log + rows[i]).sum::<f32>() / column(j).len().max(1) as f32;
            column(j).for_each(|(i, log)| totals[i] += log + *shift);
        }
        let mut moved = 0.0f32;
        for ((shift, total), length) in rows.iter_mut().zip(&totals).zip(&lengths) {
            let centred = -total / length.max(1.0);
            moved = moved.max((centred - *shift).abs());
            *shift = centred;
        }
        if moved <= SETTLED {
            break;
        }
    }

    totals.fill(f32::NEG_INFINITY);
    for (j, shift) in columns.iter().enumerate() {
        column(j).for_each(|(i, log)| totals[i] = totals[i].max(log + shift));
    }
    let undoing = |largest: f32| if largest.is_finite() { -largest.clamp(-MOST_EXPONENT, MOST_EXPONENT) } else { 0.0 };
    let rows: Vec<f32> = totals.iter().map(|&largest| undoing(largest) as i32 as f32).collect();
    let largest_in = |j: usize| column(j).map(|(i, log)| log + rows[i]).fold(f32::NEG_INFINITY, f32::max);
    let factors = Factors {
        columns: (0..matrix.cols()).map(|j| power_of_two(undoing(largest_in(j)))).collect(),
        rows: rows.iter().map(|&shift| power_of_two(shift)).collect(),
    };
    for (mut column, factor) in matrix.outer_iterator_mut().zip(&factors.columns) {
        column.iter_mut().for_each(|(i, entry)| *entry *= factors.rows[i] * factor);
    }
    factors
}

/// The whole part of the logarithm to base two.
fn exponent(number: f64) -> f32 {
    ((number.abs().to_bits() >> 52) as i32 - 1023) as f32
}

fn power_of_two(exponent: f32) -> f64 {
    f64::from_bits(((exponent as i32 + 1023) as u64) << 52)
}
