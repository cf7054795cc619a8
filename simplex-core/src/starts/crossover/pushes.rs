//! The pushes, which change the basis and keep the point optimal.

use std::cmp::Reverse;

use crate::linalg::index::{Position, Variable};
use crate::runtime::control::Monitor;
use crate::simplex::engine::Engine;
use crate::simplex::ratio::{Blocker, Breakpoint, DualRatioTest, PrimalRatioTest, Ties};
use crate::simplex::state::{State, Variables};
use crate::{Phase, Status};

pub(super) struct Pusher<'a, 'b> {
    engine: &'a mut Engine,
    monitor: &'a mut Monitor<'b>,
    least_pivot: f64,
    was_repaired: bool,
    dual_test: DualRatioTest,
    primal_test: PrimalRatioTest,
}

/// The direction of a nonbasic variable's nearer bound, and the distance to it.
fn nearest_bound(variables: &Variables, j: Variable) -> (f64, f64) {
    let (lower, upper) = variables.bounds(j);
    let below = variables.value(j) - lower;
    let above = upper - variables.value(j);
    if below <= above { (-1.0, below) } else { (1.0, above) }
}

impl<'a, 'b> Pusher<'a, 'b> {
    pub fn new(engine: &'a mut Engine, monitor: &'a mut Monitor<'b>, least_pivot: f64) -> Self {
        Self {
            engine,
            monitor,
            least_pivot,
            was_repaired: false,
            dual_test: DualRatioTest::default(),
            primal_test: PrimalRatioTest::default(),
        }
    }

    pub fn engine(&mut self) -> &mut Engine {
        self.engine
    }

    pub fn check_limits(&mut self) -> Result<(), Status> {
        match self.engine.poll(self.monitor, Phase::Crossover) {
            Some(status) => Err(status),
            None if self.monitor.out_of_steps() => Err(Status::IterationLimit),
            None => Ok(()),
        }
    }

    /// Renumbers the positions.
    pub fn rebuild(&mut self) {
        self.was_repaired |= self.engine.refactor_at_point();
    }

    /// Whether a factorisation has changed the basis since the last call, which may have left more to push.
    pub fn take_repaired(&mut self) -> bool {
        std::mem::take(&mut self.was_repaired)
    }

    /// An exchange that moves no value and no reduced cost.
    pub fn exchange_at_point(&mut self, position: Position, entering: Variable) {
        self.engine.exchange_at_point(position, entering);
        self.monitor.count_pivot(Phase::Crossover, false, true);
    }

    /// Leaves no basic variable a reduced cost.
    pub fn push_duals(&mut self) -> Result<(), Status> {
        let mut positions = self.engine.basis().positions();
        while let Some(position) = positions.next() {
            if self.engine.reduced_costs().get(self.engine.basis().variable(position)) == 0.0 {
                continue;
            }
            self.check_limits()?;
            if !self.push_dual(position) || self.engine.refactoring_is_due() {
                self.rebuild();
                positions = self.engine.basis().positions();
            }
        }
        Ok(())
    }

    /// Takes the reduced cost at `position` to zero, or its variable out of the basis. Returns false if
    /// the factors are too inaccurate for that.
    fn push_dual(&mut self, position: Position) -> bool {
        let leaving = self.engine.basis().variable(position);
        let reduced = self.engine.reduced_costs().get(leaving);
        let blocking = self.find_dual_block(position, reduced.signum());
        let Some((entering, step)) = blocking.filter(|(_, step)| step.abs() < reduced.abs()) else {
            self.engine.push_reduced_cost(leaving, reduced);
            return true;
        };
        self.engine.prepare_degenerate_exchange(position, entering);
        if !self.engine.pivot_is_accurate(position, entering) {
            if !self.engine.basis().is_updated() {
                self.engine.cancel_reduced_cost(leaving);
            }
            return false;
        }
        let at_upper = self.engine.basic_values().get(position) >= self.engine.problem().upper()[leaving.index()];
        self.engine.push_reduced_cost(leaving, step);
        self.exchange(position, entering, 0.0, at_upper);
        true
    }

    /// The variable that blocks a step of this `sign` along the row of `position`, and that step.
    pub fn find_dual_block(&mut self, position: Position, sign: f64) -> Option<(Variable, f64)> {
        let entering = self.engine.find_dual_block(&mut self.dual_test, position, sign, self.least_pivot)?;
        let step = self.engine.reduced_costs().get(entering) / self.engine.pivot_row().get(entering);
        Some((entering, (step * sign).max(0.0) * sign))
    }

    /// Makes a pivot that [`Self::find_dual_block`] and [`Self::find_primal_block`] both found, unless the
    /// factors are too inaccurate for that.
    pub fn pivot_on_both(&mut self, entering: Variable, step: f64, direction: f64, breakpoint: Breakpoint) -> bool {
        if !self.engine.pivot_is_accurate(breakpoint.position, entering) {
            return false;
        }
        let leaving = self.engine.basis().variable(breakpoint.position);
        self.engine.push_reduced_cost(leaving, step);
        self.exchange(breakpoint.position, entering, direction * breakpoint.step.max(0.0), breakpoint.at_upper);
        self.engine.cancel_reduced_cost(leaving);
        true
    }

    fn exchange(&mut self, position: Position, entering: Variable, change: f64, at_upper: bool) {
        // What Harris's test overlooked must go into the cost, or the inverse would magnify it later.
        self.engine.cancel_reduced_cost(entering);
        self.engine.move_basics(change);
        self.engine.exchange(position, entering, change, State::on_bound(at_upper));
        self.monitor.count_pivot(Phase::Crossover, false, change == 0.0);
    }

    /// Leaves no nonbasic variable between its bounds, unless nothing stops it on the way to one.
    /// Returns how many there were.
    pub fn push_values(&mut self) -> Result<usize, Status> {
        let variables = self.engine.variables();
        let mut superbasic: Vec<Variable> = variables.all().filter(|&j| variables.state(j) == State::Free).collect();
        let count = superbasic.len();
        // Logicals and short columns go first, as they keep the basis sparse. Those of about one length keep their
        // order, since neighbours in the model touch the same part of the factors.
        let matrix = self.engine.problem().matrix();
        superbasic.sort_by_key(|j| Reverse(matrix.length(j.index()).max(1).ilog2()));
        while let Some(entering) = superbasic.pop() {
            self.check_limits()?;
            self.push_value(entering);
            if self.engine.refactoring_is_due() {
                self.rebuild();
            }
        }
        Ok(count)
    }

    /// Takes a nonbasic variable to its nearer bound, or into the basis.
    fn push_value(&mut self, entering: Variable) {
        let (mut direction, _) = nearest_bound(self.engine.variables(), entering);
        let mut block = self.find_primal_block(entering, direction);
        if let Blocker::Nothing = block {
            // The variable is free, and may be stopped on its other side.
            direction = -direction;
            block = self.find_primal_block(entering, direction);
        }
        match block {
            Blocker::OwnBound(length) => self.engine.move_to_bound(entering, direction, length),
            Blocker::Basic(breakpoint) => {
                self.engine.prepare_exchange(breakpoint.position);
                self.exchange(breakpoint.position, entering, direction * breakpoint.step.max(0.0), breakpoint.at_upper);
            }
            Blocker::Nothing => {}
        }
    }

    pub fn find_primal_block(&mut self, entering: Variable, direction: f64) -> Blocker {
        self.engine.find_block(&mut self.primal_test, entering, direction, false, Ties::Harris(self.least_pivot))
    }
}
