//! The network start: a model that is a flow problem, or the dual of one, is solved on a spanning tree.

mod differences;
mod flow;
mod incidence;
mod scales;
#[cfg(test)]
mod tests;

use differences::Differences;
use incidence::Incidence;

use crate::data::lp::{Lp, Vertex};
use crate::runtime::control::Monitor;
use crate::{Basis, Status};

/// A model that has been recognised.
pub(crate) struct Network<'a>(Form<'a>);

enum Form<'a> {
    Flows(Incidence<'a>),
    Potentials(Differences<'a>),
    /// Some rows are left out.
    Embedded(Incidence<'a>),
}

/// Where the tree leaves the model.
pub(crate) enum Landing {
    Optimum(Vertex),
    /// For the usual engine to go on from.
    Basis(Basis),
    Stopped(Basis, Status),
}

impl<'a> Network<'a> {
    /// `None` unless the model is a network, or its dual is. That shows within the first few columns of most others.
    pub fn of(lp: &'a Lp) -> Option<Self> {
        let flows = Incidence::new(lp, |_| false).map(Form::Flows);
        flows.or_else(|| Differences::new(lp).map(Form::Potentials)).map(Self)
    }

    /// The network that the equations form, if they do, with the other rows as side constraints.
    pub fn of_equations(lp: &'a Lp) -> Option<Self> {
        Incidence::new(lp, |i| lp.row_lower[i] != lp.row_upper[i]).map(Form::Embedded).map(Self)
    }

    /// For the log.
    pub fn reason(&self) -> &'static str {
        match self.0 {
            Form::Flows(_) => "the model is a network",
            Form::Potentials(_) => "the model's dual is a network",
            Form::Embedded(_) => "the equations are networks, with side constraints",
        }
    }

    pub fn solve(&self, monitor: &mut Monitor) -> Landing {
        self.solve_with(None, monitor)
    }

    /// `scales` is as in [`flow::solve`].
    pub fn solve_with(&self, scales: Option<bool>, monitor: &mut Monitor) -> Landing {
        let (basis, stopped) = match &self.0 {
            Form::Flows(incidence) | Form::Embedded(incidence) => {
                let spanning = flow::solve(incidence, scales, monitor);
                let may_be_optimal = spanning.is_dual_feasible && matches!(self.0, Form::Flows(_));
                if let Some(vertex) = may_be_optimal.then(|| incidence.vertex(&spanning)).flatten() {
                    return Landing::Optimum(vertex);
                }
                (incidence.basis(&spanning), spanning.stopped)
            }
            Form::Potentials(differences) => {
                let spanning = flow::solve(differences, scales, monitor);
                (differences.basis(&spanning), spanning.stopped)
            }
        };
        match stopped {
            Some(status) => Landing::Stopped(basis, status),
            None => Landing::Basis(basis),
        }
    }
}
