"""The parts of a date or time as text. Which number is the day is decided later, for a whole column."""

import re
from functools import lru_cache

from .numbers import Cell

_NAME = r"[^\W\d_]{3,9}\.?"
_DATE = (
    r"(?:\d{4}|\d\d?)(?:-\d\d?-|/\d\d?/|\. ?\d\d?\. ?)(?:\d{4}|\d\d?)"
    rf"|\d\d?\.?[- /]?{_NAME}[- /,]{{0,2}}(?:\d{{4}}|\d\d)|{_NAME} \d\d?,? \d{{4}}"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?=[:T ]\d)|(?:19|20)\d\d-[01]\d$"
)
_CLOCK = r"\d\d?[AB]?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]\.?M\.?| ?Uhr| ?[AB]\b)?|\d\d? ?[AP]M"
_OFFSET = r"Z|(?:UTC|GMT)? ?[-+]\d\d(?::?\d\d)?|(?:UTC|GMT)[-+]\d|UTC|GMT|[CEW]ES?T|MES?Z|BST"
_UNTIL = r"(?: +(?:-|\u2013|bis|to) +|/(?=\d{4}-))(?:[\w .:/()+-]|, )+"
STAMP = re.compile(
    rf"(?:[^\W\d_]{{2,10}}\.?,? +)??(?P<date>{_DATE})"
    rf"(?:(?:[T:_]|,? +)(?P<clock>{_CLOCK}|\d{{4}}(?:\d\d)?|\d\d\.\d\d(?:\.\d\d)?|\d\d?)"
    rf"(?: ?\(?(?P<offset>{_OFFSET})\)?)?)?(?P<until>{_UNTIL})?",
    re.IGNORECASE,
)
CLOCK = re.compile(
    rf"(?P<clock>{_CLOCK})(?:(?P<until> *(?:-|\u2013|bis|to) *(?:{_CLOCK}))| ?(?P<offset>{_OFFSET}))?", re.IGNORECASE
)
_ONES = bytes.maketrans(b"0123456789", b"1111111111")
_MONTHS = ("jan jän", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez")
_ZONE_HOURS = {"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3}


def is_stamp(cell: Cell) -> bool:
    found = isinstance(cell, str) and 6 <= len(cell) <= 100 and STAMP.fullmatch(cell)
    return bool(found) and date_parts(found["date"]) is not None


def looks_like_stamp(cell: str) -> bool:
    """Quicker than `is_stamp` for a whole column, since most cells differ in their digits alone."""
    return len(cell) <= 100 and (_fits(cell.encode().translate(_ONES)) or STAMP.fullmatch(cell) is not None)


@lru_cache(maxsize=256)
def _fits(shape: bytes) -> bool:
    return STAMP.fullmatch(shape.decode()) is not None


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and CLOCK.fullmatch(cell) is not None


def date_parts(text: str) -> tuple[tuple[int, int, int], tuple[str, ...]] | None:
    """A date's three numbers, and the orders in which they may stand."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        return (int(text[:4]), int(text[4:6]), int(text[6:])), ("ymd",)
    if name := re.search(r"[^\W\d_]{3}", text):
        month = next((n for n, names in enumerate(_MONTHS, 1) if name[0].lower() in names.split()), None)
        return ((int(numbers[0]), month, int(numbers[1])), ("dmy",)) if month else None
    first, second, third = map(int, (*numbers, "1")[:3])
    if len(numbers[0]) == 4:
        return (first, second, third), ("ymd",)
    orders = ("dmy",) if "." in text else ("dmy", "mdy") if len(numbers[2]) == 4 else ("dmy", "mdy", "ymd")
    return (first, second, third), orders


def clock_seconds(text: str | None) -> int | None:
    """Seconds since midnight, up to 24:00."""
    if not text:
        return 0
    numbers = re.findall(r"\d\d" if text.isdecimal() and len(text) > 2 else r"\d+", text)
    hours, minutes, seconds = map(int, (*numbers, "0", "0")[:3])
    if half := re.search(r"([AP])\.?M", text.upper()):
        hours = hours % 12 + 12 * (half[1] == "P")
    total = hours * 3600 + minutes * 60 + seconds
    return total if total <= 86400 and minutes < 60 and seconds <= 60 else None


def offset_seconds(text: str | None) -> float:
    """NaN where a stamp has no offset."""
    if not text:
        return float("nan")
    if found := re.search(r"([-+])(\d\d?):?(\d\d)?", text):
        return int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)
    return 3600 * _ZONE_HOURS.get(text.upper(), 0)
