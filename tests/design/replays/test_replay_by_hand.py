"""Replays of a few steps, each worked out by hand. A step of a horizon of n hours counts 8760 / n times."""

import numpy as np
import pytest

from exerfront.design import replay
from exerfront.kpis import exergy_accounts
from exerfront.study import InputError
from support import study_of

POWER = {"power": {"carrier": "electricity"}}
SITE = {"type": "demand", "bus": "power", "profile": "load"}
GRID = {"type": "import", "bus": "power", "price": "price"}
PV = {"type": "renewable", "bus": "power", "profile": "sun", "size": 1}
BLIND = {"window": "2h", "replan": "2h", "end_values": {"store": 0}}


def store(size, **keys):
    return {"type": "storage", "bus": "power", "size": size, **keys}


def site(series, settings=None, cyclic=False, step="1h", buses=None, sections=None, **components):
    time = {"start": "2026-01-01", "steps": len(series["load"]), "step": step, "cyclic": cyclic}
    components = {"site": SITE, "grid": GRID, **components}
    buses = POWER | (buses or {})
    return study_of(
        time=time, series=series, buses=buses, components=components, replay=settings or {}, **(sections or {})
    )


def with_engine(series, settings, grid=GRID, **rules):
    engine = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 1}, "size": 100, **rules}
    fuel = {"type": "import", "bus": "gas", "price": 0.2}
    return site(series, settings, buses={"gas": {"carrier": "gas"}}, grid=grid, fuel=fuel, engine=engine)


def given(result, name, bus="power"):
    return result.flows[name, bus, "out"].tolist()


DEAR_EVENING = {"load": [0, 0, 1, 1], "price": [0.1, 0.2, 0.5, 0.4]}


@pytest.mark.parametrize(
    ("settings", "paid"),
    [
        (BLIND, 0.5 + 0.4),
        (BLIND | {"replan": "1h"}, 0.2 + 0.4),
        (BLIND | {"end_values": {"store": 0.15}}, 0.1 + 0.4),
        (BLIND | {"end_values": {}}, 0.1 + 0.2),  # the mean day of so short a horizon is the true one
        ({}, 0.1 + 0.2),
    ],
)
def test_a_storage_fills_only_for_what_the_window_or_its_end_value_shows(settings, paid):
    result = replay(site(DEAR_EVENING, settings, grid=GRID | {"max_power": 1}, store=store(2)))
    assert result.kpis["cost"] == pytest.approx(paid * 2190)
    assert result.ideal.kpis["cost"] == pytest.approx(0.3 * 2190)
    assert result.gap is None
    assert result.warnings == []


def test_an_end_value_is_a_price_per_energy_in_short_steps_too():
    settings = {"window": "30min", "replan": "30min", "end_values": {"store": 0.15}}
    result = replay(site(DEAR_EVENING, settings, step="15min", grid=GRID | {"max_power": 1}, store=store(2)))
    assert given(result, "grid") == pytest.approx([1, 0, 0, 1])


def test_an_end_value_in_money_does_not_make_content_worthless_to_a_control_for_co2():
    settings = BLIND | {"end_values": {"store": 0.15}}
    study = site(DEAR_EVENING, settings, grid=GRID | {"max_power": 1, "co2": "price"}, store=store(2))
    assert given(replay(study, minimise="co2"), "grid") == pytest.approx([1, 1, 0, 0])


def test_a_peak_that_is_paid_already_is_used():
    series = {"load": [100, 0, 0, 100], "price": [0.3, 0.3, 0.1, 0.3]}
    result = replay(site(series, BLIND, grid=GRID | {"peak_price": 10000}, store=store(100)))
    assert result.kpis["cost"] == pytest.approx(100 * 10000 + (30 + 10) * 2190)


def test_a_new_month_has_no_peak_so_far():
    """Steps of ten days: three in January, and the fourth begins in it too. February spreads its load."""
    series = {"load": [100, 0, 0, 0, 0, 100], "price": [0.3, 0.3, 0.3, 0.3, 0.29, 0.3]}
    settings = {"window": "20d", "replan": "20d", "end_values": {"store": 0}}
    grid = GRID | {"peak_price": 1000, "peak_period": "month"}
    result = replay(site(series, settings, step="10d", grid=grid, store=store(24000)))
    assert given(result, "grid") == pytest.approx([100, 0, 0, 0, 50, 50])


