"""Rounds the units' states by diving with probing: a decision that costs much is tried the other way too.

This is strong branching without a tree. It pays on a tight LP, whose value shows at once what a decision costs.
"""

import math

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import Program
from .commitment import DECISION_SPACING, INTEGRALITY
from .lean import LPSolver

PROBING_SHARE = 0.1
"""What a decision may cost without being tried the other way, as a share of what there is to gain."""


class ProbingDive:
    """Works on the solver's LP, and leaves its decisions there as bounds."""

    def __init__(self, program: Program, solver: LPSolver, tolerance: float) -> None:
        """A rise of the LP's value up to `tolerance` is taken as it is."""
        indicators = program.indicators
        self._columns = indicators.column[indicators.is_explicit[indicators.indicator]]
        self._fixed = program.lower == program.upper
        """Within its tolerance, the solver may leave even these a little fractional."""
        self._program, self._solver, self._tolerance = program, solver, tolerance

    def round(self) -> Array | None:
        """From the optimum that the solver holds. None where a decision can go neither way."""
        solution = self._solver.solution
        while len(columns := self._next(solution)):
            if not self._decide(columns, np.round(solution[columns]), self._solver.value):
                return None
            solution = self._solver.solution
        return solution

    def _next(self, solution: Array) -> Indices:
        """The fullest fractional step of each neighbourhood."""
        on = solution[self._columns]
        fractional = np.flatnonzero((on > INTEGRALITY) & (on < 1 - INTEGRALITY) & ~self._fixed[self._columns])
        taken, chosen = np.zeros(self._program.steps, bool), []
        for column in self._columns[fractional[np.argsort(-on[fractional], kind="stable")]].tolist():
            if not taken[step := self._program.column_step[column]]:
                taken[max(step - DECISION_SPACING, 0) : step + DECISION_SPACING + 1] = True
                chosen.append(column)
        return np.array(chosen, np.intp)

    def _decide(self, columns: Indices, states: Array, before: float) -> bool:
        """All at once if that is cheap, or else the first half. The solver is left at the optimum of what is fixed."""
        value = self._value_with(columns, states)
        if value - before <= self._tolerance * len(columns):
            return True
        if len(columns) > 1:
            later = columns[(half := len(columns) // 2) :]
            self._solver.set_bounds(later, self._program.lower[later], self._program.upper[later])
            self._fixed[later] = False
            return self._decide(columns[:half], states[:half], before)
        other = self._value_with(columns, 1 - states, enough=value)
        return other < value or self._value_with(columns, states) < math.inf

    def _value_with(self, columns: Indices, states: Array, enough: float = math.inf) -> float:
        self._solver.set_bounds(columns, states, states)
        self._fixed[columns] = True
        return self._solver.value if self._solver.solve(enough) and self._solver.is_optimal else math.inf
