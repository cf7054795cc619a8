//! The revised simplex engine: the owners of the state, and the steps that the primal and the dual share.
//!
//! Code outside this module reads the owners and changes them only through those steps.

mod cycle_guard;
mod drive;
mod dual;
mod edit;
mod extract;
mod iteration;
mod pivot_log;
mod plan;
mod polish;
mod primal;
mod push;
mod rebuild;
mod resolve;
mod safeguards;
mod steps;
mod subset;

use std::sync::Arc;

pub(crate) use drive::Tolerances;
pub(crate) use iteration::Iteration;
pub(crate) use plan::{Method, Plan};
pub(crate) use primal::{Primal, PrimalStep};

use crate::data::lp::Lp;
use crate::linalg::index::{Position, RowIndex, Variable};
use crate::linalg::lu::Entries;
use crate::runtime::control::{Deadline, Monitor, Report, Work};
use crate::runtime::random::Random;
use crate::runtime::workers::Workers;
use crate::simplex::pivot_rules::{Context, DualView, PrimalView};
use crate::simplex::pricing::{DualPricing, PrimalPricing};
use crate::simplex::scaled::ScaledProblem;
use crate::simplex::state::{
    BasicValues, FactoredBasis, InverseRow, PivotColumn, PivotRow, ReducedCosts, State, Variables, Workspace,
};
use crate::tuning::work_of;
use crate::{Basis, BasisStatus, Options, Phase, Status};

#[derive(Clone)]
pub(crate) struct Engine {
    /// The problem as given. The working bounds and costs are in `variables` and `reduced_costs`.
    problem: Arc<ScaledProblem>,
    variables: Variables,
    basis: FactoredBasis,
    values: BasicValues,
    reduced_costs: ReducedCosts,
    column: PivotColumn,
    rho: InverseRow,
    row: PivotRow,
    primal_pricing: PrimalPricing,
    dual_pricing: DualPricing,
    workspace: Workspace,
    random: Random,
    workers: Workers,
    work: Work,
    known: resolve::Known,
}

impl Engine {
    /// An engine on `lp`, scaled as the options say, at the basis of all logicals.
    pub fn new(lp: &Lp, options: &Options) -> Self {
        Self::on(Arc::new(ScaledProblem::new(lp, options.scaling)), options)
    }

    /// An engine at the basis of all logicals.
    pub fn on(problem: Arc<ScaledProblem>, options: &Options) -> Self {
        let variables = Variables::new(&problem);
        let basis = FactoredBasis::new(problem.rows(), &variables);
        let mut work = Work::default();
        work.add(work_of::engine_set_up(problem.matrix().nonzeros()));
        Self {
            values: BasicValues::new(),
            reduced_costs: ReducedCosts::new(&problem),
            column: PivotColumn::new(basis.lu()),
            rho: InverseRow::new(basis.lu()),
            row: PivotRow::default(),
            primal_pricing: PrimalPricing::default(),
            dual_pricing: DualPricing::default(),
            workspace: Workspace::new(basis.lu()),
            random: Random::new(options.seed),
            workers: Workers::for_pivots(options.threads),
            known: resolve::Known::default(),
            problem,
            variables,
            basis,
            work,
        }
    }

    /// An engine at `basis`, which the first factorisation repairs if it is not one.
    pub fn at_basis(lp: &Lp, basis: &Basis, options: &Options) -> Self {
        // A logical is minus its row's activity, so their bounds are opposite.
        let state = |status: BasisStatus, is_logical: bool| match status {
            BasisStatus::Basic => State::Basic,
            status => State::on_bound((status == BasisStatus::Upper) != is_logical),
        };
        let columns = basis.columns().iter().map(|&status| state(status, false));
        let logicals = basis.rows().iter().map(|&status| state(status, true));
        let mut engine = Self::new(lp, options);
        engine.set_states(engine.variables.all().zip(columns.chain(logicals)));
        engine
    }

    /// Goes back to the given problem and the basis of all logicals.
    pub fn reset(&mut self) {
        self.variables = Variables::new(&self.problem);
        self.reduced_costs.use_given_costs(&self.problem);
        self.set_tolerances(Tolerances::USUAL);
        self.follow_states();
    }

    /// Makes each listed column basic in place of the logical of its row.
    pub fn replace_logicals(&mut self, pivots: &[(RowIndex, Variable)]) {
        let changes = |&(row, column)| [(self.problem.logical(row), State::Lower), (column, State::Basic)];
        self.variables.set_states(pivots.iter().flat_map(changes));
        self.follow_states();
    }

