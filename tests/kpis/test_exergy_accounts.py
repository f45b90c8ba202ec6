import json

import numpy as np
import pytest

from exerfront.design.evaluation import evaluate
from exerfront.kpis.exergy import exergy_accounts
from exerfront.kpis.exergy_cost import bus_factors, unit_expenditure
from exerfront.study import InputError
from support import CASES, study_of

BUSES = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}}


def operated(components, buses=BUSES, **sections):
    used = json.dumps(components)
    buses = {name: bus for name, bus in buses.items() if f'"{name}"' in used}
    return evaluate(study_of(buses=buses, components=components, **sections), minimise="cexc", gap=0)


def per_hour(accounts, plant):
    return {
        key: value / 8760
        for key, value in accounts.plants.drop(columns="efficiency").loc[plant].items()
        if abs(value) > 1e-9
    }


@pytest.fixture(scope="module")
def heater():
    return evaluate(CASES / "resistance-heater.yaml")


@pytest.mark.parametrize("reference", [False, True])
def test_the_published_resistance_heater(reference):
    accounts = exergy_accounts(evaluate(CASES / "resistance-heater.yaml", reference=reference))
    # 20 MWh escape as heat at 0.2. The rest of 2000 - 396 is destroyed.
    expected = {
        "expenditures": 5921.3,
        "upstream": 3920,
        "infrastructure": 1.3,
        "load": 396,
        "loss": 4,
        "destruction": 1600,
    }
    assert accounts.totals[list(expected)].to_dict() == pytest.approx(expected)
    assert (accounts.efficiency, accounts.cumulative_efficiency) == pytest.approx((0.198, 396 / 5921.3))
    assert accounts.warnings == ()


def test_its_heat_costs_4_3_at_one_full_load_hour_and_2_99_at_8760(heater):
    table = unit_expenditure(heater, "heater", [1, 8760])
    assert (round(table.loc[1, "total"], 1), round(table.loc[8760, "total"], 2)) == (4.3, 2.99)
    assert table.loc[1].to_list()[:3] == pytest.approx([1 / 0.99, 1.96 / 0.99, 1.3])
    assert bus_factors(heater).to_dict() == pytest.approx({"power": 2.96, "heat": 5921.3 / 1980})


def test_unit_expenditure_refuses_what_has_no_hours(heater):
    with pytest.raises(InputError, match="Choose from heater"):
        unit_expenditure(heater, "grid")
    with pytest.raises(InputError, match="above 0"):
        unit_expenditure(heater, "heater", [0])


def test_a_chp_a_pipe_a_dump_and_a_mixing_valve():
    result = operated(
        {
            "mains": {"type": "import", "bus": "gas", "cexc": 1.1},
            "chp": {
                "type": "converter",
                "inputs": {"gas": 1},
                "outputs": {"power": 0.4, "heat": 0.5},
                "sized_by": "power",
                "size": 80,
            },
            "lights": {"type": "demand", "bus": "power", "profile": 40},
            "pipe": {"type": "link", "from": "heat", "to": "street", "efficiency": 0.9, "max_power": 20},
            "floors": {"type": "demand", "bus": "street", "profile": 18, "exergy": 0.05},
            "cooler": {"type": "export", "bus": "heat", "exergy": 0},
        },
        BUSES | {"street": {"carrier": "heat", "exergy": 0.15}},
    )
    accounts = exergy_accounts(result)
    assert per_hour(accounts, "chp") == pytest.approx(
        {"exergy_in": 100, "exergy_out": 50, "loss": 2, "destruction": 48}
    )
    assert per_hour(accounts, "pipe") == pytest.approx(
        {"exergy_in": 4, "exergy_out": 2.7, "loss": 0.4, "destruction": 0.9}
    )
    assert per_hour(accounts, "cooler") == pytest.approx({"exergy_in": 6, "loss": 6})
    assert per_hour(accounts, "floors") == pytest.approx({"exergy_in": 2.7, "delivered": 0.9, "destruction": 1.8})
    # The 110 spent are shared 40 : 10, as the outputs' exergy is.
    assert bus_factors(result).to_dict() == pytest.approx(
        {"gas": 1.1, "power": 2.2, "heat": 0.44, "street": 0.44 / 0.9}
    )
    assert unit_expenditure(result, "chp", [1000])["total"].to_list() == pytest.approx([2.2])


