"""The sheets of a workbook: xlsx, xls or ods. Formulas are never run: their stored results are read."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from ..core import input_limits
from ..core.errors import InputError, asking, likeliest, unknown
from .cells import Sheet, sheet_of
from .numbers import Cell

ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
NOT_CALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result the program that wrote it did not store."""
_NO_RESULT = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_MOST_SPACES = 1000  # in a run, which a few bytes could otherwise make as long as memory

Rows = Iterator[tuple[int, list[Cell]]]
Pages = dict[str, Callable[[], Rows]]


def read_sheets(name: str, content: bytes, sheet: str | int | None) -> list[Sheet]:
    """The sheet with this name or number, counted from 1. Without either, all that hold something."""
    with _readable(name):
        pages = _xls(content) if content.startswith(OLD_OFFICE) else _zipped(name, content)
        titles = list(pages) if sheet is None else [_title(name, list(pages), str(sheet))]
        sheets = [replace(sheet_of(f"{name}[{title}]", pages[title]()), title=title) for title in titles]
        return [found for found in sheets if found.rows] or [sheets[0]]


@contextmanager
def opened_zip(name: str, content: bytes) -> Iterator[zipfile.ZipFile]:
    with _readable(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > input_limits.TABLE_BYTES:
            limit = f"{input_limits.TABLE_BYTES // 10**6} MB"
            raise InputError(f"{name} unpacks to more than the limit of {limit}. Save what is needed as CSV.")
        yield archive


@contextmanager
def _readable(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception:  # zipfile, the XML parsers and the two libraries each have many ways to fail
        raise InputError(f"{name} is damaged, or protected by a password. Save it again as xlsx or CSV.") from None


def _zipped(name: str, content: bytes) -> Pages:
    with opened_zip(name, content) as archive:
        parts = archive.namelist()
        if "content.xml" in parts:
            return _ods(archive.read("content.xml"))
        if "xl/workbook.bin" in parts:
            raise InputError(f"{name} is a binary workbook. Save it as xlsx or CSV.")
        if "[Content_Types].xml" not in parts:
            held = ", ".join(parts[:20]) + f" and {len(parts) - 20} more" * (len(parts) > 20)
            raise InputError(f"{name} is a zip archive, which holds {held or 'nothing'}. Unpack it, and name a file.")
        sheets = (archive.read(part) for part in parts if part.startswith("xl/worksheets/"))
        return _xlsx(content, uncalculated=any(b"</f>" in xml and _NO_RESULT.search(xml) for xml in sheets))


def _title(name: str, titles: list[str], asked: str) -> str:
    alike = [title for title in titles if title.strip().casefold() == asked.strip().casefold()]
    if alike:
        return asked if asked in alike else alike[0]
    if asked in map(str, range(1, len(titles) + 1)):
        return titles[int(asked) - 1]
    raise InputError(asking(f"{name}: {unknown('sheet', asked, titles)}", "sheet", likeliest(asked, titles)))


def _xlsx(content: bytes, uncalculated: bool) -> Pages:
    from openpyxl import load_workbook

    def values(page: Any) -> Iterator[tuple[Any, ...]]:
        page.reset_dimensions()  # some programs store wrong ones
        return page.iter_rows(values_only=True)

    def rows(page: Any) -> Rows:
        written = values(formulas[page.title]) if formulas else None
        for line, row in enumerate(values(page), 1):
            if written:
                row = [NOT_CALCULATED if it is None and f else it for it, f in zip(row, next(written), strict=True)]
            yield line, [_cell(value) for value in row]

    formulas = load_workbook(io.BytesIO(content), True) if uncalculated else None
    book = load_workbook(io.BytesIO(content), True, data_only=True)
    return {page.title: partial(rows, page) for page in book.worksheets}


def _xls(content: bytes) -> Pages:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return timedelta(cell.value) if cell.value < 2 else xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(page: Any) -> Rows:
        return ((line, [_cell(value(cell)) for cell in row]) for line, row in enumerate(page.get_rows(), 1))

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    return {page.name: partial(rows, page) for page in book.sheets()}


def _ods(xml: bytes) -> Pages:
    """Read from the XML itself, since odfpy has no wheel."""
    from defusedxml.ElementTree import fromstring

    def repeats(element: Element, kind: str, most: int) -> int:
        return min(int(element.get(f"{_TABLE}number-{kind}-repeated") or 1), most + 1)

    def rows(page: Element) -> Rows:
        line = 1
        for row in page.iter(f"{_TABLE}table-row"):
            cells: list[Cell] = []
            for cell in row:
                if (value := _ods_cell(cell)) != "" or len(cells) <= input_limits.TABLE_COLUMNS:
                    cells += [value] * repeats(cell, "columns", input_limits.TABLE_COLUMNS - len(cells))
            while cells and cells[-1] == "":
                cells.pop()
            count = repeats(row, "rows", input_limits.TABLE_ROWS)
            yield from ((line + n, [*cells]) for n in range(count if cells else 0))
            line += count

    pages = fromstring(xml).iter(f"{_TABLE}table")
    return {page.get(f"{_TABLE}name", ""): partial(rows, page) for page in pages}


def _ods_cell(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    text = " ".join(map(_ods_text, cell.findall(f"{_TEXT}p")))
    if kind in ("float", "percentage", "currency") and not re.match(r"#\w|Err:", text):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        return _cell(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
    if kind == "time":
        hours, minutes, seconds = map(float, re.findall(r"[\d.]+", cell.attrib[f"{_OFFICE}time-value"]))
        return _cell(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    return cell.attrib[f"{_OFFICE}boolean-value"] if kind == "boolean" else text.strip()


def _ods_text(element: Element) -> str:
    """Tabs, line breaks and runs of spaces are elements of their own."""
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c") or 1), _MOST_SPACES)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_ods_text(child) + (child.tail or "") for child in element)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime) and value.year <= 1900:  # Excel's 24:00
        return "24:00" if value.time() == time() else f"{value:%H:%M:%S}"
    if isinstance(value, datetime):
        return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    if isinstance(value, timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return "" if value is None else value.isoformat() if isinstance(value, date) else str(value).strip()
