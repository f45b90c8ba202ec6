"""A column of a file as values over intervals of time."""

from dataclasses import dataclass, field, replace
from datetime import tzinfo

import numpy as np

from ..core.errors import InputError, Problem, asking
from ..core.timeline import Time, duration_text, seconds_of, zone_of
from ..core.values import Array
from ..tables import Table
from .file_zone import AS_THE_STUDY, choose_zone, without_summer_time
from .rows.repeats import distinct_rows, refuse_other_series, without_idle_registers
from .source import FileSeries
from .sources.export import Export
from .sources.statements import position_in
from .timing.clocks import (
    Intervals,
    changes_of,
    clock_change_in,
    instants_of,
    intervals_of,
    seconds_in,
    shown,
    stray_offsets,
    to_stated_ends,
)
from .timing.stamps import DAY, HOUR, NO_TIME, Mask, Seconds, Stamps, usual_step

_USUAL_STEPS = [60 * minutes for minutes in (1, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440)]
_LONG_PERIOD = 1.7
"""A bill for this many usual periods may follow one that is missing."""
_TIME_KEYS = ("zone", "stamp", "year", "date_order", "time_format", "end_column", "day_start")


@dataclass(frozen=True, eq=False)
class Recording:
    table: Table
    intervals: Intervals
    values: Array
    """NaN where the file marks a value as missing."""
    lines: Seconds
    zone: tzinfo
    typical: bool = False
    remarks: list[str] = field(default_factory=list)
    """How the file was understood, for `check`."""
    warnings: list[str | Problem] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    """Those of the time and the zone."""
    has_ends: bool = False
    """Whether the file states the end of each row."""
    moved: dict[int, int] = field(default_factory=dict)
    """In a year that is laid on the study's: for the start of each day, the seconds by which it was moved."""
    assumed: tuple[str, ...] = ()
    """Of stamp and zone, those that neither the file nor the series states."""
    assumed_line: int | None = None
    """Of uneven rows, the first or last, whose length no neighbour shows."""


def row_by_row(table: Table, values: Array, source: FileSeries, time: Time) -> Recording:
    """A table without stamps starts with the study, and must end with it."""
    if unused := [key for key in _TIME_KEYS if getattr(source, key)]:
        message = f"{table.name} has no time stamps, so {unused[0]} has no effect. Remove it, or give time_column."
        raise InputError(asking(message, unused[0], [None]))
    step, own = seconds_of(source.step or time.step), seconds_of(time.step)
    count = len(values) - bool(source.readings)
    if count * step != time.steps * own:
        fitting = [duration_text(length) for length in _USUAL_STEPS if count * length == time.steps * own]
        remedy = "Give a row for each step, or name its time_column."
        if fitting:
            remedy = f"Give the file's step, as in step: {fitting[0]}, or its time_column."
        message = (
            f"{table.name} has no time stamps and {len(values):,} rows of {duration_text(step)}, but the study has "
            f"{time.steps:,} steps of {time.step}. {remedy}"
        )
        raise InputError(asking(message, "step", fitting))
    starts = seconds_in(time.index())[0] + step * np.arange(len(values))
    remark = f"no stamps: rows of {duration_text(step)} from the study's start"
    return Recording(
        table, Intervals(starts, starts + step), values, np.array(table.lines), zone_of(time.zone), False, [remark]
    )


