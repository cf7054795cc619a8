//! From a model to a checked answer: presolve, solve, postsolve, prove, and start again if need be.

mod by_parts;
mod exactly;
mod folded;
mod stages;

pub(crate) use stages::has_network;
use stages::run;

use crate::data::lp::{Claim, Interior, Lp, Vertex};
use crate::proof::{Finding, Ledger, Measured, Rounding, Standing, Sweep, certify, crossed_bounds, is_plain};
use crate::runtime::control::Monitor;
use crate::simplex::engine::{Engine, Method, Plan};
use crate::strategy::Outcome;
use crate::{Basis, Entity, Event, Model, Options, Solution, Status};

/// Two optima that differ by less than this share are the same.
const AGREEMENT: f64 = 1e-8;

/// A finding, and the point of a start: the best after a limit, or else the optimum in place of any finding.
type Found = (Finding, Option<Interior>);

/// What one solve leaves for the next to begin with.
#[derive(Clone, Default)]
pub(crate) enum WarmStart {
    #[default]
    Cold,
    Basis(Basis),
    /// An engine on the whole model, with its factors and weights.
    Engine(Box<Engine>),
}

/// Solves the model, and leaves in `start` where the next solve can begin.
pub(crate) fn solve(model: &Model, options: &Options, start: &mut WarmStart, monitor: &mut Monitor) -> Solution {
    let (lp, rounding) = (&model.lp, Rounding::new(&model.lp, options));
    let mut solution = match crossed_bounds(&rounding, options) {
        Some(entity) => with_crossed_bounds(model, entity, options),
        None if options.exact => {
            let Outcome { vertex, claim, .. } = run(lp, std::mem::take(start), options, monitor);
            let solution = exactly::finish(model, options, vertex, claim, monitor);
            *start = WarmStart::Basis(solution.basis.clone());
            solution
        }
        None => solve_in_doubles(model, &rounding, options, start, monitor),
    };
    solution.statistics = monitor.statistics();
    solution
}

/// The same, where an optimum that follows the `last` is checked only as far as it differs. Returns its ledger too.
pub(crate) fn solve_again(
    model: &Model,
    options: &Options,
    start: &mut WarmStart,
    last: Option<(Solution, Ledger)>,
    monitor: &mut Monitor,
) -> (Solution, Option<Ledger>) {
    let (lp, rounding) = (&model.lp, Rounding::new(&model.lp, options));
    if options.exact || !matches!(start, WarmStart::Engine(_)) || !is_plain(lp, last.as_ref().map(|last| &last.1)) {
        return (solve(model, options, start, monitor), None);
    }
    let mut outcome = run(lp, std::mem::take(start), options, monitor);
    if matches!(outcome.claim, Claim::Optimal)
        && let Some(engine) = outcome.engine.take()
    {
        match Ledger::check(model, &rounding, outcome.vertex, last) {
            Ok((solution, ledger)) => {
                *start = WarmStart::Engine(Box::new(engine));
                return (solution, Some(ledger));
            }
            Err(vertex) => (outcome.vertex, outcome.engine) = (vertex, Some(engine)),
        }
    }
    let found = prove(outcome, lp, &rounding, options, start, monitor);
    (answer(model, found, &rounding, options, start, monitor), None)
}

fn solve_in_doubles(
    model: &Model,
    rounding: &Rounding,
    options: &Options,
    start: &mut WarmStart,
    monitor: &mut Monitor,
) -> Solution {
    let found = find_as_meant(&model.lp, rounding, options, start, monitor);
    answer(model, found, rounding, options, start, monitor)
}

fn answer(
    model: &Model,
    (finding, interior): Found,
    rounding: &Rounding,
    options: &Options,
    start: &mut WarmStart,
    monitor: &mut Monitor,
) -> Solution {
    let Some(point) = interior.map(|point| Measured::new(&model.lp, point)) else {
        return finding.solution(model, rounding);
    };
    let was_stopped = finding.limit().is_some();
    let mut solution = finding.solution(model, rounding);
    if !was_stopped && point.holds() {
        point.answer(model, &mut solution);
        return solution;
    } else if !was_stopped {
        monitor.event(Event::Chose {
            method: "a solve with the crossover",
            reason: "the start's point is not accurate enough",
        });
        solution = solve_in_doubles(model, rounding, &options.clone().crossover(true), start, monitor);
    }
    if matches!(solution.status, Status::TimeLimit | Status::Interrupted | Status::IterationLimit) {
        point.offer(model, &mut solution);
    }
    solution
}

/// The verdict on a model whose pivots somebody else has chosen, and whether it overrules their claim.
///
/// It is the answer at their vertex, unless that proves nothing or rounding has put it somewhere else.
pub(crate) fn conclude(model: &Model, vertex: Vertex, claim: Claim) -> (Solution, bool) {
    let options = Options::new().threads(1);
    let (lp, rounding) = (&model.lp, Rounding::new(&model.lp, &options));
    let finding = Finding::new(lp, &rounding, vertex, claim).polished(lp, &rounding);
    let stands =
        finding.limit().is_some() || (finding.is_beyond_doubt(&rounding) && rounding.swept(Sweep::Specks).is_none());
    let theirs = finding.solution(model, &rounding);
    if stands {
        return (theirs, false);
    }
    let ours = solve(model, &options, &mut WarmStart::Cold, &mut options.monitor(1.0, None));
    let is_near = |(theirs, ours): (f64, f64)| (theirs - ours).abs() <= AGREEMENT * ours.abs().max(AGREEMENT);
    let agree = theirs.status == ours.status && theirs.objective.zip(ours.objective).is_none_or(is_near);
    if agree || ours.status == Status::NumericalFailure { (theirs, false) } else { (ours, true) }
}

