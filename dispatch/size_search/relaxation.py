"""A sizing model under way: where its curves are read, where its pieces meet, and how it is solved."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from ...study.core.values import Array
from ..sizing.extensive_form import ExtensiveForm, SizingSolver, Task
from ..sizing.goal import CaseGoals
from ..sizing.investment_cost import INVESTMENT_KPIS, CurveEffect, Piece
from ..sizing.size_ranges import BuildableSizes, sizes_of_storages
from ..sizing.sizing_model import SizingModel
from ..sizing.steering_curves import Box
from ..solver.highs import Deadline
from .candidates import MARGINS

Method = Callable[[ExtensiveForm, Mapping[str, float] | None], SizingSolver]
"""Makes the solver of a program, given good sizes to start from."""

POLISH_GAP_SHARE = 0.1
"""Of the gap: for dropping slivers and breaking ties, and as much again for the pieces' distance from their curves."""
_LEAST_GAP_SHARE = 0.5  # for the relaxation. The rest of the gap is for the pieces, the polish and the operation
_USUAL_REST = 0.003  # what those three mostly take, however wide the gap
_FINER_FOR_LONG_HORIZONS = 4  # on which a second round of pieces means a second tree of Benders decomposition
_MOST_PIECES = 24  # beside those at a curve's own breakpoints. Each piece is a binary
_FINEST_PIECES = 0.002  # at first, pieces follow the curves no closer than this gap asks. The optimum then splits them
_LIMIT_NOISE = 1e-8  # of a limit: below the solver's tolerance
_NEIGHBOURHOOD = 1.5  # the factor by which a size may move once the mix is kept. A tangent is then off by about 2 %
# Curves that steer the operation are read again once a size has moved by this share. Benders then loses its cuts.
_MOVE_IN_WHOLE_PROGRAM, _MOVE_IN_BENDERS = 1e-3, 0.1


