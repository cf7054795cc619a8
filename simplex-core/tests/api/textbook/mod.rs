//! The slack start, the dual trace and chosen pivots, beside exact arithmetic.

mod exact;

use std::ops::ControlFlow::Continue;

use exact::{Constraint, Exact};
use fastrand::Rng;
use simplex_core::textbook::{BasisFault, Ending, Note, PivotFault, Settings, StandardForm, Start, Trace};
use simplex_core::{Model, ModelBuilder, Sense, Solver, Status};

use crate::support::{INF, random_model};

fn maximisation(costs: &[i128], constraints: &[Constraint]) -> Model {
    let mut builder = ModelBuilder::new(Sense::Maximize);
    let vars: Vec<_> = costs.iter().map(|&cost| builder.add_var(cost as f64, 0.0..)).collect();
    for Constraint { entries, slack, side } in constraints {
        let (lower, upper) =
            (if *slack > 0 { -INF } else { *side as f64 }, if *slack < 0 { INF } else { *side as f64 });
        builder.add_row(vars.iter().zip(entries).map(|(&var, &entry)| (var, entry as f64)), lower..=upper);
    }
    builder.build().unwrap()
}

fn form_of(costs: &[i128], rows: &[(&[i128], i128, i128)]) -> StandardForm {
    let constraints: Vec<_> =
        rows.iter().map(|&(entries, slack, side)| Constraint { entries: entries.to_vec(), slack, side }).collect();
    StandardForm::new(&maximisation(costs, &constraints)).unwrap()
}

/// Full of ties and zeros, and mostly feasible. For the dual method no cost is positive and no row an equation.
fn random_lesson(rng: &mut Rng, dual: bool) -> (Vec<i128>, Vec<Constraint>) {
    let point: Vec<i128> = (0..rng.usize(1..7)).map(|_| [0, 0, 1, 3][rng.usize(..4)]).collect();
    let costs = point.iter().map(|_| rng.i128(-5..=if dual { 0 } else { 5 })).collect();
    let constraint = |_| {
        let entries: Vec<i128> = point.iter().map(|_| [-3, -1, 0, 0, 1, 1, 2, 5][rng.usize(..8)]).collect();
        let slack = [1, -1, 0][rng.usize(..if dual { 2 } else { 3 })];
        let activity: i128 = entries.iter().zip(&point).map(|(entry, value)| entry * value).sum();
        Constraint { entries, slack, side: activity + slack * [0, 0, 0, 1, 4, -2][rng.usize(..6)] }
    };
    let count = 1 + point.len() % 3 + point.iter().sum::<i128>() as usize % 4;
    (costs, (0..count).map(constraint).collect())
}

/// Checks every vertex, and at each every conceivable choice. With `learner`, takes random ones that are allowed.
fn follow(
    costs: &[i128],
    constraints: &[Constraint],
    dual: bool,
    bland: bool,
    mut learner: Option<&mut Rng>,
) -> Ending {
    let form = StandardForm::new(&maximisation(costs, constraints)).unwrap();
    let mut exact = Exact::new(costs, constraints, dual);
    let mut verdict = None;
    let mut escaping = false;
    let trace = Trace::new(&form, Settings::new().start(Start::Slacks).dual(dual).bland(bland)).unwrap();
    let ending = trace.steer(|mut step| {
        assert_eq!(verdict, None, "a step after the end");
        escaping &= !step.notes().contains(&Note::Escaped);
        escaping |= step.notes().iter().any(|note| matches!(note, Note::Cycle(_)));
        let proposal = exact.proposal(bland || escaping);
        assert_eq!((step.entering(), step.leaving()), proposal);
        let allowed = exact.allowed();
        for (j, i) in exact.nonbasic().into_iter().flat_map(|j| exact.basic.iter().map(move |&i| (j, i))) {
            assert_eq!(step.choose(Some(j), Some(i)).is_ok(), allowed.contains(&(j, i)));
        }
        if let Some(&(entering, leaving)) = learner.as_mut().and_then(|rng| rng.choice(&allowed)) {
            step = step.choose(Some(entering), Some(leaving)).unwrap();
            assert_eq!(step.notes().contains(&Note::Chosen), (Some(entering), Some(leaving)) != proposal);
        }
        exact.assert_matches(&step);
        match (step.entering(), step.leaving()) {
            (Some(entering), Some(leaving)) => exact.pivot(entering, leaving),
            (Some(_), None) => verdict = Some(Status::Unbounded),
            (None, None) if exact.is_driving_out() => exact.begin_phase2(),
            (None, None) if exact.phase == 2 => verdict = Some(Status::Optimal),
            (None, _) => verdict = Some(Status::Infeasible),
        }
        Continue(step)
    });
    assert_eq!(Some(ending.solution().status()), verdict);
    assert!(ending.solution().objective().is_none_or(|objective| (objective - exact.objective()).abs() < 1e-8));
    ending
}

