"""Tables and messages. Users' names are never read as markup."""

import logging
import math
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text

_UNWRAPPED = 240


@contextmanager
def ending_on_interrupt() -> Iterator[None]:
    """Ctrl-C ends the process at once. Python's own handler would wait for HiGHS to return."""
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def showing_progress() -> Iterator[None]:
    """What the engine logs about a long solve goes to standard error."""
    logger, handler = logging.getLogger("exerfront"), logging.StreamHandler(sys.stderr)
    before = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(before)


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def number(value: float) -> str:
    """Four significant digits or more, with thousands marked."""
    if not math.isfinite(value):
        return "-"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = [list(row) for row in rows]
    table = Table(box=None, header_style="bold", pad_edge=False)
    for position, name in enumerate(header):
        numeric = any(isinstance(row[position], int | float) for row in cells)
        table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*(Text(number(c) if isinstance(c, int | float) else "" if c is None else str(c)) for c in row))
    console = Console(width=None if sys.stdout.isatty() else _UNWRAPPED)
    console.print(Text(title, style="bold underline"), table, "")
