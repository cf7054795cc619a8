"""`Solver`: answers, edits, analysis and files."""

import copy
import gzip
import pickle
import re
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from simplex_lp import BasisStatus, Conflict, Options, Solver
from support import FIXTURES, Model, every_kind, highs_answer, near, plant, random_model


def model_of(solver):
    bounds = (solver.row_lower, solver.row_upper, solver.lower, solver.upper)
    return Model(solver.costs, solver.matrix.toarray(), *bounds, solver.maximize, solver.constant)


def extreme(weights, lower, upper):
    """The least of `weights @ v` over `lower <= v <= upper`."""
    used = np.abs(weights) > 1e-9
    return weights[used] @ np.where(weights > 0, lower, upper)[used]


@every_kind
def test_answers_agree_with_highs_and_proofs_hold(model, status):
    solution = model.solver().solve()
    highs_status, objective, expected = highs_answer(model)
    assert solution.status == highs_status == status
    if status == "optimal":
        assert solution.objective == near(objective)
        assert (solution.values, solution.activities) == (near(expected.col_value), near(expected.row_value))
        assert (solution.duals, solution.reduced_costs) == (near(expected.row_dual), near(expected.col_dual))
    elif status == "infeasible":
        least = extreme(solution.farkas, model.row_lower, model.row_upper)
        assert least > -extreme(-model.matrix.T @ solution.farkas, model.lower, model.upper)
    else:
        far = solution.values + 1e4 * solution.ray
        assert (model.costs @ solution.ray > 0) == model.maximize
        assert np.clip(far, model.lower, model.upper) == near(far)
        assert np.clip(model.matrix @ far, model.row_lower, model.row_upper) == near(model.matrix @ far)


def test_each_edit_changes_the_model_as_it_says():
    solver = plant()
    solver.solve()
    solver.set_costs("doors", 4)
    solver.set_column_bounds([True, False], -1, 3)
    solver.set_row_bounds(slice(1, None), [1, None], [10, 17])
    solver.set_coefficient("saw", -1, 0.5)
    assert solver.add_rows([1, 1], upper=7, names=["space"]) == range(3, 4)
    new_columns = scipy.sparse.csr_array([[1, 0], [0, 0], [2, 1], [0, 3]])
    assert solver.add_columns([6, 1], new_columns, upper=[2, None], names=["gates", "sheds"]) == range(2, 4)
    solver.add_columns(-1)
    solver.remove_rows("lathe")
    solver.remove_columns(["sheds"])
    solver.constant = 1.5

    assert (solver.column_names, solver.row_names) == (["doors", "windows", "gates", "x4"], ["saw", "labour", "space"])
    assert (solver.column_index("gates"), solver.row_index("space")) == (2, 2)
    assert solver.matrix.toarray().tolist() == [[1, 0.5, 1, 0], [3, 2, 2, 0], [1, 1, 0, 0]]
    assert (solver.costs.tolist(), solver.row_upper.tolist()) == ([4, 5, 6, -1], [4, 17, 7])
    assert (solver.lower.tolist(), solver.upper.tolist()) == ([-1, 0, 0, 0], [3, np.inf, 2, np.inf])
    assert solver.solve().objective == near(highs_answer(model_of(solver))[1])
    solver.maximize = False
    assert solver.solve().status == "unbounded"


def test_a_second_solve_starts_from_the_last_basis():
    model = random_model(0, True, rows=60, columns=80)
    solver = model.solver()
    cold = solver.solve()
    solver.add_rows(model.costs, upper=cold.objective - model.constant - 0.01)
    warm = solver.solve()
    assert warm.objective == near(cold.objective - 0.01)
    assert 0 < warm.iterations < cold.iterations / 4


def test_a_basis_moves_between_solvers(tmp_path):
    model = random_model(0, False)
    solver = model.solver()
    assert solver.basis is None
    basis = pickle.loads(pickle.dumps(solver.solve())).basis
    assert np.count_nonzero(np.concatenate(basis) == BasisStatus.BASIC) == solver.shape[0]
    solver.write_basis(tmp_path / "start.bas")

    given, read = model.solver(), model.solver()
    given.basis = basis
    read.read_basis(tmp_path / "start.bas")
    assert (given.solve().iterations, read.solve().iterations) == (0, 0)
    given.basis = None
    assert given.solve().iterations > 0


