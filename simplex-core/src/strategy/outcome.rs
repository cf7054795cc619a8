//! How a solve ended, before its claim is checked.

use crate::Status;
use crate::data::lp::{Claim, Interior, Lp, Vertex};
use crate::runtime::control::Monitor;
use crate::simplex::engine::{Engine, Plan};

pub(crate) struct Outcome {
    pub vertex: Vertex,
    pub claim: Claim,
    /// The engine, if one worked on that very problem.
    pub engine: Option<Engine>,
    /// After a limit, the best point that a start has reached. With the claim of an optimum, that is the answer, and
    /// the vertex means nothing.
    pub interior: Option<Interior>,
}

impl Outcome {
    pub fn new(vertex: Vertex, claim: Claim) -> Self {
        Self { vertex, claim, engine: None, interior: None }
    }

    /// Runs `engine` to its end.
    pub fn of(mut engine: Engine, plan: Plan, monitor: &mut Monitor) -> Self {
        let claim = engine.solve(plan, monitor);
        Self::at(engine, claim)
    }

    /// At the basis of all logicals.
    pub fn unsolved(lp: &Lp, status: Status) -> Self {
        Self::new(Vertex::of_logicals(lp), Claim::Stopped(status))
    }

    pub(super) fn is_verdict(&self) -> bool {
        !matches!(self.claim, Claim::Stopped(_))
    }

    pub(super) fn at(mut engine: Engine, claim: Claim) -> Self {
        Self { vertex: engine.vertex(), claim, engine: Some(engine), interior: None }
    }
}