def record(export: Export, stamps: Stamps, column: int, values: Array, source: FileSeries, time: Time) -> Recording:
    """The values of this column, each on the interval that its stamp stands for."""
    table, typical = export.table, stamps.typical and not (stamps.yearless and isinstance(source.year, int))
    if typical and source.year != "typical":
        what = "has dates without a year" if stamps.yearless else "is a typical year, not a real one"
        own = " If they follow one year's summer time or weekdays, name it, as in year: 2021." * stamps.yearless
        message = f"{table.name} {what}. Give year: typical to lay it on the study's.{own}"
        raise InputError(asking(message, "year", ["typical", time.first.year] if stamps.yearless else ["typical"]))
    stamps, step = _stepped(stamps, source, time)
    stamps, strays = stray_offsets(stamps, step)
    for name, labels in source.where.items():
        if len(labels) > 1:
            values = without_idle_registers(table, stamps, values, name, bool(source.readings))
    refuse_other_series(table, stamps, values, column)
    padding = _lone_zeros(stamps.wall, values, step)
    stamps, zone, zone_remark, warnings = choose_zone(
        export, stamps, _valued(stamps, values, padding), source.zone, time
    )
    warnings += [
        f"{table.name}:{table.lines[row]}: some stamps ({len(strays)}) have another offset than those around them, "
        "though the clock runs on. They are read with their neighbours' offset."
        for row in strays[:1]
    ]
    said = "end" if stamps.position == "end" else export.position or stamps.position or position_in(table)
    position = "start" if source.readings else source.stamp or said or _position(table, stamps, step, time)
    ended = stamps.position == "start" and (stamps.lengths is not None or bool(stamps.ranges))
    if position == "end" and ended:
        message = f"{table.name} gives the start and the end of each interval. Remove stamp."
        raise InputError(asking(message, "stamp", [None]))
    if source.stamp and said not in (None, "within", source.stamp):
        message = f"stamps are read as the {position} of their rows, but {table.name} says {said}. Check stamp."
        warnings.append(asking(message, "stamp", [None]))
    instants = instants_of(stamps, zone, position == "end", np.isnan(values) | (values == 0))
    skipped = instants == NO_TIME
    warnings += _padded_hour(table, stamps, skipped & ~np.isnan(values) & ~padding, values, zone, source)
    rows = distinct_rows(table, stamps, instants, values, column, zone)
    lines = np.array(table.lines)[rows]
    dropped = {
        "repeated rows": int((~skipped).sum()) - len(rows),
        "rows of the hour that spring skips": int(skipped.sum()),
    }
    if not np.isnan(stamps.offsets).any():
        zone = zone_of(time.zone) if step >= DAY - HOUR else zone
    intervals = intervals_of(instants[rows], position, step, zone, even=source.step is not None)
    lengths, assumed_line = f"{duration_text(step)} steps", None
    if stamps.lengths is not None and position == "start" and not source.step:
        intervals = to_stated_ends(intervals, stamps.wall[rows], stamps.lengths[rows], zone)
        _refuse_overlaps(table, intervals, lines)
        lengths = "rows from start to end"
    elif intervals.is_uneven and not source.readings:
        warnings += _doubts_of_uneven_rows(table, intervals, lines, is_told=bool(source.stamp or said))
        lengths, assumed_line = "rows of uneven length", int(lines[0 if position == "end" else -1])
    remarks = [
        export.portal,
        lengths,
        f"stamps at the {position}".replace("at the within", "within their hour"),
        zone_remark,
        stamps.order and f"dates as {stamps.order}",
        *stamps.remarks,
        *(
            f"{count:,} {what.replace('rows', 'row') if count == 1 else what} dropped"
            for what, count in dropped.items()
            if count
        ),
    ]
    assumed = {
        "stamp": position == "start" and not (source.stamp or said or source.readings),
        "zone": zone_remark.endswith(AS_THE_STUDY),
    }
    return Recording(
        table,
        intervals,
        values[rows],
        lines,
        zone,
        typical,
        remarks=list(filter(None, remarks)),
        warnings=[*stamps.warnings, *warnings],
        columns=stamps.columns,
        has_ends=ended,
        assumed=tuple(key for key, is_assumed in assumed.items() if is_assumed),
        assumed_line=assumed_line,
    )


def _stepped(stamps: Stamps, source: FileSeries, time: Time) -> tuple[Stamps, int]:
    """The stamps on their full minutes, and the time that most rows stand for."""
    if _ends_months(stamps) and source.stamp in (None, "end") and not source.readings:
        remarks = [*stamps.remarks, "each last day stands for the months up to it"]
        stamps = replace(stamps, wall=stamps.wall + DAY, position="end", remarks=remarks)
    stated = 0 if stamps.lengths is None else int(stamps.lengths.max())
    step = seconds_of(source.step) if source.step else usual_step(stamps.wall) or stated or seconds_of(time.step)
    if step >= 290:  # loggers and spreadsheets miss the minute by a few seconds
        rounded = (stamps.wall + 30) // 60 * 60
        stamps = replace(stamps, wall=np.where(np.abs(rounded - stamps.wall) <= 10, rounded, stamps.wall))
        step = step if source.step else usual_step(stamps.wall) or step
    rows = usual_step(stamps.wall)
    if source.step and rows and rows < step <= DAY and step % rows == 0:  # the column is coarser than its rows
        step = rows
    return stamps, step


def _ends_months(stamps: Stamps) -> bool:
    following = (stamps.wall + DAY).astype("datetime64[s]")
    last_days = (following == following.astype("datetime64[M]")).all()
    return bool(last_days) and stamps.lengths is None and len(np.unique(stamps.wall)) > 1


