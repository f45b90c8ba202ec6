"""What titles, notes, headings and side columns say of a table's zone."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from ...core.errors import InputError, asking
from ...core.timeline import zone_of
from ...core.values import Array
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import OFFSET, ZONE_HOURS, ZONE_PLACE, is_clock, is_stamp, offset_seconds
from ...tables.numbers import is_missing
from ...tables.table import folded, words_of
from ..timing import headings
from ..timing.stamps import SEARCHED_COLUMNS, columns_where
from .export import CENTRAL, STANDARD

_REGIONS = "europe|america|asia|africa|australia|atlantic|pacific|us|canada"
_ZONE = re.compile(
    r"(?<![a-z])(?:(?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d)?|[cew]et ?/ ?[cew]est|mez ?/ ?mesz|gmt ?/ ?bst"
    rf"|utc|gmt|[cew]et|mez|cest|mesz|(?:{_REGIONS})/[a-z_]+(?:/[a-z_]+)?)(?![a-z])"
)
_UTC_IN_A_HEADING = re.compile(r"(?:time|stamp|date|zeit)utc|weltzeit|universal time|temps universel|zulu|\btu\b")
_ZONE_IN_PASSING = re.compile(rf"(?<![A-Za-z])(?:UTC|GMT|CES?T|MES?Z|EES?T|(?i:{_REGIONS})/[A-Z])")
_ZONE_CELL = re.compile(rf"{OFFSET}|[-+]\d(?::\d\d)?|{ZONE_PLACE}", re.IGNORECASE)
_OFFSET_NUMBER = re.compile(r"[-+]?(?:(?:0?\d|1[0-4])(?:[.,](?:0+|50*|75))?|\d{1,4}0)")
_AMERICAN = re.compile(
    r"\b(?:[ECMP][SD]T ?/ ?[ECMP][SD]T|[ECMP][SDP]T|(?<=[( ])[ECMP]T(?=\)|$)"
    r"|(?i:(?:eastern|central|mountain|pacific)(?: standard| daylight| prevailing)? time))\b"
)
_AMERICAN_ZONES = {"E": "America/New_York", "C": "America/Chicago", "M": "America/Denver", "P": "America/Los_Angeles"}
_SHORT_NAME = re.compile(rf"(?<![A-Za-z])(?:{'|'.join(ZONE_HOURS)})(?![A-Za-z])")
_ABOUT_THE_ZONE = re.compile(
    r"time ?zone|zeitzone|tijdzone|fuseau|time reference|zeitbezug"
    r"|(times?|stamps?|\w*zeit\w*|dates?) (are |sind |is )?(given )?in "
)
_NO_SUMMER_TIME = re.compile(
    r"winterzeit|normalzeit|winter time|standard time|(ohne|keine) (sommerzeit|zeitumstellung)"
    r"|(no|without) (dst|daylight|summer time)"
)


def zone_in(table: Table, columns: list[int]) -> str | None:
    """The zone in the heading of a time column, or else in a note or another heading."""
    headings_used, named = _headings_of(table, columns), zone_in_heading(table, columns)
    about = _notes_on_the_zone(table)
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
    if name == "gmt/bst":
        return "Europe/London"
    if name in ("cet", "mez"):
        return CENTRAL
    if name in ("cest", "mesz") or re.match(r"\w{3}/", name):
        name = name[:3] if name[0] in "ew" else "cet"
    try:
        return str(zone_of(name))
    except ValueError:
        return None


def american_zone_in(table: Table, columns: list[int]) -> tuple[str, bool] | None:
    """The zone that a time column or a note names as Americans do, and whether it names its standard time."""
    texts = [*_headings_of(table, columns), *(text_of(cell) for n in columns for cell in table.sample(n)[:1])]
    texts += _notes_on_the_zone(table)
    found = next(filter(None, (_AMERICAN.search(text.replace("_", " ")) for text in texts)), None)
    if found is None:
        return None
    is_standard = re.fullmatch(r".ST|.* standard time", found[0], re.IGNORECASE) is not None
    return _AMERICAN_ZONES[found[0][0].upper()], is_standard


def short_name_in(table: Table, columns: list[int]) -> str | None:
    """A name such as AEST in a time column's heading, or in a note on the zone."""
    texts = [*_headings_of(table, columns), *_notes_on_the_zone(table)]
    return next((found[0] for text in texts if (found := _SHORT_NAME.search(text))), None)


