//! The bare numbers of a linear program, as the stages of a solve pass them on.

use crate::BasisStatus;

/// Minimise `cost·x + offset` subject to `row_lower ≤ Ax ≤ row_upper` and `lower ≤ x ≤ upper`.
///
/// The matrix is CSC with sorted indices and no stored zeros.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Lp {
    pub matrix: sprs::CsMatI<f64, u32>,
    pub cost: Vec<f64>,
    pub offset: f64,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
}

impl Lp {
    pub fn rows(&self) -> usize {
        self.row_lower.len()
    }

    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    /// The row indices and values of column `j`.
    #[inline]
    pub fn column(&self, j: usize) -> (&[u32], &[f64]) {
        let range = self.matrix.indptr().outer_inds_sz(j);
        (&self.matrix.indices()[range.clone()], &self.matrix.data()[range])
    }
}

/// A basic solution of an [`Lp`]. Its reduced costs are `cost − Aᵀ duals`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Vertex {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub column_status: Vec<BasisStatus>,
    /// Speaks of the row's activity: `Lower` means that it rests on `row_lower`.
    pub row_status: Vec<BasisStatus>,
}

/// Values and duals near the optimum of an [`Lp`], which belong to no basis.
#[derive(Debug, Clone)]
pub(crate) struct Interior {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

/// Where a column rests in the basis of all logicals.
pub(crate) fn bound_nearest_zero(lower: f64, upper: f64) -> (f64, BasisStatus) {
    if upper.abs() < lower.abs() {
        (upper, BasisStatus::Upper)
    } else if lower.is_finite() {
        (lower, BasisStatus::Lower)
    } else {
        (0.0, BasisStatus::Zero)
    }
}

impl Vertex {
    /// The basis of all logicals, with each column on the bound nearest to zero.
    pub fn of_logicals(lp: &Lp) -> Self {
        let (values, column_status) =
            lp.lower.iter().zip(&lp.upper).map(|(&lower, &upper)| bound_nearest_zero(lower, upper)).unzip();
        Self { values, column_status, duals: vec![0.0; lp.rows()], row_status: vec![BasisStatus::Basic; lp.rows()] }
    }
}

/// What a stage claims about an [`Lp`]. Nothing is believed until it is certified.
#[derive(Debug, Clone)]
pub(crate) enum Claim {
    Optimal,
    /// With a Farkas vector, one entry per row.
    Infeasible(Vec<f64>),
    /// With a ray, one entry per column; the vertex is feasible.
    Unbounded(Vec<f64>),
    /// A limit, a cancellation or numerical trouble ended the work.
    Stopped(crate::Status),
}
