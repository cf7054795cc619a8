//! The scaled problem that every method reads: `min cᵀx` with `Ax + s = 0` and bounds on `x` and `s`.
//!
//! The logical `sᵢ` is minus the activity of row `i`. A method that has no use for logicals reads
//! the first [`columns`](ScaledProblem::columns) costs and bounds, and the bounds of the rows.

mod scaling;

use std::sync::Arc;

use scaling::Scaling;

use crate::data::lp::Lp;
use crate::linalg::columns::Columns;
use crate::linalg::index::{RowIndex, Variable};
use crate::linalg::lists::pick;

#[derive(Debug, Clone)]
pub(crate) struct ScaledProblem {
    /// Shared by copies that differ in their costs and bounds.
    matrix: Arc<Columns>,
    scaling: Scaling,
    /// The objective's constant term, unscaled.
    offset: f64,
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl ScaledProblem {
    /// `lp` scaled by powers of two or, without `scale`, as it is.
    pub fn new(lp: &Lp, scale: bool) -> Self {
        let mut matrix = Columns::new(&lp.matrix);
        let scaling = if scale { Scaling::apply(&mut matrix, &lp.cost) } else { Scaling::none(&matrix) };
        Self::assemble(lp, matrix, scaling)
    }

    /// The edited `lp`, whose variables are new or keep the units of their `sources` in this problem.
    pub fn restructured(&self, lp: &Lp, sources: &[Option<Variable>], scale: bool) -> Self {
        let mut matrix = Columns::new(&lp.matrix);
        let scaling = self.scaling.extend(&mut matrix, sources, scale);
        Self::assemble(lp, matrix, scaling)
    }

    fn assemble(lp: &Lp, matrix: Columns, scaling: Scaling) -> Self {
        let mut problem = Self {
            matrix: Arc::new(matrix),
            scaling,
            offset: 0.0,
            costs: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
        };
        problem.reload(lp);
        problem
    }

    /// Takes over the costs and bounds of `lp`, whose matrix is this problem's.
    pub fn reload(&mut self, lp: &Lp) {
        let (column_units, row_units) = self.scaling.units.split_at(lp.columns());
        let with_logicals = |columns: &[f64], rows: &[f64]| -> Vec<f64> {
            let columns = columns.iter().zip(column_units).map(|(bound, unit)| bound / unit);
            columns.chain(rows.iter().zip(row_units).map(|(bound, unit)| -(bound / unit))).collect()
        };
        self.offset = lp.offset;
        self.lower = with_logicals(&lp.lower, &lp.row_upper);
        self.upper = with_logicals(&lp.upper, &lp.row_lower);
        let costs = lp.cost.iter().zip(column_units).map(|(cost, unit)| cost * unit * self.scaling.cost);
        self.costs = costs.chain(std::iter::repeat_n(0.0, lp.rows())).collect();
    }

    /// Takes over the cost of column `j` in the model's units.
    pub fn set_cost(&mut self, j: Variable, cost: f64) {
        self.costs[j.index()] = cost * self.scaling.units[j.index()] * self.scaling.cost;
    }

    /// Takes over the bounds of a column, or of the activity of a logical's row, in the model's units.
    pub fn set_bounds(&mut self, j: Variable, (lower, upper): (f64, f64)) {
        let (lower, upper) = if j.index() < self.columns() { (lower, upper) } else { (-upper, -lower) };
        self.lower[j.index()] = lower / self.scaling.units[j.index()];
        self.upper[j.index()] = upper / self.scaling.units[j.index()];
    }

    pub fn set_offset(&mut self, offset: f64) {
        self.offset = offset;
    }

    /// The problem in the ascending `members`, which include every logical, with another constant term.
    pub fn subset(&self, members: &[u32], offset: f64) -> Self {
        Self {
            matrix: Arc::new(self.matrix.select(&members[..members.len() - self.rows()])),
            scaling: Scaling { units: pick(&self.scaling.units, members), ..self.scaling },
            offset,
            costs: pick(&self.costs, members),
            lower: pick(&self.lower, members),
            upper: pick(&self.upper, members),
        }
    }

    #[inline(always)]
    pub fn matrix(&self) -> &Columns {
        &self.matrix
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.matrix.columns()
    }

    /// The columns and the logicals.
    #[inline(always)]
    pub fn variables(&self) -> usize {
        self.costs.len()
    }

    /// The work of one product with the matrix, which is the measure of the problem's size.
    pub fn product_work(&self) -> u64 {
        (self.matrix.nonzeros() + self.variables()) as u64
    }

    #[inline]
    pub fn logical(&self, row: RowIndex) -> Variable {
        Variable::new(self.columns() + row.index())
    }

    /// By variable.
    #[inline(always)]
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// By variable.
    #[inline(always)]
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// By variable.
    #[inline(always)]
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// The bounds of a row's activity.
    #[inline(always)]
    pub fn row_bounds(&self, row: usize) -> (f64, f64) {
        (-self.upper[self.columns() + row], -self.lower[self.columns() + row])
    }

    #[inline(always)]
    pub fn bounds(&self, j: Variable) -> (f64, f64) {
        (self.lower[j.index()], self.upper[j.index()])
    }

    #[inline(always)]
    pub fn is_fixed(&self, j: Variable) -> bool {
        self.lower[j.index()] == self.upper[j.index()]
    }

    /// By variable: its value in the model is this times its scaled value.
    #[inline]
    pub fn units(&self) -> &[f64] {
        &self.scaling.units
    }

    /// Turns the columns' values and the rows' duals into the model's units.
    pub fn unscale(&self, values: &mut [f64], duals: &mut [f64]) {
        let (column_units, row_units) = self.units().split_at(self.columns());
        values.iter_mut().zip(column_units).for_each(|(value, unit)| *value *= unit);
        duals.iter_mut().zip(row_units).for_each(|(dual, unit)| *dual /= unit * self.cost_factor());
    }

    /// The factor on the objective.
    #[inline]
    pub fn cost_factor(&self) -> f64 {
        self.scaling.cost
    }

    /// The objective's constant term, unscaled.
    pub fn offset(&self) -> f64 {
        self.offset
    }
}
