"""The lean simplex against HiGHS on drawn LPs, and what it leaves to HiGHS."""

import os
import pickle
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from exerfront.dispatch.compiler.indicators import Indicators
from exerfront.dispatch.compiler.program import Program
from exerfront.dispatch.model.operation import SolverError
from exerfront.dispatch.solver import lean
from exerfront.dispatch.solver.highs import Solver
from exerfront.study import InputError
from support import ROOT

INF = np.inf
OPTIMAL, SEEMS_INFEASIBLE, GAVE_UP = range(3)
SOURCES = ROOT / "dispatch" / "solver" / "simplex"
built = pytest.mark.skipif(lean.EXTENSION is None, reason="The extension is not built.")


def program_of(cost, lower, upper, matrix, row_lower, row_upper):
    matrix = sparse.csr_array(matrix, dtype=float)
    return Program(
        cost=np.array(cost, float),
        lower=np.array(lower, float),
        upper=np.array(upper, float),
        matrix=matrix,
        row_lower=np.array(row_lower, float),
        row_upper=np.array(row_upper, float),
        constant=7.0,
        indicators=Indicators.none(),
        slack=np.zeros(len(cost), bool),
        column_step=np.full(len(cost), -1),
        row_step=np.full(len(row_lower), -1),
    )


def bounds_round(point, random):
    """Fixed, boxed, one-sided and free, and often tight at the point, which makes the LP degenerate."""
    below = random.choice([0, 0, 1, 5, INF], len(point))
    above = random.choice([0, 1, 5, INF], len(point))
    return point - below, point + above


def prices_for(lower, upper, random):
    """None of them favours a missing bound."""
    prices = random.integers(-3, 4, len(lower)).astype(float)
    return np.where(np.isinf(np.where(prices > 0, lower, upper)), 0.0, prices)


def redrawn(matrix, random, solvable=True):
    """A feasible point and feasible duals are drawn first, so there is an optimum, unless they are then spoilt."""
    point = random.integers(-4, 5, matrix.shape[1]).astype(float)
    lower, upper = bounds_round(point, random)
    row_lower, row_upper = bounds_round(matrix @ point, random)
    cost = prices_for(lower, upper, random) + matrix.T @ prices_for(row_lower, row_upper, random)
    if not solvable:
        cost += random.integers(-2, 3, len(cost))
        shift = random.integers(-9, 10, len(row_lower)) * random.integers(2)
        row_lower += shift
        row_upper += shift
    return program_of(cost, lower, upper, matrix, row_lower, row_upper)


def drawn_matrix(random, seed):
    """Every tenth is long enough for several factorisations. Whole numbers give ties and dependent columns."""
    rows, columns = random.integers(200, 400, 2) if seed % 10 == 0 else random.integers(1, 30, 2)
    count = 2 * (rows + columns)
    factors = random.integers(-2, 3, count).astype(float) if seed % 3 else random.normal(size=count).round(2)
    places = random.integers(rows, size=count), random.integers(columns, size=count)
    return sparse.csr_array((factors, tuple(place.astype(np.int32) for place in places)), (rows, columns))


def any_basis(matrix, random):
    return random.integers(3, size=matrix.shape[1]), random.integers(3, size=matrix.shape[0])


def lean_solver(program, basis=None):
    solver = lean.LeanSolver()
    solver.load(program, basis)
    return solver


def verdict(solver):
    try:
        return solver.value if solver.solve() else "infeasible"
    except InputError:
        return "unbounded"


def arguments_for(program, status):
    matrix = program.matrix
    lower = np.concatenate([program.lower, program.row_lower])
    upper = np.concatenate([program.upper, program.row_upper])
    answer = [np.concatenate(status).astype(np.int8), np.zeros(len(lower)), np.zeros(len(lower))]
    return [matrix.indptr.copy(), matrix.indices.copy(), matrix.data.copy(), program.cost, lower, upper, *answer, 5000]


@built
def test_an_lp_solved_by_hand():
    """Two boilers at 2 and 5 meet a load of 10, and the cheap one gives 6 at most."""
    solver = lean_solver(program_of([2, 5], [0, 0], [6, INF], [[1, 1]], [10], [10]))
    assert solver.solve()
    assert solver.value == 6 * 2 + 4 * 5 + 7
    assert solver.solution.tolist() == [6, 4]
    assert solver.row_duals.tolist() == [5]
    assert solver.reduced_costs.tolist() == [-3, 0]
    assert solver.handovers == 0


@built
def test_it_finds_the_optima_of_highs_by_itself_from_any_basis_and_after_any_change():
    for seed in range(150):
        random = np.random.default_rng(seed)
        matrix = drawn_matrix(random, seed)
        solver = lean_solver(redrawn(matrix, random), any_basis(matrix, random) if seed % 2 else None)
        for _ in range(3):
            program = redrawn(matrix, random)
            solver.set_objective(program)
            solver.set_bounds(np.arange(matrix.shape[1]), program.lower, program.upper)
            solver.set_row_bounds(np.arange(matrix.shape[0]), program.row_lower, program.row_upper)
            optimum = pytest.approx(verdict(Solver(program)), abs=1e-6)
            assert verdict(solver) == optimum, seed
            assert program.value(solver.solution) == optimum, seed
            assert solver.reduced_costs == pytest.approx(program.cost - matrix.T @ solver.row_duals, abs=1e-9)
        assert solver.handovers == 0, seed


