"""Times `linprog` beside SciPy's default, on the given model files and on dense 10 x 10 problems."""

import argparse
import statistics
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse

import simplex_lp

Arguments = dict[str, Any]

# A quick solve is repeated for this long, and the best time counts.
REPEAT_SECONDS = 0.05


def from_file(path: Path) -> Arguments:
    """The model in the form that `linprog` takes."""
    with warnings.catch_warnings(action="ignore"):
        model = simplex_lp.Solver.read(path, relax_integrality=True)
    matrix = model.matrix.tocsr()
    equal = model.row_lower == model.row_upper
    at_most = np.isfinite(model.row_upper) & ~equal
    at_least = np.isfinite(model.row_lower) & ~equal
    return {
        "c": -model.costs if model.maximize else model.costs,
        "A_ub": scipy.sparse.vstack((matrix[at_most], -matrix[at_least])),
        "b_ub": np.concatenate((model.row_upper[at_most], -model.row_lower[at_least])),
        "A_eq": matrix[equal],
        "b_eq": model.row_upper[equal],
        "bounds": np.column_stack((model.lower, model.upper)),
    }


def tiny(seed: int) -> Arguments:
    """A dense packing problem."""
    rng = np.random.default_rng(seed)
    return {"c": -rng.random(10), "A_ub": rng.random((10, 10)), "b_ub": 1 + rng.random(10)}


def best_time(linprog: Callable[..., Any], arguments: Arguments) -> tuple[float, Any]:
    """The least seconds of a call, and its result."""
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS:
        started = time.perf_counter()
        result = linprog(**arguments)
        times.append(time.perf_counter() - started)
    return min(times), result


def compare(title: str, problems: dict[str, Arguments]) -> None:
    """Prints a line for each problem, then the geometric means of those on which the answers agree."""
    times = []
    for name, arguments in problems.items():
        our_time, ours = best_time(simplex_lp.linprog, arguments)
        their_time, theirs = best_time(scipy.optimize.linprog, arguments)
        agree = ours.status == theirs.status and (ours.status != 0 or np.isclose(ours.fun, theirs.fun, rtol=1e-6))
        remark = "" if agree else f"  DIFFER: status {ours.status}, {ours.fun} and status {theirs.status}, {theirs.fun}"
        print(f"{name:24} {1e3 * our_time:10.3f} ms {1e3 * their_time:10.3f} ms {our_time / their_time:6.2f}{remark}")
        if agree:
            times.append((our_time, their_time))
    if times:
        our_mean, their_mean = (statistics.geometric_mean(side) for side in zip(*times, strict=True))
        our_total, their_total = np.sum(times, axis=0)
        print(
            f"{title}: {len(times)} of {len(problems)} agree; {1e3 * our_mean:.3f} ms beside SciPy's "
            f"{1e3 * their_mean:.3f} ms, ratio {our_mean / their_mean:.2f}; "
            f"in all {our_total:.2f} s beside {their_total:.2f} s"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    files = parser.parse_args().files
    compare("files", {path.name: from_file(path) for path in files})
    compare("10 x 10", {f"10 x 10, seed {seed}": tiny(seed) for seed in range(10)})
