//! What loops of solves use: carried answers, checkpoints, the cut-off, points to start from, and relaxation.

use fastrand::Rng;
use simplex_core::generate::Family;
use simplex_core::{BasisStatus, Entity, Error, Model, ModelBuilder, Options, Sense, Side, Solution, Solver, Status};

use crate::edits::random_edit;
use crate::support::{INF, assert_proved, assert_same_answer, bounds_around, random_model, whole};

fn cold(model: &Model) -> Solution {
    Solver::new(model.clone()).solve()
}

fn columns_that_are(solution: &Solution, status: BasisStatus) -> impl Iterator<Item = usize> {
    (0..solution.values().len()).filter(move |&j| solution.basis().columns()[j] == status)
}

#[test]
fn edits_that_leave_the_proof_whole_cost_no_work() {
    let mut solver = Solver::new(Family::SetCover.generate(5000, 1).unwrap());
    let first = solver.solve();
    assert_eq!(solver.solve().statistics().work, 0);
    let unused = columns_that_are(&first, BasisStatus::Lower).find(|&j| first.reduced_costs()[j] > 0.0).unwrap();
    let var = solver.model().var(unused).unwrap();
    solver.set_cost(var, solver.model().costs()[unused] + 1.0).unwrap();
    solver.set_var_bounds(var, 0.0..=7.0).unwrap();
    let carried = solver.solve();
    assert_eq!((carried.statistics().work, carried.objective()), (0, first.objective()));
    assert!((carried.reduced_costs()[unused] - first.reduced_costs()[unused] - 1.0).abs() < 1e-9);
    assert!(solver.ranging().is_ok());
    solver.update_options(|options| options.tolerance(1e-11)).unwrap();
    assert_eq!(solver.solve().tolerance(), 1e-11);
}

#[test]
fn tightening_and_restoring_bounds_gives_the_cold_answers() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let model = random_model(rng);
        let (mut solver, mut undo) = (Solver::new(model.clone()), Vec::new());
        for _ in 0..60 {
            for _ in 0..rng.usize(..3).min(undo.len()) {
                let (var, bounds) = undo.pop().unwrap();
                solver.set_var_bounds(var, bounds).unwrap();
            }
            let j = rng.usize(..model.num_columns());
            let (lower, upper) = (solver.model().column_lower()[j], solver.model().column_upper()[j]);
            let cut = whole(rng, 3).clamp(lower, upper);
            undo.push((model.var(j).unwrap(), lower..=upper));
            solver.set_var_bounds(model.var(j).unwrap(), if rng.bool() { lower..=cut } else { cut..=upper }).unwrap();
            let warm = solver.solve();
            assert_proved(solver.model(), &warm);
            assert_same_answer(&warm, &cold(solver.model()));
        }
    }
}

#[test]
fn a_bound_that_is_given_back_costs_no_pivot() {
    let model = Family::SetCover.generate(5000, 1).unwrap();
    let mut solver = Solver::new(model.clone());
    let first = solver.solve();
    let mut pivots = 0;
    for j in columns_that_are(&first, BasisStatus::Basic).take(5) {
        solver.set_var_bounds(model.var(j).unwrap(), 0.0..=0.0).unwrap();
        pivots += solver.solve().statistics().iterations;
        solver.set_var_bounds(model.var(j).unwrap(), model.column_lower()[j]..=model.column_upper()[j]).unwrap();
        let back = solver.solve();
        assert_eq!(back.statistics().iterations, 0);
        assert_same_answer(&back, &first);
    }
    assert!(pivots > 5);
}

#[test]
fn a_rollback_restores_the_model_and_its_answer() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let (mut solver, mut saved) = (Solver::new(random_model(rng)), Vec::new());
        for _ in 0..80 {
            match rng.u8(..8) {
                0 => {
                    saved.push(solver.model().clone());
                    solver.checkpoint();
                }
                1 => match saved.pop() {
                    Some(model) => {
                        solver.rollback().unwrap();
                        assert_eq!(solver.model(), &model);
                        assert_eq!((solver.model().var(0), solver.model().row(0)), (model.var(0), model.row(0)));
                    }
                    None => assert!(matches!(solver.rollback(), Err(Error::Unavailable(_)))),
                },
                2 | 3 => {
                    let warm = solver.solve();
                    assert_proved(solver.model(), &warm);
                    assert_same_answer(&warm, &cold(solver.model()));
                }
                _ => random_edit(&mut solver, rng).into_iter().for_each(Result::unwrap),
            }
        }
    }
}

#[test]
fn a_rollback_costs_no_work_and_ends_the_handles_of_the_trial() {
    let mut solver = Solver::new(Family::SetCover.generate(2000, 1).unwrap());
    let first = solver.solve();
    solver.checkpoint();
    let row = solver.model().row(0).unwrap();
    let tried = solver.add_var(-1.0, 0.0..=1.0, [(row, 1.0)]).unwrap();
    assert!(solver.solve().objective() < first.objective());
    solver.rollback().unwrap();
    let again = solver.solve();
    assert_eq!((again.statistics().work, again.values()), (0, first.values()));
    solver.add_var(1.0, 0.0..=1.0, [(row, 1.0)]).unwrap();
    assert_eq!(solver.set_cost(tried, 1.0), Err(Error::UnknownVariable));
}

