"""What the PDF and the Word file share, so that they look alike."""

import base64
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..content_model import Cell, Row, Section, Table, Text
from ..drawing.figure import Figure
from ..drawing.formatting import titled

MARGIN = 52.0  # points, on a sheet of 595
WIDTH = 491.0
QUIET = "#5b6773"
RULE = "#dfe4e8"
TINT = "#f1f4f6"
AMBER = "#fdf6e3"
AMBER_EDGE = "#e0a020"
BLUE_TINT = "#e8f2f8"
VERDICTS = {"better": "#0b5c8a", "worse": "#b4500f", "": QUIET}

_INCHES = 7.6  # a figure is drawn this wide, so that its letters come out at the size of a table's
_MOST_COLUMNS = 7
_LETTER = 0.66  # the mean width of a bold letter or digit of the widest font in use, as a share of its size
_SMALLEST_LETTERS = 6.0
_UNBROKEN = 16  # letters of a cell that are worth a wider column
_LOGO_BOX = (130.0, 42.0)  # points
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Picture(NamedTuple):
    content: io.BytesIO
    width: float
    height: float
    """Both in points."""


def printable(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return _CONTROL.sub(" ", text)


def picture_of(figure: Figure, is_first_page: bool = False) -> Picture:
    from ..drawing.matplotlib_backend import save

    if is_first_page:
        figure = replace(figure, columns=len(figure.panels), height=215)
    elif not figure.is_diagram and not any(panel and panel.y.ticks for panel in figure.panels):
        figure = replace(figure, height=0.72 * figure.height)
    content = io.BytesIO()
    save(figure, content, "png", _INCHES)
    return _fitted(content, WIDTH, 620.0)


def logo_of(data_url: str) -> Picture:
    return _fitted(io.BytesIO(base64.b64decode(data_url.partition(",")[2])), *_LOGO_BOX)


def _fitted(content: io.BytesIO, widest: float, highest: float) -> Picture:
    from PIL import Image

    content.seek(0)
    width, height = Image.open(content).size
    scale = min(widest / width, highest / height)
    content.seek(0)
    return Picture(content, scale * width, scale * height)


def pieces(table: Table) -> Iterator[Table]:
    """A table with more columns than a sheet has room for goes on below, in equal parts."""
    count = len(table.columns)
    parts = max(-(-count // _MOST_COLUMNS), 1)
    size = max(-(-count // parts), 1)
    for first in range(0, max(count, 1), size):
        span = slice(first, first + size)
        rows = [row._replace(cells=row.cells[span]) for row in table.rows]
        title = table.title if first == 0 else ""
        note = table.note if first + size >= count else ""
        yield table._replace(title=title, columns=table.columns[span], rows=rows, note=note)


def column_widths(table: Table) -> list[float]:
    """In points. The labels take what the others leave. Designs get equal columns, and the rest go by their words."""
    count = len(table.columns)
    if not count:
        return [WIDTH]
    if any(column.words for column in table.columns):
        labels = 0.26
    else:
        labels = max(1 - 0.17 * count, 0.27 if count < 6 else 0.2)
    needs = [1] * count if table.columns[0].design else _letters_needed(table)
    return [WIDTH * labels, *(WIDTH * (1 - labels) * need / sum(needs) for need in needs)]


def letter_size(table: Table, usual: float) -> float:
    """In points. Smaller than usual where a word or a number would else be cut in two."""
    widths = column_widths(table)[1:]
    fitting = [
        (width - 5) / (_LETTER * max(count, 1)) for width, count in zip(widths, _longest_words(table), strict=True)
    ]
    return max(min([usual, *fitting]), _SMALLEST_LETTERS)


def _letters_needed(table: Table) -> list[int]:
    """For each column, room for its longest word, and for a number with its unit on one line."""
    needs = []
    for position, word in enumerate(_longest_words(table)):
        text = max((len(row.cells[position].text) for row in table.rows if row.cells), default=0)
        needs.append(3 + max(word, min(text, _UNBROKEN)))
    return needs


def _longest_words(table: Table) -> list[int]:
    """For each column, the letters of its longest word."""
    longest = []
    for position, column in enumerate(table.columns):
        texts = [column.title, column.note, *(row.cells[position].text for row in table.rows if row.cells)]
        longest.append(max(len(word) for word in re.split(r"(?<=-)|[ \n]", " ".join(texts))))
    return longest


def leads_on(section: Section, position: int) -> bool:
    """Whether a block only introduces the next one, and so must not end a page."""
    block = section.blocks[position]
    if not isinstance(block, Text) or position == len(section.blocks) - 1:
        return False
    return block.style == "subheading" or (position == 0 and block.style == "quiet" and bool(section.title))


def row_label(row: Row) -> str:
    return titled(row.label, row.unit)


def padded_cells(row: Row, count: int) -> Sequence[Cell]:
    return row.cells or [Cell("")] * count
