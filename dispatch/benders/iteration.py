"""Sizes for a long horizon, by regularised Benders decomposition (after Pecci and Jenkins, arXiv 2403.02559).

The master proposes sizes, storage levels and shares of yearly limits. Each block answers with its value and a cut.
No cut lies above its block's value, so the master's optimum is a bound. The next proposal is not that optimum, which
swings wildly, but a point well inside the region that the cuts still allow to be better (the interior-point level-set
method). Integers are chosen by the master as a MILP, and then held for a few iterations.
"""

import logging
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Mask
from ..compiler.program import Program
from ..sizing_settings import SizingSettings
from ..solver.highs import Deadline, Incumbent
from .joint_subproblems import JointAnswers, JointSubproblems
from .regularised_master import RegularisedMaster
from .subproblems import MOST_PRICE_RAISES

_log = logging.getLogger(__name__)
_MASTER_GAP = 0.1  # the share of the gap that the master may leave open as a MILP
_ITERATIONS_PER_CHOICE = 6  # between two solves of the master as a MILP, which costs about as much as these
_TOLERATED_VIOLATION = 0.2  # the share of the gap that missed targets may cost: a point near the optimum can force some
_NOISE = 1e-7  # of the turnover: an optimum of zero has no relative gap


class Trial(NamedTuple):
    point: Array
    """The master's columns, with the blocks' true values."""
    value: float
    misses_targets: bool
    uses_slack: bool

    @property
    def is_feasible(self) -> bool:
        return not (self.misses_targets or self.uses_slack)