@pytest.mark.parametrize("duplicate", [Solver.copy, copy.copy, copy.deepcopy])
def test_a_copy_is_warm_and_independent(duplicate):
    solver = plant(presolve=False)
    solver.solve()
    branch = duplicate(solver)
    assert (branch.options, branch.solve().iterations) == (solver.options, 0)
    branch.set_column_bounds("doors", 0, 1)
    assert (branch.solve().objective, solver.solve().objective) == (33, 36)


def test_ranging():
    solver = plant()
    with pytest.raises(RuntimeError, match="optimal solve"):
        solver.ranging()
    solver.solve()
    ranging = solver.ranging()
    assert ranging.costs == near(np.array([[0, 7.5], [2, np.inf]]))
    assert ranging.row_bounds == near(np.array([[2, np.inf], [6, 18], [12, 24]]))
    assert ranging.column_bounds.shape == (2, 2)


def test_conflicts():
    solver = plant()
    solver.solve()
    with pytest.raises(RuntimeError, match="infeasible"):
        solver.conflict()
    solver.set_column_bounds("doors", 5, None)
    solver.solve()
    assert solver.conflict() == Conflict(columns=[(0, "lower")], rows=[(0, "upper")], irreducible=True)
    solver.set_row_bounds("lathe", 2, 1)
    assert solver.solve().crossed_bounds == ("row", 1)


@every_kind
def test_an_exact_proof_needs_no_tolerance(model, status):
    def decimal(number):
        return Fraction(repr(float(number))) if np.isfinite(number) else number

    def least(weights, lower, upper):
        return sum(w * decimal(a if w > 0 else b) for w, a, b in zip(weights, lower, upper, strict=True) if w)

    decimals = np.vectorize(decimal, otypes=[object])
    matrix, costs, sign = decimals(model.matrix), decimals(model.costs), -1 if model.maximize else 1
    solution = model.solver(exact=True).solve()
    exact = solution.exact
    assert solution.status == status
    if status == "infeasible":
        y = np.array(exact.farkas)
        assert least(y, model.row_lower, model.row_upper) + least(-y @ matrix, model.lower, model.upper) > 0
        return
    assert (matrix @ exact.values).tolist() == exact.activities
    assert all(decimals(model.row_lower) <= exact.activities) and all(exact.activities <= decimals(model.row_upper))
    if status == "unbounded":
        assert sign * (costs @ exact.ray) < 0 and exact.objective is None
        return
    y, z = sign * np.array(exact.duals), sign * np.array(exact.reduced_costs)
    assert (y @ matrix + z).tolist() == (sign * costs).tolist()
    bound = sign * (least(y, model.row_lower, model.row_upper) + least(z, model.lower, model.upper))
    assert exact.objective - decimal(model.constant) == costs @ exact.values == bound
    rounded = model.solver().solve()
    assert abs(Fraction(rounded.objective) - exact.objective) <= rounded.objective_error < 1e-9


@pytest.mark.parametrize("start", ["simplex", "first-order", "barrier"])
def test_each_start_ends_at_the_same_vertex(start):
    model = random_model(0, False, rows=30, columns=40)
    solver = model.solver(start=start)
    assert solver.options["start"] == start
    assert solver.solve().values == near(highs_answer(model)[2].col_value)


def test_options_change_one_at_a_time():
    solver = plant(presolve=False, rule="dantzig", max_steps=1, time_limit=60)
    assert solver.options.keys() == Options.__annotations__.keys()
    assert solver.solve().status == "iteration_limit"
    before = solver.options
    solver.set_options(max_steps=None)
    assert solver.options == before | {"max_steps": None}
    assert solver.solve().objective == 36
    solver.set_options(**plant().options)
    assert solver.options == plant().options


def test_empty_models():
    assert Solver([], constant=3).solve().objective == 3
    solver = Solver([])
    solver.add_rows(np.zeros((1, 0)), lower=1)
    assert solver.solve().status == "infeasible"
    solver.add_columns(2, [4])
    assert solver.solve().objective == 0.5


@pytest.mark.parametrize("name", ["plant.mps", "plant.lp"])
def test_a_written_model_reads_back(tmp_path, name):
    plant().write(tmp_path / name)
    packed = tmp_path / "packed"
    packed.write_bytes(gzip.compress((tmp_path / name).read_bytes()))
    solver = Solver.read(str(packed), threads=1)
    assert (solver.solve().objective, solver.row_names, solver.options["threads"]) == (36, plant().row_names, 1)


