//! From a model to a checked answer: presolve, solve, postsolve, certify, and iterate on if need be.

#[cfg(feature = "exact")]
pub(crate) mod exactly;

use crate::certify::{certify, crossed_bounds};
use crate::control::Monitor;
use crate::engine::{Engine, Method, Plan};
use crate::lp::{Claim, Lp, Vertex};
use crate::presolve::presolve;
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
    let mut remedies = REMEDIES.iter();
    loop {
        let solution = certify(model, outcome.vertex, outcome.claim);
        let Some(remedy) = remedies.next().filter(|_| solution.status == Status::NumericalFailure) else {
            *start = outcome
                .engine
                .map_or_else(|| Start::Basis(solution.basis.clone()), |engine| Start::Engine(Box::new(engine)));
            return solution;
        };
        monitor.event(Event::CleanUp);
        outcome = remedy.apply(lp, outcome.engine, &solution.basis, options, monitor);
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

/// A way to go on after a proof failed its check.
#[derive(Debug, Clone, Copy)]
enum Remedy {
    /// From the same basis on the original model; with tighter tolerances if it was solved there.
    Continue,
    /// The same by the primal simplex, whose Phase 1 gives another Farkas vector.
    Primal,
    /// The same without scaling, so that the tolerances mean what the check means.
    Unscaled,
    /// From the basis of all logicals.
    Restart(Method),
}

const REMEDIES: [Remedy; 8] = {
    use Remedy::{Continue, Primal, Restart, Unscaled};
    [Continue, Continue, Primal, Unscaled, Continue, Restart(Method::Primal), Continue, Restart(Method::Dual)]
};

impl Remedy {
    fn apply(
        self,
        lp: &Lp,
        engine: Option<Engine>,
        basis: &Basis,
        options: &Options,
        monitor: &mut Monitor,
    ) -> Outcome {
        let mut engine = match (self, engine) {
            (Self::Continue | Self::Primal, Some(mut engine)) => {
                engine.tighten();
                engine
            }
            (Self::Continue | Self::Primal, None) => Engine::at_basis(lp, basis, options),
            (Self::Unscaled, _) => Engine::at_basis(lp, basis, &options.clone().scaling(false)),
            (Self::Restart(_), _) => Engine::new(lp, options),
        };
        let method = match self {
            Self::Continue | Self::Unscaled => engine.suitable_method(),
            Self::Primal => Method::Primal,
            Self::Restart(method) => method,
        };
        Outcome::of(engine, Plan::new(method, options).clean_up(method), monitor)
    }
}