#[test]
fn a_cut_off_saves_pivots_and_its_bound_is_valid() {
    for (family, sense) in [(Family::SetCover, Sense::Minimize), (Family::Transportation, Sense::Maximize)] {
        let mut solver = Solver::new(family.generate(3000, 1).unwrap());
        let sign = if sense == Sense::Minimize { 1.0 } else { -1.0 };
        let model = solver.model().clone();
        (0..model.num_columns()).for_each(|j| solver.set_cost(model.var(j).unwrap(), sign * model.costs()[j]).unwrap());
        solver.set_sense(sense);
        let first = solver.solve();
        for j in columns_that_are(&first, BasisStatus::Basic).step_by(3) {
            solver.set_var_bounds(model.var(j).unwrap(), 0.0..=0.0).unwrap();
        }
        let whole = solver.clone().solve();
        let [before, after] = [&first, &whole].map(|solution| solution.objective().unwrap());
        let mut solve_within = |share: f64| {
            let cutoff = before + share * (after - before);
            solver.update_options(|options| options.cutoff(cutoff)).unwrap();
            (sign * cutoff, solver.solve())
        };
        let (cutoff, cut) = solve_within(0.3);
        let bound = sign * cut.objective().unwrap();
        assert!(
            cut.status() == Status::Cutoff && cutoff < bound && bound <= sign * after,
            "{family}: {}",
            cut.status()
        );
        assert!(cut.statistics().iterations < whole.statistics().iterations);
        assert_same_answer(&solve_within(1.001).1, &whole);
    }
}

#[test]
fn no_cut_off_hides_a_better_optimum() {
    let mut cuts = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(random_model(rng));
        let sign = if solver.model().sense() == Sense::Minimize { 1.0 } else { -1.0 };
        let Some(first) = solver.solve().objective() else { continue };
        for _ in 0..20 {
            let (var, centre) = (solver.model().var(rng.usize(..solver.model().num_columns())).unwrap(), whole(rng, 2));
            solver.checkpoint();
            solver.set_var_bounds(var, bounds_around(rng, centre)).unwrap();
            let cutoff = first + whole(rng, 3);
            solver.update_options(|options| options.cutoff(cutoff)).unwrap();
            match (solver.solve(), cold(solver.model())) {
                (cut, truth) if cut.status() == Status::Cutoff => {
                    let bound = sign * cut.objective().unwrap();
                    assert!(truth.status() != Status::Unbounded && sign * cutoff < bound);
                    assert!(truth.objective().is_none_or(|optimum| bound <= sign * optimum), "{seed}");
                    cuts += 1;
                }
                (warm, truth) => assert_same_answer(&warm, &truth),
            }
            solver.rollback().unwrap();
        }
    }
    assert!(cuts > 50, "{cuts}");
    assert!(Options::new().cutoff(f64::NAN).validate().is_err());
}

#[test]
fn any_point_is_a_start() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(random_model(rng));
        let size = [0.5, 1.0, 1e6, 1e300][rng.usize(..4)];
        let mut numbers = |count: usize| (0..count).map(|_| size * whole(rng, 4)).collect::<Vec<_>>();
        let (values, duals) = (numbers(solver.model().num_columns()), numbers(solver.model().num_rows()));
        solver.start_from(&values, rng.bool().then_some(&duals[..])).unwrap();
        if rng.bool() {
            random_edit(&mut solver, rng).into_iter().for_each(Result::unwrap);
        }
        assert_same_answer(&solver.solve(), &cold(solver.model()));
        assert!(solver.start_from(&[f64::NAN; 20][..values.len()], None).is_err());
    }
}

#[test]
fn a_point_at_the_optimum_saves_most_pivots() {
    for family in [Family::SetCover, Family::Staircase, Family::Energy] {
        let model = family.generate(3000, 1).unwrap();
        let first = crate::support::solver(&model, Options::new().presolve(false)).solve();
        for duals in [None, Some(first.duals())] {
            let mut solver = Solver::new(model.clone());
            solver.start_from(first.values(), duals).unwrap();
            let warm = solver.solve();
            assert_same_answer(&warm, &first);
            let pivots = [&warm, &first].map(|solution| solution.statistics().iterations);
            assert!(2 * pivots[0] < pivots[1], "{family}: {pivots:?}");
        }
    }
}

