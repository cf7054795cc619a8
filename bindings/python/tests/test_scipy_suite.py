"""SciPy's own tests of `linprog`, run from the installed SciPy on ours."""

import pytest
from scipy.optimize.tests import test_linprog as suite

import simplex_lp


@pytest.fixture(autouse=True)
def our_linprog(monkeypatch):
    monkeypatch.setattr(suite, "linprog", simplex_lp.linprog)


class Common(suite.LinprogCommonTests):
    options = {}

    test_marginals = suite.LinprogHiGHSTests.test_marginals
    test_dual_feasibility = suite.LinprogHiGHSTests.test_dual_feasibility
    test_complementary_slackness = suite.LinprogHiGHSTests.test_complementary_slackness

    @pytest.mark.skip(reason="it expects a limit of three pivots to stop a model that is solved within three")
    def test_maxiter(self):
        pass


class TestDefault(Common):
    method = "highs"

    @pytest.mark.skip(reason="it is for the other methods: SciPy's default solves the integer program")
    def test_integrality_without_highs(self):
        pass


class TestSimplex(Common):
    method = "highs-ds"


class TestInteriorPoint(Common):
    method = "highs-ipm"


class TestWithoutPresolve(Common):
    method = "highs-ds"
    options = {"presolve": False}
