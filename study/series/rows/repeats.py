"""Rows that have the same time: harmless repeats, other series in the same columns, or a change of the clock."""

from dataclasses import replace
from datetime import tzinfo

import numpy as np

from ...core.errors import InputError, Problem, as_yaml, asking
from ...core.timeline import zone_of
from ...core.values import Array
from ...tables import Table
from ...tables.skipped import ranges_of
from ...tables.table import comparable
from ..timing.clocks import changes_of, shown
from ..timing.stamps import DAY, HOUR, NO_TIME, Seconds, Stamps
from .registers import ask_for_label
from .table_blocks import ask_for_block

_ZONES_WITH_SUMMER_TIME = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens", "Australia/Sydney", "Pacific/Auckland"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"),
)
_LISTED_RANGES = 20
_ADD_THEM_UP = "Read each as a series of its own, with fill: 0, and add them up, as in {sum: [day, night]}."


def refuse_other_series(table: Table, stamps: Stamps, values: Array, column: int) -> None:
    """Comes before the zone is chosen, since the rows of a second series would pass for a change of the clock."""
    _, earlier, later = _clashes(stamps.moments, values)
    if later.size and np.ptp(stamps.wall[later] % DAY) > HOUR:
        remedy = ask_for_label(table, stamps, values, column) or ask_for_block(table, stamps)
        if remedy:
            raise _clash(table, stamps, values, int(earlier[0]), int(later[0]), remedy)


def distinct_rows(table: Table, stamps: Stamps, instants: Seconds, values: Array, column: int, zone: tzinfo) -> Seconds:
    """The rows to keep, in order of time. Of repeated rows, one with a value is kept."""
    rows, earlier, later = _clashes(instants, values)
    if not rows.size:
        raise InputError(f"{table.name} holds no values. Check the file.")
    if later.size:
        remedy = _ask_for_zone(stamps, later, zone)
        if remedy is None and (len(later) > 1 or len(rows) < 4):
            remedy = ask_for_label(table, stamps, values, column) or ask_for_block(table, stamps)
        remedy = remedy or _ask_for_lines(table, stamps, earlier, later)
        raise _clash(table, stamps, values, int(earlier[0]), int(later[0]), remedy)
    return rows[np.append(True, np.diff(instants[rows]) != 0)]


def without_idle_registers(table: Table, stamps: Stamps, values: Array, name: str, are_readings: bool) -> Array:
    """Of several registers that `where` lists in this column, all but one must be empty or 0 at each time."""
    labels = np.array([comparable(text) for text in table.texts(table.find(name))], object)
    registers = dict.fromkeys(labels.tolist())
    if are_readings and len(registers) > 1:
        raise InputError(f"{table.name}: each register in '{name}' has readings of its own. {_ADD_THEM_UP}")
    moments = stamps.moments
    counting = np.nan_to_num(values) != 0
    idle = np.zeros(len(values), bool)
    for label in registers:
        own = labels == label
        while_another_counts = own & np.isin(moments, moments[counting & ~own])
        if (while_another_counts & counting).any():
            row = int(np.argmax(while_another_counts & counting))
            other = int(np.argmax(counting & ~own & (moments == moments[row])))
            raise InputError(
                f"{table.name}:{table.lines[other]}: at {shown(int(stamps.wall[row]))}, one register counts "
                f"{values[other]:.10g} here, and another {values[row]:.10g} on line {table.lines[row]}. "
                f"A list in where is for registers that count in turn. {_ADD_THEM_UP}"
            )
        idle |= while_another_counts & (values == 0)
    return np.where(idle, np.nan, values)


def _clashes(times: Seconds, values: Array) -> tuple[Seconds, Seconds, Seconds]:
    """All rows in order of time, and the pairs of rows that have one time and two values."""
    rows = np.flatnonzero(times != NO_TIME)
    rows = rows[np.lexsort((np.isnan(values[rows]), times[rows]))]
    earlier, later = rows[:-1], rows[1:]
    differ = ~np.isnan(values[later]) & ~np.isclose(values[earlier], values[later], rtol=1e-9, atol=0)
    clash = (times[earlier] == times[later]) & differ
    return rows, earlier[clash], later[clash]


def _clash(table: Table, stamps: Stamps, values: Array, one: int, other: int, remedy: Problem) -> InputError:
    message = (
        f"{table.name}:{table.lines[other]}: {shown(int(stamps.wall[one]))} has the value {values[other]:.10g} here, "
        f"but {values[one]:.10g} on line {table.lines[one]}. {remedy.message}"
    )
    return InputError(replace(remedy, message=message))


def _ask_for_zone(stamps: Stamps, rows: Seconds, zone: tzinfo) -> Problem | None:
    """Summer time is the cause only if every clash lies in an hour that some zone repeats, and this one does not."""
    wall = np.unique(stamps.wall[rows])
    if not np.isnan(stamps.offsets[rows]).all() or np.ptp(wall % DAY) > HOUR:
        return None

    def repeats_all(other: tzinfo, late: int) -> bool:
        for moment in wall.tolist():
            hours = [hour for hour, skipped in changes_of(other, moment - DAY, moment + DAY) if not skipped]
            if not any(hour <= moment < hour + HOUR + late for hour in hours):
                return False
        return True

    if repeats_all(zone, 0):
        return None
    # A stamp that ends its interval may lie at the very end of the hour.
    zones = [name for late in (0, 1) for name in _ZONES_WITH_SUMMER_TIME if repeats_all(zone_of(name), late)]
    if not (zones := [name for name in dict.fromkeys(zones) if name != str(zone)]):
        return None
    return asking(
        f"If the file keeps local time with summer time, give its zone, as in zone: {zones[0]}.", "zone", zones
    )


def _ask_for_lines(table: Table, stamps: Stamps, earlier: Seconds, later: Seconds) -> Problem:
    if len(np.unique(stamps.wall % DAY)) == 1 and len(stamps.wall) > 2 * len(np.unique(stamps.wall)):
        return Problem("If another column has the time of day, name both, as in time_column: [Date, Time].")
    lines = np.array(table.lines)
    second, first = (
        [int(it) if it.isdecimal() else it for it in ranges_of(lines[rows].tolist())] for rows in (later, earlier)
    )
    if max(len(first), len(second)) > _LISTED_RANGES:
        return Problem(
            f"{len(later):,} rows clash in all. If they are different series, choose one with where. "
            "To add them up, read each by itself, and derive their sum."
        )
    message = f"Correct it, or give skip_rows: {as_yaml(second)} to keep the first, or {as_yaml(first)} for the last."
    return asking(message, "skip_rows", [second, first])
