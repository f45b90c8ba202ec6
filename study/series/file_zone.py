"""The zone of a file's stamps: the series' own, else the file's, else the study's. Conflicts are reported."""

import re
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

import numpy as np

from ..core.errors import InputError, Problem, asking
from ..core.timeline import Time, zone_of
from ..tables import Table
from ..tables.cells import text_of
from ..tables.dates import offset_seconds
from .sources.export import CENTRAL, STANDARD, Export
from .sources.stated_zones import (
    american_zone_in,
    short_name_in,
    zone_column,
    zone_in,
    zone_in_heading,
    zones_in_column,
)
from .timing.clocks import clock_change_in, offset_name, on_the_clock, shown, standard_offset
from .timing.stamps import DAY, HOUR, Mask, Seconds, Stamps, usual_step

AS_THE_STUDY = "as the study"
_SHARED_NAME = re.compile(r"(?<![A-Z])[ACI]ST\b")
"""Arabia and the Atlantic, China and Chicago, India, Ireland and Israel."""
_LOCAL_TIME = "If the file keeps local time with summer time, give its zone, as in zone: Europe/Berlin."
_LATEST_CHANGE = 4 * HOUR
_FARTHEST_FROM_THE_SUN = 2 * HOUR
"""No standard time of note is further from its places' solar time."""


class FileZone(NamedTuple):
    stamps: Stamps
    """With the offsets that a column gives."""
    zone: tzinfo
    remark: str
    warnings: list[str | Problem]


def choose_zone(export: Export, stamps: Stamps, valued: Mask, asked: str | None, time: Time) -> FileZone:
    table = export.table
    stamps, warnings = _with_shared_name(table, stamps, stamps.columns, asked, time)
    if not np.isnan(stamps.offsets).any():
        idle = f"zone has no effect, as the stamps of {table.name} have their own offsets. Remove it."
        if asked:
            warnings.append(asking(idle, "zone", [None]))
        return FileZone(stamps, _fixed(stamps), "offsets from the stamps", warnings)
    column = zone_column(table, stamps.columns)
    if column is not None and table.is_numeric(column) and zone_in_heading(table, stamps.columns) == "UTC":
        column = None  # it leads from the stamps to the local time
    in_column = None if column is None else zones_in_column(table, column)
    if column is not None and in_column is not None:
        stamps = replace(stamps, columns=[*stamps.columns, column])
    elif column is not None and not asked:
        warnings.append(f"{table.name}: the zones in '{table.title(column)}' are not understood. Give zone.")
    if asked:
        return FileZone(stamps, zone_of(asked), f"zone {asked}", _conflict(export, stamps, in_column, asked))
    if isinstance(in_column, np.ndarray):
        stamps = replace(stamps, offsets=np.where(np.isnan(stamps.offsets), _ahead(stamps, in_column), stamps.offsets))
        stamps, warnings = _with_shared_name(table, stamps, stamps.columns[-1:], None, time)
        return FileZone(stamps, _fixed(stamps), f"offsets from '{table.title(stamps.columns[-1])}'", warnings)
    named = in_column or export.zone or zone_in(table, stamps.columns)
    if named in (None, STANDARD) and (american := american_zone_in(table, stamps.columns)):
        found, doubts = _american_zone(table, stamps, valued, time, *american)
        named = found or named
        warnings += doubts
    elif named is None:
        warnings += _unheeded_name(table, stamps, time)
    if named == CENTRAL:
        named = _central_zone(table, stamps, valued)
    elif named == STANDARD:
        named = _standard_zone(export, time)
    zone = zone_of(named or time.zone)
    if not export.zone and np.isnan(stamps.offsets).all():
        _check_clock_changes(table, stamps, valued, zone)
    remark = f"zone {zone}, {'from the file' if named else AS_THE_STUDY}"
    return FileZone(stamps, zone, remark, [*warnings, *filter(None, [export.zone_doubt])])


def without_summer_time(zone: tzinfo, moment: int) -> tuple[str, list[str]]:
    """The remedy for a file whose clock does not change, and the zones that it offers."""
    offset = offset_name(standard_offset(zone, int(shown(moment)[:4])))
    zones = list(dict.fromkeys([offset, "UTC"]))
    return f"If the file has no summer time, give its offset, as in zone: {' or zone: '.join(zones)}.", zones


def _fixed(stamps: Stamps) -> tzinfo:
    hours = round(float(stamps.offsets.min()) / HOUR)
    return zone_of(f"UTC{hours:+}") if 0 < abs(hours) <= 14 else UTC


def _ahead(stamps: Stamps, offsets: np.ndarray) -> np.ndarray:
    """Some programs count an offset from local time to UTC. A change of the clock shows the sign."""
    step = usual_step(stamps.wall)
    uneven, uneven_if_turned = ((np.diff(np.sort(stamps.wall - it)) != step).sum() for it in (offsets, -offsets))
    return -offsets if uneven_if_turned < uneven else offsets


