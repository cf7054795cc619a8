//! From a model to a claim about it: presolve, a method, postsolve.

use super::{WarmStart, by_parts, folded};
use crate::data::lp::Lp;
use crate::data::origins::Origins;
use crate::presolve::{Parts, Postsolve, fold, presolve};
use crate::runtime::control::{Deadline, Monitor};
use crate::simplex::engine::Engine;
use crate::strategy::{self, Outcome, Winner, is_raced, network};
use crate::{Event, Options};

pub(super) fn run(lp: &Lp, start: WarmStart, options: &Options, monitor: &mut Monitor) -> Outcome {
    monitor.set_origins(|| Origins::Model);
    let outcome = match start {
        WarmStart::Cold => solve_cold(lp, options, monitor),
        WarmStart::Basis(basis) => solve_warm(Engine::at_basis(lp, &basis, options), lp, options, monitor),
        WarmStart::Engine(engine) => solve_warm(*engine, lp, options, monitor),
    };
    monitor.set_origins(|| Origins::Unknown);
    outcome
}

fn solve_cold(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    // Presolve would take longer than it saves.
    if let Some(network) = network::whole(lp, options) {
        return network::solve(network, lp, options, monitor);
    }
    let Some((reduced, postsolve)) = presolved(lp, options, monitor.deadline()) else {
        return match monitor.deadline().passed() {
            Some(status) => Outcome::unsolved(lp, status),
            None => solve_presolved(lp, options, monitor),
        };
    };
    let size = |lp: &Lp| [lp.rows(), lp.columns(), lp.matrix.nnz()];
    monitor.event(Event::Presolved { before: size(lp), after: size(&reduced) });
    monitor.set_origins(|| postsolve.origins());
    restore(solve_presolved(&reduced, options, monitor), lp, &reduced, postsolve)
}

/// Splits or folds a model that is large enough for that to pay, where it can.
fn solve_presolved(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    if !options.presolve || !is_raced(lp.rows(), lp.matrix.nnz(), options) {
        return strategy::solve(lp, options, monitor);
    }
    let Some(parts) = Parts::of(lp) else { return solve_connected(lp, options, monitor) };
    monitor.event(Event::Chose { method: "each part by itself", reason: "the parts share no row and no column" });
    by_parts::solve(lp, &parts, solve_connected, options, monitor)
}

fn solve_connected(lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    let may_pay = is_raced(lp.rows(), lp.matrix.nnz(), options);
    let Some((small, folding)) = may_pay.then(|| fold(lp, monitor.deadline())).flatten() else {
        return strategy::solve(lp, options, monitor);
    };
    monitor.event(Event::Chose { method: "the folded model", reason: "many rows and columns cannot be told apart" });
    let outcome = solve_cold(&small, options, monitor);
    drop(small);
    folded::unfold(outcome, &folding, lp, options, monitor).unwrap_or_else(|| strategy::solve(lp, options, monitor))
}

fn solve_warm(engine: Engine, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    strategy::resume(engine, options, monitor).unwrap_or_else(|unfinished| {
        // A basis cannot hold what a start had achieved when it was stopped, so the starts get a new chance.
        let presolved = presolved(lp, options, monitor.deadline());
        let smallest = presolved.as_ref().map_or(lp, |(reduced, _)| reduced);
        match (unfinished.race(smallest, options, monitor), presolved) {
            (Winner::Staged(outcome), Some((reduced, postsolve))) => restore(outcome, lp, &reduced, postsolve),
            (Winner::Plain(mut outcome), Some((reduced, postsolve))) => {
                outcome.interior = outcome.interior.map(|point| postsolve.restore_interior(lp, &reduced, point));
                outcome
            }
            (Winner::Staged(outcome) | Winner::Plain(outcome), None) => outcome,
        }
    })
}

/// Turns an outcome of the `reduced` problem into one of `lp`.
fn restore(outcome: Outcome, lp: &Lp, reduced: &Lp, postsolve: Postsolve) -> Outcome {
    drop(outcome.engine);
    let (vertex, claim) = postsolve.restore(lp, reduced, outcome.vertex, outcome.claim);
    let interior = outcome.interior.map(|point| postsolve.restore_interior(lp, reduced, point));
    Outcome { interior, ..Outcome::new(vertex, claim) }
}

fn presolved(lp: &Lp, options: &Options, deadline: &Deadline) -> Option<(Lp, Postsolve)> {
    options.presolve.then(|| presolve(lp, deadline, |reduced| network::whole(reduced, options).is_some())).flatten()
}

/// Whether the network start, which the options name, finds a network in the model.
pub(crate) fn has_network(lp: &Lp, options: &Options) -> bool {
    let is_one = |lp: &Lp| network::whole(lp, options).is_some() || network::embedded(lp, options).is_some();
    let bounds_cross = lp.lower.iter().zip(&lp.upper).chain(lp.row_lower.iter().zip(&lp.row_upper)).any(|(l, u)| l > u);
    is_one(lp)
        || (!bounds_cross && presolved(lp, options, &Deadline::start(None, None)).is_some_and(|(lp, _)| is_one(&lp)))
}
