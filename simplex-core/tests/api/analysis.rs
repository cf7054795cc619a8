use fastrand::Rng;
use simplex_core::{BasisStatus, Entity, Model, Options, Sense, Side, Solution, Solver, Status};

use crate::support::{INF, random_model, solver};

fn optimal_models() -> impl Iterator<Item = (Model, Solver, Solution)> {
    (0..400).filter_map(|seed| {
        let model = random_model(&mut Rng::with_seed(seed));
        let mut solver = Solver::new(model.clone());
        let solution = solver.solve();
        (solution.status() == Status::Optimal).then_some((model, solver, solution))
    })
}

/// Values inside a range and beyond each finite end, with whether they are inside.
fn probes((from, to): (f64, f64), now: f64) -> impl Iterator<Item = (f64, bool)> {
    assert!(from - 1e-9 <= now && now <= to + 1e-9, "{now} is not in {from}..{to}");
    let inside = [from.max(now - 100.0), to.min(now + 100.0)].map(|end| (now + 0.99 * (end - now), true));
    inside.into_iter().chain([(from - 0.1, false), (to + 0.1, false)]).filter(|(value, _)| value.is_finite())
}

/// Whether the basis of `solution` is still optimal after `edit`, with every column on the same side.
fn basis_survives(model: &Model, solution: &Solution, edit: impl FnOnce(&mut Solver)) -> bool {
    let mut solver = solver(model, Options::new().algorithm(simplex_core::Algorithm::Primal));
    edit(&mut solver);
    solver.set_basis(solution.basis().clone()).unwrap();
    let again = solver.solve();
    again.status() == Status::Optimal && again.statistics().iterations == 0
}

#[test]
fn the_basis_holds_inside_each_range_and_not_outside() {
    for (model, mut solver, solution) in optimal_models() {
        let ranging = solver.ranging().unwrap();
        for (j, &range) in ranging.costs().iter().enumerate() {
            for (cost, inside) in probes(range, model.costs()[j]) {
                assert_eq!(
                    basis_survives(&model, &solution, |solver| solver.set_cost(model.var(j).unwrap(), cost).unwrap()),
                    inside
                );
            }
        }
        let columns = (0..model.num_columns()).map(|j| {
            (
                Entity::Column(j),
                model.column_lower()[j],
                model.column_upper()[j],
                solution.values()[j],
                ranging.column_bounds()[j],
            )
        });
        let rows = (0..model.num_rows()).map(|i| {
            (
                Entity::Row(i),
                model.row_lower()[i],
                model.row_upper()[i],
                solution.activities()[i],
                ranging.row_bounds()[i],
            )
        });
        for (entity, lower, upper, value, range) in
            columns.chain(rows).filter(|entry| entry.1.is_finite() || entry.2.is_finite())
        {
            let is_lower = if (2.0 * value - lower - upper).abs() < 1e-9 {
                range.0 == -INF
            } else {
                value - lower < upper - value
            };
            for (bound, inside) in probes(range, if is_lower { lower } else { upper }) {
                let bounds = if lower == upper {
                    bound..=bound
                } else if is_lower {
                    bound..=upper
                } else {
                    lower..=bound
                };
                let edit = |solver: &mut Solver| match entity {
                    Entity::Column(j) => solver.set_var_bounds(model.var(j).unwrap(), bounds).unwrap(),
                    Entity::Row(i) => solver.set_row_bounds(model.row(i).unwrap(), bounds).unwrap(),
                };
                assert_eq!(basis_survives(&model, &solution, edit), inside, "{entity:?} {range:?} {bound}");
            }
        }
    }
}

#[test]
fn tableau_rows_hold_at_every_point_and_match_the_columns() {
    for (model, mut solver, solution) in optimal_models() {
        let value = |entity| match entity {
            Entity::Column(j) => j as f64 + 1.0,
            Entity::Row(i) => model
                .matrix()
                .iter()
                .filter(|(_, (row, _))| *row as usize == i)
                .map(|(value, (_, j))| value * f64::from(j + 1))
                .sum(),
        };
        for j in (0..model.num_columns()).filter(|&j| solution.basis().columns()[j] == BasisStatus::Basic) {
            let (basic, row) = (Entity::Column(j), solver.tableau_row(Entity::Column(j)).unwrap());
            assert!((row.iter().map(|&(entity, rate)| rate * value(entity)).sum::<f64>() - value(basic)).abs() < 1e-8);
            for (entity, rate) in row.into_iter().filter(|(_, rate)| rate.abs() > 1e-9) {
                assert!(
                    solver
                        .tableau_column(entity)
                        .unwrap()
                        .iter()
                        .any(|&(other, same)| other == basic && (same - rate).abs() < 1e-8)
                );
            }
            assert!(solver.tableau_column(basic).is_err() && solver.tableau_row(Entity::Row(99)).is_err());
        }
    }
}

fn status_with_only(model: &Model, members: &[(Entity, Side)]) -> Status {
    let side = |bounds: &[f64], entity: fn(usize) -> Entity, side, open| {
        (0..bounds.len())
            .map(|k| if members.contains(&(entity(k), side)) { bounds[k] } else { open })
            .collect::<Vec<f64>>()
    };
    let columns = (
        side(model.column_lower(), Entity::Column, Side::Lower, -INF),
        side(model.column_upper(), Entity::Column, Side::Upper, INF),
    );
    let rows = (
        side(model.row_lower(), Entity::Row, Side::Lower, -INF),
        side(model.row_upper(), Entity::Row, Side::Upper, INF),
    );
    let model =
        Model::from_matrix(Sense::Minimize, vec![0.0; model.num_columns()], model.matrix().clone(), columns, rows);
    Solver::new(model.unwrap()).solve().status()
}

#[test]
fn a_conflict_is_infeasible_and_needs_every_member() {
    let mut conflicts = 0;
    for model in (0..1500).map(|seed| random_model(&mut Rng::with_seed(seed))) {
        let mut solver = Solver::new(model.clone());
        let solution = solver.solve();
        let Ok(conflict) = solver.irreducible_conflict(&solution) else {
            assert_ne!(solution.status(), Status::Infeasible);
            continue;
        };
        let members = conflict.members();
        assert!(conflict.is_irreducible() && solver.ranging().is_err());
        assert_eq!(status_with_only(&model, members), Status::Infeasible);
        (0..members.len()).for_each(|k| {
            assert_eq!(status_with_only(&model, &[&members[..k], &members[k + 1..]].concat()), Status::Optimal)
        });
        conflicts += 1;
    }
    assert!(conflicts > 100);
}
