"""Reads the column or columns of the date: as text, by a stated format, or from its parts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd

from ...core.errors import InputError, asking
from ...core.timeline import YEARS
from ...core.values import Array
from ...tables import Table
from ...tables.dates import NO_YEAR, STAMP, ZONE_HOURS, clock_seconds, date_parts, offset_seconds
from .headings import headed, numbers_headed, stated_form
from .stamps import COMMON_YEAR, DAY, LEAP_YEAR, Seconds, Stamps, TimeKeys, invalid

_EPOCH = date(1970, 1, 1).toordinal()
_ZONE_NAME = re.compile(rf"(?<![A-Z])(?:UTC|GMT|{'|'.join(ZONE_HOURS)})(?![A-Z])")
Parts = tuple[int, ...]


def matches_in(table: Table, position: int, pattern: re.Pattern[str]) -> list[re.Match[str]]:
    texts = table.texts(position)
    matches = [found for text in texts if (found := pattern.fullmatch(text[:101]))]
    if len(matches) < len(texts):
        raise invalid(table, position, next(n for n, text in enumerate(texts) if not pattern.fullmatch(text[:101])))
    return matches


def clocks_in(table: Table, position: int, matches: list[re.Match[str]], latest: int = DAY) -> tuple[Seconds, Array]:
    """Seconds since midnight, and offsets."""
    clocks, offsets = [found["clock"] for found in matches], [found["offset"] for found in matches]
    seconds, ahead = {c: clock_seconds(c, latest) for c in set(clocks)}, {o: offset_seconds(o) for o in set(offsets)}
    if None in seconds.values():
        raise invalid(table, position, next(n for n, clock in enumerate(clocks) if seconds[clock] is None))
    return np.array([seconds[clock] for clock in clocks], np.int64), np.array([ahead[o] for o in offsets], float)


def ranges_in(matches: list[re.Match[str]]) -> list[str | None] | None:
    return [found["until"] for found in matches] if matches[0]["until"] else None


def whole_numbers(table: Table, position: int, low: int, high: int, carried: bool = False) -> Seconds:
    """With `carried`, an empty cell repeats the one above it."""
    values = pd.Series(table.numbers(position)).ffill().to_numpy() if carried else table.numbers(position)
    if (wrong := ~((values >= low) & (values <= high) & (values == np.round(values)))).any():
        raise invalid(table, position, int(wrong.argmax()))
    return values.astype(np.int64)


def from_text(table: Table, position: int, keys: TimeKeys) -> tuple[Stamps, Seconds]:
    """The dates, and their times of day."""
    matches = matches_in(table, position, STAMP)
    dates, (clock, offsets) = [found["date"] for found in matches], clocks_in(table, position, matches)
    ranges = ranges_in(matches)
    if ranges is None and _are_ends(clock, offsets):
        ranges, offsets = [found["offset"] for found in matches], np.full(len(clock), np.nan)
    parsed = {text: date_parts(text) or ((0, 0, 0), ("ymd",)) for text in dict.fromkeys(dates)}
    order = _order(table, position, dates, parsed, keys.order, within_days=len(parsed) < len(dates) or clock.any())
    in_order = {text: _as_ymd(text, *found, order, bool(keys.order)) for text, found in parsed.items()}
    stamps = on_calendar(table, [position], [in_order[text] for text in dates], keys.year)
    idle = keys.order and not any(map(_is_open, parsed))
    return replace(
        stamps,
        offsets=offsets,
        ranges=ranges,
        order=order if any(len(orders) > 1 for _, orders in parsed.values()) else None,
        warnings=[f"date_order has no effect on dates such as {dates[0]}. Remove it."] * bool(idle),
    ), clock


def _are_ends(clock: Seconds, offsets: Array) -> bool:
    """The -00:15 of 00:00-00:15 looks like an offset, but moves on with the clock."""
    if not (offsets <= 0).all() or len(np.unique(offsets)) < 2:
        return False
    lengths = (-offsets - clock) % DAY
    return bool((lengths == np.median(lengths)).mean() > 0.8)


def _as_ymd(text: str, parts: Parts, orders: tuple[str, ...], order: str, asked: bool) -> Parts:
    order = order if order in orders or (asked and _is_open(text)) else orders[0]
    order = "mdy" if order == "ymd" and parts[2] == NO_YEAR else order
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    return full_year(year), month, day


def full_year(year: int) -> int:
    if year >= 100 or year == NO_YEAR:
        return year
    return year + (2000 if year < 70 else 1900)


def _is_open(text: str) -> bool:
    return re.fullmatch(r"\d\d?\W+\d\d?(\W+\d*)?", text) is not None


def _day_number(parts: Parts, year_if_none: int = LEAP_YEAR) -> int | None:
    year = year_if_none if parts[0] == NO_YEAR else parts[0]
    try:
        return date(year, parts[1], parts[2]).toordinal() - _EPOCH if year in YEARS else None
    except ValueError:
        return None


def _order(
    table: Table,
    position: int,
    dates: list[str],
    parsed: dict[str, tuple[Parts, tuple[str, ...]]],
    asked: str | None,
    within_days: object,
) -> str:
    """The only order in which all are dates, or the one in which they lie much closer together."""
    readings = {
        order: {text: _day_number(_as_ymd(text, *found, order, bool(asked))) for text, found in parsed.items()}
        for order in ([asked] if asked else ("ymd", "mdy", "dmy"))
    }
    valid = {tuple(day for day in days.values() if day is not None): order for order, days in readings.items()}
    spans = sorted((max(days) - min(days), order) for days, order in valid.items() if len(days) == len(parsed))
    if not spans:
        nearest = readings[valid[max(valid, key=len)]]
        raise invalid(table, position, next(n for n, text in enumerate(dates) if nearest[text] is None))
    # Hours of 1, 2 and 3 January are not those of the first of three months. Twelve daily rows may be monthly.
    if len(spans) > 1 and not ((within_days or len(parsed) > 12) and 2 * spans[0][0] < spans[1][0]):
        stated = stated_form(table.header[position])
        if stated and stated.order in (order for _, order in spans):
            return stated.order
        first, second = (readings[order] for _, order in spans[:2])
        row = next(n for n, text in enumerate(dates) if first[text] != second[text])
        orders = [order for _, order in spans]
        message = (
            f"{table.name}:{table.lines[row]}: the order of day and month in '{dates[row]}' is unclear. "
            f"Give date_order: {' or '.join(orders)}."
        )
        raise InputError(asking(message, "date_order", orders))
    return spans[0][1]


def on_calendar(table: Table, columns: list[int], dates: Sequence[Parts], year: int) -> Stamps:
    """Dates without a year are put in `year`, unless its 29 February is not theirs."""
    distinct = set(dates)
    yearless = dates[0][0] == NO_YEAR
    if any((parts[0] == NO_YEAR) != yearless for parts in distinct):
        raise invalid(table, columns[0], next(n for n, it in enumerate(dates) if (it[0] == NO_YEAR) != yearless))
    is_leap = _day_number((year, 2, 29)) is not None
    if (NO_YEAR, 2, 29) in distinct:
        year = year if is_leap else LEAP_YEAR
    elif is_leap and {(NO_YEAR, 2, 28), (NO_YEAR, 3, 1)} <= distinct:
        year = COMMON_YEAR
    numbers = {parts: _day_number(parts, year) for parts in distinct}
    if None in numbers.values():
        raise invalid(table, columns[-1], next(n for n, parts in enumerate(dates) if numbers[parts] is None))
    wall = np.array([numbers[parts] for parts in dates], np.int64) * DAY
    if yearless and len(dates) > 1 and (dates[-2][1:], dates[-1][1:]) == ((12, 31), (1, 1)):
        wall[-1] = wall[-2] + DAY  # the stamp that ends the year's last interval
    return Stamps(wall, np.full(len(wall), np.nan), columns, typical=yearless, yearless=yearless)


def from_format(table: Table, columns: list[int], keys: TimeKeys) -> tuple[Stamps, Seconds]:
    """The cells of these columns, joined by a space, as strptime reads them."""
    form = keys.format or ""
    has_year = re.search("%[YyGcx]", form) is not None
    moments = []
    for line, cells in zip(table.lines, zip(*map(table.texts, columns), strict=True), strict=True):
        text = " ".join(cells)
        try:
            moments.append(_parsed(text, form) if has_year else _parsed(f"{LEAP_YEAR} {text}", f"%Y {form}"))
        except (ValueError, re.error):
            raise InputError(
                f"{table.name}:{line}: {text[:60]!r} does not fit the time_format '{form[:60]}'. "
                f"Check it and time_column. If the row is no data, give skip_rows: [{line}]."
            ) from None
    dates = [(it.year if has_year else NO_YEAR, it.month, it.day) for it in moments]
    offsets = np.array([np.nan if (ahead := it.utcoffset()) is None else ahead.total_seconds() for it in moments])
    clock = np.array([it.hour * 3600 + it.minute * 60 + it.second for it in moments], np.int64)
    return replace(on_calendar(table, columns, dates, keys.year), offsets=offsets), clock


def _parsed(text: str, form: str) -> datetime:
    """strptime knows only the names of the computer's own zone, so a name is put in as its offset."""
    if "%Z" in form and "%z" not in form and (name := _ZONE_NAME.search(text)):
        minutes = round(offset_seconds(name[0]) / 60)
        offset = f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}{abs(minutes) % 60:02}"
        return datetime.strptime(text.replace(name[0], offset), form.replace("%Z", "%z"))
    return datetime.strptime(text, form)


