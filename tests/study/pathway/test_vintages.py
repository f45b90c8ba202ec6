"""Vintages, by hand. `pathway_town` has the figures. The first tests are of faults that such models are known for."""

import pytest
from pathway_town import DEARER_GAS, town
from pytest import approx

from exerfront.design import evaluate, optimise
from exerfront.dispatch import InfeasibleError
from exerfront.kpis import Finance, exergy_accounts, plant_statistics
from support import study_of

FOUR_PERIODS = {"periods": [2026, 2031, 2036, 2041]}


def cost(study, sizes=None, **options):
    return evaluate(study, sizes, gap=0, **options).kpis["cost"]


def test_what_pays_is_not_put_off_to_the_last_period():
    best = optimise(town({"pump": {"investment": 500}}, pathway=FOUR_PERIODS), "cost", gap=0)
    assert best.sizes.to_dict() == approx({"pump@2026": 100, "pump@2031": 0, "pump@2036": 0, "pump@2041": 0})


def test_a_later_purchase_is_discounted_once():
    study = town({"grid": {"price": 1}}, economics={"interest": 0.05})  # the pump stands idle
    extra = 200_000 / 1.05**10 - 100_000 / 1.05**20
    assert cost(study, {"pump@2036": 100}) == approx(43_800 + extra * 0.05 / (1 - 1.05**-20))


def test_a_plant_is_retired_once():
    study = town({"pump": {"existing": 30, "retires": 2031, "lifetime": 10}}, pathway=FOUR_PERIODS)
    result = evaluate(study, {"pump@2026": 40, "pump@2031": 20})
    assert result.capacity["pump"].tolist() == [70, 60, 20, 0]


def test_the_years_between_periods_are_paid_for():
    assert cost(town({"mains": DEARER_GAS}, pathway={"periods": [2026, 2044]})) == approx(0.9 * 43_800 + 0.1 * 87_600)


def test_a_later_price_leaves_an_earlier_plant_alone():
    def with_later(price):
        pump = {"investment": {"by_year": {2026: 2000, 2036: price}}, "lifetime": 30, "maintenance": 0.01}
        return cost(town({"pump": pump}), {"pump@2026": 100})

    assert with_later(9000) == approx(with_later(2000)) == approx(35_040 + 200_000 / 30 + 2000)


def test_no_ramp_and_no_level_passes_between_periods():
    changes = {
        "town": {"profile": {"by_year": {2026: 10, 2036: 100}}},
        "mains": DEARER_GAS,
        "boiler": {"ramp": 0.01},
        "tank": {"type": "storage", "bus": "heat", "existing": 1000},
    }
    assert cost(town(changes, time={"start": "2026-01-01", "steps": 2})) == approx((4380 + 87_600) / 2)


@pytest.mark.parametrize("reference", [False, True])
def test_each_vintage_is_switched_by_itself(reference):
    """Pooled, 100 kW at a minimum load of 0.8 could not serve 50."""
    changes = {"town": {"profile": 50}, "boiler": {"retires": 2036}, "pump": {"min_load": 0.8}}
    result = evaluate(town(changes), {"pump@2026": 50, "pump@2036": 50}, gap=0, reference=reference)
    assert result.kpis["cost"] == approx(17_520 + 5000 + 2500)
    late = result.periods[2036]
    assert plant_statistics(late).loc["pump", ["size", "full_load_hours"]].tolist() == approx([100, 4380])
    assert exergy_accounts(late).totals["cexc"] == approx(late.kpis["cexc"])


def test_a_curve_is_read_at_each_vintage():
    pump = {"outputs": {"heat": {"steps": [[50, 4], [100, 5]]}}, "investment": {"steps": [[50, 2000], [100, 1000]]}}
    result = evaluate(town({"pump": pump}), {"pump@2026": 50, "pump@2036": 50}, gap=0)
    assert result.period_kpis.loc[2036, "cost"] == approx(35_040 + 10_000)


def test_vintages_that_run_alike_share_one_flow():
    late = evaluate(town(), {"pump@2026": 30, "pump@2036": 70}).periods[2036]
    assert set(late.flows.columns.get_level_values("component")) == {"town", "mains", "grid", "boiler", "pump"}


@pytest.mark.parametrize("switched", [{}, {"min_load": 0.1}])
def test_the_name_of_a_plant_in_a_rule_means_all_its_vintages(switched):
    rules = {"cable": {"per": "step", "terms": [{"flow": "pump", "from": "power"}], "max": 15}}
    study = town({"pump": {"existing": 10, **switched}}, constraints=rules)
    result = evaluate(study, {"pump@2026": 40, "pump@2036": 50}, gap=0)
    assert result.period_kpis["co2"].tolist() == approx([50 * 1.752, 40 * 1.752])


