"""The tables for the plan, by hand: 1 MW of heat from a CHP unit that retires in 2035, and from a heat pump."""

import json

import pytest

from exerfront.design import appraise, evaluate
from exerfront.kpis import plan_tables
from exerfront.kpis.schemes.network_plan import plan_records
from support import study_of


def network(**sections):
    retires = {"retires": 2035} if "pathway" in sections else {}
    return study_of(
        units={"power": "MW"},
        economics={"years": 24},
        buses={
            "gas": {"carrier": "gas"},
            "power": {"carrier": "electricity"},
            "heat": {"carrier": "heat", "exergy": 0.2, "temperature": "supply", "return_temperature": 50},
        },
        series={"supply": [70, 90]},
        components={
            "town": {"type": "demand", "bus": "heat", "profile": 1},
            "mains": {"type": "import", "bus": "gas", "price": 30, "co2": 0.2},
            "grid": {"type": "import", "bus": "power", "price": 100, "co2": 0.1},
            "sale": {"type": "export", "bus": "power", "price": 50},
            "engine": {"type": "converter", "inputs": {"gas": 2.5}, "outputs": {"power": 1, "heat": 1}, "existing": 2}
            | {"sized_by": "power", **retires},
            "pump": {"type": "converter", "inputs": {"power": 0.25}, "outputs": {"heat": 1}, "size": {"max": 2}}
            | {"investment": 1e6, "grant": 0.4},
        },
        report={"plan_tables": True},
        **sections,
    )


def line(table, figure, of=""):
    return table.set_index(["figure", "of"]).loc[(figure, of)].drop("unit").to_list()


def test_each_statutory_year_takes_the_period_that_holds_it():
    finance = appraise(evaluate(network(pathway={"periods": [2026, 2035]}), {"pump@2035": 1}))
    tables = plan_tables(finance)
    assert tables["shares"].columns.to_list()[3:] == [2026, 2030, 2035, 2040, 2045]
    assert tables["today"].iloc[0].to_list() == ["engine", "gas", 2, "MW", 8760, 100, 4380]
    assert line(tables["shares"], "renewable_share") == pytest.approx([0, 0, 100, 100, 100])
    assert line(tables["shares"], "co2") == pytest.approx([4380, 4380, 219, 219, 219])
    assert line(tables["fossil_chp"], "electricity", "engine") == pytest.approx([8760, 8760, 0, 0, 0])
    assert line(tables["savings"], "energy_saved", "gas") == pytest.approx([0, 0, 21_900, 21_900, 21_900])
    assert line(tables["savings"], "co2_saved", "electricity") == pytest.approx([0, 0, -219, -219, -219])
    assert line(tables["temperatures"], "mean_supply", "heat") == [80] * 5
    assert line(tables["heat_cost"], "cost_of_heat")[0] == pytest.approx(75 - 50)
    assert tables["measures"].iloc[0].to_list() == ["pump", 2035, 2050, 1, "MW", 600_000, 400_000]
    json.dumps(plan_records(finance), allow_nan=False)


def test_without_a_pathway_there_is_one_year_and_it_counts_against_the_baseline():
    study = network(
        regulation={"renewable_heat": 1},
        designs={"today": {}},
        baseline="today",
        baseline_scenario="exempt",
        scenarios={"exempt": {"regulation": None}, "cold": {"components.town.profile": 2}},
        uncertainty={"scenarios": {"base": 1, "cold": 1}},
    )
    tables = plan_tables(appraise(evaluate(study, {"pump": 2})))
    assert tables["today"]["plant"].to_list() == ["engine"]
    assert line(tables["demand"], "demand", "town") == pytest.approx([13_140])
    assert line(tables["shares"], "least_renewable_share") == [100]
    assert line(tables["savings"], "energy_saved", "gas") == pytest.approx([2.5 * 13_140])
    assert tables["measures"]["investment"].to_list() == pytest.approx([1.2e6])
