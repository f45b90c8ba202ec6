"""A bus's load without its largest unit."""

import numpy as np
import pytest

from exerfront.design import evaluate, optimise
from exerfront.dispatch.model.backup import backup_rows, worst_outages
from exerfront.dispatch.model.operation import InfeasibleError
from exerfront.dispatch.model.parameters import Design
from support import study_of


def boiler(size, **keys):
    return {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": size, **keys}


def heating(backup=False, heat=(), sections=(), far=None, **plants):
    """The peak is 100 kW, in the second step."""
    return study_of(
        series={"load": [40, 100], "cold": [1, 0.5], "air": [5, -10]},
        weather={"temperature": "air"},
        buses={
            "gas": {"carrier": "gas"},
            "power": {"carrier": "electricity"},
            "heat": {"carrier": "heat", "exergy": 0.2, "backup": backup, **dict(heat)},
            **({"far": far} if far else {}),
        },
        components={
            "homes": {"type": "demand", "bus": "heat", "profile": "load"},
            "fuel": {"type": "import", "bus": "gas"},
            "grid": {"type": "import", "bus": "power"},
            "sale": {"type": "export", "bus": "power", "simultaneous": True, "price": -1},
            **plants,
        },
        **dict(sections),
    )


@pytest.mark.parametrize(
    ("plants", "capacity", "largest"),
    [
        ({"a": boiler(120), "b": boiler(70)}, 190, 120),
        ({"a": boiler(120, count=3)}, 120, 40),
        ({"a": boiler({"min": 90, "max": 150, "unit": 30}, existing=50)}, 140, 50),
        ({"a": boiler(120, availability="cold"), "b": boiler(70)}, 130, 70),
        ({"a": boiler(50, outputs={"power": 0.25, "heat": 0.6}, sized_by="power")}, 120, 120),
        ({"a": boiler(None), "b": {"type": "import", "bus": "heat", "max_power": 30}}, 130, 100),
        ({"a": boiler(120), "b": {"type": "storage", "bus": "heat", "size": 900}}, 120, 120),
    ],
    ids=range(7),
)
def test_the_margin_is_reported(plants, capacity, largest):
    expected = {"peak": 100, "capacity": capacity, "largest_unit": largest, "margin": capacity - largest - 100}
    assert evaluate(heating(**plants)).to_dict()["backup"] == {"heat": pytest.approx(expected)}


def test_levels_count_as_one_bus_and_a_heat_pump_s_modes_as_one_plant():
    study = heating(
        heat={"temperature": 40, "return_temperature": 25, "levels": [60]},
        a={"type": "gas_boiler", "size": 110},
        pump={"type": "heat_pump", "size": 80, "sources": ["air"]},
    )
    assert evaluate(study).backup.loc["heat"].tolist() == pytest.approx([100, 190, 110, -20])


@pytest.mark.parametrize("reference", [False, True])
def test_a_design_without_enough_backup_is_refused(reference):
    study = heating(True, a=boiler(120), b=boiler({"max": 200}))
    with pytest.raises(InfeasibleError, match=r"buses.heat.backup: without .* 'a', 70 kW are left for a peak of 100"):
        evaluate(study, {"b": 70}, reference=reference)
    assert evaluate(study, {"b": 110}, reference=reference).kpis["backup_margin"] == 10


@pytest.mark.parametrize(("size", "heat"), [(0, 0), (40, 50)])
def test_an_extraction_chp_counts_with_its_steam(size, heat):
    chp = {"type": "extraction_chp", "size": size, "electric_efficiency": 0.4, "total_efficiency": 0.9, "investment": 1}
    study = heating(True, a=boiler(240, count=2), chp=chp)
    assert evaluate(study).backup.loc["heat"].tolist() == pytest.approx([100, 240 + heat, 120, 20 + heat])
    assert not [warning for warning in study.warnings if "backup" in warning]


def test_optimise_builds_an_extraction_chp_as_backup():
    chp = {"type": "extraction_chp", "size": {"max": 500}, "electric_efficiency": 0.4, "total_efficiency": 0.9}
    study = heating(True, a=boiler(100), chp=chp | {"investment": 20})
    assert optimise(study, "cost", gap=0).sizes["chp"] == pytest.approx(100 * 0.4 / 0.5)


def test_vehicles_are_no_backup_and_have_no_margin():
    vans = {"type": "ev_fleet", "vehicles": 2, "presence": "cold", "trip": 1, "feed_back": True}
    backup = evaluate(heating(a=boiler(100), vans=vans, lights={"type": "demand", "bus": "power", "profile": 5})).backup
    assert list(backup.index) == ["power", "heat"]
    assert backup.loc["power"].tolist() == pytest.approx([5, 5, 5, -5])


@pytest.mark.parametrize(("far", "capacity"), [({"type": "import"}, 127), ({"type": "storage", "size": 9}, 100)])
def test_a_link_counts_if_something_firm_feeds_it(far, capacity):
    pipe = {"type": "link", "from": "heat", "to": "far", "two_way": True, "max_power": 30, "efficiency": 0.9}
    study = heating(far={"carrier": "heat", "exergy": 0.2}, a=boiler(100), pipe=pipe, b=far | {"bus": "far"})
    assert evaluate(study).backup.loc["heat", "capacity"] == pytest.approx(capacity)


def test_the_margin_can_be_an_objective():
    lights = {"type": "demand", "bus": "power", "profile": 500}
    study = heating(sections={"objectives": ["cost", "backup_margin"]}, a=boiler(120), b=boiler(70), lights=lights)
    assert evaluate(study).kpis["backup_margin"] == -30


@pytest.mark.parametrize(
    ("plants", "sizes"),
    [
        ({"a": boiler({"max": 300}, investment=20), "b": boiler({"max": 300}, investment=40)}, [100, 100]),
        ({"a": boiler({"max": 300}, investment=20, count=3)}, [150]),
        ({"a": boiler({"max": 300}, investment=20, existing=60, count=2)}, [100]),
        ({"a": boiler({"max": 300, "unit": 40}, investment=20)}, [160]),
        # A unit that is not built cannot fail.
        (
            {"a": boiler({"max": 300}, investment=20, count=5), "b": boiler({"max": 900, "unit": 300}, investment=20)},
            [125, 0],
        ),
    ],
    ids=range(5),
)
def test_optimise_builds_the_backup(plants, sizes):
    result = optimise(heating(True, **plants), "cost", gap=0)
    assert result.sizes.tolist() == pytest.approx(sizes)
    assert (result.kpis["cost"], result.gap) == pytest.approx(
        (sum(s * p["investment"] / 20 for s, p in zip(sizes, plants.values(), strict=True)), 0), abs=1e-4
    )


def margin(study, sizes=None):
    return worst_outages(Design.of(study, sizes or {}))["heat"].margin


WARM = {"temperature": 60, "return_temperature": 30}
WASTE = {"type": "waste_heat_pump", "size": 90, "cop": 4, "source_temperature": 20}


@pytest.mark.parametrize(
    ("plants", "left"),
    [
        # 30 kW of waste heat give 40 at a COP of 4.
        ({"pump": WASTE | {"source_power": 30}}, 40),
        # Each of three units could give 30, but two still have the whole source.
        ({"pump": WASTE | {"source_power": 10, "count": 3}}, 40),
        # 600 m give 30 kW, and the pump that draws the least of them goes first: 20 kW for 10, and 25 for the rest.
        (
            {
                "ground": {"type": "borehole", "size": 600},
                "good": {"type": "heat_pump", "size": 90, "cop": 5},
                "poor": {"type": "heat_pump", "size": 20, "cop": 2},
            },
            45,
        ),
        # The air makes up for the ground, and the availability holds for both modes.
        (
            {
                "ground": {"type": "borehole", "size": 100},
                "pump": {"type": "heat_pump", "size": 90, "sources": ["air", "ground"], "availability": "cold"},
            },
            45,
        ),
        ({"pump": {"type": "heat_pump", "size": 90, "max_temperature": 45, "preheats": True}}, 50),
        (
            {
                "grid": {"type": "import", "bus": "power", "max_power": 50},
                "lights": {"type": "demand", "bus": "power", "profile": 20},
                "rod": {"type": "electrode_boiler", "size": 90, "efficiency": 1},
            },
            30,
        ),
    ],
    ids=range(6),
)
def test_a_plant_gives_no_more_than_its_source_allows(plants, left):
    assert margin(heating(heat=WARM, a=boiler(500), **plants)) == pytest.approx(left - 100)


def test_a_switched_heat_pump_on_two_sources_is_limited_by_both():
    sources = {name: {"type": "borehole", "size": 200} for name in ("east", "west")}
    pump = {"type": "heat_pump", "size": 90, "min_load": 0.1, "max_cop": 2}
    assert margin(heating(heat=WARM, a=boiler(500), pump=pump, **sources)) == pytest.approx(2 * 20 - 100)


def test_a_heat_pump_on_the_top_level_counts_with_its_new_heat():
    study = heating(heat=WARM | {"levels": [45]}, a=boiler(500), pump={"type": "heat_pump", "size": 60})
    assert margin(study) == pytest.approx(60 - 100)


def test_the_rule_holds_in_a_step_that_is_not_the_peak():
    available = {"sum": [{"product": [-1.5, "cold"]}, 1.75]}  # 0.25, and 1 at the peak
    study = heating(True, a=boiler(200), b=boiler({"max": 900}, availability=available, investment=20))
    with pytest.raises(InfeasibleError, match="30 kW are left for a load of 40 at 2021-01-01 00:00"):
        evaluate(study, {"b": 120})
    assert optimise(study, "cost", gap=0).sizes["b"] == pytest.approx(160)


def test_optimise_builds_the_source_of_its_backup():
    pump = {"type": "heat_pump", "size": {"max": 300}, "cop": 4, "investment": 1}
    study = heating(True, WARM, a=boiler(200), pump=pump, ground={"type": "borehole", "size": {"max": 9000}})
    assert optimise(study, "cost", gap=0).sizes[["pump", "ground"]].tolist() == pytest.approx([100, 75 / 0.05])


def test_a_design_load_takes_the_place_of_the_peak():
    study = heating(
        True, {"design_load": 130}, a=boiler(200), b=boiler({"max": 900}, investment=20, availability="cold")
    )
    with pytest.raises(InfeasibleError, match="the design_load of 130"):
        evaluate(study, {"b": 200})
    assert optimise(study, "cost", gap=0).sizes["b"] == pytest.approx(260)


def test_each_unit_s_outage_is_listed():
    table = evaluate(heating(a=boiler(60, count=2, existing=50), b=boiler(20))).outages
    columns = ["plant", "is_existing", "units", "lost", "left", "margin", "hours_short", "energy_short"]
    assert table[columns].to_numpy().tolist() == [
        ["a", True, 1, 50, 80, -20, 4380, 20 * 4380],
        ["a", False, 2, 30, 100, 0, 0, 0],
        ["b", False, 1, 20, 110, 10, 0, 0],
    ]


def test_each_vintage_fails_by_itself():
    sections = {"pathway": {"periods": [2021, 2031]}}
    homes = {"type": "demand", "bus": "heat", "profile": {"by_year": {2021: 50, 2031: 100}}}
    study = heating(True, sections=sections, homes=homes, a=boiler({"max": 900}, existing=50, investment=20))
    assert optimise(study, "cost", gap=0).sizes.to_dict() == pytest.approx({"a@2021": 50, "a@2031": 50})


@pytest.mark.parametrize("seed", range(4))
def test_the_few_rows_say_what_all_steps_do(seed):
    random = np.random.default_rng(seed)
    air = np.cumsum(random.normal(0, 1, 500)).clip(-15, 15)
    free = {"size": {"max": 300}}
    study = study_of(
        steps=500,
        series={"load": (70 - 2 * air + random.uniform(0, 9, 500)).tolist(), "river": (5 + air / 4).tolist()},
        buses={"heat": {"carrier": "heat", "exergy": 0.2, "backup": True, **WARM}, "power": {"carrier": "electricity"}},
        components={
            "homes": {"type": "demand", "bus": "heat", "profile": "load"},
            "grid": {"type": "import", "bus": "power"},
            "rod": {"type": "electrode_boiler", "count": 2, "existing": 20, **free},
            "pump": {"type": "water_heat_pump", "source_temperature": "river", "source_flow": 12, "count": 3, **free},
        },
    )
    rows = list(backup_rows(Design.of(study, {})))
    assert len(rows) < 60
    verdicts = set()
    for rod, pump in random.uniform(0, 260, (60, 2)):
        capacities = {"rod": rod + 20, "pump": pump}
        holds = all(sum(factor * capacities[name] for name, factor in row.factors.items()) >= row.least for row in rows)
        assert holds == (margin(study, {"rod": rod, "pump": pump}) >= 0)
        verdicts.add(holds)
    assert verdicts == {True, False}
