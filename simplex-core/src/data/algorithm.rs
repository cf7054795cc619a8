//! The user's choice of simplex method, and of its start.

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

/// What finds the first basis of a solve from nothing. The simplex method always finishes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum StartMethod {
    /// A network is solved as one. On any other model the simplex method is raced against the starts that its predicted work makes worthwhile.
    #[default]
    Auto,
    /// The simplex method alone.
    Simplex,
    /// A first-order method, then a crossover.
    FirstOrder,
    /// A primal-dual interior point method, then a crossover.
    Barrier,
    /// The network simplex method, for a model that is a flow problem, the dual of one, or one with side constraints.
    /// [`Solver::set_options`](crate::Solver::set_options) refuses it for any other.
    Network,
}
