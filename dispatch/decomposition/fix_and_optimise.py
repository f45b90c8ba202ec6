"""Fix-and-optimise (Helber and Sahling, International Journal of Production Economics 123, 2010).

A window of steps is solved again with the rest of the horizon fixed, which repairs or improves an operation. With the
rest priced instead, the window gives a bound.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from ...study import InputError
from ...study.core.values import Array
from ..compiler.indicators import Indices, sum_by
from ..compiler.program import PrimalDual, Program
from ..model.operation import FEASIBILITY
from ..solver.commitment import REPAIR_STEPS
from ..solver.highs import Deadline, Incumbent
from ..solver.integer import dive, is_operation, solve_milp, violated_indicators
from ..solver.lean import loaded_solver

_REPAIR_DAYS = (1, 3, 9)
"""How far the window reaches on each side of a violation, in turn."""
REPAIR_GAP = 0.01
"""A repair has to be feasible, not good: it touches a few days of a year."""
_FAILURES_PER_PROOF = 12
"""After each so many failed repairs, one is tried as a proof that there is no operation. A design that fails all summer
would else take minutes, and one that fails on fewer days is mended elsewhere, for a truer message."""
_WINDOW_NODES = 200
"""HiGHS closes most windows at the root. One that needs more nodes than this seldom repays them."""
WINDOW_GAP_SHARE = 0.3
"""The share of the gap that all windows together may leave open."""
_TRIAL_WINDOWS = 8
"""After this many windows, the rest are given up if they seem hopeless."""
HOPELESS_SHARE = 0.7
"""Windows are hopeless if, at their rate of progress, they would close less than this share of what is missing."""

_PROOFS_TRIED = 5  # an infeasible design fails in its first few windows, or for a reason that no window shows


class Windows:
    def __init__(self, program: Program, exact: Program, day: int, deadline: Deadline) -> None:
        """`exact` is `program` without its tie-breaks, and `day` the number of steps in a day."""
        self._program, self._day, self._deadline = program, day, deadline
        self._exact = exact
        self._is_refuted = False
        self._width = np.count_nonzero(program.column_step == 0)
        self.peaks = np.flatnonzero((program.column_step < 0) & ~program.slack)

    @cached_property
    def by_column(self) -> sparse.csc_array:
        return sparse.csc_array(self._program.matrix)

    def repair(self, solution: Array) -> tuple[Array, bool]:
        """Removes slack and violations of rows and indicators, in windows that grow. Also says whether all are gone.

        Where many windows fail, it ends as soon as one of them proves that there is no operation.
        """
        solution, failures = solution.copy(), 0
        for days in _REPAIR_DAYS:
            if not len(violations := self._violated_steps(solution)):
                return solution, True
            for steps in self.around(violations, days * self._day):
                columns, window = self.fixed(steps, solution)
                if (found := _any_operation(window).solution) is not None:
                    solution[columns] = found
                elif (failures := failures + 1) % _FAILURES_PER_PROOF == 0 and self._refutes(steps):
                    return solution, False
        return solution, not len(self._violated_steps(solution))

    def rows_within(self, columns: Indices) -> Indices:
        touched, counts = np.unique(self.by_column[:, columns].indices, return_counts=True)
        return touched[counts == np.diff(self._program.matrix.indptr)[touched]]

    def proves_infeasible(self, solution: Array) -> bool:
        """Whether the days round some violation have no operation, whatever the rest of the year hands them."""
        windows = islice(self.around(self._violated_steps(solution), self._day), _PROOFS_TRIED)
        return self._is_refuted or any(map(self._refutes, windows))

    def _refutes(self, steps: Indices) -> bool:
        free = self._priced(steps, np.zeros(len(self._program.row_lower)))[1]
        found = _any_operation(replace(free, cost=np.zeros(len(free.cost))))
        self._is_refuted |= found.bound == math.inf
        return self._is_refuted

    def _violated_steps(self, solution: Array) -> Indices:
        program = self._program
        activity = program.matrix @ solution
        tolerance = FEASIBILITY * np.maximum(np.abs(activity) * (program.row_step < 0), 1.0)
        violated_rows = (activity < program.row_lower - tolerance) | (activity > program.row_upper + tolerance)
        indicator_bounds = violated_indicators(program, solution)[program.indicators.indicator]
        outside = np.abs(np.clip(solution, program.lower, program.upper) - solution)
        steps = [
            program.column_step[outside > FEASIBILITY * np.maximum(np.abs(solution), 1.0)],
            program.row_step[violated_rows & (program.row_step >= 0)],
            program.column_step[program.slack & (solution > FEASIBILITY)],
            program.column_step[program.indicators.column[indicator_bounds]],
        ]
        for row in np.flatnonzero(violated_rows & (program.row_step < 0)):
            # A yearly row is repaired where it carries most.
            entries = program.matrix[[row]].tocoo()
            carried = np.abs(entries.data * solution[entries.col]) * (program.column_step[entries.col] >= 0)
            steps.append(program.column_step[entries.col[[carried.argmax()]]] if len(carried) else np.zeros(1, int))
        return np.unique(np.maximum(np.concatenate(steps), 0))

    def around(self, violations: Indices, reach: int) -> Iterator[Indices]:
        end = -1
        for violation in violations.tolist():
            if violation > end:
                end = int(violations[violations <= violation + 2 * reach][-1])
                yield np.unique(np.arange(violation - reach, end + reach) % self._program.steps)

    def own_columns(self, steps: Indices) -> Indices:
        return (steps[:, None] * self._width + np.arange(self._width)).ravel()

    def fixed(self, steps: Indices, solution: Array) -> tuple[Indices, Program]:
        """The window with the rest of the year as it is. A peak may rise."""
        columns, _, window = self.fixed_with_rows(steps, solution)
        return columns, window

    def fixed_with_rows(self, steps: Indices, solution: Array) -> tuple[Indices, Indices, Program]:
        own = self.own_columns(steps)
        columns, rows = np.concatenate([own, self.peaks]), np.unique(self.by_column[:, own].indices)
        window = self._program.part(columns, rows, solution)
        window.lower[len(own) :] = solution[self.peaks]
        return columns, rows, window

    def by_loss(self, relaxed: PrimalDual, solution: Array, length: int, shift: int) -> list[tuple[Indices, float]]:
        """The steps of each window, and what an operation loses there against the LP. The greatest loss first."""
        program = self._exact
        window_of_step = np.minimum(
            (np.arange(program.steps) + shift) % program.steps // length, max(program.steps // length - 1, 0)
        )
        reduced = program.cost - program.matrix.T @ relaxed.duals
        moved = solution - relaxed.solution
        by_column, by_row = reduced * moved, relaxed.duals * (program.matrix @ moved)
        where, loss = np.concatenate([program.column_step, program.row_step]), np.concatenate([by_column, by_row])
        losses = sum_by(window_of_step[where[where >= 0]], loss[where >= 0])
        return [(np.flatnonzero(window_of_step == n), float(losses[n])) for n in np.argsort(-losses, kind="stable")]

    def tighten(self, relaxed: PrimalDual, solution: Array, gap: float, length: int, shift: int) -> tuple[Array, float]:
        """Branch and bound in windows, those that lose most against the LP first, until the gap is closed.

        With the rows that leave a window priced at the LP's duals, its bound may rise above its part of the LP's
        value. These rises add up, since the windows share no row: a Lagrangian bound on the whole year.
        """
        program, solution = self._exact, solution.copy()
        windows = self.by_loss(relaxed, solution, length, shift)
        bound = program.value(relaxed.solution)
        allowed = gap * abs(bound)
        options = {
            "mip_rel_gap": 0.0,
            "mip_abs_gap": WINDOW_GAP_SHARE * allowed / len(windows),
            **small_search(),
        }
        distance, tried = program.value(solution) - bound, 0.0
        for done, (steps, loss) in enumerate(windows):
            value = program.value(solution)
            gained = (distance - value + bound) / max(tried, 1e-12)
            if done >= _TRIAL_WINDOWS and gained * distance < HOPELESS_SHARE * (distance - allowed):
                break  # at this rate, all windows together would not close it
            tried += loss
            if value - bound <= gap * abs(value) or loss <= options["mip_abs_gap"] or self._deadline.passed:
                break
            columns, window = self._priced(steps, relaxed.duals)
            rise = 0.0
            with suppress(InputError):  # the duals' noise can leave a priced window unbounded
                least = solve_milp(window, self._deadline, solution[columns], **options).bound
                rise = max(min(least, window.value(solution[columns])) - window.value(relaxed.solution[columns]), 0.0)
            bound += rise
            if loss - rise > 2 * options["mip_abs_gap"]:
                columns, window = self.fixed(steps, solution)
                better = solve_milp(window.without_slack(), self._deadline, solution[columns], **options).solution
                if better is not None and window.value(better) < window.value(solution[columns]):
                    solution[columns] = better
        return solution, bound

    def _priced(self, steps: Indices, duals: Array) -> tuple[Indices, Program]:
        program, columns = self._exact, self.own_columns(steps)
        inside, outside = self.rows_within(columns), duals.copy()
        outside[inside] = 0.0
        window = program.part(columns, inside).without_slack()
        return columns, replace(window, cost=window.cost - self.by_column[:, columns].T @ outside)


def small_search() -> dict[str, Any]:
    """Restarts and the feasibility jump cost a small MILP more than they save."""
    return {
        "mip_max_nodes": _WINDOW_NODES,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_allow_restart": False,
    }


def _any_operation(window: Program) -> Incumbent:
    """One without slack. Rounding may use it on the way, which shows where a binary was set wrongly."""
    strict, options = window.without_slack(), {"mip_rel_gap": REPAIR_GAP, **small_search()}
    solver = loaded_solver(strict)
    if not solver.solve():
        return Incumbent(None, math.inf)
    relaxed, slack = solver.solution, np.flatnonzero(window.slack)
    solver.set_bounds(slack, window.lower[slack], window.upper[slack])
    solver.set_costs(slack, window.cost[slack])
    if (found := dive(window, solver, relaxed)) is not None:
        if is_operation(window, found):
            return Incumbent(found, -math.inf)
        near = solve_milp(_free_near_violations(strict, found, REPAIR_STEPS), Deadline(), **options)
        if near.solution is not None:
            return Incumbent(near.solution, -math.inf)
    return solve_milp(strict, Deadline(), **options)


def _free_near_violations(window: Program, solution: Array, reach: int) -> Program:
    """With the minimum loads kept as they are, but for the steps round a violation."""
    indicators, steps = window.indicators, window.column_step
    off_by, on_by = indicators.distances(solution)
    broken = indicators.column[violated_indicators(window, solution)[indicators.indicator]]
    violations = np.concatenate([steps[window.slack & (solution > FEASIBILITY)], steps[broken]])
    kept = indicators.is_load.copy()
    kept[
        indicators.indicator[np.isin(steps[indicators.column], violations[:, None] + np.arange(-reach, reach + 1))]
    ] = False
    lower, upper = indicators.bounds(kept, on_by < off_by, window.lower, window.upper)
    return replace(window, lower=lower, upper=upper)
