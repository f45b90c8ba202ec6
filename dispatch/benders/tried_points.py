"""The points that one solve of Benders decomposition has tried, and what another has to beat."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...study.core.values import Array
from .joint_subproblems import JointAnswers, JointSubproblems

_NOISE = 1e-7  # of the turnover: an optimum of zero has no relative gap
_AIM = 0.98  # of the gap: a node is dropped a little inside it, so that rounding cannot keep the gap open
_CHOICE_GAP = 0.003  # a choice of integers is solved this far, however wide the gap
_TOLERATED_VIOLATION = 0.2  # the share of that gap which missed targets may cost: a point near the optimum forces some


class Trial(NamedTuple):
    point: Array
    """The master's columns, with the blocks' true values."""
    value: float
    misses_targets: bool
    uses_slack: bool

    @property
    def is_feasible(self) -> bool:
        return not (self.misses_targets or self.uses_slack)


class Trials:
    def __init__(self, subproblems: JointSubproblems, value_of: Callable[[Array], float], gap: float) -> None:
        self._subproblems, self._value_of, self._gap = subproblems, value_of, gap
        self.cheapest: Trial | None = None
        """Of the points with whole integers, as the next is."""
        self.best_feasible: Trial | None = None
        self.cutoff = math.inf
        """No point above this value is of interest."""
        self._last: tuple[Array, JointAnswers] | None = None

    def run(self, point: Array, is_integer: bool) -> Trial:
        """One pass over the horizon, unless the last one was at the same linking variables."""
        subproblems, point = self._subproblems, point.copy()
        linking = point[: subproblems.size]
        if self._last is None or not np.allclose(linking, self._last[0], rtol=1e-9, atol=1e-9):
            self._last = linking, subproblems.evaluate(linking)
        answers = self._last[1]
        point[subproblems.size : subproblems.size + subproblems.count] = answers.values
        value = self._value_of(point)
        tolerated = _TOLERATED_VIOLATION * self._tolerance(value, min(self._gap, _CHOICE_GAP))
        trial = Trial(point, value, answers.coupling_violation > tolerated, answers.uses_slack)
        if is_integer and (self.cheapest is None or value < self.cheapest.value):
            self.cheapest = trial
        if is_integer and trial.is_feasible and (self.best_feasible is None or value < self.best_feasible.value):
            self.best_feasible = trial
        return trial

    def raise_prices(self, paid_by: Trial) -> None:
        """Of what this point misses. Only the values of feasible points stay true."""
        self._subproblems.raise_prices(paid_by.misses_targets, paid_by.uses_slack)
        self.cheapest, self._last = self.best_feasible, None

    @property
    def least_value(self) -> float:
        return math.inf if self.cheapest is None else self.cheapest.value

    @property
    def level_to_beat(self) -> float:
        """A node whose bound is this high holds no point that matters."""
        if self.cheapest is None:
            return self.cutoff
        return min(self.cheapest.value - _AIM * self.tolerance(self.cheapest.value), self.cutoff)

    @property
    def level_to_improve(self) -> float:
        """As that, for one choice of integers. Even a slightly better point saves much of the tree."""
        if self.cheapest is None:
            return self.cutoff
        value = self.cheapest.value
        return min(max(self.level_to_beat, value - _CHOICE_GAP * abs(value)), self.cutoff)

    def is_proven(self, trial: Trial, bound: float) -> bool:
        return trial.value - bound <= self.tolerance(trial.value)

    def tolerance(self, value: float) -> float:
        """How far below this value a bound may lie."""
        return self._tolerance(value, self._gap)

    def _tolerance(self, value: float, gap: float) -> float:
        return gap * abs(value) + _NOISE * max(self._subproblems.turnover, self._subproblems.unit)
