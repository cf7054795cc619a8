//! The answer of a solve and its proof, on the model as the user gave it.

use std::time::Duration;

use crate::data::model::Handles;
use crate::{Basis, Error, Row, Status, Var};

/// A column or a row, by its index in the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Entity {
    /// The column at this index.
    Column(usize),
    /// The row at this index.
    Row(usize),
}

/// Counts of what a solve did. All but `elapsed` repeat exactly from run to run.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// All pivots, a primal bound flip counting as one: the sum of the next three.
    pub iterations: u64,
    /// Pivots that the pivot rule chose in Phase 1.
    pub phase1_iterations: u64,
    /// Pivots that the pivot rule chose in Phase 2.
    pub phase2_iterations: u64,
    /// Pivots that a safeguard chose: the way out of a cycle, or clean-up.
    pub safeguard_iterations: u64,
    /// Pivots with a step of zero.
    pub degenerate_iterations: u64,
    /// Factorisations of the basis.
    pub factorizations: u64,
    /// Roughly the number of matrix and vector entries touched.
    pub work: u64,
    /// Time from the model to the checked answer.
    pub elapsed: Duration,
}

impl Statistics {
    /// Adds the counts of another part of the same solve.
    pub(crate) fn add(&mut self, other: &Self) {
        self.iterations += other.iterations;
        self.phase1_iterations += other.phase1_iterations;
        self.phase2_iterations += other.phase2_iterations;
        self.safeguard_iterations += other.safeguard_iterations;
        self.degenerate_iterations += other.degenerate_iterations;
        self.factorizations += other.factorizations;
        self.work += other.work;
    }
}

/// The largest violations of a solution on the original model.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Residuals {
    /// Of a bound on a column or row.
    pub primal: f64,
    /// Of the sign that optimality asks of a reduced cost or dual.
    pub dual: f64,
}

/// The bounds and costs that had to move for an answer to hold, by more than the tolerance of their own terms.
///
/// Either rounding in the data explains that, or the [feasibility tolerance](crate::Options::feasibility_tolerance)
/// allows it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Adjustment {
    count: usize,
    largest: f64,
    entity: Entity,
    is_cost: bool,
}

impl Adjustment {
    pub(crate) fn new(entity: Entity, amount: f64, is_cost: bool) -> Self {
        Self { count: 1, largest: amount, entity, is_cost }
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self { count: self.count + other.count, ..if other.largest > self.largest { other } else { self } }
    }

    /// How many numbers moved.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The largest move, in the model's own units.
    pub fn largest(&self) -> f64 {
        self.largest
    }

    /// The column or row of the largest move.
    pub fn entity(&self) -> Entity {
        self.entity
    }

    /// Whether the largest move is that of a cost, and not of a bound.
    pub fn is_cost(&self) -> bool {
        self.is_cost
    }
}

/// The outcome of a solve. Lists are in model order.
///
/// Unless it [is no vertex](Self::is_vertex), the values, duals and basis describe a basic solution, whatever the
/// status: after a numerical failure, the one that came nearest to an optimum.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(crate) status: Status,
    pub(crate) objective: Option<f64>,
    pub(crate) objective_error: Option<f64>,
    pub(crate) tolerance: f64,
    pub(crate) feasibility_tolerance: f64,
    pub(crate) adjusted: Option<Adjustment>,
    pub(crate) shortfall: Option<f64>,
    /// `None` at a vertex.
    pub(crate) gap: Option<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) activities: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) basis: Basis,
    pub(crate) farkas: Option<Vec<f64>>,
    pub(crate) crossed_bounds: Option<Entity>,
    pub(crate) ray: Option<Vec<f64>>,
    pub(crate) residuals: Residuals,
    pub(crate) statistics: Statistics,
    pub(crate) columns: Handles,
    pub(crate) rows: Handles,
    pub(crate) exact: Option<crate::ExactSolution>,
}