def test_a_file_with_integers_is_refused_unless_relaxed(tmp_path):
    path = tmp_path / "whole.lp"
    path.write_text("Maximize\n x\nSubject To\n 2 x <= 3\nGeneral\n x\nEnd\n")
    with pytest.raises(ValueError, match="relax_integrality"):
        Solver.read(path)
    with pytest.warns(UserWarning, match="relaxation"):
        assert Solver.read(path, relax_integrality=True).solve().objective == 1.5


def test_faults_of_files_name_the_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.mps"):
        Solver.read(tmp_path / "absent.mps")
    with pytest.raises(OSError, match=tmp_path.name):
        Solver.read(tmp_path)
    with pytest.raises(ValueError, match=r"plant.mps:\d+: "):
        Solver.read(FIXTURES / "plant.mps", "dense")
    with pytest.raises(ValueError, match="plant.mps: line"):
        Solver([1]).read_basis(FIXTURES / "plant.mps")
    for name in ("plant.txt", "plant.mps.gz"):
        with pytest.raises(ValueError, match=name):
            plant().write(tmp_path / name)
    assert not list(tmp_path.iterdir())


OVERFLOWING = scipy.sparse.csc_array(([1, 1e308, 1e308], [0, 1, 1], [0, 1, 3]), shape=(3, 2))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda s: s.set_costs([0, 1], [1, np.nan]), ValueError, "costs[1] is nan"),
        (lambda s: s.set_costs([0, 2], 1), IndexError, "column 2 is out of range"),
        (lambda s: s.set_costs([0, "gates"], 1), KeyError, "gates"),
        (lambda s: s.set_costs(0.5, 1), TypeError, "index or name"),
        (lambda s: s.set_column_bounds([0, 1], [1, np.inf], None), ValueError, "lower[1] is inf"),
        (lambda s: s.set_row_bounds([0, 1], 0, [1, 2, 3]), ValueError, "upper has 3 entries, expected 2"),
        (lambda s: s.set_coefficient(2, 1, np.nan), ValueError, "row at index 2"),
        (lambda s: s.add_rows([[1, 2, 3]]), ValueError, "with 2 columns"),
        (lambda s: s.add_rows([1, 2], names="a"), TypeError, "list of strings"),
        (lambda s: s.add_columns([1, 1], [[1, 1], [1, 1], [np.nan, 1]]), ValueError, "matrix[2, 0] is nan"),
        (lambda s: s.add_columns([1, 1], OVERFLOWING), ValueError, "is inf"),
        (lambda s: s.remove_rows([True]), IndexError, "the mask has 1 entries"),
        (lambda s: s.set_options(seed=1, threads=0), ValueError, "threads"),
        (lambda s: s.set_options(tolerance=0), ValueError, "tolerance"),
        (lambda s: s.set_options(max_steps=-1), ValueError, "max_steps=-1"),
        (lambda s: s.set_options(presolve="off"), TypeError, "presolve='off'"),
        (lambda s: s.set_options(algorithm="fast"), ValueError, "auto, primal, dual"),
        (lambda s: s.set_options(timelimit=1), TypeError, "time_limit"),
        (lambda s: setattr(s, "basis", ([0, 256], [0, 0, 0])), ValueError, "must be a BasisStatus"),
        (lambda s: setattr(s, "basis", ([0], [0, 0, 0])), ValueError, "expected 2"),
        (lambda s: s.costs.fill(0), ValueError, "read-only"),
    ],
)
def test_a_bad_call_names_its_cause_and_changes_nothing(call, error, message):
    solver = plant()
    solver.solve()
    with pytest.raises(error, match=re.escape(message)):
        call(solver)
    np.testing.assert_equal(vars(model_of(solver)), vars(model_of(plant())))
    assert (solver.options, solver.solve().objective) == (plant().options, 36)


def test_a_pickle_keeps_the_model_the_options_and_the_basis(tmp_path):
    solver = random_model(0, True).solver(seed=3, time_limit=100)
    solver.add_columns([-1.0], names=["x1"])
    solver.note = "kept"
    assert pickle.loads(pickle.dumps(solver)).basis is None
    optimum = solver.solve().objective
    restored = pickle.loads(pickle.dumps(solver))
    assert (restored.options, restored.note) == (solver.options, "kept")
    solution = restored.solve()
    assert (solution.objective, solution.iterations) == (near(optimum), 0)
    for name, each in (("first.mps", solver), ("second.mps", restored)):
        each.remove_columns(1)
        each.write(tmp_path / name)
    assert (tmp_path / "first.mps").read_text() == (tmp_path / "second.mps").read_text()
    assert pickle.loads(pickle.dumps(Solver([]))).solve().objective == 0


