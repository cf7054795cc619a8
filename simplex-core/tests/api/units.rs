//! Verdicts that do not depend on the model's units.

use simplex_core::{Error, ModelBuilder, Sense, Solver, Status};

use crate::support::INF;

#[test]
fn a_bound_of_1e20_or_more_is_infinite() {
    for huge in [1e20, 1e30, f64::MAX] {
        let mut builder = ModelBuilder::new(Sense::Maximize);
        let x = builder.add_var(1.0, -huge..=huge);
        let row = builder.add_row([(x, 1.0)], ..=huge);
        let mut solver = Solver::new(builder.build().unwrap());
        assert_eq!(solver.solve().status(), Status::Unbounded);

        solver.set_var_bounds(x, 0.0..=huge).unwrap();
        solver.set_row_bounds(row, -huge..=huge).unwrap();
        solver.add_var(0.0, ..=huge, [(row, 1.0)]).unwrap();
        solver.add_row([(x, 2.0)], 1.0..=huge).unwrap();
        assert_eq!([solver.model().column_upper(), solver.model().row_upper()], [[INF; 2]; 2]);
        assert_eq!(solver.solve().status(), Status::Unbounded);
        assert!(matches!(solver.set_var_bounds(x, huge..), Err(Error::InvalidNumber { .. })));
    }
}

#[test]
fn a_smaller_bound_and_any_equation_keep_their_value() {
    for (bounds, optimum) in [(0.0..=9e19, 9e19), (1e25..=1e25, 1e25)] {
        let mut builder = ModelBuilder::new(Sense::Maximize);
        let x = builder.add_var(1.0, 0.0..);
        builder.add_row([(x, 1.0)], bounds);
        assert_eq!(Solver::new(builder.build().unwrap()).solve().objective(), Some(optimum));
    }
}
