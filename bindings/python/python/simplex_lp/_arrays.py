"""From what users pass to the arrays that the native module takes. Errors name the argument."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# A bound of this size is no bound, as in model files.
INFINITE = 1e20


class SparseMatrix(Protocol):
    """A SciPy sparse array or matrix, in any format."""

    def tocsr(self) -> Any: ...


MatrixLike = ArrayLike | SparseMatrix
BoundsLike = ArrayLike | Sequence[float | None] | None
Selection = int | str | slice | Sequence[int | str] | NDArray[Any]


class Compressed(NamedTuple):
    """The rows of a CSR matrix. Indices may repeat, and need not ascend."""

    starts: Indices
    indices: Indices
    values: Floats

    def above(self, below: "Compressed") -> "Compressed":
        starts = np.concatenate((self.starts, below.starts[1:] + len(self.values)))
        return Compressed(
            starts, np.concatenate((self.indices, below.indices)), np.concatenate((self.values, below.values))
        )

    @property
    def rows(self) -> int:
        return len(self.starts) - 1


def floats(name: str, given: Any, none: float = np.nan) -> Floats:
    """`given` as an array of doubles, with `none` for each None. It may share memory with `given`."""
    try:
        array = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None
    if array.dtype.kind not in "biufOUS":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        if array.dtype.kind == "O":
            array = np.where(np.equal(array, np.array(None)), none, array)
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None


def vector(name: str, given: Any, length: int | None = None, none: float = np.nan) -> Floats:
    """A new vector from an array with one long axis at most. A lone number fills all of `length`."""
    array = floats(name, given, none)
    if array.ndim == 0 and length is not None:
        return np.full(length, array)
    if array.ndim > 1 and array.size not in array.shape:
        raise ValueError(f"{name} must be one-dimensional, but has the shape {array.shape}")
    if length is not None and array.size != length:
        raise ValueError(f"{name} has {array.size} entries, expected {length}")
    return array.flatten()


def finite_vector(name: str, given: Any, length: int | None = None) -> Floats:
    values = vector(name, given, length)
    require(name, values, np.isfinite(values), "finite")
    return values


def bounds(prefix: str, lower: BoundsLike, upper: BoundsLike, length: int) -> tuple[Floats, Floats]:
    """Bounds for `length` entries, where None is no bound."""
    lows = vector(f"{prefix}lower", lower, length, none=-np.inf)
    highs = vector(f"{prefix}upper", upper, length, none=np.inf)
    require(f"{prefix}lower", lows, lows < INFINITE, f"a number below {INFINITE}, or None")
    require(f"{prefix}upper", highs, highs > -INFINITE, f"a number above {-INFINITE}, or None")
    return lows, highs


def require(name: str, values: Floats, valid: NDArray[np.bool_], expected: str) -> None:
    if not valid.all():
        index = int(np.argmin(valid))
        raise ValueError(f"{name}[{index}] is {values[index]}, but must be {expected}")


def no_rows() -> Compressed:
    return Compressed(np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0))


def compress(name: str, given: Any, width: int, *, transpose: bool = False) -> Compressed:
    """The rows of a dense or sparse matrix, or its columns; each must have `width` entries."""
    is_sparse = hasattr(given, "tocsr")
    matrix: Any = given if is_sparse else floats(name, given)
    shape = tuple(matrix.shape)
    if len(shape) != 2 or shape[0 if transpose else 1] != width:
        expected = f"{width} {'rows' if transpose else 'columns'}"
        raise ValueError(f"{name} must be two-dimensional with {expected}, but has the shape {shape}")
    if is_sparse:
        matrix = matrix.tocsc() if transpose else matrix.tocsr()
        starts, indices, values = matrix.indptr, matrix.indices[: matrix.nnz], floats(name, matrix.data[: matrix.nnz])
    else:
        matrix = matrix.T if transpose else matrix
        rows, indices = matrix.nonzero()
        starts = np.searchsorted(rows, np.arange(len(matrix) + 1))
        values = matrix[rows, indices]
    compressed = Compressed(starts.astype(np.int64), indices.astype(np.int64), values.flatten())
    _check_entries(name, compressed, width, transpose)
    return compressed


def _check_entries(name: str, matrix: Compressed, width: int, transpose: bool) -> None:
    # SciPy does not check the indices of a matrix that was made from its three arrays.
    valid = np.isfinite(matrix.values) & (matrix.indices >= 0) & (matrix.indices < width)
    if valid.all():
        return
    entry = int(np.argmin(valid))
    outer = int(np.searchsorted(matrix.starts, entry, side="right")) - 1
    inner = int(matrix.indices[entry])
    place = f"{name}[{inner}, {outer}]" if transpose else f"{name}[{outer}, {inner}]"
    cause = f"is {matrix.values[entry]}, but must be finite" if 0 <= inner < width else "lies outside the matrix"
    raise ValueError(f"{place} {cause}")


def select(kind: str, given: Selection, count: int, find: Callable[[str], int]) -> Indices:
    """The indices that an index, a name, a slice, a mask, or a list of indices and names picks."""
    if isinstance(given, slice):
        return np.arange(*given.indices(count), dtype=np.int64)
    if isinstance(given, np.ndarray) and given.dtype.kind not in "UO":
        picked = given.ravel()
    else:
        items = given if isinstance(given, Sequence | np.ndarray) and not isinstance(given, str) else [given]
        picked = np.array([find(item) if isinstance(item, str) else item for item in items]).ravel()
    if picked.dtype.kind == "b":
        if len(picked) != count:
            raise IndexError(f"the mask has {len(picked)} entries, but the model has {count} {kind}s")
        return np.flatnonzero(picked).astype(np.int64)
    if picked.size and picked.dtype.kind not in "iu":
        raise TypeError(f"a {kind} is given by its index or name, not by {picked.dtype}")
    outside = (picked < -count) | (picked >= count)
    if outside.any():
        raise IndexError(f"{kind} {picked[outside][0]} is out of range: the model has {count} {kind}s")
    indices = picked.astype(np.int64)
    indices[indices < 0] += count
    return indices


def names(name: str, given: Sequence[str] | None, length: int) -> list[str]:
    if given is None:
        return []
    listed = list(given)
    if isinstance(given, str) or not all(isinstance(item, str) for item in listed):
        raise TypeError(f"{name} must be a list of strings")
    if len(listed) != length:
        raise ValueError(f"{name} has {len(listed)} entries, expected {length}")
    return listed
