"""A file as rows of cells, before anything is known of headers and data."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from ..core import input_limits
from ..core.errors import InputError
from .cleaning import cleaned, plain_text
from .dates import is_clock, is_stamp
from .numbers import Cell, is_error, is_missing, is_number
from .skipped import Skipped

_SPACES = " "


@dataclass(frozen=True)
class Sheet:
    name: str
    """The file's name, with that of the sheet."""
    rows: list[list[Cell]]
    """Without empty rows, and without empty cells at their ends."""
    lines: list[int]
    separator: str | None = None
    skipped: list[Skipped] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    title: str | None = None
    """Of a workbook's sheet."""


def sheet_of(name: str, numbered: Iterable[tuple[int, list[Cell]]], separator: str | None = None) -> Sheet:
    rows, lines, cells = [], [], 0
    for line, row in numbered:
        cells += len(row)
        row = [cleaned(cell) if isinstance(cell, str) else cell for cell in row]
        while row and row[-1] == "":
            row.pop()
        if line > input_limits.TABLE_ROWS or len(row) > input_limits.TABLE_COLUMNS or cells > input_limits.TABLE_CELLS:
            raise InputError(
                f"{name} passes the limit of {input_limits.TABLE_ROWS:,} rows, "
                f"{input_limits.TABLE_COLUMNS:,} columns or "
                f"{input_limits.TABLE_CELLS:,} cells. Keep only what is needed."
            )
        if row:
            rows.append(row)
            lines.append(line)
    return Sheet(name, rows, lines, separator)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_word(cell: Cell) -> bool:
    return not (is_missing(cell) or is_number(cell) or is_stamp(cell) or is_clock(cell)) or cell in ("x", "X")


def is_comment(row: list[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].startswith(("#", "//")) and not (is_error(row[0]) and row[1:])


def spread(count: int, most: int) -> range:
    """Positions all over a table. The stride is odd, so that it meets every row of a pattern."""
    return range(0, count, (count // most) | 1)


def split_text(name: str, text: str, decimal: str | None, separator: str | None = None) -> Sheet:
    if "\0" in text:
        raise InputError(f"{name} is neither text nor a workbook. Save it as CSV or xlsx.")
    if text.count("\n") > input_limits.TABLE_ROWS:
        sheet_of(name, [(input_limits.TABLE_ROWS + 1, [])])
    # A quote in a comment must not open a cell that swallows the rows below.
    lines = [line.replace('"', "") if line.lstrip().startswith("#") else line for line in text.split("\n")]
    if declared := re.fullmatch(r'"?sep=(.)"?[;,\s]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    separator = separator or (declared[1] if declared and declared[1] in ",;\t|" else _separator(lines, decimal))
    if separator == _SPACES:
        return sheet_of(name, _spaced_rows(lines), separator)
    return sheet_of(name, _delimited_rows(name, lines, separator or "\x1f"), separator)


def _delimited_rows(name: str, lines: list[str], separator: str) -> Iterator[tuple[int, list[Cell]]]:
    reader, line = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num - line > 20 or (reader.line_num > line and _holds_rows(row, separator)):
                raise csv.Error
            yield line, [*map(str.strip, row)]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{name}:{line}: a quote is not closed, or a cell is too long. Correct the line.") from None


def _holds_rows(row: list[str], separator: str) -> bool:
    inner = (part for cell in row for part in cell.split("\n")[1:] if separator in part)
    return any(all(_is_value(cell.strip()) for cell in part.split(separator)) for part in inner)


def _spaced_rows(lines: list[str]) -> Iterator[tuple[int, list[Cell]]]:
    """Date and time stay one cell, unless the header has a name for each."""
    named = 0
    for number, line in enumerate(lines, 1):
        cells = _words(plain_text(line))
        if len(cells) > 1 and is_clock(cells[1]) and is_stamp(cells[0]):
            cells = cells if len(cells) == named else [f"{cells[0]} {cells[1]}", *cells[2:]]
        elif cells and not line.lstrip().startswith("#") and not any(map(_is_value, cells)):
            named = len(cells)
        yield number, [*cells]


def _words(line: str) -> list[str]:
    words: list[str] = []
    for quoted, plain in re.findall(r'"([^"]*)"|(\S+)', line):
        if words and plain[:1] in ("[", "(") and words[-1][:1] not in ("[", "("):
            words[-1] += f" {plain}"
        else:
            words.append(quoted.strip() or plain)
    return words


def _is_value(cell: str) -> bool:
    cell = cleaned(cell)
    return is_number(cell) or is_stamp(cell)


def _separator(lines: list[str], decimal: str | None) -> str | None:
    """The first of the usual marks that cuts values out of most lines. None for a single column."""
    filled = [line.strip(" ")[:20_000] for line in lines if line.strip() and not line.lstrip().startswith("#")]
    sample = [plain_text(filled[n]) for n in spread(len(filled), 60)]

    def lines_cut(separator: str, test: Callable[[str], bool]) -> int:
        rows = (_cut(line, separator) for line in sample)
        cells = ([cell.strip() for cell in row[:50]] for row in rows if len(row) > 1)
        return sum(any(map(test, row)) for row in cells)

    counts = {mark: lines_cut(mark, _is_value) + lines_cut(mark, is_stamp) for mark in ";\t|,"}
    if any(",\t" in line for line in sample):
        counts["\t"] = 0
    whole = [line for line in sample if _is_value(line.strip().strip('"'))]
    headed = bool(filled) and "," not in filled[0] and not any("," in line for line in sample if line not in whole)
    if len(whole) >= counts[","] and (headed or decimal == ","):
        counts[","] = 0
    most, spaced = max(counts.values()), [_words(line) for line in sample if line not in whole]
    aligned = sum(
        len(row) > 1 and all(_is_value(c) or is_clock(c) for c in row[:50]) and row[0][-1] != "," for row in spaced
    )
    if aligned > len(whole) and aligned >= most and not any(counts[mark] >= aligned for mark in ";\t|"):
        return _SPACES
    if most and most >= len(whole) / 2:
        return next(separator for separator, count in counts.items() if count >= 0.6 * most)
    if whole:
        return None
    return next((mark for mark in ";\t|," if sum(mark in line for line in sample) > len(sample) / 2), _SPACES)


def _cut(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def as_text(cell: object) -> object:
    """For writing: keeps a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
