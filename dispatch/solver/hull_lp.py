"""A window's LP with the hull of its units' states, which gives a bound and an operation."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...study import InputError
from ...study.core.values import Array
from ..compiler.indicators import Indices, Mask
from ..compiler.program import Program
from ..compiler.state_hull import with_state_hull
from ..model.operation import FEASIBILITY, SolverError
from ..settings import SolverSettings
from .integer import dive, is_operation
from .lean import solver_for
from .probing import ProbingDive

_HULL_REACH = 6
"""The steps on each side of a fractional one that are taken too, or the LP would move its fractions there."""
_HULL_LIMITING_SHARE = 0.5
"""A flow that never comes to this share of its upper bound does without that bound."""


class HullLP:
    def __init__(self, window: Program, units: Indices, limiting: Mask) -> None:
        """Without `units`, it is the plain LP."""
        self._program, self._width = (
            with_state_hull(window, units, limiting) if len(units) else window,
            len(window.cost),
        )
        self._solver = solver_for(self._program, scaled_as=window)
        self._solver.load(self._program)

    @classmethod
    def of(cls, window: Program, relaxed: Array, operation: Array, settings: SolverSettings) -> "HullLP | None":
        """For the units and steps in which the plain LP's solution differs from an operation. None if it does not."""
        indicators = window.indicators
        # A plant of size 1 that is on or off passes for a binary, but only in the steps in which it is available.
        rules = np.setdiff1d(indicators.rule, indicators.rule[~indicators.is_explicit])
        if not len(rules):
            return None
        units = indicators.column[np.isin(indicators.rule[indicators.indicator], rules)].reshape(len(rules), -1)
        apart, steps = np.abs(relaxed - operation)[units], window.column_step[units[0]]
        near = np.abs(steps[:, None] - steps[apart.max(axis=0) > FEASIBILITY]) <= _HULL_REACH
        if not near.any():
            return None
        units = units[np.sort(np.argsort(-apart.sum(axis=1), kind="stable")[: settings.hull_units])]
        used = (np.maximum(relaxed, operation) >= _HULL_LIMITING_SHARE * window.upper)[window.column_step >= 0]
        limiting = np.zeros(len(window.cost), bool)
        limiting[window.column_step >= 0] = np.tile(used.reshape(len(steps), -1).any(axis=0), len(steps))
        return cls(window, units[:, near.any(axis=1)], limiting)

    @property
    def effort(self) -> int:
        return self._solver.effort

    def bound(self) -> float:
        """What the duals prove."""
        return self._solver.dual_bound(self._program) if self._solver.try_solve() else -math.inf

    def change_to(self, window: Program) -> None:
        """Takes the costs and sides of a window that has the same matrix, and no wider bounds."""
        own = {name: getattr(window, name) for name in ("cost", "lower", "row_lower", "row_upper")}
        whole = {name: np.append(new, getattr(self._program, name)[len(new) :]) for name, new in own.items()}
        self._program = replace(self._program, **whole)
        self._solver.set_objective(self._program)
        self._solver.set_bounds(np.arange(self._width), window.lower, window.upper)
        self._solver.set_row_bounds(np.arange(len(window.row_lower)), window.row_lower, window.row_upper)

    def dive(self, tolerance: float) -> Array | None:
        """An operation of the window. A decision that costs more than `tolerance` is tried both ways."""
        program = self._program
        solver = self._solver
        peaks = np.flatnonzero(program.column_step[: self._width] < 0)
        with suppress(InputError, SolverError):  # the operation that is known stands
            committed = ProbingDive(program, solver, tolerance).round() if solver.solve() else None
            found = None if committed is None else dive(program, solver, committed, peaks=peaks)
            if found is not None and is_operation(program, found):
                return found[: self._width]
        return None
