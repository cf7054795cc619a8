//! From an approximate solution to a basis near the optimum (Megiddo, 1991; Bixby and Saltzman, 1994).
//!
//! The costs are first moved so that the point is exactly optimal, and its residuals are ignored. *Pushes*
//! then make it basic without leaving the optimal face: a dual push takes a basic variable's reduced
//! cost to zero, a primal push takes a nonbasic variable to a bound, and either may end in a pivot.

mod conditioning;
pub(crate) mod given;
mod pushes;
mod shedding;

use pushes::Pusher;

use super::Point;
use crate::Status;
use crate::linalg::index::Variable;
use crate::runtime::control::Monitor;
use crate::simplex::engine::{Engine, Method, Tolerances};
use crate::simplex::scaled::ScaledProblem;
use crate::tuning::TUNING;

/// How a crossover goes about a point.
struct Manner {
    /// A column that elimination leaves no larger entry is taken to depend on the others.
    independent: f64,
    /// A push pivots on nothing smaller.
    least_pivot: f64,
    /// Of its ratio tests.
    tolerance: f64,
}

/// A point that is inexact anyway can afford loose ratio tests, and to be choosy about pivots.
const ROUGH: Manner = Manner { independent: 1e-3, least_pivot: 1e-4, tolerance: 1e-6 };
/// From an accurate one, the pushes should leave the simplex method nothing to do.
const CAREFUL: Manner = Manner { independent: 1e-5, least_pivot: 1e-6, tolerance: 1e-8 };

/// A factorisation that finds dependent columns undoes some pushes. They are made at most this often.
const MOST_ROUNDS: usize = 3;

/// Takes `engine` from the basis of all logicals to one near `point`, unless the monitor stops it.
/// Returns the method that suits that basis.
pub(crate) fn run(engine: &mut Engine, point: Point, monitor: &mut Monitor) -> Result<Method, Status> {
    let manner = if point.is_accurate { CAREFUL } else { ROUGH };
    let values = with_logicals(engine.problem(), point);
    let pushed_values = cross(engine, &values, point.duals, &manner, point.is_accurate, monitor)?;
    Ok(match point.is_accurate {
        true => engine.suitable_method(),
        false if pushed_values > TUNING.most_pushes_per_row * engine.problem().rows() => Method::Primal,
        false => Method::Dual,
    })
}

/// The same from the values of all variables. Returns how many were pushed.
fn cross(
    engine: &mut Engine,
    values: &[f64],
    duals: &[f64],
    manner: &Manner,
    is_optimum: bool,
    monitor: &mut Monitor,
) -> Result<usize, Status> {
    let tolerances = engine.tolerances();
    engine.set_tolerances(Tolerances { primal: manner.tolerance, dual: manner.tolerance });
    select_interior(engine, values, manner.independent);
    engine.refactor();
    engine.assume_optimal(values, duals);

    let mut pusher = Pusher::new(engine, monitor, manner.least_pivot);
    let mut pushed = push_all(&mut pusher);
    if is_optimum {
        pushed = pushed.and_then(|count| conditioning::improve(&mut pusher).map(|()| count));
    }
    engine.set_tolerances(tolerances);
    engine.end_pushes();
    if is_optimum && pushed.is_ok() {
        engine.rest_at_optimum();
    }
    pushed.inspect_err(|_| engine.settle())
}

/// Returns how many values there were to push.
fn push_all(pusher: &mut Pusher) -> Result<usize, Status> {
    let mut pushed = 0;
    for _ in 0..MOST_ROUNDS {
        shedding::shed_large_rows(pusher)?;
        pusher.push_duals()?;
        pushed += pusher.push_values()?;
        if !pusher.take_repaired() {
            break;
        }
    }
    Ok(pushed)
}

