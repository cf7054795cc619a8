"""The PuLP adapter beside PuLP's own interface to HiGHS."""

import numpy as np
import pulp
import pytest

from simplex_lp.pulp import SimplexLP
from support import every_kind, finite, near, random_model


def build(model):
    problem = pulp.LpProblem("model", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    bounds = zip(map(finite, model.lower), map(finite, model.upper), strict=True)
    x = [problem.add_variable(f"x{j}", *pair) for j, pair in enumerate(bounds)]
    problem += pulp.lpDot(model.costs.tolist(), x) + model.constant
    for row, lower, upper in zip(model.matrix.tolist(), model.row_lower, model.row_upper, strict=True):
        if lower == upper:
            problem += pulp.lpDot(row, x) == upper
            continue
        if np.isfinite(lower):
            problem += pulp.lpDot(row, x) >= lower
        if np.isfinite(upper):
            problem += pulp.lpDot(row, x) <= upper
    return problem


@every_kind
def test_answers_agree_with_highs(model, status):
    ours, theirs = build(model), build(model)
    assert ours.solve(SimplexLP(msg=False)) == theirs.solve(pulp.HiGHS(msg=False, presolve="off"))
    assert (pulp.LpStatus[ours.status].lower(), ours.sol_status) == (status, theirs.sol_status)
    if status != "optimal":
        assert ours.objective.value() is None
        return
    assert ours.objective.value() == near(theirs.objective.value())
    # PuLP hands HiGHS a maximum as the minimum of the negative, and leaves the duals so.
    sign = -1 if model.maximize else 1
    for own, other in zip(ours.variables(), theirs.variables(), strict=True):
        assert (own.varValue, own.dj) == near((other.varValue, sign * other.dj))
    for own, other in zip(ours.constraints(), theirs.constraints(), strict=True):
        assert (own.pi, own.slack) == near((sign * other.pi, -other.value()))


@pytest.mark.parametrize("maximize", [False, True])
def test_pi_is_the_gain_per_unit_of_the_right_hand_side(maximize):
    problem = build(random_model(0, maximize))
    problem.solve(SimplexLP(msg=False))
    row = max(problem.constraints(), key=lambda row: abs(row.pi))
    predicted = problem.objective.value() + 1e-3 * row.pi
    row.changeRHS(1e-3 - row.constant)
    problem.solve(SimplexLP(msg=False))
    assert problem.objective.value() == near(predicted)


def test_integer_variables_are_refused_unless_relaxed():
    problem = pulp.LpProblem("whole", pulp.LpMaximize)
    x, switch = problem.add_variable("x", cat="Integer"), problem.add_variable("switch", cat="Binary")
    problem += x + switch
    problem += 2 * x <= 3
    with pytest.raises(pulp.PulpSolverError, match="mip=False"):
        problem.solve(SimplexLP())
    problem.solve(SimplexLP(mip=False).copy())
    assert (x.value(), switch.value()) == (1.5, 1)
    problem.sos1["pair"] = {x: 1, switch: 2}
    with pytest.raises(pulp.PulpSolverError, match="ordered sets"):
        problem.solve(SimplexLP(mip=False))


def test_a_model_without_an_objective():
    problem = pulp.LpProblem("feasibility")
    x = problem.add_variable("x")
    problem += 2 * x == 3
    assert (problem.solve(SimplexLP()), x.value()) == (pulp.LpStatusOptimal, 1.5)


@pytest.mark.parametrize("limit", [{"timeLimit": 0}, {"max_steps": 1}])
def test_a_limit_leaves_it_not_solved(limit):
    assert build(random_model(0, False)).solve(SimplexLP(**limit)) == pulp.LpStatusNotSolved
