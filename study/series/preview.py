"""A file's first rows and its span, for a person who is to answer the reader's questions."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from ..core.base import TableFile
from ..core.errors import InputError
from ..core.timeline import Time, zone_of
from ..core.units import Units
from ..reading.draft import Draft
from ..tables.cells import text_of
from ..tables.numbers import Cell
from ..tables.opening import content_of, sheets_in
from .files import Files
from .source import FileSeries
from .sources.portals import read_exports

_MOST_ANSWERS = 6


class Preview(NamedTuple):
    sheet: str | None
    """None for a file that is no workbook."""
    header: list[str]
    """Empty where none was found."""
    rows: list[list[str]]
    lines: list[int]
    """Of the rows in the file, counted from 1."""


class Span(NamedTuple):
    start: datetime
    end: datetime
    step: int
    """The seconds that most rows last."""
    is_typical: bool
    """Then the dates are not those of a real year."""


def file_span(folder: Path, entry: Mapping[str, Any], zone: str = "UTC") -> Span | None:
    """The time that an entry's file covers, in the study's zone. An open question gets its likeliest answer.

    None for a file without stamps, or one that cannot be read.
    """
    files, entry = Files(folder, Time(start=datetime(2021, 1, 1), steps=1, zone=zone), Units()), dict(entry)
    for _ in range(_MOST_ANSWERS):
        try:
            source = FileSeries.model_validate({key: value for key, value in entry.items() if value is not None})
            column = files.column(source)
            recording = column.stamps and files.recording(source, column, is_energy=False)
        except ValidationError:
            return None
        except InputError as failure:
            if (question := failure.problems[0].question) is None:
                return None
            entry |= question.choices[0].keys
            continue
        if not recording:
            return None
        starts, ends = recording.intervals.starts, recording.intervals.ends
        last = starts[-1] if source.readings else ends[-1]
        start, end = (datetime.fromtimestamp(int(moment), zone_of(zone)) for moment in (starts[0], last))
        return Span(start, end, int(np.median(ends - starts)), recording.typical)
    return None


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