def _notes_on_the_zone(table: Table) -> list[str]:
    return [note[it.start() :][:80] for note in table.notes if (it := _ABOUT_THE_ZONE.search(note.lower()))]


def zone_in_heading(table: Table, columns: list[int]) -> str | None:
    """The zone that the time columns name themselves, in their heading or after each stamp."""
    texts = _headings_of(table, columns)
    stamps = [text_of(cell) for n in columns for cell in table.sample(n)[:1]]
    texts += [found[0] for text in stamps if (found := re.search(ZONE_PLACE, text, re.IGNORECASE))]
    named = next(filter(None, (zone_named(it) or zone_named(words_of(it)) for it in texts)), None)
    if named is None and any(_UTC_IN_A_HEADING.search(words_of(it)) for it in texts):
        return "UTC"
    return named


def _headings_of(table: Table, columns: list[int]) -> list[str]:
    return [row[n] for row in (table.header, *table.subheaders) for n in columns if n < len(row)]


def zone_column(table: Table, used: list[int]) -> int | None:
    """The column that gives the zone of each row's stamp."""
    free = [n for n in range(min(len(table.header), SEARCHED_COLUMNS)) if n not in used]
    found = [n for n in free if headings.says(table, n, headings.ZONE) or _holds_zones(table, n, used)]
    return min(found, key=lambda n: headings.is_end(table, n), default=None)


def _holds_zones(table: Table, position: int, used: list[int]) -> bool:
    """For a column whose heading does not say so plainly."""
    texts = [text_of(cell) for cell in table.sample(position)]
    if table.is_numeric(position):
        is_beside = position - 1 in used or position + 1 in used
        signed = is_beside and all(re.fullmatch(r"[-+][01]\d[03]0", text) for text in texts)
        named = headings.says(table, position, headings.OFFSET) and (is_beside or len(set(texts)) == 2)
        return (signed or named) and len(set(texts)) <= 2 and all(map(_OFFSET_NUMBER.fullmatch, texts))
    names = [text for text in texts if _ZONE_CELL.fullmatch(text)]
    if table.header[position] and set(map(str.upper, names)) == {"EST"}:  # which also marks an estimate
        return False
    return 2 * len(names) > len(texts) and (position - 1 in used or not all(map(_is_far_name, names)))


def _is_far_name(text: str) -> bool:
    """Short names of zones outside Europe are codes for many other things too."""
    return not 0 <= ZONE_HOURS.get(text.upper(), 0) <= 3 and not text.upper().endswith("DT")


def zones_in_column(table: Table, position: int) -> str | Array | None:
    """One zone by its name, or each row's offset. None if they are not understood."""
    texts = table.texts(position)
    distinct = {text for text in set(texts) if not is_missing(text)}
    if table.is_numeric(position) and not all(re.fullmatch(r"[-+][01]\d[0-5]\d", text) for text in distinct):
        values = table.numbers(position)
        largest = np.abs(np.nan_to_num(values)).max()
        if largest > 14 * 3600:
            return None
        offsets = values * _seconds_in_a_unit(largest)
    elif len(distinct) == 1 and distinct.isdisjoint(("CEST", "MESZ")) and (name := zone_named(next(iter(distinct)))):
        return name
    elif all(_ZONE_CELL.fullmatch(text) and "/" not in text for text in distinct):
        seconds = {text: offset_seconds(text) for text in distinct}
        offsets = np.array([seconds.get(text, np.nan) for text in texts])
    else:
        return None
    # A row without a value often has no zone either.
    return pd.Series(offsets).ffill().bfill().to_numpy() if distinct else None


def _seconds_in_a_unit(largest: float) -> int:
    """An offset counts in hours, in minutes or in seconds. A spreadsheet makes 100 of +0100."""
    if largest <= 14:
        return 3600
    if largest % 100 == 0 and largest % 60 and largest <= 1400:
        return 36
    return 60 if largest <= 14 * 60 else 1
