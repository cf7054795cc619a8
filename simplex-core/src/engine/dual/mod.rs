//! The bounded dual simplex method.

mod costs;
mod ratio;
mod sifting;
mod violations;

pub(crate) use ratio::{Breakpoints, RatioTest, Ratios};
use sifting::Sifting;
pub(crate) use violations::DENSE_RATIO;

use super::crew::Crew;
use super::guard::{Guard, MOST_ALARMS};
use super::pivot_row::Pricing;
use super::{DOUBTFUL_PIVOT, Engine, Plan, State, UNUSABLE_PIVOT, Vectors, pivots_disagree};
use crate::lp::Claim;
use crate::rules::{DualRule, DualView, Pivot, Rule};
use crate::watch::Monitor;
use crate::{Phase, Status};

/// Entries of the pivot row below this are taken for zero.
const LEAST_PIVOT: f64 = 1e-9;
/// Pivots below this are used only when no other row offers a better one.
const WEAK_PIVOT: f64 = 1e-6;
/// Dual infeasibilities below this are shifted away: a Phase 1 for them would cost more than clean-up.
const SLIGHT_INFEASIBILITY: f64 = 1e-4;

/// Runs the dual simplex from the engine's basis. `Optimal` speaks of the working costs.
pub(super) fn run(engine: &mut Engine, plan: Plan, monitor: &mut Monitor) -> Claim {
    engine.ensure_factors();
    engine.compute_reduced_costs();
    let worst = engine.flip_to_feasibility();
    if plan.perturbation > 0.0 {
        engine.perturb_costs(plan.perturbation);
    }
    let mut dual = Dual::new(engine, plan);
    let needs_edge = dual.rule.needs_edge_products();
    dual.engine.basics.has_edge_weights &= needs_edge;
    if !dual.engine.basics.has_edge_weights {
        dual.engine.basics.weights.fill(1.0);
    }
    dual.engine.compute_values();
    dual.engine.compute_violations();
    dual.rule.start(&mut DualView::new(dual.engine, &monitor.deadline));
    dual.engine.basics.has_edge_weights = needs_edge;
    if worst > SLIGHT_INFEASIBILITY {
        dual.engine.use_phase1_bounds();
        let claim = dual.climb(Phase::Dual1, monitor);
        if let Claim::Stopped(_) = claim {
            return claim;
        }
        // What infeasibility is left is shifted away. If it is real, the primal finds the ray.
        dual.engine.use_given_bounds();
    }
    dual.sifting = if plan.sifting { Sifting::new(dual.engine) } else { None };
    loop {
        let claim = dual.climb(Phase::Dual2, monitor);
        if dual.holds_for_all_columns(&claim) {
            return claim;
        }
    }
}

struct Dual<'a> {
    engine: &'a mut Engine,
    plan: Plan<'a>,
    rule: Box<dyn DualRule>,
    ratio_test: RatioTest,
    guard: Guard,
    sifting: Option<Sifting>,
    /// Bland's rule is in force until the objective moves.
    escaping: bool,
    /// Whether the values and reduced costs have been recomputed since the last pivot.
    fresh: bool,
    /// Whether a row has been set aside for its pivot since the last rebuild.
    set_aside: bool,
    weak_pivot: f64,
    repairs: usize,
    /// How often the rule has declined its own choice since the last pivot.
    declined: usize,
}

/// Why an attempt at an iteration made no pivot.
enum Setback {
    /// The rule wants to choose again.
    Declined,
    /// The row has no entering variable.
    Blocked,
    Doubtful,
}

impl<'a> Dual<'a> {
    fn new(engine: &'a mut Engine, plan: Plan<'a>) -> Self {
        Self {
            rule: Rule::dual_or_default(plan.rule, plan.seed),
            ratio_test: RatioTest::default(),
            guard: Guard::new(engine.variables()),
            sifting: None,
            escaping: false,
            fresh: false,
            set_aside: false,
            weak_pivot: WEAK_PIVOT,
            repairs: 0,
            declined: 0,
            engine,
            plan,
        }
    }

