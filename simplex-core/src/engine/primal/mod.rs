//! The bounded primal simplex method. Phase 1 minimises the sum of infeasibilities from any basis.

mod bounds;
mod candidates;
mod ratio;

pub(crate) use ratio::{Block, Breakpoint, RatioTest, Ties};

use super::guard::{Guard, MOST_ALARMS};
use super::pivot_row::Pricing;
use super::{DOUBTFUL_PIVOT, Engine, Plan, State, UNUSABLE_PIVOT, pivots_disagree};
use crate::lp::Claim;
use crate::rules::{Pivot, PrimalRule, PrimalView, Rule};
use crate::watch::Monitor;
use crate::{Phase, Status};

/// Pivots below this are used only when no other column offers a better one ...
const WEAK_PIVOT: f64 = 1e-6;
/// ... and below this never.
const HOPELESS_PIVOT: f64 = 1e-11;
/// Violations below this that rounding brings into Phase 2 are shifted away, not sent back to Phase 1.
const SLIGHT_VIOLATION: f64 = 1e-5;
/// The bounds are perturbed after this many degenerate pivots in a row.
const STALL: usize = 20;

/// Runs the primal simplex from the engine's basis. Its claim speaks of the working bounds.
pub(super) fn run(engine: &mut Engine, plan: Plan, monitor: &mut Monitor) -> Claim {
    let mut primal = Primal::new(engine, plan, Rule::primal_or_default(plan.rule, plan.seed), monitor);
    loop {
        if let Some(status) = monitor.poll(primal.engine, primal.phase) {
            return primal.stop(status);
        }
        match primal.propose(monitor) {
            Ok(_) if monitor.out_of_steps() => return primal.stop(Status::IterationLimit),
            Ok(step) => primal.take(step, monitor),
            Err(Claim::Stopped(status)) => return primal.stop(status),
            Err(claim) => return claim,
        }
    }
}

/// A pivot or bound flip whose solves are done.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub entering: usize,
    pub direction: f64,
    pub block: Block,
    by_safeguard: bool,
}

pub(crate) struct Primal<'a> {
    pub engine: &'a mut Engine,
    pub phase: Phase,
    plan: Plan<'a>,
    rule: Box<dyn PrimalRule>,
    ratio_test: RatioTest,
    guard: Guard,
    guarded: bool,
    /// In Phase 1, how many basic variables violate a bound.
    violated: usize,
    /// The factor of the perturbation in force; zero before the method has stalled.
    perturbation: f64,
    /// Bland's rule is in force until the objective moves.
    escaping: bool,
    /// Whether the values and reduced costs have been recomputed since the last pivot.
    fresh: bool,
    /// Whether a column has been set aside for its pivot since the last rebuild.
    set_aside: bool,
    weak_pivot: f64,
    /// Repairs of the basis, and returns to Phase 1.
    setbacks: usize,
}

impl<'a> Primal<'a> {
    pub fn new(engine: &'a mut Engine, plan: Plan<'a>, rule: Box<dyn PrimalRule>, monitor: &Monitor) -> Self {
        engine.ensure_factors();
        engine.compute_values();
        engine.column_weights.clear();
        engine.column_weights.resize(engine.variables(), 1.0);
        let mut this = Self {
            phase: Phase::Primal1,
            ratio_test: RatioTest::default(),
            guard: Guard::new(engine.variables()),
            guarded: true,
            violated: 0,
            perturbation: 0.0,
            escaping: false,
            fresh: false,
            set_aside: false,
            weak_pivot: WEAK_PIVOT,
            setbacks: 0,
            engine,
            plan,
            rule,
        };
        this.resume();
        this.rule.start(&mut PrimalView::new(this.engine, &monitor.deadline));
        this
    }

    /// Leaves cycles to the caller, and takes any pivot that the rule and the ratio test choose.
    pub fn unguarded(self) -> Self {
        Self { guarded: false, weak_pivot: HOPELESS_PIVOT, ..self }
    }

    /// Recomputes the values and reduced costs.
    pub fn refresh(&mut self) {
        self.engine.confirm_values();
        self.resume();
    }

    fn stop(&mut self, status: Status) -> Claim {
        self.engine.compute_reduced_costs();
        Claim::Stopped(status)
    }

    fn rebuild(&mut self) {
        self.setbacks += usize::from(self.engine.refactor());
        self.engine.compute_values();
        self.resume();
    }

