"""Tables that hold several series in blocks, below or beside one another, under one header."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.errors import Problem, as_yaml, asking
from ...tables import Table
from ...tables.cells import text_of
from ...tables.dates import is_stamp
from ...tables.numbers import is_missing
from ...tables.skipped import Reason
from ...tables.table import folded
from ..timing.stamps import HOUR, Stamps

_MOST_BLOCKS = 100
_LISTED_BLOCKS = 6


def ask_for_block(table: Table, stamps: Stamps) -> Problem | None:
    """The remedy for a table in which the time starts again. None if it does not, or if the runs hardly overlap."""
    moments = stamps.moments
    steps = np.diff(moments)
    if (steps < 0).sum() > (steps > 0).sum():  # the newest row is the first
        steps = -steps
    restarts = np.flatnonzero((steps <= -HOUR) | ((steps < 0) & (moments[1:] == moments[0]))) + 1
    blocks = list(pairwise([0, *restarts.tolist(), len(moments)]))
    if not 1 < len(blocks) <= _MOST_BLOCKS or min(end - first for first, end in blocks) < 2:
        return None
    repeated = len(moments) - len(np.unique(moments))
    if 2 * repeated < len(moments) - max(end - first for first, end in blocks):
        return None
    choices, listed = [], []
    for first, end in blocks:
        skipped = []
        if first > 0:
            skipped.append(f"{table.lines[0]}-{table.lines[first] - 1}")
        if end < len(moments):
            skipped.append(f"{table.lines[end - 1] + 1}-{table.lines[-1]}")
        choices.append({"skip_rows": skipped})
        if first > 0 and table.header_line:  # or a subtitle might pass for the header
            choices[-1]["header_row"] = table.header_line
        keys = ", ".join(f"{key}: {as_yaml(value)}" for key, value in choices[-1].items())
        listed.append(f"for {_block_name(table, first, end)} give {keys}")
    more = "; and so on" if len(blocks) > _LISTED_BLOCKS else ""
    message = f"The table has {len(blocks)} blocks in which the time starts again. Read one: "
    return asking(f"{message}{'; '.join(listed[:_LISTED_BLOCKS])}{more}.", "skip_rows", [], *choices)


def _block_name(table: Table, first: int, end: int) -> str:
    after = table.lines[first - 1] if first else table.header_line or 0
    between = [row for row in table.skipped if after < row.line < table.lines[first] and row.cells]
    titles = [row.cells for row in between if row.reason not in (Reason.HEADER, Reason.TOTAL, Reason.WHERE)]
    lines = f"lines {table.lines[first]}-{table.lines[end - 1]}"
    return f"{lines} ({' '.join(map(text_of, titles[-1])).strip()[:40]})" if titles else lines


def block_beside(table: Table, column: int) -> tuple[int, int, int] | None:
    """Where blocks stand side by side, each with stamps of its own under the same heading.

    Returns:
        The first column of the first block, and the first and the end of the one that holds this column.
    """
    dated = [n for n, cell in enumerate(table.rows[0]) if is_stamp(cell)]
    starts = [n for n in dated if _stem(table.header[n]) == _stem(table.header[dated[0]])]
    first = max((n for n in starts if n < column), default=None)
    if first is None or len(starts) < 2 or starts[1] == starts[0] + 1:
        return None
    if all(table.cells(n) == table.cells(first) for n in starts):
        return None
    return starts[0], first, next((n for n in starts if n > column), len(table.header))


def only_block(table: Table, shared: int, first: int, end: int) -> Table:
    """Empties the columns of the other blocks, so that each column keeps its number."""

    def emptied(row: list) -> list:
        return [cell if n < shared or n >= first else "" for n, cell in enumerate(row[:end])]

    kept = [n for n, cell in enumerate(table.cells(first)) if not is_missing(cell)]
    table = table.only(kept, Reason.OTHER_TABLE)
    return replace(table, header=emptied(table.header), rows=list(map(emptied, table.rows)))


def _stem(heading: str) -> str:
    """Without the number that tells repeated headings apart, as in Time.1."""
    return re.sub(r"[ ._(]*\d*\)?$", "", folded(heading)[:200])