class Benders:
    """One solve of one master problem. The cuts stay with the subproblems, for the next."""

    def __init__(
        self,
        subproblems: JointSubproblems,
        master: Program,
        integer: Mask,
        value_of: Callable[[Array], float],
        gap: float,
        deadline: Deadline,
        settings: SizingSettings,
        progress: Callable[[float, float], None] = lambda value, bound: None,
    ) -> None:
        """
        Args:
            subproblems: The blocks, and their cuts so far.
            master: Its first columns are the linking variables and the blocks' values. The rest is free.
            integer: Marks its integer columns.
            value_of: The objective at a point into which the blocks' true values have been entered.
            gap: The relative gap at which to stop.
            deadline: Ends the solve after the iteration that passes it.
            settings: The limits of effort.
            progress: Is told the best value and the bound after each iteration.
        """
        self._subproblems, self._value_of, self._has_integers = subproblems, value_of, bool(integer.any())
        self._gap, self._deadline, self._settings, self._progress = gap, deadline, settings, progress
        self._master = RegularisedMaster(master, integer, subproblems.cuts, subproblems.unit, settings)
        self._left, self._enough, self._cutoff = settings.most_iterations, -math.inf, math.inf
        self._cheapest: Trial | None = None
        self._best_feasible: Trial | None = None
        self._answered: tuple[Array, JointAnswers] | None = None
        """Of the cheapest point, which a new choice of integers often leaves as it is."""
        self.bound = -math.inf
        """Infinite where the master has no solution."""

    @property
    def best(self) -> Trial | None:
        """The best point that keeps its targets and balances, unless one that only misses targets is far better."""
        if self._finished_by_value or (self._cheapest and self._cheapest.uses_slack):
            return self._best_feasible or self._cheapest
        return self._cheapest

    def solve(
        self,
        start: Array,
        *,
        is_rough: bool = False,
        enough: float = -math.inf,
        cutoff: float = math.inf,
        iterations: int | None = None,
    ) -> None:
        """
        Args:
            start: Linking variables, which need not keep the master's rows.
            is_rough: Whether the start is too poor to choose integers by. They are then relaxed at first.
            enough: A feasible point of this value ends the solve.
            cutoff: A bound above this ends it too.
            iterations: At most this many.
        """
        self._left, self._enough, self._cutoff = iterations or self._left, enough, cutoff
        relaxed = is_rough and self._has_integers
        if (point := self._master.nearest(start, self._subproblems.radius(start), choose=not relaxed)) is None:
            self.bound = math.inf
            return
        if relaxed:
            point = self._choose(self._converge(point, 4 * self._gap, self._left // 2, counts=False))
        raises = choices = 0
        while True:
            most = _ITERATIONS_PER_CHOICE if self._has_integers else self._left
            # Less than the gap, or the MILP, which has a gap of its own, could return the same choice for ever.
            point = self._converge(point, (1 - 2 * _MASTER_GAP * self._has_integers) * self._gap, most)
            if self._has_integers and not self._finished and not self._closes(self._cheapest):
                point, choices = self._choose(point), choices + 1
            is_tired = choices > self._settings.most_choices and self._deadline.left == math.inf
            if self._finished or self._left <= 0 or is_tired:
                return
            if self._closes(cheapest := self._cheapest) and cheapest is not None:
                if raises == MOST_PRICE_RAISES:
                    return
                self._subproblems.raise_prices(cheapest.misses_targets, cheapest.uses_slack)
                self._cheapest, self._answered, raises = self._best_feasible, None, raises + 1
                point = self._nearest(cheapest.point, choose=True, otherwise=point)

    def lowest_along(self, factors: Array, budget: float) -> Incumbent:
        """The least of `factors @ columns` among the points that the cuts allow within the budget."""
        return self._master.lowest_along(factors, budget, _MASTER_GAP * self._gap, self._deadline)

    def _converge(self, point: Array, gap: float, most: int, counts: bool = True) -> Array:
        """Iterates under the master's present choice of integers, and returns the best point under it."""
        subproblems, best, centre, bound = self._subproblems, math.inf, point, -math.inf
        for iteration in range(max(min(most, self._left), 1)):
            if iteration:
                point = self._master.level_set_point(best, centre, subproblems.radius(centre[: subproblems.size]))
            trial = self._iterate(point, counts)
            if trial.value < best:
                best, centre = trial.value, trial.point
            if lowest := self._master.solve():
                bound = lowest[0]
                if not (self._has_integers and counts):
                    self.bound = max(self.bound, bound)
            least = min(best, self._cheapest.value if self._cheapest else math.inf)
            _log.debug("value %.6g, best %.6g, bound %.6g, feasible %s", trial.value, least, bound, trial.is_feasible)
            self._progress(least if counts else math.inf, self.bound)
            if least - bound <= self._tolerance(least, gap) or bound > self._cutoff or self._finished:
                break
        return centre

    def _iterate(self, point: Array, counts: bool) -> Trial:
        subproblems, point = self._subproblems, point.copy()
        linking, known = point[: subproblems.size], self._answered
        if known is None or not np.allclose(linking, known[0], rtol=1e-9, atol=1e-9):
            known = linking, subproblems.evaluate(linking)
        answers = known[1]
        point[subproblems.size : subproblems.size + subproblems.count] = answers.values
        value = self._value_of(point)
        tolerated = _TOLERATED_VIOLATION * self._tolerance(value, self._gap)
        trial = Trial(point, value, answers.coupling_violation > tolerated, answers.uses_slack)
        self._left -= 1
        if counts and (self._cheapest is None or value < self._cheapest.value):
            self._cheapest, self._answered = trial, known
        if counts and trial.is_feasible and (self._best_feasible is None or value < self._best_feasible.value):
            self._best_feasible = trial
        return trial

    def _choose(self, point: Array) -> Array:
        """The point nearest under a new choice of integers. The master's own is far worse than the cuts promise."""
        if self._master.solve() is not None:
            found = self._master.choose(_MASTER_GAP * self._gap, self._deadline)
            if found.solution is not None:
                self.bound = max(self.bound, found.bound)
                return self._nearest(point, choose=False, otherwise=found.solution)
        return self._nearest(point, choose=True, otherwise=point)

    def _nearest(self, point: Array, choose: bool, otherwise: Array) -> Array:
        linking = point[: self._subproblems.size]
        found = self._master.nearest(linking, self._subproblems.radius(linking), choose)
        return otherwise if found is None else found

    def _tolerance(self, value: float, gap: float) -> float:
        return gap * abs(value) + _NOISE * max(self._subproblems.turnover, self._subproblems.unit)

    def _closes(self, trial: Trial | None) -> bool:
        return trial is not None and trial.value - self.bound <= self._tolerance(trial.value, self._gap)

    @property
    def _finished_by_value(self) -> bool:
        best = self._best_feasible
        return best is not None and (best.value <= self._enough or self._closes(best))

    @property
    def _finished(self) -> bool:
        return self._finished_by_value or self.bound > self._cutoff or self._deadline.passed