    /// Pivots until the working bounds are met.
    fn climb(&mut self, phase: Phase, monitor: &mut Monitor) -> Claim {
        self.resume();
        loop {
            if let Some(status) = monitor.poll(self.engine, phase) {
                return self.stop(status);
            }
            if self.guard.alarms + self.repairs > MOST_ALARMS {
                return self.stop(Status::NumericalFailure);
            }
            let Some((position, by_safeguard)) = self.choose_row(monitor) else {
                if self.set_aside && self.fresh {
                    if self.weak_pivot < LEAST_PIVOT {
                        return self.stop(Status::NumericalFailure);
                    }
                    self.weak_pivot *= 0.01;
                } else if self.fresh {
                    return Claim::Optimal;
                }
                self.engine.confirm_values();
                self.engine.compute_reduced_costs();
                self.resume();
                continue;
            };
            match self.find_pivot(position, monitor) {
                Ok(_) if monitor.out_of_steps() => return self.stop(Status::IterationLimit),
                Ok(entering) => {
                    let degenerate = self.pivot(position, entering, monitor);
                    monitor.count_pivot(phase, by_safeguard || self.plan.cleaning, degenerate);
                    self.watch_for_cycle(degenerate);
                    if let Some(sifting) = &mut self.sifting {
                        sifting.iteration_work += self.engine.work;
                        if sifting.review_is_due() {
                            self.review();
                            self.resume();
                        }
                    }
                    if self.engine.refactoring_is_due() {
                        self.rebuild();
                    }
                }
                Err(Setback::Declined) => self.engine.update_violation(position),
                Err(_) if self.engine.lu.updates() > 0 => self.rebuild(),
                Err(Setback::Blocked) if phase == Phase::Dual2 => {
                    return Claim::Infeasible(
                        self.engine.farkas(self.engine.vectors.rho.values(), self.excess(position).signum()),
                    );
                }
                Err(_) => (self.engine.basics.violations[position], self.set_aside) = (0.0, true),
            }
        }
    }

    /// Checks the columns that sifting set aside, and chooses a new working set.
    fn review(&mut self) {
        let Some(sifting) = &mut self.sifting else { return };
        sifting.widen(self.engine);
        if self.engine.refactoring_is_near() {
            self.repairs += usize::from(self.engine.refactor());
        }
        self.engine.compute_reduced_costs();
        let crossed = sifting.flip_crossed(self.engine);
        sifting.narrow(self.engine, crossed);
        self.guard.forget();
    }

    /// Whether a claim about the working set is one about the whole model. If not, prepares to go on.
    fn holds_for_all_columns(&mut self, claim: &Claim) -> bool {
        let Some(sifting) = &mut self.sifting else { return true };
        let was_narrow = sifting.is_narrow();
        sifting.widen(self.engine);
        self.guard.forget();
        if was_narrow {
            self.engine.compute_reduced_costs();
        }
        if was_narrow && !matches!(claim, Claim::Stopped(_)) {
            let crossed = sifting.flip_crossed(self.engine);
            if matches!(claim, Claim::Infeasible(_)) {
                return false;
            } else if crossed > 0 {
                sifting.narrow(self.engine, crossed);
                return false;
            }
        }
        // A temporary bound that still matters gives way to a cost shift, which the primal takes back.
        let mattered = sifting.unbox(self.engine) || matches!(claim, Claim::Infeasible(_));
        self.engine.compute_values();
        self.sifting = None;
        !mattered || matches!(claim, Claim::Stopped(_))
    }

    fn stop(&mut self, status: Status) -> Claim {
        self.engine.compute_reduced_costs();
        Claim::Stopped(status)
    }

