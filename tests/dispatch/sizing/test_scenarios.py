import numpy as np
import pytest

from exerfront.design import alternatives, optimise
from exerfront.dispatch import InfeasibleError
from exerfront.dispatch.settings import SolverSettings
from exerfront.dispatch.sizing_settings import SizingSettings
from exerfront.study import InputError
from sizing_support import optimum_with

PUMP = {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 4}, "investment": 12264}
BENDERS = SolverSettings(
    block_steps=4, sizing=SizingSettings(benders_from_rows=0, benders_from_days=0, most_indicators=0)
)
# With a share x of heat pump, heat costs 0.07 x more, less x times what gas costs above 0.05.


@pytest.mark.parametrize(
    ("minimise", "limits", "tail", "size", "value"),
    [
        ("cost", {}, 0.2, 0, 963.6),
        ("cost_cvar", {}, 0.2, 1, 1051.2),
        ("cost_worst", {}, 0.2, 1, 1051.2),
        ("cost_cvar", {}, 0.9, 1, 8760 * (0.07 + (0.5 * 0.05 + 0.4 * 0.04) / 0.9)),
        ("cost", {"cost_cvar": 8760 * 0.21}, 0.2, 0.5, 8760 * 0.1125),
        ("co2_worst", {}, 0.2, 1, 0.876),
        # For these, the heat pump has to run with cheap gas too.
        ("cost", {"co2": 8.76 * 0.1}, 0.2, 1, 8760 * 0.12),
        ("cost", {"co2_worst": 8.76 * 0.19}, 0.2, 0.1, 8760 * 0.111),
        ("cexc_worst", {"cost": 8760 * 0.111}, 0.2, 0.1, 8760 * (0.8 - 0.05)),
    ],
)
def test_optima_by_hand(heating, minimise, limits, tail, size, value):
    result = optimise(heating(tail=tail), minimise, limits=limits, gap=0)
    assert (result.sizes["pump"], result.kpis[minimise]) == pytest.approx((size, value), abs=1e-4)
    assert result.gap == pytest.approx(0, abs=1e-7)


def test_a_budget_is_kept(heating):
    result = optimise(heating(), "cost_worst", limits={"investment": 6132}, gap=0)
    assert result.scenarios["crisis"].kpis["cost"] == pytest.approx(8760 * 0.21)


def test_a_scenario_with_no_weight_still_has_to_hold(heating):
    study = heating(scenarios={"cold": {"components.house.profile": 1.4}}, weights={"base": 1, "cold": 0})
    result = optimise(study, "cost", gap=0)
    assert (result.sizes["pump"], result.kpis["cost"]) == pytest.approx((0.4, 350.4 + 0.4 * 613.2))


def test_scenarios_may_differ_in_what_a_plant_costs(heating):
    steps = {"components.pump.investment": {"steps": [[0.5, 1000], [1, 50000]]}}
    study = heating(scenarios={"crisis": {"components.mains.price": 0.3, **steps}}, weights={"dear": 1, "crisis": 1})
    result = optimise(study, "cost", gap=0)
    assert (result.sizes["pump"], result.kpis["cost"]) == pytest.approx((0.5, 8760 * 0.125 + 0.5 * 663.2 / 2))


def test_a_minimum_load_holds_in_the_mildest_scenario(heating):
    # The heat pump pays, but it can follow the mild load of 0.3 only if it is no larger than 0.6.
    study = heating(
        {"pump": PUMP | {"size": {"max": 1}, "min_load": 0.5}},
        {"mild": {"components.house.profile": 0.3, "components.mains.price": 1}},
        {"dear": 1, "crisis": 1, "mild": 1},
    )
    result = optimise(study, "cost", gap=0)
    assert result.sizes["pump"] == pytest.approx(0.6)
    assert result.gap == pytest.approx(0, abs=1e-7)


def test_a_limit_on_a_share_is_kept_in_each_scenario_and_says_so(heating, caplog):
    parts = {
        "lights": {"type": "demand", "bus": "power", "profile": 1},
        "pv": {"type": "renewable", "bus": "power", "profile": 0.2, "size": {"max": 10}, "investment": 1e4},
    }
    study = heating(parts, {"dark": {"components.pv.profile": 0.1}}, {"base": 1, "dark": 1})
    result = optimise(study, "cost", limits={"self_sufficiency": 0.3}, gap=0)
    assert (result.sizes["pv"], result.gap > 0) == (pytest.approx(3), True)
    assert "kept in each scenario" in caplog.text


@pytest.mark.parametrize(
    ("changes", "limits", "message"),
    [
        ({"components.house.profile": 3}, {}, "In the scenario 'other': .* 'heat' is 1 kW short"),
        ({}, {"co2_cvar": 0.5}, "misses the limit on co2_cvar by 0.376"),
        ({}, {"co2": 1, "cost": 400}, r"misses the limit on co2 .*\nthe limit on cost was held"),
    ],
)
def test_what_makes_it_infeasible_is_named(heating, changes, limits, message):
    with pytest.raises(InfeasibleError, match=message):
        optimise(heating(scenarios={"other": changes}, weights={"base": 1, "other": 1}), "cost", limits=limits)


