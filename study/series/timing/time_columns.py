"""Finds a table's time columns, and accounts for every other column that looks like one."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...core.errors import InputError, Problem, asking
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import is_clock, is_stamp
from ...tables.table import words_of
from . import headings
from .compact_dates import from_number, is_compact, numbered_time_columns, refuse_unknown_digits
from .date_columns import as_typical, from_format, from_parts, from_text
from .headings import is_end, says
from .stamps import DAY, HOUR, SEARCHED_COLUMNS, Seconds, Stamps, TimeKeys, columns_where, usual_step
from .time_of_day import with_time_of_day

NONE = ("none",)
"""As `time_column` or `end_column`: there is no such column."""
_COARSER = 10
"""A column with this many times fewer values than another names the day, the month or the export."""
_UNTIL = re.compile(r"^ *(?:-|/|bis|to) *")


def read_stamps(table: Table, keys: TimeKeys) -> Stamps | None:
    """None for a table without time."""
    if keys.columns == NONE:
        return None
    dated = columns_where(table, is_stamp)
    if (stamps := _starts(table, dated, keys)) is None:
        _refuse_unreadable(table)
        return None
    stamps = _with_ends(table, stamps, dated, keys)
    if not keys.columns:
        stamps = replace(stamps, warnings=[*stamps.warnings, *_rivals(table, stamps, dated, keys)])
    return as_typical(stamps)


def unused_columns(table: Table, used: list[int]) -> list[str]:
    """The titles of the other columns that look like a time, an end or a zone."""
    timed = columns_where(table, lambda cell: is_stamp(cell) or is_clock(cell))
    named = [n for n in range(min(len(table.header), SEARCHED_COLUMNS)) if says(table, n, headings.ABOUT_TIME)]
    return [table.title(n) for n in sorted({*timed, *named}) if n not in used]


def _starts(table: Table, dated: list[int], keys: TimeKeys) -> Stamps | None:
    if keys.columns or keys.format:
        return _in_columns(table, list(map(table.find, keys.columns)) or [0], keys)
    if dated:
        first = _preferred(table, dated)
        dates, clock = from_text(table, first, keys)
        full = None if clock.any() else _with_times(table, dates, dated, keys)
        return full or with_time_of_day(table, dates, clock, None, keys)
    numbered = numbered_time_columns(table)
    numbers = (from_number(table, n) for n in numbered)
    is_month_whole = any(n in numbered and is_compact(table, n) for n in headings.headed(table, "month"))
    found = None if is_month_whole else from_parts(table, keys)
    found = found or next(filter(None, numbers), None) or _short_dates(table, keys)
    return found and with_time_of_day(table, *found, None, keys)


def _short_dates(table: Table, keys: TimeKeys) -> tuple[Stamps, Seconds] | None:
    """13.01, 01-13 or Jan 13 are dates only under such a heading, and beside a time of day."""
    short = columns_where(table, lambda cell: isinstance(cell, str) and is_stamp(f"{cell} 00:00"))
    position = next((n for n in short if says(table, n, headings.TIME)), None)
    if position is None or not (columns_where(table, is_clock) or headings.headed(table, "hour")):
        return None
    rows = [[*[""] * position, f"{text} 00:00"] for text in table.texts(position)]
    return from_text(replace(table, rows=rows), position, keys)


def _with_times(table: Table, dates: Stamps, dated: list[int], keys: TimeKeys) -> Stamps | None:
    """Beside a column of bare dates, another may hold whole stamps."""
    for position in (n for n in dated if n != dates.columns[0] and not is_end(table, n)):
        with suppress(InputError):
            full, clock = from_text(table, position, keys)
            if clock.any() and np.abs(full.wall - dates.wall).max() <= DAY:
                return with_time_of_day(table, replace(full, columns=[*dates.columns, position]), clock, None, keys)
    return None


def _in_columns(table: Table, columns: list[int], keys: TimeKeys) -> Stamps:
    """From a stamp, a date and a time, or any columns that `time_format` describes."""
    if keys.format:
        return with_time_of_day(table, *from_format(table, columns, keys), None, keys)
    if columns[0] in columns_where(table, is_stamp) and len(columns) < 3:
        found = from_text(table, columns[0], keys)
    else:
        found = from_number(table, columns[0]) if table.is_numeric(columns[0]) and len(columns) < 3 else None
    if found is None:
        text = " ".join(table.texts(n)[0] for n in columns)[:60]
        raise InputError(
            f"{table.name}:{table.lines[0]}: {text!r} is no date that can be read. "
            "Give its form, as in time_format: '%d.%m.%Y %H:%M'."
        )
    return with_time_of_day(table, *found, columns[1] if columns[1:] else None, keys)


def _preferred(table: Table, columns: list[int]) -> int:
    """The first of the finest columns, unless another is in UTC or holds the starts."""
    distinct = {n: len(set(table.cells(n))) for n in columns} if len(columns) > 1 else {columns[0]: 1}
    finest = max((count for n, count in distinct.items() if not is_end(table, n)), default=1)

    def rank(n: int) -> tuple[bool, bool, bool, bool]:
        coarse = distinct[n] == 1 < finest or _COARSER * distinct[n] < finest
        return coarse, is_end(table, n), "utc" not in words_of(table.header[n]), not says(table, n, headings.START)

    return min(columns, key=rank)


def _refuse_unreadable(table: Table) -> None:
    refuse_unknown_digits(table)
    dashed = columns_where(table, lambda cell: isinstance(cell, str) and re.search(r"\d[-:/]\d+|\d\.\d+\.", cell))
    clocks = columns_where(table, is_clock)
    unread = [n for n in dashed if not table.is_numeric(n)]
    unread += [n for n in numbered_time_columns(table) if headings.stated_form(table.header[n])]
    for n in sorted(unread, key=lambda n: n in clocks):
        if n in clocks:
            message = (
                f"{table.name}:{table.lines[0]}: has times of day, but no date that can be read. Name both and their "
                "form, as in time_column: [Date, Time] and time_format: '%d.%m.%Y %H:%M', "
                "or give time_column: none to read row by row."
            )
        else:
            message = (
                f"{table.name}:{table.lines[0]}: {text_of(table.sample(n)[0])[:60]!r} is no date that can be read. "
                f"Give time_column: {n + 1} with its form, as in time_format: '%d.%m.%Y %H:%M', "
                "or time_column: none to read row by row."
            )
        raise InputError(message)


def _with_ends(table: Table, stamps: Stamps, dated: list[int], keys: TimeKeys) -> Stamps:
    """Adds the length of each row, where the table gives its end."""
    if keys.end_columns == NONE:
        return stamps
    if keys.end_columns:
        columns = list(map(table.find, keys.end_columns))
        ends = _ends_in(table, columns, stamps, keys)
    else:
        columns = [] if stamps.ranges else _end_columns(table, stamps, dated, keys)
        if not (columns or stamps.ranges):
            return _with_durations(table, stamps)
        try:
            ends = _ends_in(table if columns else _ranges_of(table, stamps), columns or [0], stamps, keys)
        except InputError:
            title = table.title((columns or stamps.columns)[-1])
            doubt = (
                f"{table.name}: not all ends in '{title}' can be read, so none is used. "
                "Correct them, or give end_column: none."
            )
            return replace(stamps, position="start", warnings=[*stamps.warnings, asking(doubt, "end_column", ["none"])])
    lengths = _whole_lengths(stamps.wall, ends)
    return replace(stamps, position="start", lengths=lengths, columns=[*stamps.columns, *columns])


def _with_durations(table: Table, stamps: Stamps) -> Stamps:
    """A column of durations counts in the unit in which most of them lead to the next row."""
    for n in range(min(len(table.header), SEARCHED_COLUMNS)):
        if (
            stamps.position != "end"
            and says(table, n, headings.DURATION)
            and table.is_numeric(n)
            and len(table.rows) > 1
        ):
            durations = np.nan_to_num(table.numbers(n))
            for unit in (DAY, HOUR, 60, 1):
                if (durations[:-1] * unit == np.diff(stamps.wall)).mean() > 0.5 and durations.max() * unit < 400 * DAY:
                    lengths = np.maximum(durations * unit, 0).astype(np.int64)
                    return replace(stamps, lengths=lengths, columns=[*stamps.columns, n])
            order = np.argsort(stamps.wall)
            days = np.diff(stamps.wall[order]) / DAY
            if (durations[order][1:] == days).mean() > max((durations[order][:-1] == days).mean(), 0.8):
                return replace(stamps, position="end", columns=[*stamps.columns, n])  # a bill's days up to its date
    return stamps


def _ranges_of(table: Table, stamps: Stamps) -> Table:
    ends = [_UNTIL.sub("", text or "") for text in stamps.ranges or ()]
    return replace(table, header=[""], rows=[[f"{end}:00" if len(end) <= 2 else end] for end in ends])


def _end_columns(table: Table, stamps: Stamps, dated: list[int], keys: TimeKeys) -> list[int]:
    """A stamp, a date and a time, or a time alone."""
    if any(is_end(table, n) for n in stamps.columns):
        return []

    def is_utc(n: int) -> bool:
        return "utc" in words_of(table.header[n])

    def ends(columns: list[int]) -> list[int]:
        free = [n for n in columns if n not in stamps.columns and is_end(table, n)]
        alike = [n for n in free if is_utc(n) == any(map(is_utc, stamps.columns))]
        return alike[:1]

    dates, clocks = ends(dated or numbered_time_columns(table)), ends(columns_where(table, is_clock))
    if dates and len(set(table.sample(dates[0]))) == 1 and len(np.unique(stamps.wall // DAY)) > 2:
        dates = []  # the end of a contract or of the export
    if dates or clocks:
        return [*dates, *clocks]
    # Whatever its heading: a later column that holds the next row's start, or the day before it.
    for n in dated:
        if n > stamps.columns[0] and n not in stamps.columns and not any(says(table, m, headings.LOCAL) for m in dated):
            gaps = stamps.wall[1:] - _wall_of(table, n, stamps, keys)[:-1]
            if gaps.size and np.isin(gaps, (0, 1, 60, DAY)).mean() > 0.8:
                return [n]
    return []


def _wall_of(table: Table, position: int, otherwise: Stamps, keys: TimeKeys) -> Seconds:
    try:
        dates, clock = from_text(table, position, keys)
    except InputError:
        return np.zeros_like(otherwise.wall)
    return dates.wall + clock


def _ends_in(table: Table, columns: list[int], starts: Stamps, keys: TimeKeys) -> Seconds:
    keys = keys._replace(day_start=0, order=keys.order or starts.order)
    if keys.format or columns[0] not in columns_where(table, is_clock):
        if len(columns) > 1 or keys.format:
            return _in_columns(table, columns, keys).wall
        found = from_number(table, columns[0]) if table.is_numeric(columns[0]) else None
        dates, clock = found or from_text(table, columns[0], keys)
        return dates.wall + clock
    midnights = Stamps(np.zeros_like(starts.wall), starts.offsets, [])
    lengths = (with_time_of_day(table, midnights, midnights.wall, columns[0], keys).wall - starts.wall) % DAY
    daily = (usual_step(starts.wall) or 0) >= DAY
    # Where the clocks go back, an end may lie before its start.
    return starts.wall + np.where(lengths < DAY - 3600 if not daily else lengths > 0, lengths, DAY * daily)


def _whole_lengths(starts: Seconds, ends: Seconds) -> Seconds:
    """An end may name the last second, minute or day that belongs to its row."""
    lengths = ends - starts
    lengths = lengths + (lengths % 60 == 59)
    lengths = lengths + 60 * (lengths % 300 == 240)
    if not (ends % DAY).any() and not (starts % DAY).any():
        following = np.isin(ends, starts) & (lengths > 0)
        firsts = ends.astype("datetime64[s]") == ends.astype("datetime64[s]").astype("datetime64[M]")
        exclusive = 2 * following.sum() >= max(len(ends) - 1, 1) or (firsts.all() and (lengths > 0).all())
        lengths = lengths + DAY * (~following if not exclusive else np.isin(ends + DAY, starts) & ~following)
    return np.maximum(lengths, 0)


def _rivals(table: Table, stamps: Stamps, dated: list[int], keys: TimeKeys) -> list[Problem]:
    """A warning if another column could be the time as well, and nothing tells which."""
    own = stamps.columns[0]
    if says(table, own, headings.START) or any(says(table, n, headings.LOCAL) for n in dated):
        return []
    for n in (n for n in dated if n not in stamps.columns and not is_end(table, n)):
        other = _wall_of(table, n, stamps, keys)
        same = (other == stamps.wall).all() or not np.isnan(stamps.offsets).any()
        if not same and 2 * len(np.unique(other)) > len(np.unique(stamps.wall)) > 1:
            message = (
                f"{table.name} has times in '{table.title(own)}', which is used, and others in '{table.title(n)}'. "
                f"Give time_column: {own + 1} or time_column: {n + 1}."
            )
            return [asking(message, "time_column", [own + 1, n + 1])]
    return []
