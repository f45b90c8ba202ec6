"""A report as a workbook: the tables for programs, and one sheet with the paper's own tables and warnings."""

import io
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...study import InputError
from ..content_model import Block, Cell, Notice, Reach, Section, Table, Text
from ..drawing.language import separators, spoken, tr
from .paper_layout import QUIET, TINT, printable

_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_HEAD_LETTERS = 17  # that fit across a column
_LINE_POINTS = 15
_PLAN = "plan_tables"  # the section that has a sheet of its own, as it is handed in

Rows = list[list[Any]]


def workbook(title: str, sections: Sequence[Section], tables: Mapping[str, Rows]) -> bytes:
    """`tables` are the sheets for programs, each with its header. The first stays the workbook's first."""
    from openpyxl import Workbook

    for name, rows in tables.items():
        if len(rows) > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS:
            raise InputError(f"the table {name} is too large for a sheet. Give a folder, for CSV files.")
    book = Workbook(write_only=True)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([_text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    _write_report(book.create_sheet("report", 1), title, [it for it in sections if it.key != _PLAN])
    if plan := [section for section in sections if section.key == _PLAN]:
        _write_report(book.create_sheet("plan", 2), title, plan)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _write_report(sheet: Any, title: str, sections: Sequence[Section]) -> None:
    sheet.column_dimensions["A"].width = 46
    for letter in "BCDEFGHIJKL":
        sheet.column_dimensions[letter].width = 14 if letter == "B" else 20
    sheet.sheet_view.showGridLines = False
    lines = [[_text(sheet, title, bold=True, size=16)]]
    for section in sections:
        if section.reach == Reach.ONE_PAGE or any(isinstance(block, Table | Notice) for block in section.blocks):
            if section.title:
                lines += [[], [_text(sheet, section.title, bold=True, size=13)]]
            lines += [row for block in section.blocks for row in _rows(sheet, block)]
    for number, line in enumerate(lines, start=1):
        # Not every program fits a row to its wrapped heads.
        if heads := [cell.value for cell in line if cell.alignment.wrap_text]:
            depth = max(sum(len(textwrap.wrap(part, _HEAD_LETTERS)) for part in head.split("\n")) for head in heads)
            sheet.row_dimensions[number].height = _LINE_POINTS * max(depth, 1)
        sheet.append(line)


def _rows(sheet: Any, block: Block) -> Iterator[list[Any]]:
    if isinstance(block, Text):
        yield [_text(sheet, f"{block.lead} {block.text}".strip())]
    elif isinstance(block, Notice):
        for line in (block.text, *block.details):
            yield [_text(sheet, line, color="B4500F")]
    elif isinstance(block, Table):
        if block.title:
            yield [_text(sheet, block.title, bold=True)]
        if block.has_head:
            heads = [block.corner, tr("Unit") if any(row.unit for row in block.rows) else ""]
            heads += [f"{column.title}\n{column.note}".strip() for column in block.columns]
            yield [_head(sheet, head, is_label=position < 2) for position, head in enumerate(heads)]
        for row in block.rows:
            label = _text(sheet, row.label) if row.cells else _text(sheet, row.label, bold=True)
            cells = [_cell(sheet, cell, column.words) for cell, column in zip(row.cells, block.columns, strict=False)]
            yield [label, _text(sheet, row.unit), *cells]
        if block.note:
            yield [_text(sheet, block.note, color=QUIET[1:])]
        yield []


def _text(sheet: Any, text: str, **font: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    cell = WriteOnlyCell(sheet, printable(text))
    cell.data_type = "s"  # or one that starts with = would be a formula
    if font:
        cell.font = Font(**{"name": "Calibri", "size": 11} | font)
    return cell


def _head(sheet: Any, text: str, is_label: bool) -> Any:
    from openpyxl.styles import Alignment, PatternFill

    cell = _text(sheet, text, bold=True)
    cell.fill = PatternFill("solid", fgColor=TINT[1:])
    cell.alignment = Alignment(horizontal="left" if is_label else "right", vertical="top", wrap_text=True)
    return cell


def _cell(sheet: Any, cell: Cell, is_words: bool) -> Any:
    """A number keeps all its digits, and shows as many as the other forms do."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment

    if cell.value is None:
        made = _text(sheet, cell.text)
        made.alignment = Alignment(horizontal="left" if is_words else "right")
        return made
    made = WriteOnlyCell(sheet, cell.value)
    decimals = len(cell.text.partition(" ")[0].partition(separators(spoken())[0])[2])
    made.number_format = "#,##0." + "0" * decimals if decimals else "#,##0"
    return made
