"""Stamps that are written as one number: 2021122418, seconds since 1970, or a spreadsheet's days since 1900."""

import re
from datetime import date, datetime

import numpy as np

from ...core.errors import Choice, InputError, asking
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import clock_seconds
from ...tables.numbers import Cell
from . import headings
from .date_columns import full_year, on_calendar
from .headings import Form, is_end, says, stated_form
from .stamps import COMMON_YEAR, DAY, SEARCHED_COLUMNS, Seconds, Stamps, invalid, usual_step

_SPREADSHEET_EPOCH = 25569
_SPREADSHEET_YEAR_2100 = 73000
_COMPACT = re.compile(r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}")
_YEAR_AND_MONTH = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])")
_WHOLE_AS_FLOAT = re.compile(r"\d{6,14}[.,]00?|\d[.,]\d{7,15}[eE]\+?\d\d?")
_OTHER_FORMS = ("%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%Y%j", "%y%m%d%H", "%y%m%d%H%M", "%d%m%Y%H%M")
_YEAR_FIRST = Form((("y", 4), ("m", 2), ("d", 2)), 0)


def numbered_time_columns(table: Table) -> list[int]:
    """Those whose heading or whose numbers show them to be stamps. Starts come before ends."""
    found = [n for n in range(min(len(table.header), SEARCHED_COLUMNS)) if _may_be_stamps(table, n)]
    return sorted(found, key=lambda n: is_end(table, n))


def is_compact(table: Table, position: int) -> bool:
    """Whether the digits spell a date."""
    return _form_of(table, position) is not None


def refuse_unknown_digits(table: Table) -> None:
    """Dates such as 24122021 can be read in several ways, but must not be passed over."""
    for position in numbered_time_columns(table):
        texts = list(map(text_of, table.sample(position)))
        choices = [{"time_column": position + 1, "time_format": form} for form in _OTHER_FORMS if _fits(texts, form)]
        if choices:
            message = (
                f"{table.name}:{table.lines[0]}: {texts[0]!r} seems to be a date, of an unclear form. "
                f"Give {' or '.join(Choice(keys).label for keys in choices)}, or time_column: none to read row by row."
            )
            raise InputError(asking(message, "time_format", [], *choices, {"time_column": "none"}))


def _fits(texts: list[str], form: str) -> bool:
    try:
        moments = [datetime.strptime(text, form) for text in texts]
    except ValueError:
        return False
    return all(f"{it:{form}}" == text and 1970 <= it.year < 2100 for it, text in zip(moments, texts, strict=True))


def _may_be_stamps(table: Table, position: int) -> bool:
    if not table.is_numeric(position):
        return False
    if says(table, position, headings.TIME) or stated_form(table.header[position]):
        return True
    texts = list(map(_digits, table.sample(position)))
    if all(map(_YEAR_AND_MONTH.fullmatch, texts)):
        return position in headings.headed(table, "month") or says(table, position, headings.PERIOD)
    if len(table.header) == 1:
        return False
    if all(map(_is_real_date, texts)):
        # The same number in every row is more likely a meter's, unless the hours of that day stand beside it.
        bounds = says(table, position, headings.START) or is_end(table, position)
        return bounds or len(set(texts)) > 1 or (bool(headings.headed(table, "hour")) and position == 0)
    return all(re.fullmatch(r"1\d{8}0(000)?", text) for text in texts) and _is_even_clock(table, position)


def _digits(cell: Cell) -> str:
    """Programs that take a stamp for a measurement write it as 20211224.0 or 2.0211224E+07."""
    text = text_of(cell)
    if not text.isdigit() and _WHOLE_AS_FLOAT.fullmatch(text):
        return text_of(float(text.replace(",", ".")))
    return text


def _is_real_date(text: str) -> bool:
    if not _COMPACT.fullmatch(text):
        return False
    try:
        date(int(text[:4]), int(text[4:6]), int(text[6:8]))
    except ValueError:
        return False
    return clock_seconds(text[8:]) is not None


def _is_even_clock(table: Table, position: int) -> bool:
    """Seconds or milliseconds that go on in equal whole minutes, as no measured value does."""
    seconds = np.array([int(text[:10]) for text in table.texts(position)[:200] if text.isascii() and text.isdigit()])
    step = usual_step(seconds)
    return len(seconds) > 2 and step is not None and step % 60 == 0 and (np.abs(np.diff(seconds)) == step).mean() > 0.8


def _form_of(table: Table, position: int) -> Form | None:
    texts = list(map(_digits, table.sample(position)))
    if not texts or not all(text.isascii() and text.isdigit() for text in texts):
        return None
    stated = stated_form(table.header[position])
    if stated and all(stated.digits - 3 <= len(text) <= stated.digits for text in texts):
        return stated
    if all(map(_COMPACT.fullmatch, texts)):
        return _YEAR_FIRST._replace(clock_digits=len(texts[0]) - 8)
    return Form((("y", 4), ("m", 2)), 0) if all(map(_YEAR_AND_MONTH.fullmatch, texts)) else None


def from_number(table: Table, position: int) -> tuple[Stamps, Seconds] | None:
    """The dates, and their times of day. None if the numbers are no stamps."""
    if form := _form_of(table, position):
        return _from_digits(table, position, form)
    values = table.numbers(position)
    for low, high, seconds, zero in (
        (3e8, 5e9, 1, 0),
        (3e11, 5e12, 1e-3, 0),
        (_SPREADSHEET_EPOCH, _SPREADSHEET_YEAR_2100, DAY, _SPREADSHEET_EPOCH),
    ):
        if ((values > low) & (values < high)).all():
            days, clock = np.divmod(np.round((values - zero) * seconds).astype(np.int64), DAY)
            offsets = np.full(len(days), np.nan if zero else 0.0)
            return Stamps(days * DAY, offsets, [position]), clock
    return None


def _from_digits(table: Table, position: int, form: Form) -> tuple[Stamps, Seconds]:
    dates, clocks = [], []
    for row, text in enumerate(map(_digits, table.cells(position))):
        if not (text.isascii() and text.isdigit() and len(text) <= 14):
            raise invalid(table, position, row)
        digits = text if form.parts[0] == ("y", 4) else text.zfill(form.digits)  # a spreadsheet drops leading zeros
        parts = {"d": 1}
        for part, width in form.parts:
            parts[part] = int(digits[:width] or 0)
            digits = digits[width:]
        if (clock := clock_seconds(digits)) is None:
            raise invalid(table, position, row)
        dates.append((full_year(parts["y"]), parts["m"], parts["d"]))
        clocks.append(clock)
    return on_calendar(table, [position], dates, COMMON_YEAR), np.array(clocks, np.int64)
