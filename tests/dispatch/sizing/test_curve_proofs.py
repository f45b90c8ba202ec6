"""No bound rests on samples of a curve, and the gap closes whatever the curve's shape."""

import math

import numpy as np
import pytest

from exerfront.design import evaluate, optimise
from support import study_of

BUSES = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}, "heat": {"carrier": "heat"}}


def law(a, b):
    return {"power_law": {"a": a, "b": b}}


def spike(usual, tip, at=47.3):
    """Two lines that cross in a tip a tenth of a kW wide, cut off at the usual value."""
    rising, falling = {"table": [[at - 0.1, usual], [at + 0.1, 2 * tip - usual]]}, [[at - 0.1, 2 * tip - usual]]
    return {"lowest" if tip > usual else "highest": [rising, {"table": [*falling, [at + 0.1, usual]]}]}


def site(load=10, price=0.2, sections=(), **parts):
    """Without interest and over 20 years, an investment of 20 costs 1 a year."""
    components = {
        "site": {"type": "demand", "bus": "power", "profile": load},
        "grid": {"type": "import", "bus": "power", "price": price},
        **parts,
    }
    used = str(components)
    buses = {name: bus for name, bus in BUSES.items() if f"'{name}'" in used}
    return study_of(buses=buses, components=components, **{"series": {"swing": [0.5, 1.5]}, **dict(sections)})


def pv(**keys):
    return {"type": "renewable", "bus": "power", "profile": 0.1, "size": {"max": 100}} | keys


def engine(efficiency=0.4, **keys):
    part = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": efficiency}, "size": {"max": 100}}
    return {"engine": part | {"investment": 20} | keys, "mains": {"type": "import", "bus": "gas", "price": 0.02}}


def store(**keys):
    return {"type": "storage", "bus": "power", "size": {"max": 100}, "investment": 100} | keys


def assert_proven(result, least, gap=0.005):
    cost = result.kpis["cost"]
    assert result.gap <= gap + 1e-7
    assert least - 1e-6 * abs(least) <= cost <= least + (result.gap + 1e-6) * abs(cost)


def test_an_efficiency_that_peaks_where_two_lines_cross():
    """They cross at 48 kW, at 0.384."""
    peak = {"lowest": [{"table": [[20, 0.3], [100, 0.54]]}, {"table": [[20, 0.44], [100, 0.28]]}]}
    assert_proven(optimise(site(**engine(peak, size={"min": 20, "max": 100})), "cost"), 1752 / 0.384 + 48)


def test_a_variable_cost_with_a_smooth_trough():
    """(s + 1600 / s) / 1000 is least at 40 kW, where it is 0.08. The plant itself is free."""
    trough = {"sum": [law(0.001, 1), law(1.6, -1)]}
    study = site(pv=pv(profile=1, variable_cost=trough, size={"min": 10, "max": 100}))
    assert_proven(optimise(study, "cost"), 87_600 * 0.08)


NARROW = {
    "efficiency": lambda: site(**engine(spike(0.2, 0.5))),
    "fuel": lambda: site(**engine(inputs={"gas": spike(2, 1)})),
    "efficiency by series": lambda: site(**engine({"product": ["swing", spike(0.2, 0.5)]})),
    "availability": lambda: site(**engine(availability=spike(0.01, 1))),
    "minimum load": lambda: site(**engine(min_load=spike(0.9, 0.1), size={"min": 20, "max": 100})),
    "part load": lambda: site(**engine(min_load=0.2, part_load_efficiency=spike(0.2, 1), size={"min": 30, "max": 100})),
    "ramp": lambda: site("load", sections={"series": {"load": [5, 40]}}, **engine(ramp=spike(0.01, 1))),
    "variable cost": lambda: site(pv=pv(variable_cost=spike(0.19, 0.01))),
    "yield": lambda: site(pv=pv(profile=spike(0.01, 0.2), curtailable=False)),
    "storage loss": lambda: site(price="swing", store=store(loss_per_hour=spike(0.6, 0))),
    "storage efficiency": lambda: site(price="swing", store=store(discharge_efficiency=spike(0.4, 1))),
    "storage rate": lambda: site(price="swing", store=store(c_rate=spike(0.01, 1))),
    "storage level": lambda: site(price="swing", store=store(max_level=spike(0.01, 1))),
    "investment": lambda: site(pv=pv(investment=spike(5000, 100))),
    "grant": lambda: site(pv=pv(investment=5000, grant=spike(0, 0.9))),
    "maintenance": lambda: site(pv=pv(investment=1000, maintenance=spike(0.5, 0))),
    "rule on flows": lambda: site(
        pv=pv(),
        sections={"constraints": {"own": {"per": "step", "terms": [{"flow": "pv", "factor": spike(9, 1)}], "max": 5}}},
    ),
    "rule on sizes": lambda: site(
        pv=pv(),
        sections={
            "constraints": {"own": {"per": "design", "terms": [{"size": "pv", "factor": spike(9, 1)}], "max": 50}}
        },
    ),
    "export under an either-or rule": lambda: site(
        load=1, pv=pv(profile=spike(0.01, 0.5)), sale={"type": "export", "bus": "power", "price": 0.3}
    ),
    "variable": lambda: site(
        store=store(), sections={"variables": {"reserve": {"size_of": "store", "max": spike(1, 50), "proceeds": 0.01}}}
    ),
}


