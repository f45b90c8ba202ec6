"""Lays one year of a recording, or a typical year, onto the study's calendar."""

import calendar
from dataclasses import replace
from datetime import date, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from ..core.errors import InputError, asking
from .recording import Recording
from .source import FileSeries
from .timing.clocks import Intervals, shown, standard_offset
from .timing.stamps import DAY, Seconds

_EPOCH = date(1970, 1, 1)


class _Laid(NamedTuple):
    rows: Seconds
    intervals: Intervals
    shifts: dict[int, int]
    covered: int
    """The seconds of the study that have a row."""


def main_year(recording: Recording) -> int:
    return int(shown(recording.intervals.starts[len(recording.values) // 2])[:4])


def _years_of(recording: Recording) -> list[int]:
    """Those in which it has rows, the main one first."""
    years = np.unique(recording.intervals.starts.astype("datetime64[s]").astype("datetime64[Y]")).astype(int) + 1970
    return list(dict.fromkeys([main_year(recording), *years.tolist()]))


def on_study_calendar(recording: Recording, source: FileSeries, edges: Seconds, zone: tzinfo) -> Recording:
    """Whole days move, in standard time, so that the sun keeps its hours."""
    name, (starts, ends) = recording.table.name, (recording.intervals.starts, recording.intervals.ends)
    if source.year is None:
        return recording
    if source.year == "typical" and not recording.typical and ends[-1] - starts[0] > 368 * DAY:
        message = f"{name} holds several years. Name one, as in year: {main_year(recording)}."
        raise InputError(asking(message, "year", _years_of(recording)))
    year = source.year if isinstance(source.year, int) else main_year(recording)
    laid = []
    for ahead in _offsets(recording, year, zone):
        laid.append(_lay(recording.intervals, edges, year, ahead, source.keep_weekdays))
        if laid[-1].covered == edges[-1] - edges[0]:
            break
    kept, intervals, shifts, _ = max(laid, key=lambda each: each.covered)
    if not kept.size:
        span = f"{shown(starts[0], recording.zone)} to {shown(ends[-1], recording.zone)}"
        message = f"{name} runs from {span}, and lacks the study's days in {year}. Change year."
        raise InputError(asking(message, "year", [other for other in _years_of(recording) if other != year]))
    remark = f"{'typical year' if recording.typical else year} laid on the study's calendar"
    return replace(
        recording,
        intervals=intervals,
        values=recording.values[kept],
        lines=recording.lines[kept],
        moved=shifts,
        remarks=[*recording.remarks, remark + " by weekday" * source.keep_weekdays],
    )


def _lay(own: Intervals, edges: Seconds, year: int, ahead: int, keep_weekdays: bool) -> _Laid:
    """With days that begin `ahead` seconds before those of UTC."""
    rows, starts, ends, shifts = [], [], [], {}
    for day in range((int(edges[0]) + ahead) // DAY, (int(edges[-1]) + ahead - 1) // DAY + 1):
        taken = (_source_day(_EPOCH + timedelta(day), year, keep_weekdays) - _EPOCH).days
        low, shift = taken * DAY - ahead, (day - taken) * DAY
        shifts[day * DAY - ahead] = shift
        rows.append(np.arange(np.searchsorted(own.ends, low, "right"), np.searchsorted(own.starts, low + DAY)))
        starts.append(np.maximum(own.starts[rows[-1]], low) + shift)
        ends.append(np.minimum(own.ends[rows[-1]], low + DAY) + shift)
    moved = Intervals(np.concatenate(starts), np.concatenate(ends))
    inside = np.clip(moved.ends, edges[0], edges[-1]) - np.clip(moved.starts, edges[0], edges[-1])
    return _Laid(np.concatenate(rows), moved, shifts, int(inside.sum()))


def _offsets(recording: Recording, year: int, zone: tzinfo) -> list[int]:
    """The offsets from UTC at which the year may begin, first that at which the file holds most of it."""
    new_year, first, last = (
        (date(year, 1, 1) - _EPOCH).days * DAY,
        recording.intervals.starts[0],
        recording.intervals.ends[-1],
    )
    offsets = [standard_offset(zone, year), standard_offset(recording.zone, year)]
    offsets += [int(new_year - first)] * bool(abs(new_year - first) <= 14 * 3600)
    length = (365 + calendar.isleap(year)) * DAY
    return sorted(
        dict.fromkeys(offsets),
        key=lambda ahead: _lacking(int(first - new_year + ahead)) + _lacking(int(new_year - ahead + length - last)),
    )


def _lacking(seconds: int) -> int:
    """Hours that a zone would cut off. More than a day is a file that holds a part of the year."""
    return seconds if 0 < seconds < DAY else 0


def _source_day(day: date, year: int, keep_weekdays: bool) -> date:
    same = date(year, day.month, min(day.day, calendar.monthrange(year, day.month)[1]))
    if not keep_weekdays:
        return same
    near = same + timedelta((day.weekday() - same.weekday() + 3) % 7 - 3)
    return near + timedelta(7 * (year - near.year))
