"""Limits on shares beside a battery that trades, and so exports more than is generated.

Power is bought for 0.1 in the first hour and sold for 0.4 in the second. The load is 1 kW, and 1 kW of PV could serve
it. Any plant costs 5 a year for each unit, and each of the two hours stands for 4,380.
"""

import pytest
from pytest import approx

from exerfront.design import alternatives, optimise
from exerfront.dispatch import SolverError
from exerfront.dispatch.size_search.optimiser import SizeOptimiser
from support import study_of

WITH_PV = 505 + 4380 * (0.1 * 100 - 0.4 * 100)
WITHOUT_PV = 500 + 4380 * (0.1 * 101 - 0.4 * 99)
HALF = {"own_consumption": {"min": 0.5}}


def trader(pv=None, **sections):
    owned = {"bus": "power", "investment": 100}
    components = {
        "load": {"type": "demand", "bus": "power", "profile": 1},
        "grid": {"type": "import", "bus": "power", "price": "buying"},
        "sale": {"type": "export", "bus": "power", "price": "selling"},
        "pv": {"type": "renewable", "profile": 1, "size": {"max": 1}, **owned, **(pv or {})},
        "battery": {"type": "storage", "size": {"max": 100}, **owned},
    }
    series = {"buying": [0.1, 0.5], "selling": [0.05, 0.4]}
    time = {"start": "2026-01-01", "steps": 2}
    return study_of(
        time=time, series=series, buses={"power": {"carrier": "electricity"}}, components=components, **sections
    )


@pytest.mark.parametrize("share", ["own_consumption", "self_sufficiency"])
def test_a_limit_of_zero_is_none(share):
    assert optimise(trader(), "cost", limits={share: 0}, gap=0).kpis["cost"] == approx(WITH_PV)


def test_a_later_limit_of_zero_lifts_an_earlier_one():
    pathway = {"periods": [2026, 2036], "limits": {2026: HALF, 2036: {"own_consumption": {"min": 0}}}}
    assert optimise(trader(pathway=pathway), "cost", gap=0).kpis["cost"] == approx((WITHOUT_PV + WITH_PV) / 2)


def test_alternatives_start_from_the_optimum_without_generation():
    found = alternatives(trader(limits=HALF), gap=0)
    assert (found.optimum, found.gap, found.warnings) == (approx(WITHOUT_PV), approx(0), ())


def test_alternatives_claim_no_bounds_where_both_ways_lie_within_the_slack():
    found = alternatives(trader(limits=HALF), slack=1, gap=0)
    assert "too narrow" in found.warnings[0]
    assert found.ranges.loc["battery", ["min_bound", "max_bound"]].tolist() == [0, 100]


def test_alternatives_do_not_call_a_mean_infeasible_that_one_period_misses():
    """Nothing can be generated before 2036, and all from then on. So the mean can reach 0.5."""
    limits = {"self_sufficiency": {"min": 0.4}}
    study = trader({"build": {"from": 2036}}, limits=limits, pathway={"periods": [2026, 2036]})
    with pytest.raises(SolverError, match="not proven"):
        alternatives(study)


def test_many_periods_are_not_solved_in_every_combination(monkeypatch):
    find, solves = SizeOptimiser.find, []
    monkeypatch.setattr(SizeOptimiser, "find", lambda self: solves.append(self) or find(self))
    best = optimise(trader(pathway={"periods": list(range(2026, 2046, 2)), "limits": {2026: HALF}}), "cost")
    assert len(solves) <= 4
    assert best.kpis["cost"] == approx(WITHOUT_PV)
    assert best.gap == approx((WITHOUT_PV - WITH_PV) / -WITHOUT_PV, rel=0.2)
