"""Pieces lie under their curves at every size, and meet them where they are asked to."""

import numpy as np
import pytest

from exerfront.dispatch.model.parameters import Design
from exerfront.dispatch.sizing.investment_cost import PiecewiseInvestment
from support import study_of


def law(a, b):
    return {"power_law": {"a": a, "b": b}}


NOTCH = {"highest": [{"table": [[0, 40_000], [41.5, 0]]}, {"table": [[41, 0], [100, 50_000]]}, 100]}
CURVES = {
    "concave": {"investment": law(3000, -0.3), "embodied_cexc": law(50, -0.1)},
    "fixed cost": {"investment": {"sum": [500, law(2000, -1)]}, "maintenance": 0.02, "lifetime": 7},
    "convex": {"investment": {"sum": [1000, law(10, 1)]}},
    "capped grant": {"investment": 1700, "grant": {"lowest": [0.4, law(5.2, -1)]}},
    "narrow notch": {"investment": {"lowest": [1000, NOTCH]}},
    "both ways": {"investment": {"sum": [law(3000, -0.5), law(0.1, 2)]}, "maintenance": {"table": [[0, 0.1], [90, 0]]}},
    "steps": {"investment": {"steps": [[10, 900], [30, 1200], [99, 700]]}, "grant": {"bands": [[5, 0.5], [9, 0]]}},
    "upright start": {"investment": {"logarithmic": {"a": 1000, "b": 100}}},
    "equal plants": {"investment": {"lowest": [law(3000, -0.3), {"sum": [500, law(90, 1)]}]}, "count": 3},
}


@pytest.fixture(params=CURVES, scope="module")
def investment(request):
    keys = CURVES[request.param]
    plant = {"type": "renewable", "bus": "power", "profile": 1, "size": {"max": 100}, "existing": 2} | keys
    study = study_of(
        economics={"years": 20, "interest": 0.04},
        buses={"power": {"carrier": "electricity"}},
        components={
            "load": {"type": "demand", "bus": "power", "profile": 1},
            "pv": plant,
            "roof": {"type": "asset", "size": {"of": "pv", "factor": 0.5}} | keys,
        },
    )
    return PiecewiseInvestment(Design.of(study, {}), "pv")


def test_pieces_lie_under_the_curve_within_their_error_and_meet_it_at_proposed_sizes(investment):
    scale = np.abs(investment.at(100)) + 1e-9
    pieces = investment.pieces(0.01 * scale, 24, [37.0, 100.0, 36.0])
    for size in [*np.geomspace(1e-4, 100, 100), *np.linspace(40.1, 43, 30)]:
        (piece, *_) = [each for each in pieces if each.low <= size <= each.high]
        above = investment.at(size) - piece.at(size)
        assert np.all(above >= -1e-9 * scale)
        assert np.all(above <= piece.error + 1e-9 * scale)
    for size in (0.0, 36.0, 37.0, 100.0):
        for piece in (each for each in pieces if each.low <= size <= each.high):
            assert np.all(investment.at(size) - piece.at(size) <= 1e-7 * scale)


def test_the_lines_through_zero_lie_under_the_curve(investment):
    rates, weights = investment.least_rates(), np.array([1.0, 0, 0, 0])
    least = investment.least_beyond(30, rates, weights)
    for size in [*np.geomspace(1e-4, 100, 60), 41.3]:
        above = investment.at(size) - rates * size
        assert np.all(above >= -1e-7 * np.abs(rates) * size)
        assert size < 30 or above[0] >= least - 1e-6
