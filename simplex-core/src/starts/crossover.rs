//! From an approximate solution to a basis near the optimum (Megiddo, 1991; Bixby and Saltzman, 1994).
//!
//! The costs and the right-hand side are first moved so that the point is exactly optimal. *Pushes*
//! then make it basic without leaving the optimal face: a dual push takes a basic variable's reduced
//! cost to zero, a primal push takes a nonbasic variable to a bound, and either may end in a pivot.

use super::{Point, crash};
use crate::control::Monitor;
use crate::engine::{DOUBTFUL_PIVOT, Engine, Tolerances, pivots_disagree};
use crate::index::{Position, Variable};
use crate::ratio::{Block, DualRatioTest, PrimalRatioTest, Ties};
use crate::scaled::ScaledProblem;
use crate::state::{State, Variables};
use crate::{Phase, Status};

/// A push pivots on nothing smaller. The point is inexact anyway, so it can afford to be choosy.
const LEAST_PIVOT: f64 = 1e-4;
/// For the same reason its ratio tests are looser than the simplex method's.
const TOLERANCES: Tolerances = Tolerances { primal: 1e-6, dual: 1e-6 };

/// Takes `engine` from the basis of all logicals to one near `point`, unless the monitor stops it.
pub(crate) fn run(engine: &mut Engine, point: Point, monitor: &mut Monitor) -> Result<(), Status> {
    let tolerances = engine.tolerances();
    engine.set_tolerances(TOLERANCES);
    let (values, row_constants) = with_logicals(engine.problem(), point);
    crash_interior(engine, &values);
    engine.assume_optimal(&values, point.duals, row_constants);
    let pushed = push_duals(engine, &values, monitor).and_then(|()| push_values(engine, monitor));
    engine.set_tolerances(tolerances);
    engine.end_pushes();
    pushed
}

/// The values of all variables, with each logical where its dual puts it, and the constant that each
/// row then needs to hold exactly.
fn with_logicals(problem: &ScaledProblem, point: Point) -> (Vec<f64>, Vec<f64>) {
    let mut activities = vec![0.0; problem.rows()];
    problem.matrix().add_product(point.values, &mut activities);
    let mut values = point.values.to_vec();
    let mut row_constants = Vec::with_capacity(problem.rows());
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
        row_constants.push(-activity - logical);
    }
    (values, row_constants)
}

/// A first basis, in which the columns furthest from their bounds replace the logicals of tight rows.
fn crash_interior(engine: &mut Engine, values: &[f64]) {
    let problem = engine.problem();
    let room = |j: usize| (values[j] - problem.lower()[j]).min(problem.upper()[j] - values[j]);
    let priority: Vec<f32> = (0..problem.columns()).map(|j| room(j) as f32).collect();
    let tight = (problem.columns()..values.len()).map(|j| room(j) <= 0.0).collect();
    crash::triangular(engine, tight, &priority);
    engine.refactor();
}

fn check_limits(engine: &mut Engine, phase: Phase, monitor: &mut Monitor) -> Result<(), Status> {
    match engine.poll(monitor, phase) {
        Some(status) => Err(status),
        None if monitor.out_of_steps() => Err(Status::IterationLimit),
        None => Ok(()),
    }
}

fn rebuild(engine: &mut Engine) {
    engine.refactor();
    engine.compute_values();
}

fn push_duals(engine: &mut Engine, values: &[f64], monitor: &mut Monitor) -> Result<(), Status> {
    let mut ratio_test = DualRatioTest::default();
    engine.compute_values();
    let mut positions = engine.basis().positions();
    while let Some(position) = positions.next() {
        if engine.reduced_costs().get(engine.basis().variable(position)) == 0.0 {
            continue;
        }
        check_limits(engine, Phase::Dual1, monitor)?;
        if !push_dual(engine, &mut ratio_test, position, values, monitor) || engine.refactoring_is_due() {
            rebuild(engine);
            // A factorisation renumbers the positions.
            positions = engine.basis().positions();
        }
    }
    Ok(())
}

/// Takes the reduced cost at `position` to zero, or its variable out of the basis. Returns false if
/// the factors are too inaccurate for that.
fn push_dual(
    engine: &mut Engine,
    ratio_test: &mut DualRatioTest,
    position: Position,
    values: &[f64],
    monitor: &mut Monitor,
) -> bool {
    let leaving = engine.basis().variable(position);
    let reduced = engine.reduced_costs().get(leaving);
    let blocking = engine.find_dual_block(ratio_test, position, reduced.signum(), LEAST_PIVOT);
    let step_to = |j| (engine.reduced_costs().get(j) / engine.pivot_row().get(j) / reduced).max(0.0) * reduced;
    let Some((entering, step)) = blocking.map(|j| (j, step_to(j))).filter(|(_, step)| step.abs() < reduced.abs())
    else {
        engine.push_reduced_cost(leaving, reduced);
        return true;
    };
    engine.solve_column(entering);
    if pivots_disagree(engine.pivot_row().get(entering), engine.pivot_column().get(position), DOUBTFUL_PIVOT) {
        if !engine.basis().is_updated() {
            engine.drop_reduced_cost(leaving);
        }
        return false;
    }
    engine.push_reduced_cost(leaving, step);
    let side = State::on_bound(values[leaving.index()] >= engine.problem().upper()[leaving.index()]);
    engine.exchange(position, entering, engine.variables().value(entering), side);
    monitor.count_pivot(Phase::Dual1, false, step == 0.0);
    true
}

/// The direction of a nonbasic variable's nearer bound, and the distance to it.
fn nearest_bound(variables: &Variables, j: Variable) -> (f64, f64) {
    let (lower, upper) = variables.bounds(j);
    let below = variables.value(j) - lower;
    let above = upper - variables.value(j);
    if below <= above { (-1.0, below) } else { (1.0, above) }
}

fn push_values(engine: &mut Engine, monitor: &mut Monitor) -> Result<(), Status> {
    let mut ratio_test = PrimalRatioTest::default();
    engine.compute_values();
    let variables = engine.variables();
    let mut superbasic: Vec<Variable> = variables.all().filter(|&j| variables.state(j) == State::Free).collect();
    // The variables nearest a bound go first: they tend to reach it without a pivot.
    superbasic.sort_by(|&a, &b| nearest_bound(variables, a).1.total_cmp(&nearest_bound(variables, b).1));
    for entering in superbasic {
        check_limits(engine, Phase::Primal1, monitor)?;
        push_value(engine, &mut ratio_test, entering, monitor);
        if engine.refactoring_is_due() {
            rebuild(engine);
        }
    }
    Ok(())
}

/// Takes a nonbasic variable to its nearer bound, or into the basis.
fn push_value(engine: &mut Engine, ratio_test: &mut PrimalRatioTest, entering: Variable, monitor: &mut Monitor) {
    let (direction, _) = nearest_bound(engine.variables(), entering);
    match engine.find_block(ratio_test, entering, direction, false, Ties::HarrisAbove(LEAST_PIVOT)) {
        Block::OwnBound(length) => engine.move_to_bound(entering, direction, length),
        Block::Basic(breakpoint) => {
            let change = direction * breakpoint.step.max(0.0);
            engine.move_basics(change);
            engine.solve_row(breakpoint.position);
            let value = engine.variables().value(entering) + change;
            engine.exchange(breakpoint.position, entering, value, State::on_bound(breakpoint.at_upper));
            monitor.count_pivot(Phase::Primal1, false, change == 0.0);
        }
        Block::Nothing => {}
    }
}
