"""The package as a guest in the interpreter: threads, signals, forks and panics."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

from simplex_lp import _native
from simplex_lp.rules import generate
from support import near, random_model

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals or fork")


def endless(padding=0):
    """A Klee-Minty cube, on which Dantzig's rule takes tens of millions of pivots."""
    solver = generate("klee-minty", 28)
    solver.set_options(presolve=False, scaling=False, perturbation=False, algorithm="primal", rule="dantzig")
    solver.add_columns(-np.ones(padding))
    return solver


@contextmanager
def soon(action):
    timer = threading.Timer(0.2, action)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


# A small model is solved on the calling thread, and a large one on another.
sizes = pytest.mark.parametrize("padding", [0, 20_000])


@posix_only
@sizes
def test_ctrl_c_stops_a_solve_that_can_then_go_on(padding):
    solver = endless(padding)
    with pytest.raises(KeyboardInterrupt), soon(lambda: os.kill(os.getpid(), signal.SIGINT)):
        solver.solve()
    solver.set_options(max_steps=3)
    solution = solver.solve()
    assert (solution.status, solution.iterations) == ("iteration_limit", 3)


@sizes
def test_other_threads_run_during_a_solve_and_may_cancel_it(padding):
    solver = endless(padding)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve)
        with pytest.raises(RuntimeError, match="busy"):
            while not running.done():
                time.sleep(0.01)
                solver.set_options(seed=0)
        solver.cancel()
        assert running.result().status == "interrupted"


def optimum(seed):
    return random_model(seed, False, rows=120, columns=160).solver().solve().objective


def test_solvers_run_side_by_side():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(optimum, range(4))) == near([optimum(seed) for seed in range(4)])


@posix_only
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_forked_child_solves():
    expected = optimum(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(optimum, (0,)).get(timeout=300) == near(expected)


def test_a_panic_is_an_ordinary_exception():
    with pytest.raises(RuntimeError, match="internal error in the solver: a test asked"):
        _native.panic_for_test()


def test_numpy_is_the_only_dependency():
    program = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "pulp", "pyomo", "cvxpy", "optlang", "linopy"]))
import simplex_lp
print(simplex_lp.linprog([-1], [[2]], [3]).ineqlin.marginals)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[-0.5]"