    /// Settles the phase after the values were recomputed, and recomputes the reduced costs.
    fn resume(&mut self) {
        let engine = &mut *self.engine;
        let worst = (0..engine.rows()).fold(0.0, |worst, p| crate::simd::larger(worst, engine.basics.violation(p)));
        if worst > engine.primal_tolerance && (self.phase == Phase::Primal1 || worst > SLIGHT_VIOLATION) {
            self.setbacks += usize::from(self.phase == Phase::Primal2);
            (self.phase, self.violated) = (Phase::Primal1, engine.use_phase1_costs());
        } else {
            for position in 0..if worst > engine.primal_tolerance { engine.rows() } else { 0 } {
                if engine.basics.violation(position) > engine.primal_tolerance {
                    engine.shift_bound(position);
                }
            }
            self.phase = Phase::Primal2;
            engine.working.cost.copy_from_slice(&engine.given.cost);
        }
        engine.compute_reduced_costs();
        engine.shortlist.invalidate();
        (self.fresh, self.set_aside) = (true, false);
    }

    /// The next step, or why there is none.
    pub fn propose(&mut self, monitor: &Monitor) -> Result<Step, Claim> {
        loop {
            if self.guard.alarms + self.setbacks > MOST_ALARMS || self.weak_pivot < HOPELESS_PIVOT {
                return Err(Claim::Stopped(Status::NumericalFailure));
            }
            let Some((entering, by_safeguard)) = self.choose_column(monitor) else {
                match (self.fresh, self.set_aside, self.phase) {
                    // What is left may come of the shifted bounds. If it is real, the dual proves it later.
                    (true, false, Phase::Primal1) if self.shifts_explain_infeasibility() => self.phase = Phase::Primal2,
                    (true, false, Phase::Primal1) => return Err(Claim::Infeasible(self.engine.phase1_farkas())),
                    (true, false, _) => return Err(Claim::Optimal),
                    (true, true, _) => self.weak_pivot *= 0.01,
                    (false, ..) => {}
                }
                self.refresh();
                continue;
            };
            let direction = -self.engine.reduced_costs[entering].signum();
            self.engine.solve_column(entering);
            let ties = if self.escaping || self.rule.least_index_ties() { Ties::LeastIndex } else { Ties::Harris };
            let block = self.ratio_test.run(self.engine, entering, direction, self.phase == Phase::Primal1, ties);
            self.engine.work += 5 * self.engine.vectors.column.count();
            let updated = self.engine.lu.updates() > 0;
            match block {
                Block::Nothing if !updated && self.phase == Phase::Primal2 && self.engine.column_confirms(entering) => {
                    return Err(Claim::Unbounded(self.engine.ray(entering, direction)));
                }
                Block::Basic(breakpoint) if !self.pivot_is_sound(entering, breakpoint.position) => {}
                Block::Nothing => {}
                _ => return Ok(Step { entering, direction, block, by_safeguard }),
            }
            if updated {
                self.rebuild();
            } else if let Some(status) = monitor.deadline.passed() {
                return Err(Claim::Stopped(status));
            } else {
                // Without a blocking entry, the reduced cost was rounding noise.
                self.set_aside |= !matches!(block, Block::Nothing);
                self.engine.reduced_costs[entering] = 0.0;
            }
        }
    }

    fn shifts_explain_infeasibility(&self) -> bool {
        let Engine { working, given, .. } = &self.engine;
        self.engine.total_infeasibility() <= SLIGHT_VIOLATION
            && (working.lower != given.lower || working.upper != given.upper)
    }

    /// The entering variable, and whether a safeguard chose it in place of the rule.
    fn choose_column(&mut self, monitor: &Monitor) -> Option<(usize, bool)> {
        if !self.escaping {
            let choice = self.rule.choose(&mut PrimalView::new(self.engine, &monitor.deadline));
            if let Some(entering) = choice.filter(|&j| self.engine.improves(j)) {
                return Some((entering, false));
            }
        }
        self.engine.least_index_column().map(|entering| (entering, true))
    }

    /// Computes the pivot row, and checks the pivot against it.
    fn pivot_is_sound(&mut self, entering: usize, position: usize) -> bool {
        let engine = &mut *self.engine;
        let from_column = engine.vectors.column.values()[position];
        if from_column.abs() < self.weak_pivot {
            return false;
        }
        engine.compute_pivot_row(position);
        let tolerance = if engine.lu.updates() > 0 { DOUBTFUL_PIVOT } else { UNUSABLE_PIVOT };
        !pivots_disagree(engine.row.get(entering), from_column, tolerance)
    }

