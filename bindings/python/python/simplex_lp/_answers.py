"""What a solver gives back. It is all plain data, which outlives the solver and can be pickled."""

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats

Status = Literal[
    "optimal", "infeasible", "unbounded", "iteration_limit", "time_limit", "interrupted", "numerical_failure", "cutoff"
]
Side = Literal["lower", "upper"]


class BasisStatus(IntEnum):
    """Where a column's value or a row's activity stands. ZERO is free and nonbasic."""

    BASIC = 0
    LOWER = 1
    UPPER = 2
    ZERO = 3


class Basis(NamedTuple):
    """The `BasisStatus` of each column and of each row."""

    columns: NDArray[np.int8]
    rows: NDArray[np.int8]


@dataclass(frozen=True, kw_only=True)
class ExactSolution:
    """The fields of `Solution` that prove its status, as fractions that need no tolerance. The others are None.

    Each number of the model counts as the shortest decimal that reads back as it, so 0.1 is 1/10.
    """

    objective: Fraction | None
    values: list[Fraction] | None
    activities: list[Fraction] | None
    duals: list[Fraction] | None
    reduced_costs: list[Fraction] | None
    farkas: list[Fraction] | None
    ray: list[Fraction] | None


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """The bounds and costs that had to move for an answer to hold, by more than the tolerance of their own terms.

    Attributes:
        count: How many moved.
        largest: The largest move, in the model's own units.
        at: The column or row of that move.
        what: Whether it is that of a bound or of a cost.
    """

    count: int
    largest: float
    at: tuple[Literal["column", "row"], int]
    what: Literal["bound", "cost"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """The outcome of a solve. Whatever the status, the arrays describe the last basic solution, if `vertex` is true.

    Attributes:
        status: How the solve ended. "optimal", "infeasible" and "unbounded" are proved.
        objective: The optimum with its constant, the current value at a limit, or the bound at a cut-off; else None.
        objective_error: For an optimum, a bound on how far `objective` is from the true one.
        values: The value of each column; a feasible point if the model is unbounded.
        activities: `matrix @ values`.
        duals: For each row, the objective's change per unit of its active bound.
        reduced_costs: `costs - matrix.T @ duals`, whether minimising or maximising.
        basis: The final basis, from which another solve can start.
        farkas: If infeasible, a `y` for which the least `y @ r` over the row bounds exceeds the
            greatest `(matrix.T @ y) @ x` over the column bounds.
        crossed_bounds: In place of `farkas`, a column or row whose lower bound exceeds its upper.
        ray: If unbounded, an improving direction that no bound blocks.
        exact: With the option `exact`, the answer in fractions; None if a limit stopped the solve.
        primal_residual: The largest violation of a bound.
        dual_residual: The largest violation of the sign of a dual or reduced cost.
        iterations: The pivots of this call.
        seconds: The time of this call.
        adjusted: What was forgiven as rounding, or under `feasibility_tolerance`; None if nothing was.
        shortfall: If infeasible, how far some bound must move at least.
        vertex: False for an optimum with `crossover=False`, whose basis is only a guess, and at a limit if a start
            was nearer to the optimum than any basis.
        gap: For a point that is no vertex, how far its objective is from that of its duals.
    """

    status: Status
    objective: float | None
    objective_error: float | None
    values: Floats
    activities: Floats
    duals: Floats
    reduced_costs: Floats
    basis: Basis
    farkas: Floats | None
    crossed_bounds: tuple[Literal["column", "row"], int] | None
    ray: Floats | None
    exact: ExactSolution | None
    primal_residual: float
    dual_residual: float
    iterations: int
    seconds: float
    adjusted: Adjustment | None = None
    shortfall: float | None = None
    vertex: bool = True
    gap: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranging:
    """The range of each number in which, with all others unchanged, the basis stays optimal.

    Each array has a row `(from, to)` for each column or row of the model. The bound in question is
    the one that it rests on; both, if they are equal; or, if it is basic, the nearer one.
    """

    costs: Floats
    column_bounds: Floats
    row_bounds: Floats


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Bounds that cannot all hold, each as an index and "lower" or "upper".

    `irreducible` says that each is needed. It is false if a limit cut the search short.
    """

    columns: list[tuple[int, Side]]
    rows: list[tuple[int, Side]]
    irreducible: bool
