//! What the tests of the rules share, and the tests of presolve as a whole.

mod random;
mod scale;

use super::rules::Problem;
use super::{Postsolve, presolve};
use crate::data::lp::Lp;
use crate::proof::certify;
use crate::{BasisStatus, Model, ModelBuilder, Options, Sense, Solution, Status, strategy};

pub const INF: f64 = f64::INFINITY;

/// A minimisation from `(cost, lower, upper)` columns and `(lower, coefficients, upper)` rows.
pub fn model<const N: usize>(columns: [(f64, f64, f64); N], rows: &[(f64, [f64; N], f64)]) -> Model {
    let mut builder = ModelBuilder::new(Sense::Minimize);
    let variables = columns.map(|(cost, lower, upper)| builder.add_var(cost, lower..=upper));
    for &(lower, coefficients, upper) in rows {
        builder.add_row(variables.into_iter().zip(coefficients), lower..=upper);
    }
    builder.build().unwrap()
}

/// Applies one rule, which must leave `size` rows and columns, and returns the restored optimum.
#[track_caller]
pub fn optimum_after<T>(model: &Model, size: (usize, usize), rule: impl FnOnce(&mut Problem) -> T) -> Solution {
    let deadline = Options::new().deadline();
    let mut problem = Problem::new(&model.lp, &deadline);
    rule(&mut problem);
    let (reduced, postsolve) = problem.finish();
    assert_eq!((reduced.rows(), reduced.columns()), size);
    let solution = restored(model, &reduced, &postsolve, &Options::new());
    assert_eq!(solution.status(), Status::Optimal);
    solution
}

/// Solves `reduced`, and certifies what postsolve makes of that with no further pivot.
fn restored(model: &Model, reduced: &Lp, postsolve: &Postsolve, options: &Options) -> Solution {
    let outcome = strategy::solve(reduced, options, &mut options.monitor(1.0, None));
    let (vertex, claim) = postsolve.restore(&model.lp, reduced, outcome.vertex, outcome.claim);
    let solution = certify(model, vertex, claim);
    let basis = solution.basis();
    let basic = basis.columns().iter().chain(basis.rows()).filter(|&&status| status == BasisStatus::Basic);
    assert_eq!(basic.count(), model.num_rows());
    solution
}

fn presolved(model: &Model) -> Option<(Lp, Postsolve)> {
    presolve(&model.lp, &Options::new().deadline(), |_| false)
}

#[test]
fn a_model_with_nothing_to_remove_is_not_copied() {
    let rows = [(-INF, [2.0, 1.0], 4.0), (-INF, [1.0, 3.0], 5.0)];
    assert!(presolved(&model([(-1.0, 0.0, INF), (-1.0, 0.0, INF)], &rows)).is_none());
}

#[test]
fn a_cancelled_presolve_stops_at_once() {
    let model = model([(1.0, 0.0, 1.0)], &[(0.5, [1.0], INF)]);
    assert!(presolved(&model).is_some());
    let cancel = crate::Cancel::new();
    cancel.cancel();
    assert!(presolve(&model.lp, &Options::new().cancel(cancel).deadline(), |_| false).is_none());
}

#[test]
fn a_conflict_between_reduced_rows_is_proved_on_the_original() {
    let rows = [(3.0, [1.0, 0.0, 0.0], INF), (0.0, [1.0, -1.0, 0.0], 0.0), (-INF, [0.0, 1.0, 1.0], 2.0)];
    let model = model([(1.0, 0.0, INF); 3], &rows);
    let (reduced, postsolve) = presolved(&model).unwrap();
    assert_eq!(reduced.rows(), 1);
    assert_eq!(restored(&model, &reduced, &postsolve, &Options::new()).farkas().unwrap(), [1.0, -1.0, -1.0]);
}

#[test]
fn a_ray_passes_through_a_substitution() {
    let model = model([(-1.0, 0.0, INF), (0.0, 1.0, INF)], &[(1.0, [2.0, -1.0], 1.0)]);
    let (reduced, postsolve) = presolved(&model).unwrap();
    assert_eq!(restored(&model, &reduced, &postsolve, &Options::new()).ray().unwrap(), [0.5, 1.0]);
}
