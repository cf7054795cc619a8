use proptest::prelude::*;
use simplex_core::{Model, ModelBuilder, Sense, Solver};
use simplex_io::{Format, read_basis, write_basis, write_model};

use crate::read;

const INF: f64 = f64::INFINITY;

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), (-40..40).prop_map(|quarters| f64::from(quarters) / 4.0)]
}

fn bounds() -> impl Strategy<Value = (f64, f64)> {
    (number(), number(), 0..6).prop_map(|(a, b, kind)| {
        [(a.min(b), a.max(b)), (a, a), (a, INF), (-INF, a), (-INF, INF), (0.0, INF)][kind as usize]
    })
}

/// With `standard`, a maximisation with equations and nonnegative variables.
pub fn model(values: impl Strategy<Value = f64>, standard: bool) -> impl Strategy<Value = Model> {
    let rows = prop::collection::vec((prop::collection::vec((0..6usize, values), 0..5), bounds(), number()), 0..6);
    (prop::collection::vec((number(), bounds()), 1..7), rows, any::<bool>(), number()).prop_map(
        move |(columns, rows, minimize, constant)| {
            let mut builder = ModelBuilder::new(if minimize && !standard { Sense::Minimize } else { Sense::Maximize });
            let vars: Vec<_> = columns
                .into_iter()
                .map(|(cost, (lower, upper))| builder.add_var(cost, if standard { 0.0..=INF } else { lower..=upper }))
                .collect();
            for (terms, (lower, upper), side) in rows {
                builder.add_row(
                    terms.into_iter().map(|(j, value)| (vars[j % vars.len()], value)),
                    if standard { side..=side } else { lower..=upper },
                );
            }
            let mut model = builder.build().unwrap();
            model.set_name("a model");
            model.set_constant(if standard { 0.0 } else { constant }).unwrap();
            model
        },
    )
}

pub fn written(model: &Model, format: Format) -> (Vec<u8>, usize) {
    let mut bytes = Vec::new();
    let warnings = write_model(model, format, &mut bytes).unwrap();
    (bytes, warnings.len())
}

fn numbers(model: &Model) -> impl PartialEq + std::fmt::Debug + use<> {
    let lists = [model.costs(), model.column_lower(), model.column_upper(), model.row_lower(), model.row_upper()]
        .map(<[f64]>::to_vec);
    (model.name().to_owned(), model.sense(), model.constant(), model.matrix().clone(), lists)
}

fn assert_round_trip(model: &Model, format: Format) {
    let (bytes, warnings) = written(model, format);
    assert_eq!(
        (numbers(read(&bytes).unwrap().model()), warnings),
        (numbers(model), 0),
        "{}",
        String::from_utf8_lossy(&bytes)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn mps_and_lp_keep_every_digit(model in model(prop_oneof![number(), -1e-9..1e-9, -1e30..1e30], false)) {
        assert_round_trip(&model, Format::Mps);
        assert_round_trip(&model, Format::Lp);
    }

    #[test]
    fn fixed_mps_keeps_short_numbers(model in model(number(), false)) {
        assert_round_trip(&model, Format::FixedMps);
    }

    #[test]
    fn dense_and_sparse_keep_a_standard_form(model in model(-1e3..1e3, true)) {
        assert_round_trip(&model, Format::Dense);
        assert_round_trip(&model, Format::Sparse);
    }

    #[test]
    fn any_model_keeps_its_status_in_standard_form(model in model(number(), false)) {
        let restated = read(written(&model, Format::Sparse).0).unwrap().into_model();
        prop_assert_eq!(Solver::new(restated).solve().status(), Solver::new(model).solve().status());
    }

    #[test]
    fn any_names_are_kept_or_reported(mut model in model(number(), false), names in prop::collection::vec("st|end|RHS|inf|x1|obj|[ -~é\t]{0,10}", 12)) {
        let (columns, rows) = (&names[..model.num_columns()], &names[6..6 + model.num_rows()]);
        model.set_names(columns.iter().collect(), rows.iter().collect()).unwrap();
        for format in [Format::Mps, Format::FixedMps, Format::Lp] {
            let (bytes, warnings) = written(&model, format);
            let again = read(&bytes).map_err(|error| format!("{error}\n{}", String::from_utf8_lossy(&bytes))).unwrap().into_model();
            prop_assert_eq!(numbers(&again), numbers(&model));
            let same = (0..columns.len()).all(|j| again.column_name(j) == model.column_name(j)) && (0..rows.len()).all(|i| again.row_name(i) == model.row_name(i));
            prop_assert!(same || warnings > 0);
        }
    }

    #[test]
    fn a_written_basis_restarts_without_a_pivot(model in model(number(), false)) {
        let (mut solver, mut bytes) = (Solver::new(model.clone()), Vec::new());
        let solution = solver.solve();
        write_basis(&model, solution.basis(), &mut bytes).unwrap();
        solver.set_basis(read_basis(&model, &bytes[..]).unwrap()).unwrap();
        prop_assert!(solution.objective().is_none() || solver.solve().statistics().iterations == 0);
    }
}
