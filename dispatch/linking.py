"""Links the storages of typical days across the year.

Each typical day starts from a level of its own. What it adds to a storage is then added, for every day that it
stands for, to a chain of levels that runs through the real order of days (after Kotzur et al., 2018).
"""

from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy import sparse

from ..study.values import Array
from .days import TypicalDays
from .program import Layout, Program
from .quantities import Quantity
from .stencil import Lagged
from .switches import Indices


class Chain:
    def __init__(self, days: TypicalDays) -> None:
        runs = [(typical, len(list(run))) for typical, run in groupby(days.order)]
        self._typical, self._lengths = (np.array(column) for column in zip(*runs, strict=True))
        self._count = len(days.days)
        once = np.bincount(days.order) == 1
        self._lone_runs = np.flatnonzero(once[self._typical])

    def link(self, layout: Layout, program: Program) -> Program:
        """`program` has each typical day wrap round to itself."""
        stencil, (height, width) = layout.stencil, program.matrix.shape
        per_day, runs = layout.steps // self._count, np.arange(len(self._typical))
        extra = _Extension(height, width)
        levels: dict[Quantity, Indices] = {}
        for key, row in stencil.rows.items():
            for term, factor in row.terms.items():
                content = term.quantity
                if content.kind != "content" or not term.lag:
                    continue
                column = stencil.columns[content]
                level = extra.columns(len(runs), np.min(column.lower), np.max(column.upper))
                start = extra.columns(self._count, np.min(column.lower), np.max(column.upper))
                levels[content] = np.concatenate([level, start])
                # A day that stands for itself alone starts from the year's own level.
                start = start.copy()
                start[self._typical[self._lone_runs]] = level[self._lone_runs]
                end = layout.columns_of(content)[per_day - 1 :: per_day]
                before = np.broadcast_to(factor, layout.steps)
                first_rows = layout.rows_of(key)[::per_day]
                extra.enter(first_rows, start, before[::per_day])
                extra.enter(first_rows, end, -before[::per_day])

                kept = (-before / row.terms[Lagged(content)]).reshape(self._count, per_day).prod(axis=1)[self._typical]
                lossless = kept > 1 - 1e-12
                repeats = np.where(lossless, self._lengths, (1 - kept**self._lengths) / (1 - kept + lossless))
                chain = extra.rows(len(runs), 0.0, 0.0)
                extra.enter(chain, np.roll(level, -1), -1.0)
                extra.enter(chain, level, kept**self._lengths)
                extra.enter(chain, end[self._typical], repeats)
                extra.enter(chain, start[self._typical], -repeats * kept)
        self._share_room(layout, levels, extra)
        return extra.applied_to(program)

    def _share_room(self, layout: Layout, levels: dict[Quantity, Indices], extra: "_Extension") -> None:
        """Rows on contents and sizes alone, such as a tank's shared volume, hold for the chain's levels too."""
        for row in layout.stencil.rows.values():
            stepwise = [term for term in row.terms if term.quantity.per_step]
            if row.yearly or not stepwise or any(term.lag or term.quantity not in levels for term in stepwise):
                continue
            rows = extra.rows(len(self._typical) + self._count, np.min(row.lower), np.max(row.upper))
            for term, factor in row.terms.items():
                columns = levels[term.quantity] if term.quantity.per_step else layout.columns_of(term.quantity)
                extra.enter(rows, columns, float(np.mean(factor)))


class _Extension:
    """Columns, rows and matrix entries to add to a program."""

    def __init__(self, height: int, width: int) -> None:
        self._height, self._width = height, width
        self._bounds: list[Array] = [np.empty((2, 0))]
        self._row_bounds: list[Array] = [np.empty((2, 0))]
        self._entries: list[list[np.ndarray]] = []

    def columns(self, count: int, lower: float, upper: float) -> Indices:
        self._bounds.append(np.repeat([[lower], [upper]], count, axis=1))
        self._width += count
        return np.arange(self._width - count, self._width)

    def rows(self, count: int, lower: float, upper: float) -> Indices:
        self._row_bounds.append(np.repeat([[lower], [upper]], count, axis=1))
        self._height += count
        return np.arange(self._height - count, self._height)

    def enter(self, rows: Indices, columns: Indices, values: Array | float) -> None:
        self._entries.append(list(np.broadcast_arrays(rows, columns, values)))

    def applied_to(self, program: Program) -> Program:
        if not self._entries:
            return program
        old = program.matrix.tocoo()
        rows, columns, values = map(np.concatenate, zip([old.row, old.col, old.data], *self._entries, strict=True))
        matrix = sparse.csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), (self._height, self._width))
        matrix.eliminate_zeros()
        (lower, upper), (row_lower, row_upper) = np.hstack(self._bounds), np.hstack(self._row_bounds)
        return replace(
            program,
            cost=np.append(program.cost, np.zeros(len(lower))),
            lower=np.append(program.lower, lower),
            upper=np.append(program.upper, upper),
            matrix=matrix,
            row_lower=np.append(program.row_lower, row_lower),
            row_upper=np.append(program.row_upper, row_upper),
            slack=np.append(program.slack, np.zeros(len(lower), bool)),
            column_step=np.append(program.column_step, np.full(len(lower), -1)),
            row_step=np.append(program.row_step, np.full(len(row_lower), -1)),
        )
