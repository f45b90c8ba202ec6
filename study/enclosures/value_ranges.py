"""The range of any value over a range of sizes, and the sizes at which it bends."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

from ..core.values import COMBINATIONS, Array, Combination, Value, leaves, parts_of, resolve
from .intervals import between, hull
from .piecewise import Piecewise, combined


def has_series(value: Value) -> bool:
    return any(isinstance(leaf, str) for leaf in leaves(value))


def enclose(value: Value, series: Mapping[str, Array], low: float, high: float) -> Any:
    """An interval that holds the value at every size from `low`, which is above zero, to `high`.

    It is exact for curves and their combinations. Series join in by interval arithmetic, which is exact too unless
    curves stand on both sides of them, and which closes in as the range narrows.
    """
    at_ends = hull(resolve(value, series, low), resolve(value, series, high))
    return at_ends if low == high else hull(at_ends, _inside(value, series, low, high))


def bends(value: Value, low: float, high: float) -> list[float]:
    """The sizes between these two at which its curves bend, jump or cross each other."""
    return sorted({size for part in _smooth_parts(value, low, high) for size in part.edges[1:-1]})


def turning_points(value: Value, low: float, high: float) -> list[float]:
    """The sizes between these two at which its curves have a smooth peak or trough."""
    stretches = [stretch for part in _smooth_parts(value, low, high) for stretch in part.stretches(low, high)]
    return sorted({size for left, right, formula in stretches for size in formula.derivative().roots(left, right)})


def _inside(value: Value, series: Mapping[str, Array], low: float, high: float) -> Any:
    if isinstance(value, str):
        return series[value]
    if not (isinstance(value, Combination) and has_series(value)):
        return between(*Piecewise.of(value, low, high).extremes(low, high))
    ranges = [_inside(part, series, low, high) for part in parts_of(value) if has_series(part)]
    if curves := _without_series(value, low, high):
        ranges.append(between(*curves.extremes(low, high)))
    return reduce(COMBINATIONS[type(value)], ranges)


def _smooth_parts(value: Value, low: float, high: float) -> Iterator[Piecewise]:
    """Its largest parts that hold no series."""
    if not has_series(value):
        yield Piecewise.of(value, low, high)
    elif isinstance(value, Combination):
        if curves := _without_series(value, low, high):
            yield curves
        for part in filter(has_series, parts_of(value)):
            yield from _smooth_parts(part, low, high)


def _without_series(value: Combination, low: float, high: float) -> Piecewise | None:
    parts = [Piecewise.of(part, low, high) for part in parts_of(value) if not has_series(part)]
    return combined(value, parts) if parts else None