impl Solution {
    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The objective with its constant: the optimum, or the current value when a limit stopped the
    /// solve. `None` for an infeasible or unbounded model and after a numerical failure.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// For an optimum, a bound on how far [`objective`](Self::objective) is from the true one, to first order.
    /// It covers what the proof is off by, and the rounding of the model's own numbers to `f64`.
    pub fn objective_error(&self) -> Option<f64> {
        self.objective_error
    }

    /// The [tolerance](crate::Options::tolerance) to which the proof was checked.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The [feasibility tolerance](crate::Options::feasibility_tolerance) under which the model was solved.
    pub fn feasibility_tolerance(&self) -> f64 {
        self.feasibility_tolerance
    }

    /// What was forgiven beyond the tolerance. `None` if the proof holds for the model as it is.
    pub fn adjusted(&self) -> Option<Adjustment> {
        self.adjusted
    }

    /// For an infeasible model: some bound must move at least this far before it is feasible.
    pub fn shortfall(&self) -> Option<f64> {
        self.shortfall
    }

    /// Whether the values and duals are those of the [`basis`](Self::basis).
    ///
    /// They are not for an optimum with the [crossover](crate::Options::crossover) off, whose basis is only a guess. Nor are
    /// they if a limit stopped the solve while a start was nearer to the optimum than any basis.
    pub fn is_vertex(&self) -> bool {
        self.gap.is_none()
    }

    /// For a point that is no vertex, how far its objective is from that of its duals.
    pub fn gap(&self) -> Option<f64> {
        self.gap
    }

    /// The value of one variable.
    pub fn value(&self, var: Var) -> Result<f64, Error> {
        Ok(self.values[self.columns.column(var)?])
    }

    /// The reduced cost of one variable.
    pub fn reduced_cost(&self, var: Var) -> Result<f64, Error> {
        Ok(self.reduced_costs[self.columns.column(var)?])
    }

    /// The activity of one row.
    pub fn activity(&self, row: Row) -> Result<f64, Error> {
        Ok(self.activities[self.rows.row(row)?])
    }

    /// The dual of one row.
    pub fn dual(&self, row: Row) -> Result<f64, Error> {
        Ok(self.duals[self.rows.row(row)?])
    }

    /// One row's entry of [`farkas`](Self::farkas).
    pub fn farkas_weight(&self, row: Row) -> Result<f64, Error> {
        let index = self.rows.row(row)?;
        Ok(self.farkas().ok_or(Error::Unavailable("the solution has no Farkas vector"))?[index])
    }

    /// One variable's entry of [`ray`](Self::ray).
    pub fn ray_rate(&self, var: Var) -> Result<f64, Error> {
        let index = self.columns.column(var)?;
        Ok(self.ray().ok_or(Error::Unavailable("the solution has no ray"))?[index])
    }

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The activity `Ax` of each row.
    pub fn activities(&self) -> &[f64] {
        &self.activities
    }

    /// For each row, the objective's change per unit of its active bound, in the model's own sense.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// For each column, `cost − Aᵀ duals`.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// The final basis, from which another solve can start.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The proof of infeasibility: a `y` per row such that the least `yᵀr` over the row bounds
    /// exceeds the greatest `(Aᵀy)ᵀx` over the column bounds.
    pub fn farkas(&self) -> Option<&[f64]> {
        self.farkas.as_deref()
    }

    /// A column or row whose lower bound exceeds its upper; it stands in for a Farkas vector.
    pub fn crossed_bounds(&self) -> Option<Entity> {
        self.crossed_bounds
    }

    /// The proof of unboundedness: an improving direction per column that no bound blocks.
    pub fn ray(&self) -> Option<&[f64]> {
        self.ray.as_deref()
    }

    /// The largest violations of the values and duals.
    pub fn residuals(&self) -> Residuals {
        self.residuals
    }

    /// The proof in rational numbers, if [`Options::exact`](crate::Options::exact) asked for it and there is a verdict.
    pub fn exact(&self) -> Option<&crate::ExactSolution> {
        self.exact.as_ref()
    }

    /// What the solve did.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
