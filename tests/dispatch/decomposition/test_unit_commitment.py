"""Units with starts and up times in blocks, against branch and bound on the whole horizon."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from exerfront.design import evaluate, evaluation
from exerfront.dispatch.decomposition.stages import StagedSolve
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.dispatch.model.operation import Steering
from exerfront.dispatch.settings import SolverSettings
from exerfront.kpis.result import Result
from support import study_of

IN_BLOCKS = SolverSettings(decompose_from_rows=0, block_steps=12)
UP, DOWN = 5, 3


def site(seed, peak_price=0):
    """An engine whose heat has nowhere to go but a small tank."""
    rng, hours = np.random.default_rng(seed), np.arange(48)
    engine = {"inputs": {"gas": 1}, "outputs": {"power": 0.4, "heat": 0.5}, "sized_by": "power", "size": 60}
    times = {"min_load": 0.6, "min_up_time": UP, "min_down_time": DOWN, "start_cost": 3}
    return study_of(
        len(hours),
        series={
            "lights": (50 + 25 * np.sin(hours / 4) + rng.uniform(0, 10, 48)).tolist(),
            "warmth": (35 + 25 * np.sin(hours / 5 + seed)).tolist(),
        },
        buses={
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas"},
            "heat": {"carrier": "heat", "exergy": 0.2},
        },
        components={
            "site": {"type": "demand", "bus": "power", "profile": "lights"},
            "houses": {"type": "demand", "bus": "heat", "profile": "warmth"},
            "grid": {"type": "import", "bus": "power", "price": 0.2, "peak_price": peak_price},
            "sale": {"type": "export", "bus": "power", "price": 0.03},
            "fuel": {"type": "import", "bus": "gas", "price": 0.07},
            "engine": {"type": "converter", **engine, **times},
            "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.9}, "size": 80},
            "tank": {"type": "storage", "bus": "heat", "size": 120},
        },
    )


@pytest.mark.parametrize(("seed", "peak_price"), [(1, 0), (3, 600)])
def test_blocks_keep_up_and_down_times_and_their_gap_holds(seed, peak_price):
    study = site(seed, peak_price)
    found = Result(Dispatcher(study, IN_BLOCKS).operate({}, Steering(), gap=0.02))
    on = found.flows["engine", "power", "out"].to_numpy() > 1e-6
    assert 0 < on.sum() < len(on)
    on = np.roll(on, -np.flatnonzero(on != np.roll(on, 1))[0])
    assert all(len(list(run)) >= (UP if state else DOWN) for state, run in groupby(on))
    least, cost = evaluate(study, gap=1e-4).kpis["cost"], found.kpis["cost"]
    assert cost * (1 - found.gap) <= least * (1 + 1e-9) <= cost * (1 + 1e-4)


def test_threads_change_no_result():
    study = site(2, 150)
    one, two = (Dispatcher(study, replace(IN_BLOCKS, threads=n)).operate({}, Steering(), gap=0.1) for n in (1, 2))
    assert Result(one).flows.equals(Result(two).flows)


def test_a_long_solve_logs_its_stages(monkeypatch, caplog):
    monkeypatch.setattr(evaluation, "_QUIET_SECONDS", 0)
    with caplog.at_level("INFO", "exerfront"):
        evaluate(site(1), gap=0.1)
    assert "no gap proven yet: LP of the whole horizon" in caplog.text


def heat_pump_site(**more):
    """The pump cannot go below 10 kW, and needs no power in the first hour, when the lights alone set the peak."""
    pump = {"inputs": {"power": "intake"}, "outputs": {"heat": 1}, "size": 20, "min_load": 0.5, "min_up_time": 2}
    return study_of(
        48,
        series={"intake": [0] + [1] * 47, "lights": [8.5] + [0] * 47, "at_times": [0, 1, 1, 1] * 12},
        buses={
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas"},
            "heat": {"carrier": "heat", "exergy": 0.2},
        },
        components={
            "site": {"type": "demand", "bus": "power", "profile": "lights"},
            "houses": {"type": "demand", "bus": "heat", "profile": 8},
            "grid": {"type": "import", "bus": "power", "price": 1, "peak_price": 5000},
            "fuel": {"type": "import", "bus": "gas", "price": 10},
            "pump": {"type": "converter", **pump},
            "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.5}, "size": 100},
            "dump": {"type": "export", "bus": "heat"},
            **more,
        },
    )


def test_a_peak_that_one_step_sets_by_itself_counts_once_in_the_windows_bound(monkeypatch):
    monkeypatch.setattr(StagedSolve, "_tighten_peaks", lambda self: False)
    found = Result(Dispatcher(heat_pump_site(), replace(IN_BLOCKS, window_steps=12)).operate({}, Steering(), gap=1e-3))
    # The pump runs at 10 kW throughout. The windows' free ends keep their bound below that.
    assert found.kpis["cost"] == pytest.approx(10 * 5000 + (8.5 + 47 * 10) * 8760 / 48)
    assert found.gap > 0.01


def test_a_plant_of_size_one_is_not_taken_for_a_binary():
    stove = {"inputs": {"gas": 1}, "outputs": {"heat": 0.9}, "size": 1, "min_load": 1, "availability": "at_times"}
    study = heat_pump_site(stove={"type": "converter", **stove})
    found = Result(Dispatcher(study, replace(IN_BLOCKS, window_steps=12)).operate({}, Steering(), gap=1e-3))
    assert found.kpis["cost"] == pytest.approx(10 * 5000 + (8.5 + 47 * 10) * 8760 / 48)
