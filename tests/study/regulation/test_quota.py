"""The renewable share of heat, as a quota and as it is reported. 100 kW of heat are taken in each step."""

import pytest
from pytest import approx

from exerfront.design import evaluate
from exerfront.dispatch.model.operation import InfeasibleError
from exerfront.kpis import renewable_heat_share
from support import study_of

PUMP = {"type": "heat_pump", "size": 200, "cop": 4, "investment": 0}
BOILER = {"type": "gas_boiler", "size": 200, "efficiency": 1, "investment": 0}


def network(regulation, sections=(), **plants):
    """Heat from the boiler costs 0.05, and from a heat pump 0.1."""
    return {
        "series": {"sun": [1, 0]},
        "buses": {
            "heat": {"carrier": "heat", "exergy": 0.2},
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas"},
        },
        "components": {
            "town": {"type": "demand", "bus": "heat", "profile": 100},
            "grid": {"type": "import", "bus": "power", "price": 0.4},
            "gas_grid": {"type": "import", "bus": "gas", "price": 0.05},
            "boiler": BOILER,
            **plants,
        },
        "regulation": regulation,
        **dict(sections),
    }


def hourly(result):
    return result.kpis["cost"] / 8760


@pytest.mark.parametrize(
    ("plants", "cost"),
    [
        ({"pump": PUMP}, 60 * 0.05 + 40 * 0.1),
        ({"pump": {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 4}}}, 60 * 0.05 + 40 * 0.1),
        ({"waste": {"type": "import", "bus": "heat", "price": 0.07, "renewable_share": 0.5}}, 20 * 0.05 + 80 * 0.07),
        # A boiler of 80 % burns all gas, and 50 of its 125 kW are biomethane.
        (
            {
                "boiler": BOILER | {"efficiency": 0.8},
                "green": {"type": "import", "bus": "gas", "price": 0.09, "renewable_share": 1},
            },
            75 * 0.05 + 50 * 0.09,
        ),
        (
            {
                "grid": {"type": "import", "bus": "power", "price": 0.1, "renewable_share": 0.8},
                "rod": {"type": "electrode_boiler", "size": 200, "efficiency": 1, "investment": 0},
            },
            50 * 0.05 + 50 * 0.1,
        ),
        # The sun covers one step of two, and what is dumped of it does not count.
        (
            {
                "field": {"type": "renewable", "bus": "heat", "size": 900, "profile": "sun", "variable_cost": 0.06},
                "cooler": {"type": "export", "bus": "heat", "exergy": 0},
            },
            60 * 0.05 + 40 * 0.06,
        ),
    ],
    ids=range(6),
)
def test_the_quota_is_met_exactly_and_reported_so(operate, plants, cost):
    result = operate(**network({"renewable_heat": 0.4}, **plants))
    assert (hourly(result), renewable_heat_share(result)) == approx((cost, 0.4))


def test_a_tank_s_losses_are_in_both():
    field = {"type": "renewable", "bus": "heat", "size": 900, "profile": "sun", "variable_cost": 0.06}
    tank = {"type": "storage", "bus": "heat", "size": 900, "discharge_efficiency": 0.5}
    result = evaluate(study_of(**network({"renewable_heat": 0.75}, field=field, tank=tank)), gap=0)
    # The sun gives 100 + x and the boiler 100 - x / 2, which is a third of that at x = 80.
    assert (hourly(result), renewable_heat_share(result)) == approx(((180 * 0.06 + 60 * 0.05) / 2, 0.75))


def test_dumping_renewable_heat_meets_no_quota():
    field = {"type": "renewable", "bus": "heat", "size": 900, "profile": "sun"}
    study = study_of(**network({"renewable_heat": 0.6}, field=field, cooler={"type": "export", "bus": "heat"}))
    with pytest.raises(InfeasibleError, match="87,600 kWh a year of renewable heat are missing for a share of 60 %"):
        evaluate(study)


