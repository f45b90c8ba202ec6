"""The time within each date: clocks, numbered periods, gas days, and days of 23 or 25 hours."""

import re
from dataclasses import replace

import numpy as np

from ...core.errors import InputError, asking
from ...core.timeline import duration_text
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import CLOCK, HOUR_RANGE, STAMP, clock_seconds, is_clock, is_stamp
from ...tables.table import words_of
from . import headings
from .date_columns import clocks_in, matches_in, ranges_in, whole_numbers
from .headings import is_end, numbers_headed, says
from .stamps import DAY, HOUR, NO_TIME, SEARCHED_COLUMNS, Seconds, Stamps, TimeKeys, columns_where, invalid, usual_step

_GAS_DAY_START = 6 * HOUR
_LONGEST_DAY = DAY + HOUR
_PERIODS_A_DAY = (24, 48, 96, 144, 288)
_NAMED_LENGTHS = {"viertel|quarter|kwartier|qh": 900, "halb|half|settlement period": 1800, r"\b(hours?|stunde)\b": HOUR}
_LABELLED = re.compile(r"[^\W\d]{0,9} ?(\d{1,3})[AB]?", re.IGNORECASE)


def with_time_of_day(table: Table, dates: Stamps, clock: Seconds, column: int | None, keys: TimeKeys) -> Stamps:
    """`dates` are midnights. Where `clock` has no times, they come from `column`, or the one that is found."""
    apart = column is not None or not clock.any()
    numbered = False
    if apart and (column := _time_column(table, dates) if column is None else column) is not None:
        dates, clock, numbered = _read(table, dates, column, keys)
    closing = clock == DAY
    if column is not None:  # in a day of 25 hours, 24:00 may also start the last one
        closing &= _counted_from(dates.wall, clock, numbered=False) == NO_TIME
    if (dates.position is None and is_end(table, dates.columns[-1])) or closing.any():
        dates = replace(dates, position="start" if dates.ranges else "end")
    dates, clock, day_start = _past_midnight(table, dates, clock, numbered, keys)
    wall = dates.wall + clock
    if column is None:
        return replace(dates, wall=wall)
    counted_from = _counted_from(dates.wall + day_start, clock - day_start, numbered)
    if (late := (clock > DAY + day_start + HOUR * bool(day_start)) & (counted_from == NO_TIME)).any():
        raise invalid(table, column, int(late.argmax()))
    if (counted_from == NO_TIME).all():
        return replace(dates, wall=wall)
    from_one = dates.position is None and (clock - day_start).min() > 0
    return replace(dates, wall=wall, counted_from=counted_from, position="end" if from_one else dates.position)


def _time_column(table: Table, dates: Stamps) -> int | None:
    free = [n for n in range(min(len(table.header), SEARCHED_COLUMNS)) if n not in dates.columns]
    repeated = len(np.unique(dates.wall)) < len(dates.wall)
    if clocks := [n for n in columns_where(table, is_clock) if n in free and not _is_length(table, n)]:
        ends = is_end(table, dates.columns[0])
        utc = "utc" in words_of(table.header[dates.columns[0]])
        return min(clocks, key=lambda n: (is_end(table, n) != ends, utc != ("utc" in words_of(table.header[n]))))
    if (hour := numbers_headed(table, "hour")) in free:
        return hour
    if not repeated:
        return None
    for n in columns_where(table, lambda cell: HOUR_RANGE.fullmatch(text_of(cell))):
        if len(set(table.sample(n))) > 1:
            return n
    counts = [n for n in columns_where(table, lambda cell: _LABELLED.fullmatch(text_of(cell))) if n in free]
    named = [
        n for n in free if says(table, n, headings.CLOCK) and table.is_numeric(n) and not says(table, n, headings.ZONE)
    ]
    named += [n for n in counts if says(table, n, headings.PERIOD) or n in headings.headed(table, "hour")]
    # Whatever its heading: a column that counts within each date, if another is left for the values.
    counting = (n for n in counts if _counts(table, n, dates.wall) and any(table.is_numeric(m) for m in free if m != n))
    return next(iter(named), None) if named else next(counting, None)


def _is_length(table: Table, position: int) -> bool:
    return re.search("duration|dauer|sunrise|sunset|sonnen", words_of(table.header[position])) is not None


def _labelled_numbers(table: Table, position: int) -> Seconds:
    """The 7 of 7, H07 or Hour 7."""
    texts = table.texts(position)
    numbers = {text: int(found[1]) if (found := _LABELLED.fullmatch(text)) else -1 for text in set(texts)}
    return np.array([numbers[text] for text in texts], np.int64)


def _counts(table: Table, position: int, days: Seconds) -> bool:
    numbers, same_day = _labelled_numbers(table, position), np.diff(days) == 0
    onward = np.abs(np.diff(numbers)[same_day]) == 1
    return numbers.min() in (0, 1) and numbers.max() <= 300 and onward.mean() > 0.9 if onward.size else False


