"""A table's data rows, with its columns found by name and read as numbers or text."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..core.errors import InputError, Problem, asking, likeliest, unknown
from ..core.units import parse_unit, unit_in
from ..core.values import Array
from .cells import spread, text_of
from .cleaning import plain_text
from .numbers import Cell, is_missing, is_number, marks_of, plain_numbers, proven_marks, split_number, to_float
from .skipped import Reason, Skipped, ranges_of

_UNIT_HEADING = re.compile(r"\b(units?|uom|\w*einheit|unité|unità|unidad|eenheid|enhed|enhet|jednostka)\b")
_OTHER_UNITS = ("m3", "m³", "Nm3", "Nm³", "l", "kvar", "kvarh", "kVArh", "kVA")


def folded(text: str) -> str:
    """Text as it is compared: whatever its letter case, spaces, dashes and subscripts."""
    return " ".join(unicodedata.normalize("NFKC", plain_text(text)).casefold().split())


def words_of(name: str) -> str:
    """A heading in lower case, with a space between its words, as in EndTime or time_utc."""
    return folded(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])|_", " ", name))


@dataclass(frozen=True, eq=False)
class Table:
    """Methods take a column's position, which `find` gives. They raise InputError with the file and line."""

    name: str
    header: list[str]
    """A name for each column, empty where there is none."""
    rows: list[list[Cell]]
    lines: list[int]
    subheaders: list[list[str]] = field(default_factory=list)
    """The rows between the header and the data, such as units."""
    aliases: list[list[str]] = field(default_factory=list)
    """Further rows whose cells name the columns."""
    notes: list[str] = field(default_factory=list)
    """Titles, comments and footers."""
    skipped: list[Skipped] = field(default_factory=list)
    """Every row that is neither empty, the header, nor in `rows`."""
    doubts: list[str] = field(default_factory=list)
    """Warnings of rows that may have been taken for what they are not."""
    separator: str | None = None
    decimal: str | None = None
    header_line: int | None = None
    sheet: str | None = None
    """Its title, in a workbook."""

    def named(self, column: str | int) -> list[int]:
        """The columns of this name, with or without the unit, or the one of this number, counted from 1."""
        asked = text_of(column) if isinstance(column, float) else str(column)
        for names in (self.header, *self.subheaders, *self.aliases):
            for form in (str, folded, _without_unit):
                wanted = asked if form is str else folded(asked)
                if found := [n for n, name in enumerate(names[: len(self.header)]) if name and form(name) == wanted]:
                    return found
        return [int(asked) - 1] if asked in map(str, range(1, len(self.header) + 1)) else []

    def find(self, column: str | int, key: str | None = None) -> int:
        """As `named`, but only one. With the `key` that names the column, an error offers other values for it."""
        found = self.named(column)
        if found and all(self.cells(other) == self.cells(found[0]) for other in found[1:]):
            return found[0]
        asked = str(column)
        if found:
            choices = ", ".join(f"{n + 1} ('{self.header[n]}')" for n in found)
            message = f"{self.name}: several columns are named '{asked}'. Give the number of one: {choices}."
            values = [n + 1 for n in found]
        elif not any(self.header):
            message = f"{self.name} has no header. Give the column's number, from 1 to {len(self.header)}."
            values = [n + 1 for n in self.numeric_columns()]
        else:
            self.refuse_other_header(asked)
            names = [name for name in self.header if name]
            holding = [name for name in names if folded(asked) in folded(name)]
            message = f"{self.name}: {unknown('column', asked, names)}"
            if len(holding) > 1:
                message = f"{self.name}: there is no column '{asked}'. Choose from {', '.join(holding)}."
            usable = [self.title(n) for n in self.numeric_columns()] if key == "column" else names
            values = sorted(likeliest(asked, usable), key=lambda name: name not in holding)
        raise InputError(asking(message, key, values) if key else message)

    def refuse_other_header(self, asked: str) -> None:
        """If a skipped row has this name of a column, the wrong row may have been taken for the header."""
        for row in self.skipped:
            if folded(asked) in map(folded, map(text_of, row.cells)):
                message = (
                    f"{self.name}: the header on line {self.header_line} has no column '{asked}', but line {row.line} "
                    f"has. If that is the header, give header_row: {row.line}."
                )
                keys = {"sheet": self.sheet} if self.sheet else {}
                raise InputError(asking(message, "header_row", [], {**keys, "header_row": row.line}))

    def numeric_columns(self) -> list[int]:
        return [position for position in range(len(self.header)) if self.is_numeric(position)]

    def reference(self, position: int) -> str | int:
        """What a study writes to get this column: its name, or its number if the name does not tell it apart."""
        name = self.header[position]
        return name if name and self.header.count(name) == 1 else position + 1

    def title(self, position: int) -> str:
        return self.header[position] or str(position + 1)

    def cells(self, position: int) -> list[Cell]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def sample(self, position: int) -> list[Cell]:
        """Some cells from all over the column, none of them missing."""
        rows = (self.rows[n] for n in spread(len(self.rows), 40))
        return [row[position] for row in rows if position < len(row) and not is_missing(row[position])]

    def texts(self, position: int) -> list[str]:
        return [text_of(cell) for cell in self.cells(position)]

    def is_numeric(self, position: int) -> bool:
        sample = self.sample(position)
        return 2 * sum(map(is_number, sample)) > len(sample)

    def unit(self, position: int) -> str | None:
        """The unit that the cells, the header or a row below it name."""
        beside = [split_number(cell) for cell in self.sample(position)[:1] if isinstance(cell, str)]
        below = [f"[{row[position]}]" for row in self.subheaders if position < len(row)]
        labels = [*(f"[{number[1]}]" for number in beside if number), *below, self.header[position]]
        return next(filter(None, map(unit_in, labels)), None)

    def where(self, conditions: Mapping[str, Sequence[str]]) -> Self:
        """The rows in which each of these columns holds one of its values."""
        table = self
        for column, values in conditions.items():
            texts = table.texts(table.find(column))
            known = {text: comparable(text) for text in dict.fromkeys(texts)}
            for value in values:
                if comparable(value) not in known.values():
                    message = f"{self.name}: in column '{column}', {unknown('value', value, known)}"
                    others = [other for other in values if other != value]
                    choices = [{column: [*others, text] if others else text} for text in likeliest(value, known)]
                    raise InputError(asking(message, "where", choices))
            wanted = set(map(comparable, values))
            table = table.only([n for n, text in enumerate(texts) if known[text] in wanted], Reason.WHERE)
        return table

    def only(self, kept: list[int], reason: Reason) -> Self:
        """These rows. The others are skipped for this reason."""
        chosen = set(kept)
        left = [Skipped(line, reason, self.rows[n]) for n, line in enumerate(self.lines) if n not in chosen]
        rows, lines = [self.rows[n] for n in kept], [self.lines[n] for n in kept]
        return replace(self, rows=rows, lines=lines, skipped=[*self.skipped, *left])

    def unit_column(self, position: int) -> int | None:
        """The column that names this one's unit in each row: the next to its right, or else the only one."""
        found = [n for n in range(min(len(self.header), 200)) if n != position and self._holds_units(n)]
        return next((n for n in found if n > position), found[0] if len(found) == 1 else None)

    def _holds_units(self, position: int) -> bool:
        texts = set(map(text_of, self.sample(position)))
        if _UNIT_HEADING.search(words_of(self.header[position])):  # but a unit is also a block of a power station
            return any(parse_unit(text) or text in _OTHER_UNITS for text in texts - {"1"})
        return bool(texts) and all(len(text) > 1 and text.lower() != "pa" and parse_unit(text) for text in texts)

    def numbers(self, position: int) -> Array:
        """NaN where a cell is empty or marks a missing value."""
        return self.numbers_with_question(position)[0]

    def numbers_with_doubt(self, position: int) -> tuple[Array, str | None]:
        """With a warning, if the column itself leaves its decimal mark open."""
        values, doubt = self.numbers_with_question(position)
        return values, doubt and doubt.message

    def numbers_with_question(self, position: int) -> tuple[Array, Problem | None]:
        """As `numbers_with_doubt`, with the choices that settle the doubt."""
        cells = self.cells(position)
        if self.decimal != "," and (plain := plain_numbers(cells)) is not None:
            return plain, None
        texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and not is_missing(cell)]
        digits, units = {}, set()
        for text in texts:
            if (number := split_number(text)) is None:
                raise self._no_number(position, text)
            digits[text] = number[0]
            if number[1] and len(units := units | {number[1]}) > 1:
                raise self._fault(position, text, "has another unit than the rows above. Use one unit.")
        mark, doubt = self._decimal_mark(position, digits)
        parsed: dict[Cell, float] = {text: to_float(number, mark) for text, number in digits.items()}
        values = np.array([parsed.get(cell, math.nan) if isinstance(cell, str) else cell for cell in cells], float)
        if (endless := np.abs(values) > 1e100).any():
            raise self._fault(position, cells[int(endless.argmax())], "is too large. Correct it.")
        return values, doubt

    def _decimal_mark(self, position: int, digits: dict[str, str]) -> tuple[str, Problem | None]:
        marks = {text: marks_of(number) for text, number in digits.items()}
        mark = self.decimal or next((found for found in marks.values() if len(found) == 1), None)
        if mark is None:
            unclear = next((text for text, number in digits.items() if "." in number or "," in number), None)
            if unclear is None:
                return ".", None
            usual = self.separator == "," and not any("," in number for number in digits.values())
            # Round thousands such as 3.900 and 5.100 may be typed into any file.
            round_ = all(number.endswith("0") for number in digits.values() if "." in number)
            if usual and not round_:
                return ".", None
            if usual or len(self._marks_elsewhere) == 1:
                mark = "." if usual else next(iter(self._marks_elsewhere))
                read = f"is read as {to_float(digits[unclear], mark):g}, though its column leaves the mark open."
                return mark, self._ask_mark(position, unclear, read, mark)
            raise InputError(self._ask_mark(position, unclear, "may hold a decimal mark or a thousands mark.", "."))
        if other := next((text for text, found in marks.items() if mark not in found), None):
            source = "as decimal says" if self.decimal else "as other rows do"
            raise self._fault(position, other, f"does not use '{mark}' as its decimal mark, {source}. Use one mark.")
        return mark, None

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        return proven_marks(cell for n in spread(len(self.rows), 500) for cell in self.rows[n][:100])

    def _ask_mark(self, position: int, cell: str, cause: str, likelier: str) -> Problem:
        message = str(self._fault(position, cell, f"{cause} Give decimal: '.' or decimal: ','."))
        return asking(message, "decimal", ".," if likelier == "." else ",.")

    def _no_number(self, position: int, cell: str) -> InputError:
        line = self.lines[self.cells(position).index(cell)]
        remedy = f"Correct it, or leave the cell empty. If the row is no data, give skip_rows: [{line}]."
        return InputError(asking(str(self._fault(position, cell, f"is no number. {remedy}")), "skip_rows", [[line]]))

    def _fault(self, position: int, cell: Cell, message: str) -> InputError:
        line = self.lines[self.cells(position).index(cell)]
        return InputError(f"{self.name}:{line}: {text_of(cell)[:60]!r} in column '{self.title(position)}' {message}")


def lost_rows(table: Table, columns: Sequence[int], reasons: Sequence[Reason]) -> list[str]:
    """A warning if rows that were skipped for these reasons have numbers in all of these columns."""
    lost = [
        row
        for row in table.skipped
        if row.reason in reasons and all(n < len(row.cells) and is_number(row.cells[n]) for n in columns)
    ]
    if not lost:
        return []
    start, lines = " ".join(map(text_of, lost[0].cells))[:60], ranges_of(row.line for row in lost)
    count = f", like {len(lost) - 1:,} more" * (len(lost) > 1)
    return [
        f"{table.name}:{lost[0].line}: {start!r} is skipped, though it has a value{count}. "
        f"If it is data, correct it or name it in keep_rows. If not, give skip_rows: [{', '.join(lines[:20])}]."
    ]


def _without_unit(name: str) -> str:
    return folded(re.split(r"\[| \(| in (?=\S+$)", name)[0])


def comparable(text: str) -> str | float:
    """A value as `where` compares it."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return folded(text)
    return number if math.isfinite(number) else folded(text)
