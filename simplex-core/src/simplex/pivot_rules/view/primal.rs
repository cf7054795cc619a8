//! The view of a primal rule.

use super::{Context, usable};
use crate::linalg::index::{Position, Variable};
use crate::linalg::lu::Vector;
use crate::simplex::pricing::PrimalPricing;
use crate::simplex::ratio::{Blocker, Edge, PrimalRatioTest, Ties};
use crate::tuning::work_of;

/// The state of the primal simplex, on the presolved and scaled model.
pub struct PrimalView<'a> {
    context: Context<'a>,
    pricing: &'a mut PrimalPricing,
}

common_view!(PrimalView);

impl PrimalView<'_> {
    /// How fast the objective of the current phase improves per unit of `variable`; zero unless it may enter.
    #[inline]
    pub fn gain(&self, variable: usize) -> f64 {
        self.improving(variable).map_or(0.0, |j| self.context.reduced_costs.infeasibility(self.context.variables, j))
    }

    /// How far `variable` would move if it entered; zero unless it may. It costs a solve.
    pub fn step_length(&mut self, variable: usize) -> f64 {
        let Some(entering) = self.improving(variable) else { return 0.0 };
        self.context.look_at_column(entering);
        let Context { variables, values, reduced_costs, ref basis, ref workspace, .. } = self.context;
        let direction = -reduced_costs.get(entering).signum();
        let edge =
            Edge { entering, direction, column: workspace.full.by_position(), variables, basis, values, reduced_costs };
        match PrimalRatioTest::default().run(&edge, true, Ties::HARRIS) {
            Blocker::OwnBound(length) => length,
            // Rounding must not rank one degenerate step above another.
            Blocker::Basic(breakpoint) if breakpoint.step < 0.01 * values.tolerance() => 0.0,
            Blocker::Basic(breakpoint) => breakpoint.step,
            Blocker::Nothing => f64::INFINITY,
        }
    }

    /// The weight of `variable`, which the solver keeps for the rule.
    #[inline]
    pub fn weight(&self, variable: usize) -> f64 {
        self.pricing.weights().get(variable).copied().unwrap_or(0.0)
    }

    /// Sets the weight of `variable` to a positive number.
    pub fn set_weight(&mut self, variable: usize, weight: f64) {
        if let Some(j) = self.context.variable(variable) {
            self.pricing.store_weight(j, usable(weight));
            self.pricing.touch(self.context.variables, self.context.reduced_costs, j);
        }
    }

    /// The variable with the greatest `gain² / weight`, found as fast as for the built-in rules.
    pub fn best_weighted(&mut self) -> Option<usize> {
        let Context { variables, reduced_costs, row, workers, work, .. } = &mut self.context;
        self.pricing.best_weighted(variables, reduced_costs, row, workers, work).map(Variable::index)
    }

    #[inline]
    fn improving(&self, variable: usize) -> Option<Variable> {
        self.context.variable(variable).filter(|&j| self.context.reduced_costs.improves(self.context.variables, j))
    }
}

/// For the built-in rules.
impl<'a> PrimalView<'a> {
    #[inline]
    pub(crate) fn new(context: Context<'a>, pricing: &'a mut PrimalPricing) -> Self {
        Self { context, pricing }
    }

    /// The improving variable with the least index.
    pub(crate) fn least_index(&mut self) -> Option<usize> {
        let Context { variables, reduced_costs, work, .. } = &mut self.context;
        PrimalPricing::least_index(variables, reduced_costs, work).map(Variable::index)
    }

    /// Whether the variable at `position` is on a bound.
    pub(crate) fn is_degenerate(&self, position: usize) -> bool {
        let values = self.context.values;
        values.violation(Position::new(position)).abs() <= values.tolerance()
    }

    /// Makes every weight one.
    pub(crate) fn reset_weights(&mut self) {
        self.pricing.reset_weights(self.variables());
    }

    /// Sets a weight at the start, or the leaving variable's during an update.
    #[inline]
    pub(crate) fn store_weight(&mut self, j: Variable, weight: f64) {
        self.pricing.store_weight(j, weight);
    }

    /// The nonzeros of the pivot column, each with its basic variable.
    #[inline]
    pub(crate) fn column_entries(&self) -> impl Iterator<Item = (Variable, f64)> {
        self.context.column.entries().iter().map(|(position, entry)| (self.context.basis.variable(position), entry))
    }

    /// Room for [`Self::squared_column_norm`].
    pub(crate) fn new_vector(&self) -> Vector {
        self.context.basis.lu().vector()
    }

    /// The squared norm of the tableau column of `j`. It costs a solve.
    pub(crate) fn squared_column_norm(&mut self, j: Variable, column: &mut Vector) -> f64 {
        self.context.basis.lu().solve_column(self.context.problem.matrix(), j, column);
        self.charge(column.work());
        column.squared_norm()
    }

    /// Replaces the weights in the pivot row with `update(weight, entry)`. Others may be passed too,
    /// with an entry of zero.
    #[inline(always)]
    pub(crate) fn update_weights(&mut self, update: impl Fn(f64, f64) -> f64 + Copy + Sync) {
        self.pricing.update_weights(self.context.row, self.context.workers, |stripe, weights| {
            stripe.update_each(weights, move |weight, entry, _| update(weight, entry));
        });
    }

    /// The steepest-edge BTRAN of the pivot column, each entry times the `share` of its basic
    /// variable. Returns the squared norm of that column.
    #[inline]
    pub(crate) fn solve_edge(&mut self, share: impl Fn(Variable) -> f64) -> f64 {
        let Context { basis, column, workspace, work, .. } = &mut self.context;
        workspace.edge.assign_scaled(column.entries(), |position| share(basis.variable(position)));
        let squared_norm = workspace.edge.squared_norm();
        basis.lu().btran(&mut workspace.edge);
        basis.charge(&workspace.edge, work);
        squared_norm
    }

    /// Like [`Self::update_weights`] with `update(weight, entry, product, variable)`, where the
    /// product is that of the variable's column with the result of [`Self::solve_edge`].
    ///
    /// `by_row` is zero before and after, and one longer than the basis.
    #[inline(always)]
    pub(crate) fn update_weights_with_products(
        &mut self,
        by_row: &mut [f64],
        update: impl Fn(f64, f64, f64, Variable) -> f64 + Copy + Sync,
    ) {
        let Context { problem, basis, row, workspace, workers, work, .. } = &mut self.context;
        let lu = basis.lu();
        let edge = workspace.edge.by_slot();
        let dense = edge.count() * 4 > by_row.len();
        if dense {
            by_row.iter_mut().zip(lu.by_row(edge)).for_each(|(entry, value)| *entry = value);
        } else {
            edge.iter().for_each(|(slot, value)| by_row[lu.row_of(slot).index()] = value);
        }
        self.pricing.update_weights(row, workers, |stripe, weights| {
            stripe.update_with_products(problem.matrix(), (edge, lu), by_row, weights, update);
        });
        if dense {
            by_row.fill(0.0);
        } else {
            edge.indices().for_each(|slot| by_row[lu.row_of(slot).index()] = 0.0);
        }
        work.add(row.work() + work_of::vector_load(edge.count()));
    }
}
