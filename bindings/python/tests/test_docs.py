"""The examples in the docstrings and the manual, and the type stubs."""

import doctest
import subprocess
import sys

import pytest

from simplex_lp import _linprog, _solver
from support import FIXTURES


@pytest.mark.parametrize("module", [_linprog, _solver])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0 and failed == 0


def test_the_manual(monkeypatch):
    monkeypatch.chdir(FIXTURES.parent)
    failed, attempted = doctest.testfile("docs/python.md", module_relative=False)
    assert attempted > 0 and failed == 0


def test_the_stubs_match_the_native_module():
    command = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", "pyproject.toml", "simplex_lp._native"]
    subprocess.run(command, check=True, cwd=FIXTURES.parent / "bindings" / "python")
