"""An LP of a few rows that is solved thousands of times, where each call to HiGHS costs as much as the simplex."""

import highspy
import numpy as np

from ...study.core.values import Array
from ..compiler.program import Program
from .highs import Solver

_OPTIMAL = highspy.HighsModelStatus.kOptimal
_INFEASIBLE = highspy.HighsModelStatus.kInfeasible


class SmallSolver(Solver):
    """Its numbers are always set all at once."""

    def __init__(self, program: Program) -> None:
        super().__init__(program, simplex_scale_strategy=0)
        self._all_columns = np.arange(len(program.cost), dtype=np.int32)
        self._all_rows = np.arange(len(program.row_lower), dtype=np.int32)

    def set_sides(self, lower: Array, upper: Array) -> None:
        self._rows = lower, upper
        self._highs.changeRowsBounds(len(lower), self._all_rows, lower, upper)

    def set_factor(self, row: int, column: int, factor: float) -> None:
        self._highs.changeCoeff(row, column, factor)

    def set_all_costs(self, costs: Array) -> None:
        self._highs.changeColsCost(len(costs), self._all_columns, costs)

    def optimum(self, lower: Array, upper: Array) -> Array | None:
        """Within these bounds of the columns. None where there is no solution."""
        self._highs.changeColsBounds(len(lower), self._all_columns, lower, upper)
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == _OPTIMAL or (status != _INFEASIBLE and self.solve()):
            return self.solution
        return None