fn with_crossed_bounds(model: &Model, entity: Entity, options: &Options) -> Solution {
    let lp = &model.lp;
    let gap = match entity {
        Entity::Column(j) => lp.lower[j] - lp.upper[j],
        Entity::Row(i) => lp.row_lower[i] - lp.row_upper[i],
    };
    Solution {
        crossed_bounds: Some(entity),
        shortfall: Some(0.5 * gap),
        tolerance: options.tolerance,
        feasibility_tolerance: if options.exact { 0.0 } else { options.feasibility_tolerance },
        exact: options.exact.then(Default::default),
        ..certify(model, Vertex::of_logicals(lp), Claim::Stopped(Status::Infeasible))
    }
}

/// Solves the model without its specks. If that proves nothing of the model as written, they do count.
fn find_as_meant(
    lp: &Lp,
    rounding: &Rounding,
    options: &Options,
    start: &mut WarmStart,
    monitor: &mut Monitor,
) -> Found {
    let mut find_swept = |meant: Lp, start: &mut WarmStart| {
        if let WarmStart::Engine(engine) = start {
            if engine.problem().matrix().nonzeros() == meant.matrix.nnz() {
                engine.reload(&meant);
            } else {
                let (columns, rows) = engine.statuses();
                *start = WarmStart::Basis(Basis::new(columns, rows));
            }
        }
        let (finding, interior) = find(&meant, rounding, options, start, monitor);
        // The next edits are followed one by one, from the numbers as written.
        if let WarmStart::Engine(engine) = start {
            engine.reload(lp);
        }
        let has_failed = finding.standing() == Standing::Unproved;
        ((finding.restated(&meant, rounding), interior), has_failed)
    };
    let Some(meant) = rounding.swept(Sweep::Specks) else { return find(lp, rounding, options, start, monitor) };
    let ((finding, interior), has_failed) = find_swept(meant, start);
    if has_failed || finding.standing() <= Standing::Borderline {
        return (finding, interior);
    }
    *start = WarmStart::Basis(basis_of(finding.vertex()));
    match rounding.swept(Sweep::Crossings) {
        Some(meant) => find_swept(meant, start).0,
        None => find(lp, rounding, options, start, monitor),
    }
}

/// The best finding on `lp`.
fn find(lp: &Lp, rounding: &Rounding, options: &Options, start: &mut WarmStart, monitor: &mut Monitor) -> Found {
    let outcome = run(lp, std::mem::take(start), options, monitor);
    prove(outcome, lp, rounding, options, start, monitor)
}

/// Where refinement finds no way on from one basis, another path may end at a better one.
fn prove(
    mut outcome: Outcome,
    lp: &Lp,
    rounding: &Rounding,
    options: &Options,
    start: &mut WarmStart,
    monitor: &mut Monitor,
) -> Found {
    let (has_basis, interior) = (outcome.has_basis(), outcome.interior.take());
    if !has_basis {
        return (
            Finding::new(lp, rounding, Vertex::of_logicals(lp), Claim::Stopped(Status::NumericalFailure)),
            interior,
        );
    }
    let mut restarts = [Method::Primal, Method::Dual].into_iter();
    let mut earlier: Option<Finding> = None;
    loop {
        let Outcome { vertex, claim, engine, .. } = outcome;
        let ended_at = basis_of(&vertex);
        let mut finding = Finding::new(lp, rounding, vertex, claim).refined(lp, rounding, options, monitor);
        let mut is_final = finding.standing() < Standing::Doubtful;
        if !is_final && finding.limit().is_none() {
            finding = exactly::settle(lp, rounding, finding, options, monitor);
            // Exact arithmetic forgives nothing, so its word on a borderline model is not the last.
            is_final = finding.standing() == Standing::Proved || finding.standing() == Standing::Doubtful;
        }
        let limit = finding.limit();
        if let Some(earlier) = earlier {
            finding = finding.better(earlier, lp);
        }
        if let Some(status) = limit.filter(|_| finding.standing() == Standing::Unproved) {
            finding = finding.stopped(lp, rounding, status);
        }
        let Some(method) = restarts.next().filter(|_| !is_final && limit.is_none()) else {
            let Vertex { column_status, row_status, .. } = finding.vertex();
            *start = match engine {
                Some(engine) if *column_status == ended_at.columns && *row_status == ended_at.rows => {
                    WarmStart::Engine(Box::new(engine))
                }
                _ => WarmStart::Basis(basis_of(finding.vertex())),
            };
            return (finding, interior);
        };
        drop(engine);
        earlier = Some(finding);
        outcome = Outcome::of(Engine::new(lp, options), Plan::new(method, options).clean_up(method), monitor);
    }
}

fn basis_of(vertex: &Vertex) -> Basis {
    Basis::new(vertex.column_status.clone(), vertex.row_status.clone())
}
