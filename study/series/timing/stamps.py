"""What a table's time columns say, before any zone is applied."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError, Problem, asking
from ...core.values import Array
from ...tables import Table
from ...tables.numbers import Cell

Seconds = NDArray[np.int64]
"""Since 1970-01-01 00:00."""
Mask = NDArray[np.bool_]
HOUR, DAY = 3600, 86400
NO_TIME = np.iinfo(np.int64).min
"""In place of a time that is not given, or that the clocks skip."""
COMMON_YEAR, LEAP_YEAR = 2001, 2000
"""Stand in for the year of a typical year."""
SEARCHED_COLUMNS = 50


class TimeKeys(NamedTuple):
    """What the study says of a file's time columns."""

    columns: tuple[str, ...]
    end_columns: tuple[str, ...]
    format: str | None
    order: str | None
    day_start: int | None
    step: int | None
    year: int
    """For dates that have none."""
    mapped: bool
    """Whether the file is to be laid on the study's calendar."""


@dataclass(frozen=True, eq=False)
class Stamps:
    wall: Seconds
    """What the clock showed, for each row."""
    offsets: Array
    """Seconds ahead of UTC. NaN where the stamp does not say."""
    columns: list[int] = field(default_factory=list)
    """Those that were read, the date's first."""
    position: str | None = None
    """start or end, where the stamps themselves tell."""
    typical: bool = False
    yearless: bool = False
    lengths: Seconds | None = None
    """From each start to its stated end, by the clock. 0 where none is stated."""
    counted_from: Seconds | None = None
    """For rows that count the time since their day began, across a change of the clock: that beginning."""
    order: str | None = None
    """Of day, month and year, where the dates allow several."""
    ranges: list[str | None] | None = None
    """The end, where a cell holds it after the start."""
    remarks: list[str] = field(default_factory=list)
    warnings: list[str | Problem] = field(default_factory=list)

    @property
    def moments(self) -> Seconds:
        """Equal for rows that name the same time, as far as that can be told without a zone."""
        return self.wall - np.nan_to_num(self.offsets).astype(np.int64)


def usual_step(times: Seconds) -> int | None:
    """The shortest distance that is common. None for a single time."""
    distances, counts = np.unique(np.diff(np.unique(times)), return_counts=True)
    return int(distances[counts >= counts.max() / 4][0]) if len(counts) else None


def columns_where(table: Table, test: Callable[[Cell], object]) -> list[int]:
    """The columns in which most cells pass."""
    samples = (table.sample(n) for n in range(min(len(table.header), SEARCHED_COLUMNS)))
    return [n for n, sample in enumerate(samples) if 2 * sum(bool(test(cell)) for cell in sample) > len(sample)]


def invalid(table: Table, position: int, row: int) -> InputError:
    text, line = table.texts(position)[row][:60], table.lines[row]
    message = f"{table.name}:{line}: {text!r} is no valid date or time. Correct it, or give skip_rows: [{line}]."
    return InputError(asking(message, "skip_rows", [[line]]))
