//! Solving the independent parts of a model, side by side where they are many, and putting their outcomes together.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::data::lp::{Claim, Interior, Lp, Vertex};
use crate::linalg::lists::put_back;
use crate::presolve::Parts;
use crate::runtime::control::Monitor;
use crate::runtime::simd::dot;
use crate::runtime::workers::{Workers, alongside, available_threads};
use crate::strategy::Outcome;
use crate::tuning::TUNING;
use crate::{Cancel, Options, Progress, Statistics};

/// How a part is solved.
pub(super) type Solve = fn(&Lp, &Options, &mut Monitor) -> Outcome;

/// What the parts that have ended add up to.
#[derive(Default)]
struct Ended {
    outcomes: Vec<(usize, Outcome)>,
    objective: f64,
    statistics: Statistics,
    /// With those of the losers of their races.
    total_iterations: u64,
}

pub(super) fn solve(lp: &Lp, parts: &Parts, solve: Solve, options: &Options, monitor: &mut Monitor) -> Outcome {
    let mut order: Vec<usize> = (0..parts.nonzeros().len()).collect();
    order.sort_by_key(|&part| Reverse(parts.nonzeros()[part]));
    let threads = available_threads(options.threads);
    let is_large =
        |&part: &usize| (parts.nonzeros()[part] * threads) as f64 > TUNING.large_part * lp.matrix.nnz() as f64;
    let (large, small) = order.split_at(order.partition_point(is_large));

    let (abort, ended) = (Cancel::new(), Mutex::new(Ended::default()));
    let (new_monitor, sign) = (monitor.detach(abort.clone()), monitor.objective_sign());
    let lock = || ended.lock().expect("no panic while the outcomes are locked");
    let solve_part = |part: usize, options: &Options, mut observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>| {
        let (model, mut monitor) = (parts.model(lp, part), new_monitor(&mut observer));
        let outcome = Outcome { engine: None, ..solve(&model, options, &mut monitor) };
        let mut ended = lock();
        ended.objective += dot(&model.cost, outcome.point().0);
        ended.statistics.add(&monitor.statistics());
        ended.total_iterations += monitor.total_iterations();
        ended.outcomes.push((part, outcome));
    };
    // The observer hears of the parts that have ended, and of the one on its own thread.
    let mut relay = |progress: &Progress| {
        let Ended { objective, total_iterations: iterations, .. } = *lock();
        let flow = monitor.relay(progress, sign * (lp.offset + objective), iterations);
        if flow.is_break() {
            abort.cancel();
        }
        flow
    };
    large.iter().for_each(|&part| solve_part(part, options, &mut relay));
    let (next, alone) = (AtomicUsize::new(0), options.clone().threads(1));
    let take_turns = |observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>| {
        while let Some(&part) = small.get(next.fetch_add(1, Relaxed)) {
            solve_part(part, &alone, observer);
        }
    };
    let mut workers = Workers::new(Some(threads));
    alongside(workers.helpers(usize::MAX), || take_turns(&mut relay), &|| {
        take_turns(&mut |_| ControlFlow::Continue(()))
    });
    workers.release();

    let Ended { mut outcomes, statistics, total_iterations, .. } = std::mem::take(&mut *lock());
    monitor.include(&statistics, total_iterations);
    outcomes.sort_by_key(|&(part, _)| part);
    combined(lp, parts, outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}

fn combined(lp: &Lp, parts: &Parts, outcomes: Vec<Outcome>) -> Outcome {
    // One infeasible part decides. A ray shows nothing until all the others are known to be feasible.
    let rank = |claim: &Claim| match claim {
        Claim::Infeasible(_) => 0,
        Claim::Stopped(_) => 1,
        Claim::Unbounded(_) => 2,
        Claim::Optimal => 3,
    };
    let spread = |length: usize, own: &[f64], members: &[u32]| {
        let mut whole = vec![0.0; length];
        put_back(&mut whole, own, members);
        whole
    };
    let claim = match outcomes.iter().map(|outcome| &outcome.claim).enumerate().min_by_key(|(_, claim)| rank(claim)) {
        Some((part, Claim::Infeasible(farkas))) => Claim::Infeasible(spread(lp.rows(), farkas, parts.rows(part))),
        Some((part, Claim::Unbounded(ray))) => Claim::Unbounded(spread(lp.columns(), ray, parts.columns(part))),
        Some((_, &Claim::Stopped(status))) => Claim::Stopped(status),
        _ => Claim::Optimal,
    };
    let has_point =
        matches!(claim, Claim::Optimal | Claim::Stopped(_)) && outcomes.iter().any(|o| o.interior.is_some());
    let mut vertex = Vertex::of_logicals(lp);
    let mut interior = has_point.then(|| Interior { values: vertex.values.clone(), duals: vertex.duals.clone() });
    for (part, outcome) in outcomes.iter().enumerate() {
        let (columns, rows, own) = (parts.columns(part), parts.rows(part), &outcome.vertex);
        if outcome.has_basis() {
            put_back(&mut vertex.values, &own.values, columns);
            put_back(&mut vertex.column_status, &own.column_status, columns);
            put_back(&mut vertex.duals, &own.duals, rows);
            put_back(&mut vertex.row_status, &own.row_status, rows);
        }
        if let Some(whole) = &mut interior {
            let (values, duals) = outcome.point();
            put_back(&mut whole.values, values, columns);
            put_back(&mut whole.duals, duals, rows);
        }
    }
    Outcome { interior, ..Outcome::new(vertex, claim) }
}
