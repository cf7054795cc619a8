//! The steps that a crossover takes between a point that is not basic and a basis.
//!
//! Meanwhile nonbasic variables may rest between their bounds, and basic ones have reduced costs. The point is never
//! computed from the basis, which may be too ill-conditioned for that: each step only changes it.

use super::Engine;
use crate::linalg::index::{Position, Variable};
use crate::simplex::ratio::{DualRatioTest, DualRay};
use crate::simplex::state::{RowInput, State};
use crate::tuning::work_of;

impl Engine {
    /// Moves to `point`, which has a value for every variable and need not meet the rows, and shifts the costs so
    /// that it is optimal with these `duals`.
    pub fn assume_optimal(&mut self, point: &[f64], duals: &[f64]) {
        self.variables.hold_at(point);
        self.assume_basic_values(point);
        for (j, &value) in self.variables.all().zip(point) {
            let (lower, upper) = self.problem.bounds(j);
            let reduced = self.problem.costs()[j.index()] - self.problem.matrix().dot(j.index(), duals);
            let least = if value >= upper { f64::NEG_INFINITY } else { 0.0 };
            let most = if value <= lower { f64::INFINITY } else { 0.0 };
            self.reduced_costs.impose(j, reduced, reduced.clamp(least, most));
        }
    }

    fn assume_basic_values(&mut self, point: &[f64]) {
        self.values.assume(self.basis.variables().map(|j| (point[j.index()], self.variables.bounds(j))));
        self.work.add(work_of::basic_values(self.problem.columns(), self.problem.rows()));
    }

    /// Factorises the basis, and keeps the point. Returns whether dependent columns had to leave.
    pub fn refactor_at_point(&mut self) -> bool {
        let point = self.all_values();
        let repaired = self.refactor();
        if repaired {
            self.variables.hold_at(&point);
        }
        self.assume_basic_values(&point);
        repaired
    }

    /// An [exchange](Self::exchange) after which each variable has the value and the reduced cost that it had.
    pub fn exchange_at_point(&mut self, position: Position, entering: Variable) {
        let (leaving, value) = (self.basis.variable(position), self.values.get(position));
        let reduced = self.reduced_costs.get(entering);
        self.exchange(position, entering, 0.0, State::Lower);
        self.variables.hold(leaving, value);
        self.reduced_costs.store(entering, reduced);
    }

    /// Puts every nonbasic variable on a given bound.
    pub fn end_pushes(&mut self) {
        self.variables.use_given_bounds(&self.problem);
    }

    /// After [`Self::end_pushes`] from an accurate optimum: fresh factors, and a next solve that keeps near that point.
    pub fn rest_at_optimum(&mut self) {
        if self.basis.is_updated() {
            self.refactor();
        }
        self.known.is_at_optimum = true;
    }

    /// After [`Self::end_pushes`], if no method is to follow: the given problem's values and reduced costs.
    pub fn settle(&mut self) {
        self.reduced_costs.use_given_costs(&self.problem);
        self.compute_values();
        self.compute_reduced_costs();
    }

    /// Computes the pivot row of `position`, and finds the variable that first blocks a dual step
    /// of this `sign` with an entry above `least_pivot`.
    pub fn find_dual_block(
        &mut self,
        ratio_test: &mut DualRatioTest,
        position: Position,
        sign: f64,
        least_pivot: f64,
    ) -> Option<Variable> {
        self.solve_row(position);
        let input = RowInput::new(&self.problem, &self.variables, &self.basis, self.rho.entries());
        let ray = DualRay::new(&self.variables, &self.reduced_costs, sign, least_pivot);
        self.work.add(ratio_test.price(&mut self.row, input, &ray, Some(&mut self.workers)));
        ratio_test.choose_largest()
    }

    /// In place of [`Self::solve_row`], for an exchange that needs no pivot row.
    pub fn prepare_exchange(&mut self, position: Position) {
        self.rho.solve_eta(self.basis.lu(), position);
        self.basis.charge(self.rho.vector(), &mut self.work);
    }

    /// In place of [`Self::solve_column`], for an exchange at the position of the last pivot row that moves no value.
    pub fn prepare_degenerate_exchange(&mut self, position: Position, entering: Variable) {
        self.column.solve_spike(self.basis.lu(), self.problem.matrix(), entering, position, &self.rho);
        self.basis.charge(self.column.vector(), &mut self.work);
    }

    /// Takes `step` off the reduced cost of the basic variable whose pivot row was computed last.
    pub fn push_reduced_cost(&mut self, basic: Variable, step: f64) {
        self.reduced_costs.push(&mut self.row, &mut self.workers, &self.variables, basic, step);
    }

    /// Shifts a variable's cost so that its reduced cost is exactly zero.
    pub fn cancel_reduced_cost(&mut self, j: Variable) {
        self.reduced_costs.shift_cost(j, -self.reduced_costs.get(j));
    }

    /// By position, about the norm of its row of the basis inverse: the product with random signs.
    pub fn estimate_row_norms(&mut self) -> Vec<f64> {
        let signs = &mut self.workspace.full;
        signs.load((0..self.problem.rows()).map(|_| self.random.sign()));
        self.basis.lu().ftran(signs);
        self.work.add(signs.work() + work_of::row_norm_estimate(self.problem.rows()));
        signs.by_position().dense()[..self.problem.rows()].iter().map(|entry| entry.abs()).collect()
    }
}