def test_an_up_time_holds_into_the_next_window():
    series = {"load": [100] * 4, "price": [0.1, 0.5, 0.01, 0.01]}
    result = replay(with_engine(series, {"window": "2h", "replan": "2h"}, min_load=0.5, min_up_time=3))
    assert given(result, "engine") == pytest.approx([0, 100, 50, 50])


def test_a_down_time_that_was_begun_blindly_leaves_demand_unserved():
    series = {"load": [100, 50, 100, 100], "price": [0.5, 0.1, 0.1, 0.1]}
    grid = GRID | {"max_power": 50}
    result = replay(with_engine(series, {"window": "2h", "replan": "2h"}, grid, min_load=0.5, min_down_time=2))
    assert given(result, "engine") == pytest.approx([100, 0, 0, 50])
    assert result.unserved == pytest.approx({"power": 50 * 2190})
    assert result.flows["site", "power", "in"].tolist() == pytest.approx([100, 50, 50, 100])
    assert result.kpis["cost"] == pytest.approx((150 * 0.2 + 150 * 0.1) * 2190)
    assert "'power' missed 109,500 kWh" in result.warnings[0]


def test_a_plant_that_must_run_on_into_no_demand_leaves_energy_over():
    series = {"load": [100, 0], "price": [0.5, 0.5]}
    result = replay(with_engine(series, {"window": "1h"}, min_load=0.5, min_up_time=2))
    assert result.left_over == pytest.approx({"power": 50 * 4380})


def test_a_ramp_holds_over_the_seam():
    series = {"load": [100] * 4, "price": [0.5, 0.5, 0.1, 0.1]}
    result = replay(with_engine(series, {"window": "2h", "replan": "2h"}, ramp=0.3))
    assert given(result, "engine") == pytest.approx([100, 100, 70, 40])


def test_load_that_was_put_off_is_served_by_the_next_plan():
    series = {"load": [1, 1, 1], "price": [0.5, 0.3, 0.1]}
    shifted = SITE | {"shift": {"max_power": 2, "within": 1}}
    study = study_of(
        time={"start": "2026-01-01", "steps": 3, "cyclic": False},
        series=series,
        buses=POWER,
        components={"site": shifted, "grid": GRID},
        replay={"window": "2h", "replan": "1h"},
    )
    assert given(replay(study), "grid") == pytest.approx([0, 1, 2])


def test_a_level_that_is_seen_too_late_is_reported():
    series = {"load": [0, 0, 0], "price": [0.1] * 3, "least": [0, 0, 1]}
    result = replay(site(series, BLIND, store=store(2, c_rate=0.5, min_level="least")))
    assert result.contents["store"].tolist() == pytest.approx([0, 0, 1], abs=1e-5)
    assert result.breached == pytest.approx({"components.store.level": 2920})


CAPPED = {"type": "import", "bus": "power", "price": 0.1, "max_energy": 2 * 2190}


def test_a_yearly_cap_is_kept_for_the_dear_hours():
    result = replay(site({"load": [1] * 4, "price": [0.2, 0.2, 0.5, 0.5]}, {"window": "1h"}, cheap=CAPPED))
    assert given(result, "cheap") == pytest.approx([0, 0, 1, 1])


def test_a_yearly_least_is_bought_in_time():
    dear = {"type": "import", "bus": "power", "price": 0.9, "min_energy": 3 * 2190}
    result = replay(site({"load": [1] * 4, "price": [0.2] * 4}, {"window": "1h"}, dear=dear))
    assert sum(given(result, "dear")) == pytest.approx(3)
    assert result.broken == {}


def test_rules_use_a_cap_up_and_pass_it_before_demand_goes_unserved():
    series = {"load": [1] * 4, "price": [0.5] * 4, "open": [1, 1, 1, 0]}
    result = replay(site(series, grid=GRID | {"max_power": "open"}, cheap=CAPPED), control="rules")
    assert given(result, "cheap") == pytest.approx([1, 1, 0, 1])
    assert result.broken == pytest.approx({"cheap": 2190})
    assert result.unserved == {"power": 0}
    assert "'cheap' was passed by 2,190" in result.warnings[0]


