"""Peak prices within a window of time, and ratchets. Worked by hand."""

import pytest
from pytest import approx

from exerfront.design import optimise
from exerfront.dispatch.model.operation import Steering
from exerfront.dispatch.typical_days.clustering import select_days
from exerfront.dispatch.typical_days.screening import Screening
from exerfront.kpis.builtin import score
from support import study_of


def billed(load, step="1h", window=(), parts=(), **tariff):
    grid = {"type": "import", "bus": "power", "peak_price": 10, **tariff}
    if window:
        grid["peak_window"] = "window"
    return study_of(
        steps=len(load),
        step=step,
        series={"load": load} | ({"window": list(window)} if window else {}),
        buses={"power": {"carrier": "electricity"}},
        components={"works": {"type": "demand", "bus": "power", "profile": "load"}, "grid": grid, **dict(parts)},
    )


WINTER = [100] * 31 + [20] * 334
MONTHLY = {"step": "24h", "peak_period": "month"}


@pytest.mark.parametrize(
    ("load", "keys", "peaks"),
    [
        ([100, 30, 10], {"window": [0, 1, 1]}, 30),
        ([100, 30, 10], {"window": [0, 0, 0]}, 0),
        ([100, 30, 10], {"window": [0, 0, 1], "peak_ratchet": 0.2}, 20),
        (WINTER, MONTHLY | {"peak_ratchet": 0.8}, 100 + 11 * 80),
        (WINTER, MONTHLY | {"peak_ratchet": 0.1}, 100 + 11 * 20),
        (WINTER, MONTHLY | {"window": [0] * 40 + [1] * 50 + [0] * 275}, 2 * 20),
        # The first year's peak does not reach into the second.
        (WINTER + [20] * 365, MONTHLY | {"peak_ratchet": 0.8}, (100 + 11 * 80 + 12 * 20) / 2),
    ],
    ids=range(7),
)
def test_what_is_billed(evaluate, load, keys, peaks):
    assert evaluate(billed(load, **keys)).kpis["cost"] == approx(10 * peaks)


@pytest.mark.parametrize(("ratchet", "size", "peak"), [(0, 50, 0), (0.25, 30, 20)])
def test_optimise_moves_load_out_of_the_window(ratchet, size, peak):
    # A kWh of battery costs 1 a year and saves 10, until 50 - size is a quarter of 50 + size.
    battery = {"type": "storage", "bus": "power", "size": {"max": 90}, "investment": 20}
    result = optimise(billed([50, 50], window=[0, 1], parts={"battery": battery}, peak_ratchet=ratchet), "cost", gap=0)
    assert (result.sizes["battery"], result.kpis["cost"]) == approx((size, size + 10 * peak))


@pytest.mark.parametrize("keys", [{"peak_price": 0, "window": [1, 0]}, {"peak_ratchet": 0.5}])
def test_a_key_without_effect_is_pointed_out(keys):
    (warning,) = billed([1, 2], **keys).warnings
    assert "has no effect" in warning


@pytest.mark.parametrize("keys", [{}, {"peak_period": "month"}, {"peak_period": "month", "peak_ratchet": 0.5}])
def test_typical_days_bill_the_window_too(keys):
    study = billed([90, 30, 10, 10] * 31 + [40, 20, 10, 10] * 334, "6h", [0, 1, 1, 0] * 365, **keys)
    peaks = 30 if not keys else 12 * 45 if "peak_ratchet" in keys else 30 + 11 * 20
    assert score(Screening(study, select_days(study, 2)).operate({}, Steering()))["cost"] == approx(10 * peaks)
