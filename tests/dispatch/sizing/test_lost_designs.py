"""Designs that a search could pass over: on a curve's jump, far from the typical days' sizes, or under a limit."""

from dataclasses import replace

import pytest

from exerfront.design import optimise
from exerfront.dispatch.settings import SolverSettings
from exerfront.dispatch.size_search.optimiser import SizeOptimiser
from exerfront.dispatch.sizing_settings import SizingSettings
from sizing_support import result_with
from support import ROOT, study_of

AS_IF_LONG = SolverSettings(block_steps=2, sizing=SizingSettings(benders_from_rows=0, benders_from_days=0))
GRID = {"type": "import", "bus": "power", "price": 1}
PLANT = {"type": "renewable", "bus": "power", "profile": 1, "size": {"max": 20}}


def site(load, constraints=(), **parts):
    """Over one year without interest, an investment is a yearly cost."""
    homes = {"type": "demand", "bus": "power", "profile": "load"}
    buses, components = {"power": {"carrier": "electricity"}}, {"homes": homes, **parts}
    sections = {"buses": buses, "components": components, "constraints": dict(constraints)}
    return study_of(len(load), economics={"years": 1}, series={"load": load}, **sections)


@pytest.mark.parametrize("least", ["min", "smallest", "unit"])
def test_the_least_size_keeps_a_price_that_ends_at_it(least):
    """A kW saves 8760, which pays only at the lower price."""
    plant = PLANT | {"size": {least: 4, "max": 20}, "investment": {"steps": [[4, 1000], [20, 9000]]}}
    result = optimise(site([10] * 4, grid=GRID, plant=plant), "cost", gap=0)
    assert result.kpis["cost"] == pytest.approx(4 * 1000 + 6 * 8760)
    assert result.gap <= 1e-6


def test_an_existing_plant_keeps_a_tariff_that_any_extension_would_end():
    plant = PLANT | {"existing": 4, "investment": 1000, "variable_cost": {"steps": [[4, 0], [30, 0.8]]}}
    result = optimise(site([10] * 4, grid=GRID, plant=plant), "cost", gap=0)
    assert result.kpis["cost"] == pytest.approx(6 * 8760)
    assert result.gap <= 1e-6


def test_an_estimate_from_typical_days_enters_no_bound():
    """8 kW run all day and cost 27,080 with the grid. If 20 kW ran all day too, their tariff would not pay."""
    plant = PLANT | {"investment": 100, "variable_cost": {"steps": [[8, 0], [20, 0.2]]}}
    result = optimise(site(([8] * 18 + [20] * 6) * 30, grid=GRID, plant=plant), "cost")
    assert result.kpis["cost"] == pytest.approx(20 * 100 + 11 * 8760 * 0.2)
    assert result.gap <= 0.005


def test_a_storage_far_larger_than_on_typical_days_is_not_infeasible():
    """Four days in a row lack 1 kW each. Typical days blend three of them with days of 9 kW."""
    load = [level for level in [2, 9] * 4 + [11] * 4 for _ in range(24)]
    plant = PLANT | {"size": {"max": 10}, "investment": 10, "variable_cost": {"table": [[1, 0.02], [10, 0.01]]}}
    tank = {"type": "storage", "bus": "power", "size": {"max": 2000}, "investment": {"power_law": {"a": 50, "b": -0.2}}}
    settings = replace(AS_IF_LONG, block_steps=48, sizing=replace(AS_IF_LONG.sizing, start_days=2))
    found = result_with(settings, site(load, plant=plant, tank=tank))
    assert found.sizes.to_dict() == pytest.approx({"plant": 10, "tank": 96}, rel=0.02)


def test_blocks_keep_a_peak_that_only_a_limit_charges_for(monkeypatch):
    """The grid alone costs 10,950 + 20,000. Each kW of the plant saves 990 of it, and emits in one hour of four."""
    monkeypatch.delattr(SizeOptimiser, "_find_any")  # the whole horizon at once, which is out of reach for a year
    study = study_of(
        4,
        economics={"years": 1},
        series={"load": [10, 10, 10, 20]},
        buses={"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}},
        components={
            "homes": {"type": "demand", "bus": "power", "profile": "load"},
            "grid": GRID | {"price": 0.1, "peak_price": 1000},
            "fuel": {"type": "import", "bus": "gas", "price": 0.1, "co2": 1},
            "plant": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 1}, "size": {"max": 50}}
            | {"investment": 10},
        },
    )
    result = result_with(AS_IF_LONG, study, "co2", {"cost": 26_000})
    assert result.kpis["cost"] <= 26_000 * (1 + 1e-6)
    assert result.kpis["co2"] == pytest.approx(5 * 2190 / 1000, rel=0.005)
    assert result.gap <= 0.005


def test_a_rough_search_that_finds_the_optimum_gets_the_gap_of_the_fine_one(monkeypatch):
    find = SizeOptimiser.find

    def proves_no_more_than_asked(self):
        found = find(self)
        return found._replace(bound=found.bound - 0.9 * self._gap * abs(found.bound))

    monkeypatch.setattr(SizeOptimiser, "find", proves_no_more_than_asked)
    study = ROOT / "tests/differential/found/own-consumption-without-generation.yaml"
    assert optimise(study, "cost", limits={"own_consumption": 0.6}).gap == pytest.approx(0.9 * 0.005)


@pytest.mark.parametrize(
    ("side", "keys"), [("min", {"investment": 10_000}), ("max", {"investment": 100, "curtailable": False})]
)
def test_blocks_size_a_plant_for_a_rule_on_its_flow(monkeypatch, side, keys):
    """The dear plant would not be built, and the cheap one would serve all 10 kW."""
    monkeypatch.delattr(SizeOptimiser, "_find_any")
    rule = {"per": "step", "terms": [{"flow": "plant"}], side: 5}
    study = site([10] * 4, {"rule": rule}, grid=GRID, plant=PLANT | keys)
    found = result_with(AS_IF_LONG, study)
    assert found.kpis["cost"] == pytest.approx(5 * keys["investment"] + 5 * 8760, rel=0.005)
    assert found.gap <= 0.005