def test_the_plan_follows_the_forecast_and_the_bill_the_truth():
    series = {"load": [0, 0, 1], "price": [0.4, 0.1, 0.5], "guess": [0.1, 0.4, 0.5]}
    result = replay(site(series, {"forecasts": {"price": "guess"}}, store=store(1)))
    assert result.kpis["cost"] == pytest.approx(0.4 * 2920)


def test_a_storage_keeps_to_the_plan_as_far_as_the_true_load_lets_it():
    series = {"load": [0, 0.5, 2], "price": [0.1, 0.5, 0.4], "guess": [0, 1, 1]}
    result = replay(site(series, {"forecasts": {"load": "guess"}}, store=store(2)))
    assert given(result, "store") == pytest.approx([0, 0.5, 1])
    assert given(result, "grid") == pytest.approx([2, 0, 1])


def test_a_storage_leaves_the_plan_before_demand_goes_unserved():
    series = {"load": [2, 1], "price": [0.1, 0.5], "guess": [1, 1]}
    grid = GRID | {"max_power": 1}
    result = replay(site(series, {"forecasts": {"load": "guess"}}, grid=grid, store=store(1, initial_level=1)))
    assert given(result, "store") == pytest.approx([1, 0])
    assert result.warnings == []


def test_a_storage_does_not_charge_into_a_new_peak_for_the_sake_of_the_plan():
    series = {"load": [2, 0, 2], "price": [0.1, 0.3, 0.5], "guess": [0, 0, 2]}
    settings = {"forecasts": {"load": "guess"}}
    result = replay(site(series, settings, grid=GRID | {"peak_price": 2000}, store=store(2)))
    assert max(given(result, "grid")) == pytest.approx(2)


def test_a_unit_runs_as_planned_unless_the_true_load_forbids_it():
    series = {"load": [100, 10, 100], "price": [0.1] * 3, "sure": [100] * 3, "guess": [0.5, 0.5, 0.1]}
    result = replay(with_engine(series, {"forecasts": {"load": "sure", "price": "guess"}}, min_load=0.5))
    assert given(result, "engine") == pytest.approx([50, 0, 0])


def test_yesterday_is_the_last_day_that_has_happened():
    """Steps of 12 h. The third day's plan expects the second's prices, and so stores at a loss."""
    series = {"load": [0, 0, 0, 0, 0, 1], "price": [0.3, 0.3, 0.1, 0.5, 0.6, 0.2]}
    settings = {"window": "24h", "forecasts": {"price": "yesterday"}, "end_values": {"store": 0}}
    result = replay(site(series, settings, step="12h", store=store(12)))
    assert given(result, "grid") == pytest.approx([0, 0, 0, 0, 1, 0])


def test_a_forecast_holds_for_the_series_made_from_it():
    series = {"load": [0, 0, 1], "spot": [0.4, 0.1, 0.5], "guess": [0.1, 0.4, 0.5], "price": {"sum": ["spot", 0.1]}}
    result = replay(site(series, {"forecasts": {"spot": "guess"}}, store=store(1)))
    assert result.kpis["cost"] == pytest.approx(0.5 * 2920)


def test_rules_serve_the_first_deficit_and_store_before_they_export():
    series = {"load": [0, 1, 1], "sun": [2, 0, 0], "price": [0.1, 0.1, 0.5]}
    feed_in = {"type": "export", "bus": "power", "price": 0.3}
    result = replay(site(series, pv=PV, feed_in=feed_in, store=store(1)), control="rules")
    assert result.contents["store"].tolist() == pytest.approx([1, 0, 0])
    assert result.kpis["cost"] == pytest.approx((0.5 - 0.3) * 2920)


def test_rules_never_charge_from_the_grid_however_cheap():
    result = replay(site({"load": [1, 1], "price": [-0.1, 0.5]}, store=store(1)), control="rules")
    assert given(result, "grid") == pytest.approx([1, 1])


def test_rules_run_plants_in_merit_order():
    series = {"load": [120, 120, 30], "price": [0.1, 0.5, 0.5]}
    result = replay(with_engine(series, {}, min_load=0.5), control="rules")
    assert given(result, "engine") == pytest.approx([0, 100, 0])


