//! Some columns and rows of a matrix, scaled and ordered for the kernel without a copy in between.

use super::kernel::Lines;
use crate::linalg::columns::Columns;
use crate::linalg::lists::pick;
use crate::linalg::sliced::sort_by_length;

/// Lines are sorted by length within windows of this many, which keeps neighbours close in memory.
const WINDOW: usize = 2048;
const LEFT_OUT: u32 = u32::MAX;

/// It is scaled as Pock and Chambolle do, which bounds its norm by one.
pub(super) struct Submatrix<'a> {
    matrix: &'a Columns,
    ascending_columns: &'a [u32],
    columns: Side,
    rows: Side,
}

struct Side {
    /// By line of the matrix.
    places: Vec<u32>,
    /// These are by place.
    lines: Vec<u32>,
    lengths: Vec<u32>,
    factors: Vec<f64>,
}

/// The entries of a line so far.
#[derive(Clone, Copy, Default)]
struct Tally {
    length: u32,
    magnitude: f64,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, value: f64) {
        self.length += 1;
        self.magnitude += value.abs();
    }
}

impl Side {
    /// The `chosen` of so many `lines`, with the `tallies` of the former.
    fn new(lines: usize, chosen: &[u32], tallies: &[Tally]) -> Self {
        let mut order: Vec<u32> = (0..chosen.len() as u32).collect();
        sort_by_length(&mut order, WINDOW, |k| tallies[k].length as usize);
        let ordered = || order.iter().map(|&k| tallies[k as usize]);
        let chosen = pick(chosen, &order);
        Self {
            places: places(lines, &chosen),
            lines: chosen,
            lengths: ordered().map(|tally| tally.length).collect(),
            factors: ordered().map(|tally| 1.0 / tally.magnitude.max(0.1).sqrt()).collect(),
        }
    }
}

/// Where each of so many `lines` stands among the `chosen`.
fn places(lines: usize, chosen: &[u32]) -> Vec<u32> {
    let mut places = vec![LEFT_OUT; lines];
    chosen.iter().zip(0..).for_each(|(&line, place)| places[line as usize] = place);
    places
}

impl<'a> Submatrix<'a> {
    pub fn new(matrix: &'a Columns, columns: &'a [u32], rows: &[u32]) -> Self {
        let (row_places, mut of_rows) = (places(matrix.rows(), rows), vec![Tally::default(); rows.len()]);
        let tally = |&j: &u32| {
            let mut of_column = Tally::default();
            matrix.for_each(j as usize, |row, value| {
                if let Some(of_row) = of_rows.get_mut(row_places[row] as usize) {
                    of_column.add(value);
                    of_row.add(value);
                }
            });
            of_column
        };
        let of_columns: Vec<Tally> = columns.iter().map(tally).collect();
        Self {
            matrix,
            ascending_columns: columns,
            columns: Side::new(matrix.columns(), columns, &of_columns),
            rows: Side::new(matrix.rows(), rows, &of_rows),
        }
    }

    pub fn nonzeros(&self) -> usize {
        self.columns.lengths.iter().map(|&length| length as usize).sum()
    }

    /// Visits the place of the row, and the scaled value, of each entry of the column at `place`.
    #[inline(always)]
    fn for_each(&self, place: usize, mut visit: impl FnMut(usize, f64)) {
        let column_factor = self.columns.factors[place];
        self.matrix.for_each(self.columns.lines[place] as usize, |row, value| {
            let row = self.rows.places[row] as usize;
            if let Some(row_factor) = self.rows.factors.get(row) {
                visit(row, value * (column_factor * row_factor));
            }
        });
    }

    pub fn by_columns(&self) -> Lines {
        let mut lines = Lines::new(&self.columns.lengths, self.rows.lines.len());
        for column in 0..self.columns.lines.len() {
            let mut nth = 0;
            self.for_each(column, |row, value| {
                lines.set(column, nth, row, value);
                nth += 1;
            });
        }
        lines
    }

    pub fn by_rows(&self) -> Lines {
        let mut lines = Lines::new(&self.rows.lengths, self.columns.lines.len());
        let mut filled = vec![0u32; self.rows.lines.len()];
        for column in self.ascending_columns.iter().map(|&j| self.columns.places[j as usize] as usize) {
            self.for_each(column, |row, value| {
                lines.set(row, filled[row] as usize, column, value);
                filled[row] += 1;
            });
        }
        lines
    }

    /// The columns and then the rows, by place: their indices in the matrix, and their factors.
    pub fn into_sides(self) -> [(Vec<u32>, Vec<f64>); 2] {
        [self.columns, self.rows].map(|side| (side.lines, side.factors))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;
    use crate::tests::{assert_close, random_columns, random_vector};

    fn products(lines: &Lines, vector: &[f64]) -> Vec<f32> {
        let Lines::Narrow(lines) = lines else { panic!("the matrix is small") };
        let vector: Vec<f32> = vector.iter().map(|&value| value as f32).collect();
        let mut products = lines.times::<false>(&vector, 0);
        (1..lines.starts().len()).flat_map(|_| products.next_slice()).collect()
    }

    #[test]
    fn both_layouts_multiply_as_the_scaled_dense_submatrix() {
        let random = &mut Random::new(1);
        let matrix = random_columns(30, 50, 9, random);
        let chosen = |count: u32, step: u32| (0..count).filter(|k| k % step != 1).collect::<Vec<_>>();
        let (columns, rows) = (chosen(50, 4), chosen(30, 3));
        let submatrix = Submatrix::new(&matrix, &columns, &rows);
        let (x, y) = (random_vector(columns.len(), random), random_vector(rows.len(), random));
        let (of_columns, of_rows) = (products(&submatrix.by_columns(), &y), products(&submatrix.by_rows(), &x));
        let [(columns, column_factors), (rows, row_factors)] = submatrix.into_sides();
        let mut dense = [[0.0; 50]; 30];
        (0..50).for_each(|j| matrix.for_each(j, |row, value| dense[row][j] = value));
        let entry = |i: usize, j: usize| dense[rows[i] as usize][columns[j] as usize];
        let scaled = |i: usize, j: usize| entry(i, j) * row_factors[i] * column_factors[j];
        for j in 0..columns.len() {
            let magnitude: f64 = (0..rows.len()).map(|i| entry(i, j).abs()).sum();
            assert_close(column_factors[j].powi(-2), magnitude.max(0.1), 1e-12);
            assert_close(of_columns[j].into(), (0..rows.len()).map(|i| scaled(i, j) * y[i]).sum(), 1e-6);
        }
        for i in 0..rows.len() {
            let magnitude: f64 = (0..columns.len()).map(|j| entry(i, j).abs()).sum();
            assert_close(row_factors[i].powi(-2), magnitude.max(0.1), 1e-12);
            assert_close(of_rows[i].into(), (0..columns.len()).map(|j| scaled(i, j) * x[j]).sum(), 1e-6);
        }
    }
}