    fn rebuild(&mut self) {
        self.repairs += usize::from(self.engine.refactor());
        self.engine.compute_reduced_costs();
        self.resume();
    }

    /// Restores dual feasibility after the reduced costs were recomputed, and recomputes the values.
    fn resume(&mut self) {
        if self.engine.flip_to_feasibility() > 0.0 {
            self.engine.shift_to_feasibility();
        }
        self.engine.compute_values();
        self.engine.compute_violations();
        (self.fresh, self.set_aside) = (true, false);
    }

    /// The leaving position, and whether a safeguard chose it in place of the rule.
    fn choose_row(&mut self, monitor: &Monitor) -> Option<(usize, bool)> {
        if !self.escaping {
            let choice = self.rule.choose(&mut DualView::new(self.engine, &monitor.deadline));
            if let Some(position) = choice.filter(|&p| self.engine.basics.violations.get(p).is_some_and(|&v| v > 0.0)) {
                return Some((position, false));
            }
        }
        self.engine.least_index_row().map(|position| (position, true))
    }

    /// How far the variable at `position` is above its upper bound, or (negative) below its lower.
    fn excess(&self, position: usize) -> f64 {
        let basics = &self.engine.basics;
        let value = basics.values[position];
        value - if value < basics.lower[position] { basics.lower[position] } else { basics.upper[position] }
    }

    /// Does the solves and the ratio test for a leaving position. Changes no value and no basis.
    fn find_pivot(&mut self, position: usize, monitor: &Monitor) -> Result<usize, Setback> {
        self.engine.solve_row(position);
        if !self.rule.accept(&mut DualView::new(self.engine, &monitor.deadline), position)
            && self.declined < self.engine.rows()
        {
            self.declined += 1;
            return Err(Setback::Declined);
        }
        let entering = self.price_and_solve(self.excess(position)).ok_or(Setback::Blocked)?;
        let (from_row, from_column) = (self.engine.row.get(entering), self.engine.vectors.column.values()[position]);
        let tolerance = if self.engine.lu.updates() > 0 { DOUBTFUL_PIVOT } else { UNUSABLE_PIVOT };
        if pivots_disagree(from_row, from_column, tolerance) || from_column.abs() < self.weak_pivot {
            return Err(Setback::Doubtful);
        }
        Ok(entering)
    }

    /// The pivot row, the ratio test and the FTRANs. The steepest-edge FTRAN needs none of the
    /// others, so a mate can run it meanwhile.
    fn price_and_solve(&mut self, excess: f64) -> Option<usize> {
        let least_index = self.escaping || self.rule.least_index_ties();
        let Engine { matrix, given, working, states, directions, reduced_costs, free, lu, vectors, row, crew, .. } =
            self.engine;
        let Vectors { column, rho, edge, correction, .. } = vectors;
        let pricing = Pricing { matrix, given, states, lu, multipliers: rho };
        let ratios = Ratios {
            reduced_costs,
            directions,
            states,
            free,
            bounds: working,
            sign: excess.signum(),
            violation: if least_index { 0.0 } else { excess.abs() },
            dual_tolerance: self.engine.dual_tolerance * if least_index { 0.01 } else { 1.0 },
            least_pivot: LEAST_PIVOT,
        };
        let mut work = row.prepare(pricing, Some(crew));
        let (ratio_test, tolerance, striped) =
            (&mut self.ratio_test, self.engine.primal_tolerance, row.stripes.len() > 1);
        let mut price = |crew: Option<&mut Crew>| {
            work += row.compute(pricing, crew, |stripe| Breakpoints::collect(stripe, &ratios));
            let entering = match least_index {
                true => ratio_test.choose_least_index(&row.stripes),
                false => ratio_test.choose(&row.stripes, excess.abs(), tolerance),
            }?;
            correction.clear();
            for j in ratio_test.flips.iter().map(|&j| j as usize) {
                lu.add_column(matrix, j, f64::from(directions[j]) * (working.upper[j] - working.lower[j]), correction);
            }
            Some(entering)
        };
        let mut solve_column = |entering: usize| {
            column.clear();
            lu.add_column(matrix, entering, 1.0, column);
            lu.ftran_for_update(column);
        };
        let (needs_edge, edge_work) = (self.rule.needs_edge_products(), edge.work);
        let mut solve_edge = || {
            if needs_edge {
                edge.assign(rho);
                lu.ftran(edge);
            }
        };
        let priced = if striped { Some(price(Some(crew))?) } else { None };
        let mut rest = || priced.or_else(|| price(None)).inspect(|&entering| solve_column(entering));
        let entering = match crew.mates(if needs_edge { edge_work } else { 0 }).first() {
            Some(mate) => mate.join(rest, solve_edge),
            None => {
                solve_edge();
                rest()
            }
        }?;
        self.engine.work += work;
        if let Some(sifting) = &mut self.sifting {
            sifting.pricing_work += work;
        }
        self.engine.charge(|vectors| &vectors.column);
        if needs_edge {
            self.engine.charge(|vectors| &vectors.edge);
        }
        Some(entering)
    }

