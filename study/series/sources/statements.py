"""What titles, notes, headings and side columns say of a table's stamps, unit and missing values."""

import re

import numpy as np

from ...core.errors import InputError, as_yaml, asking
from ...core.units import parse_unit
from ...core.values import Array
from ...tables import Table
from ...tables.numbers import is_missing
from ...tables.table import folded

_SPAN = r"(?:\w*intervall?e?s?|\w*periode?n?s?|hours?|\w*stunde|(?:time ?)?steps?|zeitraum\w*|zeitschritt\w*)"
_POSITIONS = {
    position: re.compile(
        rf"\b(?:(?:{words})[- ](?:of|des|der|eines|einer)[- ](?:[\w-]+ ){{0,2}}{_SPAN}|{_SPAN}[- ]?(?:{words}){more})\b"
        r"(?![ :=;]*\d)"
    )
    for position, words, more in (
        ("end", "end|ende|ending", f"|(?:preceding|previous|vorangegangenen?) {_SPAN}"),
        ("start", "start|beginning|beginn|anfang|starting", ""),
        ("middle", "middle|mitte|centre|center", ""),
    )
}
_UNIT_STATED = re.compile(
    r"(?:\bunits?|einheit|unité|unidad|eenheid|(?:values?|werte|angaben|data|daten)(?: are| sind)? in)\b[ :=]*(\S+)",
    re.I,
)
_UNIT_IN_PASSING = re.compile(r"(?:\bin |[\[(])([^\s\[\]()]{2,12})[\])]?(?![ :=]*[-+]?\d)(?=[ ,.;]|$)")
_MISSING_CODE = re.compile(
    r"(?:missing|fehlwert|fehlkennung|fehlende|no ?value|no ?data)[^:=]{0,120}[:= ] *(-?9{2,}|-\d{2,})(?:[.,]0*)?$"
)


def position_in(table: Table) -> str | None:
    """Where in its interval a stamp lies, if the notes say one thing of it."""
    texts = [folded(note) for note in table.notes]
    found = [position for position, words in _POSITIONS.items() if any(map(words.search, texts))]
    return found[0] if len(found) == 1 else None


def unit_of(table: Table, position: int, is_alone: bool, values: Array) -> str | None:
    """From the column itself, a column of units, or a note. A title counts only for a column that `is_alone`."""
    if (own := table.unit(position)) and table.unit_column(position) != position + 1:
        return own
    if (column := table.unit_column(position)) is not None:
        cells = zip(table.texts(column), np.isnan(values).tolist(), table.lines, strict=True)
        lines = {unit: line for unit, is_gap, line in reversed(list(cells)) if not (is_gap or is_missing(unit))}
        if len({parse_unit(unit) or folded(unit) for unit in lines}) > 1:
            first, second = sorted(lines, key=lines.__getitem__)[:2]
            message = (
                f"{table.name}:{lines[second]}: the unit changes from {first} to {second}. "
                f"Use one unit, or choose rows, as in where: {as_yaml({table.title(column): first})}."
            )
            raise InputError(asking(message, "where", [{table.title(column): unit} for unit in (first, second)]))
        return next(iter(lines), own)
    for pattern in (_UNIT_STATED, _UNIT_IN_PASSING)[: 1 + is_alone]:
        texts = (found.strip("[]().,;") for note in table.notes for found in pattern.findall(note))
        units = {parse_unit(text): text for text in texts if text != "1" and text.lower() != "pa"}
        if len(units := {unit: text for unit, text in units.items() if unit}) == 1:
            return next(iter(units.values()))
    return None


def missing_codes(table: Table) -> list[float]:
    return [float(found[1]) for note in table.notes if (found := _MISSING_CODE.search(folded(note)))]


def number_after(label: str, text: str) -> float | None:
    found = re.search(rf"{label}(?: ?\([^)]*\))?[\s:=\"]*([-+]?\d+(?:\.\d+)?)", text, re.IGNORECASE)
    return float(found[1]) if found else None


def site_in(text: str) -> tuple[float, float] | None:
    latitude, longitude = number_after(r"\blatitude", text), number_after(r"\blongitude", text)
    return None if latitude is None or longitude is None or abs(latitude) > 90 else (latitude, longitude)