@pytest.mark.parametrize(
    ("quota", "words"),
    [
        (0.3, "175,200 kWh a year of renewable heat are missing for a share of 30 %"),
        (1, "788,400 kWh"),
        ({"pump": 0.2}, "leave 438,000 kWh a year of the heat demand uncovered"),
    ],
)
def test_a_missed_quota_is_reported_as_such(operate, quota, words):
    with pytest.raises(InfeasibleError, match=f"regulation.renewable_heat: .*{words}"):
        operate(**network({"renewable_heat": quota}, pump=PUMP | {"size": 10, "min_load": 0.5}))


@pytest.mark.parametrize("regulation", ["germany-2025", {"preset": "germany-2025", "renewable_heat": 0.3}])
@pytest.mark.parametrize("none", [None, 0])
def test_a_scenario_switches_the_quota_off(regulation, none):
    changes = {"regulation.renewable_heat": none, "regulation.schemes.kwkg": None}
    sections = {"scenarios": {"off": changes}, "uncertainty": {"scenarios": {"off": 1}}}
    assert hourly(evaluate(study_of(**network(regulation, sections, pump=PUMP)))) == approx(5)


def test_bought_heat_counts_in_a_mapping_that_names_it():
    waste = {"type": "import", "bus": "heat", "price": 0.07}
    assert hourly(evaluate(study_of(**network({"renewable_heat": {"waste": 0.8}}, waste=waste)))) == approx(6.6)


@pytest.mark.parametrize(
    ("regulation", "cost", "words"),
    [
        ("germany-2025", 35 * 0.05 + 65 * 0.07, "counts in full"),
        ({"renewable_heat": 0.65}, 35 * 0.05 + 6.5, "not count"),
    ],
)
def test_bought_heat_that_states_no_share_is_pointed_out(regulation, cost, words):
    study = study_of(**network(regulation, pump=PUMP, bought={"type": "import", "bus": "heat", "price": 0.07}))
    assert hourly(evaluate(study)) == approx(cost)
    assert [words in warning for warning in study.warnings] == [True]


def wpg(status, **keys):
    return {"preset": "germany-2026", "status": status, **keys}


@pytest.mark.parametrize(
    ("status", "year", "share"),
    [
        ([], 2045, 0),
        ("heat_network", 2029, 0),
        ("heat_network", 2030, 0.3),
        ("heat_network", 2039, 0.3),
        ("heat_network", 2040, 0.8),
        ("heat_network", 2045, 1),
        ("new_heat_network", 2030, 0.65),
    ],
)
def test_the_quotas_of_the_wpg(status, year, share):
    study = study_of(**network(wpg(status, year=year), pump=PUMP))
    assert renewable_heat_share(evaluate(study)) == approx(share)
    assert bool(study.warnings) == (year < 2045)


@pytest.mark.parametrize(
    ("status", "year", "wood"), [("new_long_heat_network", 2026, 25), ("long_heat_network", 2045, 15)]
)
def test_a_long_network_has_a_cap_on_biomass(status, year, wood):
    stove = {"type": "wood_chip_boiler", "size": 200, "fuel": "gas", "efficiency": 2, "investment": 0}
    result = evaluate(study_of(**network(wpg(status, year=year), pump=PUMP, stove=stove)))
    assert result.flows["stove", "heat", "out"].mean() == approx(wood)


def test_dumped_heat_does_not_dilute_the_share_of_biomass():
    stove = {"type": "wood_chip_boiler", "size": 200, "fuel": "gas", "efficiency": 200, "investment": 0}
    free = {"type": "renewable", "bus": "heat", "profile": "summer", "size": 1000}
    parts = {"stove": stove, "free": free, "cooler": {"type": "export", "bus": "heat"}}
    sections = {"series": {"summer": [1, 0]}}
    result = evaluate(study_of(**network({"biomass_heat": 0.25}, sections, **parts)))
    assert result.flows["stove", "heat", "out"].mean() == approx(25)


def test_a_period_keeps_the_quota_of_each_of_its_years():
    sections = {"pathway": {"periods": [2026, 2028, 2040]}, "economics": {"years": 19}}
    result = evaluate(study_of(**network(wpg("heat_network"), sections, pump=PUMP)))
    assert [renewable_heat_share(period) for period in result.periods.values()] == approx([0, 0.3, 0.8])


def test_an_unknown_status_is_refused(problems):
    assert "Did you mean 'heat_network'" in problems(**network(wpg("heat_netwrk")))[0]