def _offsets(wall: Seconds, zone: str) -> Seconds:
    """At noon, which is clear of the clock's changes."""
    noons = wall // DAY * DAY + DAY // 2
    return on_the_clock(noons, zone_of(zone)) - noons


def _conflict(export: Export, stamps: Stamps, in_column: str | np.ndarray | None, asked: str) -> list[str | Problem]:
    own, conflict = _offsets(stamps.wall, asked), f"is read in {asked}, but {export.table.name} says"
    if isinstance(in_column, np.ndarray):
        daytime = stamps.wall % DAY > _LATEST_CHANGE
        agrees = (own == in_column)[daytime if daytime.any() else slice(None)].all()
        return (
            [] if agrees else [asking(f"{conflict} otherwise in a column. Check zone, or remove it.", "zone", [None])]
        )
    try:
        named = in_column or export.zone or zone_in(export.table, stamps.columns)
    except InputError:  # several, which the key settles
        return []
    if named is None or named == STANDARD or export.zone_doubt:
        return []
    if any((own == _offsets(stamps.wall, it)).all() for it in (("CET", "UTC+1") if named == CENTRAL else (named,))):
        return []
    message = f"{conflict} {named.replace(CENTRAL, 'Central European Time')}. Check zone, or remove it."
    return [asking(message, "zone", [None])]


def _check_clock_changes(table: Table, stamps: Stamps, valued: Mask, zone: tzinfo) -> None:
    changes, moment = clock_change_in(stamps, valued)
    before, after = on_the_clock(np.array([moment - DAY, moment + DAY]), zone)
    if changes and after - before == 2 * DAY:
        message = f"{table.name}: the clock changes at {shown(moment)}, but not in {zone}. {_LOCAL_TIME}"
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


def _with_shared_name(
    table: Table, stamps: Stamps, columns: list[int], asked: str | None, time: Time
) -> tuple[Stamps, list[str | Problem]]:
    """A name that several zones share is that of the series' or the study's zone, if that zone bears it."""
    texts = (text_of(cell) for n in columns for cell in table.sample(n))
    name = next((found[0] for text in texts if (found := _SHARED_NAME.search(text))), None)
    if name is None or not (rows := stamps.offsets == offset_seconds(name)).any():
        return stamps, []
    if asked:
        return replace(stamps, offsets=np.where(rows, np.nan, stamps.offsets)), []
    for month in (1, 7):
        moment = datetime(time.first.year, month, 1, tzinfo=zone_of(time.zone))
        if moment.tzname() == name and (ahead := moment.utcoffset()) is not None:
            return replace(stamps, offsets=np.where(rows, ahead.total_seconds(), stamps.offsets)), []
    if (stamps.offsets == offset_seconds(name) + HOUR).any():  # its summer time shows that it is the American one
        return stamps, []
    usual = offset_name(int(offset_seconds(name)))
    message = f"{table.name}: {name} names several zones, and is read as {usual}. Give zone: {usual}, or another."
    return stamps, [asking(message, "zone", [usual])]


def _american_zone(
    table: Table, stamps: Stamps, valued: Mask, time: Time, clock: str, is_standard: bool
) -> tuple[str | None, list[str | Problem]]:
    """Files say EST both for clocks that change and for clocks that do not, so their rows decide."""
    own, year = zone_of(time.zone), time.first.year
    standard = standard_offset(zone_of(clock), year)
    fixed = offset_name(standard)
    if standard_offset(own, year) > 0:  # China and Australia use the same names
        message = f"{table.name} may name an American zone, but is read in the study's. Give zone: {clock} or {own}."
        return None, [asking(message, "zone", [clock, str(own)])]
    changes = clock_change_in(stamps, valued, clock)[0]
    if changes or not is_standard:
        return clock, []
    is_summer = (_offsets(stamps.wall, clock) != standard).any() and (usual_step(stamps.wall) or 0) < DAY
    if changes is False or not is_summer or (_offsets(stamps.wall, time.zone) == standard).all():
        return fixed, []
    message = (
        f"{table.name} names a standard time, but does not show whether it keeps it in summer. It is read in {clock}. "
        f"Give zone: {clock} if that is right, or zone: {fixed} if not."
    )
    return clock, [asking(message, "zone", [clock, fixed])]


def _unheeded_name(table: Table, stamps: Stamps, time: Time) -> list[str | Problem]:
    """A heading's BST or AEST does not say whether the clock changes, so the study's zone stands, with a warning."""
    name = short_name_in(table, stamps.columns)
    if name is None or (_offsets(stamps.wall, time.zone) == offset_seconds(name)).all():
        return []
    fixed = offset_name(int(offset_seconds(name)))
    message = (
        f"{table.name} names {name}, but is read in the study's zone. Give zone: {fixed} if its clock never changes, "
        f"or else its place, or zone: {time.zone} if that is right."
    )
    return [asking(message, "zone", [fixed, time.zone])]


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