def from_parts(table: Table, keys: TimeKeys) -> tuple[Stamps, Seconds] | None:
    """Columns for year, month and day, or for the day of the year. The year may be missing, or the day."""
    year, day, nth = (numbers_headed(table, part) for part in ("year", "day", "day of year"))
    month, count = next(iter(headed(table, "month")), None), len(table.rows)
    months = None if month is None else _months(table, month)
    if (months is None or (day is None and year is None and not keys.mapped)) and (nth is None or year is None):
        return None
    years = np.full(count, NO_YEAR) if year is None else whole_numbers(table, year, 0, YEARS[-1], carried=True)
    years = np.where((years >= 0) & (years < 100), years + np.where(years < 70, 2000, 1900), years)
    if nth is not None and year is not None and (months is None or day is None):
        stamps = on_calendar(table, [year], [(it, 1, 1) for it in years.tolist()], keys.year)
        wall = stamps.wall + (whole_numbers(table, nth, 1, 366) - 1) * DAY
        return replace(stamps, wall=wall, columns=[year, nth]), np.zeros(count, np.int64)
    days = np.ones(count, int) if day is None else whole_numbers(table, day, 1, 31, carried=True)
    dates = list(zip(years.tolist(), months or [], days.tolist(), strict=True))
    if day is None and len(set(dates)) < count:
        return None
    columns = [n for n in (year, month, day) if n is not None]
    return on_calendar(table, columns, dates, keys.year), np.zeros(count, np.int64)


