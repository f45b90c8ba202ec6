"""What HiGHS says is checked before it is believed."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pytest
from scipy import sparse

from exerfront.design import evaluate
from exerfront.dispatch import SolverError
from exerfront.dispatch.compiler.indicators import Indicators
from exerfront.dispatch.compiler.program import Program
from exerfront.dispatch.solver import highs
from exerfront.study import InputError
from support import CASES, study_of

both_paths = pytest.mark.parametrize("reference", [False, True])


@both_paths
def test_an_optimum_that_highs_s_presolve_has_missed_is_found(reference):
    """The value is that of an independent MILP. HiGHS 1.15.1 has proven 4,557.43 on a form of this model."""
    result = evaluate(CASES / "presolve-loses-integrality.yaml", gap=0, reference=reference)
    assert (result.kpis["cost"], result.gap) == (pytest.approx(4442.394447), 0)


def test_the_guard_sees_the_fault_of_presolve_wherever_highs_has_it():
    """That form of the model. HiGHS 1.15.1 ends at 1,136.47 on it, and 1.16.1 at the optimum."""
    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str(Path(__file__).with_name("presolve-loses-integrality.mps")))
    lp = reader.getLp()
    columns = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    program = replace(
        integer_and_ray(0, 1),
        cost=np.array(lp.col_cost_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        matrix=sparse.csc_array(columns, shape=(lp.num_row_, lp.num_col_)).tocsr(),
        row_lower=np.array(lp.row_lower_),
        row_upper=np.array(lp.row_upper_),
        constant=lp.offset_,
    )
    integer, optimum = np.array([int(kind) == 1 for kind in lp.integrality_]), pytest.approx(1055.342138)
    unguarded, is_doubtful = highs._search(
        program, integer, highs.Deadline(), None, {"presolve": "on", "mip_rel_gap": 0}
    )
    assert is_doubtful or (unguarded.bound == optimum and reader.version() != "1.15.1")
    assert highs.branch_and_bound(program, integer, highs.Deadline(), mip_rel_gap=0).bound == optimum


@both_paths
def test_a_pool_of_two_threads_is_taken_as_it_is(reference):
    def after_a_users_own_solve():
        own = highspy.Highs()
        own.silent()
        own.setOptionValue("threads", 2)
        own.minimize(own.addVariable(lb=1))
        return evaluate(CASES / "presolve-loses-integrality.yaml", gap=0, reference=reference)

    with ThreadPoolExecutor(1) as fresh:  # HiGHS keeps a pool for each calling thread
        assert fresh.submit(after_a_users_own_solve).result().kpis["cost"] == pytest.approx(4442.394447)


def integer_and_ray(least, most):
    """Minimise -y over y >= 0 and an integer x with least <= x <= most."""
    return Program(
        cost=np.array([0.0, -1.0]),
        lower=np.zeros(2),
        upper=np.array([1.0, np.inf]),
        matrix=sparse.csr_array(np.array([[1.0, 0.0]])),
        row_lower=np.array([least]),
        row_upper=np.array([most]),
        constant=0.0,
        indicators=Indicators.none(),
        slack=np.zeros(2, bool),
        column_step=np.zeros(2, int),
        row_step=np.zeros(1, int),
    )


def test_unbounded_and_infeasible_are_told_apart():
    integer = np.array([True, False])
    with pytest.raises(InputError, match="no bound"):
        highs.branch_and_bound(integer_and_ray(0.5, 1.0), integer, highs.Deadline())
    assert highs.branch_and_bound(integer_and_ray(0.3, 0.6), integer, highs.Deadline()).bound == np.inf


def test_a_search_that_discarded_solutions_runs_again_without_presolve(monkeypatch):
    def search(program, integer, deadline, start, options):
        value = {"on": 5.0, "off": 3.0}[options["presolve"]]
        return highs.Incumbent(np.array([1.0, value]), value), options["presolve"] == "on"

    monkeypatch.setattr(highs, "_search", search)
    found = highs.branch_and_bound(integer_and_ray(0.5, 1.0), np.array([True, False]), highs.Deadline())
    assert (found.bound, found.solution[1]) == (3, 3)


def test_an_lp_that_runs_out_of_time_is_not_taken_for_solved():
    study = study_of(
        300,
        series={"load": [10 + hour % 7 for hour in range(300)], "price": [1 + hour % 5 for hour in range(300)]},
        buses={"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}},
        components={
            "site": {"type": "demand", "bus": "power", "profile": "load"},
            "grid": {"type": "import", "bus": "power", "price": "price"},
            "fuel": {"type": "import", "bus": "gas", "price": 1},
            "engine": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 0.4}, "size": 20, "ramp": 0.05},
        },
    )
    with pytest.raises(SolverError, match="time limit"):
        evaluate(study, reference=True, time_limit=1e-6)
