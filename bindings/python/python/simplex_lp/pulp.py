"""The solver for PuLP: `problem.solve(simplex_lp.pulp.SimplexLP())`."""

from typing import Any, Self, Unpack

import pulp

from ._answers import Solution
from ._draft import Draft
from ._options import Options
from ._solver import integer_refusal

__all__ = ["SimplexLP"]

_STATUSES = {
    "optimal": pulp.LpStatusOptimal,
    "infeasible": pulp.LpStatusInfeasible,
    "unbounded": pulp.LpStatusUnbounded,
    "numerical_failure": pulp.LpStatusUndefined,
}


class SimplexLP(pulp.LpSolver):
    """Sets the problem's status, each variable's `varValue` and `dj`, and each constraint's `pi` and `slack`.

    Signs are those of PuLP's default solver: `pi` is the objective's change per unit of the
    right-hand side, and `slack` is the right-hand side less the activity. Without an optimum all are None.

    Args:
        mip: False solves the relaxation of a model with integer variables, which is otherwise refused.
        msg: Whether the progress is printed.
        timeLimit: Seconds for the solve.
        options: Any of `simplex_lp.Options`.
    """

    name = "SimplexLP"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Unpack[Options]
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)

    def available(self) -> bool:
        """Always true: the solver is part of this package."""
        return True

    def copy(self) -> Self:
        """A solver with the same settings."""
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> int:
        """Solves `lp`, and returns PuLP's status. The `Solver` is left in `lp.solverModel`."""
        if lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError("the model has special ordered sets, and simplex_lp solves linear programs only")
        if self.mip and lp.isMIP():
            raise pulp.PulpSolverError(integer_refusal("SimplexLP(mip=False)"))
        # It was a dictionary before PuLP 3.3.1.
        constraints = list(lp.constraints() if callable(lp.constraints) else lp.constraints.values())
        draft = Draft()
        for variable in lp.variables():
            draft.column(variable)
        draft.set_objective(lp.objective.items())
        for constraint in constraints:
            draft.add_row(constraint.items(), constraint.getLb(), constraint.getUb())
        bounds = [(variable.lowBound, variable.upBound) for variable in draft.variables]
        solver = draft.solver(bounds, lp.sense == pulp.LpMaximize, lp.objective.constant)
        solver.set_options(**{"time_limit": self.timeLimit, **self.optionsDict})
        lp.solverModel = solver

        solution = solver.solve(verbose=bool(self.msg))
        _load(solution, draft.variables, constraints)
        status: int = _STATUSES.get(solution.status, pulp.LpStatusNotSolved)
        lp.assignStatus(status)
        return status


def _load(solution: Solution, variables: list[Any], constraints: list[Any]) -> None:
    optimal = solution.status == "optimal"
    for variable, value, cost in zip(variables, solution.values.tolist(), solution.reduced_costs.tolist(), strict=True):
        variable.varValue = value if optimal else None
        variable.dj = cost if optimal else None
    for row, activity, dual in zip(constraints, solution.activities.tolist(), solution.duals.tolist(), strict=True):
        row.pi = dual if optimal else None
        row.slack = -row.constant - activity if optimal else None
