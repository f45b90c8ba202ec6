"""Which rows of a sheet have a time stamp, where the date may stand only once for each day."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from .cells import Sheet, is_comment, is_word, spread
from .dates import STAMP, is_clock, is_stamp, looks_like_stamp
from .numbers import Cell, is_missing, is_number
from .skipped import Reason, Skipped
from .totals import may_be_total_label

_DITTO = ("", '"', "-", "〃")
_HOURS = 24
_LONGEST_SUMMARY = 2
_FIRST_ROWS = 400
"""Enough to meet the second day's date among rows of five minutes."""
_is_clock = lru_cache(maxsize=4096)(is_clock)


def stamped_rows(rows: list[list[Cell]], plain: list[int]) -> list[int]:
    """The rows of the series. Titles and footers may hold dates too, so most rows show what data looks like."""
    sample = [rows[plain[n]] for n in spread(len(plain), 60)]
    counts = Counter(n for row in sample for n, cell in enumerate(row[:50]) if is_stamp(cell))
    valued = sum(len(row) > 1 and any(map(is_number, row[:50])) for row in sample)
    if not counts or max(counts.values()) < valued / 4:
        return []
    column = min(counts, key=lambda n: (-counts[n], n))
    cells = ((n, rows[n][column]) for n in plain if column < len(rows[n]))
    stamped = [n for n, cell in cells if isinstance(cell, str) and looks_like_stamp(cell)]
    pattern = _Pattern([rows[stamped[n]] for n in spread(len(stamped), 60)], column)
    stamped = [n for n in stamped if not pattern.is_labelled_date(rows[n])]
    stamped = _without_summary(rows, plain, stamped)
    first = next((n for n in stamped if pattern.fits(rows[n])), None)
    if first is None:
        return []
    # Rows without a value may open the data, so it begins below the last row that can be its header.
    members = set(stamped)
    top = max((n for n in plain if n < first and n not in members and pattern.may_be_header(rows[n])), default=None)
    if top is None:
        top = max((n for n in plain if n < first and n not in members), default=-1)
    return _without_dated_totals(rows, [n for n in stamped if n > top], column)


def _without_summary(rows: list[list[Cell]], plain: list[int], stamped: list[int]) -> list[int]:
    """A row or two under a header of their own, above a longer table with another header, describe that table."""
    for count in range(1, _LONGEST_SUMMARY + 1):
        following = stamped[count : count + _LONGEST_SUMMARY + 1]
        if len(following) <= _LONGEST_SUMMARY or following[-1] - following[0] != _LONGEST_SUMMARY:
            continue
        above = [rows[n] for n in plain if n < stamped[0]]
        between = [rows[n] for n in plain if stamped[count - 1] < n < following[0]]
        headers = [row for row in between if len(row) >= max(len(rows[following[0]]), 2) and all(map(is_word, row))]
        if above and headers and not any(row in above for row in headers):
            return stamped[count:]
    return stamped


class _Pattern:
    """What most stamped rows have in each column: a number, a date, a time or a word."""

    def __init__(self, sample: list[list[Cell]], date_column: int) -> None:
        self._date_column = date_column
        valued = [row for row in sample if any(map(is_number, row[:50]))] or sample
        shapes = Counter(tuple(map(_kind, row[:50])) for row in reversed(valued))  # of equals, the lowest
        self._kinds = shapes.most_common(1)[0][0] if shapes else ()
        self._numeric = [n for n, kind in enumerate(self._kinds) if kind == "number"]
        self._labels = {cell for row in valued for cell in row[:date_column]}

    def fits(self, row: list[Cell]) -> bool:
        """It has a value, and its dates and times where the others have theirs."""
        for kind, usual in zip(map(_kind, row), self._kinds, strict=False):
            if kind != usual and "missing" not in (kind, usual) and {kind, usual} & {"date", "time"}:
                return False
        if not is_stamp(row[self._date_column]):
            return False
        return any(map(is_number, row)) if self._numeric else len(row) >= len(self._kinds) > 1

    def is_labelled_date(self, row: list[Cell]) -> bool:
        """Such as: Exported on; 2024-01-15."""
        if not self._date_column or any(is_number(_cell(row, n)) for n in self._numeric):
            return False
        return any(cell not in self._labels and is_word(cell) for cell in row[: self._date_column])

    def may_be_header(self, row: list[Cell]) -> bool:
        return len(row) > 1 and 2 * len(row) > len(self._kinds) and not may_be_total_label(row[0])


