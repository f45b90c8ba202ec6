"""An enclosure holds every value of a curve, and is no wider than it must be."""

import math
import random

import numpy as np
import pytest
from pydantic import TypeAdapter

from exerfront.study.core.values import Value, resolve
from exerfront.study.enclosures.intervals import NoEnclosureError, between, lower_end, upper_end
from exerfront.study.enclosures.piecewise import Piecewise
from exerfront.study.enclosures.power_sums import PowerSum
from exerfront.study.enclosures.value_ranges import bends, enclose

parse = TypeAdapter(Value).validate_python
SERIES = {"price": np.array([-1.0, 0.0, 0.5, 3.0])}


def drawn(rng, depth, series):
    def number():
        return round(rng.uniform(-2, 3), 2)

    def points(value=number):
        return [[size, value()] for size in sorted(rng.sample(range(-3, 100), rng.randint(1, 4)))]

    def fit():
        model = rng.choice(["linear", "polynomial", "power_law", "logarithmic", "piecewise"])
        factors = {"polynomial": [number() / 40**n for n in range(5)], "piecewise": [number() for _ in range(3)]}
        fitted = {"points": [[5, 1], [90, 1]], "coefficients": factors.get(model, [number(), number() / 3]), "r2": 1}
        return {"file": "a.csv", "x": "x", "y": "y", "model": model, "degree": 4, "breaks": [30]} | fitted

    forms = [
        number,
        lambda: {"power_law": {"a": number(), "b": rng.choice([-1, 1, number() / 2])}},
        lambda: {"logarithmic": {"a": number(), "b": number()}},
        lambda: {rng.choice(["table", "steps", "bands"]): points()},
        lambda: {"fit": fit()},
        *([lambda: "price"] if series else []),
    ]
    if depth == 0:
        return rng.choice(forms)()
    if rng.random() < 0.15:
        return {"pieces": points(lambda: drawn(rng, depth - 1, False))}
    parts = [drawn(rng, rng.randrange(depth), series) for _ in range(rng.randint(2, 3))]
    return {rng.choice(["sum", "product", "lowest", "highest"]): parts}


@pytest.mark.parametrize("series", [False, True])
def test_drawn_curves_stay_in_their_enclosures_and_reach_both_ends(series):
    for seed in range(80):
        rng = random.Random(seed)
        value = parse(drawn(rng, seed % 4, series))
        low, high = sorted([rng.choice([0.5, 30, rng.uniform(1, 100)]), rng.uniform(1, 120)])
        beside_bends = [size * side for size in (low, *bends(value, low, high)) for side in (1, 1 + 1e-10)]
        sizes = [*np.geomspace(low, high, 300), *beside_bends]
        seen = np.array([np.broadcast_to(resolve(value, SERIES, size), 4) for size in sizes])
        found, scale = enclose(value, SERIES, low, high), np.abs(seen).max() + 1
        assert np.all(lower_end(found) <= seen.min(axis=0) + 1e-10 * scale), seed
        assert np.all(upper_end(found) >= seen.max(axis=0) - 1e-10 * scale), seed
        if not series:
            assert (lower_end(found), upper_end(found)) == pytest.approx((seen.min(), seen.max()), abs=1e-3 * scale)
            formulas = Piecewise.of(value, low, high)
            by_formula = [formulas.formula_at(size).at(size) for size in sizes[1:300]]
            assert by_formula == pytest.approx(seen[1:300, 0], abs=1e-10 * scale)


def test_a_peak_of_any_width_is_found():
    """The two lines cross at 48 kW, at 0.384."""
    peak = parse({"lowest": [{"table": [[20, 0.3], [100, 0.54]]}, {"table": [[20, 0.44], [100, 0.28]]}]})
    assert bends(peak, 20, 100) == [48]
    assert upper_end(enclose(peak, {}, 20, 100)) == pytest.approx(0.384)


def test_a_smooth_trough_is_found():
    """s + 49 / s is least at 7."""
    trough = parse({"sum": [{"power_law": {"a": 1, "b": 1}}, {"power_law": {"a": 49, "b": -1}}]})
    assert lower_end(enclose(trough, {}, 1, 1e6)) == pytest.approx(14, rel=1e-12)


def test_roots_that_lie_close_together_are_all_found():
    close = PowerSum.polynomial(-50, 1) * PowerSum.polynomial(-50.01, 1) * PowerSum([(0, 1, 1), (0, 0, -2)])
    assert close.roots(1e-9, 1e9) == pytest.approx([math.e**2, 50, 50.01], rel=1e-9)


def test_interval_arithmetic_passes_through_code_for_arrays():
    loss = between(0.1, 0.2)
    found = np.maximum((1 - loss) ** 2 / np.array([1.0, -2.0]), -0.35)
    assert [*found.low, *found.high] == pytest.approx([0.64, -0.35, 0.81, -0.32])
    assert 0.0 * between(1.0, math.inf) == 0


@pytest.mark.parametrize("use", [float, np.sqrt, np.mean, np.array, bool, lambda x: 1 / x, lambda x: max(x, 0.5)])
def test_what_has_no_sure_result_is_refused(use):
    with pytest.raises(NoEnclosureError):
        use(between(-1.0, 1.0))
