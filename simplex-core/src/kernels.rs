//! The kernels on their own, for the benchmarks of this workspace.

use crate::engine::{Engine, State};
use crate::{Basis, Model, Options};

/// An engine at a basis.
pub struct Kernels(Engine);

impl Kernels {
    /// Factorises `basis`.
    pub fn new(model: &Model, basis: &Basis, threads: usize) -> Self {
        let mut engine = crate::pipeline::engine_at(&model.lp, basis, &Options::new().threads(threads));
        engine.refactor();
        Self(engine)
    }

    /// Factorises again.
    pub fn factorize(&mut self) {
        self.0.refactor();
    }

    /// Solves with the first nonbasic column from `start` on. Returns the nonzeros.
    pub fn ftran(&mut self, start: usize) -> usize {
        let count = self.0.variables();
        let nonbasic = (start..start + count).map(|j| j % count).find(|&j| self.0.states[j] != State::Basic);
        self.0.solve_column(nonbasic.unwrap_or(0));
        self.0.vectors.column.count()
    }

    /// Solves for a row of the inverse. Returns the nonzeros.
    pub fn btran(&mut self, position: usize) -> usize {
        self.0.solve_row(position % self.0.rows());
        self.0.vectors.rho.count()
    }

    /// Computes a pivot row, and updates the reduced costs with it.
    pub fn price(&mut self, position: usize) {
        let engine = &mut self.0;
        engine.compute_pivot_row(position % engine.rows());
        engine.row.update_reduced_costs(&mut engine.crew, &mut engine.reduced_costs, 1e-9);
    }
}
