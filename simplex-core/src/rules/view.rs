//! What a pivot rule sees of the solver. No call here can corrupt it: an index out of range reads as zero.

use crate::engine::primal::{Block, RatioTest, Ties};
use crate::engine::{Engine, State};
use crate::watch::Deadline;

/// Weights are kept within this range, so that no merit overflows or vanishes.
const WEIGHTS: (f64, f64) = (1e-30, 1e100);

fn usable(weight: f64) -> f64 {
    if weight.is_nan() { 1.0 } else { weight.clamp(WEIGHTS.0, WEIGHTS.1) }
}

/// A basis change. Variables `0..n` are the columns, and `n + i` is the logical of row `i`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Pivot {
    /// The variable that enters.
    pub entering: usize,
    /// The variable that leaves.
    pub leaving: usize,
    /// The position in the basis that changes hands.
    pub position: usize,
    /// The entry of the tableau in that row and the entering column.
    pub element: f64,
}

/// The state of the primal simplex, on the presolved and scaled model.
pub struct PrimalView<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) deadline: &'a Deadline,
}

/// The state of the dual simplex, on the presolved and scaled model.
pub struct DualView<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) deadline: &'a Deadline,
}

macro_rules! common_view {
    ($view:ident) => {
        impl<'a> $view<'a> {
            pub(crate) fn new(engine: &'a mut Engine, deadline: &'a Deadline) -> Self {
                Self { engine, deadline }
            }

            /// The number of variables: the columns, then one logical for each row.
            #[inline]
            pub fn variables(&self) -> usize {
                self.engine.variables()
            }

            /// The variable at each position of the basis. A factorisation reorders the positions.
            #[inline]
            pub fn basis(&self) -> &[u32] {
                &self.engine.basics.variables
            }

            /// During an update: the nonzeros of the entering variable's tableau column, by position.
            pub fn pivot_column(&self) -> Vec<(usize, f64)> {
                self.engine.vectors.column.iter().collect()
            }

            /// During an update: the nonzeros of the leaving position's tableau row, by nonbasic
            /// variable. Fixed variables, which never enter, are left out.
            pub fn pivot_row(&self) -> Vec<(usize, f64)> {
                let (engine, mut entries) = (&self.engine, Vec::new());
                let can_enter = |j: usize| engine.directions[j] != 0 || engine.states[j] == State::Free;
                engine.row.for_each(|j, entry| entries.extend(can_enter(j).then_some((j, entry))));
                entries
            }

            /// The nonzeros of any variable's tableau column, by position. It costs a solve.
            pub fn tableau_column(&mut self, variable: usize) -> Vec<(usize, f64)> {
                self.engine.with_column(variable, |engine| engine.vectors.column.iter().collect()).unwrap_or_default()
            }
        }
    };
}

common_view!(PrimalView);
common_view!(DualView);

impl Engine {
    /// Runs `look` with the column of `variable` in the place of the pivot column.
    fn with_column<T>(&mut self, variable: usize, look: impl FnOnce(&Self) -> T) -> Option<T> {
        (variable < self.variables()).then(|| {
            std::mem::swap(&mut self.vectors.column, &mut self.vectors.full);
            // A look costs work, but says nothing about when the pivots need fresh factors.
            self.vectors.column.clear();
            self.lu.add_column(&self.matrix, variable, 1.0, &mut self.vectors.column);
            self.lu.ftran(&mut self.vectors.column);
            self.work += self.vectors.column.work + 5 * self.vectors.column.count();
            let seen = look(self);
            std::mem::swap(&mut self.vectors.column, &mut self.vectors.full);
            seen
        })
    }
}

impl PrimalView<'_> {
    /// How fast the objective of the current phase improves per unit of `variable`; zero unless it may enter.
    #[inline]
    pub fn gain(&self, variable: usize) -> f64 {
        if self.engine.improves(variable) { self.engine.dual_infeasibility(variable) } else { 0.0 }
    }

    /// How far `variable` would move if it entered; zero unless it may. It costs a solve.
    pub fn step_length(&mut self, variable: usize) -> f64 {
        let step = |engine: &Engine| {
            let direction = -engine.reduced_costs[variable].signum();
            match RatioTest::default().run(engine, variable, direction, true, Ties::Harris) {
                Block::OwnBound(length) => length,
                Block::Basic(breakpoint) => breakpoint.step.max(0.0),
                Block::Nothing => f64::INFINITY,
            }
        };
        if self.engine.improves(variable) { self.engine.with_column(variable, step).unwrap_or(0.0) } else { 0.0 }
    }

    /// The weight of `variable`, which the solver keeps for the rule.
    #[inline]
    pub fn weight(&self, variable: usize) -> f64 {
        self.engine.column_weights.get(variable).copied().unwrap_or(0.0)
    }

    /// Sets the weight of `variable` to a positive number.
    pub fn set_weight(&mut self, variable: usize, weight: f64) {
        if let Some(own) = self.engine.column_weights.get_mut(variable) {
            *own = usable(weight);
            self.engine.touch_column(variable);
        }
    }

    /// The variable with the greatest `gain² / weight`, found as fast as for the built-in rules.
    pub fn best_weighted(&mut self) -> Option<usize> {
        self.engine.best_weighted_column()
    }
}

impl DualView<'_> {
    /// How far the variable at `position` is beyond a bound; zero unless it may leave.
    #[inline]
    pub fn violation(&self, position: usize) -> f64 {
        self.engine.basics.violations.get(position).map_or(0.0, |squared| squared.sqrt())
    }

    /// From [`accept`](super::DualRule::accept) on: the squared norm of the chosen row of the basis inverse.
    pub fn squared_row_norm(&self) -> f64 {
        self.engine.vectors.rho.squared_norm()
    }

    /// During an update, for a rule that [needs them](super::DualRule::needs_edge_products): the
    /// product of the inverse's rows at `position` and at the pivot.
    pub fn edge_product(&self, position: usize) -> f64 {
        self.engine.vectors.edge.values().get(position).copied().unwrap_or(0.0)
    }

    /// The weight of `position`, which the solver keeps for the rule and reorders with the basis.
    #[inline]
    pub fn weight(&self, position: usize) -> f64 {
        self.engine.basics.weights.get(position).copied().unwrap_or(0.0)
    }

    /// Sets the weight of `position` to a positive number.
    pub fn set_weight(&mut self, position: usize, weight: f64) {
        let violation = self.violation(position);
        if let Some(own) = self.engine.basics.weights.get_mut(position) {
            *own = usable(weight);
            self.engine.shortlist.touch(position, violation * violation, *own);
        }
    }

    /// The position with the greatest `violation² / weight`, found as fast as for the built-in rules.
    pub fn best_weighted(&mut self) -> Option<usize> {
        self.engine.best_weighted_row()
    }
}
