"""The content model. A report is a list of sections, and a section a list of blocks.

The page, the PDF, the Word file, the workbook and `figures` only draw these. None of them works out a number.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple

import pandas as pd

from .drawing.figure import Figure
from .drawing.formatting import shown
from .drawing.language import speaking, spoken


class Reach(IntEnum):
    """The shortest form that holds a section. Every longer form holds it too."""

    ONE_PAGE = 1
    PAPER = 2
    PAGE = 3
    FIGURES = 4
    """Charts that only `figures` returns."""
    DATA = 5
    """Blocks of `Data`, which only `export_tables` writes."""


class Text(NamedTuple):
    text: str
    style: Literal["body", "quiet", "item", "subheading", "verbatim"] = "body"
    lead: str = ""
    """Bold words before the text."""


class Notice(NamedTuple):
    """A warning. Every form shows it."""

    text: str
    details: Sequence[str] = ()


class Recommendation(NamedTuple):
    """The author's own advice."""

    title: str
    text: str


class Cell(NamedTuple):
    text: str
    value: float | None = None
    """The number that the text shows, with all its digits and in the same unit."""
    change: str = ""
    """Against the baseline."""
    verdict: str = ""
    """Of the change: `better` or `worse`."""
    best: bool = False
    share: float | None = None
    """Of the largest size that the study allows."""


def number(value: float | None, write: Callable[[float], str] = shown) -> Cell:
    """A dash where there is none."""
    if value is None or not math.isfinite(value):
        return Cell(shown(None))
    return Cell(write(value), float(value))


class Fact(NamedTuple):
    label: str
    cell: Cell
    unit: str = ""


class Facts(NamedTuple):
    """A few numbers in large type."""

    facts: Sequence[Fact]


class Column(NamedTuple):
    title: str
    note: str = ""
    words: bool = False
    """It holds words, which are set to the left."""
    colour: str = ""
    design: str = ""
    """The key of the design that it stands for."""


class Row(NamedTuple):
    label: str
    unit: str
    cells: Sequence[Cell]
    """None at all makes the row a heading within its table."""
    colour: str = ""


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    """Those after the rows' labels."""
    rows: Sequence[Row]
    note: str = ""
    corner: str = ""
    """The head of the labels."""
    key: str = ""
    half: bool = False
    """On a wide screen it may share its width."""

    @property
    def has_head(self) -> bool:
        return any(column.title for column in self.columns)


def listing(title: str, note: str, header: Sequence[str], rows: Sequence[Sequence[Any]], half: bool = False) -> Table:
    """A table of plain values: numbers, texts or cells. The first of each row is its label. It may have no header."""
    heads = list(header) or [""] * max(map(len, rows), default=1)
    made = [Row(str(label), "", [_cell(value) for value in values]) for label, *values in rows]
    columns = []
    for position, head in enumerate(heads[1:], start=1):
        has_numbers = any(isinstance(row[position], Real | Cell) for row in rows)
        columns.append(Column(head, words=not has_numbers))
    return Table(title, columns, made, note, corner=heads[0], half=half)


def _cell(value: Any) -> Cell:
    if isinstance(value, Cell):
        return value
    if value is None or isinstance(value, Real):
        return number(None if value is None else float(value))
    return Cell(str(value))


class Chart(NamedTuple):
    key: str
    """Its name in `figures`."""
    figure: Figure
    half: bool = False


class Card(NamedTuple):
    """One design in three numbers and a few sentences."""

    column: Column
    aim: str
    """What it is good at, in plain words."""
    facts: Sequence[Fact]
    text: str


class Answers(NamedTuple):
    """The first screen."""

    cards: Sequence[Card]
    chart: Chart | None


class Data(NamedTuple):
    """A sheet or CSV file for programs, in the study's names and units."""

    key: str
    frame: pd.DataFrame


Block = Text | Notice | Recommendation | Facts | Table | Chart | Answers | Data


@dataclass(frozen=True, eq=False)
class Section:
    """Its blocks are made when a form first asks for them."""

    key: str
    title: str
    """Empty where it goes on with the section before it."""
    tab: str
    reach: Reach
    build: Callable[[], Iterable[Block]] = field(repr=False)
    language: str = field(default_factory=spoken)

    @cached_property
    def blocks(self) -> list[Block]:
        with speaking(self.language):
            return list(self.build())


def within(sections: Iterable[Section], reach: Reach) -> list[Section]:
    """The sections of one form that have something to say."""
    return [section for section in sections if section.reach <= reach and section.blocks]


def charts_of(sections: Iterable[Section]) -> Iterator[Chart]:
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Chart):
                yield block
            elif isinstance(block, Answers) and block.chart:
                yield block.chart
