"""Adds columns, rows and matrix entries for the whole year to a program."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...study.core.values import Array, Numbers
from .indicators import Indices
from .program import Program


class ProgramBuilder:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._height, self._width = len(program.row_lower), len(program.cost)
        self._columns: list[Array] = [np.empty((3, 0))]
        self._rows: list[Array] = [np.empty((2, 0))]
        self._costs: list[tuple[Indices, Array]] = []
        self._entries: list[list[np.ndarray]] = []

    @property
    def width(self) -> int:
        return self._width

    def columns(self, count: int, lower: Numbers, upper: Numbers, cost: Numbers = 0.0) -> Indices:
        self._columns.append(np.array(np.broadcast_arrays(lower, upper, cost, np.empty(count))[:3]))
        self._width += count
        return np.arange(self._width - count, self._width)

    def rows(self, count: int, lower: Numbers, upper: Numbers) -> Indices:
        self._rows.append(np.array(np.broadcast_arrays(lower, upper, np.empty(count))[:2]))
        self._height += count
        return np.arange(self._height - count, self._height)

    def add_entries(self, rows: Indices, columns: Indices, factors: Numbers) -> None:
        self._entries.append(list(np.broadcast_arrays(rows, columns, factors)))

    def add_costs(self, columns: Indices, costs: Array) -> None:
        self._costs.append((columns, costs))

    def program(self) -> Program:
        program = self._program
        if (self._height, self._width) == program.matrix.shape and not (self._entries or self._costs):
            return program
        old = program.matrix.tocoo()
        rows, columns, factors = map(np.concatenate, zip([old.row, old.col, old.data], *self._entries, strict=True))
        matrix = sparse.csr_array(
            (factors, (rows.astype(np.int32), columns.astype(np.int32))), (self._height, self._width)
        )
        matrix.eliminate_zeros()
        (lower, upper, cost), (row_lower, row_upper) = np.hstack(self._columns), np.hstack(self._rows)
        cost = np.append(program.cost, cost)
        for charged, costs in self._costs:
            cost[charged] += costs
        return replace(
            program,
            cost=cost,
            lower=np.append(program.lower, lower),
            upper=np.append(program.upper, upper),
            matrix=matrix,
            row_lower=np.append(program.row_lower, row_lower),
            row_upper=np.append(program.row_upper, row_upper),
            slack=np.append(program.slack, np.zeros(len(lower), bool)),
            column_step=np.append(program.column_step, np.full(len(lower), -1)),
            row_step=np.append(program.row_step, np.full(len(row_lower), -1)),
        )
