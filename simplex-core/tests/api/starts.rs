use std::ops::ControlFlow;

use fastrand::Rng;
use simplex_core::generate::Family;
use simplex_core::{Algorithm, BasisStatus, Model, Observer, Options, Phase, Progress, StartMethod, Status};

use crate::support::{Log, assert_proved, assert_same_answer, logged, random_model, solver};

const BARRIER: &str = "barrier start and crossover";

fn from(start: StartMethod) -> Options {
    Options::new().start(start).threads(1)
}

fn energy() -> Model {
    Family::Energy.generate(40_000, 1).unwrap()
}

#[test]
fn every_start_gives_the_verdict_of_the_simplex_method() {
    for seed in 0..600 {
        let model = random_model(&mut Rng::with_seed(seed));
        let plain = solver(&model, from(StartMethod::Simplex)).solve();
        for start in [StartMethod::Barrier, StartMethod::FirstOrder] {
            let algorithm = [Algorithm::Auto, Algorithm::Primal, Algorithm::Dual][seed as usize % 3];
            let solution = solver(&model, from(start).algorithm(algorithm).presolve(seed % 4 == 0)).solve();
            assert_proved(&model, &solution);
            assert_same_answer(&plain, &solution);
        }
    }
}

#[test]
fn the_barrier_start_leaves_the_simplex_method_next_to_nothing() {
    for &family in Family::all().iter().filter(|family| !family.is_sized_by_dimension()) {
        let model = family.generate(8_000, 2).unwrap();
        let (solution, log) = logged(&model, from(StartMethod::Barrier).presolve(false));
        assert_proved(&model, &solution);
        assert_eq!(log.methods, [BARRIER], "{family}");
        let statistics = solution.statistics();
        assert!(statistics.phase2_iterations + statistics.safeguard_iterations <= 5, "{family}: {statistics:?}");
    }
}

#[test]
fn a_barrier_start_that_would_not_fit_is_left_out() {
    let model = Family::Stochastic.generate(5_000, 1).unwrap();
    let (solution, log) = logged(&model, from(StartMethod::Barrier).barrier_memory(1_000));
    assert_proved(&model, &solution);
    assert!(!log.phases.contains(&Phase::Barrier) && log.methods.len() == 2);
}

#[test]
fn the_barrier_start_wins_an_energy_model_and_shows_its_progress() {
    let model = energy();
    let plain = solver(&model, from(StartMethod::Simplex)).solve();
    let (solution, log) = logged(&model, from(StartMethod::Auto));
    assert_same_answer(&plain, &solution);
    assert_eq!(log.methods.last(), Some(&BARRIER));
    assert!(log.phases.contains(&Phase::Barrier));
    assert!(2 * solution.statistics().work < plain.statistics().work);
}

#[test]
fn a_race_in_little_memory_has_the_same_answer_and_its_pivots_never_fall() {
    let mut plain_wins = 0;
    for family in [Family::Energy, Family::Stochastic, Family::SetCover, Family::Staircase, Family::MultiCommodity] {
        for is_infeasible in [false, true] {
            let mut model = family.generate(30_000, 1).unwrap();
            if is_infeasible {
                let optimum = solver(&model, from(StartMethod::Auto)).solve().objective().unwrap();
                let costs: Vec<_> =
                    (0..model.num_columns()).map(|j| (model.var(j).unwrap(), model.costs()[j])).collect();
                let mut editor = solver(&model, Options::new());
                editor.add_row(costs, ..=optimum - 0.001 * optimum.abs()).unwrap();
                model = editor.into_model();
            }
            let (ample, ample_log) = logged(&model, from(StartMethod::Auto));
            let (tight, log) = logged(&model, from(StartMethod::Auto).memory_limit(60_000_000));
            assert_proved(&model, &tight);
            assert_same_answer(&ample, &tight);
            assert!(log.totals.is_sorted() && ample_log.totals.is_sorted(), "{family}");
            let plain_won = |log: &Log| !log.methods.last().unwrap().contains("start");
            if log.phases.contains(&Phase::FirstOrder) && plain_won(&log) && plain_won(&ample_log) {
                plain_wins += 1;
                assert_eq!(tight.statistics().iterations, ample.statistics().iterations, "{family}");
            }
        }
    }
    assert!(plain_wins > 0);
}

