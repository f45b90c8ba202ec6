"""Meters and exchanges often export a row for each day, with a column for each time."""

import re
from collections import Counter
from dataclasses import replace

from ...core.errors import InputError
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import CLOCK, HOUR_RANGE, STAMP, clock_seconds, is_clock, is_stamp
from ...tables.numbers import Cell, is_missing, is_number
from ...tables.table import folded
from ..timing.stamps import DAY, HOUR

VALUE = "value"
_NUMBERED = re.compile(r"([^\W\d]{0,9})[ _]?(\d{1,3})([AB]?)", re.IGNORECASE)
_COUNTS = (24, 25, 48, 50, 96, 100)


def one_row_a_step(table: Table, column: str | None) -> Table:
    """The table with a date, a time and a value in each row, and its other columns. Any other table as it is."""
    if folded(column or VALUE) == VALUE and is_clock(table.rows[0][0]) and sum(map(is_stamp, table.header)) > 1:
        return _from_day_columns(table)
    day = next((n for n, cell in enumerate(table.rows[0]) if is_stamp(cell) or _is_compact_date(cell)), None)
    times = [n for n, name in enumerate(table.header) if is_clock(name) or HOUR_RANGE.fullmatch(name)]
    numbered = len(times) < 24
    if numbered:  # which may as well be 24 houses, of which `column` names one
        times = _numbered(table.header) if folded(column or VALUE) == VALUE else []
    if not times or day is None or (numbered and _has_times(table, day)):
        return table
    others = [n for n in range(len(table.header)) if n != day and n not in times and table.header[n]]
    usual = Counter(map(len, table.rows)).most_common(1)[0][0]
    named = max(n for n, name in enumerate(table.header) if name) + 1
    labels, per_hour = [table.header[n] for n in times], len(times) // 24
    rows, lines = [], []
    for row, line in zip(table.rows, table.lines, strict=True):
        # With other columns after the values, a day of 23 or 25 hours moves them.
        more = len(row) - (named if usual == len(row) or len(table.rows) < 3 else min(usual, named))
        more = more if abs(more) == per_hour and (more > 0 or times[-1] < named - 1) and len(times) % 24 == 0 else 0
        if any(map(is_number, row[named + max(more, 0) :])):
            raise InputError(
                f"{table.name}:{line}: has more values than the header has times. "
                f"Correct the row, or give skip_rows: [{line}]."
            )
        columns = times[:more] if more < 0 else [*times, *range(times[-1] + 1, times[-1] + 1 + more)]
        rest = [_cell(row, n + more * (n > times[-1])) for n in others]
        own = _longer(labels, more, numbered) if more > 0 else labels
        cells = [(label, _cell(row, n)) for label, n in zip(own, columns, strict=False)]
        while cells and is_missing(cells[-1][1]):
            cells.pop()
        rows += [[_cell(row, day), label, cell, *rest] for label, cell in cells if cell != ""]
        lines += [line] * (len(rows) - len(lines))
    if not rows:
        raise InputError(f"{table.name} holds no values. Check the file.")
    unit = table.unit(times[0])
    header = [table.header[day] or "date", "period" if numbered else "time", VALUE, *(table.header[n] for n in others)]
    return replace(
        table, header=header, rows=rows, lines=lines, subheaders=[["", "", unit]] if unit else [], aliases=[]
    )


def _from_day_columns(table: Table) -> Table:
    """The same turned round: a row for each time, and a column for each day."""
    cells = [
        ([date, row[0], _cell(row, n)], line)
        for n, date in enumerate(table.header)
        if is_stamp(date)
        for row, line in zip(table.rows, table.lines, strict=True)
    ]
    rows, lines = [row for row, _ in cells], [line for _, line in cells]
    return replace(
        table, header=["date", table.header[0] or "time", VALUE], rows=rows, lines=lines, subheaders=[], aliases=[]
    )


def _cell(row: list[Cell], position: int) -> Cell:
    return row[position] if position < len(row) else ""


def _is_compact_date(cell: Cell) -> bool:
    return re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", text_of(cell)) is not None


def _has_times(table: Table, day: int) -> bool:
    found = (STAMP.fullmatch(text_of(cell)[:101]) for cell in table.sample(day))
    return any(it and clock_seconds(it["clock"]) for it in found) or any(map(is_clock, table.rows[0]))


def _numbered(header: list[str]) -> list[int]:
    """The columns 1 to 24, H1 to H48 or the like."""
    found = {n: it for n, name in enumerate(header) if (it := _NUMBERED.fullmatch(name))}
    prefix = Counter(it[1] for it in found.values()).most_common(1)[0][0] if found else None
    columns = [n for n, it in found.items() if it[1] == prefix]
    numbers = sorted({int(found[n][2]) for n in columns})
    counts = len(numbers) in _COUNTS and numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    about_time = re.fullmatch(
        r"|h|he|hr|hh|hours?|stunde|std|q|qh|p|sp|periode?|interval|wert|value|v|t", folded(prefix or "")
    )
    return columns if counts and about_time else []


def _longer(labels: list[str], more: int, numbered: bool) -> list[str]:
    """The labels of a day of 25 hours, which count on past midnight."""
    if numbered or not (found := CLOCK.fullmatch(labels[0])):
        first = int(re.findall(r"\d+", labels[0])[0])
        form = "{0}" if numbered else "{0}-{1}"
        return [form.format(first + n, first + n + 1) for n in range(len(labels) + more)]
    first, step = clock_seconds(found["clock"]) or 0, DAY // len(labels)

    def clock(count: int) -> str:
        return f"{(first + count * step) // HOUR:02}:{(first + count * step) // 60 % 60:02}"

    return [clock(n) + f"-{clock(n + 1)}" * bool(found["until"]) for n in range(len(labels) + more)]