def _lone_zeros(wall: Seconds, values: Array, step: int) -> Mask:
    """The rows of each single hour of zeros between other values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], values == 0, [False]]))).reshape(-1, 2)
    inner = (edges[:, 0] > 0) & (edges[:, 1] < len(wall))
    lone = np.zeros(len(wall), bool)
    for first, end in edges[inner & ((edges[:, 1] - edges[:, 0]) * step == HOUR)]:
        lone[first:end] = True
    return lone


def _valued(stamps: Stamps, values: Array, lone_zeros: Mask) -> Mask:
    """The rows with a value, but for zeros that pad the hour which Central Europe skips."""
    valued = ~np.isnan(values)
    if lone_zeros.any():
        rows = np.flatnonzero(lone_zeros)
        wall = stamps.wall[rows]
        for hour in (hour for hour, skipped in changes_of(zone_of("CET"), wall.min() - HOUR, wall.max()) if skipped):
            valued[rows[(wall >= hour) & (wall <= hour + HOUR)]] = False
    return valued


def _padded_hour(table: Table, stamps: Stamps, odd: Mask, values: Array, zone: tzinfo, source: FileSeries) -> list[str]:
    """`odd` rows have a value at a time that the clocks skip. They are padding, or the file has no summer time."""
    if not odd.any():
        return []
    row = int(odd.argmax())
    where = f"{table.name}:{table.lines[row]}: the clocks of {zone} skip {shown(stamps.wall[row])}"
    if clock_change_in(stamps, ~np.isnan(values))[0]:
        return [f"{where}, so its value is left out. Elsewhere the file follows the clock's changes."]
    remedy, zones = without_summer_time(zone, stamps.wall[row])
    if source.zone and not values[odd].any():
        return [f"{where}, so its zero is taken for padding. {remedy}"]
    others = []
    if source.stamp is None and not source.readings and int(odd.sum()) == 1:
        remedy += " If stamps end their interval, give stamp: end."
        others.append({"stamp": "end"})
    if values[odd].any():
        remedy += " If the hour is only padded, empty its cells."
    else:
        remedy += f" If the hour is only padded, give zone: {zone}."
        zones.append(str(zone))
    raise InputError(asking(f"{where}. {remedy}", "zone", zones, *others))


def _refuse_overlaps(table: Table, intervals: Intervals, lines: Seconds) -> None:
    if (overlaps := intervals.ends[:-1] > intervals.starts[1:]).any():
        line, other = lines[overlaps.argmax() :][:2]
        message = (
            f"{table.name}:{line}: this period lasts into that of line {other}. If it is a total, give "
            f"skip_rows: [{line}]. If the ends do not belong to the rows, give end_column: none."
        )
        raise InputError(asking(message, "skip_rows", [[int(line)]], {"end_column": "none"}))


def _position(table: Table, stamps: Stamps, step: int, time: Time) -> str:
    """A stamp starts its interval, unless the stamps look otherwise."""
    first, last = int(stamps.wall.min()), int(stamps.wall.max())
    if step > 3600 or 3600 % step:
        return "start"
    if first % DAY == step and last % DAY == 0:
        message = (
            f"{table.name} runs from {shown(first)} to {shown(last)}, so its stamps seem to end their intervals. "
            "Give stamp: end, or stamp: start if they do not."
        )
        raise InputError(asking(message, "stamp", ["end", "start"]))
    start = time.first
    study = int(start.timestamp()) if not np.isnan(stamps.offsets[0]) else int(start.tz_localize(None).timestamp())
    own = int(stamps.wall[0] - np.nan_to_num(stamps.offsets[0]))
    if first % step == 0 or (own - study) % step == 0:
        return "start"
    if 2 * (first % step) == step:
        return "middle"
    message = f"{table.name}: stamps such as {shown(first)} lie between the full steps."
    raise InputError(asking(f"{message} Give stamp: start, middle or end.", "stamp", ["start", "middle", "end"]))


def _doubts_of_uneven_rows(table: Table, intervals: Intervals, lines: Seconds, is_told: bool) -> list[str | Problem]:
    """`is_told` is whether the file or the study says which end of its period a date is."""
    doubts: list[str | Problem] = []
    if not is_told:
        message = (
            f"{table.name} has uneven dates, as bills do. Each is taken to start its period. "
            "Give stamp: end if it ends it, or stamp: start."
        )
        doubts.append(asking(message, "stamp", ["end", "start"]))
    days = (intervals.ends - intervals.starts) / DAY
    if days.max() > _LONG_PERIOD * np.median(days):
        doubts.append(
            f"{table.name}:{lines[days.argmax()]}: this row is spread over {days.max():.0f} days, where "
            f"{np.median(days):.0f} are usual. If a row is missing, add it."
        )
    return doubts
