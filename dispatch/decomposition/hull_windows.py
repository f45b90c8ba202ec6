"""Unit commitment week by week, on the hull of each step's states: a higher bound, and a better operation."""

import math
from dataclasses import replace

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import PrimalDual, Program
from ..settings import SolverSettings
from ..solver.highs import Deadline
from ..solver.hull_lp import HullLP
from ..solver.probing import PROBING_SHARE
from .fix_and_optimise import HOPELESS_SHARE, WINDOW_GAP_SHARE, Windows

_HULL_TRIALS = 4
"""After this many windows, their rate of progress shows whether the rest are hopeless."""


class HullWindows:
    def __init__(
        self, windows: Windows, exact: Program, gap: float, deadline: Deadline, settings: SolverSettings
    ) -> None:
        self._windows, self._program, self._gap = windows, exact.without_slack(), gap
        self._deadline, self._settings, self._effort = deadline, settings, 0

    def tighten(self, relaxed: PrimalDual, solution: Array, length: int) -> tuple[Array, float]:
        """A better operation and a bound, as `Windows.tighten` gives them. An LP and a dive replace its search."""
        solution, least = solution.copy(), self._program.value(relaxed.solution)
        windows = self._windows.by_loss(relaxed, solution, length, 0)
        slight = WINDOW_GAP_SHARE * self._gap * abs(least) / len(windows)
        rises, is_hopeless = self._sweep(windows, relaxed, solution, least, slight)
        if not is_hopeless:  # those windows had to keep their ends, and these lie across them
            across = self._windows.by_loss(relaxed, solution, length, length // 2)
            across = sorted(((steps, loss - rises[steps].sum()) for steps, loss in across), key=lambda each: -each[1])
            self._sweep(across, relaxed, solution, least + rises.sum(), slight, for_bound=False)
        return solution, least + float(rises.sum())

    def _sweep(
        self,
        windows: list[tuple[Indices, float]],
        relaxed: PrimalDual,
        solution: Array,
        bound: float,
        slight: float,
        for_bound: bool = True,
    ) -> tuple[Array, bool]:
        """Improves `solution`. Returns what each step adds to `bound`, and whether the gap proved out of reach.

        From then on the windows do without the hull, which is several times faster and still mends the worst.
        """
        settings, rises, is_hopeless = self._settings, np.zeros(self._program.steps), False
        at_first, tried, total = self._missing(solution, bound), 0.0, sum(loss for _, loss in windows)
        for done, (steps, loss) in enumerate(windows):
            missing = self._missing(solution, bound + rises.sum())
            to_come = (at_first - missing) / tried * (total - tried) if done >= _HULL_TRIALS else math.inf
            is_hopeless = is_hopeless or to_come < HOPELESS_SHARE * missing
            if missing <= 0 or loss <= slight or (is_hopeless and (not for_bound or loss <= total / len(windows))):
                break
            own = replace(settings, hull_units=0) if is_hopeless else settings
            rise = self._solve(steps, relaxed, solution, slight, max(slight, PROBING_SHARE * loss), own)
            rises[steps], tried = for_bound * rise / len(steps), tried + loss
        return rises, is_hopeless

    def _missing(self, solution: Array, bound: float) -> float:
        """What is still to be closed. Nothing once the time or the effort is used up."""
        value = self._program.value(solution)
        is_over = self._deadline.passed or self._effort >= self._settings.hull_effort
        return 0.0 if is_over else value - bound - self._gap * abs(value)

    def _solve(
        self,
        steps: Indices,
        relaxed: PrimalDual,
        solution: Array,
        slight: float,
        tolerance: float,
        settings: SolverSettings,
    ) -> float:
        """Improves `solution` in these steps, unless it is `slight` from their bound. Returns its rise."""
        columns, rows, fixed = self._windows.fixed_with_rows(steps, solution)
        fixed = fixed.without_slack()
        priced = self._priced(fixed, columns, rows, relaxed.duals)
        fractional, operation = relaxed.solution[columns], solution[columns]
        if not (hull := HullLP.of(priced, fractional, operation, settings)):
            return 0.0
        least = min(hull.bound(), priced.value(operation))
        if priced.value(operation) - least > slight:
            hull.change_to(fixed)
            found = hull.dive(tolerance)
            if found is not None and fixed.value(found) < fixed.value(operation):
                solution[columns] = found
        self._effort += hull.effort
        return max(least - priced.value(fractional), 0.0)

    def _priced(self, fixed: Program, columns: Indices, rows: Indices, duals: Array) -> Program:
        """The rows that leave the window are priced and not kept. A peak costs what the duals charge these steps."""
        program, by_column = self._program, self._windows.by_column[:, columns]
        inside = np.intersect1d(self._windows.rows_within(columns), rows)  # a row on a peak alone is in no window
        inside = inside[program.row_step[inside] >= 0]
        kept, outside = np.isin(rows, inside), duals.copy()
        outside[inside] = 0.0
        of_steps = program.cost[columns] - by_column.T @ outside
        return replace(
            fixed,
            cost=np.where(fixed.column_step >= 0, of_steps, by_column.T @ (duals - outside)),
            lower=program.lower[columns],
            row_lower=np.where(kept, fixed.row_lower, -np.inf),
            row_upper=np.where(kept, fixed.row_upper, np.inf),
        )