    /// Makes basic as many of `candidates` as are independent, with no pivot below `least_pivot`, and
    /// logicals for the rows that they leave.
    pub fn select_basis(&mut self, candidates: &[Variable], least_pivot: f64) {
        let basic = self.basis.select(&self.problem, candidates, least_pivot);
        self.work.add(self.basis.lu().factor_work());
        let logicals = self.variables.all().skip(self.problem.columns()).map(|j| (j, State::Lower));
        self.set_states(logicals.chain(basic.into_iter().map(|j| (j, State::Basic))));
    }

    fn set_states(&mut self, states: impl Iterator<Item = (Variable, State)>) {
        self.variables.set_states(states);
        self.follow_states();
    }

    /// Derives the basis from the variables' states, which changed by other means than a pivot.
    fn follow_states(&mut self) {
        self.known = resolve::Known::default();
        self.basis.reload(&self.variables);
        self.dual_pricing.mark_edge_weights(false);
        self.row.invalidate();
    }

    pub fn set_threads(&mut self, threads: Option<usize>) {
        self.workers = Workers::for_pivots(threads);
    }

    #[inline]
    pub fn problem(&self) -> &ScaledProblem {
        &self.problem
    }

    #[inline]
    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    #[inline]
    pub fn basis(&self) -> &FactoredBasis {
        &self.basis
    }

    #[inline]
    pub fn basic_values(&self) -> &BasicValues {
        &self.values
    }

    #[inline]
    pub fn reduced_costs(&self) -> &ReducedCosts {
        &self.reduced_costs
    }

    /// The result of the last [`Self::solve_column`].
    #[inline]
    pub fn pivot_column(&self) -> Entries<'_, Position> {
        self.column.entries()
    }

    /// The last pivot row that was computed.
    #[inline]
    pub fn pivot_row(&self) -> &PivotRow {
        &self.row
    }

    /// The objective at the current values, unscaled, with these scaled costs.
    fn objective(&self, costs: &[f64]) -> f64 {
        let basics = self.basis.variables().zip(self.values.as_slice());
        let basic: f64 = basics.map(|(j, value)| costs[j.index()] * value).sum();
        (basic + crate::runtime::simd::dot(costs, self.variables.values())) / self.problem.cost_factor()
            + self.problem.offset()
    }

    /// The work that no monitor has collected yet.
    pub fn work_mut(&mut self) -> &mut Work {
        &mut self.work
    }

    /// Called at each vertex. Returns why the solve must stop, if it must.
    #[inline]
    pub fn poll(&mut self, monitor: &mut Monitor, phase: Phase) -> Option<Status> {
        monitor.collect(&mut self.work);
        self.workers.set_one_short(monitor.has_lent_a_thread());
        if monitor.wants_report()
            && let Some(status) = monitor.report(self.report(phase))
        {
            return Some(status);
        }
        monitor.poll(&|| self.violations(phase))
    }

    /// How many rows or columns the method of `phase` has yet to put right.
    fn violations(&self, phase: Phase) -> usize {
        match phase {
            Phase::Primal2 => self.variables.all().filter(|&j| self.reduced_costs.improves(&self.variables, j)).count(),
            Phase::Primal1 => self.values.infeasible_rows(),
            _ => self.dual_pricing.infeasible_rows(),
        }
    }

    fn report(&self, phase: Phase) -> Report {
        // The dual's values can be so far out of bounds that the slightest change of costs swamps its objective.
        let costs = if phase == Phase::Dual2 { self.reduced_costs.costs() } else { self.problem.costs() };
        Report {
            phase,
            objective: self.objective(costs),
            infeasibility: self.values.total_infeasibility(),
            gap: None,
            variables: self.variables.count(),
        }
    }

    #[inline]
    fn primal_view<'a>(&'a mut self, phase: Phase, deadline: &'a Deadline) -> PrimalView<'a> {
        let (context, pricing, _) = self.lend(phase, deadline);
        PrimalView::new(context, pricing)
    }

    #[inline]
    fn dual_view<'a>(&'a mut self, phase: Phase, deadline: &'a Deadline) -> DualView<'a> {
        let (context, _, pricing) = self.lend(phase, deadline);
        DualView::new(context, pricing)
    }

    /// Borrows what a pivot rule's view needs.
    #[inline(always)]
    fn lend<'a>(
        &'a mut self,
        phase: Phase,
        deadline: &'a Deadline,
    ) -> (Context<'a>, &'a mut PrimalPricing, &'a mut DualPricing) {
        let context = Context {
            phase,
            problem: &self.problem,
            variables: &self.variables,
            values: &self.values,
            reduced_costs: &self.reduced_costs,
            column: &self.column,
            deadline,
            basis: &mut self.basis,
            rho: &mut self.rho,
            row: &mut self.row,
            workspace: &mut self.workspace,
            random: &mut self.random,
            workers: &mut self.workers,
            work: &mut self.work,
        };
        (context, &mut self.primal_pricing, &mut self.dual_pricing)
    }
}