/// Returns how many were optimal, infeasible and unbounded, and the most pivots.
fn follow_random_lessons(dual: bool) -> ([usize; 3], u64) {
    let (mut counts, mut longest) = ([0; 3], 0);
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let (costs, constraints) = random_lesson(&mut rng, dual);
        let ending = follow(&costs, &constraints, dual, seed % 3 == 1, (seed % 3 == 2).then_some(&mut rng));
        let verdicts = [Status::Optimal, Status::Infeasible, Status::Unbounded];
        counts[verdicts.iter().position(|&status| status == ending.solution().status()).unwrap()] += 1;
        longest = longest.max(ending.solution().statistics().iterations);
    }
    (counts, longest)
}

#[test]
fn the_slack_start_agrees_with_exact_arithmetic() {
    let (counts, longest) = follow_random_lessons(false);
    assert!(counts.iter().all(|&count| count > 50) && longest > 5, "{counts:?}, {longest}");
}

#[test]
fn the_dual_trace_agrees_with_exact_arithmetic() {
    let (counts, longest) = follow_random_lessons(true);
    assert!(counts[0] > 50 && counts[1] > 50 && longest > 4, "{counts:?}, {longest}");
}

#[test]
fn the_dual_of_beales_problem_cycles_and_escapes() {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let vars = [0.0, 0.0, 1.0].map(|cost| builder.add_var(cost, 0.0..));
    for (entries, side) in
        [([0.25, 0.5, 0.0], 0.75), ([-8.0, -12.0, 0.0], -20.0), ([-1.0, -0.5, 1.0], 0.5), ([9.0, 3.0, 0.0], -6.0)]
    {
        builder.add_row(vars.into_iter().zip(entries), side..);
    }
    let form = StandardForm::new(&builder.build().unwrap()).unwrap();
    let mut notes = Vec::new();
    let ending = Trace::new(&form, Settings::new().dual(true)).unwrap().run(|step| {
        notes.extend_from_slice(step.notes());
        Continue(())
    });
    assert!(ending.cycled() && notes.contains(&Note::Cycle(0)) && notes.contains(&Note::Escaped));
    assert!((form.original_objective(ending.solution().objective().unwrap()) - 1.25).abs() < 1e-12);
}

#[test]
fn any_bounds_give_the_solvers_verdict_and_duals_in_the_models_sense() {
    let mut dual_runs = 0;
    for seed in 0..600 {
        let model = random_model(&mut Rng::with_seed(seed));
        let form = StandardForm::new(&model).unwrap();
        let expected = Solver::new(model.clone()).solve();
        let starts = [Start::Slacks, Start::UnitColumns].map(|start| Settings::new().start(start));
        let dual = Trace::new(&form, Settings::new().dual(true)).inspect(|_| dual_runs += 1);
        for trace in starts.map(|settings| Trace::new(&form, settings).unwrap()).into_iter().chain(dual) {
            let ending = trace.run(|_| Continue(()));
            let solution = ending.solution();
            assert_eq!(solution.status(), expected.status(), "seed {seed}");
            if let Some(objective) = expected.objective() {
                assert!((form.original_objective(solution.objective().unwrap()) - objective).abs() < 1e-6);
                assert!((dual_objective(&model, &form.original_duals(solution.duals())) - objective).abs() < 1e-6);
            }
        }
    }
    assert!(dual_runs > 10, "{dual_runs}");
}

