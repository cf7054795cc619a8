"""The solver that holds a model between solves."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike, fspath
from typing import Any, Literal, NamedTuple, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._answers import Adjustment, Basis, BasisStatus, Conflict, ExactSolution, Ranging, Side, Solution
from ._arrays import BoundsLike, Compressed, Floats, Indices, MatrixLike, Selection
from ._options import Options

Path = str | PathLike[str]

_VECTORS = ("costs", "lower", "upper", "row_lower", "row_upper")


class MovedBound(NamedTuple):
    """A bound that `Solver.relax` moved, of the column or row at `position`."""

    kind: Literal["column", "row"]
    position: int
    side: Side
    before: float
    after: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Relaxation:
    """What `Solver.relax` found.

    Attributes:
        moves: The bounds that moved, those of rows first.
        violation: The sum of each move's distance times its weight.
        solver: A solver for the model with its bounds so moved.
        solution: The proved answer to that model. It is infeasible only if the bounds that may move do not suffice.
    """

    moves: list[MovedBound]
    violation: float
    solver: "Solver"
    solution: Solution


class Solver:
    """Solves a linear program, and after edits solves it again from the last basis.

    It optimises `costs @ x + constant` subject to `row_lower <= matrix @ x <= row_upper` and
    `lower <= x <= upper`. The matrix is dense or SciPy sparse. A bound is an array or one number
    for all; None or an infinity is no bound. The data is copied. `Options` lists the options.

    Edits pick columns and rows by index, name, slice, mask, or a list of indices and names.
    An edit that raises changes nothing. A pickle keeps the model, the options and the basis.

    >>> solver = Solver([3, 5], [[3, 2]], row_upper=18, upper=[4, 6], maximize=True)
    >>> solver.solve().objective
    36.0
    >>> solver.set_row_bounds(0, None, 21)
    >>> solver.solve().values
    array([3., 6.])
    """

    def __init__(
        self,
        costs: ArrayLike,
        matrix: MatrixLike | None = None,
        row_lower: BoundsLike = None,
        row_upper: BoundsLike = None,
        lower: BoundsLike = 0.0,
        upper: BoundsLike = None,
        *,
        maximize: bool = False,
        constant: float = 0.0,
        column_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
        **options: Unpack[Options],
    ) -> None:
        objective = _arrays.finite_vector("costs", costs)
        rows = _arrays.no_rows() if matrix is None else _arrays.compress("matrix", matrix, len(objective))
        column_bounds = _arrays.bounds("", lower, upper, len(objective))
        row_bounds = _arrays.bounds("row_", row_lower, row_upper, rows.rows)
        self._native = _native.Solver(maximize, objective, column_bounds, rows, row_bounds)
        self._native.set_constant(constant)
        self._native.name_columns(0, _arrays.names("column_names", column_names, len(objective)))
        self._native.name_rows(0, _arrays.names("row_names", row_names, rows.rows))
        self._native.set_options(options)

    @classmethod
    def _holding(cls, native: _native.Solver) -> Self:
        solver = cls.__new__(cls)
        solver._native = native
        return solver

    @classmethod
    def read(
        cls, path: Path, format: str | None = None, *, relax_integrality: bool = False, **options: Unpack[Options]
    ) -> Self:
        """Reads an MPS, LP, DIMACS, dense or sparse file, packed or not. The content tells the format.

        A file with integer columns raises ValueError unless `relax_integrality` is set.
        Whatever else the reader remarks on is a UserWarning.
        """
        native, remarks, integer_columns = _native.Solver.read(path, format)
        if integer_columns and not relax_integrality:
            raise ValueError(f"{fspath(path)}: {integer_refusal('relax_integrality=True')}")
        native.set_options(options)
        _warn(path, remarks)
        return cls._holding(native)

    def write(self, path: Path, format: str | None = None) -> None:
        """Writes the model as "mps", "fixed-mps", "lp", "dense", "sparse" or "dimacs"; by default by its extension."""
        _warn(path, self._native.write(path, format))

    def copy(self) -> Self:
        """An independent solver with the same model, options and basis."""
        return self._holding(self._native.copy())

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        """Plain data. Every later release reads it, so keys may be added but none changed."""
        native = self._native
        state: dict[str, Any] = {name: native.vector(name) for name in _VECTORS}
        state |= {"matrix": native.matrix(), "maximize": native.maximize(), "constant": native.constant()}
        state |= {"names": native.given_names(), "options": native.options(), "basis": native.basis()}
        return state | {"attributes": {name: value for name, value in vars(self).items() if name != "_native"}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        costs, lower, upper, row_lower, row_upper = (np.array(state[name], np.float64) for name in _VECTORS)
        values, indices, starts = state["matrix"]
        none = np.zeros(0)
        empty_rows = _arrays.no_rows()._replace(starts=np.zeros(len(row_lower) + 1, np.int64))
        native = _native.Solver(state["maximize"], none, (none, none), empty_rows, (row_lower, row_upper))
        columns = Compressed(starts.astype(np.int64), indices.astype(np.int64), values.astype(np.float64))
        native.add_columns(costs, columns, (lower, upper))
        native.set_constant(state["constant"])
        native = native.named(*state["names"])
        native.set_options(state["options"])
        self._native = native
        self.basis = state["basis"]
        vars(self).update(state["attributes"])

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<simplex_lp.Solver with {rows} rows and {columns} columns>"

    @property
    def options(self) -> Options:
        """A copy of all the options."""
        return self._native.options()

    def set_options(self, **options: Unpack[Options]) -> None:
        """Changes these options. The others and the basis stay."""
        self._native.set_options(options)

    def solve(self, *, verbose: bool = False) -> Solution:
        """Solves the model without the GIL, and checks the answer. `verbose` prints the progress.

        Ctrl-C raises KeyboardInterrupt. After that, or after a limit, another call goes on from there.
        """
        return solve_with_log(self, print) if verbose else _solution(self._native.solve(None))

    def cancel(self) -> None:
        """Stops the call that another thread has running. A solve then ends as "interrupted"."""
        self._native.cancel()

    def ranging(self) -> Ranging:
        """The sensitivity ranges of the last solve, which must have been optimal, with no edit since."""
        return Ranging(**self._native.ranging())

    def conflict(self) -> Conflict:
        """A least set of bounds that cannot all hold. The last solve must have ended as infeasible."""
        return Conflict(**self._native.conflict())

    def relax(self, *, column_weights: ArrayLike = 1.0, row_weights: ArrayLike = 1.0) -> Relaxation:
        """Moves bounds by the least weighted sum that makes the model feasible, and finds the best answer there.

        A weight is positive, and `inf` holds the bounds fast. A feasible model is just solved. This solver's model
        stays as it is.
        """
        height, width = self.shape
        weights = []
        for name, given, count in (("column_weights", column_weights, width), ("row_weights", row_weights, height)):
            weights.append(_arrays.vector(name, given, count))
            _arrays.require(name, weights[-1], weights[-1] > 0, "positive")
        native, fields = self._native.relax(*weights)
        return Relaxation(
            moves=[MovedBound(*move) for move in fields["moves"]],
            violation=fields["violation"],
            solver=self._holding(native),
            solution=_solution(fields["solution"]),
        )

    @contextmanager
    def trial(self) -> Iterator[Self]:
        """Takes back every edit made in the `with` block, and restores the basis and the answer. Options stay changed.

        Trials nest. Unlike `copy`, one does not copy the model to change costs and bounds.
        """
        self._native.checkpoint()
        try:
            yield self
        finally:
            self._native.rollback()

    def start_from(self, values: ArrayLike, duals: ArrayLike | None = None) -> None:
        """Starts the next solve from a point, which need not be feasible or a vertex. The rows' duals help."""
        height, width = self.shape
        prices = None if duals is None else _arrays.finite_vector("duals", duals, height)
        self._native.start_from(_arrays.finite_vector("values", values, width), prices)

    @property
    def basis(self) -> Basis | None:
        """The basis that the next solve starts from. With None it starts from nothing, with presolve.

        A basis that is set need not be valid: the solver repairs it.
        """
        codes = self._native.basis()
        return None if codes is None else Basis(*codes)

    @basis.setter
    def basis(self, basis: tuple[ArrayLike, ArrayLike] | None) -> None:
        if basis is None:
            self._native.forget_basis()
            return
        columns, rows = (_arrays.vector("basis", statuses) for statuses in basis)
        for name, codes in (("basis.columns", columns), ("basis.rows", rows)):
            _arrays.require(name, codes, np.isin(codes, list(BasisStatus)), "a BasisStatus")
        self._native.set_basis(columns.astype(np.int8), rows.astype(np.int8))

    def read_basis(self, path: Path) -> None:
        """Starts the next solve from a file in the MPS basis format."""
        self._native.read_basis(path)

    def write_basis(self, path: Path) -> None:
        """Writes the basis in the MPS basis format."""
        self._native.write_basis(path)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._native.shape()

    @property
    def maximize(self) -> bool:
        """Whether the objective is maximised. It can be set."""
        return self._native.maximize()

    @maximize.setter
    def maximize(self, maximize: bool) -> None:
        self._native.set_maximize(maximize)

    @property
    def constant(self) -> float:
        """The objective's constant term. It can be set."""
        return self._native.constant()

    @constant.setter
    def constant(self, constant: float) -> None:
        self._native.set_constant(constant)

    @property
    def costs(self) -> Floats:
        """A read-only copy of the costs."""
        return _read_only(self._native.vector("costs"))

    @property
    def lower(self) -> Floats:
        """A read-only copy of the columns' lower bounds."""
        return _read_only(self._native.vector("lower"))

    @property
    def upper(self) -> Floats:
        """A read-only copy of the columns' upper bounds."""
        return _read_only(self._native.vector("upper"))

    @property
    def row_lower(self) -> Floats:
        """A read-only copy of the rows' lower bounds."""
        return _read_only(self._native.vector("row_lower"))

    @property
    def row_upper(self) -> Floats:
        """A read-only copy of the rows' upper bounds."""
        return _read_only(self._native.vector("row_upper"))

    @property
    def matrix(self) -> Any:
        """A copy of the matrix as a `scipy.sparse.csc_array`. It needs SciPy."""
        from scipy.sparse import csc_array

        return csc_array(self._native.matrix(), shape=self.shape)

    @property
    def column_names(self) -> list[str]:
        """The columns' names; "x1", "x2", ... where they have none."""
        return self._native.column_names()

    @property
    def row_names(self) -> list[str]:
        """The rows' names; "r1", "r2", ... where they have none."""
        return self._native.row_names()

    def column_index(self, name: str) -> int:
        """The index of the first column with this name. KeyError if there is none."""
        return self._native.column_index(name)

    def row_index(self, name: str) -> int:
        """The index of the first row with this name. KeyError if there is none."""
        return self._native.row_index(name)

    def set_costs(self, columns: Selection, costs: ArrayLike) -> None:
        """Changes the costs of some columns."""
        if self._native.try_set_costs(columns, costs):
            return
        picked = self._columns(columns)
        self._native.set_costs(picked, _arrays.finite_vector("costs", costs, len(picked)))

    def set_column_bounds(self, columns: Selection, lower: BoundsLike, upper: BoundsLike) -> None:
        """Replaces both bounds of some columns. None is no bound."""
        if self._native.try_set_column_bounds(columns, lower, upper):
            return
        picked = self._columns(columns)
        self._native.set_column_bounds(picked, _arrays.bounds("", lower, upper, len(picked)))

    def set_row_bounds(self, rows: Selection, lower: BoundsLike, upper: BoundsLike) -> None:
        """Replaces both bounds of some rows. None is no bound."""
        if self._native.try_set_row_bounds(rows, lower, upper):
            return
        picked = self._rows(rows)
        self._native.set_row_bounds(picked, _arrays.bounds("", lower, upper, len(picked)))

    def set_coefficient(self, row: int | str, column: int | str, value: float) -> None:
        """Sets one entry of the matrix; zero removes it."""
        self._native.set_coefficient(self._rows(row).item(), self._columns(column).item(), value)

    def add_rows(
        self,
        matrix: MatrixLike,
        lower: BoundsLike = None,
        upper: BoundsLike = None,
        *,
        names: Sequence[str] | None = None,
    ) -> range:
        """Appends the rows of `matrix`, or one row, and returns their indices. Add many in one call."""
        first, width = self.shape
        if names is None and (added := self._native.try_add_rows(matrix, lower, upper)) is not None:
            return range(first, first + added)
        rows = _arrays.compress("matrix", _two_dimensional(matrix, (1, -1)), width)
        new_names = _arrays.names("names", names, rows.rows)
        self._native.add_rows(rows, _arrays.bounds("", lower, upper, rows.rows))
        self._native.name_rows(first, new_names)
        return range(first, first + rows.rows)

    def add_columns(
        self,
        costs: ArrayLike,
        matrix: MatrixLike | None = None,
        lower: BoundsLike = 0.0,
        upper: BoundsLike = None,
        *,
        names: Sequence[str] | None = None,
    ) -> range:
        """Appends the columns of `matrix`, or one column, and returns their indices. With no matrix they are empty."""
        height, first = self.shape
        if names is None and (added := self._native.try_add_columns(costs, matrix, lower, upper)) is not None:
            return range(first, first + added)
        if matrix is None:
            columns = _arrays.no_rows()._replace(starts=np.zeros(np.size(costs) + 1, np.int64))
        else:
            columns = _arrays.compress("matrix", _two_dimensional(matrix, (-1, 1)), height, transpose=True)
        count = columns.rows
        new_names = _arrays.names("names", names, count)
        new_costs = _arrays.finite_vector("costs", costs, count)
        self._native.add_columns(new_costs, columns, _arrays.bounds("", lower, upper, count))
        self._native.name_columns(first, new_names)
        return range(first, first + count)

    def remove_rows(self, rows: Selection) -> None:
        """Removes some rows. The indices of later ones move down."""
        self._native.remove_rows(self._rows(rows))

    def remove_columns(self, columns: Selection) -> None:
        """Removes some columns. The indices of later ones move down."""
        self._native.remove_columns(self._columns(columns))

    def _columns(self, columns: Selection) -> Indices:
        return _arrays.select("column", columns, self.shape[1], self.column_index)

    def _rows(self, rows: Selection) -> Indices:
        return _arrays.select("row", rows, self.shape[0], self.row_index)


