"""The zone of a file's stamps: the series' own, else the file's, else the study's. Conflicts are reported."""

from dataclasses import replace
from datetime import UTC, tzinfo
from typing import NamedTuple

import numpy as np

from ..core.errors import InputError, asking
from ..core.timeline import Time, zone_of
from ..tables import Table
from .sources.export import CENTRAL, STANDARD, Export
from .sources.statements import zone_column, zone_in, zones_in_column
from .timing.clocks import clock_change_in, offset_name, on_the_clock, shown, standard_offset
from .timing.stamps import DAY, HOUR, Mask, Seconds, Stamps, usual_step

LOCAL_TIME = "If the file keeps local time with summer time, give its zone, as in zone: Europe/Berlin."
_LATEST_CHANGE = 4 * HOUR
_FARTHEST_FROM_THE_SUN = 2 * HOUR
"""No standard time of note is further from its places' solar time."""


class FileZone(NamedTuple):
    stamps: Stamps
    """With the offsets that a column gives."""
    zone: tzinfo
    remark: str
    warnings: list[str]


def choose_zone(export: Export, stamps: Stamps, valued: Mask, asked: str | None, time: Time) -> FileZone:
    table, warnings = export.table, []
    if not np.isnan(stamps.offsets).any():
        idle = [f"zone has no effect, as the stamps of {table.name} have their own offsets. Remove it."] * bool(asked)
        return FileZone(stamps, _fixed(stamps), "offsets from the stamps", idle)
    column = zone_column(table, stamps.columns)
    in_column = None if column is None else zones_in_column(table, column)
    if column is not None and in_column is not None:
        stamps = replace(stamps, columns=[*stamps.columns, column])
    elif column is not None and not asked:
        warnings.append(f"{table.name}: the zones in '{table.title(column)}' are not understood. Give zone.")
    if asked:
        return FileZone(stamps, zone_of(asked), f"zone {asked}", _conflict(export, stamps, in_column, asked))
    if isinstance(in_column, np.ndarray):
        stamps = replace(stamps, offsets=np.where(np.isnan(stamps.offsets), in_column, stamps.offsets))
        return FileZone(stamps, _fixed(stamps), f"offsets from '{table.title(stamps.columns[-1])}'", [])
    named = in_column or export.zone or zone_in(table, stamps.columns)
    if named == CENTRAL:
        named = _central_zone(table, stamps, valued)
    elif named == STANDARD:
        named = _standard_zone(export, time)
    zone = zone_of(named or time.zone)
    if not export.zone and np.isnan(stamps.offsets).all():
        _check_clock_changes(table, stamps, valued, zone)
    remark = f"zone {zone}, {'from the file' if named else 'as the study'}"
    return FileZone(stamps, zone, remark, [*warnings, *filter(None, [export.zone_doubt])])


def without_summer_time(zone: tzinfo, moment: int) -> tuple[str, list[str]]:
    """The remedy for a file whose clock does not change, and the zones that it offers."""
    offset = offset_name(standard_offset(zone, int(shown(moment)[:4])))
    zones = list(dict.fromkeys([offset, "UTC"]))
    return f"If the file has no summer time, give its offset, as in zone: {' or zone: '.join(zones)}.", zones


def _fixed(stamps: Stamps) -> tzinfo:
    hours = round(float(stamps.offsets.min()) / HOUR)
    return zone_of(f"UTC{hours:+}") if 0 < abs(hours) <= 14 else UTC


def _offsets(wall: Seconds, zone: str) -> Seconds:
    """At noon, which is clear of the clock's changes."""
    noons = wall // DAY * DAY + DAY // 2
    return on_the_clock(noons, zone_of(zone)) - noons


def _conflict(export: Export, stamps: Stamps, in_column: str | np.ndarray | None, asked: str) -> list[str]:
    own, conflict = _offsets(stamps.wall, asked), f"is read in {asked}, but {export.table.name} says"
    if isinstance(in_column, np.ndarray):
        daytime = stamps.wall % DAY > _LATEST_CHANGE
        agrees = (own == in_column)[daytime if daytime.any() else slice(None)].all()
        return [] if agrees else [f"{conflict} otherwise in a column. Check zone, or remove it."]
    try:
        named = in_column or export.zone or zone_in(export.table, stamps.columns)
    except InputError:  # several, which the key settles
        return []
    if named is None or named == STANDARD or export.zone_doubt:
        return []
    if any((own == _offsets(stamps.wall, it)).all() for it in (("CET", "UTC+1") if named == CENTRAL else (named,))):
        return []
    return [f"{conflict} {named.replace(CENTRAL, 'Central European Time')}. Check zone, or remove it."]


def _check_clock_changes(table: Table, stamps: Stamps, valued: Mask, zone: tzinfo) -> None:
    changes, moment = clock_change_in(stamps, valued)
    before, after = on_the_clock(np.array([moment - DAY, moment + DAY]), zone)
    if changes and after - before == 2 * DAY:
        message = f"{table.name}: the clock changes at {shown(moment)}, but not in {zone}. {LOCAL_TIME}"
        raise InputError(asking(message, "zone", ["Europe/Berlin"]))
    if changes is False and after - before < 2 * DAY:
        remedy, zones = without_summer_time(zone, moment)
        message = (
            f"{table.name} lacks the hour that {zone} repeats at {shown(moment)}. "
            f"{remedy} If it has, give zone: {zone} and fill."
        )
        raise InputError(asking(message, "zone", zones, {"zone": str(zone), "fill": "linear"}))


def _central_zone(table: Table, stamps: Stamps, valued: Mask) -> str:
    changes, wall = clock_change_in(stamps, valued)[0], stamps.wall[valued]
    if changes is None and (on_the_clock(wall - HOUR, zone_of("CET")) != wall).any() and (usual_step(wall) or 0) < DAY:
        message = (
            f"{table.name} names Central European Time, but does not show whether with summer time. "
            "Give zone: Europe/Berlin if so, or zone: UTC+1 if not."
        )
        raise InputError(asking(message, "zone", ["Europe/Berlin", "UTC+1"]))
    return "CET" if changes else "UTC+1"


def _standard_zone(export: Export, time: Time) -> str:
    """The study's zone without its summer time, if that fits the file's place."""
    offset = standard_offset(zone_of(time.zone), time.first.year)
    if export.site:
        solar = export.site[1] / 15 * HOUR
        if abs(solar - offset) > (HOUR / 2 if time.zone == "UTC" else _FARTHEST_FROM_THE_SUN):
            nearest = offset_name(round(solar / HOUR) * HOUR)
            message = (
                f"{export.table.name} keeps the standard time at longitude {export.site[1]:g}, which it does not name. "
                f"Give it, as in zone: {nearest}."
            )
            raise InputError(asking(message, "zone", [nearest]))
    return offset_name(offset)
