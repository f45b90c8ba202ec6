"""The year as seen from its links: each block's value is known only by cuts from below, so the optimum is a bound."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..study.values import Array
from .blocks import Block, Links
from .highs import Solver
from .program import Program
from .switches import Switches


class Master:
    """Its columns: the links, then each block's value."""

    def __init__(self, links: Links) -> None:
        self._links, year = links, links.program
        shared = np.zeros(len(year.cost), bool)
        shared[links.columns] = True
        pattern = sparse.csr_array((np.ones(year.matrix.nnz), year.matrix.indices, year.matrix.indptr), year.matrix.shape)
        # Beside the yearly rows, those on links alone, such as a storage's level against its size.
        plain = np.flatnonzero((pattern @ ~shared == 0) & (pattern @ shared > 0))
        plain = np.setdiff1d(plain, links.yearly)
        rows = np.concatenate([links.yearly, plain])
        on_columns = year.matrix[rows][:, links.columns].tocoo()
        once = (on_columns.row >= len(links.yearly)) | (links.owner[on_columns.col] < 0)
        shares = np.arange(len(links.columns), links.size)
        entries = np.concatenate([on_columns.data[once], np.ones(len(shares))])
        places = (
            np.concatenate([on_columns.row[once], np.tile(np.arange(len(links.yearly)), links.count)]),
            np.concatenate([on_columns.col[once], shares]),
        )
        width, free = links.size + links.count, np.full(links.count, np.inf)
        least, most = links.share_bounds()
        self.program = Program(
            np.concatenate([year.cost[links.columns] * (links.owner < 0), np.zeros(len(shares)), np.ones(links.count)]),
            np.concatenate([year.lower[links.columns], least, -free]),
            np.concatenate([year.upper[links.columns], most, free]),
            sparse.csr_array((entries, tuple(place.astype(np.int32) for place in places)), (len(rows), width)),
            year.row_lower[rows],
            year.row_upper[rows],
            year.constant,
            Switches.none(),
            np.pad(year.slack[links.columns] & (links.owner < 0), (0, width - len(links.columns))),
            np.full(width, -1),
            np.full(len(rows), -1),
        )
        self.solver = Solver(self.program)
        self._new: list[tuple[Array, Array, float]] = []

    def cut(self, number: int, block: Block, at: Array, slope: Array) -> None:
        """Takes note of a block that has just been solved with its links at `at`."""
        slope = np.where(np.abs(slope) > 1e-8, slope, 0.0)
        columns = np.append(block.links[slope != 0], self._links.size + number)
        self._new.append((columns, np.append(-slope[slope != 0], 1.0), block.solver.value - float(slope @ at)))

    def flush(self) -> None:
        if not self._new:
            return
        columns, factors, floors = zip(*self._new, strict=True)
        starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
        shape = len(floors), len(self.program.cost)
        cuts = sparse.csr_array((np.concatenate(factors), np.concatenate(columns, dtype=np.int32), starts), shape)
        lower, upper, program = np.array(floors), np.full(len(floors), np.inf), self.program
        self.solver.add_rows(cuts, lower, upper)
        self.program = replace(
            program,
            matrix=sparse.csr_array(sparse.vstack([program.matrix, cuts], format="csr")),
            row_lower=np.concatenate([program.row_lower, lower]),
            row_upper=np.concatenate([program.row_upper, upper]),
        )
        self._new = []

    def solve(self) -> tuple[float, Array] | None:
        """The bound and its links. None while the cuts leave it open."""
        self.flush()
        if not self.solver.try_solve():
            return None
        return self.solver.value, self.solver.solution[: self._links.size]