/// The bound on the objective that these duals prove.
fn dual_objective(model: &Model, duals: &[f64]) -> f64 {
    let mut reduced = model.costs().to_vec();
    model.matrix().iter().for_each(|(entry, (i, j))| reduced[j as usize] -= entry * duals[i as usize]);
    let sum = |weights: &[f64], lower: &[f64], upper: &[f64]| -> f64 {
        let active =
            |k: usize| if (weights[k] > 0.0) == (model.sense() == Sense::Minimize) { lower[k] } else { upper[k] };
        (0..weights.len()).filter(|&k| weights[k].abs() > 1e-9).map(|k| weights[k] * active(k)).sum()
    };
    sum(duals, model.row_lower(), model.row_upper()) + sum(&reduced, model.column_lower(), model.column_upper())
}

fn first_basis(form: &StandardForm, settings: Settings) -> Vec<usize> {
    let mut basis = None;
    Trace::new(form, settings).unwrap().run(|step| {
        basis.get_or_insert(step.basic().to_vec());
        Continue(())
    });
    basis.unwrap()
}

#[test]
fn unit_columns_are_only_taken_when_asked_for() {
    // Row 1 has the unit columns 0, 2 and 3, of which only 2 is free of charge. That of row 2 would be negative.
    let form = form_of(&[3, 1, 0, -1, 0], &[(&[1, 2, 1, 1, 0], 0, 4), (&[0, 3, 0, 0, -1], 0, 2)]);
    assert_eq!(first_basis(&form, Settings::new().start(Start::Slacks)), [5, 6]);
    assert_eq!(first_basis(&form, Settings::new().start(Start::UnitColumns)), [2, 6]);
}

#[test]
fn a_row_with_two_bounds_needs_an_artificial_only_if_zero_violates_it() {
    for (bounds, basis) in [(-1.0..=2.0, [1, 2]), (0.0..=2.0, [1, 2]), (1.0..=2.0, [3, 2]), (-2.0..=-1.0, [3, 2])] {
        let mut builder = ModelBuilder::new(Sense::Maximize);
        let x = builder.add_var(1.0, 0.0..);
        builder.add_row([(x, 2.0)], bounds);
        let form = StandardForm::new(&builder.build().unwrap()).unwrap();
        assert_eq!(first_basis(&form, Settings::new().start(Start::Slacks)), basis);
    }
}

#[test]
fn the_dual_method_says_why_it_cannot_start() {
    let fault = |form| Trace::new(&form, Settings::new().dual(true)).unwrap_err();
    assert_eq!(fault(form_of(&[-1, 2], &[(&[2, 3], 1, 4)])), BasisFault::DualInfeasible(1, -2.0));
    assert_eq!(fault(form_of(&[-1, -2], &[(&[2, 3], 1, 4), (&[2, 2], 0, 2)])), BasisFault::NoSlack(1));
}

#[test]
fn a_refused_pivot_has_its_reason() {
    let form = form_of(&[3, -1], &[(&[1, 1], 1, 4), (&[2, 1], 1, 12), (&[-1, 1], 1, 5)]);
    let ending = Trace::new(&form, Settings::new().start(Start::Slacks)).unwrap().steer(|step| {
        if step.number() == 0 {
            let fault = |entering, leaving| step.choose(entering, leaving).err().unwrap();
            assert_eq!(fault(Some(2), None), PivotFault::NotNonbasic(2));
            assert_eq!(fault(Some(usize::MAX), None), PivotFault::NotNonbasic(usize::MAX));
            assert_eq!(fault(None, Some(1)), PivotFault::NotBasic(1));
            assert_eq!(fault(Some(1), None), PivotFault::NotImproving(1, 1.0));
            assert_eq!(fault(Some(0), Some(4)), PivotFault::WrongSign(-1.0));
            let PivotFault::RatioNotLeast(chosen, least) = fault(None, Some(3)) else { panic!() };
            assert_eq!((chosen.variable, chosen.value(), least.variable, least.value()), (3, 6.0, 2, 4.0));
        }
        Continue(step)
    });
    assert_eq!(ending.solution().objective(), Some(12.0));
}
