//! From a model to a checked answer: presolve, solve, postsolve, prove, and start again if need be.

#[cfg(feature = "exact")]
pub(crate) mod exactly;

use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan};
use crate::lp::{Claim, Lp, Vertex};
use crate::presolve::presolve;
use crate::proof::{certify, crossed_bounds, prove};
use crate::strategy::{self, Outcome, named_method};
use crate::{Basis, Event, Model, Options, Solution, Status};

/// Where a solve starts.
#[derive(Clone, Default)]
pub(crate) enum Start {
    #[default]
    Cold,
    Basis(Basis),
    /// An engine on the whole model, with its factors and weights.
    Engine(Box<Engine>),
}

/// Solves the model, and leaves in `start` where the next solve can begin.
pub(crate) fn solve(model: &Model, options: &Options, start: &mut Start, monitor: &mut Monitor) -> Solution {
    let mut solution = match crossed_bounds(&model.lp) {
        Some(entity) => {
            let unsolved = certify(model, Vertex::of_logicals(&model.lp), Claim::Stopped(Status::Infeasible));
            Solution {
                crossed_bounds: Some(entity),
                tolerance: options.tolerance,
                #[cfg(feature = "exact")]
                exact: options.exact.then(Default::default),
                ..unsolved
            }
        }
        None => solve_and_prove(model, options, start, monitor),
    };
    solution.statistics = monitor.statistics();
    solution
}

fn solve_and_prove(model: &Model, options: &Options, start: &mut Start, monitor: &mut Monitor) -> Solution {
    let lp = &model.lp;
    let mut outcome = match std::mem::take(start) {
        Start::Cold => solve_cold(lp, options, monitor),
        Start::Basis(basis) => solve_warm(Engine::at_basis(lp, &basis, options), options, monitor),
        Start::Engine(engine) => solve_warm(*engine, options, monitor),
    };
    #[cfg(feature = "exact")]
    if options.exact {
        drop(outcome.engine);
        let solution = exactly::finish(model, options, outcome.vertex, outcome.claim, monitor);
        *start = Start::Basis(solution.basis.clone());
        return solution;
    }
    // Where refinement finds no way on from one basis, another path may end at a better one.
    let mut restarts = [Method::Primal, Method::Dual].into_iter();
    loop {
        let Outcome { vertex, claim, engine } = outcome;
        let ended_at = Basis::new(vertex.column_status.clone(), vertex.row_status.clone());
        let solution = prove(model, vertex, claim, options, monitor);
        let Some(method) = restarts.next().filter(|_| solution.status == Status::NumericalFailure) else {
            *start = match engine {
                Some(engine) if solution.basis == ended_at => Start::Engine(Box::new(engine)),
                _ => Start::Basis(solution.basis.clone()),
            };
            return solution;
        };
        drop(engine);
        outcome = Outcome::of(Engine::new(lp, options), Plan::new(method, options).clean_up(method), monitor);
    }
}

fn solve_cold(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let Some((reduced, postsolve)) = options.presolve.then(|| presolve(lp, monitor.deadline())).flatten() else {
        return match monitor.deadline().passed() {
            Some(status) => Outcome { vertex: Vertex::of_logicals(lp), claim: Claim::Stopped(status), engine: None },
            None => strategy::solve(lp, options, monitor),
        };
    };
    let size = |lp: &Lp| [lp.rows(), lp.columns(), lp.matrix.nnz()];
    monitor.event(Event::Presolved { before: size(lp), after: size(&reduced) });
    let Outcome { vertex, claim, engine } = strategy::solve(&reduced, options, monitor);
    drop(engine);
    let (vertex, claim) = postsolve.restore(lp, &reduced, vertex, claim);
    Outcome { vertex, claim, engine: None }
}

fn solve_warm(mut engine: Engine, options: &Options, monitor: &mut Monitor) -> Outcome {
    let method = named_method(options).unwrap_or_else(|| engine.suitable_method());
    Outcome::of(engine, Plan::new(method, options), monitor)
}
