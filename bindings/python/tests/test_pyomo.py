"""The Pyomo adapter beside Pyomo's own interface to HiGHS."""

import pyomo.environ as pyo
import pytest

from simplex_lp.pyomo import SimplexLP
from support import every_kind, finite, near, random_model


def build(model):
    def total(weights):
        return sum(weight * m.x[j] for j, weight in enumerate(weights.tolist()))

    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(model.costs)), bounds=lambda _, j: (finite(model.lower[j]), finite(model.upper[j])))
    sense = pyo.maximize if model.maximize else pyo.minimize
    m.objective = pyo.Objective(expr=total(model.costs) + model.constant, sense=sense)
    m.part = pyo.Block()
    m.part.rows = pyo.ConstraintList()
    for row, lower, upper in zip(model.matrix, model.row_lower, model.row_upper, strict=True):
        m.part.rows.add((finite(lower + 1), total(row) + 1, finite(upper + 1)))
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def numbers(m):
    variables = list(m.x.values())
    duals = [m.dual[row] for row in m.part.rows.values()]
    return [m.objective(), *(x.value for x in variables), *(m.rc[x] for x in variables), *duals]


@every_kind
def test_answers_agree_with_highs(model, status):
    ours, theirs = build(model), build(model)
    results = pyo.SolverFactory("simplex_lp").solve(ours)
    expected = pyo.SolverFactory("highs").solve(theirs, load_solutions=status == "optimal", options={"presolve": "off"})
    assert results.solver.termination_condition == expected.solver.termination_condition == status
    assert pyo.check_optimal_termination(results) == (status == "optimal")
    if status == "optimal":
        assert numbers(ours) == near(numbers(theirs))
        assert results.problem.upper_bound == near(theirs.objective())
    else:
        assert ours.x[0].value is None


def test_loading_can_wait():
    now, later = build(random_model(0, True)), build(random_model(0, True))
    SimplexLP().solve(now)
    results = SimplexLP().solve(later, load_solutions=False)
    assert later.x[0].value is None
    later.solutions.load_from(results)
    assert numbers(later) == numbers(now)


def small():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(within=pyo.NonNegativeReals)
    m.y = pyo.Var(within=pyo.Binary)
    m.y.fix(1)
    m.limit = pyo.Param(initialize=4, mutable=True)
    m.objective = pyo.Objective(expr=m.x + m.y, sense=pyo.maximize)
    m.row = pyo.Constraint(expr=2 * m.x * m.y + m.y <= m.limit)
    return m


def test_fixed_variables_parameters_and_inactive_rows():
    m = small()
    m.off = pyo.Constraint(expr=m.x**2 <= 0)
    m.off.deactivate()
    m.loose = pyo.Constraint(expr=m.x <= 10)
    m.slack = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    with SimplexLP() as solver:
        solver.solve(m, tee=True, keepfiles=False)
        assert (m.x.value, m.x.stale, m.slack[m.loose]) == (1.5, False, 8.5)
        m.limit = 7
        solver.solve(m)
        assert m.x.value == 3
        m.x.fix(4)
        assert solver.solve(m).solver.termination_condition == "infeasible"


def test_integer_variables_are_refused_unless_relaxed():
    m = small()
    m.x.domain = pyo.Integers
    solver = SimplexLP()
    with pytest.raises(ValueError, match="relax_integrality"):
        solver.solve(m)
    solver.options["relax_integrality"] = True
    solver.solve(m)
    assert m.x.value == 1.5


def test_what_is_not_linear_is_refused():
    m = small()
    m.y.unfix()
    with pytest.raises(ValueError, match="row is not linear"):
        SimplexLP().solve(m)
    m = small()
    m.z = pyo.Var([1, 2], bounds=(0, 1))
    m.choice = pyo.SOSConstraint(var=m.z, sos=1)
    with pytest.raises(ValueError, match="SOSConstraint"):
        SimplexLP().solve(m)


def test_limits():
    m = build(random_model(0, False))
    assert SimplexLP().solve(m, timelimit=0).solver.termination_condition == "maxTimeLimit"
    assert SimplexLP(options={"max_steps": 1}).solve(m).solver.termination_condition == "maxIterations"