def test_rules_hold_a_reserve_against_the_peak():
    series = {"load": [10, 10, 40, 20], "price": [0.1] * 4}
    result = replay(site(series, grid=GRID | {"peak_price": 1000}, store=store(20)), control="rules")
    assert given(result, "grid") == pytest.approx([20, 20, 20, 20])


def test_what_a_storage_lacks_at_the_end_of_a_cycle_is_charged_in_every_kpi():
    """The 2 kWh that it began with are gone. The bus got 1 kWh from the sun, and 3 for 0.1 + 2 * 0.4 from the grid."""
    series = {"load": [3, 3], "sun": [0, 1], "price": [0.1, 0.4]}
    grid = GRID | {"co2": 0.4, "cexc": 2}
    study = site(series, cyclic=True, grid=grid, pv=PV, store=store(2, initial_level=1))
    result = replay(study, control="rules")
    settled = {"cost": 2 * 0.9 / 4 * 4380, "co2": 2 * 1.2 / 4 * 4.38, "cexc": 2 * 7 / 4 * 4380}
    assert result.settlement == {**{kpi: pytest.approx(settled[kpi]) for kpi in settled}, "lacks": {"store": 2}}
    assert result.kpis["cost"] == pytest.approx(0.9 * 4380 + settled["cost"])
    assert result.kpis["co2"] == pytest.approx(1.2 * 4.38 + settled["co2"])
    assert result.kpis["cexc"] == pytest.approx((7 - 6) * 4380 + settled["cexc"])
    assert result.breakdown.query("kpi == 'cost'")["value"].sum() == pytest.approx(result.kpis["cost"])
    accounts = exergy_accounts(result)
    assert accounts.warnings == ()
    assert accounts.plants["expenditure"].sum() == pytest.approx(7 * 4380 + settled["cexc"])


