"""Designs within a slack of the optimum: modelling to generate alternatives.

Each design comes from minimising a weighted sum of sizes, with the objective as a budget. One size at a time gives its
range. The sum of what is in use so far gives a design that differs (the hop-skip-jump method). Every design is then
operated on the true model, and counts only if that keeps the budget.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..case_operations import Operations
from ..sizing.goal import CaseKpis
from ..solver.highs import Deadline
from .optimiser import SizeOptimiser
from .relaxation import Relaxation

_ROUNDING = 1e-7
_MOST_ATTEMPTS = 8  # for one direction, of which the first half may also refine the model
_NEARLY_UNNEEDED = 0.2  # a plant whose least size is below this share of its best is tried at zero too
_RETREATS = (0.9, 0.7, 0.4)  # the shares of the way from the optimum that are tried where a design cannot be operated


class Alternative(NamedTuple):
    sizes: dict[str, float]
    value: float
    operations: Operations


class NearOptimalSearch:
    def __init__(self, optimiser: SizeOptimiser, slack: float, gap: float, deadline: Deadline) -> None:
        """`optimiser` has found its optimum. Its relaxation and its cuts serve on."""
        self._optimiser, self._candidates, self._gap, self._deadline = optimiser, optimiser.candidates, gap, deadline
        best, value = self._candidates.best, self._candidates.value
        assert best is not None
        self._study = best.study
        self._planned: CaseKpis | None = None
        """Of the last proposal. Limits are shared out by it for designs near that one."""
        self.budget = value + slack * abs(value)
        self.designs = [self._alternative(best, value)]
        """The optimum, and then all that were found within the budget."""

    def extreme(self, name: str, sign: float) -> float:
        """Looks for the least size if `sign` is 1, and for the greatest if it is -1. Returns a bound on it."""
        allowed = self._study.design_variables[name]
        choices = allowed.choices or [allowed.min, allowed.max]
        end = choices[-1] if sign < 0 else allowed.min and choices[0]
        if any(design.sizes[name] == end for design in self.designs) or self._deadline.passed:
            return end
        # A plant that costs nothing may go to a `max` that is too large for the search.
        if sign < 0 and name in self._optimiser.narrowed and self._keeps(self.designs[0].sizes | {name: end}, name):
            return end
        bound = sign * max(self.push({name: sign}), sign * end)
        # The search stops within the gap of the budget, which must not decide whether a plant is needed.
        least = min(self.designs, key=lambda design: design.sizes[name]).sizes
        if sign > 0 and end == 0 and 0 < least[name] < _NEARLY_UNNEEDED * self.designs[0].sizes[name]:
            self._keeps(least | {name: 0.0}, None)
        return bound

    def push(self, direction: Mapping[str, float]) -> float:
        """Looks for the design with the least weighted sum of sizes. Returns a bound on that sum."""
        bound, sizes = -math.inf, None
        relaxations = self._optimiser.relaxations()
        for relaxation in relaxations:
            found, lowest, sizes = self._push(relaxation, direction, is_last=relaxation is relaxations[-1])
            bound = bound if relaxation.curves or self._optimiser.narrowed else max(bound, lowest)
            if found:
                return bound
        optimum, kept = self.designs[0].sizes, next(iter(direction)) if len(direction) == 1 else None
        for share in _RETREATS if sizes else ():
            between = {name: optimum[name] + share * (size - optimum[name]) for name, size in (sizes or {}).items()}
            if self._deadline.passed or self._keeps(between, kept):
                break
        return bound

    def _push(
        self, relaxation: Relaxation, direction: Mapping[str, float], is_last: bool
    ) -> tuple[bool, float, dict[str, float] | None]:
        """Where the true model finds a design dearer than the relaxation did, the next try gets that much less."""
        optimum, kept = self.designs[0].value, next(iter(direction)) if len(direction) == 1 else None
        aim, tolerance = self.budget + relaxation.bias, self._gap * abs(optimum)
        bound, sizes, is_whole_budget = -math.inf, None, True
        for attempt in range(_MOST_ATTEMPTS):
            found = relaxation.solver.extreme(relaxation.task(self._deadline), direction, aim, tolerance)
            bound = max(bound, found.bound) if is_whole_budget and found.bound < math.inf else bound
            if found.sizes is None:
                break
            sizes = relaxation.buildable.of(found.sizes)
            refined = relaxation.refine(sizes, found.value)
            has_changed = not relaxation.solver.is_decomposed and (relaxation.follow_curves(sizes) or refined)
            if has_changed and attempt < _MOST_ATTEMPTS / 2:
                continue
            self._planned = found.planned
            if (operated := self._candidates.operate(sizes, self._planned, keep=[kept] if kept else [])) is None:
                break
            if self._note(operated):
                return True, bound, sizes
            if self._deadline.passed or not is_last:
                break
            excess = self._candidates.value_of(operated) - self.budget
            aim, is_whole_budget = min(aim, found.value) - 1.2 * excess - 0.1 * tolerance, False
        return False, bound, sizes

    def _keeps(self, sizes: Mapping[str, float], kept: str | None) -> bool:
        operated = self._candidates.operate(sizes, self._planned, all_margins=False, keep=[kept] if kept else [])
        return operated is not None and self._note(operated)

    def _note(self, operations: Operations) -> bool:
        value = self._candidates.value_of(operations)
        if is_within := value <= self.budget + _ROUNDING * abs(self.budget) + 1e-9:
            self.designs.append(self._alternative(operations, value))
        return is_within

    def _alternative(self, operations: Operations, value: float) -> Alternative:
        return Alternative({name: operations.sizes[name] for name in self._study.design_variables}, value, operations)