def _read(table: Table, dates: Stamps, column: int, keys: TimeKeys) -> tuple[Stamps, Seconds, bool]:
    """The dates with what the column adds, the seconds since midnight, and whether the column only counts."""
    dates, sample = replace(dates, columns=[*dates.columns, column]), list(map(text_of, table.sample(column)))
    for pattern, test in ((CLOCK, is_clock), (STAMP, is_stamp), (HOUR_RANGE, HOUR_RANGE.fullmatch)):
        if 2 * sum(bool(test(text)) for text in sample) > len(sample):
            matches = matches_in(table, column, pattern)
            clock, offsets = clocks_in(table, column, matches, _LONGEST_DAY)
            ranges = ranges_in(matches)
            position = "start" if ranges or pattern is HOUR_RANGE else None
            return replace(dates, offsets=offsets, ranges=ranges, position=position), clock, False
    if (minute := numbers_headed(table, "minute")) is not None and column in headings.headed(table, "hour"):
        clock = whole_numbers(table, column, 0, 25, carried=True) * HOUR + whole_numbers(table, minute, 0, 60) * 60
        return replace(dates, columns=[*dates.columns, minute]), clock, False
    if found := _part_of_the_hour(table, column, dates.columns):
        return replace(dates, columns=[*dates.columns, found[0]], position="end"), found[1], False
    if (clock := _clock_as_number(table, column)) is not None:
        return dates, clock, False
    if ((numbers := _labelled_numbers(table, column)) < 0).any():
        raise invalid(table, column, int(numbers.argmin()))
    is_hour = (column in headings.headed(table, "hour") or says(table, column, headings.CLOCK)) and numbers.max() <= 25
    if is_hour and keys.step in (None, HOUR):
        return dates, numbers * HOUR, False
    length = HOUR if column in headings.headed(table, "hour") and is_hour else keys.step
    length = length or _period_length(table, column, numbers, dates.wall)
    first = min(int(numbers.min()), 1)
    remark = f"periods of {duration_text(length)}, numbered from {first}"
    return (
        replace(dates, position="end" if first else "start", remarks=[*dates.remarks, remark]),
        numbers * length,
        True,
    )


def _part_of_the_hour(table: Table, hour: int, used: list[int]) -> tuple[int, Seconds] | None:
    """For an hour whose quarters or halves another column numbers from 1: that column, and the rows' ends."""
    for n in (n for n in range(min(len(table.header), SEARCHED_COLUMNS)) if n not in used):
        if says(table, n, headings.PERIOD) and set(table.texts(n)) in ({"1", "2"}, {"1", "2", "3", "4"}):
            hours, parts = _labelled_numbers(table, hour), _labelled_numbers(table, n)
            if hours.min() >= 0 and 2 < hours.max() <= 25:
                return n, (hours - min(hours.min(), 1)) * HOUR + parts * HOUR // parts.max()
    return None


