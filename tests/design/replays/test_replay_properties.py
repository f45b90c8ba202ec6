"""Replays of days and months, on synthetic series."""

import numpy as np
import pytest

from exerfront.design import replay
from exerfront.dispatch.model.operation import Steering
from exerfront.dispatch.model.parameters import Design
from exerfront.dispatch.replay.replayer import replay_design
from exerfront.kpis import Result
from support import study_of

BUSES = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}}
STEP_HOURS = 3
DAY = 24 // STEP_HOURS
DAYS = 30
ENGINE = {"size": 40, "min_load": 0.5, "min_up_time": 9, "min_down_time": 6, "ramp": 0.1, "start_cost": 1}


def random_series(seed):
    rng = np.random.default_rng(seed)
    ranges = {"load": (10, 60), "warmth": (20, 110), "sun": (0, 1), "price": (0.05, 0.4), "cop": (2, 4)}
    weather = {name: np.repeat(rng.random(DAYS), DAY) + rng.random(DAYS * DAY) for name in ranges}
    return {name: low + (high - low) * weather[name] / 2 for name, (low, high) in ranges.items()}


def plant_site(series, settings=None, shift=None):
    """With everything that a seam must carry: levels, a scheduled unit, a peak and a yearly cap."""
    components = {
        "homes": {"type": "demand", "bus": "power", "profile": "load"} | ({"shift": shift} if shift else {}),
        "rooms": {"type": "demand", "bus": "heat", "profile": "warmth"},
        "grid": {"type": "import", "bus": "power", "price": "price", "peak_price": 100},
        "feed_in": {"type": "export", "bus": "power", "price": 0.03},
        "fuel": {"type": "import", "bus": "gas", "price": 0.07},
        "waste_heat": {"type": "import", "bus": "heat", "price": 0.01, "max_power": 20, "max_energy": 90000},
        "cooler": {"type": "export", "bus": "heat", "exergy": 0, "simultaneous": True},
        "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": 50},
        "engine": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 0.35, "heat": 0.5}, **ENGINE}
        | {"sized_by": "power"},
        "pump": {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": "cop"}, "size": 30},
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.9}, "size": 110},
        "battery": {"type": "storage", "bus": "power", "size": 150, "charge_efficiency": 0.9},
        "tank": {"type": "storage", "bus": "heat", "size": 2000, "loss_per_hour": 0.001},
    }
    time = {"start": "2026-01-01", "steps": DAYS * DAY, "step": f"{STEP_HOURS}h"}
    series = {name: values.tolist() for name, values in series.items()}
    return study_of(time=time, series=series, buses=BUSES, components=components, replay=settings or {})


def replayed(study, control):
    """Without the ideal operation, which takes longer."""
    return Result(replay_design(Design.of(study, {}), Steering(), control))


def swapped(series, one, other):
    order = np.arange(DAYS)
    order[[one, other]] = other, one
    return {name: values.reshape(DAYS, DAY)[order].ravel() for name, values in series.items()}


@pytest.mark.parametrize(
    ("control", "settings", "shift", "unchanged_days"),
    [
        ("forecast", {}, None, 19),  # the plan of the day before sees the first of the two days
        ("forecast", {}, {"max_power": 10, "within": 30}, 19),
        ("forecast", {"forecasts": dict.fromkeys(["load", "warmth", "sun", "price", "cop"], "yesterday")}, None, 20),
        ("rules", {}, None, 20),
    ],
)
def test_swapping_two_later_days_changes_nothing_before_the_window_reaches_them(
    control, settings, shift, unchanged_days
):
    series = random_series(1)
    one, other = (
        replayed(plant_site(each, settings, shift), control).flows.to_numpy()
        for each in (series, swapped(series, 20, 27))
    )
    np.testing.assert_array_equal(one[: unchanged_days * DAY], other[: unchanged_days * DAY])
    assert not np.allclose(one[unchanged_days * DAY :][:DAY], other[unchanged_days * DAY :][:DAY])


@pytest.mark.parametrize(
    ("control", "settings"),
    [
        ("forecast", {"window": "9h", "replan": "6h"}),
        ("forecast", {"forecasts": {"warmth": "yesterday"}}),
        ("rules", {}),
    ],
)
def test_ramps_levels_and_up_times_hold_across_the_seams(control, settings):
    result = replayed(plant_site(random_series(2), settings), control)
    assert not result.operation.failures
    flows = result.flows
    load = flows["engine", "power", "out"].to_numpy()
    on = load > 1e-6
    assert load[on].min() >= 20 - 1e-5
    assert np.abs(np.diff(load))[on[1:] & on[:-1]].max() <= 0.1 * STEP_HOURS * 40 + 1e-5
    _, *runs, _ = np.split(on, np.flatnonzero(np.diff(on)) + 1)
    assert len(runs) > 5
    assert all(len(run) * STEP_HOURS >= (9 if run[0] else 6) for run in runs)
    tank = result.contents["tank"].to_numpy()
    gained = STEP_HOURS * (flows["tank", "heat", "in"] - flows["tank", "heat", "out"]).to_numpy()
    before = np.append(result.operation.starts["tank"], tank[:-1])
    np.testing.assert_allclose(tank, before * 0.999**STEP_HOURS + gained, atol=1e-4)
    assert flows["waste_heat", "heat", "out"].mean() * 8760 <= 90000 * (1 + 1e-6)


def test_a_seasonal_storage_fills_in_summer_and_keeps_a_stock_for_a_late_cold_spell():
    """The boiler carries February's mean, but not its cold first half. The mean days empty the pit in January."""
    days = np.arange(365)
    load = np.where((days < 59) | (days >= 334), 10.0, 2.0)
    load[:31] = 11.5
    load[31:45] += 1.2
    load[45:59] -= 1.2
    components = {
        "town": {"type": "demand", "bus": "heat", "profile": "load"},
        "sun": {"type": "renewable", "bus": "heat", "profile": "summer", "size": 3},
        "fuel": {"type": "import", "bus": "gas", "price": "price"},
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 10.3},
        "pit": {"type": "storage", "bus": "heat", "size": 1500},
    }
    series = {"load": load, "summer": 1.0 * ((days > 150) & (days < 240)), "price": np.where(days < 31, 0.09, 0.08)}
    series = {name: values.tolist() for name, values in series.items()}
    result = replay(study_of(365, "24h", series=series, buses=BUSES, components=components))
    pit = result.contents["pit"].to_numpy()
    assert result.warnings == []
    assert pit[150] < 150
    assert pit[239] == pytest.approx(1500)
    assert pit[-1] == pytest.approx(result.operation.starts["pit"], abs=0.05 * 1500)
    assert result.kpis["cost"] <= 1.01 * result.ideal.kpis["cost"]
