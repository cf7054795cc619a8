use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use simplex_core::generate::Family;
use simplex_core::{Algorithm, Cancel, Options, Progress, Solver, Status};

use crate::support::{assert_proved, assert_same_answer, random_model, solver};

#[test]
fn one_pivot_at_a_time_reaches_the_answer() {
    let generated = [Family::Staircase, Family::SetCover].map(|family| family.generate(1500, 2).unwrap());
    for model in (0..300).map(|seed| random_model(&mut Rng::with_seed(seed))).chain(generated) {
        for algorithm in [Algorithm::Auto, Algorithm::Primal, Algorithm::Dual] {
            let mut solver = solver(&model, Options::new().algorithm(algorithm).max_steps(1));
            let solutions =
                (0..3000).map(|_| solver.solve()).inspect(|solution| assert!(solution.statistics().iterations <= 1));
            assert_proved(
                &model,
                &solutions.into_iter().find(|solution| solution.status() != Status::IterationLimit).unwrap(),
            );
        }
    }
}

#[test]
fn a_solve_stops_for_the_clock_the_flag_and_the_observer_and_resumes() {
    let model = Family::MultiCommodity.generate(10_000, 1).unwrap();
    let cancel = Cancel::new();
    let mut solver = solver(&model, Options::new().time_limit(Duration::ZERO));
    assert_eq!(solver.solve().status(), Status::TimeLimit);
    solver.set_options(Options::new().cancel(cancel.clone())).unwrap();
    assert_eq!(solver.solve_with(&mut |_: &Progress| ControlFlow::Break(())).status(), Status::Interrupted);
    let mut cancel_elsewhere = |progress: &Progress| {
        if progress.iterations > 0 {
            std::thread::scope(|scope| scope.spawn(|| cancel.cancel()).join().unwrap());
        }
        ControlFlow::Continue(())
    };
    assert_eq!(solver.solve_with(&mut cancel_elsewhere).status(), Status::Interrupted);
    cancel.reset();
    let moved = std::thread::spawn(move || solver.solve()).join().unwrap();
    assert_same_answer(&moved, &Solver::new(model).solve());
}

#[test]
fn invalid_options_are_refused() {
    let mut solver = Solver::new(Family::KleeMinty.generate(2, 0).unwrap());
    assert!(solver.set_options(Options::new().threads(0)).is_err());
    assert!(solver.set_options(Options::new().algorithm(Algorithm::Dual).rule("partial".parse().unwrap())).is_err());
}

#[cfg(feature = "parallel")]
#[test]
fn threads_change_no_pivot_and_a_race_repeats() {
    let run = |model, options: &Options, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solution = pool.install(|| solver(model, options.clone()).solve());
        (solution.statistics().iterations, solution.statistics().work, solution.values().to_vec())
    };
    let models = [Family::SetCover, Family::Transportation].map(|family| family.generate(40_000, 5).unwrap());
    for model in &models {
        for options in
            [Algorithm::Primal, Algorithm::Dual].map(|algorithm| Options::new().algorithm(algorithm).presolve(false))
        {
            let alone = run(model, &options, 1);
            assert!([2, 3].into_iter().all(|threads| run(model, &options, threads) == alone));
        }
        assert!(run(model, &Options::new(), 2) == run(model, &Options::new(), 2));
    }
}
