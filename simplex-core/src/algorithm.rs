//! The user's choice of simplex method.

/// Which simplex method runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Algorithm {
    /// Chosen from the structure of the presolved model.
    #[default]
    Auto,
    /// The bounded primal simplex.
    Primal,
    /// The bounded dual simplex.
    Dual,
}
