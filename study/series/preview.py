"""A file's first rows, for a person who is to answer the reader's questions."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..core.base import TableFile
from ..core.errors import InputError
from ..reading.draft import Draft
from ..tables.cells import text_of
from ..tables.numbers import Cell
from ..tables.opening import content_of, sheets_in
from .sources.portals import read_exports


class Preview(NamedTuple):
    sheet: str | None
    """None for a file that is no workbook."""
    header: list[str]
    """Empty where none was found."""
    rows: list[list[str]]
    lines: list[int]
    """Of the rows in the file, counted from 1."""


def first_rows(folder: Path, entry: Mapping[str, Any], count: int = 10) -> list[Preview]:
    """For each sheet that the entry may mean, its table. If none is found, its first lines. Raises InputError."""
    draft = Draft({}, folder / "study.yaml")
    keys = draft.parse(TableFile, {key: entry[key] for key in TableFile.model_fields if key in entry}, ())
    if keys is None:
        raise InputError(draft.problems)
    name, content = content_of(folder, keys.file)
    try:
        tables = [export.table for export in read_exports(name, content, keys, stamped=True)]
    except InputError:
        sheets = sheets_in(name, content, keys)
        return [Preview(sheet.title, [], _texts(sheet.rows[:count]), sheet.lines[:count]) for sheet in sheets]
    return [Preview(table.sheet, table.header, _texts(table.rows[:count]), table.lines[:count]) for table in tables]


def _texts(rows: list[list[Cell]]) -> list[list[str]]:
    return [list(map(text_of, row)) for row in rows]
