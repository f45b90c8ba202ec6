"""Plant for heat networks, and heat pumps that preheat a sliding supply. Worked by hand."""

import pytest
from pytest import approx

from exerfront.study.technologies.library import LIBRARY
from support import study_of


def network(flow, **plants):
    """100 kW in each step, with a return of 50 degrees."""
    return {
        "steps": len(flow),
        "library": 2025,
        "ambient_temperature": 0,
        "series": {"flow": flow},
        "buses": {
            "heat": {"carrier": "heat", "temperature": "flow", "return_temperature": 50},
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas"},
        },
        "components": {
            "town": {"type": "demand", "bus": "heat", "profile": 100},
            "grid": {"type": "import", "bus": "power", "price": 0.01},
            "gas_grid": {"type": "import", "bus": "gas", "price": 1},
            **plants,
        },
    }


BOILER = {"type": "gas_boiler", "size": 200, "efficiency": 1}


def pump(reach, **keys):
    return {"type": "water_heat_pump", "size": 300, "source_temperature": 13, "max_temperature": reach, **keys}


def given(result, name, bus):
    return result.flows[name, bus, "out"].tolist()


def test_a_heat_pump_preheats_at_the_cop_of_its_own_temperature(operate):
    result = operate(**network([70, 80, 110], boiler=BOILER, pump=pump(80, preheats=True)))
    assert given(result, "pump", "heat") == approx([100, 100, 50])
    quality = 4.6 * 35 / 308.15
    cops = [quality * 343.15 / 60, quality * 353.15 / 70, quality * 353.15 / 70]
    assert given(result, "grid", "power") == approx([100 / cops[0], 100 / cops[1], 50 / cops[2]])


def test_without_preheating_it_stands_still(operate):
    assert given(operate(**network([70, 110], boiler=BOILER, pump=pump(80))), "pump", "heat") == approx([100, 0])


def test_two_preheaters_do_not_heat_the_same_water_twice(operate):
    result = operate(**network([110], boiler=BOILER, low=pump(65, preheats=True), high=pump(80, preheats=True)))
    assert [given(result, name, "heat")[0] for name in ("low", "high", "boiler")] == approx([25, 25, 50])


@pytest.mark.parametrize(
    ("plants", "words"),
    [
        ({"pump": pump(None), "boiler": BOILER}, "asked for 120 degrees Celsius"),
        ({"pump": pump(80, preheats=True)}, "no plant reaches the 120"),
        ({"pump": pump(80), "other": pump(90)}, "other: reaches 90"),
    ],
)
def test_a_temperature_that_none_reaches_is_pointed_out(plants, words):
    (warning,) = study_of(**network([70, 120], **plants)).warnings
    assert words in warning


@pytest.mark.parametrize(("reach", "words"), [(None, "Give max_temperature"), (50, "never warmer than the return")])
def test_faults_of_preheating(problems, reach, words):
    (problem,) = problems(**network([90], boiler=BOILER, pump=pump(reach, preheats=True)))
    assert words in problem


@pytest.mark.parametrize(
    ("plant", "cost"),
    [
        ({"type": "pit_store", "size": 100_000, "spread": 55}, 100_000 * 85 * (1 / 30 + 0.0024)),
        ({"type": "wood_chip_boiler", "size": 5000, "fuel": "gas"}, 5000 * 765 * (1 / 25 + 0.058)),
        ({"type": "collector_field", "size": 15_000, "profile": 0}, 15_000 * 276 * (1 / 20 + 0.014)),
        ({"type": "hydrogen_store", "size": 1000, "bus": "gas"}, 1000 * 16.5 * (1 / 20 + 0.02)),
        ({"type": "fuel_cell", "size": 100, "hydrogen": "gas"}, 100 * 1550 * (1 / 10 + 0.05)),
    ],
)
def test_what_it_costs_to_own(operate, plant, cost):
    parts = operate(**network([80], boiler=BOILER, plant=plant)).breakdown
    assert parts.query("kpi == 'cost' and component == 'plant'")["value"].sum() == approx(cost)


def test_every_technology_has_a_title_in_both_languages():
    assert [name for name, technology in LIBRARY.items() if set(technology.title) != {"en", "de"}] == []
