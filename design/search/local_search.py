"""Polishes one design: drops what it can do without, takes local steps, and rounds its sizes. An end may gain a plant.

The steps are a compass search (Kolda, Lewis and Torczon, SIAM Review, 2003) that polls first where the duals point.
Every change is tried on the model, so a wrong hint costs time and nothing else.
"""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from ...dispatch.sizing.steering_curves import steering_breakpoints
from ...study import Study
from ...study.core.components import Demand, Storage
from ...study.core.values import Array
from ..archive.jobs import Goal
from ..archive.records import Evaluation
from .pareto import minimised
from .sensitivities import substitutes
from .space import COARSE, FINE, Space, orderable, point_of, sizes_of
from .tolerance import covers
from .vintages import shifted

SLIVER = 0.01  # of the largest size that is allowed
CRUMB = 0.1  # of all vintages of its plant. A smaller one is treated as a sliver
_SLIVER_ALLOWANCE = 3  # tolerances that being rid of a sliver may cost. A plant that matters more is none
_ROUNDING_ALLOWANCE = 0.3  # tolerances for all rounding together, and for the reset of each price
_STEPS = (0.3, 0.1, 0.03)  # relative. The last is as fine as rounding
_SUBSTITUTES = 2  # plants that are tried in the place of one that goes or shrinks
_WORTH_A_STEP = 0.02  # tolerances that a step must gain
_WORTH_A_PLANT = 0.5  # tolerances that a further plant must gain: more than screening errs between two like designs
_HANDED_OVER = 1 / 3  # of a plant's size, to a new one
_DOUBTFUL_LOSS = 2.5  # tolerances. Typical days overrate a small plant by up to 1.5
_DOUBTFUL_SHORTFALL = 0.005  # of the demand. A store that wraps within the coldest day lacks what the year can give it
_OVERSIZED = -0.5  # a marginal value: more of such a plant saves less than a third of its cost


