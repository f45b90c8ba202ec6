"""From what a clock showed to the interval, in UTC, that each row stands for."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.timeline import zone_of
from .stamps import DAY, HOUR, NO_TIME, Mask, Seconds, Stamps, usual_step

_STEADY = 24
"""So many equal intervals in a row are a resolution of their own, not gaps."""
_STRAY_ROWS = 2
_DRIFT = 30
"""Stamps may drift by this part of their step, as those in solar time do, and still leave no gap."""


@dataclass(frozen=True, eq=False)
class Intervals:
    """In order, and without overlap."""

    starts: Seconds
    ends: Seconds
    is_uneven: bool = False
    """Whether each lasts until the next, for want of a rhythm. Then the length of the outermost is assumed."""


def shown(seconds: int, zone: tzinfo = UTC) -> str:
    return f"{(datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(seconds))).astimezone(zone):%Y-%m-%d %H:%M}"


def seconds_in(index: pd.DatetimeIndex) -> Seconds:
    """UTC for an index with a zone. NO_TIME for NaT."""
    return index.to_numpy("datetime64[s]").astype(np.int64)


def on_the_clock(instants: Seconds, zone: tzinfo) -> Seconds:
    index = pd.DatetimeIndex(instants.astype("datetime64[s]"), tz="UTC")
    return seconds_in(index.tz_convert(zone).tz_localize(None))


def from_the_clock(wall: Seconds, zone: tzinfo) -> Seconds:
    """A repeated time is its first pass, and a skipped one the moment of the jump."""
    return _localised(wall, zone, True, "shift_forward")


def standard_offset(zone: tzinfo, year: int) -> int:
    return min(int((zone.utcoffset(datetime(year, month, 1)) or timedelta()).total_seconds()) for month in (1, 7))


def offset_name(seconds: int) -> str:
    """As `zone` takes it."""
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours}{f':{minutes:02}' * bool(minutes)}" if seconds else "UTC"


def _localised(wall: Seconds, zone: tzinfo, summer: bool, skipped: str = "NaT") -> Seconds:
    index = pd.DatetimeIndex(wall.astype("datetime64[s]"))
    return seconds_in(index.tz_localize(zone, ambiguous=np.full(len(wall), summer), nonexistent=skipped))  # type: ignore[arg-type]


def stray_offsets(stamps: Stamps, step: int) -> tuple[Stamps, list[int]]:
    """Corrects offsets that leave their neighbours' for a few hours while the clock runs on, and names those rows."""
    offsets, rows = stamps.offsets.copy(), []
    changes = np.flatnonzero(np.abs(np.diff(offsets)) > 0) + 1
    for start, end in pairwise(changes.tolist()):
        brief = (end - start) * step <= 3 * 3600 and offsets[start - 1] == offsets[end]
        if brief and (np.diff(stamps.wall[start - 1 : end + 1]) == step).all():
            offsets[start:end] = offsets[end]
            rows += range(start, end)
    return replace(stamps, offsets=offsets), rows


def instants_of(stamps: Stamps, zone: tzinfo, at_end: bool, blank: Mask) -> Seconds:
    """The order of the rows tells the two passes through a repeated hour apart. `blank` rows may be padding."""
    stated = ~np.isnan(stamps.offsets)
    exact = stamps.moments
    if stated.all():
        return exact
    direction = -1 if (np.diff(stamps.wall) < 0).sum() > (np.diff(stamps.wall) > 0).sum() else 1
    wall = stamps.wall[::direction]
    readings = [_in_order(wall, zone)]
    if at_end:  # some meters stamp an interval's end by the clock that ran during it: 02:00 in spring, 03:00 twice
        readings.append(np.where((early := _in_order(wall - 1, zone)) == NO_TIME, NO_TIME, early + 1))
    readings, step = [found[::direction].copy() for found in readings], usual_step(wall)
    if stamps.counted_from is not None:
        rows = stamps.counted_from != NO_TIME
        beginnings = stamps.counted_from[rows]
        for found in readings:
            found[rows] = from_the_clock(beginnings, zone) + stamps.wall[rows] - beginnings

    def faults(found: Seconds) -> int:
        return int((np.diff(np.unique(found[found != NO_TIME])) != step).sum() + ((found == NO_TIME) & ~blank).sum())

    return np.where(stated, exact, min(readings, key=faults))


