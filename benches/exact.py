#!/usr/bin/env python3
"""Compares `simplex solve --exact` with QSopt_ex's `esolver` and `glpsol --exact` on a folder of fixed-form MPS files.

Each solve is one process, from file to verdict, and the limit is on its CPU time. A peer that is cut off counts as
the time that it had used, so its mean is a lower bound. A file on which a peer ends without a verdict is left out of
the comparison with that peer. Every run is added to the log at once; the same command goes on from there, and a
higher limit repeats only the runs that were cut off.
"""

import argparse
import json
import os
import re
import resource
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from peers import unpack


class Solver(NamedTuple):
    command: list[str]
    verdict: str
    """A pattern that its output holds once it has an exact verdict."""


class Run(NamedTuple):
    solver: str
    problem: str
    outcome: str
    """`solved`, `cut off` or `failed`."""
    limit: int
    cpu: float
    wall: float


Runs = dict[tuple[str, str], Run]
PEERS = {
    "esolver": Solver(["esolver"], r"Problem Solved Exactly|Problem Is (Infeasible|Unbounded)"),
    "glpsol": Solver(["glpsol", "--exact", "--mps"], r"OPTIMAL SOLUTION FOUND|PROBLEM HAS (NO FEASIBLE|UNBOUNDED)"),
}


def measure(name: str, solver: Solver, problem: str, model: Path, limit: int) -> Run:
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = perf_counter()
        process = subprocess.Popen([*solver.command, str(model)], stdout=output, stderr=output, cwd=model.parent)
        # At a hard limit the kernel kills the process, which can neither catch that nor raise the limit.
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (limit, limit))
        _, status, usage = os.wait4(process.pid, 0)
        wall = perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        solved = re.search(solver.verdict, output.read())
    outcome = "solved" if solved else "cut off" if process.returncode == -signal.SIGKILL else "failed"
    return Run(name, problem, outcome, limit, usage.ru_utime + usage.ru_stime, wall)


def read_log(log: Path) -> Runs:
    runs = [Run(**json.loads(line)) for line in log.read_text().splitlines()] if log.exists() else []
    return {(run.solver, run.problem): run for run in runs}


def compare(peer: str, problems: list[str], runs: Runs) -> None:
    both = [(runs["simplex", p], runs[peer, p]) for p in problems if ("simplex", p) in runs and (peer, p) in runs]
    pairs = [(ours, theirs) for ours, theirs in both if theirs.outcome != "failed"]
    if not pairs:
        return
    cut_off = sum(theirs.outcome == "cut off" for _, theirs in pairs)
    faster = sum(theirs.outcome == "solved" and theirs.cpu < ours.cpu for ours, theirs in pairs)
    print(f"{peer}: {len(pairs)} problems, {len(both) - len(pairs)} left out, {cut_off} cut off, faster on {faster}")
    for clock in ("cpu", "wall"):
        our_mean, their_mean = (statistics.geometric_mean(getattr(run, clock) for run in side) for side in zip(*pairs))
        print(f"  {clock:4}  simplex {our_mean:.4f} s  {peer} {their_mean:.4f} s  ratio {our_mean / their_mean:.3f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds .mps, .mps.gz or .mps.bz2 files")
    parser.add_argument("log", type=Path, help="the runs so far, one JSON object a line")
    parser.add_argument("--binary", type=Path, default=Path("target/release/simplex"))
    parser.add_argument("--limit", type=int, default=120, help="seconds of CPU time for one solve")
    parser.add_argument("--only", choices=["simplex", *PEERS], help="run this solver alone")
    args = parser.parse_args()
    ours = Solver([str(args.binary.resolve()), "solve", "--exact", "--json", "--summary"], r'"exact": ')
    solvers = {name: solver for name, solver in {"simplex": ours, **PEERS}.items() if args.only in (None, name)}
    files = {path.name: path for path in sorted(args.folder.glob("*.mps*"))}
    missing = [solver.command[0] for solver in solvers.values() if not shutil.which(solver.command[0])]
    if missing or not files or args.limit < 1:
        parser.error(f"cannot find {', '.join(missing)}" if missing else "needs MPS files and a limit of 1 or more")

    runs = read_log(args.log)
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch, "model.mps")
        for problem, path in files.items():
            for name, solver in solvers.items():
                known = runs.get((name, problem))
                if known and (known.outcome != "cut off" or known.limit >= args.limit):
                    continue
                unpack(path, model)
                run = runs[name, problem] = measure(name, solver, problem, model, args.limit)
                with args.log.open("a") as log:
                    print(json.dumps(run._asdict()), file=log)
                print(f"{problem!a:24}{name:10}{run.outcome:10}{run.cpu:9.3f} s CPU{run.wall:9.3f} s", flush=True)

    unsolved = [run.problem for run in runs.values() if run.solver == "simplex" and run.outcome != "solved"]
    if unsolved:
        print(f"no comparison: simplex did not solve {unsolved}")
        return 1
    for peer in PEERS:
        compare(peer, list(files), runs)
    return 0


if __name__ == "__main__":
    sys.exit(main())
