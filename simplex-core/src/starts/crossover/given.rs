//! A crossover from a point in the model's units: one that the user gave, which may be anywhere, or a known optimum.

use super::{CAREFUL, cross};
use crate::Status;
use crate::linalg::index::Variable;
use crate::runtime::control::Monitor;
use crate::simplex::engine::Engine;

/// A value this near to a bound, as a share of one plus its size, is taken to be on it.
const ON_BOUND: f64 = 1e-9;

/// Takes `engine` from the basis of all logicals to one near the columns' `values`. They and the `duals`
/// of the minimisation are in the model's units, and no bounds cross.
pub(crate) fn run(
    engine: &mut Engine,
    values: &[f64],
    duals: Option<&[f64]>,
    is_optimum: bool,
    monitor: &mut Monitor,
) -> Result<(), Status> {
    let problem = engine.problem();
    let (column_units, row_units) = problem.units().split_at(problem.columns());
    let placed = |j: usize, value: f64| {
        let (lower, upper) = problem.bounds(Variable::new(j));
        let margin = ON_BOUND * (1.0 + value.abs());
        match (value - lower <= margin, upper - value <= margin) {
            (true, _) => lower,
            (_, true) => upper,
            _ => value,
        }
    };
    let mut point: Vec<f64> =
        values.iter().zip(column_units).enumerate().map(|(j, (x, unit))| placed(j, x / unit)).collect();
    let mut activities = vec![0.0; problem.rows()];
    problem.matrix().add_product(&point, &mut activities);
    point.extend(activities.iter().enumerate().map(|(i, activity)| placed(problem.columns() + i, -activity)));
    let scaled = |(i, unit): (usize, &f64)| duals.map_or(0.0, |duals| duals[i] * unit * problem.cost_factor());
    let duals: Vec<f64> = row_units.iter().enumerate().map(scaled).collect();
    if !point.iter().chain(&activities).chain(&duals).all(|number| number.is_finite()) {
        return Ok(());
    }
    cross(engine, &point, &duals, &CAREFUL, is_optimum, monitor).map(drop)
}
