//! The working costs and their reduced costs, `d = c − [A I]ᵀ B⁻ᵀ c_B`.

use super::{FactoredBasis, PivotRow, State, TOLERANCE, Variables};
use crate::linalg::index::Variable;
use crate::linalg::lists::{pick, put_back};
use crate::linalg::lu::Vector;
use crate::runtime::control::Work;
use crate::runtime::workers::Workers;
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::work_of;

/// A reduced cost is meaningful for a nonbasic variable. Those of fixed variables are current only
/// after [`Self::compute`].
///
/// The working costs are the given ones as a method has perturbed them, or those of a Phase 1.
#[derive(Debug, Clone)]
pub(crate) struct ReducedCosts {
    costs: Vec<f64>,
    reduced: Vec<f64>,
    tolerance: f64,
}

impl ReducedCosts {
    pub fn new(problem: &ScaledProblem) -> Self {
        Self { costs: problem.costs().to_vec(), reduced: vec![0.0; problem.variables()], tolerance: TOLERANCE }
    }

    #[inline(always)]
    pub fn get(&self, j: Variable) -> f64 {
        self.reduced[j.index()]
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[f64] {
        &self.reduced
    }

    /// The working cost.
    #[inline(always)]
    pub fn cost(&self, j: Variable) -> f64 {
        self.costs[j.index()]
    }

    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The dual feasibility tolerance.
    #[inline(always)]
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub fn set_tolerance(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
    }

    /// How far the reduced cost of `j` is on the side that improves the objective.
    #[inline(always)]
    pub fn infeasibility(&self, variables: &Variables, j: Variable) -> f64 {
        let reduced = self.get(j);
        if variables.state(j) == State::Free { reduced.abs() } else { -reduced * variables.direction(j) }
    }

    /// The variables that may have an [infeasibility](Self::infeasibility), among them all that have one.
    pub fn wrong_signs(&self, variables: &Variables) -> impl Iterator<Item = Variable> {
        const RUN: usize = 32;
        let has_wrong_sign = |(reduced, directions): (&[f64], &[i8])| {
            reduced
                .iter()
                .zip(directions)
                .fold(false, |any, (reduced, &direction)| any | (reduced * f64::from(direction) < 0.0))
        };
        let runs = self.reduced.chunks(RUN).zip(variables.directions().chunks(RUN)).enumerate();
        let runs = runs
            .filter(move |&(_, run)| has_wrong_sign(run))
            .flat_map(|(run, (reduced, _))| run * RUN..run * RUN + reduced.len());
        runs.map(Variable::new).chain(variables.free().iter().copied())
    }

    /// Whether bringing `j` into the basis would improve the objective.
    #[inline(always)]
    pub fn improves(&self, variables: &Variables, j: Variable) -> bool {
        self.infeasibility(variables, j) > self.tolerance
    }

    /// Computes the reduced costs from the working costs, and leaves the duals in `duals`, by slot.
    pub fn compute(
        &mut self,
        problem: &ScaledProblem,
        basis: &FactoredBasis,
        row: &mut PivotRow,
        duals: &mut Vector,
        workers: &mut Workers,
        work: &mut Work,
    ) {
        duals.load(basis.variables().map(|j| self.cost(j)));
        self.reduced.copy_from_slice(&self.costs);
        if duals.count() > 0 {
            basis.lu().btran(duals);
            row.subtract_product(workers, problem.matrix(), basis.lu(), duals.by_slot(), &mut self.reduced);
            work.add(duals.work() + problem.matrix().nonzeros());
        }
        basis.variables().for_each(|j| self.zero(j));
        work.add(work_of::reduced_costs(problem.columns()));
    }

    /// Replaces all working costs. [`Self::compute`] must follow.
    pub fn use_given_costs(&mut self, problem: &ScaledProblem) {
        self.costs.copy_from_slice(problem.costs());
    }

    /// Replaces all working costs: these, and zero for the rest. [`Self::compute`] must follow.
    pub fn use_sparse_costs(&mut self, costs: impl Iterator<Item = (Variable, f64)>) {
        self.costs.fill(0.0);
        costs.for_each(|(j, cost)| self.costs[j.index()] = cost);
    }

    /// Changes a basic variable's cost, and returns the old one. [`Self::subtract_row`] must follow
    /// with the row of the changes.
    #[inline]
    pub fn replace_basic_cost(&mut self, j: Variable, cost: f64) -> f64 {
        std::mem::replace(&mut self.costs[j.index()], cost)
    }

    /// Moves a nonbasic variable's cost, and its reduced cost with it.
    #[inline]
    pub fn shift_cost(&mut self, j: Variable, amount: f64) {
        self.costs[j.index()] += amount;
        self.reduced[j.index()] += amount;
    }

    /// Gives `j`, whose reduced cost is `actual`, the cost that makes it `wanted`.
    #[inline]
    pub fn impose(&mut self, j: Variable, actual: f64, wanted: f64) {
        self.costs[j.index()] += wanted - actual;
        self.reduced[j.index()] = wanted;
    }

    /// Replaces one working cost. The reduced cost of a nonbasic variable moves with it.
    pub fn set_cost(&mut self, j: Variable, cost: f64) {
        self.reduced[j.index()] += cost - std::mem::replace(&mut self.costs[j.index()], cost);
    }

    /// Takes over a reduced cost that was computed from the duals.
    #[inline]
    pub fn store(&mut self, j: Variable, reduced: f64) {
        self.reduced[j.index()] = reduced;
    }

    /// For a variable that has become basic, or whose reduced cost has proved to be rounding noise.
    #[inline]
    pub fn zero(&mut self, j: Variable) {
        self.reduced[j.index()] = 0.0;
    }

    /// Subtracts `step` times the row.
    #[inline]
    pub fn subtract_row(&mut self, row: &mut PivotRow, workers: &mut Workers, step: f64) {
        row.for_each_part(workers, &mut self.reduced, |stripe, part| {
            stripe.update_each(part, move |reduced, alpha, _| reduced - step * alpha)
        });
    }

    /// Takes a dual step along the pivot row of `leaving`.
    #[inline]
    pub fn take_step(&mut self, row: &mut PivotRow, workers: &mut Workers, leaving: Variable, step: f64) {
        if step != 0.0 {
            self.subtract_row(row, workers, step);
        }
        self.reduced[leaving.index()] = -step;
    }

    /// The same while basic variables have reduced costs too, which the pivot row must not touch.
    pub fn push(
        &mut self,
        row: &mut PivotRow,
        workers: &mut Workers,
        variables: &Variables,
        basic: Variable,
        step: f64,
    ) {
        if step != 0.0 {
            let states = variables.states();
            row.for_each_part(workers, &mut self.reduced, |stripe, part| {
                stripe.update_each(part, |reduced, alpha, j| match states[j.index()] {
                    State::Basic => reduced,
                    _ => reduced - step * alpha,
                });
            });
        }
        self.reduced[basic.index()] -= step;
    }

    pub fn subset(&self, members: &[u32]) -> Self {
        Self { costs: pick(&self.costs, members), reduced: pick(&self.reduced, members), tolerance: self.tolerance }
    }

    /// Takes over what became of a [`Self::subset`]. The other reduced costs are out of date.
    pub fn merge(&mut self, subset: &Self, members: &[u32]) {
        put_back(&mut self.costs, &subset.costs, members);
        put_back(&mut self.reduced, &subset.reduced, members);
    }
}