/// The least violation and the best objective there, from a model in which every bound is a row of its own.
fn relaxed_by_hand(model: &Model, weights: &[f64]) -> Option<(f64, Solution)> {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let x: Vec<_> = model.costs().iter().map(|_| builder.add_var(0.0, ..)).collect();
    let mut sums: Vec<_> = x.iter().map(|&var| vec![(var, 1.0)]).chain(vec![Vec::new(); model.num_rows()]).collect();
    model.matrix().iter().for_each(|(&value, (i, j))| sums[x.len() + i as usize].push((x[j as usize], value)));
    let lower = [model.column_lower(), model.row_lower()].concat();
    let upper = [model.column_upper(), model.row_upper()].concat();
    let mut misses = Vec::new();
    for (k, sum) in sums.iter().enumerate() {
        for (bounds, sign) in [(lower[k]..=INF, 1.0), (-INF..=upper[k], -1.0)] {
            let miss = weights[k].is_finite().then(|| builder.add_var(weights[k], 0.0..));
            builder.add_row(sum.iter().copied().chain(miss.map(|miss| (miss, sign))), bounds);
            misses.extend(miss.map(|miss| (miss, weights[k])));
        }
    }
    let mut solver = Solver::new(builder.build().unwrap());
    let violation = solver.solve().objective()?;
    solver.add_row(&misses, ..=violation + 1e-11).unwrap();
    misses.iter().for_each(|&(miss, _)| solver.set_cost(miss, 0.0).unwrap());
    x.iter().zip(model.costs()).for_each(|(&var, &cost)| solver.set_cost(var, cost).unwrap());
    solver.set_sense(model.sense());
    Some((violation, solver.solve()))
}

#[test]
fn a_relaxation_is_the_least_and_its_answer_the_best() {
    let mut mended = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut solver = Solver::new(random_model(rng));
        let var = solver.model().var(0).unwrap();
        solver.set_var_bounds(var, whole(rng, 6)..=whole(rng, 6) + 3.0).unwrap();
        let (model, columns) = (solver.model().clone(), solver.model().num_columns());
        let weights: Vec<f64> =
            (0..columns + model.num_rows()).map(|_| [1.0, 1.0, 0.3, 7.0, INF][rng.usize(..5)]).collect();
        let relaxation = solver.relax(&weights[..columns], &weights[columns..]).unwrap();
        assert_proved(relaxation.model(), relaxation.solution());
        let Some((violation, best)) = relaxed_by_hand(&model, &weights) else {
            assert!(relaxation.solution().status() == Status::Infeasible && relaxation.moves().is_empty());
            continue;
        };
        assert!((relaxation.violation() - violation).abs() < 1e-8 * (1.0 + violation), "{seed}");
        assert_same_answer(relaxation.solution(), &best);
        for moved in relaxation.moves() {
            let bound = |model: &Model| match (moved.entity, moved.side) {
                (Entity::Column(j), Side::Lower) => model.column_lower()[j],
                (Entity::Column(j), Side::Upper) => model.column_upper()[j],
                (Entity::Row(i), Side::Lower) => model.row_lower()[i],
                (Entity::Row(i), Side::Upper) => model.row_upper()[i],
            };
            assert_eq!((moved.from, moved.to), (bound(&model), bound(relaxation.model())));
            assert!((moved.to - moved.from).abs() > 1e-9, "{seed}");
        }
        mended += usize::from(violation > 1e-9);
    }
    assert!(mended > 100, "{mended}");
}

/// Power flows in a long ladder of lines. The weights of the proof decay to nothing with the distance from the overloaded
/// line, and only the bounds of all generators together make it one.
#[test]
fn a_load_that_bounded_generators_cannot_carry_is_infeasible_without_a_long_refinement() {
    const RUNGS: usize = 150;
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let swing = |bus: usize| if bus == 0 { 0.0 } else { INF };
    let angles: Vec<_> = (0..2 * RUNGS).map(|bus| builder.add_var(0.0, -swing(bus)..=swing(bus))).collect();
    let (mut balances, mut flows) = (vec![Vec::new(); 2 * RUNGS], Vec::new());
    let rungs = (0..RUNGS).map(|k| (2 * k, 2 * k + 1));
    for (k, (from, to)) in rungs.chain((2..2 * RUNGS).map(|bus| (bus - 2, bus))).enumerate() {
        let (flow, susceptance) = (builder.add_var(0.0, -500.0..=500.0), 10.0 + (k % 7) as f64);
        builder.add_row([(flow, 1.0), (angles[from], -susceptance), (angles[to], susceptance)], 0.0..=0.0);
        balances[from].push((flow, -1.0));
        balances[to].push((flow, 1.0));
        flows.push(flow);
    }
    let mut rng = Rng::with_seed(1);
    for mut terms in balances {
        terms.push((builder.add_var(1.0 + rng.f64(), 0.0..=1.9 + 0.2 * rng.f64()), 1.0));
        builder.add_row(terms, 1.0..=1.0);
    }
    let mut solver = Solver::new(builder.build().unwrap());
    assert_eq!(solver.solve().status(), Status::Optimal);
    solver.set_var_bounds(flows[RUNGS - 1], 3.0..=500.0).unwrap();
    let solution = solver.solve();
    assert_eq!(solution.status(), Status::Infeasible);
    assert_proved(solver.model(), &solution);
    assert!(solution.statistics().iterations < RUNGS as u64, "{:?}", solution.statistics());
}
