//! The kernels on their own, for the benchmarks of this workspace.

use crate::linalg::index::{Position, Variable};
use crate::presolve::presolve;
use crate::simplex::engine::Engine;
use crate::simplex::scaled::ScaledProblem;
use crate::starts::Network;
pub use crate::starts::NewtonFactors;
use crate::{Basis, Model, Options};

/// An engine at a basis.
pub struct Kernels(Engine);

impl Kernels {
    /// Factorises `basis`.
    pub fn new(model: &Model, basis: &Basis, threads: usize) -> Self {
        let mut engine = Engine::at_basis(&model.lp, basis, &Options::new().threads(threads));
        engine.refactor();
        Self(engine)
    }

    /// Factorises again.
    pub fn factorize(&mut self) {
        self.0.refactor();
    }

    /// Solves with the first nonbasic column from `start` on. Returns the nonzeros.
    pub fn ftran(&mut self, start: usize) -> usize {
        let variables = self.0.variables();
        let mut in_turn = (start..start + variables.count()).map(|j| Variable::new(j % variables.count()));
        let nonbasic = in_turn.find(|&j| !variables.is_basic(j));
        self.0.solve_column(nonbasic.unwrap_or(Variable::new(0)));
        self.0.pivot_column().count()
    }

    /// Solves for a row of the inverse. Returns the nonzeros.
    pub fn btran(&mut self, position: usize) -> usize {
        self.0.solve_row(self.wrapped(position))
    }

    /// Computes a pivot row, and updates the reduced costs with it.
    pub fn price(&mut self, position: usize) {
        let position = self.wrapped(position);
        self.0.compute_pivot_row(position);
        self.0.push_reduced_cost(self.0.basis().variable(position), 1e-9);
    }

    fn wrapped(&self, position: usize) -> Position {
        Position::new(position % self.0.problem().rows())
    }
}

/// The barrier start's factors for the presolved model, on one thread. `None` if it finds no order.
pub fn newton_factors(model: &Model, predicted_threads: &[usize]) -> Option<NewtonFactors> {
    let presolved = presolve(&model.lp, &Options::new().deadline(), |_| false);
    let problem = ScaledProblem::new(presolved.as_ref().map_or(&model.lp, |(reduced, _)| reduced), true);
    NewtonFactors::new(&problem, predicted_threads)
}

/// Solves a network on its tree alone, with no cost scaling and no check. Returns the pivots.
pub fn pivot_on_tree(model: &Model) -> Option<u64> {
    let mut monitor = Options::new().monitor(1.0, None);
    Network::of(&model.lp)?.solve_with(Some(false), &mut monitor);
    Some(monitor.iterations())
}
