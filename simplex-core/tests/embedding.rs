//! What a program that embeds the solver relies on: checked input, handles, names and options.

#![forbid(unsafe_code)]

use std::collections::HashSet;
use std::time::Duration;

use simplex_core::sprs::TriMatIter;
use simplex_core::{
    Algorithm, Bounds, Cancel, Error, Matrix, Model, ModelBuilder, Options, Row, Sense, Side, Solver, Status, Var,
};

fn plant() -> (Model, [Var; 2], Row) {
    let mut builder = ModelBuilder::new(Sense::Maximize);
    let doors = builder.add_named_var("doors", 3.0, 0.0..=4.0);
    let windows = builder.add_var(5.0, 0.0..=6.0);
    let labour = builder.add_named_row("labour", [(doors, 3.0), (windows, 2.0)], ..=18.0);
    (builder.build().unwrap(), [doors, windows], labour)
}

fn model_of(matrix: Matrix) -> Result<Model, Error> {
    let (rows, columns) = matrix.shape();
    let bounds = |count: usize| (vec![1.0; count], vec![9.0; count]);
    Model::from_matrix(Sense::Minimize, vec![1.0; columns], matrix, bounds(columns), bounds(rows))
}

#[test]
fn an_index_outside_the_matrix_is_an_error() {
    let values = [1.0, 1.0];
    for outside in [2, 1_000_000_000] {
        let (good, bad) = ([0u32, 1], [0u32, outside]);
        let by_column = TriMatIter::new((2, 2), 2, bad.iter(), good.iter(), values.iter()).into_csc();
        let by_row = TriMatIter::new((2, 2), 2, good.iter(), bad.iter(), values.iter()).into_csr();
        assert!(matches!(model_of(by_column), Err(Error::InvalidMatrix(_))));
        assert!(matches!(model_of(by_row), Err(Error::InvalidMatrix(_))));
    }
}

#[test]
fn a_matrix_whose_offsets_do_not_start_at_zero_is_solved() {
    let matrix = Matrix::new_csc((2, 2), vec![5, 6, 7], vec![0, 1], vec![0.5, 0.25]);
    assert_eq!(Solver::new(model_of(matrix.clone()).unwrap()).solve().objective(), Some(6.0));
    assert_eq!(Solver::new(model_of(matrix.transpose_into()).unwrap()).solve().objective(), Some(6.0));
}

#[test]
fn a_coefficient_that_is_not_finite_names_its_row_and_column() {
    let place = |error: Error| match error {
        Error::InvalidNumber { row, index, .. } => (row, index),
        other => panic!("{other}"),
    };
    let error = model_of(Matrix::new((3, 2), vec![0, 0, 0, 1], vec![1], vec![f64::NAN])).unwrap_err();
    assert_eq!(error.to_string(), "coefficient of the column at index 1 in the row at index 2 is NaN");

    let (model, [doors, windows], labour) = plant();
    let mut solver = Solver::new(model);
    let rows = [([(doors, 1.0)], ..), ([(windows, f64::NAN)], ..)];
    assert_eq!(place(solver.add_rows(rows).unwrap_err()), (Some(2), 1));
    assert_eq!(place(solver.add_var(0.0, .., [(labour, f64::MAX); 2]).unwrap_err()), (Some(0), 2));
    assert_eq!(place(solver.set_coefficient(labour, windows, f64::INFINITY).unwrap_err()), (Some(0), 1));
    assert_eq!(place(solver.set_cost(windows, f64::NAN).unwrap_err()), (None, 1));
}

#[test]
fn clones_share_only_the_handles_that_they_inherited() {
    let (model, [doors, _], _) = plant();
    let mut solvers = [Solver::new(model.clone()), Solver::new(model.clone()), Solver::new(model)];
    let grow = |solver: &mut Solver| {
        let var = solver.add_var(1.0, 0.0..=1.0, []).unwrap();
        (var, solver.add_row([(doors, 1.0), (var, 1.0)], ..=2.0).unwrap())
    };
    let added: Vec<_> = solvers.iter_mut().map(grow).collect();
    for (k, solver) in solvers.iter_mut().enumerate() {
        let solution = solver.solve();
        for (owner, &(var, row)) in added.iter().enumerate() {
            assert_eq!((solution.value(var).is_ok(), solution.dual(row).is_ok()), (owner == k, owner == k));
            assert_eq!(solver.set_cost(var, 2.0).is_ok(), owner == k);
        }
    }

    let mut grandchild = solvers[0].clone();
    let (own, sibling) = (grow(&mut grandchild).0, grow(&mut solvers[0]).0);
    grandchild.remove_vars([doors]).unwrap();
    let indices = [added[0].0, own, sibling].map(|var| grandchild.model().index_of_var(var).ok());
    assert_eq!(indices, [Some(1), Some(2), None]);
    assert!(doors < added[0].0 && added[0].0 < own);
}

#[test]
fn names_are_found_and_follow_edits() {
    let (model, [doors, windows], labour) = plant();
    assert_eq!(["doors", "x2"].map(|name| model.find_var(name)), [Some(doors), Some(windows)]);
    assert_eq!(["x1", "x3", "x02", "x2_", "x0", "", "labour"].map(|name| model.find_var(name)), [None; 7]);
    assert_eq!((model.find_row("labour"), model.name_of_row(labour).unwrap().as_ref()), (Some(labour), "labour"));

    let mut solver = Solver::new(model);
    solver.solve();
    solver.set_var_name(windows, "doors").unwrap();
    assert_eq!(solver.model().find_var("doors"), Some(doors));
    solver.set_var_name(doors, "gates").unwrap();
    assert_eq!(["gates", "doors"].map(|name| solver.model().find_var(name)), [Some(doors), Some(windows)]);
    assert!(solver.ranging().is_ok());

    solver.set_var_name(windows, "panes").unwrap();
    solver.remove_vars([doors]).unwrap();
    assert_eq!(["gates", "panes"].map(|name| solver.model().find_var(name)), [None, Some(windows)]);
    assert_eq!(solver.model().name_of_var(doors), Err(Error::UnknownVariable));
    solver.set_row_name(labour, "").unwrap();
    assert_eq!(["labour", "r1"].map(|name| solver.model().find_row(name)), [None, Some(labour)]);
}

