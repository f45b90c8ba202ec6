"""Priced peaks. One badly committed hour sets a whole year's charge, so both sides of the gap hang on a few days."""

from dataclasses import replace

import numpy as np

from ...study.core.values import Array
from ..compiler.program import Program
from ..model.operation import FEASIBILITY
from ..settings import SolverSettings
from ..solver.highs import Deadline
from ..solver.hull_lp import HullLP
from ..solver.integer import dive, is_operation, solve_milp
from ..solver.lean import loaded_solver
from ..solver.probing import PROBING_SHARE
from .fix_and_optimise import REPAIR_GAP, Windows, small_search

_PEAK_WINDOWS = 150
"""For lowering a peak. With more days over it than this, a pass with another estimate is the better hope."""
_PEAK_DAYS = (1, 2, 4)
"""How far those windows reach on each side. The wider is tried where fixed ends may hold the peak up."""
_PEAK_SEARCH_DAYS = 50
"""How many days of those windows may go to branch and bound, at about a tenth of a second each."""


class Peaks:
    def __init__(
        self, windows: Windows, exact: Program, day: int, deadline: Deadline, settings: SolverSettings
    ) -> None:
        self._windows, self._program, self._day, self._deadline, self._settings = (
            windows,
            exact,
            day,
            deadline,
            settings,
        )
        self._priced: list[int] = windows.peaks[exact.cost[windows.peaks] > 0].tolist()
        self._search_days, self._hull_effort = 0, 0
        self._binding: dict[int, int] = {}
        """For each peak, the step whose days last kept it from falling further."""

    def shave(self, solution: Array, levels: Array, tolerance: float) -> Array:
        """Lowers each peak towards its level in `levels`, by solving the days on which it is highest again.

        A block cannot see that the state it hands on forces the next one over the peak. A window across the seam can.
        What would gain less than `tolerance` is left.
        """
        solution = solution.copy()
        for peak in self._priced:
            level, slight = max(levels[peak], self._program.lower[peak]), tolerance / self._program.cost[peak]
            self._search_days = _PEAK_SEARCH_DAYS
            for _ in range(_PEAK_WINDOWS):
                step = self._lower_to_need(peak, solution)
                if solution[peak] <= level + slight or step < 0 or self._search_days <= 0 or self._deadline.passed:
                    break
                reached = level
                for days in _PEAK_DAYS:
                    reached = self._lower_days(solution, peak, step, days, level, tolerance)
                    if reached <= level + slight:
                        break
                if reached > level:
                    level, self._binding[peak] = reached, step
            self._lower_to_need(peak, solution)
        return solution

    def _lower_days(self, solution: Array, peak: int, step: int, days: int, level: float, tolerance: float) -> float:
        """Changes the days round a step, and returns the peak that they then need, but no less than `level`."""
        columns, window = self._windows.fixed(next(self._windows.around(np.array([step]), days * self._day)), solution)
        own = np.flatnonzero(columns == peak).item()
        window.lower[own] = level
        found = self._dived(window, own, solution[columns], tolerance)
        if found is None or (found[own] - level) * window.cost[own] > tolerance:
            self._search_days -= 2 * days
            start = solution[columns] if found is None else found
            options = {"mip_rel_gap": 0.0, "mip_abs_gap": tolerance, **small_search()}
            found = solve_milp(window.without_slack(), self._deadline, start, **options).solution
        if found is None or found[own] >= solution[peak]:
            return float(solution[peak])
        reached, found[own] = float(found[own]), solution[peak]
        solution[columns] = found
        return reached

    def _dived(self, window: Program, peak: int, operation: Array, tolerance: float) -> Array | None:
        """On the plain LP, and on the hull of the units' states if that leaves the peak too high."""
        solver = loaded_solver(window)
        if not solver.try_solve():
            return None
        relaxed = solver.solution
        plain = dive(window, solver, relaxed, peaks=np.array([peak]))
        found = [plain] if plain is not None and is_operation(window, plain) else []
        is_too_high = not found or (found[0][peak] - relaxed[peak]) * window.cost[peak] > tolerance
        may_try = self._hull_effort < self._settings.hull_effort and not self._deadline.passed
        if is_too_high and may_try and (hull := HullLP.of(window.without_slack(), relaxed, operation, self._settings)):
            careful = hull.dive(PROBING_SHARE * tolerance)
            found += [] if careful is None else [careful]
            self._hull_effort += hull.effort
        return min(found, key=window.value, default=None)

    def least(self, solution: Array) -> Array:
        """The columns' lower bounds, with each peak raised to what it is proven to need.

        The LP lets a unit run at a fraction to shave a peak. The days round the peak of an operation, as a MILP that
        may start and end as it likes, show how far true units can: optimisation-based bound tightening.
        """
        program, windows, lower, solution = self._program, self._windows, self._program.lower.copy(), solution.copy()
        options = {"mip_rel_gap": REPAIR_GAP, **small_search()}
        for peak in self._priced if program.indicators.is_load.any() else ():
            if (step := self._lower_to_need(peak, solution)) >= 0:
                steps = next(windows.around(np.array([self._binding.get(peak, step)]), _PEAK_DAYS[-1] * self._day))
                columns = np.append(windows.own_columns(steps), windows.peaks)
                window = program.part(columns, windows.rows_within(columns)).without_slack()
                window = replace(window, cost=(columns == peak).astype(float))
                least = solve_milp(window, self._deadline, solution[columns], **options).bound
                lower[peak] = max(lower[peak], min(least, solution[peak]) - FEASIBILITY)
        return lower

    def _lower_to_need(self, peak: int, solution: Array) -> int:
        """Sets a peak to the least that its rows allow, and returns the step that needs it."""
        program = self._program
        by_column = self._windows.by_column
        entries = slice(by_column.indptr[peak], by_column.indptr[peak + 1])
        rows = by_column.indices[entries]
        factors = by_column.data[entries]
        if not len(rows):
            return -1
        # A row that only holds the peak down, such as a limit on cost, asks for none of it.
        sides = np.where(factors < 0, program.row_upper[rows], program.row_lower[rows])
        needs = solution[peak] + (sides - (program.matrix @ solution)[rows]) / factors
        solution[peak] = max(needs.max(), program.lower[peak])
        return int(program.row_step[rows[needs.argmax()]])
