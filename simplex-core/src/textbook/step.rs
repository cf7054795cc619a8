//! One vertex of a trace.

use crate::engine::Engine;
use crate::index::{Position, Variable};

/// An entry this far below the largest of its column is rounding error, and is shown as zero.
const NOISE: f64 = 1e-14;

/// Something at a vertex that a learner should be told. Variables and rows count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The leaving variable is already zero, so the pivot changes the basis but not the point.
    Degenerate,
    /// The basis is that of the vertex with this number. Bland's rule takes over.
    Cycle(u64),
    /// The objective has risen since a cycle, and the chosen rule is back.
    Escaped,
    /// Phase 1 has reached zero, and the pivot only takes an artificial variable out of the basis.
    DrivesOut,
    /// This row depends on the others and is dropped.
    DependentRow(usize),
}

/// A vertex, and the pivot that leaves it. Variables count from 0; `n + i` is the artificial of row `i`.
pub struct Step<'a> {
    pub(super) engine: &'a Engine,
    pub(super) phase: u8,
    pub(super) number: u64,
    pub(super) basic: &'a [usize],
    pub(super) nonbasic: Vec<usize>,
    /// The engine's position of each entry of `basic`.
    pub(super) positions: Vec<Position>,
    pub(super) entering: Option<usize>,
    pub(super) leaving: Option<usize>,
    pub(super) notes: Vec<Note>,
}

impl Step<'_> {
    /// 1 or 2.
    pub fn phase(&self) -> u8 {
        self.phase
    }

    /// The pivots made so far. The vertex that ends Phase 1 opens Phase 2 under the same number.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The basis `B`, by row.
    pub fn basic(&self) -> &[usize] {
        self.basic
    }

    /// The other variables `N`, ascending.
    pub fn nonbasic(&self) -> &[usize] {
        &self.nonbasic
    }

    /// The incoming variable, if there is one.
    pub fn entering(&self) -> Option<usize> {
        self.entering
    }

    /// The outgoing variable. With an incoming one and none outgoing, the problem is unbounded.
    pub fn leaving(&self) -> Option<usize> {
        self.leaving
    }

    /// What is remarkable here.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The objective `f` of this phase, without any constant.
    pub fn objective(&self) -> f64 {
        let terms = self.basic.iter().zip(self.values()).map(|(&j, value)| -self.engine.problem().costs()[j] * value);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        if sum.abs() > NOISE * size { sum } else { 0.0 }
    }

    /// The basic values `x_B`, by row.
    pub fn values(&self) -> Vec<f64> {
        self.by_row(self.engine.basic_values().as_slice()).into_iter().map(|value| value.max(0.0)).collect()
    }

    /// The reduced costs `λ_N`. The vertex is optimal when none is negative.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let reduced = self.nonbasic.iter().map(|&j| self.engine.reduced_costs().get(Variable::new(j)));
        reduced.map(|reduced| if reduced.abs() > self.engine.tolerances().dual { reduced } else { 0.0 }).collect()
    }

    /// The tableau by rows: `A_B⁻¹ A_N | x_B`, and last `−λ_N | −f`. Each column costs a solve.
    pub fn tableau(&self) -> Vec<Vec<f64>> {
        let mut rows = vec![Vec::with_capacity(self.nonbasic.len() + 1); self.basic.len()];
        let lu = self.engine.basis().lu();
        let mut column = lu.vector();
        for &j in &self.nonbasic {
            lu.solve_column(self.engine.problem().matrix(), Variable::new(j), &mut column);
            rows.iter_mut().zip(self.by_row(column.by_position().dense())).for_each(|(row, entry)| row.push(entry));
        }
        rows.iter_mut().zip(self.values()).for_each(|(row, value)| row.push(value));
        rows.push(self.reduced_costs().into_iter().chain([self.objective()]).map(|entry| 0.0 - entry).collect());
        rows
    }

    fn by_row(&self, by_position: &[f64]) -> Vec<f64> {
        let entries = self.positions.iter().map(|&position| by_position[position.index()]);
        let floor = NOISE * entries.clone().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        entries.map(|entry| if entry.abs() > floor { entry } else { 0.0 }).collect()
    }
}