def from_rows(
    costs: Floats, columns: tuple[Floats, Floats], matrix: Compressed, rows: tuple[Floats, Floats], maximize: bool
) -> Solver:
    """A solver for data that is converted already."""
    return Solver._holding(_native.Solver(maximize, costs, columns, matrix, rows))


def solve_with_log(solver: Solver, log: Callable[[str], object]) -> Solution:
    """Solves, calling `log` with each line of progress."""
    solution = _solution(solver._native.solve(log))
    log(summary(solution))
    return solution


def summary(solution: Solution) -> str:
    objective = "" if solution.objective is None else f", objective {solution.objective:.10g}"
    return f"{solution.status}{objective}, after {solution.iterations} pivots and {solution.seconds:.3f} s"


def integer_refusal(remedy: str) -> str:
    return (
        f"the model has integer variables, and simplex_lp solves linear programs only; {remedy} solves the relaxation"
    )


def _solution(fields: dict[str, Any]) -> Solution:
    fields["basis"] = Basis(*fields["basis"])
    if fields["exact"] is not None:
        fields["exact"] = ExactSolution(**fields["exact"])
    if fields["adjusted"] is not None:
        count, largest, at, what = fields["adjusted"]
        fields["adjusted"] = Adjustment(count=count, largest=largest, at=at, what=what)
    # The constructor of a frozen class would take as long as a small re-solve.
    solution = object.__new__(Solution)
    vars(solution).update(fields)
    return solution


def _read_only(copy: Floats) -> Floats:
    # Writing to the copy would look like an edit, and do nothing.
    copy.flags.writeable = False
    return copy


def _two_dimensional(matrix: Any, shape_of_vector: tuple[int, int]) -> Any:
    array = matrix if hasattr(matrix, "tocsr") else _arrays.floats("matrix", matrix)
    return array.reshape(shape_of_vector) if array.ndim == 1 else array


def _warn(path: Path, remarks: list[str]) -> None:
    for remark in remarks:
        warnings.warn(f"{fspath(path)}: {remark}", stacklevel=3)