def _months(table: Table, position: int) -> list[int] | None:
    if table.is_numeric(position):
        return whole_numbers(table, position, 1, 12, carried=True).tolist()
    texts = table.texts(position)
    named = {
        text: found[0][1]
        for text in set(texts)
        if text.isalpha() and len(text) > 2 and (found := date_parts(f"1 {text}"))
    }
    return [named[text] for text in texts] if len(named) == len(set(texts)) else None


def as_typical(stamps: Stamps) -> Stamps:
    """A year whose months come from different years is put on one calendar."""
    days = ((stamps.wall - (stamps.position == "end")) // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    number, jumps = months.astype(np.int64), np.diff(months.astype(np.int64))
    in_order = (np.diff(number % 12) >= 0).all() and len(np.unique(number)) == len(np.unique(number % 12)) == 12
    if not (in_order and ((jumps != 0) & (jumps != 1)).any()):
        return stamps
    first_days = months.astype("datetime64[D]")
    moved = (np.datetime64(f"{COMMON_YEAR}-01") + number % 12).astype("datetime64[D]") - first_days
    leap_day = (number % 12 == 1) & ((days - first_days).astype(np.int64) == 28)
    # A 29 February goes to another year, which no mapping reads.
    shift = np.where(leap_day, -400 * DAY, 0) + moved.astype(np.int64) * DAY
    remarks = [*stamps.remarks, *["29 February left out"] * bool(leap_day.any())]
    return replace(stamps, wall=stamps.wall + shift, typical=True, counted_from=None, remarks=remarks)