    /// Takes the step that [`Self::propose`] returned.
    pub fn take(&mut self, step: Step, monitor: &mut Monitor) {
        let Step { entering, direction, block, by_safeguard } = step;
        let length = match block {
            Block::Basic(breakpoint) => self.pivot(entering, direction, breakpoint, monitor),
            Block::OwnBound(length) => {
                self.engine.move_basics(direction * length);
                self.engine.place(entering, if direction > 0.0 { State::Upper } else { State::Lower });
                self.guard.toggle_upper(entering);
                length
            }
            Block::Nothing => unreachable!("a proposed step is blocked"),
        };
        self.fresh = false;
        let degenerate = length < 0.01 * self.engine.primal_tolerance;
        monitor.count_pivot(self.phase, by_safeguard || self.plan.cleaning, degenerate);
        if self.phase == Phase::Primal1 {
            self.engine.update_phase1_costs(&mut self.violated);
        }
        let perturbed = self.guarded && self.watch_for_stall(degenerate);
        if self.engine.refactoring_is_due() {
            self.rebuild();
        } else if self.phase == Phase::Primal1 && (self.violated == 0 || perturbed) {
            self.refresh();
        }
    }

    /// Returns the length of the step.
    fn pivot(&mut self, entering: usize, direction: f64, breakpoint: Breakpoint, monitor: &Monitor) -> f64 {
        let (engine, position) = (&mut *self.engine, breakpoint.position);
        let (leaving, element) = (engine.basics.variables[position] as usize, engine.vectors.column.values()[position]);
        if breakpoint.step < 0.0 {
            // Harris's test chose a variable that is already slightly beyond its bound. Never step backwards.
            engine.shift_bound(position);
        }
        let length = breakpoint.step.max(0.0);
        engine.move_basics(direction * length);
        let dual_step = engine.reduced_costs[entering] / element;
        engine.row.update_reduced_costs(&mut engine.crew, &mut engine.reduced_costs, dual_step);
        engine.reduced_costs[leaving] = -dual_step;
        if self.phase == Phase::Primal1 {
            let cost = std::mem::take(&mut engine.working.cost[leaving]);
            engine.reduced_costs[leaving] -= cost;
            self.violated -= usize::from(cost != 0.0);
        }
        self.rule
            .update(&mut PrimalView::new(engine, &monitor.deadline), &Pivot { entering, leaving, position, element });
        let leaves_at = if breakpoint.at_upper { State::Upper } else { State::Lower };
        self.guard.exchange((entering, engine.states[entering]), (leaving, leaves_at));
        engine.exchange(position, entering, engine.values[entering] + direction * length, leaves_at);
        engine.basics.has_edge_weights = false;
        if self.perturbation > 0.0
            && engine.working.lower[entering] >= engine.given.lower[entering]
            && engine.working.upper[entering] <= engine.given.upper[entering]
        {
            engine.perturb_bounds(position, self.perturbation);
        }
        engine.touch_pivot_row();
        engine.touch_column(leaving);
        length
    }

    /// Perturbs the bounds or turns to Bland's rule if the method is stuck. Returns whether it perturbed.
    fn watch_for_stall(&mut self, degenerate: bool) -> bool {
        let alarm = self.guard.record(degenerate);
        let stalled = self.guard.streak >= STALL && self.perturbation == 0.0 && self.plan.perturbation > 0.0;
        let perturb = stalled || (alarm && (self.escaping || self.plan.perturbation > 0.0));
        self.escaping = !perturb && (alarm || (self.escaping && degenerate));
        if perturb {
            self.perturbation = if alarm { 1.0 } else { self.plan.perturbation };
            (0..self.engine.rows()).for_each(|position| self.engine.perturb_bounds(position, self.perturbation));
        }
        perturb
    }
}

impl Engine {
    /// Computes `vectors.rho` and the pivot row of `position`.
    pub fn compute_pivot_row(&mut self, position: usize) {
        self.solve_row(position);
        let Self { matrix, given, states, lu, vectors, .. } = self;
        let pricing = Pricing { matrix, given, states, lu, multipliers: &vectors.rho };
        self.work += self.row.compute(pricing, Some(&mut self.crew), |_| {});
    }

    /// Moves the basic values as the entering variable changes by `change`.
    pub(super) fn move_basics(&mut self, change: f64) {
        if change != 0.0 {
            self.vectors.column.iter().for_each(|(position, entry)| self.basics.values[position] -= change * entry);
        }
    }

    /// Whether the reduced cost of `entering`, worked out from its column, still improves the objective.
    fn column_confirms(&self, entering: usize) -> bool {
        let cost = &self.working.cost;
        let basic: f64 =
            self.vectors.column.iter().map(|(p, entry)| cost[self.basics.variables[p] as usize] * entry).sum();
        (cost[entering] - basic) * self.reduced_costs[entering].signum() > 0.5 * self.dual_tolerance
    }

    /// The duals of a Phase 1 that has ended above zero.
    fn phase1_farkas(&mut self) -> Vec<f64> {
        self.compute_reduced_costs();
        self.farkas(self.vectors.full.values(), 1.0)
    }
}
