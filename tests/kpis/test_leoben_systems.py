"""The test systems T1-T5 of the Leoben thesis (Table 5-1). It gives no loads: these are solved by hand."""

import pytest

from exerfront.design.evaluation import evaluate
from exerfront.kpis.exergy import exergy_accounts
from support import study_of

BUSES = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.226}}
PLANTS = {
    **{f"{bus}_grid": {"type": "import", "bus": bus, "max_power": 50} for bus in BUSES},
    "gas_plant": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 0.4}},
    "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.8}},
    "p2g": {"type": "converter", "inputs": {"power": 1}, "outputs": {"gas": 0.6}},
    "p2h": {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 0.98}},
}
pytestmark = pytest.mark.parametrize("reference", [False, True])


def dispatch(reference, plants, renewable=None, battery=False, **loads):
    """The result, and what each plant that runs gives in each step."""
    components = {name: PLANTS[name] for name in plants}
    components |= {f"{bus}_load": {"type": "demand", "bus": bus, "profile": f"{bus}_need"} for bus in loads}
    series = {f"{bus}_need": load for bus, load in loads.items()}
    if renewable:
        components["sun"] = {"type": "renewable", "bus": "power", "profile": "shine", "size": 200, "curtailable": False}
        series["shine"] = [power / 200 for power in renewable]
    if battery:
        components["battery"] = {
            "type": "storage",
            "bus": "power",
            "size": 500,
            "charge_efficiency": 0.98,
            "discharge_efficiency": 0.98,
        }
    sections = {"units": {"power": "MW"}, "exergy_accounting": "plain", "buses": BUSES, "series": series}
    study = study_of(len(loads["power"]), components=components, **sections)
    result = evaluate(study, minimise="cexc", gap=0, reference=reference)
    given = (
        result.flows.xs("out", axis=1, level="direction").droplevel("bus", axis=1).drop(columns="sun", errors="ignore")
    )
    return result, {
        name: pytest.approx(power.to_list(), abs=1e-5) for name, power in given.items() if power.max() > 1e-5
    }


def test_t1_gas_alone_serves_all_three_carriers(reference):
    result, given = dispatch(reference, ["gas_grid", "gas_plant", "boiler"], gas=[5, 10], power=[4, 8], heat=[16, 8])
    assert given == {"gas_grid": [35, 40], "gas_plant": [4, 8], "boiler": [16, 8]}
    assert exergy_accounts(result).efficiency == pytest.approx((27 + 0.226 * 24) / 75)


def test_t2_electricity_alone_serves_all_three_carriers(reference):
    _, given = dispatch(reference, ["power_grid", "p2g", "p2h"], gas=[6, 12], power=[4, 8], heat=[19.6, 9.8])
    assert given == {"power_grid": [34, 38], "p2g": [6, 12], "p2h": [19.6, 9.8]}


def test_t3_converters_run_only_beyond_a_grids_capacity_and_the_heater_before_the_boiler(reference):
    loads = {"gas": [10, 56, 10, 10, 10], "power": [10, 10, 54, 10, 40], "heat": [10, 10, 10, 59.8, 67.8]}
    _, given = dispatch(reference, PLANTS, **loads)
    assert given == {
        "gas_grid": [10, 50, 20, 10, 20],
        "power_grid": [10, 20, 50, 20, 50],
        "heat_grid": [10, 10, 10, 50, 50],
        "p2g": [0, 6, 0, 0, 0],
        "gas_plant": [0, 0, 4, 0, 0],
        "p2h": [0, 0, 0, 9.8, 9.8],
        "boiler": [0, 0, 0, 0, 8],
    }


def test_t4_a_surplus_displaces_gas_first_and_then_heat(reference):
    _, given = dispatch(reference, PLANTS, [0, 15, 25], gas=[6] * 3, power=[10] * 3, heat=[10] * 3)
    assert given == {
        "power_grid": [10, 0, 0],
        "gas_grid": [6, 3, 0],
        "heat_grid": [10, 10, 5.1],
        "p2g": [0, 3, 6],
        "p2h": [0, 0, 4.9],
    }


def test_t4_a_surplus_that_nothing_can_use_is_destroyed_in_a_loop_through_gas(reference):
    # The loads take up 20 + 10 / 0.48 at most. The 7.6 left lose 0.76 a round, so 2.4 or more come back as power.
    renewable = 20 + 10 / 0.48 + 7.6
    result, given = dispatch(reference, PLANTS, [renewable] * 2, gas=[6] * 2, power=[10] * 2, heat=[10] * 2)
    assert not [name for name in given if name.endswith("grid")]
    assert result.flows["gas_plant", "power", "out"].min() >= 2.4 - 1e-6
    assert result.kpis["cexc"] == pytest.approx((renewable - 16 - 2.26) * 8760)


def test_t5_a_battery_ends_the_import_of_electricity_and_leaves_heat_to_the_network(reference):
    stored = 10 / 0.98**2
    result, given = dispatch(
        reference, PLANTS, [10 + stored + 8, 0], battery=True, gas=[6] * 2, power=[10] * 2, heat=[10] * 2
    )
    assert given == {"gas_grid": [1.2, 6], "heat_grid": [10, 10], "p2g": [4.8, 0], "battery": [0, 10]}
    assert result.kpis["cexc"] == pytest.approx((stored - 10 + 3.2) * 4380)
