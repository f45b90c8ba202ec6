"""The parts of a date or time as text. Which number is the day is decided later, for a whole column."""

import re
from functools import lru_cache

from .numbers import Cell

_NAME = r"[^\W\d_]{3,9}\.?"
_SHORT_YEAR = r"\d\d(?![:\d]| ?[AP]M| ?Uhr)"  # the 13 of 01.01. 13:00 is an hour
_WITH_YEAR = (
    r"(?:\d{4}|\d\d?)(?:-\d\d?-|/\d\d?/|\.\d\d?\.|\. \d\d?\. ?)(?:\d{4}|\d\d?(?!:\d\d(?:$|:\d\d$)))"
    r"|\d\d?\.\d\d?\. \d{4}"
    rf"|\d\d?\.?[- /]?{_NAME}[- /,]{{0,2}}(?:\d{{4}}|{_SHORT_YEAR})|{_NAME}[- ]\d\d?(?:,? |-)\d{{4}}"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?=[:T _]\d|\d\d:\d\d)"
)
_QUARTER = r"Q[1-4][-/ ]?(?:19|20)\d\d|(?:19|20)\d\d[-/ ]?Q[1-4]"
_MONTH = rf"(?:(?:19|20)\d\d[-/][01]\d|[01]?\d/(?:19|20)\d\d|{_NAME}[- ](?:19|20)\d\d|{_QUARTER})$"
_WITHOUT_YEAR = (
    rf"\d\d?\. ?\d\d?\.|\d\d/\d\d$|\d\d?\.?[- ]?{_NAME}"
    rf"|(?:\d\d?[-./]\d\d?|{_NAME}[- ]\d\d?)(?=(?:T|,? +)\d\d?(?::| ?[AP]M))"
)
_DATE = f"{_WITH_YEAR}|{_MONTH}|{_WITHOUT_YEAR}"
_CLOCK = r"\d\d?[AB]?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]\.? ?M\.?| ?Uhr| ?[AB]\b)?|\d\d? ?[AP]M|\d\d?h\d\d"
# fmt: off
ZONE_HOURS = {
    "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3,
    "NST": -3.5, "NDT": -2.5, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6,
    "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "BRT": -3, "SAST": 2, "IST": 5.5, "SGT": 8, "HKT": 8,
    "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}
# fmt: on
OFFSET = rf"Z|(?:UTC|GMT)? ?[-+]\d\d(?::?\d\d)?|(?:UTC|GMT) ?[-+]\d(?::\d\d)?|UTC|GMT|{'|'.join(ZONE_HOURS)}"
ZONE_PLACE = r"(?:Europe|America|Asia|Africa|Australia|Atlantic|Pacific|US|Canada|Etc)/[a-z_/]{3,40}"
_AMERICAN_TIME = "(?:Eastern|Central|Mountain|Pacific)(?: Standard| Daylight| Prevailing)? Time"
# After an offset, a name adds nothing: -05:00 New_York, +01:00[Europe/Berlin], GMT-0500 (Eastern Standard Time).
_ZONE = (
    rf"(?: ?[(\[]?(?P<offset>{OFFSET})[)\]]?(?:(?<=[\dZ]) ?[(\[]?[^\W\d][\w/ ]{{1,40}}?(?<!\d)[)\]]?)??"
    rf"| [(\[]?(?:{ZONE_PLACE}|[ECMP]P?T|{_AMERICAN_TIME})[)\]]?)?"
)
_DASH_BETWEEN_DATES = r"(?:(?<=:\d\d)|(?<=[./]\d{4}))-(?=\d\d?[./]\d\d?[./])"
_UNTIL = rf"(?: +(?:-|bis|to) +|/(?=\d{{4}}-)|{_DASH_BETWEEN_DATES})(?:[\w .:/()+-]|, )+"
STAMP = re.compile(
    rf"(?:[^\W\d_]{{2,10}}\.?,? +)??(?P<date>{_DATE})"
    rf"(?:(?:[T:_]|,? +(?:at |um |à )?|(?<=\d{{8}})|(?<=\.)(?=\d\d:))"
    rf"(?P<clock>{_CLOCK}|\d{{4}}(?:\d\d)?|\d\d\.\d\d(?:\.\d\d)?|\d\d?){_ZONE})?(?P<until>{_UNTIL})?",
    re.IGNORECASE,
)
CLOCK = re.compile(rf"(?P<clock>{_CLOCK})(?P<until> *(?:-|bis|to) *(?:{_CLOCK}))?{_ZONE}", re.IGNORECASE)
HOUR_RANGE = re.compile(r"(?P<clock>\d\d?) ?- ?\d\d?(?: ?h| ?Uhr)?(?P<offset>)(?P<until>)")
_ONES = bytes.maketrans(b"0123456789", b"1111111111")
_MONTHS = (
    *("jan jän ene gen", "feb fév fev", "mar mär mrz mrt maa", "apr avr abr", "may mai mei mag maj", "jun juin giu"),
    *("jul juil lug", "aug aoû ago", "sep set", "oct okt ott", "nov", "dec dez déc dic"),
)
NO_YEAR = -1


def is_stamp(cell: Cell) -> bool:
    found = isinstance(cell, str) and 5 <= len(cell) <= 100 and STAMP.fullmatch(cell)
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
    """A date's three numbers, and the orders in which they may stand. The year may be NO_YEAR."""
    if quarter := re.fullmatch(_QUARTER, text, re.IGNORECASE) and re.search(r"[Qq](\d)", text):
        return (int(text.replace(quarter[0], "").strip("-/ ")), 3 * int(quarter[1]) - 2, 1), ("ymd",)
    texts = re.findall(r"\d+", text)
    numbers = list(map(int, texts))
    if name := re.search(r"[^\W\d_]{3,}", text):
        word = name[0].lower()
        month = next((n for n, names in enumerate(_MONTHS, 1) if word.startswith(tuple(names.split()))), None)
        day, year = numbers if len(numbers) == 2 else (1, *numbers) if len(texts[0]) == 4 else (*numbers, NO_YEAR)
        return ((day, month, year), ("dmy",)) if month else None
    if len(texts) == 1:
        return (int(text[:4]), int(text[4:6]), int(text[6:])), ("ymd",)
    if len(texts[0]) == 4:
        return (numbers[0], numbers[1], numbers[2] if numbers[2:] else 1), ("ymd",)
    if len(texts) == 2 and len(texts[1]) == 4:
        return (numbers[1], numbers[0], 1), ("ymd",)
    short_year = len(texts) == 3 and len(texts[2]) < 4
    orders = ("dmy",) if "." in text else ("dmy", "mdy", "ymd") if short_year else ("dmy", "mdy")
    return (numbers[0], numbers[1], numbers[2] if numbers[2:] else NO_YEAR), orders


def clock_seconds(text: str | None, latest: int = 24 * 3600) -> int | None:
    """Seconds since midnight."""
    if not text:
        return 0
    numbers = re.findall(r"\d\d" if text.isdecimal() and len(text) > 2 else r"\d+", text)
    hours, minutes, seconds = map(int, (*numbers, "0", "0")[:3])
    if half := re.search(r"([AP])\.? ?M", text.upper()):
        hours = hours % 12 + 12 * (half[1] == "P")
    total = hours * 3600 + minutes * 60 + seconds
    return total if total <= latest and minutes < 60 and seconds <= 60 else None


def offset_seconds(text: str | None) -> float:
    """NaN where a stamp has no offset."""
    if not text:
        return float("nan")
    if found := re.search(r"([-+]) ?(\d\d?):?(\d\d)?$", text):
        return int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)
    return 3600 * ZONE_HOURS.get(text.upper(), 0)