@built
def test_highs_gives_every_verdict_of_infeasibility_or_unboundedness():
    seen = set()
    for seed in range(150):
        random = np.random.default_rng(seed)
        program = redrawn(drawn_matrix(random, seed), random, solvable=False)
        solver = lean_solver(program)
        expected = verdict(Solver(program))
        assert verdict(solver) == pytest.approx(expected, abs=1e-6), seed
        assert solver.handovers == isinstance(expected, str), seed
        seen.add(expected)
    assert {"infeasible", "unbounded"} < seen


@built
@pytest.mark.parametrize("outcome", [SEEMS_INFEASIBLE, GAVE_UP])
def test_highs_finishes_what_the_extension_fails_at(monkeypatch, outcome):
    monkeypatch.setattr(lean, "EXTENSION", SimpleNamespace(solve=lambda *_: (outcome, 0.0, 0)))
    solver = lean_solver(program_of([2, 5], [0, 0], [6, INF], [[1, 1]], [10], [10]))
    solver.set_row_bounds(np.array([0]), np.array([8.0]), np.array([8.0]))
    assert solver.solve()
    assert solver.value == 6 * 2 + 2 * 5 + 7
    assert solver.solution.tolist() == [6, 2]
    assert solver.row_duals.tolist() == [5]


@built
@pytest.mark.parametrize(
    "program",
    [
        program_of([1], [2], [1], [[1]], [0], [INF]),
        program_of([-3e-8], [0], [1e6], [[1]], [0], [INF]),
    ],
    ids=["crossed bounds", "a gain below the tolerance, over a wide range"],
)
def test_the_certificate_refuses_what_the_simplex_overlooks(program):
    assert lean.EXTENSION.solve(*arguments_for(program, ([0], [1])))[0] == GAVE_UP


@built
def test_the_answer_is_the_same_to_the_last_bit_on_any_thread():
    random = np.random.default_rng(0)
    program = redrawn(drawn_matrix(random, 0), random)

    def answer(_):
        solver = lean_solver(program)
        assert solver.solve()
        return solver.solution.tobytes(), solver.row_duals.tobytes(), solver.effort

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(answer, range(8)))) == 1


@built
def test_the_switch_and_numbers_out_of_scale_lead_to_highs(monkeypatch):
    program = program_of([1], [0], [1], [[1]], [0], [1])
    monkeypatch.delenv(lean.SWITCH, raising=False)
    assert isinstance(lean.solver_for(program), lean.LeanSolver)
    with pytest.raises(SolverError, match="not defined"):
        lean.loaded_solver(replace(program, cost=np.array([np.nan])))
    monkeypatch.setenv(lean.SWITCH, "1")
    assert isinstance(lean.solver_for(program), Solver)


SANITISED_RUN = """
import pickle, sys, _simplex
outcomes = set()
for arguments in pickle.load(sys.stdin.buffer):
    try:
        outcomes.add(str(_simplex.solve(*arguments)[0]))
    except ValueError:
        outcomes.add("refused")
print(*sorted(outcomes))
"""


def spoilt(arguments, random):
    """With one number or one length that no caller should give."""
    which = random.integers(7)
    array = arguments[which].copy()
    faults = [np.nan, INF, -INF, 1e300, 0.0] if array.dtype == float else [-1, 0, 1, 120]
    array[random.integers(len(array))] = random.choice(faults)
    if random.random() < 0.1:
        array = array[:-1]
    return [*arguments[:which], array, *arguments[which + 1 :]]


def test_the_sanitisers_find_nothing_on_sound_and_spoilt_lps(tmp_path):
    headers = Path(sysconfig.get_path("include"))
    if sys.platform != "linux" or not shutil.which("gcc") or not (headers / "Python.h").exists():
        pytest.skip("It needs GCC and Python's headers on Linux.")
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], encoding="utf-8").strip()
    if not Path(runtime).is_absolute():
        pytest.skip("GCC's sanitisers are not installed.")
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    files = [*SOURCES.glob("*.c"), "-o", tmp_path / "_simplex.so"]
    subprocess.run(["gcc", "-g", "-shared", "-fPIC", *flags, "-isystem", headers, *files], check=True)

    calls = []
    for seed in range(200):
        random = np.random.default_rng(seed)
        matrix = drawn_matrix(random, seed)
        arguments = arguments_for(redrawn(matrix, random, solvable=seed % 4 != 1), any_basis(matrix, random))
        calls += [arguments, spoilt(arguments, random), spoilt(arguments, random)]
    done = subprocess.run(
        [sys.executable, "-c", SANITISED_RUN],
        input=pickle.dumps(calls),
        cwd=tmp_path,
        env={**os.environ, "LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0"},  # Python itself frees not all
        capture_output=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr.decode()
    assert done.stdout.split() == [b"0", b"1", b"2", b"refused"]
