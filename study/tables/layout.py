"""Tells a table's header and data from its titles, units, comments and footers. Every row gets its role."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ..core.base import TableFile
from ..core.errors import InputError, Problem, asking, likeliest, unknown
from ..core.units import parse_unit
from .cells import Sheet, is_comment, is_word, spread, text_of
from .numbers import Cell, is_missing, is_number
from .opening import content_of, lines_in, sheets_in
from .skipped import Reason, Skipped
from .stamped_rows import stamped_rows, with_dates_carried
from .table import Table, folded
from .totals import may_be_total_label, without_totals

_HEADER_ROWS = 5
_MOST_CHOICES = 200
_NOTES = (Reason.TITLE, Reason.SUBHEADER, Reason.COMMENT, Reason.NOTE, Reason.STRAY)
_CALENDAR_HEADINGS = ({"month", "day"}, {"mo", "dy"}, {"year", "doy"}, {"monat", "tag"})


def read_table(folder: Path, keys: TableFile, holding: str = "") -> Table:
    """Without `sheet`, a workbook must have one sheet with data, or with the column `holding`."""
    return choose(tables_in(*content_of(folder, keys.file), keys, series=False, stamped=False), holding)


def tables_in(name: str, content: bytes, keys: TableFile, series: bool, stamped: bool) -> list[Table]:
    """One for each sheet with data.

    Args:
        name: The file's.
        content: Its bytes.
        keys: What the study says of it.
        series: Whether the rows are steps of time, of which none is a total without saying so.
        stamped: Takes the rows with a time stamp for the data, if there are any.
    """
    sheets = sheets_in(name, content, keys)
    if tables := [table for sheet in sheets if (table := _table(sheet, keys, series, stamped))]:
        return tables
    given = " and ".join(key for key in ("header_row", "skip_rows", "separator") if getattr(keys, key)) or "the file"
    raise InputError(f"{sheets[0].name if len(sheets) == 1 else name} holds no rows of data. Check {given}.")


def choose(tables: list[Table], column: str | int | None) -> Table:
    """The only sheet that has this column, or without one, any column of numbers."""
    if len(tables) == 1:
        return tables[0]
    fitting = [table for table in tables if _has_numbers(table, column)]
    if len(fitting) == 1:
        return fitting[0]
    file = tables[0].name.removesuffix(f"[{tables[0].sheet}]")
    longest_first = sorted(fitting or tables, key=lambda table: -len(table.rows))
    if column and not fitting:
        for table in longest_first:
            table.refuse_other_header(str(column))
        raise InputError(_no_such_column(file, longest_first, str(column)))
    titles = ", ".join(str(table.sheet) for table in fitting or tables)
    message = f"{file} has several sheets. Give sheet: one of {titles}."
    raise InputError(asking(message, "sheet", [table.sheet for table in longest_first]))


def _has_numbers(table: Table, column: str | int | None) -> bool:
    if not column:
        return any(map(table.is_numeric, range(len(table.header))))
    return any(map(table.is_numeric, table.named(column)))


def _no_such_column(file: str, tables: list[Table], column: str) -> Problem:
    sheets_of: dict[str, list[str | None]] = {}
    for table in tables:
        for position in table.numeric_columns():
            sheets_of.setdefault(table.title(position), []).append(table.sheet)
    message = f"{file}: in all its sheets, {unknown('column of numbers', column, sheets_of)}"
    pairs = [{"sheet": sheet, "column": name} for name in likeliest(column, sheets_of) for sheet in sheets_of[name]]
    return asking(message, "column", [], *pairs[:_MOST_CHOICES])


def _table(sheet: Sheet, keys: TableFile, series: bool, stamped: bool) -> Table | None:
    sheet = with_dates_carried(sheet) if stamped else sheet
    rows, lines = sheet.rows, sheet.lines
    kept_lines = lines_in(keys.keep_rows, max(lines, default=0))
    plain = [n for n, row in enumerate(rows) if not is_comment(row) or lines[n] in kept_lines]
    top = _stated_header(sheet, keys.header_row, series)
    end = len(rows) if top is None or not keys.header_row else _next_table(rows, plain, top)
    below = [n for n in plain if (top is None or n > top) and n < end]
    data = stamped_rows(rows, below) if stamped else []
    timed = bool(data)
    data = data or _value_rows(rows, below if top is None else [top, *below])
    if not (data := sorted({*data, *(n for n in below if lines[n] in kept_lines)} - {top})):
        return None
    width = Counter(len(rows[n]) for n in data).most_common(1)[0][0]
    above = [n for n in plain if n < data[0]][-_HEADER_ROWS:]
    if top is None and keys.header_row is None:
        top = _header_row(rows, above, data[0], width)
    header = [] if top is None else _names_in(rows[top], width)
    _check_widths(sheet, data, header, width)
    header += [""] * (max(len(rows[n]) for n in data) - len(header))
    used = {*data, top}
    skipped = [
        Skipped(lines[n], Reason.OTHER_TABLE if n >= end else _reason(rows, n, top, data[0]), row)
        for n, row in enumerate(rows)
        if n not in used
    ]
    table = Table(
        sheet.name,
        header,
        [rows[n] for n in data],
        [lines[n] for n in data],
        subheaders=[list(map(text_of, rows[n])) for n in above if top is not None and n > top],
        aliases=[list(map(text_of, rows[n])) for n in above[::-1] if top is not None and n < top and len(rows[n]) > 1],
        notes=[" ".join(map(text_of, row.cells))[:2000] for row in skipped if row.reason in _NOTES][:200],
        skipped=[*sheet.skipped, *skipped],
        doubts=sheet.doubts,
        separator=sheet.separator,
        decimal=keys.decimal,
        header_line=None if top is None else lines[top],
        sheet=sheet.title,
    )
    table = table if timed else without_totals(table, kept_lines, unlabelled=not series)
    return table if table.rows else None


def _names_in(row: list[Cell], width: int) -> list[str]:
    """A header may be written as a comment, whose mark is no part of the first name."""
    names = [" ".join(text_of(cell).split()) for cell in row]
    if is_comment(row):
        names[0] = names[0].lstrip("#/ ")
        if not names[0] and (len(names) > width or len(names) == 1):
            del names[0]
    return names


def _stated_header(sheet: Sheet, line: int | None, series: bool) -> int | None:
    """The row of `header_row`, or one that names the parts of a date, however long the titles above it."""
    if line is None and series:
        names = ({folded(text_of(cell)) for cell in row[:10]} for row in sheet.rows[:100])
        return next((n for n, row in enumerate(names) if any(parts <= row for parts in _CALENDAR_HEADINGS)), None)
    if line and line not in sheet.lines and sheet.lines:
        raise InputError(f"{sheet.name}:{line}: is empty or skipped, so it is no header. Check header_row.")
    return sheet.lines.index(line) if line and sheet.lines else None


def _next_table(rows: list[list[Cell]], plain: list[int], top: int) -> int:
    first = next((n for n in plain if n > top and any(map(is_number, rows[n]))), len(rows))
    return next((n for n in plain if n > first and _is_other_header(rows[n], rows[top])), len(rows))


def _is_other_header(row: list[Cell], header: list[Cell]) -> bool:
    """Words alone, of which one is the header's too."""
    if len(row) < 2 or not is_word(row[1] if row[0] == "" else row[0]) or _folded(row) == _folded(header):
        return False
    return all(cell == "" or is_word(cell) for cell in row) and bool(set(_folded(row)) & set(_folded(header)) - {""})


