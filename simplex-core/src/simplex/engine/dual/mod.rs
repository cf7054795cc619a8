//! The bounded dual simplex method.

mod cutoff;
mod entering;
mod feasibility;
mod sifting;

use cutoff::Cutoff;
use entering::Request;
use feasibility::{flip_to_feasibility, perturb_costs, shift_to_feasibility, use_phase1_bounds};
use sifting::Sifting;

use super::pivot_log::MadePivot;
use super::safeguards::Safeguards;
use super::{Engine, Iteration, Plan};
use crate::data::lp::Claim;
use crate::linalg::index::{Position, Variable};
use crate::runtime::control::{Deadline, Monitor};
use crate::simplex::pivot_rules::{DualRule, Pivot, Rule};
use crate::simplex::ratio::{DualRatioTest, RatioTest};
use crate::simplex::state::State;
use crate::{Phase, Status};

/// Dual infeasibilities below this are shifted away: a Phase 1 for them would cost more than clean-up.
const SLIGHT_INFEASIBILITY: f64 = 1e-4;
/// A short solve mostly ends before a perturbation would pay for making it and taking it back.
const PATIENCE: usize = 5;

/// Runs the dual simplex from the engine's basis. `Optimal` speaks of the working costs.
pub(super) fn run(engine: &mut Engine, plan: Plan, monitor: &mut Monitor) -> Claim {
    if plan.is_short {
        let mut dual = Dual::new(engine, plan, Phase::Dual2);
        dual.start_rule(monitor.deadline());
        return dual.phase2(monitor);
    }
    engine.ensure_factors();
    engine.compute_reduced_costs();
    let worst = if engine.known.is_at_optimum {
        0.0
    } else {
        flip_to_feasibility(&mut engine.variables, &engine.reduced_costs)
    };
    let mut dual = Dual::new(engine, plan, if worst > SLIGHT_INFEASIBILITY { Phase::Dual1 } else { Phase::Dual2 });
    if plan.perturbation > 0.0 {
        dual.perturb(plan.perturbation);
    }
    dual.start_rule(monitor.deadline());
    if dual.phase == Phase::Dual1
        && let claim @ Claim::Stopped(_) = dual.phase1(monitor)
    {
        return claim;
    }
    dual.phase2(monitor)
}

struct Dual<'a> {
    engine: &'a mut Engine,
    phase: Phase,
    plan: Plan<'a>,
    rule: Box<dyn DualRule>,
    ratio_test: DualRatioTest,
    safeguards: Safeguards,
    sifting: Option<Sifting>,
    /// How often the rule has declined its own choice since it last accepted one.
    declined: usize,
    /// In a short solve, the degenerate pivots that are left before the costs are perturbed.
    patience: Option<usize>,
    cutoff: Option<Cutoff>,
}

#[derive(Debug, Clone, Copy)]
struct DualStep {
    position: Position,
    entering: Variable,
    by_safeguard: bool,
}

/// Why a leaving row gave no pivot.
enum Rejection {
    /// The rule wants to choose again.
    Declined,
    /// The row has no entering variable.
    NoEntering,
    /// The pivot is too small, or its row and its column disagree on it.
    Unstable,
}

