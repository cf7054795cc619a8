//! Solving again after a few edits, where the passes around the pivots cost more than the pivots.
//!
//! What no edit touched is not recomputed at the start, and the end trusts the updated numbers: their
//! residuals are [taken out](Engine::polish) anyway, and show whether that trust was due.

use super::{Engine, Method, Plan, Tolerances};
use crate::data::lp::{Claim, Vertex};
use crate::runtime::control::{Deadline, Monitor};
use crate::simplex::pivot_rules::Rule;
use crate::{Options, Phase, Status};

/// What is known of an engine between solves.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Known {
    /// The basis was the end of a solve, so the next one is likely to be short.
    pub is_near: bool,
    /// These are those of the given problem, the reduced costs of fixed variables included.
    pub values: bool,
    pub reduced_costs: bool,
    /// A crossover has left it at an optimum, so what looks infeasible is rounding.
    pub is_at_optimum: bool,
}

impl Engine {
    /// Solves from the present basis, with the method that suits it unless the options name one.
    ///
    /// The dual simplex stops once its objective exceeds that of `cutoff`.
    pub fn resolve(
        &mut self,
        options: &Options,
        cutoff: Option<f64>,
        monitor: &mut Monitor,
    ) -> (Claim, Option<Vertex>) {
        let is_short = self.known.is_near && options.rule.is_none();
        self.bring_up_to_date(is_short);
        let is_feasible = self.values.infeasible_rows() == 0;
        let suitable = if is_feasible { Method::Primal } else { Method::Dual };
        let method = Method::named_in(options).unwrap_or(suitable);
        let is_dual_feasible = is_short && !self.reduced_costs_need_work();
        let is_short = is_short && method == suitable && (is_feasible || is_dual_feasible);
        let mut plan = Plan { is_short, cutoff, ..Plan::new(method, options) };
        loop {
            let claim = match plan.is_short && is_feasible && is_dual_feasible && !self.values_need_work() {
                true => self.poll(monitor, Phase::Primal2).map_or(Claim::Optimal, Claim::Stopped),
                false => self.solve(plan, monitor),
            };
            let has_optimal_duals = matches!(claim, Claim::Optimal | Claim::Stopped(Status::Cutoff));
            let vertex = (has_optimal_duals && options.rule.is_none()).then(|| self.polish()).flatten();
            if vertex.is_none() && has_optimal_duals && plan.is_short {
                self.refactor();
                plan.is_short = false;
                continue;
            }
            let is_near = has_optimal_duals || !matches!(claim, Claim::Stopped(_));
            self.known =
                Known { is_near, values: vertex.is_some(), reduced_costs: vertex.is_some(), is_at_optimum: false };
            monitor.collect(&mut self.work);
            return (claim, vertex);
        }
    }

    /// Makes ready, once, what each of several solves from this basis would make for itself.
    pub fn prepare_for_trials(&mut self, deadline: &Deadline) {
        self.bring_up_to_date(true);
        self.known.is_near = true;
        if !self.dual_pricing.has_edge_weights() {
            self.dual_pricing.reset_weights();
            self.dual_pricing.compute_violations(&self.values);
            Rule::dual_or_default(None, 0).start(&mut self.dual_view(Phase::Dual2, deadline));
            self.dual_pricing.mark_edge_weights(true);
        }
        if let Some(position) = self.basis.positions().next().filter(|_| !self.row.is_prepared()) {
            self.compute_pivot_row(position);
        }
    }

    /// The basis is that at which a solve ended.
    pub fn mark_near(&mut self) {
        self.known.is_near = true;
    }

    fn bring_up_to_date(&mut self, with_reduced_costs: bool) {
        self.set_tolerances(Tolerances::USUAL);
        self.ensure_factors();
        if !self.known.values {
            self.compute_values();
        }
        if with_reduced_costs && !self.known.reduced_costs {
            self.compute_reduced_costs();
        }
        self.known.values = true;
        self.known.reduced_costs |= with_reduced_costs;
    }
}
