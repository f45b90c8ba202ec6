"""What titles, notes, headings and side columns say of a table's zone, stamps, unit and missing values."""

import re
from itertools import pairwise

import numpy as np

from ...core.errors import InputError, asking
from ...core.timeline import zone_of
from ...core.units import parse_unit
from ...core.values import Array
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import is_clock, is_stamp, offset_seconds
from ...tables.numbers import is_missing
from ...tables.table import folded, words_of
from ..timing import headings
from ..timing.stamps import SEARCHED_COLUMNS, columns_where
from .export import CENTRAL, STANDARD

_REGIONS = "europe|america|asia|africa|australia|atlantic|pacific"
_ZONE = re.compile(
    r"(?<![a-z])(?:(?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d)?|[cew]et ?/ ?[cew]est|mez ?/ ?mesz|utc|gmt|[cew]et|mez|cest|mesz"
    rf"|(?:{_REGIONS})/[a-z_]+(?:/[a-z_]+)?)(?![a-z])"
)
_UTC_IN_A_HEADING = re.compile(r"(?:time|stamp|date|zeit)utc|weltzeit|universal time|temps universel|zulu|\btu\b")
_ZONE_IN_PASSING = re.compile(rf"(?<![A-Za-z])(?:UTC|GMT|CES?T|MES?Z|EES?T|(?i:{_REGIONS})/[A-Z])")
_ZONE_CELL = re.compile(
    rf"Z|(?:UTC|GMT)? ?[-+]\d\d?(?::?\d\d)?|UTC|GMT|[CEW]ES?T|MES?Z|BST|(?:{_REGIONS})/[\w/]+", re.I
)
_ABOUT_THE_ZONE = re.compile(
    r"time ?zone|zeitzone|tijdzone|fuseau|time reference|zeitbezug"
    r"|(times?|stamps?|\w*zeit\w*|dates?) (are |sind |is )?(given )?in "
)
_NO_SUMMER_TIME = re.compile(
    r"winterzeit|normalzeit|winter time|standard time|(ohne|keine) (sommerzeit|zeitumstellung)"
    r"|(no|without) (dst|daylight|summer time)"
)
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


def zone_in(table: Table, columns: list[int]) -> str | None:
    """The zone in the heading of a time column, or else in a note or another heading."""
    headings_used = [row[n] for row in (table.header, *table.subheaders) for n in columns if n < len(row)]
    named = next(filter(None, (zone_named(it) or zone_named(words_of(it)) for it in headings_used)), None)
    if named is None and any(_UTC_IN_A_HEADING.search(words_of(it)) for it in headings_used):
        named = "UTC"
    about = [note[it.start() :][:80] for note in table.notes if (it := _ABOUT_THE_ZONE.search(note.lower()))]
    timed = columns_where(table, lambda cell: is_stamp(cell) or is_clock(cell))
    others = [
        name for n, name in enumerate(table.header) if n not in timed and not headings.says(table, n, headings.ZONE)
    ]
    # A zone after a time of day is that of the export, as in: created 10:31 CET.
    passing = [
        text[it.start() :][:40]
        for text in (*table.notes, *others)
        if (it := _ZONE_IN_PASSING.search(text)) and not re.search(r"\d:\d\d ?\(?$", text[: it.start()])
    ]
    noted = next(filter(None, (list(dict.fromkeys(filter(None, map(zone_named, it)))) for it in (about, passing))), [])
    if named is None and len(noted) > 1:
        zones = [zone.replace(CENTRAL, "CET") for zone in noted]
        message = f"{table.name} names several zones. Give zone: {' or zone: '.join(zones)}."
        raise InputError(asking(message, "zone", zones))
    named = named or next(iter(noted), None) or _zone_below_heading(table)
    if named in (None, CENTRAL) and any(_NO_SUMMER_TIME.search(folded(it)) for it in (*headings_used, *table.notes)):
        return "UTC+1" if named else STANDARD
    return named


def _zone_below_heading(table: Table) -> str | None:
    """A small table above the data may hold the zone as hours, as those of the NSRDB and of SAM do."""
    titles = [row.cells for row in table.skipped[:20]]
    for names, cells in pairwise(titles):
        for name, cell in zip(names, map(text_of, cells), strict=False):
            if folded(text_of(name)) in ("time zone", "timezone") and len(names) > 2:
                return zone_named(f"UTC{float(cell):+g}" if re.fullmatch(r"[-+]?\d\d?(\.0)?", cell) else cell)
    return None


def zone_named(text: str) -> str | None:
    if not (found := _ZONE.search(folded(text))):
        return None
    name = found[0].replace(" ", "")
    if name in ("cet", "mez"):
        return CENTRAL
    if name in ("cest", "mesz") or re.match(r"\w{3}/", name):
        name = name[:3] if name[0] in "ew" else "cet"
    try:
        return str(zone_of(name))
    except ValueError:
        return None


def zone_column(table: Table, used: list[int]) -> int | None:
    """The column that gives the zone of each row's stamp."""
    as_text = columns_where(table, lambda cell: isinstance(cell, str) and _ZONE_CELL.fullmatch(cell))
    found = [
        n
        for n in range(min(len(table.header), SEARCHED_COLUMNS))
        if n not in used and (headings.says(table, n, headings.ZONE) or (n in as_text and not table.is_numeric(n)))
    ]
    return min(found, key=lambda n: headings.is_end(table, n), default=None)


def zones_in_column(table: Table, position: int) -> str | Array | None:
    """One zone by its name, or each row's offset. None if they are not understood."""
    texts = table.texts(position)
    distinct = set(texts)
    if table.is_numeric(position):
        values = table.numbers(position)
        largest = np.abs(values).max()  # NaN if a row has none
        return values * (3600 if largest <= 14 else 60 if largest <= 14 * 60 else 1) if largest <= 14 * 3600 else None
    if len(distinct) == 1 and texts[0].upper() not in ("CEST", "MESZ") and (name := zone_named(texts[0])):
        return name
    if not all(_ZONE_CELL.fullmatch(text) and "/" not in text for text in distinct):
        return None
    offsets = {text: offset_seconds(text) for text in distinct}
    return np.array([offsets[text] for text in texts])


def position_in(table: Table) -> str | None:
    """Where in its interval a stamp lies, if the notes say one thing of it."""
    texts = [folded(note) for note in table.notes]
    found = [position for position, words in _POSITIONS.items() if any(map(words.search, texts))]
    return found[0] if len(found) == 1 else None


def unit_of(table: Table, position: int, is_alone: bool) -> str | None:
    """From the column itself, a column of units, or a note. A title counts only for a column that `is_alone`."""
    if (own := table.unit(position)) and table.unit_column(position) != position + 1:
        return own
    if (column := table.unit_column(position)) is not None:
        cells = zip(table.texts(column), table.cells(position), table.lines, strict=True)
        lines = {
            unit: line for unit, value, line in reversed(list(cells)) if not (is_missing(unit) or is_missing(value))
        }
        if len({parse_unit(unit) or folded(unit) for unit in lines}) > 1:
            first, second = sorted(lines, key=lines.__getitem__)[:2]
            message = (
                f"{table.name}:{lines[second]}: the unit changes from {first} to {second}. "
                f"Use one unit, or choose rows, as in where: {{'{table.title(column)}': '{first}'}}."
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
