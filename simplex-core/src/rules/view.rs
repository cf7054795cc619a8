//! What a pivot rule sees of the solver.

use crate::engine::Engine;
use crate::watch::Deadline;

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

impl<'a> PrimalView<'a> {
    pub(crate) fn new(engine: &'a mut Engine, deadline: &'a Deadline) -> Self {
        Self { engine, deadline }
    }
}

/// The state of the dual simplex, on the presolved and scaled model.
pub struct DualView<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) deadline: &'a Deadline,
}

impl<'a> DualView<'a> {
    pub(crate) fn new(engine: &'a mut Engine, deadline: &'a Deadline) -> Self {
        Self { engine, deadline }
    }
}
