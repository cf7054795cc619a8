use fastrand::Rng;
use simplex_core::generate::Family;
use simplex_core::{
    Algorithm, Basis, BasisStatus, Error, Event, Matrix, Model, ModelBuilder, Observer, Options, Sense, Solver, Status,
};

use crate::support::{INF, assert_proved, assert_same_answer, random_model, solver};

#[test]
fn every_method_proves_the_same_answer() {
    let mut seen = Vec::new();
    for seed in 0..1500 {
        let model = random_model(&mut Rng::with_seed(seed));
        let first = Solver::new(model.clone()).solve();
        for algorithm in [Algorithm::Auto, Algorithm::Primal, Algorithm::Dual] {
            for on in [false, true] {
                let solution =
                    solver(&model, Options::new().algorithm(algorithm).presolve(on).scaling(on).perturbation(!on))
                        .solve();
                assert_proved(&model, &solution);
                assert_same_answer(&first, &solution);
            }
        }
        seen.push(first.status());
    }
    assert!([Status::Optimal, Status::Infeasible, Status::Unbounded].iter().all(|status| seen.contains(status)));
}

#[test]
fn any_statuses_are_a_start() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let model = random_model(rng);
        let kinds = [BasisStatus::Basic, BasisStatus::Basic, BasisStatus::Lower, BasisStatus::Upper, BasisStatus::Zero];
        let mut statuses = |count| (0..count).map(|_| kinds[rng.usize(..5)]).collect();
        let mut solver = Solver::new(model.clone());
        solver.set_basis(Basis::new(statuses(model.num_columns()), statuses(model.num_rows()))).unwrap();
        assert_proved(&model, &solver.solve());
    }
}

