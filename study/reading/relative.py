"""Relative changes, such as `+50%`: what they make of a number, a value or a series as a file holds it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from ..core.values import CURVE_FORMS, rescaled

_RELATIVE = re.compile(r"([+\-\u2212])\s*(\d+(?:\.\d*)?(?:[eE][-+]?\d+)?|\.\d+)\s*%")


class NotScalableError(Exception):
    """With the cause and the remedy."""


def factor_of(change: object) -> float | None:
    """1.5 for `+50%`. None for anything that is no relative change, which `50%` without a sign is not either."""
    if not (isinstance(change, str) and (match := _RELATIVE.fullmatch(change.strip()))):
        return None
    return (100 + float(match[2]) * (1 if match[1] == "+" else -1)) / 100


def as_change(factor: float) -> str:
    """`+50%` for 1.5."""
    return f"{100 * (factor - 1):+.10g}%"


def scaled_value(value: Any, factor: float, series: Collection[str]) -> Any:
    """A number, the name of a series, or a curve, times `factor`."""
    if _is_number(value):
        return value * factor
    if _is_by_year(value):
        return {"by_year": {year: scaled_value(each, factor, series) for year, each in value["by_year"].items()}}
    is_curve = isinstance(value, Mapping) and len(value) == 1 and next(iter(value)) in CURVE_FORMS
    if is_curve or (isinstance(value, str) and value in series):
        try:
            return rescaled(value, 1.0, factor)
        except (TypeError, KeyError, ValueError):
            raise NotScalableError("the value that it changes is faulty. Correct that first.") from None
    inside = f" Name a key within it: {', '.join(map(str, value))}." if isinstance(value, Mapping) and value else ""
    raise NotScalableError(f"is no number, series or curve, so it cannot change by a percentage.{inside}")


def scaled_series(entry: Any, factor: float) -> Any:
    """An entry under `series`, with every step times `factor`."""
    if isinstance(entry, list):
        return [scaled_value(item, factor, ()) if _is_number(item) or _is_by_year(item) else item for item in entry]
    if not isinstance(entry, Mapping):
        return entry  # reading the series reports it
    # A derived series is scaled first, then shifted, then clipped.
    keys = ("scale",) if "file" in entry else ("scale", "offset", "min", "max")
    given = {"scale": 1.0, **entry}
    scalable = [key for key in keys if _is_number(given.get(key)) or _is_by_year(given.get(key))]
    return given | {key: scaled_value(given[key], factor, ()) for key in scalable}


def _is_by_year(value: object) -> bool:
    return isinstance(value, Mapping) and list(value) == ["by_year"] and isinstance(value["by_year"], Mapping)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
