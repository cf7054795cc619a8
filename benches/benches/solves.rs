//! Whole solves: under each rule, from each start, and of a tiny model beside microlp.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use simplex_benches::{brief, model};
use simplex_core::generate::Family;
use simplex_core::rules::compare;
use simplex_core::{Algorithm, ModelBuilder, Options, Rule, Sense, Solver, StartMethod};

fn rules(criterion: &mut Criterion) {
    let model = model(Family::Staircase, 3_000);
    for (name, algorithm) in [("primal", Algorithm::Primal), ("dual", Algorithm::Dual)] {
        let options = Options::new().algorithm(algorithm).threads(1);
        for rule in
            Rule::names().iter().filter_map(|name| name.parse::<Rule>().ok()).filter(|rule| rule.supports(algorithm))
        {
            let rules = [rule];
            criterion.bench_function(&format!("{name}/{}", rules[0]), |bencher| {
                bencher.iter(|| compare(&model, &rules, &options).count())
            });
        }
    }
}

fn starts(criterion: &mut Criterion) {
    for family in [Family::Stochastic, Family::Energy] {
        let model = model(family, 20_000);
        for start in [StartMethod::Simplex, StartMethod::FirstOrder, StartMethod::Barrier] {
            criterion.bench_function(&format!("{family}/{start:?}"), |bencher| {
                bencher.iter(|| {
                    let mut solver = Solver::new(model.clone());
                    solver.set_options(Options::new().start(start).threads(1)).expect("the options are valid");
                    solver.solve().objective().expect("it has an optimum")
                })
            });
        }
    }
}

/// Maximise the first row subject to each other row being at most 100, with nonnegative variables.
type Dense = [[f64; 10]; 11];

fn with_simplex([costs, rows @ ..]: &Dense) -> f64 {
    let mut builder = ModelBuilder::new(Sense::Maximize);
    let vars = costs.map(|cost| builder.add_var(cost, 0.0..));
    for row in rows {
        builder.add_row(vars.into_iter().zip(*row), ..=100.0);
    }
    Solver::new(builder.build().expect("the numbers are finite")).solve().objective().expect("it is bounded")
}

fn with_microlp([costs, rows @ ..]: &Dense) -> f64 {
    let mut problem = microlp::Problem::new(microlp::OptimizationDirection::Maximize);
    let vars = costs.map(|cost| problem.add_var(cost, (0.0, f64::INFINITY)));
    for row in rows {
        problem.add_constraint(vars.into_iter().zip(*row), microlp::ComparisonOp::Le, 100.0);
    }
    problem.solve().expect("it is bounded").into_solution().expect("it has no limit").objective()
}

fn tiny(criterion: &mut Criterion) {
    let mut rng = fastrand::Rng::with_seed(1);
    let problems: Vec<Dense> =
        (0..100).map(|_| std::array::from_fn(|_| std::array::from_fn(|_| 1.0 + 9.0 * rng.f64()))).collect();
    assert!(problems.iter().all(|problem| (with_simplex(problem) - with_microlp(problem)).abs() < 1e-6));
    for (name, solve) in [("simplex", with_simplex as fn(&Dense) -> f64), ("microlp", with_microlp)] {
        let mut problems = problems.iter().cycle();
        criterion.bench_function(&format!("dense 10 x 10/{name}"), |bencher| {
            bencher.iter(|| black_box(problems.next()).map(solve))
        });
    }
}

criterion_group!(name = benches; config = brief(); targets = rules, starts, tiny);
criterion_main!(benches);