#[derive(Default)]
struct Choices(Vec<&'static str>);

impl Observer for Choices {
    fn event(&mut self, event: &Event) {
        if let Event::Chose { method, .. } = event {
            self.0.push(method);
        }
    }
}

#[test]
fn the_automatic_choices_agree_with_the_plain_dual() {
    let mut choices = Choices::default();
    for (family, size) in [
        (Family::Transportation, 80_000),
        (Family::SetCover, 40_000),
        (Family::MultiCommodity, 20_000),
        (Family::Staircase, 20_000),
    ] {
        let model = family.generate(size, 3).unwrap();
        let plain = solver(&model, Options::new().algorithm(Algorithm::Dual).presolve(false)).solve();
        for threads in [1, 2] {
            let solution = solver(&model, Options::new().threads(threads)).solve_with(&mut choices);
            assert_proved(&model, &solution);
            assert_same_answer(&plain, &solution);
        }
    }
    assert!(choices.0.contains(&"first-order start and crossover"), "{:?}", choices.0);
}

#[test]
fn a_wide_packing_model_goes_to_the_primal() {
    let (mut rng, mut builder, mut rows) = (Rng::with_seed(1), ModelBuilder::new(Sense::Maximize), vec![vec![]; 300]);
    for _ in 0..3000 {
        let var = builder.add_var(1.0 + rng.f64(), 0.0..);
        (0..6).for_each(|_| rows[rng.usize(..300)].push((var, 0.5 + rng.f64())));
    }
    for terms in rows {
        builder.add_row(terms, ..=10.0);
    }
    let model = builder.build().unwrap();
    let plain = solver(&model, Options::new().algorithm(Algorithm::Dual)).solve();
    for threads in [1, 2] {
        let mut choices = Choices::default();
        let solution = solver(&model, Options::new().threads(threads)).solve_with(&mut choices);
        assert_eq!(choices.0[0], "primal simplex");
        assert_proved(&model, &solution);
        assert_same_answer(&plain, &solution);
    }
}

/// Many random rows in a few variables, around a point; `tilt` makes two of them contradict.
fn tall_model(rng: &mut Rng, tilt: f64) -> Model {
    let mut builder = ModelBuilder::new(Sense::Maximize);
    let vars: Vec<_> = (0..30)
        .map(|j| builder.add_var(rng.f64() - 0.3, [-INF..=INF, 0.0..=INF, -2.0..=3.0, -INF..=1.0][j % 4].clone()))
        .collect();
    for i in 0..1500 {
        let terms: Vec<_> = (0..6).map(|_| (vars[rng.usize(..30)], rng.f64() - 0.5)).collect();
        builder.add_row(terms, [-INF..=1.0 + rng.f64(), -1.0 - rng.f64()..=INF, -2.0..=2.0][i % 3].clone());
    }
    builder.add_row(vars.iter().map(|&var| (var, 1.0)), tilt..);
    builder.build().unwrap()
}

#[test]
fn a_tall_model_is_solved_through_its_dual() {
    for (seed, tilt, status) in [(1, 0.0, Status::Optimal), (2, -5.0, Status::Optimal), (3, 500.0, Status::Infeasible)]
    {
        let (model, mut choices) = (tall_model(&mut Rng::with_seed(seed), tilt), Choices::default());
        let solution = Solver::new(model.clone()).solve_with(&mut choices);
        assert_eq!((solution.status(), choices.0[0]), (status, "the dual model"));
        assert_proved(&model, &solution);
    }
}

#[test]
fn duals_have_the_sign_of_the_models_own_sense() {
    for (sense, sign) in [(Sense::Maximize, 1.0), (Sense::Minimize, -1.0)] {
        let mut builder = ModelBuilder::new(sense);
        let (x, y) = (builder.add_var(3.0 * sign, 0.0..), builder.add_var(sign, 0.0..));
        let row = builder.add_row([(x, 1.0), (y, 1.0), (x, 1.0)], ..=8.0);
        let solution = Solver::new(builder.build().unwrap()).solve();
        assert_eq!((solution.value(x), solution.activity(row)), (Ok(4.0), Ok(8.0)));
        assert_eq!((solution.dual(row), solution.reduced_cost(y)), (Ok(1.5 * sign), Ok(-0.5 * sign)));
    }
}

#[test]
fn bad_models_are_typed_errors() {
    let build = |cost, bound, value| {
        let mut builder = ModelBuilder::new(Sense::Minimize);
        let x = builder.add_var(cost, bound..);
        builder.add_row([(x, value)], ..=1.0);
        builder.build()
    };
    for result in [build(f64::NAN, 0.0, 1.0), build(1.0, f64::NAN, 1.0), build(1.0, INF, 1.0), build(1.0, 0.0, INF)] {
        assert!(matches!(result, Err(Error::InvalidNumber { .. })));
    }
    let (foreign, mut builder) =
        (ModelBuilder::new(Sense::Minimize).add_var(0.0, ..), ModelBuilder::new(Sense::Minimize));
    builder.add_var(0.0, ..);
    builder.add_row([(foreign, 1.0)], ..);
    assert_eq!(builder.build(), Err(Error::UnknownVariable));
    let short = Model::from_matrix(Sense::Minimize, vec![1.0], Matrix::eye(2), Default::default(), Default::default());
    assert!(matches!(short, Err(Error::WrongLength { expected: 2, found: 1, .. })));
}

#[test]
fn an_empty_model_is_optimal() {
    for presolve in [false, true] {
        let model = ModelBuilder::new(Sense::Minimize).build().unwrap();
        assert_eq!(solver(&model, Options::new().presolve(presolve)).solve().objective(), Some(0.0));
    }
}

#[test]
fn extreme_numbers_end_without_a_panic_or_a_false_claim() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let mut number = || [1e300, -1e300, 1e-300, 1e18, -1e-12, 1.0, -1.0, 3.0, 0.0][rng.usize(..9)];
        let mut builder = ModelBuilder::new(Sense::Minimize);
        let vars: Vec<_> = (0..4).map(|_| builder.add_var(number(), -f64::abs(number())..)).collect();
        (0..4).for_each(|_| {
            _ = builder.add_row(vars.iter().map(|&var| (var, number())).collect::<Vec<_>>(), ..=number())
        });
        let algorithm = [Algorithm::Auto, Algorithm::Primal, Algorithm::Dual][seed as usize % 3];
        let solution =
            solver(&builder.build().unwrap(), Options::new().algorithm(algorithm).presolve(seed % 2 == 0)).solve();
        assert_eq!(solution.status() == Status::Optimal, solution.objective().is_some_and(f64::is_finite));
    }
}