class Relaxation:
    def __init__(
        self, model: SizingModel, goals: CaseGoals, point: Mapping[str, float], gap: float, method: Method
    ) -> None:
        """`point` is where the curves that steer the operation are read at first, and `gap` the one asked for."""
        self.model, self.goals, self.point = model, goals, dict(point)
        self.gap, self.method = gap, method
        self.buildable = BuildableSizes(model.study)
        self.curves = model.steering_curves(goals.cost_matters)
        """While there are any, a bound holds only for the point at which they are read."""
        self.solver = method(model.at(point, goals), None)
        self.bias = 0.0
        """By how much its value lay above the true one at the optimum, if it is a model of typical days."""
        self._own_gap = _LEAST_GAP_SHARE * gap
        if self.solver.is_decomposed:
            self._own_gap = max(self._own_gap, gap - _USUAL_REST)
        self._investments = model.investments
        self._visited: dict[str, list[float]] = defaultdict(list)
        self._pieces: dict[str, list[Piece]] = {}

    def begin_at(
        self, sizes: Mapping[str, float], point: Mapping[str, float], effects: Mapping[str, CurveEffect]
    ) -> None:
        self.point |= point
        form = self.model.at(self.point, self.goals) if self.curves else self.solver.form
        self.solver = self.method(form, sizes)
        self.set_effects(effects)

    def keep_mix(self, sizes: Mapping[str, float], linearise: bool) -> Box:
        """Ranges round these sizes, in which only plants of a plain price per unit may join those that are built.

        With `linearise`, each curve is replaced by its tangent, which leaves the master no choice of pieces.
        """
        box, stores = {}, sizes_of_storages(self.model.study)
        self._lay_pieces()
        for investment in self._investments:
            name = investment.name
            size, pieces = sizes[name], self._pieces[name]
            is_plain = name not in self.curves and pieces[0].low == 0 and np.allclose(pieces[0].slope, pieces[-1].slope)
            if not size and (not is_plain or name in stores):
                box[name] = (0.0, 0.0)
            elif size and not is_plain and linearise and not investment.range.choices:
                (tangent,) = self._pieces[name] = investment.tangent(size, _NEIGHBOURHOOD)
                box[name] = (tangent.low, tangent.high)
            elif size and name in self.curves:
                box[name] = (size / _NEIGHBOURHOOD, self.buildable.at_least(name, size * _NEIGHBOURHOOD))
        return box

    def set_effects(self, effects: Mapping[str, CurveEffect]) -> None:
        """Adds them to what the sizes cost. They go once the curves are read elsewhere."""
        self._investments = [each.with_effect(effects.get(each.name)) for each in self.model.investments]
        self._pieces = {name: pieces for name, pieces in self._pieces.items() if name not in self.curves}

    def leave_more_of_gap(self) -> bool:
        """Asks for a closer solve from now on, unless it is close already. Returns whether it does."""
        was_wider, self._own_gap = self._own_gap > _LEAST_GAP_SHARE * self.gap, _LEAST_GAP_SHARE * self.gap
        return was_wider

    def forget_pieces(self) -> None:
        self._pieces = {}

    def task(self, deadline: Deadline, box: Box | None = None, tightening: float = 0.0) -> Task:
        """With pieces that meet at every size proposed so far."""
        self._lay_pieces()
        prices = [(each, self._pieces[each.name]) for each in self._investments]
        return Task(prices, self._own_gap, deadline, box or {}, tightening)

    def refine(self, sizes: Mapping[str, float], value: float, also: Mapping[str, float] | None = None) -> bool:
        """Splits the pieces at these sizes, and `also` at others, if they lay so far below the curves that it matters.

        Returns whether they did.
        """
        errors: dict[str, Array] = {}
        for investment in self._investments:
            size = sizes[investment.name]
            pieces = [piece for piece in self._pieces.get(investment.name, ()) if piece.holds(size)]
            if size and pieces:
                errors[investment.name] = investment.at(size) - np.min([each.at(size) for each in pieces], axis=0)
        total = np.sum(list(errors.values()), axis=0)
        if not errors or not self._matters(total, value):
            return False
        for name, error in errors.items():
            if np.any(error > 1e-3 * total):
                self._visited[name] += dict.fromkeys([sizes[name], (also or sizes)[name]])
                del self._pieces[name]
        return True

    def follow_curves(self, sizes: Mapping[str, float]) -> bool:
        """Reads the curves again at these sizes, if they lie far from the last. Returns whether they did."""
        near = _MOVE_IN_BENDERS if self.solver.is_decomposed else _MOVE_IN_WHOLE_PROGRAM
        if not any(sizes[name] and abs(sizes[name] - self.point[name]) > near * sizes[name] for name in self.curves):
            return False
        self.point |= {name: size for name, size in sizes.items() if size}
        self.solver = self.method(self.model.at(self.point, self.goals), sizes)
        self.set_effects({})
        return True

    def _matters(self, errors: Array, value: float) -> bool:
        """Whether these errors, by case and KPI, count in the objective or in a limit."""
        if np.sum(errors * self.solver.form.ownership_weights) > (POLISH_GAP_SHARE * self.gap + 1e-9) * abs(value):
            return True
        for limit in self.goals.limits:
            if limit.aggregate.kpi in INVESTMENT_KPIS:
                error = limit.aggregate.usual_weights @ errors[:, INVESTMENT_KPIS.index(limit.aggregate.kpi)]
                if error > np.clip(POLISH_GAP_SHARE * self.gap, _LIMIT_NOISE, MARGINS[0]) * limit.size:
                    return True
        return False

    def _lay_pieces(self) -> None:
        """Together they may lie below their curves by half the gap of what all sizes cost at their largest."""
        missing = [each for each in self._investments if each.name not in self._pieces]
        if not missing:
            return
        weights = self.solver.form.ownership_weights
        at_largest = [np.abs(each.at(each.range.max)) for each in self._investments]
        largest = np.sum([amounts.max(axis=0) for amounts in at_largest], axis=0)
        largest[-1] = np.sum(np.array(at_largest) * weights)
        matters = weights.any(axis=0) | np.isin(INVESTMENT_KPIS, [each.aggregate.kpi for each in self.goals.limits])
        share = max(self.gap, _FINEST_PIECES) / (2 * len(self._investments))
        if self.solver.is_decomposed and not self.model.is_on_typical_days:
            share /= _FINER_FOR_LONG_HORIZONS
        tolerance = np.where(matters, share * largest + 1e-9, math.inf)
        for each in missing:
            self._pieces[each.name] = each.pieces(tolerance, _MOST_PIECES, self._visited[each.name])