def test_a_study_of_one_scenario_has_no_cvar(heating):
    with pytest.raises(InputError, match="over several scenarios"):
        optimise(heating().scenarios["base"], "cost", limits={"cost_cvar": 1})


@pytest.mark.parametrize(
    ("minimise", "limits"),
    [("cost", {}), ("cost_cvar", {"co2": 1.3}), ("cost", {"cost_worst": 1150}), ("cexc_worst", {})],
)
def test_benders_agrees_with_the_extensive_form(heating, minimise, limits):
    load, price = np.random.default_rng(3).uniform([[0.3], [0.1]], [[1.5], [0.3]], (2, 8)).round(2).tolist()
    parts = {
        "house": {"type": "demand", "bus": "heat", "profile": "load"},
        "grid": {"type": "import", "bus": "power", "price": "price", "co2": 0.4, "cexc": 2},
        "pump": PUMP | {"size": {"max": 3}, "investment": {"power_law": {"a": 11000, "b": -0.1}}},
        "tank": {"type": "storage", "bus": "heat", "size": {"max": 4}, "investment": 300},
    }
    scenarios, weights = {"cold": {"series.load": "+40%"}}, {"base": 12, "dear": 3, "crisis": 1, "cold": 0}
    study = heating(parts, scenarios, weights, steps=8, series={"load": load, "price": price})
    exact = optimise(study, minimise, limits=limits, gap=1e-5).kpis[minimise]
    found = optimum_with(BENDERS, study, minimise, limits)
    assert found.bound <= exact * (1 + 1e-6)
    assert found.operations.gap <= 0.005


def test_a_curve_that_steers_the_operation_has_a_gap_on_a_short_horizon_only(heating):
    study = heating({"pump": PUMP | {"size": {"max": 1}, "outputs": {"heat": {"table": [[0, 3], [1, 4]]}}}}, steps=8)
    short, long = (optimum_with(settings, study, "cost_cvar") for settings in (SolverSettings(), BENDERS))
    assert (short.value, long.value) == pytest.approx((1051.2, 1051.2), rel=0.005)
    assert short.operations.gap <= 0.005
    assert long.operations.gap is None
    assert "components.pump.outputs" in long.doubts[0]


def test_a_max_that_stands_for_no_limit_changes_nothing(heating):
    result = optimise(heating({"pump": PUMP | {"size": {"max": 1e12}}}), "cost_cvar", gap=0)
    assert (result.kpis["cost_cvar"], result.gap) == pytest.approx((1051.2, 0), abs=1e-6)


def test_limits_are_shared_out_where_no_size_is_free(heating):
    # The heat pump has to give half of the heat in the base scenario too, at 0.01 more than gas.
    result = optimise(heating({"pump": PUMP | {"size": 1}}), "cost", limits={"co2": 8.76 * 0.125}, gap=0)
    assert result.kpis["cost"] == pytest.approx(8760 * (0.115 + 0.5 * 0.5 * 0.01))


def test_the_least_investment_serves_the_coldest_scenario(heating):
    study = heating(scenarios={"cold": {"components.house.profile": 1.4}}, weights={"base": 9, "cold": 1})
    result = optimise(study, "investment", gap=0)
    assert (result.sizes["pump"], result.gap) == pytest.approx((0.4, 0))


def test_a_plant_that_runs_in_no_scenario_is_not_built(heating):
    spare = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.5}, "size": {"max": 5}}
    assert optimise(heating({"spare": spare}), "co2", gap=0).sizes["spare"] == 0


def test_alternatives_are_found_over_all_scenarios(heating):
    """The mean cost is 963.6 + 43.8 x with a share x of heat pump. 1 % more buys 0.22 kW."""
    found = alternatives(heating(), slack=0.01, gap=0)
    assert found.ranges.loc["pump", ["min", "max"]].to_list() == pytest.approx([0, 0.22])


def test_the_net_present_value_weighs_each_scenario_at_its_own_interest(heating):
    """The heat pump saves 438 a year against dear gas. That is worth 8,760 without interest, and 2,133 at 20 %."""
    study = heating(
        {"pump": PUMP | {"size": {"max": 1}, "investment": 5000}},
        {"tight": {"components.mains.price": 0.1, "economics.interest": 0.2}},
        {"dear": 1, "tight": 1},
        designs={"today": {"sizes": {}}},
        baseline="today",
    )
    assert optimise(study, "cost", gap=0).sizes["pump"] == 0
    assert optimise(study, "npv", gap=0).sizes["pump"] == pytest.approx(1)
