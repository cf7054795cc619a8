//! The constraint matrix as the methods read it: `[A I]`, with the logical columns implicit.

use crate::Matrix;
use crate::runtime::simd::{Unchecked, gather};

/// Raw CSC arrays. Variable `columns() + i` is the logical of row `i`, whose column is `eᵢ`.
///
/// Every row index is below `rows()`; kernels rely on it.
#[derive(Debug, Clone)]
pub(crate) struct Columns {
    rows: usize,
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Columns {
    /// A copy of a CSC matrix whose offsets start at zero.
    pub fn new(matrix: &Matrix) -> Self {
        assert!(matrix.is_csc() && matrix.indptr().is_proper());
        let starts = matrix.indptr().raw_storage().to_vec();
        Self { rows: matrix.rows(), starts, indices: matrix.indices().to_vec(), values: matrix.data().to_vec() }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nonzeros(&self) -> usize {
        self.values.len()
    }

    /// The rows and values of a structural column.
    #[inline(always)]
    pub fn column(&self, j: usize) -> (&[u32], &[f64]) {
        let range = self.starts[j] as usize..self.starts[j + 1] as usize;
        // SAFETY: sprs checked that the offsets ascend and end at the number of entries.
        unsafe { (self.indices.get_unchecked(range.clone()), self.values.get_unchecked(range)) }
    }

    /// The entries of a structural or logical variable.
    #[inline]
    pub fn length(&self, variable: usize) -> usize {
        if variable < self.columns() { self.column(variable).0.len() } else { 1 }
    }

    /// Adds each of the first variables' columns, times its entry of `values`, to `by_row`.
    pub fn add_product(&self, values: &[f64], by_row: &mut [f64]) {
        for (j, &value) in values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.for_each(j, |row, entry| by_row[row] += value * entry);
        }
    }

    /// Calls `visit(row, value)` for each entry of a structural or logical variable.
    #[inline(always)]
    pub fn for_each(&self, variable: usize, mut visit: impl FnMut(usize, f64)) {
        if let Some(row) = variable.checked_sub(self.columns()) {
            return visit(row, 1.0);
        }
        let (rows, values) = self.column(variable);
        rows.iter().zip(values).for_each(|(&row, &value)| visit(row as usize, value));
    }

    /// The inner product of a variable's column with a vector over the rows.
    #[inline(always)]
    pub fn dot(&self, variable: usize, by_row: &[f64]) -> f64 {
        assert!(by_row.len() >= self.rows);
        if let Some(row) = variable.checked_sub(self.columns()) {
            return by_row[row];
        }
        let (rows, values) = self.column(variable);
        // SAFETY: row indices are below `self.rows`.
        unsafe { gather(rows, values, by_row) }
    }

    /// The transpose of the structural columns.
    pub fn transposed(&self) -> Self {
        let shape = (self.rows, self.columns());
        let view = sprs::CsMatViewI::new_csc(shape, &self.starts, &self.indices, &self.values);
        let (starts, indices, values) = view.to_csr().into_raw_storage();
        Self { rows: self.columns(), starts, indices, values }
    }

    /// The matrix of the given structural columns.
    pub fn select(&self, columns: &[u32]) -> Self {
        let mut starts = Vec::with_capacity(columns.len() + 1);
        starts.push(0);
        let mut end = 0;
        starts.extend(columns.iter().map(|&j| {
            end += self.column(j as usize).0.len();
            end as u32
        }));
        let mut indices = Vec::with_capacity(end);
        let mut values = Vec::with_capacity(end);
        for &j in columns {
            let column = self.column(j as usize);
            indices.extend_from_slice(column.0);
            values.extend_from_slice(column.1);
        }
        Self { rows: self.rows, starts, indices, values }
    }

    /// Multiplies each entry by its row's and its column's factor.
    pub fn scale(&mut self, row_factors: &[f64], column_factors: &[f64]) {
        assert!(row_factors.len() >= self.rows);
        for (range, column_factor) in self.starts.windows(2).zip(column_factors) {
            let range = range[0] as usize..range[1] as usize;
            for (value, &row) in self.values[range.clone()].iter_mut().zip(&self.indices[range]) {
                // SAFETY: row indices are below `self.rows`.
                *value *= column_factor * unsafe { row_factors.at(row as usize) };
            }
        }
    }
}
