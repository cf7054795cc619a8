"""The solver for CVXPY: `problem.solve(solver=simplex_lp.cvxpy.SimplexLP())`."""

from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from . import _arrays
from ._answers import Solution
from ._arrays import Floats
from ._solver import Solver, integer_refusal

__all__ = ["SimplexLP"]

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "numerical_failure": settings.SOLVER_ERROR,
}


class SimplexLP(ConicSolver):
    """Solves any problem that CVXPY reduces to a linear program.

    Keywords, here or to `problem.solve`, are any of `simplex_lp.Options`, and `relax_integrality`,
    without which integer variables are refused. `problem.solver_stats.extra_stats` is the `Solution`.
    """

    BOUNDED_VARIABLES = True
    # So that integer variables get as far as `solve_via_data`, which refuses or relaxes them.
    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._options = options

    # CVXPY keeps its compiled problem, and our basis, only while the solver compares equal.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, SimplexLP) and self._options == other._options

    def __hash__(self) -> int:
        return hash(self.name())

    def name(self) -> str:
        """The name in CVXPY's messages."""
        return "SIMPLEX_LP"

    def import_solver(self) -> None:
        """Does nothing: the solver is part of this package."""

    def cite(self, data: Any) -> str:
        """A BibTeX entry."""
        return "@misc{simplex_lp, title = {simplex: a solver for linear programs}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Solution:
        """Minimises `c @ x` subject to `A @ x == b` in the first rows and `A @ x <= b` in the rest."""
        options = self._options | solver_opts
        # CVXPY leaves this option of its own among the solver's.
        options.pop("use_quad_obj", None)
        problem = data[settings.PARAM_PROB]
        if not options.pop("relax_integrality", False) and problem.is_mixed_integer():
            raise SolverError(integer_refusal("relax_integrality=True"))

        costs = data[settings.C]
        lower, upper = _arrays.bounds("", data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS], len(costs))
        booleans = [int(index[0]) for index in problem.x.boolean_idx]
        lower[booleans] = np.maximum(lower[booleans], 0.0)
        upper[booleans] = np.minimum(upper[booleans], 1.0)
        row_upper = data[settings.B]
        row_lower = np.where(np.arange(len(row_upper)) < data[self.DIMS].zero, row_upper, -np.inf)
        solver = Solver(costs, data[settings.A], row_lower, row_upper, lower, upper, **options)

        cache = {} if solver_cache is None else solver_cache
        basis = cache.get(self.name()) if warm_start else None
        if basis is not None and (len(basis.rows), len(basis.columns)) == solver.shape:
            solver.basis = basis
        solution = solver.solve(verbose=verbose)
        cache[self.name()] = solution.basis
        return solution

    def invert(self, solution: Solution, inverse_data: Any) -> Any:
        """The answer in CVXPY's terms. The duals of an infeasible problem are the Farkas vector."""

        def by_constraint(duals: Floats) -> Any:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            return get_dual_values(0.0 - duals, extract_dual_value, constraints)

        status = _STATUSES.get(solution.status, settings.USER_LIMIT)
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        if solution.objective is None:
            failure = failure_solution(status, statistics)
            if solution.farkas is not None:
                failure.dual_vars = by_constraint(solution.farkas)
            return failure
        objective = solution.objective + inverse_data[settings.OFFSET]
        values = {inverse_data[self.VAR_ID]: solution.values}
        return CvxpySolution(status, objective, values, by_constraint(solution.duals), statistics)