#[test]
fn automatic_names_avoid_given_ones() {
    let mut model = model_of(Matrix::eye(3)).unwrap();
    model.set_names(["x1", "x3_", "x3"].into_iter().collect(), ["r1", "r2", "r3"].into_iter().collect()).unwrap();
    let (first_var, first_row) = (model.var(0).unwrap(), model.row(0).unwrap());
    let mut solver = Solver::new(model);
    solver.remove_vars([first_var]).unwrap();
    solver.remove_rows([first_row]).unwrap();
    let var = solver.add_var(0.0, .., []).unwrap();
    let row = solver.add_row([], ..).unwrap();

    let model = solver.model();
    assert_eq!((0..3).map(|j| model.column_name(j)).collect::<HashSet<_>>().len(), 3);
    assert_eq!((0..3).map(|i| model.row_name(i)).collect::<Vec<_>>(), ["r2", "r3", "r3_"]);
    assert_eq!((model.find_var(&model.column_name(2)), model.find_row("r3_")), (Some(var), Some(row)));
}

#[test]
#[allow(clippy::needless_borrows_for_generic_args)]
fn terms_may_be_borrowed_and_bounds_mixed() {
    let (model, [doors, windows], labour) = plant();
    let mut solver = Solver::new(model);
    let sum = vec![(doors, 1.0), (windows, 1.0)];
    solver.add_row(&sum, ..=9.0).unwrap();
    solver.add_row(sum.iter(), ..=8.0).unwrap();
    solver.add_row(&[(windows, 1.0)], 1.0..).unwrap();
    solver.add_var(0.0, 0.0.., &[(labour, 1.0)]).unwrap();
    let rows = [(&sum[..], Bounds::new(..=5.0)), (&sum[..1], Bounds::new(2.0..)), (&[], Bounds::new(..))];
    solver.add_rows(rows).unwrap();
    assert_eq!(solver.solve().objective(), Some(21.0));
}

#[test]
fn options_are_read_back_and_changed_one_at_a_time() {
    let mut solver = Solver::new(plant().0);
    let limit = Duration::from_secs(9);
    let options = Options::new().time_limit(limit).max_steps(0).presolve(false).threads(1).cancel(Cancel::new());
    solver.set_options(options.rule("partial".parse().unwrap())).unwrap();
    assert_eq!(solver.solve().status(), Status::IterationLimit);

    assert!(solver.update_options(|options| options.algorithm(Algorithm::Dual)).is_err());
    solver.update_options(Options::without_max_steps).unwrap();
    let options = solver.options().clone();
    assert_eq!((options.get_algorithm(), options.get_presolve()), (Algorithm::Auto, false));
    assert_eq!((options.get_time_limit(), options.get_max_steps()), (Some(limit), None));
    assert_eq!((options.get_rule().unwrap().name(), options.get_threads()), ("partial", Some(1)));
    assert_eq!(solver.solve().objective(), Some(36.0));

    let bare = options.without_rule().without_time_limit().without_thread_limit().without_cancel().presolve(true);
    assert_eq!(format!("{bare:?}"), format!("{:?}", Options::new()));
}

#[test]
fn proofs_and_conflicts_are_read_by_handle() {
    let (model, [doors, windows], labour) = plant();
    let mut solver = Solver::new(model);
    let quota = solver.add_row([(windows, 1.0)], 7.0..).unwrap();
    solver.remove_rows([labour]).unwrap();
    solver.remove_vars([doors]).unwrap();
    let solution = solver.solve();
    assert!(solution.farkas_weight(quota).unwrap() > 0.0);
    assert_eq!(solution.farkas_weight(labour), Err(Error::UnknownRow));
    assert!(matches!(solution.ray_rate(windows), Err(Error::Unavailable(_))));
    let conflict = solver.irreducible_conflict(&solution).unwrap();
    assert_eq!(conflict.rows().collect::<Vec<_>>(), [(quota, Side::Lower)]);
    assert_eq!(conflict.vars().collect::<Vec<_>>(), [(windows, Side::Upper)]);

    solver.set_var_bounds(windows, 0.0..).unwrap();
    let solution = solver.solve();
    assert!(solution.ray_rate(windows).unwrap() > 0.0);
    assert!(matches!(solution.farkas_weight(quota), Err(Error::Unavailable(_))));
}

#[test]
fn ranges_are_read_by_handle() {
    let (model, [doors, windows], labour) = plant();
    let mut solver = Solver::new(model);
    solver.remove_vars([doors]).unwrap();
    solver.solve();
    let ranging = solver.ranging().unwrap();
    assert_eq!(ranging.cost(windows), Ok((0.0, f64::INFINITY)));
    assert_eq!(ranging.var_bound(windows), Ok((0.0, 9.0)));
    assert_eq!(ranging.row_bound(labour), Ok((12.0, f64::INFINITY)));
    assert_eq!(ranging.cost(doors), Err(Error::UnknownVariable));
}
