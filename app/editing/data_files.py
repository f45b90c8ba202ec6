"""Data files as the Data page shows them: their rows, the reader's questions, and the series that comes out."""

import json
import math
import os
import re
from datetime import date, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ...study import InputError, Study
from ...study.checks.overview import series_overview
from ...study.core.timeline import YEARS, Time, duration_text
from ...study.core.units import Units
from ...study.core.values import Array
from ...study.reading.draft import Draft
from ...study.series.files import Files
from ...study.series.inquiry import inquire
from ...study.series.preview import Span, file_span, first_rows
from ...study.series.source import FileSeries
from ..workspace import Workspace
from .findings import finding_of

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".epw", ".xlsx", ".xlsm", ".xls", ".ods", ".zip")
UPLOAD_SUFFIXES = (*TABLE_SUFFIXES, ".png", ".jpg", ".jpeg")
_SHOWN_ROWS = 8
_SHOWN_COLUMNS = 60
_MOST_POINTS = 40_000
"""A longer series is drawn by the least and the largest value of each few steps."""
_FINEST_STEP = 900
_HOUR = 3600


def upload_name(name: str) -> str:
    """Only the last part of the name that a browser sends counts, without what any system forbids."""
    plain = re.sub(r'[\x00-\x1f<>:"|?*]', "", re.split(r"[/\\]", name)[-1]).strip(" .")
    stem, suffix = os.path.splitext(plain)
    if suffix.lower() not in UPLOAD_SUFFIXES:
        raise InputError(f"'{plain[:80]}' is no data file. Give one of these kinds: {', '.join(UPLOAD_SUFFIXES)}.")
    return stem[:60] + suffix


def tables_near(workspace: Workspace, folder: Path) -> list[str]:
    """The workspace's data files, by their paths from a study's folder. Campaigns' own tables are left out."""
    files = [file for file in workspace.files() if file.suffix.lower() in TABLE_SUFFIXES and file.name != "front.csv"]
    return [Path(os.path.relpath(file, folder)).as_posix() for file in files[:500]]


def preview(folder: Path, entry: dict[str, Any]) -> list[dict[str, Any]]:
    """All sheets, whichever the entry has chosen."""
    keys = {key: value for key, value in entry.items() if key != "sheet"}
    return [
        {
            "sheet": found.sheet,
            "header": found.header[:_SHOWN_COLUMNS],
            "rows": [row[:_SHOWN_COLUMNS] for row in found.rows],
            "lines": found.lines,
        }
        for found in first_rows(folder, keys, _SHOWN_ROWS)
    ]


def inspect(
    folder: Path, entry: dict[str, Any], frame: dict[str, Any], shared: dict[Any, Any], follow_file: bool
) -> dict[str, Any]:
    """Reads one series by itself, so that a fault elsewhere in the study does not hide it.

    Args:
        folder: The study's.
        entry: As it stands under `series`.
        frame: The study's `time` and `units`, as written.
        shared: The readers that the checker keeps.
        follow_file: Whether to take the time from the file's stamps, for a study that has none yet.
    """
    draft = Draft({}, folder / "study.yaml")
    source = draft.parse(FileSeries, entry, ())
    time = draft.parse(Time, frame.get("time"), ("time",))
    units = draft.parse(Units, frame.get("units") or {}, ("units",))
    if source is None or time is None or units is None:
        return {"findings": [finding_of(problem, "error") for problem in draft.problems], "series": None, "time": None}
    own_time = _time_of_file(folder, entry, time.zone)
    if follow_file and own_time:
        time = Time.model_validate(own_time)
    inquiry = inquire(shared.setdefault((time, units), Files(folder, time, units)), entry)
    findings = [finding_of(problem, "error") for problem in inquiry.errors[:1]]  # one question at a time
    findings += [finding_of(problem, "warning") for problem in inquiry.warnings]
    reading = inquiry.reading
    return {"findings": findings, "series": reading and _drawn(reading.values, reading.origin, time), "time": own_time}


def study_series(study: Study, name: str) -> dict[str, Any] | None:
    origin = study.spec.annotations.get("series", {}).get(name)
    if origin is None:
        return None
    unit = series_overview(study).to_dict("index")[name]["unit"]
    if name == study.spec.ambient_temperature:
        unit = "°C"
    return _drawn(study.arrays[name], {**origin, "unit": unit if isinstance(unit, str) else None}, study.spec.time)


def _time_of_file(folder: Path, entry: dict[str, Any], zone: str) -> dict[str, Any] | None:
    """The whole days that the file covers, up to a year. Of several years, the last calendar year."""
    keys = json.dumps({key: value for key, value in entry.items() if key not in ("unit", "scale", "fill")})
    span = _span(folder, keys, zone, state_of(folder / entry["file"]))
    if span is None or span.is_typical:
        return None
    # Rounding to the nearest midnight forgives stamps whose meaning or zone is still to be asked.
    first = (span.start + timedelta(hours=12)).date()
    end = (span.end + timedelta(hours=12)).date()
    if (end - first).days > 366:
        is_year_within = date(end.year - 1, 1, 1) >= first
        end = date(end.year, 1, 1) if is_year_within else end
        first = date(end.year - 1, 1, 1) if is_year_within else end - timedelta(days=365)
    step = min(max(span.step, _FINEST_STEP), _HOUR)
    if end <= first or _HOUR % step or first.year not in YEARS or end.year not in YEARS:
        return None
    begins, ends = (Time.model_validate({"start": day, "steps": 1, "zone": zone}).first for day in (first, end))
    steps = round((ends - begins).total_seconds() / step)
    return {"start": first.isoformat(), "steps": steps, "step": duration_text(step), "zone": zone}


@lru_cache(maxsize=32)
def _span(folder: Path, entry: str, zone: str, _state: object) -> Span | None:
    return file_span(folder, json.loads(entry), zone)


def state_of(file: Path) -> tuple[int, int] | None:
    """It changes with the file."""
    try:
        found = os.stat(file)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_size


def _drawn(values: Array, origin: dict[str, Any], time: Time) -> dict[str, Any]:
    points, seconds = values, time.step_hours * _HOUR
    if len(values) > _MOST_POINTS:
        size = math.ceil(2 * len(values) / _MOST_POINTS)
        groups = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
        points = np.column_stack([groups.min(axis=1), groups.max(axis=1)]).ravel()
        seconds *= size / 2
    start = time.first.timestamp()
    return {
        "values": [float(f"{value:.5g}") for value in points.tolist()],
        "start": start,
        "seconds": seconds,
        "zone": time.zone,
        "offset": (time.first.utcoffset() or timedelta()).total_seconds(),
        "sum": float(values.sum() * time.step_hours),
        "peak": float(values.max()),
        "least": float(values.min()),
        "mean": float(values.mean()),
        "gaps": [[start + step * time.step_hours * _HOUR for step in gap] for gap in origin.get("filled", [])],
        **{key: origin.get(key) for key in ("source", "span", "unit", "file_unit", "remarks")},
    }
