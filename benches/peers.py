#!/usr/bin/env python3
"""Compares `simplex solve` with HiGHS and Clp on a folder of MPS files, from file to answer.

HiGHS (the highspy package) is timed inside this process, and the others as whole processes.
Its simplex method always runs; --interior adds its interior point methods, IPX and HiPO, with crossover.
A peer that is not installed is left out. A solve without an answer counts as twice the limit.
"""

import argparse
import bz2
import gzip
import importlib.util
import json
import math
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

SHIFT = 0.01
CLP_VERDICTS = {"Optimal": "optimal", "PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}


class Answer(NamedTuple):
    status: str
    objective: float

    def is_verdict(self) -> bool:
        return self.status in CLP_VERDICTS.values()

    def contradicts(self, other: "Answer") -> bool:
        close = math.isclose(self.objective, other.objective, rel_tol=1e-5, abs_tol=1e-5)
        differs = self.status != other.status or (self.status == "optimal" and not close)
        return self.is_verdict() and other.is_verdict() and differs


NO_ANSWER = Answer("none", math.nan)
Solver = Callable[[Path, float], Answer]


def output_of(command: list[str], limit: float) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return ""
    return done.stdout


def simplex(command: list[str], path: Path, limit: float) -> Answer:
    answer = json.loads(output_of([*command, "--json", "--summary", str(path)], limit) or "null")
    return Answer(answer["status"], answer["objective"] or 0.0) if answer else NO_ANSWER


def clp(method: str, path: Path, limit: float) -> Answer:
    for verdict, objective in re.findall(
        r"^(\w+) objective (\S+) ", output_of(["clp", str(path), method], limit), re.MULTILINE
    ):
        return Answer(CLP_VERDICTS.get(verdict, verdict), float(objective))
    return NO_ANSWER


def installed_peers(interior: bool) -> dict[str, Solver]:
    peers: dict[str, Solver] = {}
    if importlib.util.find_spec("highspy"):
        import highspy

        def highs(method: str, path: Path, limit: float) -> Answer:
            solver = highspy.Highs()
            solver.setOptionValue("output_flag", False)
            solver.setOptionValue("solver", method)
            solver.setOptionValue("threads", 2)
            solver.setOptionValue("solve_relaxation", True)
            solver.setOptionValue("time_limit", limit)
            solver.readModel(str(path))
            solver.run()
            return Answer(solver.modelStatusToString(solver.getModelStatus()).lower(), solver.getObjectiveValue())

        peers["highs"] = partial(highs, "simplex")
        probe = highspy.Highs()
        probe.setOptionValue("output_flag", False)
        for method in ["ipx", "hipo"] if interior else []:
            if probe.setOptionValue("solver", method) == highspy.HighsStatus.kOk:
                peers[method] = partial(highs, method)
            else:
                print(f"this highspy has no {method}", file=sys.stderr)
    if shutil.which("clp"):
        peers |= {"clp": partial(clp, "-solve"), "clp dual": partial(clp, "-dualsimplex")}
    return peers


def measure(solver: Solver, path: Path, limit: float, runs: int) -> tuple[float, Answer]:
    """The median time, and the last answer."""
    times, answer = [], NO_ANSWER
    for _ in range(runs):
        start = perf_counter()
        answer = solver(path, limit)
        times.append(perf_counter() - start if answer.is_verdict() else 2 * limit)
    return statistics.median(times), answer


def unpack(path: Path, target: Path) -> None:
    """Every solver gets plain text, so that none is timed unpacking."""
    unpackers: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.decompress, ".bz2": bz2.decompress}
    target.write_bytes(unpackers.get(path.suffix, bytes)(path.read_bytes()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds .mps, .mps.gz or .mps.bz2 files")
    parser.add_argument("--binary", default="target/release/simplex")
    parser.add_argument("--flags", default="", help="more flags for simplex, as --flags='--threads 1'")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for one solve")
    parser.add_argument("--runs", type=int, default=1, help="keep the median of this many")
    parser.add_argument("--interior", action="store_true", help="also time the interior point methods of HiGHS")
    args = parser.parse_args()
    paths = sorted(path for path in args.folder.glob("*") if re.search(r"\.mps(\.gz|\.bz2)?$", path.name.lower()))
    solvers: dict[str, Solver] = {
        "simplex": partial(simplex, [args.binary, "solve", *shlex.split(args.flags)]),
        **installed_peers(args.interior),
    }
    if not paths or len(solvers) == 1 or not shutil.which(args.binary) or args.runs < 1:
        parser.error("needs MPS files, the built binary, at least one run, and highspy or clp")

    print(" " * 24 + "".join(f"{name:>10}" for name in solvers) + "     ratio")
    table, troubles = [], 0
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:
            unpack(path, plain := Path(scratch, "model.mps"))
            times, answers = zip(*(measure(solver, plain, args.limit, args.runs) for solver in solvers.values()))
            differing = [name for name, answer in zip(solvers, answers) if answer.contradicts(answers[0])]
            remark = (
                f"  differs from {', '.join(differing)}"
                if differing
                else ""
                if answers[0].is_verdict()
                else "  unsolved"
            )
            cells = "".join(f"{seconds:10.3f}" for seconds in [*times, times[0] / min(times[1:])])
            print(f"{ascii(path.name)[1:-1]:24}{cells}{remark}", flush=True)
            table.append(times)
            troubles += bool(remark)
    means = [statistics.geometric_mean(seconds + SHIFT for seconds in column) - SHIFT for column in zip(*table)]
    print(f"{'shifted geometric mean':24}" + "".join(f"{mean:10.3f}" for mean in [*means, means[0] / min(means[1:])]))
    ratios = [times[0] / min(times[1:]) for times in table]
    print(
        f"over the fastest peer of each problem: mean {statistics.geometric_mean(ratios):.3f}, worst {max(ratios):.3f}"
    )
    return int(troubles > 0)


if __name__ == "__main__":
    sys.exit(main())
