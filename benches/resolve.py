#!/usr/bin/env python3
"""Replays the re-solves of the `resolve` example in HiGHS, timing only its `run` calls."""

import argparse
import math
import subprocess
import sys
from pathlib import Path
from time import perf_counter

import highspy

EXAMPLE = ["cargo", "run", "--quiet", "--release", "--example", "resolve", "--"]


def replay(path: Path) -> bool:
    """Prints both times for one model, and returns whether every answer agreed."""
    listing = subprocess.run([*EXAMPLE, str(path)], stdout=subprocess.PIPE, text=True, check=True).stdout
    *edits, ours = listing.splitlines()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.readModel(str(path))
    highs.run()
    theirs, differences = 0.0, 0
    for column, lower, upper, status, objective in map(str.split, edits):
        highs.changeColBounds(int(column), float(lower), float(upper))
        start = perf_counter()
        highs.run()
        theirs += perf_counter() - start
        same_status = highs.modelStatusToString(highs.getModelStatus()).lower() == status
        same_value = math.isclose(highs.getObjectiveValue(), float(objective), rel_tol=1e-6, abs_tol=1e-6)
        differences += not (same_status and (same_value or status != "optimal"))
    print(
        f"{path.stem}: {len(edits)} re-solves, simplex {float(ours):.3f} s, HiGHS {theirs:.3f} s, "
        f"ratio {float(ours) / theirs:.2f}, {differences} answers differ"
    )
    return differences == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path, help="plain MPS files")
    agreed = [replay(path) for path in parser.parse_args().models]
    return int(not all(agreed))


if __name__ == "__main__":
    sys.exit(main())
