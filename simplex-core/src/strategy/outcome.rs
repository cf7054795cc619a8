//! How a solve ended, before its claim is checked.

use crate::data::lp::{Claim, Interior, Lp, Vertex};
use crate::runtime::control::Monitor;
use crate::simplex::engine::{Engine, Plan};
use crate::{BasisStatus, Status};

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

    /// The optimum `point` as the answer.
    pub(super) fn without_basis(point: Interior) -> Self {
        let (columns, rows) = (point.values.len(), point.duals.len());
        let unused = Vertex {
            values: vec![0.0; columns],
            duals: vec![0.0; rows],
            column_status: vec![BasisStatus::Lower; columns],
            row_status: vec![BasisStatus::Basic; rows],
        };
        Self { interior: Some(point), ..Self::new(unused, Claim::Optimal) }
    }

    pub(super) fn has_basis(&self) -> bool {
        self.interior.is_none() || !matches!(self.claim, Claim::Optimal)
    }

    /// The values and duals of the start's point, or else of the vertex.
    pub(super) fn point(&self) -> (&[f64], &[f64]) {
        self.interior.as_ref().map_or((&self.vertex.values, &self.vertex.duals), |point| (&point.values, &point.duals))
    }

    pub(super) fn is_verdict(&self) -> bool {
        !matches!(self.claim, Claim::Stopped(_))
    }

    pub(super) fn at(mut engine: Engine, claim: Claim) -> Self {
        Self { vertex: engine.vertex(), claim, engine: Some(engine), interior: None }
    }
}