def _folded(row: list[Cell]) -> list[str]:
    return [folded(text_of(cell)) for cell in row]


def _reason(rows: list[list[Cell]], n: int, top: int | None, first: int) -> Reason:
    row = rows[n]
    if is_comment(row):
        return Reason.COMMENT
    if n < (first if top is None else top):
        return Reason.TITLE
    if top is not None and _folded(row) == _folded(rows[top]):
        return Reason.HEADER
    if top is not None and n > first and _is_other_header(row, rows[top]):
        return Reason.OTHER_HEADER
    if any(map(is_number, row)):
        return Reason.TOTAL if any(map(may_be_total_label, row)) else Reason.STRAY
    return Reason.SUBHEADER if n < first else Reason.NOTE


def _value_rows(rows: list[list[Cell]], plain: list[int]) -> list[int]:
    """The rows below the first one that has words where the others have numbers, down to the last with numbers."""
    sample = [rows[plain[n]] for n in spread(len(plain), 200)]
    counts = Counter(n for row in sample for n, cell in enumerate(row[:200]) if is_number(cell))
    if not counts:
        widest = max((len(rows[n]) for n in plain), default=0)
        return [n for n in plain if len(rows[n]) > 1 or widest == 1][1:]
    numeric = [n for n, count in counts.items() if count > max(counts.values()) / 2]
    widest = Counter(len(row) for row in sample if any(map(is_number, row[:200]))).most_common(1)[0][0]

    def cells(n: int) -> Iterator[Cell]:
        return (rows[n][column] for column in numeric if column < len(rows[n]))

    def is_heading(n: int) -> bool:
        return 2 * sum(map(is_word, cells(n))) > len(numeric) and 2 * len(rows[n]) > widest

    if not (valued := [n for n in plain if any(map(is_number, cells(n))) and not is_heading(n)]):
        return []
    top = next((n for n in plain if n < valued[len(valued) // 2] and is_heading(n)), -1)
    first, heading = next(n for n in valued if n > top), _folded(rows[top])

    def is_data(n: int) -> bool:
        if first <= n <= valued[-1]:  # but for subtitles
            return len(rows[n]) > 1 or widest == 1 or not is_word(rows[n][0])
        # Rows without a number may open or close the data: a missing value, or an entry that gives none.
        return top >= 0 and not any(map(is_word, cells(n))) and _is_entry(rows[n], widest, n > first)

    return [
        n
        for n in plain
        if n > top and (top < 0 or not is_word(rows[n][0]) or _folded(rows[n]) != heading) and is_data(n)
    ]


def _is_entry(row: list[Cell], width: int, below: bool) -> bool:
    return all(map(is_missing, row)) if width == 1 else below and len(row) > 1 and not text_of(row[0]).endswith(":")


def _header_row(rows: list[list[Cell]], above: list[int], first: int, width: int) -> int | None:
    """The fullest row above the data, the lowest of equals. A row of units only if there is no other."""

    def rank(n: int) -> tuple[bool, bool, int, int]:
        cells = [text_of(cell) for cell in rows[n] if cell != ""]
        units = 2 * sum(cell[0] in "[(" or parse_unit(cell) is not None or cell in ("EUR", "€") for cell in cells)
        is_units = units >= len(cells) and not all(map(is_number, cells))
        return len(rows[n]) >= width, not is_units, min(len(cells), width), -n if is_units else n

    best = max(above, key=rank, default=None)
    if best is None or len(rows[best]) < width:
        nearest = range(max(first - _HEADER_ROWS, -1 if best is None else best + 1, 0), first)
        comments = [n for n in nearest if is_comment(rows[n]) and len(_names_in(rows[n], width)) == width]
        if comments:
            return max(comments, key=rank)
    return best if best is not None and (len(rows[best]) > 1 or width == 1) else None


def _check_widths(sheet: Sheet, data: list[int], header: list[str], usual: int) -> None:
    """A number beyond the last column shows that a separator has cut a cell, and has shifted those after it."""
    if sheet.separator not in (",", " "):
        return
    by_the_hour = sum(name[-1:].isdecimal() for name in header) >= 24
    if by_the_hour and sum(len(sheet.rows[n]) > len(header) for n in data) <= 1 + len(data) // 100:
        return  # with a row for each day, autumn's is longer
    width = len(header) or usual
    ends_in_words = any(len(sheet.rows[n]) == width and is_word(sheet.rows[n][-1]) for n in data[:200])
    for n in data:
        row = sheet.rows[n]
        shifted = len(row) > width and any(map(is_number, row[width - ends_in_words :]))
        if shifted or (sheet.separator == " " and len(row) not in (1, width)):
            cause = (
                "A decimal comma or thousands mark may cut a number" if sheet.separator == "," else "Spaces are unclear"
            )
            raise InputError(
                f"{sheet.name}:{sheet.lines[n]}: has {len(row)} cells, but the table has {width} columns. "
                f"{cause}: name every column, or separate them with semicolons."
            )