fn assert_resumes_cheaply(threads: usize, mut stop: impl Observer) {
    let (model, options) = (energy(), Options::new().threads(threads));
    let fresh = solver(&model, options.clone()).solve();
    let mut solver = solver(&model, options);
    assert_eq!(solver.solve_with(&mut stop).status(), Status::Interrupted);
    let resumed = solver.solve();
    assert_same_answer(&fresh, &resumed);
    assert!(resumed.statistics().work < 2 * fresh.statistics().work);
}

#[test]
fn a_stopped_race_resumes_for_little_more_than_a_fresh_solve() {
    assert_resumes_cheaply(1, Log { stop_at: Some(Phase::Barrier), ..Log::default() });
}

/// Runs `job` in a pool of its own. A pool that `is_busy` has one thread taken by something else.
#[cfg(feature = "parallel")]
fn in_pool<R: Send>(threads: usize, is_busy: bool, job: impl FnOnce() -> R + Send) -> R {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (_release, released) = std::sync::mpsc::channel::<()>();
    if is_busy {
        let (begin, begun) = std::sync::mpsc::channel();
        pool.spawn(move || _ = (begin.send(()), released.recv()));
        begun.recv().unwrap();
    }
    pool.install(job)
}

#[cfg(feature = "parallel")]
#[test]
fn so_does_a_race_on_two_threads() {
    // With no thread to run ahead on, the barrier start is sure to report.
    in_pool(2, true, || assert_resumes_cheaply(2, Log { stop_at: Some(Phase::Barrier), ..Log::default() }));
    // Otherwise it may end between two reports. By the third, a start is running ahead.
    let mut reports = 0;
    let third = move |_: &Progress| {
        reports += 1;
        if reports < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    in_pool(2, false, || assert_resumes_cheaply(2, third));
}

#[test]
fn a_stop_in_the_crossover_keeps_its_basis() {
    let model = Family::MultiCommodity.generate(20_000, 1).unwrap();
    let plain = solver(&model, from(StartMethod::Simplex)).solve();
    let mut solver = solver(&model, from(StartMethod::Barrier).max_steps(1));
    let stopped = solver.solve();
    assert_eq!((stopped.status(), stopped.statistics().iterations), (Status::IterationLimit, 1));
    assert!(stopped.basis().columns().iter().filter(|&&status| status == BasisStatus::Basic).count() > 100);
    solver.set_options(from(StartMethod::Simplex)).unwrap();
    let resumed = solver.solve();
    assert_same_answer(&plain, &resumed);
}

#[cfg(feature = "parallel")]
#[test]
fn a_race_ends_alike_whether_or_not_the_pool_has_a_thread_for_it() {
    let model = energy();
    for threads in [2, 6, 16] {
        let [first, second, busy] = [false, false, true].map(|is_busy| {
            let solution = in_pool(threads, is_busy, || solver(&model, Options::new()).solve());
            assert_proved(&model, &solution);
            (solution.statistics().iterations, solution.statistics().work, solution.values().to_vec())
        });
        assert!(second == first && busy == first, "{threads} threads");
    }
}

#[test]
fn without_the_crossover_an_optimum_comes_back_through_presolve_as_no_vertex() {
    let mut interior = 0;
    for seed in 0..1000 {
        let model = random_model(&mut Rng::with_seed(seed));
        let mut solver = solver(&model, from(StartMethod::Barrier).crossover(false).presolve(seed % 4 != 0));
        let mut log = Log::default();
        let solution = solver.solve_with(&mut log);
        assert_proved(&model, &solution);
        assert!(!log.methods.contains(&"a solve with the crossover"), "{seed}");
        if !solution.is_vertex() {
            interior += 1;
            assert!(solver.ranging().is_err());
            solver.update_options(|options| options.crossover(true)).unwrap();
            let vertex = solver.solve();
            assert!(vertex.is_vertex());
            assert_same_answer(&vertex, &solution);
        }
    }
    assert!(interior > 200, "{interior}");
}

#[test]
fn a_stop_reports_the_point_that_a_start_has_reached() {
    let model = energy();
    let optimum = solver(&model, from(StartMethod::Auto)).solve().objective().unwrap();
    for start in [StartMethod::Auto, StartMethod::Barrier] {
        let mut near = |progress: &Progress| match progress.gap.is_some_and(|gap| gap < 1e-5) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let stopped = solver(&model, from(start)).solve_with(&mut near);
        assert_eq!((stopped.status(), stopped.is_vertex()), (Status::Interrupted, false));
        assert!((stopped.objective().unwrap() - optimum).abs() < 1e-4 * optimum);
        assert!(stopped.gap().unwrap() < 1e-4 * optimum);
    }
}

/// The total variation of a noisy staircase, with a column for each absolute value.
#[test]
fn the_dual_of_a_network_is_found_behind_absolute_values_and_solved_again_after_an_edit() {
    let (mut builder, mut rng) = (simplex_core::ModelBuilder::new(simplex_core::Sense::Minimize), Rng::with_seed(1));
    let levels: Vec<_> = (0..1000).map(|_| builder.add_var(0.0, ..)).collect();
    for (k, &level) in levels.iter().enumerate() {
        let (seen, neighbour) = ((k / 50) as f64 + rng.f64(), levels[(k + 1) % levels.len()]);
        let (miss, jump) = (builder.add_var(1.0, 0.0..), builder.add_var(2.0, 0.0..));
        for sign in [1.0, -1.0] {
            builder.add_row([(level, sign), (miss, 1.0)], sign * seen..);
            builder.add_row([(level, sign), (neighbour, -sign), (jump, 1.0)], 0.0..);
        }
    }
    let model = builder.build().unwrap();
    let (mut network, mut log) = (solver(&model, Options::new()), Log::default());
    let mut plain = solver(&model, from(StartMethod::Simplex));
    let solution = network.solve_with(&mut log);
    assert_eq!(log.methods, ["network simplex"]);
    assert_proved(&model, &solution);
    assert_same_answer(&solution, &plain.solve());
    let [again, wanted] = [network, plain].map(|mut solver| {
        solver.set_var_bounds(levels[7], 3.0..).unwrap();
        solver.solve()
    });
    assert_same_answer(&again, &wanted);
    assert!(again.statistics().iterations < 50);
}

/// Cost scaling alone takes many times as long as pivots on such chains.
#[test]
fn a_long_project_is_scheduled_in_work_that_is_in_proportion_to_it() {
    const TASKS: usize = 9000;
    for can_be_crashed in [false, true] {
        let (mut builder, mut rng) =
            (simplex_core::ModelBuilder::new(simplex_core::Sense::Minimize), Rng::with_seed(1));
        let cost = |task: usize| if task + 1 == TASKS { 3000.0 } else { f64::from(!can_be_crashed) };
        let starts: Vec<_> = (0..TASKS).map(|task| builder.add_var(cost(task), 0.0..)).collect();
        for _ in 0..4 * TASKS {
            let (first, lag) = (rng.usize(..TASKS - 1), f64::from(rng.u8(1..9)));
            let mut terms = vec![(starts[(first + rng.usize(1..60)).min(TASKS - 1)], 1.0), (starts[first], -1.0)];
            terms.extend(can_be_crashed.then(|| (builder.add_var(1.0 + 8.0 * rng.f64(), 0.0..=0.5 * lag), 1.0)));
            builder.add_row(terms, lag..);
        }
        let model = builder.build().unwrap();
        let (solution, log) = logged(&model, Options::new());
        assert_eq!((log.methods, solution.status()), (vec!["network simplex"], Status::Optimal));
        assert_proved(&model, &solution);
        assert!(solution.statistics().work < 8000 * model.matrix().nnz() as u64, "{:?}", solution.statistics());
    }
}