def _clock_as_number(table: Table, position: int) -> Seconds | None:
    """Quarter past one as 115, 1.15, 1.25 or 0.05208."""
    if (
        not table.is_numeric(position)
        or np.isnan(values := replace(table, decimal=_mark(table, position)).numbers(position)).any()
    ):
        return None
    if (values == np.round(values)).all():
        distinct = np.unique(values)
        clocks = [clock_seconds(f"{value:04.0f}") for value in distinct.tolist()]
        if distinct[0] < 0 or distinct[-1] < 100 or None in clocks or np.diff(distinct).min(initial=5) < 5:
            return None
        return np.array(clocks, np.int64)[np.searchsorted(distinct, values)]
    if values.min() < 0 or values.max() > 25:
        return None
    if values.max() <= 1:
        return np.round(values * 1440).astype(np.int64) * 60
    hundredths = np.round(values % 1 * 100)
    sixtieths = hundredths.max() < 60 and not set(hundredths.tolist()) <= {0, 25, 50}
    return (values // 1 * 60 + (hundredths if sixtieths else np.round(values % 1 * 60))).astype(np.int64) * 60


def _mark(table: Table, position: int) -> str:
    return "," if any("," in text_of(cell) for cell in table.sample(position)) else "."


def _period_length(table: Table, position: int, numbers: Seconds, days: Seconds) -> int:
    heading, count = words_of(table.header[position]), int(numbers.max()) + bool(numbers.min() == 0)
    named = next((length for words, length in _NAMED_LENGTHS.items() if re.search(words, heading)), None)
    usual = next((DAY // n for n in _PERIODS_A_DAY if count in (n - n // 24, n, n + n // 24)), None)
    whole_days = len(np.unique(days[numbers == numbers.max()])) > 1
    if named and count * named <= _LONGEST_DAY and not (usual and whole_days):
        return named
    if usual or (whole_days and DAY % count == 0):
        return usual or DAY // count
    message = (
        f"{table.name}: the column '{table.title(position)}' numbers up to {count} periods a day, which does not "
        "tell their length. Give it, as in step: 30min."
    )
    lengths = [length for length in (1800, 900, HOUR, 600, 300) if count * length <= _LONGEST_DAY]
    raise InputError(asking(message, "step", map(duration_text, lengths)))


def _past_midnight(
    table: Table, dates: Stamps, clock: Seconds, numbered: bool, keys: TimeKeys
) -> tuple[Stamps, Seconds, int]:
    """Moves the rows that stand under the date before their own, as in a gas day. Also gives the day's start."""
    is_gas, days = any(says(table, n, headings.GAS_DAY) for n in dates.columns), dates.wall
    wrapped, first = _after_wrap(days, clock)
    step = usual_step(clock) or DAY
    if wrapped.any() and first <= step and keys.day_start is None:  # 00:00 closes the day
        return replace(dates, position="start" if dates.ranges else "end"), clock + DAY * wrapped, 0
    from_one = clock.min() > 0 and dates.position == "end" and not wrapped.any()
    counts = numbered or not clock.any() or (from_one and table.is_numeric(dates.columns[-1]))
    start = keys.day_start
    if start is None and wrapped.any():
        if first > DAY // 2:
            row = int(wrapped.argmax())
            message = (
                f"{table.name}:{table.lines[row]}: the time jumps back, under the same date. If each day begins at "
                f"{_shown(first)} on its date, give day_start: {_shown(first)}. If on the evening before, also "
                "give shift: -24h."
            )
            evening_before = {"day_start": _shown(first), "shift": "-24h"}
            raise InputError(asking(message, "day_start", [_shown(first)], evening_before))
        start = _GAS_DAY_START if first - step == _GAS_DAY_START else first
    elif start is None and is_gas and counts:
        start = _GAS_DAY_START
    if not start:
        doubt = f"{table.name} names gas days, but is read by calendar days. Give day_start: 06:00, or 00:00."
        if start is None and is_gas and len(dates.columns) > 1 and clock.min() < _GAS_DAY_START:
            dates = replace(dates, warnings=[*dates.warnings, asking(doubt, "day_start", ["06:00", "00:00"])])
        return dates, clock, 0
    dates = replace(dates, remarks=[*dates.remarks, f"days from {_shown(start)}"])
    if counts and not wrapped.any():
        return dates, clock + start, start
    ends = first - step == start if wrapped.any() else dates.position == "end"
    late = (clock <= start) if ends else (clock < start)
    return (
        replace(dates, position="end" if ends else dates.position if dates.ranges else None),
        clock + DAY * late,
        start,
    )


def _after_wrap(days: Seconds, clock: Seconds) -> tuple[np.ndarray, int]:
    """The rows after the clock has run past midnight under one date, and the time at which such days begin."""
    turn = -1 if (np.diff(days + clock) < 0).sum() > (np.diff(days + clock) > 0).sum() else 1
    days, clock = days[::turn], clock[::turn]
    opens = np.append(True, np.diff(days) != 0)
    run, firsts = np.cumsum(opens) - 1, np.flatnonzero(opens)
    wraps = np.cumsum(np.append(False, np.diff(clock) < -DAY // 2) & ~opens)
    wrapped = wraps > wraps[firsts][run]
    # A second pass through the same hours is another meter's, or a repeat.
    if not wrapped.any() or (clock[wrapped] > clock[firsts][run][wrapped]).any():
        return np.zeros(len(days), bool), 0
    if clock[wrapped].max() == 0:
        return wrapped[::turn], 0
    step = usual_step(clock) or HOUR
    first = min(int(clock[firsts][run][wrapped].min()), int(clock[wrapped].max()) + step)
    if (clock[~wrapped] < first).any() and run[clock < first][~wrapped[clock < first]].max() > 0:
        return np.zeros(len(days), bool), 0  # other days begin at midnight, so these rows are only out of order
    return wrapped[::turn], first


def _shown(seconds: int) -> str:
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}"


def _counted_from(beginnings: Seconds, since: Seconds, numbered: bool) -> Seconds:
    """On the weekends on which clocks change, a day may run on without a jump, and be an hour short or long."""
    counted, step = np.full(len(since), NO_TIME), usual_step(since)
    if step is None or step > HOUR or (earliest := since.min()) > step:
        return counted
    order = np.lexsort((since, beginnings))
    distinct = order[np.append(True, (np.diff(since[order]) != 0) | (np.diff(beginnings[order]) != 0))]
    days, firsts, counts = np.unique(beginnings[distinct], return_index=True, return_counts=True)
    weekend = np.isin((days // DAY + 3) % 7, (5, 6))  # 1970 began on a Thursday
    odd = weekend & (counts * step != DAY if numbered else np.abs(counts * step - DAY) == HOUR)
    if (counts[~weekend] * step > DAY).any():
        return counted
    steady = [
        day
        for day, first, count in zip(days[odd], firsts[odd], counts[odd], strict=True)
        if (np.diff(times := since[distinct[first : first + count]]) == step).all()
        and (numbered or times[0] == earliest)
    ]
    return np.where(np.isin(beginnings, steady), beginnings, NO_TIME)