impl Iteration for Dual<'_> {
    type Step = DualStep;

    fn engine_and_phase(&mut self) -> (&mut Engine, Phase) {
        (self.engine, self.phase)
    }

    fn propose(&mut self, deadline: &Deadline) -> Result<Option<DualStep>, Claim> {
        if self.safeguards.gives_up() {
            return Err(Claim::Stopped(Status::NumericalFailure));
        }
        let Some((position, by_safeguard)) = self.choose_row(deadline) else {
            return self.confirm_optimum().map(|()| None);
        };
        let is_whole = self.phase == Phase::Dual2 && !self.sifting.as_ref().is_some_and(Sifting::is_narrow);
        if is_whole && self.cutoff.as_mut().is_some_and(|cutoff| cutoff.is_passed(self.engine)) {
            return Err(Claim::Stopped(Status::Cutoff));
        }
        match self.choose_column(position, deadline) {
            Ok(entering) => {
                return Ok(Some(DualStep {
                    position,
                    entering,
                    by_safeguard: by_safeguard || self.rule_is_overruled(),
                }));
            }
            Err(Rejection::Declined) => self.engine.dual_pricing.update_violation(&self.engine.values, position),
            Err(_) if self.engine.basis.is_updated() => self.rebuild(),
            Err(Rejection::NoEntering) if self.phase == Phase::Dual2 => {
                let sign = self.engine.values.excess(position).signum();
                return Err(Claim::Infeasible(self.engine.farkas(self.engine.rho.entries(), sign)));
            }
            Err(_) => {
                self.engine.dual_pricing.set_aside(position);
                self.safeguards.note_set_aside();
            }
        }
        Ok(None)
    }

    fn take(&mut self, step: DualStep, monitor: &mut Monitor) {
        let DualStep { position, entering, by_safeguard } = step;
        let leaving = self.engine.basis.variable(position);
        let element = self.engine.column.entries().get(position);
        let above_upper = self.engine.values.excess(position) > 0.0;

        let excess = self.engine.values.excess(position);
        let degenerate = self.update_duals(entering, leaving, above_upper);
        if let Some(cutoff) = &mut self.cutoff {
            cutoff.note_step(self.engine, excess, leaving);
        }
        self.rule.update(
            &mut self.engine.dual_view(self.phase, monitor.deadline()),
            &Pivot::new(entering, leaving, position, element),
        );
        self.flip_bounds();
        let change = self.update_values(position, element, above_upper);
        self.update_basis(position, entering, change, State::on_bound(above_upper));

        let (phase, by_safeguard) = (self.phase, by_safeguard || self.plan.cleaning);
        let (exchange, flips) = (Some((leaving, element)), self.ratio_test.flips().len());
        let made = MadePivot { phase, entering, exchange, change, flips, degenerate, by_safeguard };
        self.engine.count_pivot(made, monitor);
        if self.safeguards.is_escaping() {
            self.ratio_test.restart();
        }
        if self.safeguards.must_perturb(degenerate, self.plan.perturbation > 0.0) {
            self.perturb(1.0);
        } else if let Some(patience) = self.patience.filter(|_| degenerate) {
            self.patience = patience.checked_sub(1);
            if self.patience.is_none() {
                self.perturb(self.plan.perturbation);
            }
        }
        self.review_working_set();
        if self.engine.refactoring_is_due() {
            self.rebuild();
        }
    }
}

impl<'a> Dual<'a> {
    fn new(engine: &'a mut Engine, plan: Plan<'a>, phase: Phase) -> Self {
        Self {
            rule: Rule::dual_or_default(plan.rule, plan.seed),
            ratio_test: DualRatioTest::default(),
            phase,
            safeguards: Safeguards::new(engine.variables.count()),
            sifting: None,
            declined: 0,
            patience: (plan.is_short && plan.perturbation > 0.0).then_some(PATIENCE),
            cutoff: plan.cutoff.map(Cutoff::new),
            engine,
            plan,
        }
    }

    /// Steepest-edge weights from an earlier run stay if the rule goes on updating them.
    fn start_rule(&mut self, deadline: &Deadline) {
        let steepest_edge = self.rule.needs_edge_products();
        if !(steepest_edge && self.engine.dual_pricing.has_edge_weights()) {
            self.engine.dual_pricing.reset_weights();
        }
        if !self.plan.is_short {
            self.engine.compute_values();
        }
        self.engine.dual_pricing.compute_violations(&self.engine.values);
        self.rule.start(&mut self.engine.dual_view(self.phase, deadline));
        self.engine.dual_pricing.mark_edge_weights(steepest_edge);
    }

    /// What infeasibility is left afterwards is shifted away. If it is real, the primal finds the ray.
    fn phase1(&mut self, monitor: &mut Monitor) -> Claim {
        use_phase1_bounds(&self.engine.problem, &mut self.engine.variables);
        self.resume();
        let claim = self.optimize(monitor);
        if !matches!(claim, Claim::Stopped(_)) {
            self.engine.variables.use_given_bounds(&self.engine.problem);
        }
        claim
    }

