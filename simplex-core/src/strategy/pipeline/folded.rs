//! From the optimum of a folded model to one of the model itself.

use crate::data::lp::{Claim, Interior, Lp};
use crate::presolve::Folding;
use crate::runtime::control::Monitor;
use crate::simplex::engine::Engine;
use crate::starts::crossover;
use crate::strategy::{self, Outcome};
use crate::{Event, Options, Status};

/// The outcome for `lp`, given that of its folding. `None` if that has no optimum, and so no point to go on from.
pub(super) fn unfold(
    folded: Outcome,
    folding: &Folding,
    lp: &Lp,
    options: &Options,
    monitor: &mut Monitor,
) -> Option<Outcome> {
    let (values, duals) = folded.point();
    let point = folding.unfold(values, duals);
    let Outcome { claim, .. } = { folded };
    match claim {
        Claim::Optimal if options.needs_a_basis() => {
            let outcome = cross_over(&point, lp, options, monitor);
            Some(if outcome.is_verdict() { outcome } else { Outcome { interior: Some(point), ..outcome } })
        }
        Claim::Optimal => Some(Outcome::without_basis(point)),
        Claim::Stopped(status @ (Status::TimeLimit | Status::Interrupted)) => {
            Some(Outcome { interior: Some(point), ..Outcome::unsolved(lp, status) })
        }
        _ => None,
    }
}

fn cross_over(point: &Interior, lp: &Lp, options: &Options, monitor: &mut Monitor) -> Outcome {
    monitor
        .event(Event::Chose { method: "a crossover", reason: "the folded model's optimum is no vertex of the whole" });
    let mut engine = Engine::new(lp, options);
    if let Err(status) = crossover::given::run(&mut engine, &point.values, Some(&point.duals), true, monitor) {
        return Outcome::at(engine, Claim::Stopped(status));
    }
    engine.ensure_factors();
    engine.settle();
    let options = &options.clone().without_cutoff();
    strategy::resume(engine, options, monitor).unwrap_or_else(|unfinished| unfinished.finish(lp, options, monitor))
}
