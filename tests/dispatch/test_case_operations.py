import pytest

from exerfront.design import evaluate
from exerfront.dispatch import InfeasibleError
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.study import InputError


@pytest.mark.parametrize("reference", [False, True])
def test_each_scenario_is_operated_by_itself(heating, reference):
    # The heat pump runs only where gas costs more than 0.05.
    result = evaluate(heating(tail=0.4), {"pump": 0.5}, gap=0, reference=reference)
    costs = [306.6 + 8760 * price for price in (0.04, 0.075, 0.175)]
    assert result.outcomes["cost"].to_list() == pytest.approx(costs)
    expected = {"cost": 306.6 + 8760 * 0.0775, "cost_worst": costs[2], "cost_cvar": (costs[1] + costs[2]) / 2}
    expected |= {"co2": 8.76 * 0.175, "co2_worst": 8.76 * 0.2, "co2_cvar": 8.76 * 0.2}
    assert result.kpis[list(expected)].to_dict() == pytest.approx(expected)
    assert result.breakdown.query("kpi == 'cost'")["value"].sum() == pytest.approx(expected["cost"])
    assert result.gap == 0


def test_the_scenario_that_fails_is_named_even_with_no_weight(heating):
    study = heating(scenarios={"cold": {"components.house.profile": "+50%"}}, weights={"base": 1, "cold": 0})
    with pytest.raises(InfeasibleError, match=r"^In the scenario 'cold': .* 'heat' is 0.3 kW short"):
        evaluate(study, {"pump": 0.2})


def test_nothing_takes_the_scenarios_for_one(heating):
    with pytest.raises(InputError, match="one scenario at a time"):
        Dispatcher(heating())
    with pytest.raises(InputError, match="an operation of its own"):
        _ = evaluate(heating()).flows
    with pytest.raises(InputError, match="over several scenarios"):
        evaluate(heating().scenarios["base"], minimise="cost_cvar")