def _kind(cell: Cell) -> str:
    for kind, test in (("missing", is_missing), ("number", is_number), ("date", is_stamp), ("time", _is_clock)):
        if test(cell):
            return kind
    return "word"


def _without_dated_totals(rows: list[list[Cell]], stamped: list[int], column: int) -> list[int]:
    """A day's total may have its date, and its label in the place of the time."""
    beside = [_cell(rows[stamped[n]], column + 1) for n in spread(len(stamped), 20)]
    if 2 * sum(_is_clock(cell) or _is_count(cell) for cell in beside) <= len(beside):
        return stamped
    return [n for n in stamped if not may_be_total_label(_cell(rows[n], column + 1))]


def _cell(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _is_count(cell: Cell) -> bool:
    return cell.isdecimal() and len(cell) <= 4 if isinstance(cell, str) else 0 <= cell <= 2400 and cell % 1 == 0


def with_dates_carried(sheet: Sheet) -> Sheet:
    """Gives each row that has only a time of day the date above it, as merged cells and reports leave them."""
    head = [row for row in sheet.rows[:_FIRST_ROWS] if not is_comment(row)]
    column = next(
        (
            n
            for above, below, next_below in zip(head, head[1:], [*head[2:], []], strict=False)
            for n, cell in enumerate(above[:10])
            if _lacks_date(below, n)
            and (_lacks_date(next_below, n) or (len(below) > _HOURS and any(map(is_number, below))))
            and is_stamp(cell)
            and (len(above) == n + 1 or _time_in(above, n))
        ),
        None,
    )
    if column is None:
        return sheet
    rows, lines, skipped, date = [], [], [*sheet.skipped], None
    for n, (row, line) in enumerate(zip(sheet.rows, sheet.lines, strict=True)):
        cell = _cell(row, column)
        if date and _lacks_date(row, column):
            row = [*row[:column], f"{date} {cell}" if _is_clock(cell) else date, *row[column + 1 :]]
        elif isinstance(cell, str) and (found := STAMP.fullmatch(cell[:101])):
            date = found["date"]
            is_alone = len(row) == column + 1 and not any(map(_is_clock, row))
            if is_alone and n + 1 < len(sheet.rows) and _lacks_date(sheet.rows[n + 1], column):
                skipped.append(Skipped(line, Reason.DATE, []))
                continue
        elif any(map(is_number, row[column + 1 :])) and _time_in(row, column) and not is_comment(row):
            date = None  # a day whose date cannot be read must not pass for the day before
        rows.append(row)
        lines.append(line)
    return replace(sheet, rows=rows, lines=lines, skipped=skipped)


def _lacks_date(row: list[Cell], column: int) -> bool:
    cell = _cell(row, column)
    if cell in _DITTO:
        return _time_in(row, column) and not any(map(may_be_total_label, row[: column + 3]))
    return _is_clock(cell)


def _time_in(row: list[Cell], column: int) -> bool:
    """A clock in or near this column, or the number of a period beside it with a value after that."""
    cell, beside = _cell(row, column), [cell for cell in row[column + 1 : column + 4] if not is_word(cell)]
    if isinstance(cell, str) and ":" in cell and not is_word(cell):
        return True
    if len(row) > _HOURS and all(map(is_number, row[-_HOURS // 2 :])):  # a row for each day and meter
        return True
    return any(map(_is_clock, row[: column + 4])) or (len(beside) > 1 and _is_count(beside[0]))
