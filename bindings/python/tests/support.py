"""Seeded models, and HiGHS's answers to them."""

from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
import pytest
import scipy.sparse

from simplex_lp import Solver

FIXTURES = Path(__file__).parents[3] / "fixtures"


@dataclass
class Model:
    costs: np.ndarray
    matrix: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    maximize: bool
    constant: float = 2.5

    def solver(self, **options):
        return Solver(**vars(self), **options)


def random_model(seed, maximize, status="optimal", rows=8, columns=12):
    """Rows and bounds of every kind. The numbers are generic, so an optimum and its duals are unique."""
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(rows, columns))
    point = rng.normal(size=columns)

    def around(centre, kinds):
        kinds = np.resize(kinds, len(centre))
        below = np.select([kinds == "at most", kinds == "free", kinds == "equal"], [np.inf, np.inf, 0], 1)
        above = np.select([kinds == "at least", kinds == "free", kinds == "equal"], [np.inf, np.inf, 0], 1)
        return centre - below * rng.uniform(0.5, 2, len(centre)), centre + above * rng.uniform(0.5, 2, len(centre))

    def multipliers(lower, upper):
        size = rng.normal(size=len(lower))
        return size * np.where(size > 0, np.isfinite(lower), np.isfinite(upper))

    row_lower, row_upper = around(matrix @ point, ["at most", "at least", "equal", "range"])
    lower, upper = around(point, ["at least", "range", "free", "at most", "range", "equal"])
    # Costs made from feasible duals bound the objective.
    costs = matrix.T @ multipliers(row_lower, row_upper) + multipliers(lower, upper)
    costs += 0.1 * rng.normal(size=columns) * (np.isfinite(lower) & np.isfinite(upper))
    costs += 0.1 * rng.random(columns) * (np.isfinite(lower) * 1.0 - np.isfinite(upper))
    if status == "infeasible":
        matrix[1] = 2 * matrix[0]
        row_lower[1] = 2 * row_upper[0] + 1
    if status == "unbounded":
        matrix[:, 0] = 0
        matrix[:2, 0] = [-1, 1]
        costs[0] = -1
    return Model(-costs if maximize else costs, matrix, row_lower, row_upper, lower, upper, maximize)


def highs_answer(model):
    """The status, the objective, and HiGHS's solution, whose duals are in the model's own sense."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    highs.addCols(len(model.costs), model.costs, model.lower, model.upper, 0, [], [], [])
    rows = scipy.sparse.csr_array(model.matrix)
    highs.addRows(rows.shape[0], model.row_lower, model.row_upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(model.constant)
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getObjectiveValue(), highs.getSolution()


def every_kind(test):
    """Runs `test(model, status)` on optimal, infeasible and unbounded models, minimised and maximised."""
    cases = [
        pytest.param(random_model(seed, maximize, status), status, id=f"{status}-{'max' if maximize else 'min'}-{seed}")
        for status in ("optimal", "infeasible", "unbounded")
        for maximize in (False, True)
        for seed in range(3)
    ]
    return pytest.mark.parametrize(("model", "status"), cases)(test)


def finite(bound):
    return float(bound) if np.isfinite(bound) else None


def near(expected):
    return None if expected is None else pytest.approx(expected, rel=1e-7, abs=1e-7)


def plant(**options):
    """Its optimum is 36, at (2, 6), with the duals (0, 1.5, 1)."""
    names = {"column_names": ["doors", "windows"], "row_names": ["saw", "lathe", "labour"]}
    return Solver([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], maximize=True, **names, **options)
