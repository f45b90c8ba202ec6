"""Numbers that change over the years, as `{by_year: {2026: 0.06, 2045: 0.11}}`."""

from typing import Any

import numpy as np

from ..core.base import CalendarYear, Number
from ..core.errors import KeyPath
from ..reading.draft import Draft

_HOLD_FOR_ALL_PERIODS = {
    "economics": "Interest and price_change count from the first period on. Give one number.",
    "limits": "For limits that change over the years, use pathway.limits.",
    "pathway": "Under pathway.limits, give each year its own limits.",
    "designs": "Give each vintage its own size, as in pump@2030: 50.",
    **dict.fromkeys(("format", "time", "units", "library", "uncertainty", "search", "compromise"), "Give one number."),
}
_SINGLE_VALUES = (("ambient_temperature",), ("format",), ("library",))
"""The top-level keys that hold a value. Under any other, `by_year` would be the name of an entry."""


def read_by_year(draft: Draft, year: int | None) -> None:
    """Puts the number of this year in the place of each value by year. Without a year, each is an error."""
    _read_below(draft, draft.data, (), year)


def _read_below(draft: Draft, node: dict[Any, Any] | list[Any], path: KeyPath, year: int | None) -> None:
    for key, item in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(item, dict) and "by_year" in item and _may_be_a_value((*path, key), item["by_year"]):
            node[key] = _number(draft, item, (*path, key), year)
        elif isinstance(item, dict | list):
            _read_below(draft, item, (*path, key), year)


def _may_be_a_value(path: KeyPath, body: object) -> bool:
    is_an_entry = isinstance(body, dict) and ("type" in body or "carrier" in body)
    return not is_an_entry and (len(path) > 1 or path[:1] in _SINGLE_VALUES)


def _number(draft: Draft, given: dict[Any, Any], path: KeyPath, year: int | None) -> float:
    """A faulty value gives a stand-in, so that it is reported only once."""
    points = draft.parse(dict[CalendarYear, Number], given["by_year"], (*path, "by_year"))
    if others := [key for key in given if key != "by_year"]:
        draft.report((*path, others[0]), "cannot stand beside by_year, which is a number by itself. Move it out.")
    if points == {}:
        draft.report((*path, "by_year"), "holds no year. Write it as in {by_year: {2026: 0.06, 2045: 0.11}}.")
    if not points or not np.isfinite(list(points.values())).all():
        if points:
            draft.report((*path, "by_year"), "holds a number that is not finite. Correct it.")
        return 1
    years = sorted(points)
    if year is None:
        draft.report(path, f"changes by year, but the study has no pathway. Add pathway: {{periods: {years}}}.")
    elif path[0] in _HOLD_FOR_ALL_PERIODS:
        draft.report(path, f"holds for all periods, so it cannot change by year. {_HOLD_FOR_ALL_PERIODS[str(path[0])]}")
    number = float(np.interp(year or years[0], years, [points[each] for each in years]))
    return int(number) if number.is_integer() and abs(number) < 1e15 else number  # some keys take whole numbers only