class LocalSearch:
    def __init__(
        self, study: Study, space: Space, goal: Goal, evaluate: Callable[[Array, Evaluation | None], Evaluation]
    ) -> None:
        """`evaluate` is also given the outcome of the design that a trial is a change of, to start from."""
        self._study, self._space, self._goal, self._evaluate = study, space, goal, evaluate
        self._weights, self._tolerance = np.array(goal.weights), np.array(goal.tolerances)
        self._noise = float(self._weights @ self._tolerance)
        self.is_end = goal.is_end
        self._alike = substitutes(study, space.vintages)
        self._tried: dict[bytes, Evaluation] = {}
        self._doubtful: dict[int, bool] = {}
        self._point, self._values, self._ceiling = (np.empty(0),) * 3

    def polish(self, start: Array, manner: Literal["thorough", "light", "cautious", "rounding"]) -> Array:
        """`light` only drops and rounds. `cautious` also takes no capacity away, as a leaner form has failed.

        `rounding` drops nothing: an optimum of the whole year knows better than typical days what a plant is worth.
        """
        self._doubtful = {}
        if (values := self._values_at(start)) is None:
            return start
        self._point, self._values, cautious = start, values, manner == "cautious"
        if manner == "thorough":
            self._trim()
        self._reset_prices()
        if manner != "rounding":
            self._drop_plants(cautious)
        self._merge_vintages(cautious)
        if manner == "thorough" and self._goal.steps:
            self._take_steps()
            self._trim()
            if self.is_end:  # the few steps between the ends leave no plant dispensable that was not
                self._drop_plants(cautious)
                self._add_plants()
                self._shift_vintages()
                self._merge_vintages(cautious)
        self._round(cautious)
        return self._point

    def without_doubtful(
        self, point: Array, verified: Evaluation, solve: Callable[[Array], Evaluation]
    ) -> tuple[Array, Evaluation]:
        """Tries at full resolution the removals that the last `polish` has only narrowly refused."""
        for column in [column for column, is_doubtful in self._doubtful.items() if is_doubtful and point[column]]:
            outcome = solve(plain := np.where(np.arange(len(point)) == column, 0.0, point))
            if outcome.status == "feasible":
                after, before = minimised(self._study, np.array([outcome.kpis, verified.kpis]))
                if covers(after, before, self._tolerance):
                    point, verified = plain, outcome
        return point, verified

    def evaluation(self, point: Array) -> Evaluation:
        if (key := (point + 0.0).tobytes()) not in self._tried:
            self._tried[key] = self._evaluate(point, self._tried.get((self._point + 0.0).tobytes()))
        return self._tried[key]

    def _values_at(self, point: Array) -> Array | None:
        outcome = self.evaluation(point)
        return minimised(self._study, np.array(outcome.kpis))[0] if outcome.status == "feasible" else None

    def _move(self, point: Array, accepts: Callable[[Array], object]) -> bool:
        if np.array_equal(point, self._point) or (values := self._values_at(point)) is None or not accepts(values):
            return False
        self._point, self._values = point, values
        return True

    def _no_worse(self, allowance: Array) -> Callable[[Array], bool]:
        """An end of the front may also trade the other objectives for its own."""
        return lambda values: bool(covers(values, self._values, allowance)) or (self.is_end and self._gain(values) >= 0)

    def _gain(self, values: Array) -> float:
        return float(self._weights @ (self._values - values))

    def _with(self, column: int, value: float) -> Array:
        point = self._point.copy()
        point[column] = value
        return point

    def _built(self) -> list[int]:
        """The smallest for its range first."""
        shares = sizes_of(self._point / np.maximum(self._space.largest, 1e-300))
        return [int(column) for column in np.argsort(shares, kind="stable") if shares[column] > 0]

    def _unbuilt(self) -> list[int]:
        return np.flatnonzero(sizes_of(self._point) == 0).tolist()

    def _trim(self) -> None:
        needed = point_of(self.evaluation(self._point).utilisation, 1.0)
        lean = np.where(needed < 1, self._space.rounded((self._point * needed)[None])[0], self._point)
        self._move(lean, self._no_worse(_ROUNDING_ALLOWANCE * self._tolerance))

    def _reset_prices(self) -> None:
        for column in filter(self._space.is_price, np.flatnonzero(self._point).tolist()):
            self._move(self._with(column, 0.0), self._no_worse(_ROUNDING_ALLOWANCE * self._tolerance))

    def _drop_plants(self, cautious: bool) -> None:
        """Until none can go, since one plant may have been there for another alone."""
        first_round = True
        while [column for column in self._built() if self._drop(column, cautious, first_round)]:
            first_round = False

    def _drop(self, column: int, cautious: bool, substitute: bool) -> bool:
        space, size = self._space, self._point[column]
        if not space.optional[column]:
            return False
        least = SLIVER * space.largest[column]
        allowance = (_SLIVER_ALLOWANCE if size < least else 1) * self._tolerance + self._goal.screening_errors
        plain = self._with(column, 0.0)
        # Another plant grows only where the capacity is needed. Which of two yields more is too fine for typical days.
        needs_capacity = size < least or ((substitute or cautious) and self._values_at(plain) is None)
        exchanges = list(self._exchanges(column, 0.0)) if needs_capacity else []
        # A cautious design gives even a sliver's capacity to another plant, where there is one.
        trials = exchanges if cautious and exchanges else [plain, *exchanges]
        if any(self._move(point, self._no_worse(allowance)) for point in trials):
            return True
        self._doubtful[column] = not cautious and self._is_narrowly_kept(column)
        if size < least:  # it is needed, so it is built at a size that one would order
            self._move(space.buildable(self._with(column, least)[None])[0], self._no_worse(allowance))
        return False

    def _merge_vintages(self, cautious: bool) -> None:
        """Two stages of a plant become one where that is no worse. A cautious design builds nothing later."""
        vintages = self._space.vintages
        for column in self._built():
            earlier = [other for other in vintages.earlier(column) if self._point[other]][:1]
            later = [other for other in vintages.later(column) if self._point[other]][:1]
            whole = self._point[[column, *vintages.earlier(column), *vintages.later(column)]].sum()
            allowance = (_SLIVER_ALLOWANCE if self._point[column] < CRUMB * whole else 1) * self._tolerance
            for target in earlier if cautious else earlier + later:
                if self._move(self._shifted(column, target), self._no_worse(allowance)):
                    break

    def _shift_vintages(self) -> None:
        """Each is built one period later or earlier, if that is better."""
        vintages = self._space.vintages
        for column in self._built():
            for target in vintages.later(column)[:1] + vintages.earlier(column)[:1]:
                if self._move(self._shifted(column, target), self._is_better):
                    break

    def _shifted(self, column: int, target: int) -> Array:
        return self._space.repaired(self._space.buildable(shifted(self._point, column, target)[None]))[0]

    def _is_better(self, values: Array) -> bool:
        return self._gain(values) > _WORTH_A_STEP * self._noise and bool(np.all(values <= self._ceiling))

    def _is_narrowly_kept(self, column: int) -> bool:
        if (values := self._values_at(plain := self._with(column, 0.0))) is not None:
            return bool(covers(values, self._values, _DOUBTFUL_LOSS * self._tolerance))
        return (
            self.evaluation(plain).violation < _DOUBTFUL_SHORTFALL
            and self._marginal_values()[column] < _OVERSIZED
            and not _buffers_demand(self._study, self._space.names[column])
        )

    def _exchanges(self, column: int, size: float) -> Iterator[Array]:
        """With this plant at `size`, and one of those that the duals like best grown by the difference."""
        start, worth = self._point, self._marginal_values()
        others = [other for other in self._alike[column] if 0 < start[other] < self._space.largest[other]]
        for other in sorted(others, key=lambda other: (-worth[other], -start[other]))[:_SUBSTITUTES]:
            point = start.copy()
            point[column], point[other] = size, start[other] + start[column] - size
            yield self._space.repaired(self._space.rounded(point[None]))[0]

    def _add_plants(self) -> None:
        """Undone if it ends no better, as it can where a new plant proves dispensable after all."""
        before = self._point, self._values
        if [column for column in self._unbuilt() if self._split_off(column)]:
            self._take_steps()
            self._trim()
            self._drop_plants(cautious=False)
            if self._gain(before[1]) >= 0:
                self._point, self._values = before

    def _split_off(self, column: int) -> bool:
        """Builds this plant from a part of the largest like it. No step can, as steps only scale what is built.

        Tariffs often favour plants up to some size, so the sizes at which its curves bend or jump are tried too.
        """
        start, space = self._point, self._space
        donor = max(self._alike[column], key=lambda other: start[other], default=None)
        if donor is None:
            return False
        best, most = start, _WORTH_A_PLANT * self._noise
        for size in (_HANDED_OVER * start[donor], *steering_breakpoints(self._study, space.names[column])):
            if not SLIVER * space.largest[column] <= size < start[donor]:
                continue
            point = self._with(column, space.rounded(self._with(column, size)[None], up=False)[0, column])
            point[donor] -= point[column]
            point = space.repaired(space.rounded(point[None]))[0]
            if (values := self._values_at(point)) is not None and self._gain(values) > most:
                best, most = point, self._gain(values)
        return self._move(best, lambda _: True)

    def _marginal_values(self) -> Array:
        return point_of(self.evaluation(self._point).marginal_value or [0.0] * len(self._space.names), 0.0)

    def _take_steps(self) -> None:
        """A design between the ends may get worse in no objective, so that it keeps its place on the front."""
        self._ceiling = self._values + (np.inf if self.is_end else _ROUNDING_ALLOWANCE * self._tolerance)
        last = len(self._tried) + self._goal.steps
        for step in _STEPS if self.is_end else _STEPS[1:2]:
            moved = True
            while moved:
                moved, worth = False, self._marginal_values()
                for column in sorted(np.flatnonzero(self._point).tolist(), key=lambda column: -abs(worth[column])):
                    if len(self._tried) >= last:
                        return
                    moved |= self._step(column, step, worth[column] > 0)

    def _step(self, column: int, step: float, up_first: bool) -> bool:
        space = self._space
        factor = (1 + step) ** (4 if space.is_price(column) else 1)  # prices span orders of magnitude
        for up in (up_first, not up_first) if self.is_end else (up_first,):
            scaled = self._with(column, self._point[column] * (factor if up else 1 / factor))
            point = space.repaired(self._with(column, space.rounded(scaled[None], up)[0, column])[None])[0]
            if self._move(point, self._is_better):
                return True
            is_short = not up and not space.is_price(column) and self._values_at(point) is None
            if is_short and any(self._move(other, self._is_better) for other in self._exchanges(column, point[column])):
                return True
        return False

    def _round(self, cautious: bool) -> None:
        """All at once if that will do, and else one by one. A size that no round figure suits stays as it is."""
        before = self._values

        def harmless(values: Array) -> bool:
            return float(self._weights @ (values - before)) <= _ROUNDING_ALLOWANCE * self._noise

        def figures(widest: float) -> list[Array]:
            nearest, other = orderable(self._point, widest)
            sides = [np.maximum(nearest, other)] if cautious else [nearest, other]
            return [np.where(self._space.is_discrete, self._point, self._space.buildable(s[None])[0]) for s in sides]

        coarse = figures(COARSE)
        if np.array_equal(coarse[0], self._point) or self._move(coarse[0], harmless):
            return
        options = [*coarse, *figures(FINE)]
        for column in np.flatnonzero(self._point).tolist():
            for option in options:
                if option[column] == self._point[column] or self._move(self._with(column, option[column]), harmless):
                    break


def _buffers_demand(study: Study, name: str) -> bool:
    """Without such a store, a design with minimum loads can take minutes to refute."""
    store, parts = study.plants[name], study.spec.components.values()
    return isinstance(store, Storage) and any(isinstance(part, Demand) and part.bus == store.bus for part in parts)
