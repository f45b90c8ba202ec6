"""A study's series, from lists, files and recipes, on its steps and in its units."""

from typing import Any

import numpy as np

from ..core import input_limits
from ..core.errors import InputError
from ..core.values import Array
from ..reading.draft import Draft
from ..reading.messages import number_hint, shown
from .climate import site_of
from .derived import DerivedSeries, derive_series, is_derived
from .files import Files
from .inquiry import inquire
from .source import FileSeries

SECTIONS: dict[str, Any] = {"series": dict[str, list[float] | FileSeries | DerivedSeries]}


def read_series(draft: Draft) -> None:
    """A series that fails keeps its name, with NaN, so that what refers to it is not reported too."""
    entries, time = draft.data.pop("series", {}), draft.time
    if not isinstance(entries, dict):
        draft.report(("series",), "expected names with their series, as in load: {file: load.csv, unit: kW}.")
        entries = {}
    if time and len(entries) * time.steps > input_limits.SERIES_VALUES:
        limit = f"the limit of {input_limits.SERIES_VALUES:,} values"
        draft.report(("series",), f"{len(entries):,} series pass {limit}. Use fewer series or longer steps.")
        raise InputError(draft.problems[-1:])
    files = time and draft.shared.setdefault((time, draft.units), Files(draft.file.parent, time, draft.units))
    derived = {name: entry for name, entry in entries.items() if is_derived(entry)}
    for name, entry in entries.items():
        if name == "time":
            draft.report(("series", name), "is the name of the column of stamps. Rename the series.")
        if name not in derived or time is None:
            values = None if name in derived else _values(draft, files, name, entry)
            draft.arrays[name] = np.full(time.steps if time else 1, np.nan) if values is None else values
    derive_series(draft, derived)
    for name, entry in derived.items():
        _note(draft, name, {"source": f"derived: {', '.join(map(str, entry))}"})
    _note_sunlight(draft)


def _values(draft: Draft, files: Files | None, name: str, entry: object) -> Array | None:
    path = ("series", name)
    if isinstance(entry, list):
        return _listed(draft, name, entry)
    if not isinstance(entry, dict):
        draft.report(path, f"expected a list of numbers or {{file: ..., column: ...}}, but found {shown(entry)}.")
        return None
    source = draft.parse(FileSeries, entry, path, sections=DerivedSeries.model_fields if "file" not in entry else ())
    if source is None or files is None:
        return None
    errors, warnings, reading = inquire(files, entry, name in _contents(draft), name)
    for error in errors:
        draft.report(path, error.message, error.question)
    for warning in warnings:
        draft.warn(path, warning.message, warning.question)
    if reading is None:
        return None
    _note(draft, name, reading.origin)
    if reading.hidden_peaks:
        draft.hidden_peaks[name] = reading.hidden_peaks
    if reading.light_offset:
        draft.light_offsets[name] = reading.light_offset
    return reading.values


def _contents(draft: Draft) -> list[object]:
    """The bounds of the constraints on a storage's content."""
    rules = draft.data.get("constraints")
    bounds = []
    for rule in rules.values() if isinstance(rules, dict) else ():
        terms = rule.get("terms") if isinstance(rule, dict) else None
        if isinstance(terms, list) and any(isinstance(term, dict) and "content" in term for term in terms):
            bounds += rule.values()
    return bounds


def _note_sunlight(draft: Draft) -> None:
    """Records the site and the offset of each irradiance, with which `check` compares it with the sun."""
    weather = draft.data.get("weather")
    weather = weather if isinstance(weather, dict) else {}
    for name, origin in draft.section("annotations").get("series", {}).items():
        is_sunlight, site = origin.pop("is_sunlight", False), origin.pop("site", None)
        serves = name in (weather.get("ghi"), weather.get("dhi"))
        if not (is_sunlight or serves):
            continue
        if site := (site_of(weather) or site) if serves else (site or site_of(weather)):
            origin["sun"] = {"latitude": site[0], "longitude": site[1], "offset": draft.light_offsets.get(str(name), 0)}


def _listed(draft: Draft, name: str, entry: list[Any]) -> Array | None:
    for position, item in enumerate(entry):
        if isinstance(item, bool) or not isinstance(item, int | float) or not abs(item) < 1e100:
            hint = number_hint(item) or "Correct it."
            draft.report(("series", name, position), f"expected a number, but found {shown(item)}. {hint}")
            return None
    if draft.time is None:
        return None
    if len(entry) != draft.time.steps:
        counts = f"the list has a length of {len(entry):,}, but time.steps is {draft.time.steps:,}"
        draft.report(("series", name), f"{counts}. Give a number for each step.")
        return None
    _note(draft, name, {"source": "list"})
    return np.array(entry, float)


def _note(draft: Draft, name: str, origin: dict[str, Any]) -> None:
    draft.section("annotations").setdefault("series", {})[name] = origin
