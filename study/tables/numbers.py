"""Numbers with a decimal point or comma, thousands marks and markers for what is missing."""

import re
from collections.abc import Iterable
from typing import Literal

import numpy as np

from ..core.units import parse_unit
from ..core.values import Array

Cell = str | float
"""A workbook's numbers are floats. All else is text, without spaces at its ends."""
Decimal = Literal[".", ","]

_MISSING = {"", "-", "--", "---", "?", "x", ".", "na", "n/a", "n.a.", "n/e", "n.v.", "k.a.", "nan", "null"}
_MISSING |= {"none", "<na>", "missing", "k. a.", "n. v.", "n.a", "nil", "n.d.", "n/d", "no data", "keine daten", "***"}
# What a spreadsheet shows for a formula that fails, in any of its languages, or for a number too wide for its cell.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]{1,14}[!?]|#N/?[ADVB]|#BEZUG|(?:Err|Fehler): ?\d{3}|#{3,}", re.IGNORECASE)
_NO_CENTS = re.compile(r"(?<=\d)([.,]) ?-{1,2}(?= ?\D*$)")
_AROUND = re.compile(
    r"([-+]?)([€$£]|EUR|USD|GBP|CHF)? ?([-+]?[0-9.,](?:[0-9.,' ]*[0-9.,])?(?:[eE][-+]?[0-9]+)?)(-?) ?(.*)"
)
_CURRENCIES = ("€", "$", "£", "EUR", "Euro", "USD", "GBP", "CHF")
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.lower() in _MISSING or is_error(cell))


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1] in "#EF" and _ERROR.fullmatch(cell) is not None


def split_number(cell: str) -> tuple[str, str] | None:
    """The digits of a cell, and the unit or currency that stands beside them."""
    if len(cell) > 60:
        return None
    if _FORMS["."].fullmatch(cell) or _FORMS[","].fullmatch(cell):
        return cell, ""
    plain = _NO_CENTS.sub(r"\g<1>00", cell)  # 3.900,- is a whole price
    if not (found := _AROUND.fullmatch(plain)):
        return None
    sign, currency, digits, minus, unit = found.groups()
    digits = f"{minus}{sign}{digits}"
    known = not unit or unit in _CURRENCIES or (unit not in "1-" and parse_unit(unit))
    return (digits, unit or currency or "") if known and marks_of(digits) else None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or split_number(cell) is not None


def marks_of(digits: str) -> str:
    """The decimal marks with which this is a number. 1.234 has both."""
    return ("." if _FORMS["."].fullmatch(digits) else "") + ("," if _FORMS[","].fullmatch(digits) else "")


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    numbers = (split_number(cell) for cell in cells if isinstance(cell, str))
    return {marks_of(number[0]) for number in numbers if number} & {".", ","}


def plain_numbers(cells: list[Cell]) -> Array | None:
    """The quick way for a column of bare numbers that prove their decimal point. None for any other."""
    try:
        bare = not re.search(r"[^-+.0-9eE]", "".join(cells))  # type: ignore[arg-type]
        values = np.array(list(map(float, cells))) if bare else None
    except (TypeError, ValueError):
        return None
    sure = values is not None and "." in proven_marks(cells[:200]) and (np.abs(values) < 1e100).all()
    return values if sure else None


def to_float(digits: str, mark: str) -> float:
    plain = digits.replace("," if mark == "." else ".", "").replace("'", "").replace(" ", "")
    return float(plain.replace(",", "."))