/// The values of all variables, with each logical where its dual puts it.
fn with_logicals(problem: &ScaledProblem, point: Point) -> Vec<f64> {
    let mut activities = vec![0.0; problem.rows()];
    problem.matrix().add_product(point.values, &mut activities);
    let mut values = point.values.to_vec();
    for (&activity, &dual) in activities.iter().zip(point.duals) {
        let (lower, upper) = problem.bounds(Variable::new(values.len()));
        let logical = if dual > 0.0 {
            upper
        } else if dual < 0.0 {
            lower
        } else {
            (-activity).clamp(lower, upper)
        };
        values.push(logical);
    }
    values
}

/// The distance of variable `j` from its nearer bound.
fn room(problem: &ScaledProblem, values: &[f64], j: usize) -> f64 {
    (values[j] - problem.lower()[j]).min(problem.upper()[j] - values[j])
}

/// A basis with as many of the variables that are off their bounds as are independent, which leaves the fewest pushes.
fn select_interior(engine: &mut Engine, values: &[f64], least_pivot: f64) {
    let interior = (0..values.len()).filter(|&j| room(engine.problem(), values, j) > 0.0);
    let interior: Vec<Variable> = interior.map(Variable::new).collect();
    engine.select_basis(&interior, least_pivot);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::lp::{Claim, Lp};
    use crate::simplex::engine::Plan;
    use crate::tests::{INF, lp, monitor, one_thread};

    /// The values at the basis that the crossover finds, which must need no further pivot.
    fn crossed(lp: &Lp, values: &[f64], duals: &[f64]) -> Vec<f64> {
        let options = one_thread().scaling(false).perturbation(false);
        let mut engine = Engine::new(lp, &options);
        let method = run(&mut engine, Point { values, duals, is_accurate: true }, &mut monitor()).unwrap();
        let mut rest = monitor();
        assert!(matches!(engine.solve(Plan::new(method, &options), &mut rest), Claim::Optimal));
        assert_eq!(rest.iterations(), 0);
        engine.vertex().values
    }

    #[test]
    fn primal_pushes_go_from_the_middle_of_the_optimal_face_to_a_corner() {
        let lp = lp([(-1.0, 0.0, 1.0), (-1.0, 0.0, 1.0), (-1.0, 0.0, 1.0), (1.0, 0.0, INF)], &[(-INF, [1.0; 4], 1.5)]);
        let mut values = crossed(&lp, &[0.5, 0.5, 0.5, 0.0], &[-1.0]);
        assert_eq!(values.pop(), Some(0.0));
        values.sort_by(f64::total_cmp);
        assert_eq!(values, [0.0, 0.5, 1.0]);
    }

    #[test]
    fn after_an_accurate_point_a_slightly_wrong_reduced_cost_flips_no_bound() {
        let lp = lp([(-1e-6, 0.0, 1e6)], &[(-INF, [1.0], 1.0)]);
        let options = one_thread().scaling(false).perturbation(false).max_steps(0);
        for (is_accurate, value) in [(true, 0.0), (false, 1e6)] {
            let mut engine = Engine::new(&lp, &options);
            run(&mut engine, Point { values: &[0.0], duals: &[0.0], is_accurate }, &mut monitor()).unwrap();
            engine.settle();
            engine.solve(Plan::new(Method::Dual, &options), &mut options.monitor(1.0, None));
            assert_eq!(engine.vertex().values, [value]);
        }
    }

    #[test]
    fn dual_pushes_choose_among_more_tight_rows_than_a_basis_needs() {
        let rows = [(-INF, [1.0, 0.0], 1.0), (-INF, [0.0, 1.0], 1.0), (-INF, [3.0, 1.0], 4.0), (-INF, [1.0, 2.0], 3.0)];
        let lp = lp([(-5.0, 0.0, INF), (-4.0, 0.0, INF)], &rows);
        assert!(crossed(&lp, &[1.0, 1.0], &[-1.0; 4]).iter().all(|value| (value - 1.0).abs() < 1e-12));
    }
}
