//! The vectors that are solved for. There is one for each kind of solve, since each learns its own density.

use crate::linalg::columns::Columns;
use crate::linalg::index::{Position, Slot, Variable};
use crate::linalg::lu::{Entries, Lu, Vector};

/// `B⁻¹ a_q` of the entering variable, with the spike that an update of the factors needs.
#[derive(Debug, Clone)]
pub(crate) struct PivotColumn(Vector);

impl PivotColumn {
    pub fn new(lu: &Lu) -> Self {
        Self(lu.vector())
    }

    #[inline]
    pub fn solve(&mut self, lu: &Lu, matrix: &Columns, entering: Variable) {
        self.0.clear();
        lu.add_column(matrix, entering, 1.0, &mut self.0);
        lu.ftran_for_update(&mut self.0);
    }

    /// Computes the spike, and no entry but the pivot at `position`, whose row is `rho`.
    pub fn solve_spike(&mut self, lu: &Lu, matrix: &Columns, entering: Variable, position: Position, rho: &InverseRow) {
        self.0.clear();
        lu.add_column(matrix, entering, 1.0, &mut self.0);
        lu.ftran_for_update_only(&mut self.0, position, rho.entries());
    }

    #[inline(always)]
    pub fn entries(&self) -> Entries<'_, Position> {
        self.0.by_position()
    }

    #[inline(always)]
    pub fn vector(&self) -> &Vector {
        &self.0
    }
}

/// `ρ = B⁻ᵀ e_p` of the leaving position, with the row eta that an update of the factors needs.
#[derive(Debug, Clone)]
pub(crate) struct InverseRow(Vector);

impl InverseRow {
    pub fn new(lu: &Lu) -> Self {
        Self(lu.vector())
    }

    #[inline]
    pub fn solve(&mut self, lu: &Lu, position: Position) {
        self.0.clear();
        self.0.add_at(position, 1.0);
        lu.btran_for_update(&mut self.0);
    }

    /// Computes the row eta alone, and leaves no entries.
    #[inline]
    pub fn solve_eta(&mut self, lu: &Lu, position: Position) {
        self.0.clear();
        self.0.add_at(position, 1.0);
        lu.btran_for_update_only(&mut self.0);
    }

    #[inline(always)]
    pub fn entries(&self) -> Entries<'_, Slot> {
        self.0.by_slot()
    }

    #[inline(always)]
    pub fn vector(&self) -> &Vector {
        &self.0
    }
}

/// Scratch vectors. Whoever uses one fills it first.
#[derive(Debug, Clone)]
pub(crate) struct Workspace {
    /// For the extra solve of a steepest-edge rule.
    pub edge: Vector,
    /// For the effect of bound flips (dual) or of changed Phase 1 costs (primal).
    pub correction: Vector,
    /// For values and duals computed afresh.
    pub full: Vector,
}

impl Workspace {
    pub fn new(lu: &Lu) -> Self {
        Self { edge: lu.vector(), correction: lu.vector(), full: lu.vector() }
    }
}