    fn phase2(&mut self, monitor: &mut Monitor) -> Claim {
        self.phase = Phase::Dual2;
        self.ratio_test.restart();
        if self.plan.sifting {
            self.sifting = Sifting::new(&self.engine.problem);
        }
        if !self.plan.is_short {
            self.resume();
        }
        loop {
            let claim = self.optimize(monitor);
            if self.holds_for_all_columns(&claim) {
                return claim;
            }
            self.resume();
        }
    }

    /// The leaving position, and whether a safeguard chose it in place of the rule.
    fn choose_row(&mut self, deadline: &Deadline) -> Option<(Position, bool)> {
        let engine = &mut *self.engine;
        if !self.safeguards.is_escaping()
            && let Some(position) = self.rule.choose(&mut engine.dual_view(self.phase, deadline)).map(Position::new)
            && engine.dual_pricing.squared_violation(position) > 0.0
        {
            return Some((position, false));
        }
        engine.dual_pricing.least_index(&engine.basis, &mut engine.work).map(|position| (position, true))
    }

    /// No row is left to choose. Gives the verdict if that is so with fresh values and no row set aside.
    fn confirm_optimum(&mut self) -> Result<(), Claim> {
        if (self.plan.is_short && !self.safeguards.has_set_aside()) || self.safeguards.confirm_end() {
            return Err(Claim::Optimal);
        } else if self.safeguards.gives_up() {
            return Err(Claim::Stopped(Status::NumericalFailure));
        }
        self.engine.confirm_values();
        self.engine.compute_reduced_costs();
        self.resume();
        Ok(())
    }

    /// Does the solves and the ratio test for a leaving position. Changes no value and no basis.
    fn choose_column(&mut self, position: Position, deadline: &Deadline) -> Result<Variable, Rejection> {
        self.engine.solve_row(position);
        if self.rule.accept(&mut self.engine.dual_view(self.phase, deadline), position.index()) {
            self.declined = 0;
        } else if !self.rule_is_overruled() {
            self.declined += 1;
            return Err(Rejection::Declined);
        }
        let request = Request {
            excess: self.engine.values.excess(position),
            test: self.ratio_test_in_force(),
            preferences: if self.safeguards.is_escaping() { &[] } else { self.rule.preferences() },
            edge_products: self.rule.needs_edge_products(),
        };
        let (entering, pricing_work) =
            entering::choose(self.engine, &mut self.ratio_test, request).ok_or(Rejection::NoEntering)?;
        if let Some(sifting) = &mut self.sifting {
            sifting.count_pricing(pricing_work);
        }
        let is_weak = self.safeguards.is_weak(self.engine.column.entries().get(position));
        if is_weak || !self.engine.pivot_is_consistent(position, entering) {
            return Err(Rejection::Unstable);
        }
        Ok(entering)
    }

    fn ratio_test_in_force(&self) -> RatioTest {
        match self.plan.ratio_test() {
            _ if self.safeguards.is_escaping() => RatioTest::Textbook,
            Some(test) => test,
            None if self.rule.least_index_ties() => RatioTest::Textbook,
            None => RatioTest::BoundFlipping,
        }
    }

    /// A rule that has had the chance to decline every row is not heeded until it accepts one again.
    fn rule_is_overruled(&self) -> bool {
        self.declined >= self.engine.problem.rows()
    }

    /// Returns whether the duals stood still.
    fn update_duals(&mut self, entering: Variable, leaving: Variable, above_upper: bool) -> bool {
        let Engine { reduced_costs, row, workers, .. } = self.engine;
        let reduced = reduced_costs.get(entering);
        let mut step = reduced / row.get(entering);
        let forwards = if above_upper { step > 0.0 } else { step < 0.0 };
        if !forwards {
            // Harris's test chose a reduced cost that is already slightly wrong. Never step backwards.
            reduced_costs.shift_cost(entering, -reduced);
            step = 0.0;
        }
        reduced_costs.take_step(row, workers, leaving, step);
        step.abs() < 0.01 * reduced_costs.tolerance()
    }