def _in_order(wall: Seconds, zone: tzinfo) -> Seconds:
    summer, winter = _localised(wall, zone, True), _localised(wall, zone, False)
    first, second = np.minimum(summer, winter), np.maximum(summer, winter)
    twice = np.flatnonzero(first != second)
    for day in np.unique(wall[twice] // DAY):
        run = twice[wall[twice] // DAY == day]
        onward = np.diff(wall[run])
        if (onward >= 0).all() and (np.diff(run) == 1).all():  # hourly or sorted rows: equal times stand together
            left, right = (np.searchsorted(wall[run], wall[run], side) for side in ("left", "right"))
            late = run[2 * np.arange(len(run)) >= left + right]
        else:  # the second pass may stand elsewhere, and both may be repeated
            late = run[np.cumsum(np.append(0, onward < 0 if onward.any() else onward == 0)) % 2 == 1]
        first[late] = second[late]
    return first


def changes_of(zone: tzinfo, first: int, last: int) -> list[tuple[int, bool]]:
    """The hours on the clock that the zone skips (True) or repeats (False), in a span of up to 60 years."""
    hours = np.arange(first // HOUR, last // HOUR + 1 if last - first < 60 * 366 * DAY else first // HOUR) * HOUR
    summer, winter = _localised(hours, zone, True), _localised(hours, zone, False)
    changing = np.flatnonzero((summer == NO_TIME) | (summer != winter))
    return [(int(hours[n]), bool(summer[n] == NO_TIME)) for n in changing]


def clock_change_in(stamps: Stamps, valued: Mask, zone: str = "CET") -> tuple[bool | None, int]:
    """Whether these rows follow the zone's clock changes, with the time that shows it. None if they span none."""
    wall = np.sort(stamps.wall[valued])
    if (step := usual_step(wall)) is None or step > HOUR:
        return None, 0
    first, last = int(wall[0]), int(wall[-1])
    found: tuple[bool | None, int] = None, 0
    counted = np.array([], np.int64) if stamps.counted_from is None else stamps.counted_from
    days, counts = np.unique(counted[counted != NO_TIME], return_counts=True)
    for hour, skipped in changes_of(zone_of(zone), first, last):
        if found[0] is not None and hour > first + 366 * DAY:  # the first year speaks for the file
            break
        if (that_day := counts[(days <= hour) & (days > hour - DAY)]).size:
            whole = not skipped or last > hour + DAY  # a file may simply end early
            if whole and that_day[0] * step == DAY + (-HOUR if skipped else HOUR):
                return True, hour
        elif first < hour and last >= hour + HOUR:
            # Three hours hold a row an hour more or less if the clocks change, whichever end the stamps mark.
            rows = int(np.searchsorted(wall, hour + 2 * HOUR) - np.searchsorted(wall, hour - HOUR))
            margins = max(first - hour + HOUR, 0) // step + max(hour + 2 * HOUR - step - last, 0) // step
            hours_held = round((rows + margins) * step / HOUR)
            if hours_held == (2 if skipped else 4) and _is_regular_around(wall, hour, step):
                return True, hour
            if hours_held == 3 and (found[0] is None or not skipped):
                found = False, hour
    return found


def _is_regular_around(wall: Seconds, hour: int, step: int) -> bool:
    """Rows that are missing or doubled at this hour show a change of the clock only if the others are not."""
    before = wall[(wall >= hour - DAY) & (wall < hour - HOUR)]
    after = wall[(wall >= hour + 2 * HOUR) & (wall <= hour + DAY)]
    return (np.diff(before) != step).sum() + (np.diff(after) != step).sum() <= _STRAY_ROWS


def intervals_of(instants: Seconds, position: str, step: int, zone: tzinfo, even: bool) -> Intervals:
    """`instants` rise strictly. Unless the steps are `even`, a file may change its resolution on the way."""
    if step >= 23 * 3600 and position != "middle" and not even:
        return _calendar_intervals(instants, position, step, zone)
    if position == "end":
        return Intervals(instants - _lengths(-instants[::-1], step, even)[::-1], instants)
    starts = instants
    if position == "middle":
        starts = instants - step // 2
    elif position == "within":
        starts = instants - instants % min(step, HOUR)
    return Intervals(starts, starts + _lengths(starts, step, even))


def to_stated_ends(intervals: Intervals, wall: Seconds, lengths: Seconds, zone: tzinfo) -> Intervals:
    """`lengths` are by the clock, which may jump by an hour within a row. The result may overlap by more than that."""
    starts, following = intervals.starts, np.append(intervals.starts[1:], np.iinfo(np.int64).max // 2)
    by_calendar = from_the_clock(on_the_clock(starts, zone) + lengths, zone)
    ends = np.where(lengths >= DAY, by_calendar, starts + lengths)
    meets = np.append(np.abs(wall[:-1] + lengths[:-1] - wall[1:]) < 60, False)
    ends = np.where(meets | ((ends > following) & (ends <= following + HOUR)), following, ends)
    return Intervals(starts, np.where(lengths > 0, ends, intervals.ends))


def _lengths(starts: Seconds, step: int, even: bool) -> Seconds:
    distances = np.diff(starts)
    if not distances.size:
        return np.array([step])
    run = np.cumsum(np.append(True, np.diff(distances) != 0))
    steady = (distances == step) | ((np.bincount(run)[run] >= _STEADY) & (not even))
    drifting = np.abs(distances - step) <= step // _DRIFT
    usual = pd.Series(np.where(steady, distances, np.nan)).ffill().fillna(step).to_numpy(np.int64)
    return np.append(np.where(drifting, distances, np.minimum(distances, usual)), usual[-1])


def _calendar_intervals(instants: Seconds, position: str, step: int, zone: tzinfo) -> Intervals:
    """Days and months differ in length. Rows that keep no rhythm, as bills do, last until their neighbours."""
    sign = -1 if position == "end" else 1
    wall = pd.DatetimeIndex(on_the_clock(instants, zone).astype("datetime64[s]"))
    days = np.round(np.diff(instants) / DAY).astype(np.int64)
    usual = round(step / DAY)
    if usual >= 28 and len(set(wall.to_series().dt.day)) == 1:
        period, is_uneven = pd.DateOffset(months=sign * round(usual / 30.4)), False
    else:
        is_uneven = bool(days.size) and bool((days % usual).any() or (days == usual).mean() < 0.5)
        period = pd.Timedelta(days=sign * (round(float(np.median(days))) if is_uneven else usual))
    other = from_the_clock(seconds_in(wall + period), zone)
    neighbours = np.append(instants[1:], other[-1]) if sign > 0 else np.append(other[0], instants[:-1])
    other = neighbours if is_uneven else np.where(sign * (neighbours - other) <= HOUR, neighbours, other)
    return Intervals(instants, other, is_uneven) if sign > 0 else Intervals(other, instants, is_uneven)
