"""Unit commitment week by week, on the hull of each step's states: a higher bound, and a better operation."""

from dataclasses import replace

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import PrimalDual, Program
from ..settings import SolverSettings
from ..solver.highs import Deadline
from ..solver.hull_lp import HullLP
from .fix_and_optimise import Windows


class HullWindows:
    def __init__(
        self, windows: Windows, exact: Program, gap: float, deadline: Deadline, settings: SolverSettings
    ) -> None:
        self._windows, self._program, self._gap = windows, exact.without_slack(), gap
        self._deadline, self._settings = deadline, settings

    def tighten(self, relaxed: PrimalDual, solution: Array, length: int) -> tuple[Array, float]:
        """A better operation and a bound, as `Windows.tighten` gives them. An LP and a dive replace its search."""
        program, solution = self._program, solution.copy()
        bound, rises = program.value(relaxed.solution), np.zeros(program.steps)
        windows = self._windows.by_loss(relaxed, solution, length, 0)
        slight = self._settings.window_gap_share * self._gap * abs(bound) / len(windows)
        for done, (steps, loss) in enumerate(windows):
            if loss <= slight or self._missing(solution, bound + rises.sum()) <= 0:
                break
            explained = rises.sum() / sum(loss for _, loss in windows[: done or 1])
            if done == self._settings.hull_trials and explained < self._settings.least_hull_rise:
                # The LP errs over time, as where a tank is too small for a whole run. The plain one dives as well.
                self._settings = replace(self._settings, hull_units=0)
            rises[steps] = self._solve(steps, relaxed, solution, slight, slight) / len(steps)
        bound += float(rises.sum())

        # The first windows had to keep their ends. These lie across them, and are given up once they gain too little.
        across = self._windows.by_loss(relaxed, solution, length, length // 2)
        across = sorted(((steps, loss - rises[steps].sum()) for steps, loss in across), key=lambda each: -each[1])
        before, tried, left = program.value(solution), 0.0, sum(loss for _, loss in across)
        for done, (steps, loss) in enumerate(across):
            missing, gained = self._missing(solution, bound), before - program.value(solution)
            hopeless = gained * (left - tried) < self._settings.hopeless_share * missing * tried
            if missing <= 0 or loss <= slight or (hopeless and done >= self._settings.trial_windows):
                break
            self._solve(steps, relaxed, solution, slight, self._settings.fine_probing_share * slight)
            tried += loss
        return solution, bound

    def _missing(self, solution: Array, bound: float) -> float:
        """What is still to be closed. Nothing once the time is up."""
        value = self._program.value(solution)
        return 0.0 if self._deadline.passed else value - bound - self._gap * abs(value)

    def _solve(self, steps: Indices, relaxed: PrimalDual, solution: Array, slight: float, tolerance: float) -> float:
        """Improves `solution` in these steps, unless it is `slight` from their bound. Returns its rise."""
        columns, rows, fixed = self._windows.fixed_with_rows(steps, solution)
        fixed = fixed.without_slack()
        priced = self._priced(fixed, columns, rows, relaxed.duals)
        fractional, operation = relaxed.solution[columns], solution[columns]
        if not (hull := HullLP.of(priced, fractional, operation, self._settings)):
            return 0.0
        least = min(hull.bound(), priced.value(operation))
        if priced.value(operation) - least > slight:
            hull.change_to(fixed)
            found = hull.dive(tolerance)
            if found is not None and fixed.value(found) < fixed.value(operation):
                solution[columns] = found
        return max(least - priced.value(fractional), 0.0)

    def _priced(self, fixed: Program, columns: Indices, rows: Indices, duals: Array) -> Program:
        """The rows that leave the window are priced and not kept. A peak costs what the duals charge these steps."""
        program, by_column = self._program, self._windows.by_column[:, columns]
        inside = self._windows.rows_within(columns)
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