@pytest.mark.parametrize("switched", [{}, {"min_load": 0.1}])
def test_vintages_share_their_source(switched):
    pump = {"type": "waste_heat_pump", "inputs": None, "outputs": None, "cop": 4, "source_temperature": 30}
    study = town({"pump": pump | {"source_power": 45, **switched}})
    result = evaluate(study, {"pump@2026": 50, "pump@2036": 50}, gap=0)
    assert result.period_kpis["co2"].tolist() == approx([50 * 1.752, 40 * 1.752])


def test_min_holds_from_the_first_period_of_building():
    study = town({"pump": {"size": {"min": 30, "max": 100}, "build": {"from": 2031}}}, pathway=FOUR_PERIODS)
    assert optimise(study, "cost", gap=0).capacity["pump"].tolist() == approx([0, 30, 30, 30])
    with pytest.raises(InfeasibleError, match=r"period from 2031: .*'size\.min' of 'pump'"):
        evaluate(study, {"pump@2036": 30})


def test_max_bounds_the_vintages_together():
    with pytest.raises(
        InfeasibleError, match=r"period from 2036: .* of 'pump', the sizes add up to 120, above its max of 100"
    ):
        evaluate(town(), {"pump@2026": 60, "pump@2036": 60})


def test_a_fixed_size_is_built_when_it_may_be_and_replaced_to_the_end():
    result = evaluate(town({"pump": {"size": 100, "lifetime": 4, "build": {"from": 2031}}}, pathway=FOUR_PERIODS))
    assert result.sizes.to_dict() == {"pump": 100}
    flow = Finance(result).cash_flow
    assert flow["replacements"][flow["replacements"] < 0].index.tolist() == [9, 13, 17]
    assert flow.loc[5, "investment"] == -200_000
    assert flow.loc[20, "residual_value"] == approx(50_000)


def test_a_tied_plant_is_bought_with_each_vintage():
    fan = {"type": "asset", "size": {"of": "pump", "factor": 0.1}, "investment": {"by_year": {2026: 900, 2036: 300}}}
    result = evaluate(town({"fan": fan}), {"pump@2026": 50, "pump@2036": 50}, gap=0)
    assert result.period_kpis["investment"].tolist() == approx([104_500, 101_500])
    assert result.capacity["fan"].tolist() == approx([5, 10])


def test_what_exists_may_fall_to_nothing_by_year():
    """A converter without any size would have no limit."""
    with pytest.raises(InfeasibleError, match="period from 2036"):
        evaluate(town({"boiler": {"existing": {"by_year": {2026: 100, 2036: 0}}}}))


def test_a_shortfall_names_the_period_and_the_retirement():
    study = town({"boiler": {"retires": 2036}, "pump": {"size": {"max": 80}}})
    with pytest.raises(InfeasibleError, match=r"period from 2036: .*20 kW short.*'boiler' is gone.*retires in 2036"):
        optimise(study, "cost")


def test_each_plant_counts_once_and_backup_is_the_least():
    study = town(objectives=["cost", "plants", "backup_margin"])
    result = evaluate(study, {"pump@2026": 30, "pump@2036": 50})
    assert result.kpis["plants"] == 1
    assert result.period_kpis["backup_margin"].tolist() == approx([-70, -20])
    assert result.kpis["backup_margin"] == approx(-70)


def test_a_residual_value_may_be_the_annuities_left():
    study = town({"pump": {"lifetime": 50}}, economics={"interest": 0.05, "residual": "annuity"}, pathway=None)
    assert cost(study, {"pump": 100}) == approx(35_040 + 200_000 * 0.05 / (1 - 1.05**-50))


def test_a_line_between_places_is_built_when_it_may_be():
    """A village on gas gets the town's heat, which is 0.01 cheaper, through a line that costs 5 a kW and year."""
    study = study_of(
        steps=1,
        pathway={"periods": [2026, 2036]},
        buses={"heat": {"carrier": "heat", "exergy": 0.2}},
        places={
            "town": {"components": {"works": {"type": "import", "bus": "heat", "price": 0.04}}},
            "village": {
                "components": {
                    "homes": {"type": "demand", "bus": "heat", "profile": 10},
                    "stove": {"type": "import", "bus": "heat", "price": 0.05},
                }
            },
        },
        lines={
            "pipe": {"from": "town", "to": "village", "bus": "heat", "size": {"max": 50}, "investment": 100}
            | {"build": {"from": 2036}}
        },
    )
    best = optimise(study, "cost", gap=0)
    assert best.sizes.to_dict() == approx({"pipe@2036": 10})
    assert best.kpis["cost"] == approx((4380 + 3504 + 50) / 2)
