"""The one place that removes typography from a table's text, so that no pattern has to know of it."""

import re

from .dates import HOUR_RANGE, is_clock, looks_like_stamp
from .numbers import is_missing, is_number

# No-break, narrow and other spaces. Word processors, web pages and the date formats of newer systems write them.
_SPACES = dict.fromkeys([0xA0, 0x1680, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")
# The soft hyphen, spaces without width, and marks of the writing's direction.
_INVISIBLE = dict.fromkeys([0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x206A), 0xFEFF], "")
_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")
_FULL_WIDTH = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_BLANKS = {**_SPACES, **_INVISIBLE}
_ALL = {**_BLANKS, **_DASHES, **_FULL_WIDTH, 0x2019: "'", 0x2236: ":"}
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([^']*)""")
"""How exports keep a spreadsheet from converting a value."""


def plain_text(text: str) -> str:
    """With plain spaces, dashes and digits."""
    return text if text.isascii() else text.translate(_ALL)


def cleaned(cell: str) -> str:
    """A number, date or time in plain characters. A name keeps its dashes, since the study may use it as a key."""
    if cell.isascii() and not cell.startswith(("=", "'")):
        return cell
    plain = " ".join(plain_text(cell).split())
    if wrapped := _KEPT_AS_TEXT.fullmatch(plain):
        plain = (wrapped[1] or wrapped[2] or "").strip()
    if (
        is_missing(plain)
        or is_number(plain)
        or looks_like_stamp(plain)
        or is_clock(plain)
        or HOUR_RANGE.fullmatch(plain)
    ):
        return plain
    return cell.translate(_BLANKS).strip()