    /// Makes the pivot that [`Self::find_pivot`] prepared. Returns whether the duals stood still.
    fn pivot(&mut self, position: usize, entering: usize, monitor: &Monitor) -> bool {
        let (leaving, excess) = (self.engine.basics.variables[position] as usize, self.excess(position));
        let element = self.engine.vectors.column.values()[position];
        let degenerate = self.update_duals(entering, leaving, excess.signum());
        self.rule.update(
            &mut DualView::new(self.engine, &monitor.deadline),
            &Pivot { entering, leaving, position, element },
        );
        let engine = &mut *self.engine;
        let bound = if excess > 0.0 { engine.basics.upper[position] } else { engine.basics.lower[position] };
        if !self.ratio_test.flips.is_empty() {
            for j in self.ratio_test.flips.iter().map(|&j| j as usize) {
                engine.flip(j);
                self.guard.toggle_upper(j);
            }
            engine.lu.ftran(&mut engine.vectors.correction);
            engine.charge(|vectors| &vectors.correction);
            engine.work += engine.basics.take_step(
                &engine.vectors.correction,
                1.0,
                engine.primal_tolerance,
                &mut engine.shortlist,
            );
        }
        let step = (engine.basics.values[position] - bound) / element;
        engine.work +=
            engine.basics.take_step(&engine.vectors.column, step, engine.primal_tolerance, &mut engine.shortlist);
        let leaves_at = if excess > 0.0 { State::Upper } else { State::Lower };
        self.guard.exchange((entering, engine.states[entering]), (leaving, leaves_at));
        engine.exchange(position, entering, engine.values[entering] + step, leaves_at);
        engine.update_violation(position);
        (self.fresh, self.declined) = (false, 0);
        degenerate
    }

    fn update_duals(&mut self, entering: usize, leaving: usize, sign: f64) -> bool {
        let engine = &mut *self.engine;
        let reduced = engine.reduced_costs[entering];
        let mut step = reduced / engine.row.get(entering);
        if step * sign > 0.0 {
            engine.row.update_reduced_costs(&mut engine.crew, &mut engine.reduced_costs, step);
        } else {
            // Harris's test chose a reduced cost that is already slightly wrong. Never step backwards.
            engine.shift_cost(entering, -reduced);
            step = 0.0;
        }
        engine.reduced_costs[leaving] = -step;
        step.abs() < 0.01 * engine.dual_tolerance
    }

    fn watch_for_cycle(&mut self, degenerate: bool) {
        if !self.guard.record(degenerate) {
            self.escaping &= degenerate;
        } else if self.escaping || self.plan.perturbation > 0.0 {
            self.engine.perturb_costs(1.0);
            self.escaping = false;
        } else {
            self.escaping = true;
        }
    }
}
