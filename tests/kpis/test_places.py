"""Results by place and of lines, by hand."""

import math

import pytest

from exerfront.design.evaluation import evaluate
from exerfront.kpis.lines import duration_curves, line_flows, line_statistics, node_states
from exerfront.kpis.places import has_places, place_totals, plants_by_place, technology_totals
from support import study_of


@pytest.fixture(scope="module")
def result():
    """Three houses need 8 and then 4 kW each. A tenth of their gas is lost on the way. The school needs 5 kW."""
    boiler = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.8}, "size": 10, "investment": 200}
    study = study_of(
        series={"cold": [8, 4]},
        buses={"gas": {"carrier": "gas"}, "heat": {"carrier": "heat", "exergy": 0.2}},
        components={"gas_grid": {"type": "import", "bus": "gas", "price": 0.09}},
        technologies={"boiler": boiler, "heating": {"type": "demand", "bus": "heat", "profile": "cold"}},
        places={
            "zone": {"exchange": {"gas": {"efficiency": 0.9, "max_power": 100 / 3}}},
            "houses": {"parent": "zone", "count": 3, "components": ["boiler", "heating"], "exchange": ["gas"]},
            "school": {"components": {"boiler": {}, "heating": {"profile": 5}}, "exchange": ["gas"]},
        },
    )
    return evaluate(study)


def test_a_plant_pays_for_its_fuel_with_the_losses_on_the_way(result):
    table, energy = plants_by_place(result), 18 * 8760
    assert table.loc[("houses", "houses.boiler")].to_dict() == pytest.approx(
        {
            "technology": "boiler",
            "cost": 300,
            "input_cost": energy / 0.8 * 0.1,
            "cost_per_mwh": 1000 * (300 / energy + 0.1 / 0.8),
            "size": 30,
            "unit": "kW",
            "energy": energy,
            "full_load_hours": energy / 30,
        }
    )
    assert table.loc[("system", "gas_grid"), "cost_per_mwh"] == pytest.approx(90)
    assert table["cost"].sum() == pytest.approx(result.kpis["cost"])


def test_totals_by_technology_and_by_place(result):
    boilers = technology_totals(result).loc["boiler"]
    assert (boilers["size"], boilers["full_load_hours"]) == pytest.approx((40, 23 * 8760 / 40))
    assert boilers["cost_per_mwh"] == pytest.approx(1000 * (400 / 8760 + 18 * 0.1 / 0.8 + 5 * 0.09 / 0.8) / 23)
    places = place_totals(result)
    assert places["cost_with_children"].to_dict() == pytest.approx(
        {"system": result.kpis["cost"], "zone": 300, "houses": 300, "school": 100}
    )
    assert places.loc["houses", ["count", "demand", "produced"]].tolist() == pytest.approx([3, 18 * 8760, 18 * 8760])


def test_statistics_and_duration_curves_of_lines(result):
    line = line_statistics(result).loc["zone.gas_exchange"]
    assert line[["from", "to", "carrier"]].tolist() == ["system", "zone", "gas"]
    assert line[["mean", "min", "max", "utilisation"]].tolist() == pytest.approx([25, 50 / 3, 100 / 3, 0.75])
    assert line[["energy", "loss", "congested_hours"]].tolist() == pytest.approx([25 * 8760, 2.5 * 8760, 4380])
    assert duration_curves(result)["houses.gas_exchange"].to_dict() == pytest.approx({4380: 30, 8760: 15})


def test_a_study_without_places_has_one_and_no_lines():
    components = {
        "grid": {"type": "import", "bus": "a", "price": 1},
        "load": {"type": "demand", "bus": "a", "profile": 1},
    }
    plain = evaluate(study_of(buses={"a": {"carrier": "electricity"}}, components=components))
    assert not has_places(plain.study)
    assert place_totals(plain)["cost"].to_dict() == {"system": 8760}
    assert math.isnan(technology_totals(plain).loc["grid", "size"])
    assert all(table(plain).empty for table in (line_flows, line_statistics, duration_curves, node_states))