def test_stored_heat_that_gains_from_a_cold_night_has_not_created_exergy():
    result = operated(
        {
            "supply": {"type": "import", "bus": "heat", "max_power": "by_day"},
            "tank": {"type": "storage", "bus": "heat", "size": 100, "charge_efficiency": 0.8},
            "load": {"type": "demand", "bus": "heat", "profile": "at_night"},
        },
        {"heat": {"carrier": "heat", "exergy": "worth"}},
        series={"worth": [0.1, 0.3], "by_day": [99, 0], "at_night": [0, 16]},
        step="15min",
    )
    accounts = exergy_accounts(result)
    assert per_hour(accounts, "tank") == pytest.approx(
        {"exergy_in": 1, "exergy_out": 2.4, "loss": 0.2, "revaluation": 1.6}
    )
    assert accounts.warnings == ()


def test_plants_that_create_exergy_are_named():
    components = {
        "grid": {"type": "import", "bus": "power", "cexc": 0.5},
        "pump": {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 6}, "size": 6},
        "load": {"type": "demand", "bus": "heat", "profile": 6},
    }
    grid, pump = exergy_accounts(operated(components)).warnings
    assert grid.startswith("components.grid: creates 4,380 kWh")
    assert pump.startswith("components.pump: creates 1,752 kWh")


def test_lifting_heat_between_levels_creates_none():
    components = {
        "mains": {"type": "import", "bus": "gas"},
        "boiler": {"type": "gas_boiler", "size": 50},
        "load": {"type": "demand", "bus": "heat", "profile": 10},
    }
    heat = {"carrier": "heat", "temperature": 80, "return_temperature": 30, "levels": [50]}
    accounts = exergy_accounts(operated(components, BUSES | {"heat": heat}))
    assert accounts.warnings == ()
    assert accounts.plants.loc["heat.levels", "destruction"] > 0


@pytest.mark.parametrize("seed", range(6))
def test_every_balance_closes(seed):
    random = np.random.default_rng(seed)

    def series(low, high):
        return random.uniform(low, high, 12).round(3).tolist()

    store = {
        "type": "storage",
        "size": 30,
        "charge_efficiency": 0.9,
        "discharge_efficiency": 0.95,
        "loss_per_hour": 0.02,
    }
    result = operated(
        {
            "grid": {"type": "import", "bus": "power", "cexc": "grid_factor"},
            "sale": {"type": "export", "bus": "power", "exergy": 0.9},
            "mains": {"type": "import", "bus": "gas", "cexc": 1.1},
            "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": 30, "embodied_cexc": 300},
            "chp": {"type": "chp", "size": 5, "heat": "heat", "power": "power"},
            "pump": {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 3}, "size": 40},
            "battery": {**store, "bus": "power"},
            "tank": {**store, "bus": "heat", "embodied_cexc": 1},
            "cable": {
                "type": "link",
                "from": "far",
                "to": "power",
                "efficiency": 0.95,
                "two_way": True,
                "max_power": 50,
            },
            "lights": {"type": "demand", "bus": "far", "profile": "lighting"},
            "radiators": {"type": "demand", "bus": "heat", "profile": "heating"},
        },
        BUSES | {"heat": {"carrier": "heat", "temperature": 60, "return_temperature": 40}, "far": BUSES["power"]},
        steps=12,
        step=("1h", "15min", "3h")[seed % 3],
        ambient_temperature="air",
        series={
            "air": series(-15, 25),
            "grid_factor": series(1, 4),
            "sun": series(0, 1),
            "lighting": series(5, 20),
            "heating": series(5, 30),
        },
    )
    accounts = exergy_accounts(result)
    plants, totals = accounts.plants, accounts.totals
    taken = plants[["expenditure", "exergy_in", "revaluation"]].sum(axis=1)
    given = plants[["exergy_out", "delivered", "upstream", "destruction", "loss"]].sum(axis=1)
    assert taken.to_list() == pytest.approx(given.to_list())
    consumed = totals[["upstream", "infrastructure", "destruction", "loss"]].sum() - totals["revaluation"]
    assert consumed == pytest.approx(result.kpis["cexc"]) == totals["cexc"]
    assert plants[["upstream", "destruction", "loss"]].min().min() > -1e-6
    assert accounts.warnings == ()
    # All that is spent reaches a demand or an export.
    leaving = accounts.flows.query("plant in ('sale', 'lights', 'radiators')")
    idle = plants.query("exergy_out == 0")["embodied"].sum()
    assert (leaving["energy"] * leaving["bus"].map(bus_factors(result))).sum() + idle == pytest.approx(
        totals["expenditures"]
    )
    json.dumps(accounts.to_dict(), allow_nan=False)


def test_a_system_at_rest_has_empty_accounts():
    result = operated(
        {"grid": {"type": "import", "bus": "power"}, "load": {"type": "demand", "bus": "power", "profile": 0}}
    )
    accounts = exergy_accounts(result)
    assert (accounts.totals.abs().sum(), accounts.to_dict()["efficiency"], accounts.warnings) == (0, None, ())
    assert bus_factors(result).empty