    /// Moves the variables that the ratio test passed to their other bounds, and the basic values with them.
    fn flip_bounds(&mut self) {
        if self.ratio_test.flips().is_empty() {
            return;
        }
        let Engine { variables, basis, values, dual_pricing, workspace, work, .. } = self.engine;
        for &j in self.ratio_test.flips() {
            variables.flip(j);
            self.safeguards.note_flip(j);
        }
        basis.lu().ftran(&mut workspace.correction);
        basis.charge(&workspace.correction, work);
        dual_pricing.take_step(values, workspace.correction.by_position(), 1.0, work);
    }

    /// Takes the leaving variable to the bound that it violates. Returns the change of the entering one.
    fn update_values(&mut self, position: Position, element: f64, above_upper: bool) -> f64 {
        let Engine { values, column, dual_pricing, work, .. } = self.engine;
        let (lower, upper) = values.bounds(position);
        let change = (values.get(position) - if above_upper { upper } else { lower }) / element;
        dual_pricing.take_step(values, column.entries(), change, work);
        change
    }

    fn update_basis(&mut self, position: Position, entering: Variable, change: f64, leaves_at: State) {
        self.safeguards.note_exchange(self.engine, position, entering, leaves_at);
        self.engine.exchange(position, entering, change, leaves_at);
        self.engine.dual_pricing.update_violation(&self.engine.values, position);
    }

    fn perturb(&mut self, factor: f64) {
        let Engine { problem, variables, reduced_costs, random, .. } = self.engine;
        perturb_costs(problem, variables, reduced_costs, random, factor);
    }

    /// When it is time, checks the columns that sifting set aside, and chooses a new working set.
    fn review_working_set(&mut self) {
        let Some(sifting) = &mut self.sifting else { return };
        sifting.count_iteration(self.engine.work.uncollected());
        if !sifting.review_is_due() {
            return;
        }
        sifting.widen(self.engine);
        if self.engine.basis.refactoring_is_near() {
            self.safeguards.count_setback_if(self.engine.refactor());
        }
        self.engine.compute_reduced_costs();
        let crossed = sifting.flip_crossed(self.engine);
        sifting.narrow(self.engine, crossed);
        self.safeguards.cycles.forget();
        self.resume();
    }

    /// Whether a claim about the working set is one about the whole model. If not, prepares to go on.
    fn holds_for_all_columns(&mut self, claim: &Claim) -> bool {
        let Some(sifting) = &mut self.sifting else { return true };
        let stopped = matches!(claim, Claim::Stopped(_));
        let infeasible = matches!(claim, Claim::Infeasible(_));
        let was_narrow = sifting.is_narrow();
        sifting.widen(self.engine);
        self.safeguards.cycles.forget();
        if was_narrow {
            self.engine.compute_reduced_costs();
        }
        if was_narrow && !stopped {
            let crossed = sifting.flip_crossed(self.engine);
            if infeasible {
                return false;
            } else if crossed > 0 {
                sifting.narrow(self.engine, crossed);
                return false;
            }
        }
        // A temporary bound that still matters gives way to a cost shift, which the primal takes back.
        let mattered = sifting.unbox(self.engine) || infeasible;
        self.engine.compute_values();
        self.sifting = None;
        !mattered || stopped
    }

    fn rebuild(&mut self) {
        self.safeguards.count_setback_if(self.engine.refactor());
        self.engine.compute_reduced_costs();
        self.resume();
    }

    /// Restores dual feasibility after the reduced costs were recomputed, and recomputes the values.
    fn resume(&mut self) {
        let Engine { variables, reduced_costs, random, known, .. } = self.engine;
        // A flip for the sake of rounding would take a feasible point far away.
        if known.is_at_optimum || flip_to_feasibility(variables, reduced_costs) > 0.0 {
            shift_to_feasibility(variables, reduced_costs, random);
        }
        self.engine.compute_values();
        self.engine.dual_pricing.compute_violations(&self.engine.values);
        self.safeguards.note_fresh();
    }
}
