"""A horizon as blocks of consecutive steps, and the linking variables that tie them.

Storage levels and unit states cross the seams between blocks, and peaks and sizes are seen by all of them. A yearly row
is split too: each block's share of its sum is one more linking variable. With those given, the blocks are independent.
"""

import numpy as np
from scipy import sparse

from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import Program
from ..solver.lean import solver_for


class Coupling:
    """First the columns that several blocks see, then each block's share of each yearly row."""

    def __init__(self, program: Program, length: int) -> None:
        """Blocks have `length` steps. The last one takes the rest as well."""
        self.program, matrix = program, program.matrix
        self.count = max(program.steps // length, 1)
        self.block_of_column, block_of_row = (
            np.minimum(steps // length, self.count - 1) for steps in (program.column_step, program.row_step)
        )
        numbers = np.arange(self.count + 1)
        self.column_edges, self.row_edges = (
            np.searchsorted(blocks[blocks >= 0], numbers) for blocks in (self.block_of_column, block_of_row)
        )
        entries = matrix.indices[: matrix.indptr[self.row_edges[-1]]]
        seen_by = np.repeat(numbers[:-1], np.diff(matrix.indptr[self.row_edges]))
        shared = self.block_of_column < 0
        shared[entries[self.block_of_column[entries] != seen_by]] = True
        self.columns = np.flatnonzero(shared)
        self.owner = self.block_of_column[self.columns]
        """The block of each shared column, or -1."""

        whole_year = np.arange(self.row_edges[-1], len(program.row_lower))
        stepwise = matrix[whole_year][:, : self.column_edges[-1]]
        self.yearly = whole_year[np.diff(stepwise.indptr) > 0]
        self._stepwise = sparse.csc_array(stepwise[self.yearly - self.row_edges[-1]])
        self.size = len(self.columns) + self.count * len(self.yearly)
        self.indicators = program.indicators.split(self.block_of_column, self.column_edges)

    def shares(self, block: int) -> Indices:
        return len(self.columns) + block * len(self.yearly) + np.arange(len(self.yearly))

    def share_entries(self, block: int) -> tuple[np.ndarray, Indices, np.ndarray]:
        """The yearly rows on a block's own columns: row, column in the block, and factor."""
        starts = self._stepwise.indptr[self.column_edges[block] : self.column_edges[block + 1] + 1]
        span = slice(starts[0], starts[-1])
        return (
            self._stepwise.indices[span],
            np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
            self._stepwise.data[span],
        )

    def share_bounds(self) -> tuple[Array, Array]:
        entries, program = self._stepwise.tocoo(), self.program
        ends = entries.data * program.lower[entries.col], entries.data * program.upper[entries.col]
        return self._by_share(np.minimum(*ends)), self._by_share(np.maximum(*ends))

    def usual_factors(self) -> Array:
        """For each yearly row, about how much one unit of a flow in one step adds."""
        entries = self._stepwise.tocoo()
        size = np.abs(entries.data)
        return np.bincount(entries.row, size**2, len(self.yearly)) / np.bincount(entries.row, size, len(self.yearly))

    def _by_share(self, by_entry: Array) -> Array:
        entries = self._stepwise.tocoo()
        places = self.block_of_column[entries.col] * len(self.yearly) + entries.row
        return np.bincount(places, by_entry, self.count * len(self.yearly)).astype(float)

    def of(self, solution: Array) -> Array:
        entries = self._stepwise.tocoo()
        return np.concatenate([solution[self.columns], self._by_share(entries.data * solution[entries.col])])


class Block:
    """The LP of some steps.

    Its columns: its own, copies of those that it sees elsewhere, and for each linking variable two elastic slacks,
    `above` and `below`.
    Its rows: its own, and for each linking variable `what the block makes of it - above + below = target`.
    """

    def __init__(self, coupling: Coupling, number: int) -> None:
        year = coupling.program
        self.columns = slice(*coupling.column_edges[number : number + 2])
        self.rows = slice(*coupling.row_edges[number : number + 2])
        first, width, height = (
            self.columns.start,
            self.columns.stop - self.columns.start,
            self.rows.stop - self.rows.start,
        )
        starts = year.matrix.indptr[self.rows.start : self.rows.stop + 1]
        index, data = year.matrix.indices[starts[0] : starts[-1]] - first, year.matrix.data[starts[0] : starts[-1]]
        foreign = (index < 0) | (index >= width)
        seen, index[foreign] = np.unique(index[foreign] + first, return_inverse=True)
        index[foreign] += width
        self.seen = seen
        self.copies = width + np.arange(len(seen))

        passed_on = np.flatnonzero(coupling.owner == number)
        self.linking = np.concatenate([passed_on, np.searchsorted(coupling.columns, seen), coupling.shares(number)])
        self._linked = np.concatenate([coupling.columns[passed_on] - first, self.copies])
        count, each = len(self.linking), np.arange(len(self.linking))
        self.above, self.below = (width + len(seen) + side * count + each for side in (0, 1))
        self.linking_rows = height + each
        self.width, self.height, self.passed_on = width, height, len(passed_on)

        share_row, share_column, share_factor = coupling.share_entries(number)
        linking_row = np.concatenate([each[: len(self._linked)], len(self._linked) + share_row, each, each])
        order = np.argsort(linking_row, kind="stable")
        linking_column = np.concatenate([self._linked, share_column, self.above, self.below])[order]
        linking_factor = np.concatenate([np.ones(len(self._linked)), share_factor, -np.ones(count), np.ones(count)])[
            order
        ]
        matrix = sparse.csr_array(
            (
                np.concatenate([data, linking_factor]),
                np.concatenate([index, linking_column], dtype=np.int32),
                np.concatenate([starts - starts[0], len(data) + np.bincount(linking_row).cumsum()], dtype=np.int32),
            ),
            (height + count, width + len(seen) + 2 * count),
        )
        added, deviations = np.zeros(len(seen) + 2 * count), np.zeros(2 * count)
        self.program = Program(
            cost=np.concatenate([year.cost[self.columns], added]),
            lower=np.concatenate([year.lower[self.columns], year.lower[seen], deviations]),
            upper=np.concatenate([year.upper[self.columns], year.upper[seen], deviations + np.inf]),
            matrix=matrix,
            row_lower=np.concatenate([year.row_lower[self.rows], np.zeros(count)]),
            row_upper=np.concatenate([year.row_upper[self.rows], np.zeros(count)]),
            constant=0.0,
            indicators=coupling.indicators[number],
            slack=np.concatenate([year.slack[self.columns], added > 0]),
            column_step=np.concatenate([year.column_step[self.columns], np.full(len(added), -1)]),
            row_step=np.concatenate([year.row_step[self.rows], np.full(count, -1)]),
        )
        self.solver = solver_for(self.program, scaled_as=self.program)
        self.dived = False

    def prepare(self, neighbour: "Block | None") -> None:
        """One week is much like the one before, so its basis saves four iterations in five."""
        if not self.solver.loaded:
            alike = neighbour is not None and neighbour.program.matrix.shape == self.program.matrix.shape
            self.solver.load(self.program, neighbour.solver.basis if neighbour and alike else None)
        elif self.dived:
            self.solver.set_bounds(
                np.arange(self.width), self.program.lower[: self.width], self.program.upper[: self.width]
            )
            self.dived = False

    def set_targets(self, lowest: Array, highest: Array) -> None:
        self.solver.set_row_bounds(self.linking_rows, lowest, highest)

    def price_deviations(self, above: Array, below: Array) -> None:
        """The prices of the elastic slacks. Infinity forbids it."""
        deviations, prices = np.concatenate([self.above, self.below]), np.concatenate([above, below])
        allowed = np.isfinite(prices)
        self.program.cost[deviations], self.program.upper[deviations] = (
            np.where(allowed, prices, 0.0),
            np.where(allowed, np.inf, 0.0),
        )
        self.solver.set_costs(deviations, self.program.cost[deviations])
        self.solver.set_bounds(deviations, self.program.lower[deviations], self.program.upper[deviations])

    def reached(self, solution: Array) -> Array:
        """What a solution makes of each linking variable."""
        return (self.program.matrix @ solution)[self.linking_rows] + solution[self.above] - solution[self.below]
