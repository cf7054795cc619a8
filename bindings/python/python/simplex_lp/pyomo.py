"""The solver for Pyomo: `simplex_lp.pyomo.SimplexLP()`, or `SolverFactory("simplex_lp")` once this is imported."""

from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import OptSolver, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn

from ._answers import Solution
from ._draft import Draft, Terms
from ._native import __version__
from ._solver import Solver, integer_refusal

__all__ = ["SimplexLP"]

_ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "interrupted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "numerical_failure": (SolverStatus.error, TerminationCondition.solverFailure),
}

_LINEAR_COMPONENTS = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)

# Arguments of `solve` about the files that other solvers go through.
_IGNORED_ARGUMENTS = {"keepfiles", "symbolic_solver_labels", "logfile", "solnfile", "report_timing", "warmstart"}


@pyo.SolverFactory.register("simplex_lp", doc="The simplex solver for linear programs")
class SimplexLP(OptSolver):
    """Solves a linear Pyomo model.

    `options` takes any of `simplex_lp.Options`, and `relax_integrality`, without which integer
    variables are refused.
    """

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{**keywords, "type": "simplex_lp"})
        self._capabilities.linear = True

    def available(self, exception_flag: bool = True) -> bool:
        """Always true: the solver is part of this package."""
        return True

    def version(self) -> tuple[int, ...]:
        """The package's version."""
        return tuple(int(part) for part in __version__.split("."))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        suffixes: object = None,
        **ignored: object,
    ) -> Any:
        """Solves `model`, and returns `SolverResults` with the termination condition.

        An optimum is loaded into the variables and the import suffixes `dual`, `rc` and `slack`.
        With `load_solutions=False` it waits for `model.solutions.load_from(results)`.
        """
        if unknown := ignored.keys() - _IGNORED_ARGUMENTS:
            raise TypeError(f"solve() has no argument {min(unknown)!r}")
        settings = {"time_limit": timelimit, **self.options, **(options or {})}
        program = _Program(model, relax=settings.pop("relax_integrality", False))
        program.solver.set_options(**settings)
        solution = program.solver.solve(verbose=bool(tee))
        results = _results(model, program.solver, solution)
        if solution.status == "optimal" and load_solutions:
            program.load(solution, model)
        elif solution.status == "optimal":
            program.store(solution, results)
        return results


class _Program:
    """A model's active part, with the variables and constraints in the solver's order."""

    def __init__(self, model: Any, relax: bool) -> None:
        if not model.is_constructed():
            raise ValueError("the model is abstract; solve the result of its create_instance()")
        for kind in model.collect_ctypes(active=True):
            if issubclass(kind, ActiveComponent) and kind not in _LINEAR_COMPONENTS:
                raise ValueError(f"the model has a {kind.__name__}, and simplex_lp solves linear programs only")
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise ValueError(f"the model has {len(objectives)} active objectives")

        draft = Draft()
        terms, constant = _linear(objectives[0], objectives[0].expr) if objectives else ((), 0.0)
        draft.set_objective(terms)
        self.constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        for constraint in self.constraints:
            terms, offset = _linear(constraint, constraint.body)
            lower, upper = (None if bound is None else bound - offset for bound in (constraint.lb, constraint.ub))
            draft.add_row(terms, lower, upper)
        self.variables = draft.variables
        if not relax and not all(variable.is_continuous() for variable in self.variables):
            raise ValueError(integer_refusal("options={'relax_integrality': True}"))
        maximize = bool(objectives) and not objectives[0].is_minimizing()
        self.solver = draft.solver([variable.bounds for variable in self.variables], maximize, constant)

    def load(self, solution: Solution, model: Any) -> None:
        StaleFlagManager.mark_all_as_stale()
        for variable, value in zip(self.variables, solution.values.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
        imports = {
            "dual": (self.constraints, solution.duals.tolist()),
            "slack": (self.constraints, self._slacks(solution)),
            "rc": (self.variables, solution.reduced_costs.tolist()),
        }
        for name, suffix in active_import_suffix_generator(model):
            suffix.clear_all_values()
            if name in imports:
                suffix.update(zip(*imports[name], strict=True))

    def store(self, solution: Solution, results: Any) -> None:
        symbols = pyo.SymbolMap(pyo.NumericLabeler("x"))
        stored = results.solution.add()
        stored.status = SolutionStatus.optimal
        for variable, value, cost in zip(
            self.variables, solution.values.tolist(), solution.reduced_costs.tolist(), strict=True
        ):
            stored.variable[symbols.getSymbol(variable)] = {"Value": value, "Rc": cost}
        for row, dual, slack in zip(self.constraints, solution.duals.tolist(), self._slacks(solution), strict=True):
            stored.constraint[symbols.getSymbol(row)] = {"Dual": dual, "Slack": slack}
        results._smap = symbols

    def _slacks(self, solution: Solution) -> list[float]:
        """The farther finite bound less the activity, as Pyomo's own interfaces have it."""
        gaps = zip(
            (self.solver.row_lower - solution.activities).tolist(),
            (self.solver.row_upper - solution.activities).tolist(),
            strict=True,
        )
        return [max((gap for gap in pair if abs(gap) < float("inf")), key=abs, default=0.0) for pair in gaps]


def _linear(component: Any, expression: Any) -> tuple[Terms, float]:
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise ValueError(f"{component.name} is not linear, and simplex_lp solves linear programs only")
    return zip(form.linear_vars, form.linear_coefs, strict=True), form.constant


def _results(model: Any, solver: Solver, solution: Solution) -> Any:
    results = SolverResults()
    results.solver.name = "simplex_lp"
    results.solver.status, results.solver.termination_condition = _ENDINGS[solution.status]
    results.solver.termination_message = solution.status
    results.solver.wallclock_time = solution.seconds
    results.problem.name = model.name
    results.problem.sense = pyo.maximize if solver.maximize else pyo.minimize
    results.problem.number_of_constraints, results.problem.number_of_variables = solver.shape
    if solution.status == "optimal":
        results.problem.lower_bound = results.problem.upper_bound = solution.objective
    return results
