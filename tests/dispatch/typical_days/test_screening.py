"""Typical days, where the exact answer is known."""

import numpy as np
import pytest

from exerfront.design.evaluation import evaluate
from exerfront.dispatch.model.operation import InfeasibleError, Steering
from exerfront.dispatch.typical_days.clustering import select_days, typical_series
from exerfront.dispatch.typical_days.screening import Screening
from exerfront.kpis.builtin import score
from exerfront.study import load_study
from support import study_of

DAYS = 364
SUN = [0, 0.6, 1, 0.1]


def system(load, sun, *, grid=(), **store):
    """Four steps a day."""
    return study_of(
        len(load),
        "6h",
        series={"load": list(map(float, load)), "sun": list(map(float, sun))},
        buses={"power": {"carrier": "electricity"}},
        components={
            "homes": {"type": "demand", "bus": "power", "profile": "load"},
            "grid": {"type": "import", "bus": "power", "price": 0.3, "co2": 0.4, "cexc": 2, **dict(grid)},
            "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": {"max": 100}},
            "store": {"type": "storage", "bus": "power", "size": {"max": 1e5}, **store},
        },
    )


def screened(study, sizes):
    return Screening(study, select_days(study, 4)).operate(sizes, Steering())


def seasons(**options):
    """Sun all day for half of the year, and a steady load of 10 kW."""
    summer = np.repeat((np.arange(DAYS) >= 91) & (np.arange(DAYS) < 273), 4)
    return system(np.full(4 * DAYS, 10), summer, **options)


def test_identical_days_give_the_result_of_the_full_year():
    load, store = [5, 8, 6, 12], {"charge_efficiency": 0.9, "c_rate": 0.5}
    sizes = {"pv": 20, "store": 40}
    one_day = evaluate(system(load, SUN, **store), sizes, gap=0).kpis.to_dict()
    assert score(screened(system(load * DAYS, SUN * DAYS, **store), sizes)) == pytest.approx(one_day, rel=1e-6)


@pytest.mark.parametrize("store", [0, 10_000, 43_680])
def test_a_seasonal_store_carries_summer_into_winter(store):
    winter = 10 * 24 * 182
    cost = score(screened(seasons(), {"pv": 30, "store": store}))["cost"]
    assert cost == pytest.approx(0.3 * (winter - store) * 365 / DAYS, abs=0.01)


def test_a_winter_without_supply_is_infeasible():
    with pytest.raises(InfeasibleError, match=r"'power' is .* short"):
        screened(seasons(grid={"max_power": 5}), {"pv": 30, "store": 10_000})


def test_series_keep_their_yearly_sums_and_the_peak_demand():
    rng = np.random.default_rng(1)
    study = system(rng.gamma(4, 2, 4 * DAYS), np.tile(SUN, DAYS) * np.repeat(rng.random(DAYS), 4))
    arrays, hours = typical_series(study, select_days(study, 6))
    assert hours.sum() == pytest.approx(8760)
    for name, values in study.arrays.items():
        assert arrays[name] @ hours == pytest.approx(values @ study.yearly_hours, rel=1e-6)
        assert 0 <= arrays[name].min() <= arrays[name].max() <= values.max() + 1e-9
    assert arrays["load"].max() == pytest.approx(study.arrays["load"].max())


def test_a_start_after_a_short_lull_is_paid_in_full():
    """The engine cannot stay at its 50 kW through two hours of 10 kW, so it starts once a day."""
    engine = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 100}
    study = study_of(
        24 * 21,
        series={"load": ([100] * 22 + [10] * 2) * 21},
        buses={"heat": {"carrier": "heat", "exergy": 0.2}, "gas": {"carrier": "gas"}},
        components={
            "homes": {"type": "demand", "bus": "heat", "profile": "load"},
            "mains": {"type": "import", "bus": "gas", "price": 0.05},
            "neighbour": {"type": "import", "bus": "heat", "price": 0.5},
            "engine": engine | {"min_load": 0.5, "start_cost": 100},
            "tank": {"type": "storage", "bus": "heat", "size": 10},
        },
    )
    # The engine has no spare power to fill the tank, so the lull's 20 kWh are bought.
    assert score(screened(study, {}))["cost"] == pytest.approx(365 * (2200 * 0.05 + 20 * 0.5 + 100), rel=1e-4)


def test_a_short_horizon_has_no_typical_days():
    assert select_days(system([1] * 28, SUN * 7)) is None


def test_days_are_told_apart_by_what_moves_energy():
    """Scaled to their ranges, the gusts of a 1 kW turbine would count for more than the sun on 100 kW of PV."""
    rng = np.random.default_rng(2)
    sunny, gusty = rng.random((2, DAYS)) < 0.5
    series = {"sun": np.tile(SUN, DAYS) * np.repeat(0.5 + 0.5 * sunny, 4), "wind": np.repeat(gusty, 4) * 1.0}
    study = study_of(
        4 * DAYS,
        "6h",
        series={name: values.tolist() for name, values in series.items()},
        buses={"power": {"carrier": "electricity"}},
        components={
            "homes": {"type": "demand", "bus": "power", "profile": 50},
            "grid": {"type": "import", "bus": "power", "price": 0.3},
            "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": {"max": 100}},
            "turbine": {"type": "renewable", "bus": "power", "profile": "wind", "size": {"max": 1}},
        },
    )
    order = np.array(select_days(study, 2).order)
    assert ((order == order[0]) == (sunny == sunny[0])).all()


def test_a_design_that_lives_on_running_below_its_minimum_load_is_refuted():
    """Without a tank the CHP is too large for most of the year, and the collector's yearly yield too small for that."""
    study, steering = load_study("district"), Steering.priced(0, 0.22)
    sizes = {"pv_east_west": 125, "wind": 18.5, "battery": 140, "chp": 84, "heat_pump": 220, "ground_collector": 2200}
    screening = Screening(study, select_days(study, 10))
    with pytest.raises(InfeasibleError, match="min_load"):
        screening.operate(sizes, steering)
    assert score(screening.operate(sizes | {"tank": 10}, steering))["cost"] > 0
