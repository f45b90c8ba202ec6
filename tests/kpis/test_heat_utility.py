"""What a heat utility reads off a result: the cost of its heat, and the plants that it builds."""

import pytest

from exerfront.design import evaluate
from exerfront.kpis import Finance
from exerfront.study.checks.plausibility import find_slips
from support import study_of

CHP = {
    "type": "converter",
    "inputs": {"gas": 1},
    "outputs": {"power": 0.4, "heat": 0.5},
    "sized_by": "heat",
    "size": 100,
}


def utility(sections=(), **parts):
    buses = {
        "heat": {"carrier": "heat", "exergy": 0.2},
        "power": {"carrier": "electricity"},
        "gas": {"carrier": "gas"},
    }
    town = {"type": "demand", "bus": "heat", "profile": 100}
    components = {"town": town, "gas_grid": {"type": "import", "bus": "gas", "price": 0.05}, **parts}
    return study_of(buses=buses, components=components, **dict(sections))


@pytest.mark.parametrize("allocation", ["exergy", "energy"])
@pytest.mark.parametrize(("price", "heat"), [(0.05, 60), (0.2, -60), (0, 100)])
def test_heat_bears_the_loss_or_gain_on_power(allocation, price, heat):
    # Each hour, 200 kWh of gas cost 10, and 80 kWh are sold.
    sale = {"type": "export", "bus": "power", "price": price}
    result = evaluate(utility({"economics": {"allocation": allocation}}, chp=CHP, sale=sale))
    assert Finance(result).energy_costs.loc["heat", "cost_per_mwh"] == pytest.approx(heat)


def test_another_demand_bears_none_of_a_chp_unit_s_loss():
    parts = {
        "sale": {"type": "export", "bus": "power", "price": 0.05},
        "stove": {"type": "demand", "bus": "gas", "profile": 9},
    }
    costs = Finance(evaluate(utility(chp=CHP, **parts))).energy_costs["cost_per_mwh"]
    assert costs[["heat", "gas"]].tolist() == pytest.approx([60, 50])


@pytest.mark.parametrize(("size", "plants"), [(0, 1), (5, 2)])
def test_a_tank_that_exists_is_not_built(size, plants):
    tank = {"type": "tank", "existing": 10, "size": {"max": 50}, "spread": 30}
    study = utility({"limits": {"plants": {"max": 9}}}, boiler={"type": "gas_boiler", "size": 100}, tank=tank)
    assert evaluate(study, {"tank": size}).kpis["plants"] == plants


@pytest.mark.parametrize(("profile", "is_slip"), [(0.001, False), (1, True)])
def test_a_collector_s_area_is_not_taken_for_power(profile, is_slip):
    study = utility(field={"type": "collector_field", "size": 100_000, "profile": profile})
    assert any("factor of 1000" in slip for slip in find_slips(study)) == is_slip