@pytest.mark.parametrize("where", NARROW)
def test_no_bound_lies_above_the_design_at_a_narrow_tip(where):
    study = NARROW[where]()
    (name,) = study.design_variables
    at_tip = evaluate(study, {name: 47.3}, gap=0).kpis["cost"]
    found = optimise(study, "cost", gap=0.02)
    assert found.kpis["cost"] - found.gap * abs(found.kpis["cost"]) <= at_tip + 1e-6 * abs(at_tip)


def test_a_backup_that_follows_a_curve_is_proven():
    """If the boiler fails, the engine's heat must be 10 kW: s (0.5 + s / 100) / 0.5 = 10 at 8.541 kW."""
    heat = {"table": [[0, 0.5], [40, 0.9]]}
    chp = engine(
        outputs={"power": 0.5, "heat": heat}, size={"max": 40}, investment=2000, variable_cost=9, sized_by="power"
    )
    parts = {
        "houses": {"type": "demand", "bus": "heat", "profile": 10},
        "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 1}, "size": 10},
        "grid": {"type": "export", "bus": "power"},
    }
    study = study_of(buses=BUSES | {"heat": {"carrier": "heat", "exergy": 0.2, "backup": True}}, components=parts | chp)
    assert_proven(optimise(study, "cost"), 1752 + 100 * max(np.roots([0.02, 1, -10])))


RESERVES = {
    "line": ({"max": {"table": [[0, 0], [100, 100]]}, "proceeds": 0.01}, 100, 17_520 + 5000 - 8760),
    "concave": ({"max": law(10, 0.5), "proceeds": 0.01}, 8.76**2, 17_520 - 50 * 8.76**2),
    "price": ({"max": 100, "proceeds": {"steps": [[30, 0], [100, 0.001]]}}, 0, 17_520),
    "duty": ({"min": {"steps": [[30, 1], [100, 2]]}, "cost": 1}, 0, 17_520),
}


@pytest.mark.parametrize("kind", RESERVES)
def test_a_plant_that_is_not_built_has_no_variable(kind):
    """Each kWh of the battery costs 50 a year, and each kW of reserve earns 87.6."""
    keys, size, least = RESERVES[kind]
    study = site(battery=store(investment=1000), sections={"variables": {"reserve": {"size_of": "battery"} | keys}})
    for reference in (False, True):
        assert evaluate(study, {"battery": 0}, reference=reference).kpis["cost"] == pytest.approx(17_520)
    found = optimise(study, "cost")
    assert_proven(found, least)
    assert found.sizes["battery"] == pytest.approx(size, rel=0.25)


@pytest.mark.parametrize("most", [100, 1000, 1e5, 1e9])
def test_a_capped_grant_closes_its_gap(most):
    """The grant is 40 % for the first 13 kW. Each kW earns 70.08, and costs 51 with it and 85 without."""
    plant = pv(size={"max": most}, investment=1700, grant={"lowest": [0.4, law(5.2, -1)]})
    study = site(0.1, 0.1, pv=plant, sale={"type": "export", "bus": "power", "price": 0.08})
    assert_proven(optimise(study, "cost", gap=0), 13 * 51 - 1.2 * 700.8, gap=0)


@pytest.mark.parametrize("most", [100, 5000, 1e5])
@pytest.mark.parametrize("budget", [24_000, math.inf])
def test_a_rising_price_closes_its_gap(most, budget):
    """Each kW saves 175.2 a year. (1000 s + 20 s^2) / 20 rises as fast at 62.6 kW, and the budget buys less."""
    size = min(62.6, max(np.roots([20, 1000, -min(budget, 1e9)])))
    study = site(pv=pv(size={"max": most}, investment={"sum": [1000, law(20, 1)]}))
    found = optimise(study, "cost", gap=1e-5, limits={"investment": budget} if budget < math.inf else {})
    assert_proven(found, 17_520 - 175.2 * size + 50 * size + size**2, gap=1e-5)


def test_a_falling_price_under_a_budget_closes_its_gap():
    """5000 s^0.75 = 40,000 at 16 kW."""
    study = site(pv=pv(size={"max": 1e5}, investment=law(5000, -0.25)))
    assert_proven(optimise(study, "cost", gap=0, limits={"investment": 40_000}), 17_520 - 175.2 * 16 + 2000, gap=0)