def test_plain_arguments_do_what_converted_ones_do():
    def edit(solver, indices, numbers, rows, columns):
        solver.set_costs(indices([2, 0]), numbers([1.5, -2]))
        solver.set_column_bounds(indices([1, 3]), numbers([-1, -1e30]), None)
        solver.set_row_bounds(indices([4]), -3, numbers([7]))
        assert solver.add_rows(rows(np.eye(2, 12)), numbers([-9, -8])) == range(8, 10)
        assert solver.add_columns(numbers([1, 2]), columns(np.eye(10, 2)), upper=4) == range(12, 14)
        return vars(model_of(solver))

    expected = edit(random_model(0, False).solver(), tuple, tuple, np.array, np.array)
    for indices, numbers in ((list, list), (np.int32, np.float64), (np.int64, np.float64)):
        found = edit(random_model(0, False).solver(), indices, numbers, scipy.sparse.csr_array, scipy.sparse.csc_array)
        np.testing.assert_equal(found, expected)


def test_a_trial_is_taken_back_whatever_ends_it():
    solver = plant()
    solver.solve()
    with pytest.raises(KeyError), solver.trial():
        solver.set_column_bounds("doors", 3, None)
        with solver.trial():
            solver.add_rows([1, 1], upper=1, names=["paint"])
            assert solver.solve().status == "infeasible"
        assert solver.solve().objective == near(31.5)
        solver.row_index("paint")
    solution = solver.solve()
    assert (solution.objective, solution.iterations, solver.shape, solver.lower[0]) == (36, 0, (3, 2), 0)


def test_a_cut_off_gives_a_bound():
    solver = plant(cutoff=36.5)
    assert solver.solve().status == "optimal"
    solver.set_column_bounds("doors", 3, None)
    solver.set_options(cutoff=35)
    solver.add_rows([0, 1], upper=2)
    solution = solver.solve()
    assert solution.status == "cutoff" and 22 <= solution.objective < 35
    solver.set_options(cutoff=None)
    assert solver.solve().objective == near(22)


def test_a_start_from_a_point():
    model = random_model(0, True, rows=40, columns=60)
    first, solver = model.solver().solve(), model.solver()
    solver.start_from(first.values, first.duals)
    solution = solver.solve()
    assert solution.objective == near(first.objective) and solution.iterations < first.iterations / 4
    with pytest.raises(ValueError, match="values has 2 entries"):
        solver.start_from([1, 2])


def test_relaxing_moves_as_little_as_highs_does():
    for seed in range(3):
        model = random_model(seed, False, "infeasible")
        relaxation = model.solver().relax(column_weights=np.inf, row_weights=2)
        stretched = np.hstack((model.matrix, np.eye(8), -np.eye(8)))
        bounds = np.append(model.lower, np.zeros(16)), np.append(model.upper, np.full(16, np.inf))
        elastic = Model(np.repeat([0.0, 2.0], [12, 16]), stretched, model.row_lower, model.row_upper, *bounds, False, 0)
        assert relaxation.violation == near(highs_answer(elastic)[1])
        assert relaxation.solution.objective == near(highs_answer(model_of(relaxation.solver))[1])
        (move,) = relaxation.moves
        assert (move.kind, move.position, move.side, move.after - move.before) == ("row", 0, "upper", near(0.5))
    with pytest.raises(ValueError, match=r"row_weights\[0\] is 0"):
        plant().relax(row_weights=0)


def test_without_the_crossover_the_optimum_is_no_vertex():
    model = random_model(3, True)
    solution = model.solver(start="barrier", crossover=False, presolve=False).solve()
    assert (solution.status, solution.vertex) == ("optimal", False)
    assert solution.objective == pytest.approx(model.solver().solve().objective, rel=1e-6)


def test_the_network_start_solves_an_assignment():
    costs = np.random.default_rng(0).random((6, 6))
    sums = np.vstack([np.kron(np.eye(6), np.ones(6)), np.kron(np.ones(6), np.eye(6))])
    model = Model(costs.ravel(), sums, np.ones(12), np.ones(12), np.zeros(36), np.ones(36), False, 0)
    solution = model.solver(start="network").solve()
    assert solution.objective == near(costs[scipy.optimize.linear_sum_assignment(costs)].sum())