def test_heat_that_no_plant_supplied_is_settled_at_what_it_would_have_cost():
    components = {
        "site": {"type": "demand", "bus": "heat", "profile": 1},
        "fuel": {"type": "import", "bus": "gas", "price": 0.08},
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.8}, "size": 5},
        "tank": {"type": "storage", "bus": "heat", "size": 2, "initial_level": 1},
    }
    buses = {"gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}}
    result = replay(study_of(buses=buses, components=components), control="rules")
    assert result.settlement["cost"] == pytest.approx(2 * 0.1 * 4380)


def test_the_last_window_of_a_cycle_aims_back_at_the_start():
    series = {"load": [1, 1, 0, 0], "price": [0.1, 0.1, 0.5, 0.4]}
    result = replay(site(series, BLIND, cyclic=True, store=store(2, initial_level=1)))
    assert given(result, "grid") == pytest.approx([0, 0, 0, 2])
    assert result.settlement["cost"] == 0


def test_the_loss_is_laid_at_the_door_of_the_storage_and_not_of_the_grid():
    result = replay(site(DEAR_EVENING, BLIND, grid=GRID | {"max_power": 1}, store=store(2)))
    assert result.losses.to_dict() == pytest.approx({"store": (0.9 - 0.3) * 2190})


def test_each_scenario_is_replayed_by_itself():
    sections = {
        "scenarios": {"flat": {"components.grid.price": 0.3}},
        "uncertainty": {"scenarios": {"base": 3, "flat": 1}},
    }
    result = replay(site(DEAR_EVENING, BLIND, sections=sections, grid=GRID | {"max_power": 1}, store=store(2)))
    assert result.kpis["cost"] == pytest.approx((0.75 * 0.9 + 0.25 * 0.6) * 2190)
    assert result.kpis["cost_worst"] == pytest.approx(0.9 * 2190)
    assert result.ideal.kpis["cost"] == pytest.approx((0.75 * 0.3 + 0.25 * 0.6) * 2190)
    assert result.losses.sum() == pytest.approx(0.75 * 0.6 * 2190)


def test_each_period_of_a_pathway_is_replayed_with_what_stands_in_it():
    sections = {"economics": {"years": 20}, "pathway": {"periods": [2026, 2036]}}
    settings = BLIND | {"end_values": {"store": 0.15}}
    study = site(DEAR_EVENING, settings, sections=sections, grid=GRID | {"max_power": 1}, store=store({"max": 2}))
    result = replay(study, {"store@2036": 2})
    assert result.period_kpis["cost"].tolist() == pytest.approx(np.array([0.9, 0.5]) * 2190)
    assert result.losses.to_dict() == pytest.approx({"store": 0.2 / 2 * 2190})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"window": "90min"}, "replay.window: 90min is no whole number of steps of 1h"),
        ({"replan": "3d"}, "replay.replan: 72h is longer than the 48h"),
        ({"forecasts": {"lod": "yesterday"}}, "Did you mean 'load'"),
        ({"forecasts": {"load": "yesteday"}}, "Did you mean 'yesterday'"),
        ({"forecasts": {"load": "below"}}, "replay.forecasts: with these in place of their series"),
        ({"end_values": {"grid": 1}}, "replay.end_values.grid: there is no storage 'grid'"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        site(DEAR_EVENING | {"below": [-1] * 4}, settings, store=store(2))


def test_a_forecast_of_a_series_that_nothing_uses_gets_a_warning():
    study = site(DEAR_EVENING | {"spare": [1] * 4}, {"forecasts": {"spare": "load"}})
    assert any("replay.forecasts.spare: nothing" in warning for warning in study.warnings)


def test_mean_days_that_cannot_keep_a_schedule_of_levels_still_guide():
    """The mean days ask for 29 of 31 parts of the size in January, and for half of it at most on the next day."""
    least = [1] * 29 + [0] * 4
    most = [1] * 32 + [0]
    series = {"load": [1] * 33, "price": [0.1] * 33, "least": least, "most": most}
    study = site(
        series, {"window": "4d"}, step="24h", store=store(96, min_level="least", max_level="most", initial_level=1)
    )
    result = replay(study)
    assert result.warnings == []
    assert result.kpis["cost"] == pytest.approx((33 - 4) * 24 * 0.1 * 365 / 33)


def test_only_the_steps_of_a_peak_window_set_the_peak_so_far():
    series = {"load": [100, 0, 0, 100], "price": [0.3, 0.3, 0.29, 0.3], "billed": [0, 1, 1, 1]}
    grid = GRID | {"peak_price": 10000, "peak_window": "billed"}
    result = replay(site(series, BLIND, grid=grid, store=store(100)))
    assert given(result, "grid") == pytest.approx([100, 0, 50, 50])


def test_a_ratchet_carries_januarys_peak_into_february():
    """February pays for 80 kW whatever it draws, and so it uses them in its cheaper step."""
    series = {"load": [100, 0, 0, 0, 0, 100], "price": [0.3, 0.3, 0.3, 0.3, 0.29, 0.3]}
    settings = {"window": "20d", "replan": "20d", "end_values": {"store": 0}}
    grid = GRID | {"peak_price": 1000, "peak_period": "month", "peak_ratchet": 0.8}
    result = replay(site(series, settings, step="10d", grid=grid, store=store(24000)))
    assert given(result, "grid") == pytest.approx([100, 0, 0, 0, 80, 20])


def test_a_quota_that_later_steps_can_make_up_for_may_be_behind_for_a_while():
    green = {"type": "import", "bus": "power", "price": "green_price"}
    series = {"load": [1] * 4, "price": [0.1] * 4, "green_price": [0.9, 0.9, 0.2, 0.2]}
    quota = {"per": "year", "terms": [{"flow": "green"}, {"flow": "grid", "factor": -1}], "min": 0}
    result = replay(site(series, {"window": "1h"}, sections={"constraints": {"quota": quota}}, green=green))
    assert given(result, "green") == pytest.approx([0, 0, 1, 1])
    by_rules = replay(site(series, sections={"constraints": {"quota": quota}}, green=green), control="rules")
    assert by_rules.broken == pytest.approx({"quota": 8760})


def test_rules_charge_vehicles_as_soon_as_they_are_back():
    """The trip takes 10 kWh, and the charger gives 5 kW. Waiting for the last hour would be too late."""
    series = {"load": [0] * 6, "price": [0.3] * 6, "parked": [1, 0, 1, 1, 1, 0]}
    fleet = {"type": "ev_fleet", "vehicles": 1, "presence": "parked", "trip": 10, "size": 5, "efficiency": 1}
    result = replay(site(series, grid=GRID | {"peak_price": 10000}, vans=fleet), control="rules")
    assert given(result, "grid") == pytest.approx([0, 0, 5, 5, 0, 0])
    assert result.warnings == []
