"""A program with its steps merged: a quick guess at the year's levels and prices."""

import numpy as np
from scipy import sparse

from .program import Guide, Program
from .switches import Indices, Switches, sum_by


class Coarse:
    """Each quantity is held constant for `merged` steps, and each row is summed over them."""

    def __init__(self, fine: Program, merged: int) -> None:
        self._fine = fine
        (self._columns, column_step), (self._rows, row_step) = (
            _groups(steps, merged) for steps in (fine.column_step, fine.row_step)
        )
        columns, rows, entries = self._columns, self._rows, fine.matrix.tocoo()
        members = np.bincount(columns)
        matrix = sparse.csr_array(
            (entries.data, (rows[entries.row], columns[entries.col])), (len(row_step), len(members))
        )
        row_lower, row_upper = sum_by(rows, fine.row_lower), sum_by(rows, fine.row_upper)
        free = np.repeat(np.isinf(row_lower) & np.isinf(row_upper), np.diff(matrix.indptr))
        matrix.data[free | (np.abs(matrix.data) < 1e-9)] = 0.0
        matrix.eliminate_zeros()
        self.program = Program(
            sum_by(columns, fine.cost),
            sum_by(columns, fine.lower) / members,
            sum_by(columns, fine.upper) / members,
            matrix,
            row_lower,
            row_upper,
            fine.constant,
            Switches.none(),
            sum_by(columns, fine.slack) > 0,
            column_step,
            row_step,
        )

    def refined(self, guide: Guide) -> Guide:
        return Guide(guide.solution[self._columns], guide.duals[self._rows])


def _groups(steps: Indices, merged: int) -> tuple[np.ndarray, Indices]:
    """Each column's or row's group, and each group's coarse step."""
    width, stepwise = np.count_nonzero(steps == 0), np.flatnonzero(steps >= 0)
    groups = steps[stepwise] // merged * width + stepwise % max(width, 1)
    count, yearly = groups.max(initial=-1) + 1, len(steps) - len(stepwise)
    coarse_steps = np.concatenate([np.arange(count) // max(width, 1), np.full(yearly, -1)])
    return np.concatenate([groups, count + np.arange(yearly)]).astype(np.int32), coarse_steps
