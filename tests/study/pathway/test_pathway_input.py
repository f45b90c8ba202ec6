"""What a pathway refuses, and what it does not pass over in silence."""

import pytest
from pathway_town import DEARER_GAS, town

from exerfront.design import evaluate
from exerfront.study import InputError
from exerfront.study.core.spec import Spec


def by_year(**numbers):
    return {"by_year": {int(year.removeprefix("y")): number for year, number in numbers.items()}}


def pathway(**keys):
    return {"pathway": {"periods": [2026, 2036], **keys}}


@pytest.mark.parametrize(
    ("changes", "sections", "message"),
    [
        ({"mains": DEARER_GAS}, {"pathway": None}, "mains.price: changes by year, but the study has no pathway"),
        ({"pump": {"build": {"from": 2030}}}, {"pathway": None}, "pump.build: names years, but the study has no"),
        ({"boiler": {"retires": 2030}}, {"pathway": None}, "boiler.retires: names years, but the study has no"),
        ({}, {"pathway": {"periods": [2036, 2026]}}, "pathway.periods: the years must rise"),
        ({}, {"pathway": {"periods": [2026, 2046]}}, "the period from 2046 would have no years"),
        ({}, {"economics": {"interest": by_year(y2026=0.02)}}, "economics.interest: holds for all periods"),
        ({}, {"limits": {"co2": {"max": by_year(y2026=9)}}}, "use pathway.limits"),
        ({"mains": {"price": {"by_year": {}}}}, {}, "holds no year"),
        ({"mains": {"price": {"by_year": {2026: "dear"}}}}, {}, "by_year.2026: expected a number"),
        ({"pump": {"grant": by_year(y2026=0.4, y2036=4)}}, {}, "in the period from 2036:\n.*pump.grant"),
        ({"pump": {"size": by_year(y2026=10, y2036=20)}}, {}, "pump.size: is fixed, so it is built once"),
        ({"pump": {"build": {"from": 2040, "until": 2030}}}, {}, "lies after until"),
        ({"pump": {"vintage": {"year": 2026}}}, {}, "pump.vintage: is written by Exerfront itself"),
        ({}, pathway(limits={2036: {"c02": {"max": 1}}}), "Did you mean 'co2'"),
        ({}, pathway(limits={2036: {"co2_worst": {"max": 1}}}), "the study has none"),
        ({}, {"designs": {"mine": {"sizes": {"pump": 5}}}}, "designs.mine.sizes.pump: .*pump@2026, pump@2036"),
        ({}, {"topology": {"collapsed": True}}, "topology: is written by Exerfront itself"),
        ({"pump": {"lifetime": 1e-9}}, {}, "pump.lifetime: must be 0.01 or more"),
        ({}, {"economics": {"years": 200, "interest": -0.99}}, "economics: with this interest"),
    ],
)
def test_a_fault_is_named(changes, sections, message):
    with pytest.raises(InputError, match=message):
        town(changes, **sections)


@pytest.mark.parametrize(
    ("changes", "sections", "message"),
    [
        ({"boiler": {"lifetime": 5}}, {}, "boiler.lifetime: does not end what exists"),
        ({"boiler": {"lifetime": 5}}, {"pathway": None}, "To retire it, add a pathway"),
        ({"boiler": {"retires": 2040}}, {}, "2040 lies inside the period from 2036"),
        ({"boiler": {"retires": 2020}}, {}, "what exists never serves"),
        ({"boiler": {"build": {"from": 2030}}}, {}, "there is no size to build"),
        ({"pump": {"retires": 2036}}, {}, "ends `existing` alone"),
        ({"pump": {"build": {"from": 2027, "until": 2035}}}, {}, "so it is never built"),
        ({}, pathway(limits={2030: {"co2": {"max": 1}}}), "these limits hold only from 2036"),
        ({}, pathway(limits={2040: {"co2": {"max": 1}}}), "no period begins in 2040 or later"),
        ({}, pathway(adapts_from=2036), "has no effect without uncertainty"),
    ],
)
def test_what_has_no_effect_gets_a_warning(changes, sections, message):
    (warning,) = town(changes, **sections).warnings
    assert message in warning


@pytest.mark.parametrize("name", ["pump", "pump@2030", "boiler"])
def test_only_a_vintage_can_be_given_a_size(name):
    with pytest.raises(InputError, match="pump@2026, pump@2036"):
        evaluate(town(), {name: 10})


def test_a_value_by_year_changes_by_a_percentage_in_every_year():
    scenarios = {"dear": {"components.mains.price": "+50%"}}
    study = town({"mains": DEARER_GAS}, scenarios=scenarios, uncertainty={"scenarios": ["base", "dear"]})
    prices = {(case.scenario, case.period): case.study.spec.components["mains"].price for case in study.cases}
    assert prices == pytest.approx(
        {("base", 2026): 0.05, ("base", 2036): 0.1, ("dear", 2026): 0.075, ("dear", 2036): 0.15}
    )


def test_every_description_can_be_stored_and_read_again():
    study = town({"pump": {"min_load": 0.3, "existing": 20, "retires": 2036, "build": {"from": 2026}}})
    for spec in (study.spec, *(case.study.spec for case in study.cases)):
        assert Spec.model_validate_json(spec.model_dump_json(by_alias=True)) == spec


def test_a_design_keeps_its_vintages_when_places_collapse():
    house = {"components": {"homes": {"type": "demand", "bus": "heat", "profile": 10}, "heater": {"size": {"max": 20}}}}
    heater = {"type": "converter", "inputs": {"power": 1}, "outputs": {"heat": 1}}
    sizes = {"a.heater@2026": 10, "b.heater@2026": 5, "b.heater@2036": 7}
    sections = {"technologies": {"heater": heater}, "places": dict.fromkeys("ab", house | {"exchange": {"power": {}}})}
    study = town(designs={"mine": {"sizes": sizes}}, collapsed=True, **sections)
    assert study.spec.designs["mine"].sizes == sizes
