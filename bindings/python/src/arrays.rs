//! NumPy arrays as the solver's data.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use simplex_core::{BasisStatus, Bounds, Error, Model, Row, Var};

use crate::errors::exception;

pub type Numbers<'py> = PyReadonlyArray1<'py, f64>;
pub type Indices<'py> = PyReadonlyArray1<'py, i64>;
pub type Statuses<'py> = PyReadonlyArray1<'py, i8>;

/// A status's code is its place here, and its value in Python's `BasisStatus`.
const STATUSES: [BasisStatus; 4] = [BasisStatus::Basic, BasisStatus::Lower, BasisStatus::Upper, BasisStatus::Zero];

/// The rows of a CSR matrix, or the columns of a CSC one.
#[derive(FromPyObject)]
pub struct Vectors<'py>(Indices<'py>, Indices<'py>, Numbers<'py>);

impl Vectors<'_> {
    /// The terms of vector `k`, with the handle that `handle` finds for each index.
    pub fn terms<H>(&self, k: usize, handle: impl Fn(i64) -> PyResult<H>) -> PyResult<Vec<(H, f64)>> {
        let malformed = || PyValueError::new_err("the sparse matrix's indptr does not fit its indices and data");
        let Some(&[start, end]) = self.0.as_slice()?.get(k..k + 2) else { return Err(malformed()) };
        let span = start as usize..end as usize;
        let indices = self.1.as_slice()?.get(span.clone()).ok_or_else(malformed)?;
        let values = self.2.as_slice()?.get(span).ok_or_else(malformed)?;
        let mut terms = Vec::with_capacity(indices.len());
        for (&index, &value) in indices.iter().zip(values) {
            terms.push((handle(index)?, value));
        }
        Ok(terms)
    }
}

/// Lower and upper bounds.
#[derive(FromPyObject)]
pub struct BoundArrays<'py>(Numbers<'py>, Numbers<'py>);

impl BoundArrays<'_> {
    pub fn iter(&self) -> PyResult<impl Iterator<Item = Bounds>> {
        let pairs = self.0.as_slice()?.iter().zip(self.1.as_slice()?);
        Ok(pairs.map(|(&lower, &upper)| Bounds::new(lower..=upper)))
    }
}

pub fn var(model: &Model, index: i64) -> PyResult<Var> {
    model.var(index as usize).ok_or_else(|| exception(Error::UnknownVariable))
}

pub fn row(model: &Model, index: i64) -> PyResult<Row> {
    model.row(index as usize).ok_or_else(|| exception(Error::UnknownRow))
}

pub fn vars(model: &Model, indices: &Indices) -> PyResult<Vec<Var>> {
    indices.as_slice()?.iter().map(|&index| var(model, index)).collect()
}

pub fn rows(model: &Model, indices: &Indices) -> PyResult<Vec<Row>> {
    indices.as_slice()?.iter().map(|&index| row(model, index)).collect()
}

pub fn statuses(codes: &Statuses) -> PyResult<Vec<BasisStatus>> {
    let status = |&code: &i8| STATUSES.get(code as usize).copied();
    let found: Option<_> = codes.as_slice()?.iter().map(status).collect();
    found.ok_or_else(|| PyValueError::new_err("a basis holds a code that is no BasisStatus"))
}

pub fn code(status: BasisStatus) -> i8 {
    STATUSES.iter().take_while(|&&other| other != status).count() as i8
}
