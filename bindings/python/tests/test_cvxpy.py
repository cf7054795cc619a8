"""The CVXPY adapter beside CVXPY's own interface to HiGHS."""

import cvxpy as cp
import numpy as np
import pytest

from simplex_lp.cvxpy import SimplexLP
from support import every_kind, near, random_model


def build(model):
    x = cp.Variable(len(model.costs), bounds=[model.lower, model.upper])
    equal = model.row_lower == model.row_upper
    at_most = np.isfinite(model.row_upper) & ~equal
    at_least = np.isfinite(model.row_lower) & ~equal
    constraints = [
        model.matrix[at_most] @ x <= model.row_upper[at_most],
        model.matrix[equal] @ x == model.row_upper[equal],
        model.matrix[at_least] @ x >= model.row_lower[at_least],
    ]
    return cp.Problem((cp.Maximize if model.maximize else cp.Minimize)(model.costs @ x + model.constant), constraints)


def duals(problem):
    return np.concatenate([constraint.dual_value for constraint in problem.constraints])


@every_kind
def test_answers_agree_with_highs(model, status):
    ours, theirs = build(model), build(model)
    assert ours.solve(solver=SimplexLP()) == near(theirs.solve(solver=cp.HIGHS, presolve="off"))
    assert ours.status == theirs.status == status
    assert ours.variables()[0].value == near(theirs.variables()[0].value)
    if status == "optimal":
        assert duals(ours) == near(duals(theirs))


def test_the_duals_of_an_infeasible_problem_prove_it():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 1, 2 * x <= 1])
    problem.solve(solver=SimplexLP())
    above, below = (constraint.dual_value for constraint in problem.constraints)
    assert below > 0 and above == near(2 * below)


def test_a_changed_parameter_is_solved_from_the_last_basis():
    rng = np.random.default_rng(0)
    x, weight = cp.Variable(10), cp.Parameter(nonneg=True, value=1.0)
    fit = cp.norm1(rng.normal(size=(40, 10)) @ x - rng.normal(size=40))
    problem = cp.Problem(cp.Minimize(fit + weight * cp.norm_inf(x)))
    problem.solve(solver=SimplexLP())
    cold = problem.solver_stats.num_iters
    weight.value = 1.1
    value = problem.solve(solver=SimplexLP())
    assert problem.solver_stats.num_iters < cold / 4
    assert value == near(problem.solve(solver=cp.HIGHS))


def test_integer_variables_are_refused_unless_relaxed():
    x, switches = cp.Variable(integer=True), cp.Variable(2, boolean=True)
    problem = cp.Problem(cp.Maximize(x + switches[0] - switches[1]), [2 * x <= 3])
    with pytest.raises(cp.SolverError, match="relax_integrality"):
        problem.solve(solver=SimplexLP())
    assert problem.solve(solver=SimplexLP(), relax_integrality=True) == near(2.5)
    assert problem.solve(solver=SimplexLP(relax_integrality=True)) == near(2.5)


def test_what_is_not_linear_is_refused():
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.norm2(cp.Variable(2) - 1))).solve(solver=SimplexLP())


def test_a_problem_without_constraints():
    assert cp.Problem(cp.Minimize(cp.Variable(nonneg=True) + 2)).solve(solver=SimplexLP()) == 2
    assert cp.Problem(cp.Maximize(cp.Variable())).solve(solver=SimplexLP()) == np.inf


def test_a_limit_is_reported():
    problem = build(random_model(0, False))
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=SimplexLP(max_steps=1))
    assert problem.status == cp.USER_LIMIT
