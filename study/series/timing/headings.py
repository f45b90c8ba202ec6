"""What the heading of a column says about time, in the languages of Europe's exports."""

import re
from typing import NamedTuple

from ...tables import Table
from ...tables.table import words_of
from .stamps import SEARCHED_COLUMNS

END = re.compile(
    r"\b(?:bis|to|until|till|stop|finish|ending|\w*ende|fin|fine|hasta|tot|eind\w*|slut\w*|koniec|he"
    r"|(?:period|interval|time|date|hour)?end(?:time|date|zeit\w*|datum|ts|dt)?|bis(?:datum|zeit)|to(?:date|time)"
    r"|(?:valid|date|time|datum|zeit)(?:to|bis))\b"
)
START = re.compile(r"\b(?:von|ab|from|\w*start\w*|\w*beginn?\w*|\w*anfang|début|debut|desde|inizio|van|fra)\b")
TIME = re.compile(
    r"time|date|datum|zeit|epoch|unix|^utc$|fecha|horodat|tijd|^ts$|yyyy|jjjj|^(?:ymd|dmy|mdy)h?$"
    r"|^(?:gas ?)?(?:day|tag|dag|jour|giorno|d[ií]a)$"
)
CLOCK = re.compile(r"time|zeit|uhr|hhmm|heure|hora|tijd|^(?:von|from|start|bis|to|end)$")
PERIOD = re.compile(
    r"period|interval|viertelstunde|halbstunde|quarter|half ?hour|kwartier|zeitscheibe"
    r"|\b(?:hours?|stunde|sp|qh|ptu|isp|mtu|slot|position)\b"
)
DURATION = re.compile(
    r"^(?:(?:anzahl |billing |no\.? of |number of )?(?:days|tage)|duration|dauer|length)( in \w+| ?[(\[].*)?$"
)
GAS_DAY = re.compile(r"gas ?-?(?:tag|day|dag|date)|gazière|giorno gas|día de gas")
ZONE = re.compile(r"time ?-?zone|zeitzone|tijdzone|fuseau|\btz\b|(?:utc|gmt|time) ?-?(?:offset|diff\w*|versatz)")
OFFSET = re.compile(
    r"^(?:utc|gmt) ?[-+±/]*$|\b(?:from|to|of|vs\.?|behind|zur?|von) (?:utc|gmt)\b"
    r"|offset|versatz|verschiebung|zeitdiff|décalage|desfase"
)
"""Names a zone only above numbers that can be offsets."""
LOCAL = re.compile(r"local|lokal|ortszeit|\b(?:utc|gmt|ces?t|mes?z|woz|dk)\b")
ABOUT_TIME = re.compile(
    rf"\b(?:date|datum|time|zeit|uhrzeit|timestamp|zeitstempel|duration|dauer|resolution|dst|sommerzeit)\b"
    rf"|^(?:hours?|stunde|minute|period|periode|interval|intervall|year|jahr|month|monat|days?|tage?|offset)$|{ZONE.pattern}"
)
_PARTS = {
    "year": r"year|jahr|yyyy|yy|jjjj|aaaa|yr|année|annee|año|anno|jaar",
    "month": r"month|monat|mm|mo|mon|mois|mes|mese|maand",
    "day": r"day|tag|dd|tt|dy|jour|día|dia|giorno|dag",
    "day of year": r"doy|day of (the )?year|tag (des|im) jahr(es)?",
    "hour": r"(hours?|stunde|std\.?|hh|hr|he|heure|hora|ora|uur|godzina|hodina)( ending| of day)?( ?[(\[].*)?",
    "minute": r"minutes?|min|mi|mn",
}


_FORM = re.compile(
    r"(?<![a-z])((?:(?:yyyy|jjjj|aaaa|yy|jj|aa|mm|dd|tt|gg)[-./]?){2,3})"
    r"[ _t]?(hh(?::?(?:mm|mi|mn|nn)(?::?ss)?)?)?(?![a-z])"
)


class Form(NamedTuple):
    """How a date is written."""

    parts: tuple[tuple[str, int], ...]
    """y, m and perhaps d, each with its number of digits."""
    clock_digits: int

    @property
    def order(self) -> str:
        return "".join(part for part, _ in self.parts)

    @property
    def digits(self) -> int:
        return sum(width for _, width in self.parts) + self.clock_digits


def stated_form(heading: str) -> Form | None:
    """From a heading such as YYYYMMDD, Datum (TT.MM.JJJJ) or AAAAMMJJHH."""
    if not (found := _FORM.search(heading.lower())):
        return None
    runs = [run[0] for run in re.finditer(r"([a-z])\1*", found[1])]
    # J is the German year, but the French day.
    meaning = {"y": "y", "a": "y", "m": "m", "j": "d" if "a" in found[1] else "y"}
    form = Form(tuple((meaning.get(run[0], "d"), len(run)) for run in runs), len((found[2] or "").replace(":", "")))
    return form if sorted(form.order) in (["d", "m", "y"], ["m", "y"]) else None


def says(table: Table, position: int, pattern: re.Pattern[str]) -> bool:
    return pattern.search(words_of(table.header[position])) is not None


def is_end(table: Table, position: int) -> bool:
    return says(table, position, END) and not says(table, position, START)


def headed(table: Table, part: str) -> list[int]:
    """The columns that are named for this part of a date or time."""
    names = enumerate(table.header[:SEARCHED_COLUMNS])
    found = [n for n, name in names if re.fullmatch(_PARTS[part], words_of(name))]
    if part == "minute" and not found:  # in YY MM DD hh mm, the second
        return [n for n in headed(table, "month")[1:] if n - 1 in headed(table, "hour")]
    return found


def numbers_headed(table: Table, part: str) -> int | None:
    return next((n for n in headed(table, part) if table.is_numeric(n)), None)
