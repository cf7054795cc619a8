//! One vertex of a trace.

use super::tableau::Tableau;

/// Something at a vertex that a learner should be told. Variables and rows count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The leaving variable is already zero, so the pivot changes the basis but not the point. In the
    /// dual method, the entering variable's reduced cost is zero, so the objective stays as it is.
    Degenerate,
    /// The basis is that of the vertex with this number. Bland's rule takes over.
    Cycle(u64),
    /// The objective has moved since a cycle, and the chosen rule is back.
    Escaped,
    /// Phase 1 has reached zero, and the pivot only takes an artificial variable out of the basis.
    DrivesOut,
    /// This row depends on the others and is dropped.
    DependentRow(usize),
    /// The pivot is the caller's choice, and not the rule's.
    Chosen,
}

/// Which pivots are allowed at a vertex.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Primal,
    Dual,
    DrivingOut,
    /// None: Phase 1 is over, or a limit has been reached.
    Halted,
}

/// A vertex, and the pivot that leaves it. Variables count from 0; `n + i` is the artificial of row `i`.
#[derive(Clone)]
pub struct Step<'a> {
    pub(super) tableau: Tableau<'a>,
    pub(super) dual: bool,
    pub(super) stage: Stage,
    pub(super) number: u64,
    pub(super) nonbasic: Vec<usize>,
    pub(super) entering: Option<usize>,
    pub(super) leaving: Option<usize>,
    pub(super) notes: Vec<Note>,
}

impl Step<'_> {
    /// 1 or 2. The dual method has only Phase 2.
    pub fn phase(&self) -> u8 {
        self.tableau.phase()
    }

    /// Whether this is a step of the dual method, where `x_B` may be negative.
    pub fn is_dual(&self) -> bool {
        self.dual
    }

    /// The pivots made so far. The vertex that ends Phase 1 opens Phase 2 under the same number.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The basis `B`, by row.
    pub fn basic(&self) -> &[usize] {
        self.tableau.basic()
    }

    /// The other variables `N`, ascending.
    pub fn nonbasic(&self) -> &[usize] {
        &self.nonbasic
    }

    /// The incoming variable, if there is one.
    pub fn entering(&self) -> Option<usize> {
        self.entering
    }

    /// The outgoing variable. With an incoming one and none outgoing, the problem is unbounded;
    /// the other way round, it is infeasible.
    pub fn leaving(&self) -> Option<usize> {
        self.leaving
    }

    /// What is remarkable here.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The objective `f` of this phase, without any constant.
    pub fn objective(&self) -> f64 {
        self.tableau.objective(&self.values())
    }

    /// The basic values `x_B`, by row.
    pub fn values(&self) -> Vec<f64> {
        let floor = if self.dual { -self.tableau.primal_tolerance() } else { f64::NEG_INFINITY };
        self.tableau.values().into_iter().map(|value| if value < floor { value } else { value.max(0.0) }).collect()
    }

    /// The value of every variable of the standard form.
    pub fn point(&self) -> Vec<f64> {
        let mut point = vec![0.0; self.tableau.real_variables()];
        for (&j, value) in self.basic().iter().zip(self.values()).filter(|(j, _)| !self.tableau.is_artificial(**j)) {
            point[j] = value;
        }
        point
    }

    /// The reduced costs `λ_N`. The vertex is optimal when none is negative.
    pub fn reduced_costs(&self) -> Vec<f64> {
        self.nonbasic.iter().map(|&j| self.tableau.reduced_cost(j)).collect()
    }

    /// The tableau by rows: `A_B⁻¹ A_N | x_B`, and last `−λ_N | −f`. Each column costs a solve.
    pub fn tableau(&self) -> Vec<Vec<f64>> {
        let mut rows = vec![Vec::with_capacity(self.nonbasic.len() + 1); self.basic().len()];
        for column in self.nonbasic.iter().map(|&j| self.tableau.column(j)).chain([self.values()]) {
            rows.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
        }
        rows.push(self.reduced_costs().into_iter().chain([self.objective()]).map(|entry| 0.0 - entry).collect());
        rows
    }

    /// The value of one variable.
    pub(super) fn value(&self, variable: usize) -> f64 {
        self.basic().iter().position(|&j| j == variable).map_or(0.0, |row| self.values()[row])
    }

    /// The same vertex with this pivot, noted if it is degenerate.
    pub(super) fn with_pivot(&self, entering: Option<usize>, leaving: Option<usize>) -> Self {
        let is_degenerate = entering.zip(leaving).is_some_and(|(entering, leaving)| match self.stage {
            Stage::Primal => self.value(leaving) <= 0.01 * self.tableau.primal_tolerance(),
            Stage::Dual => self.tableau.reduced_cost(entering) == 0.0,
            Stage::DrivingOut | Stage::Halted => false,
        });
        let mut step = Self { entering, leaving, ..self.clone() };
        step.notes.retain(|&note| note != Note::Degenerate);
        step.notes.extend(is_degenerate.then_some(Note::Degenerate));
        step
    }
}
