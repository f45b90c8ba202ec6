"""Rounds the commitment of units that have start costs, up and down times or ramps, by diving with backtracking.

Rounding such a unit step by step breaks its up and down times. But their rows describe the convex hull of its schedules
(Rajan and Takriti, IBM Research Report RC23628, 2005), so a fractional schedule is a mix of true ones. One step of it
can therefore be fixed either way, and the LP itself then extends that decision over the up or down time.

Fractional steps far apart hardly affect each other, so one solve decides on many of them. Where a balance is then
missed or a peak rises, the nearest decision is reversed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...study.core.values import Array
from ..compiler.indicators import Indices
from ..compiler.program import Program
from ..model.operation import FEASIBILITY
from .lean import LPSolver

_LEAST_RUN_STEPS = 2.0
"""A stretch in which a unit is never half on is still run if it adds up to this many steps."""
DECISION_SPACING = 12
"""The steps between two decisions of one round, of whichever units."""
_SPLIT_FROM = 0.3
"""A long stretch that is on by this share somewhere takes several decisions a round."""
_COMMITMENT_SOLVES = 20
"""A safeguard, with one more for each binary. A week of unit commitment takes about a dozen."""
REPAIR_STEPS = 4
"""The steps on each side of a violation whose units may change state in a first, cheap attempt to mend it."""

INTEGRALITY = 1e-9
"""A binary of 1e-6 would let a visible flow through a large unit that is off."""


class _Decision(NamedTuple):
    stretch: Indices
    """Consecutive steps of one unit, as positions among the commitment columns."""
    fixed: Indices
    on: bool
    is_reversed: bool = False


class CommitmentDive:
    """Works on the solver's LP, and leaves its decisions there as bounds."""

    def __init__(self, program: Program, solver: LPSolver, peaks: Indices | None) -> None:
        indicators = program.indicators
        explicit = indicators.is_explicit[indicators.indicator]
        self._program = program
        self._solver = solver
        self._columns, self._unit = indicators.column[explicit], indicators.rule[indicators.indicator[explicit]]
        self._steps = program.column_step[self._columns]
        self._slack = np.flatnonzero(program.slack & (program.column_step >= 0))
        self._peaks = np.empty(0, np.intp) if peaks is None else peaks
        self._decided = np.zeros(len(self._columns), bool)
        self._solves_left = _COMMITMENT_SOLVES + len(self._columns)

    def round(self, solution: Array) -> Array | None:
        """From the optimum that the solver holds. What can go neither way stays fractional, for a repair."""
        if not len(self._columns):
            return solution
        tolerated, latest = solution, []
        while self._solves_left > 0:
            harmed = self._harmed_steps(solution, tolerated) if latest else np.empty(0, np.intp)
            reversals, doubtful = self._reversals(latest, harmed)
            if not reversals:
                tolerated = solution
            self._release(doubtful)
            fresh = [each for each in self._decisions(solution) if not self._is_near(each, doubtful)]
            if not (decisions := reversals + fresh):
                break
            latest = self._take(decisions)
            if not latest:
                self._decided[decisions[0].stretch] = True
                if not self._solver.solve():
                    return None
            solution = self._solver.solution
        return solution

    def _decisions(self, solution: Array) -> list[_Decision]:
        """The surest first, and no two close together, as the LP must show what one means for the other units."""
        on = solution[self._columns]
        taken, decisions = np.zeros(self._steps.max(initial=0) + 1, bool), []
        for decision in sorted(self._candidates(on), key=lambda each: -on[each.fixed].max()):
            first, last = self._steps[decision.fixed[[0, -1]]]
            if not taken[first : last + 1].any():
                taken[max(first - DECISION_SPACING, 0) : last + DECISION_SPACING + 1] = True
                decisions.append(decision)
        return decisions

    def _candidates(self, on: Array) -> Iterator[_Decision]:
        """A stretch runs in its fullest step, unless there is so little of it that it is dropped whole."""
        at = np.flatnonzero((on > INTEGRALITY) & (on < 1 - INTEGRALITY) & ~self._decided)
        ends = 1 + np.flatnonzero((np.diff(at) > 1) | (np.diff(self._unit[at]) != 0))
        for whole in np.split(at, ends) if len(at) else ():
            pieces = len(whole) // (2 * DECISION_SPACING) if on[whole].max() >= _SPLIT_FROM else 1
            for stretch in np.array_split(whole, pieces) if pieces > 1 else (whole,):
                shares = on[stretch]
                runs = bool(shares.max() >= 0.5 or shares.sum() >= _LEAST_RUN_STEPS)
                yield _Decision(stretch, stretch[[shares.argmax()]] if runs else stretch, runs)

    def _harmed_steps(self, solution: Array, tolerated: Array) -> Indices:
        """Where a balance misses more than before, or where the duals say that a higher peak is needed."""
        program, slack = self._program, self._slack
        steps = np.empty(0, np.intp)
        if solution[slack].sum() > tolerated[slack].sum() + FEASIBILITY:
            steps = program.column_step[slack[solution[slack] > tolerated[slack] + FEASIBILITY]]
        raised = self._peaks[solution[self._peaks] > tolerated[self._peaks] + FEASIBILITY]
        if len(raised) and not len(steps):
            rows = program.matrix[:, raised].tocoo().row
            steps = program.row_step[rows[np.abs(self._solver.row_duals[rows]) > FEASIBILITY]]
        return np.unique(steps[steps >= 0])

    def _reversals(self, latest: list[_Decision], harmed: Indices) -> tuple[list[_Decision], list[_Decision]]:
        """The opposite of the decision nearest to each harm, and all decisions that are taken back to make room."""
        reversals: list[_Decision] = []
        doubtful: list[_Decision] = []
        for step in harmed.tolist():
            nearest = min(latest, key=lambda each: (self._distance(each.stretch, step), -len(each.stretch)))
            if not nearest.is_reversed and not self._is_near(nearest, doubtful):
                single = nearest.fixed[[np.abs(self._steps[nearest.fixed] - step).argmin()]]
                reversals.append(_Decision(nearest.stretch, single, not nearest.on, is_reversed=True))
                doubtful += [each for each in latest if not each.is_reversed and self._is_near(each, [nearest])]
        return reversals, doubtful

    def _distance(self, stretch: Indices, step: int) -> int:
        return int(max(self._steps[stretch[0]] - step, step - self._steps[stretch[-1]], 0))

    def _is_near(self, decision: _Decision, others: list[_Decision]) -> bool:
        first, last = self._steps[decision.stretch[[0, -1]]]
        reach = REPAIR_STEPS
        return any(
            first - reach <= self._steps[other.stretch[-1]] and self._steps[other.stretch[0]] <= last + reach
            for other in others
        )

    def _take(self, decisions: list[_Decision]) -> list[_Decision]:
        """As many of the decisions as leave the LP feasible, found by halving. A last one may be reversed."""
        while len(decisions) > 1:
            if self._is_feasible(decisions):
                return decisions
            decisions = decisions[: len(decisions) // 2]
        (last,) = decisions
        single = last._replace(fixed=last.fixed[[len(last.fixed) // 2]])
        choices = [last] * (len(last.fixed) > 1) + [single, single._replace(on=not last.on, is_reversed=True)]
        return next(([choice] for choice in choices if self._is_feasible([choice])), [])

    def _is_feasible(self, decisions: list[_Decision]) -> bool:
        fixed = np.concatenate([decision.fixed for decision in decisions])
        columns, self._decided[fixed] = self._columns[fixed], True
        values = np.concatenate([np.full(len(decision.fixed), float(decision.on)) for decision in decisions])
        self._solver.set_bounds(columns, values, values)
        self._solves_left -= 1
        if not (feasible := self._solver.solve()):
            self._release(decisions)
        return feasible

    def _release(self, decisions: list[_Decision]) -> None:
        if decisions:
            fixed = np.unique(np.concatenate([decision.fixed for decision in decisions]))
            columns, self._decided[fixed] = self._columns[fixed], False
            self._solver.set_bounds(columns, self._program.lower[columns], self._program.upper[columns])
