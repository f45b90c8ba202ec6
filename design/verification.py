"""Which screened designs are operated at full resolution, and what the search learns from those that fail."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..dispatch.days import TypicalDays
from ..study.values import Array
from .evaluator import with_days
from .jobs import Answer, Job, Outcome
from .pareto import minimised, non_dominated, spread
from .search import Evolution

_FIRST_CHECK = 250  # evaluations
_CHECKED = 2
_LAG = 4  # generations that the search goes on for while a check is solved
_MOST_EXTRA_DAYS = 12
_FEWEST = 12
_WAVES = 8


class Verification:
    def __init__(self, evolution: Evolution, days: TypicalDays) -> None:
        self._evolution, self._days = evolution, days
        self._archive, self._state, self._study = evolution.archive, evolution.state, evolution.study

    def wanted(self, evaluations: int) -> int:
        return self._evolution.settings.verify or max(round(math.sqrt(evaluations)), _FEWEST)

    def take_in(self, answered: Sequence[tuple[Job, Answer]]) -> None:
        """The worst day of each failure becomes a typical day of its own."""
        state = self._state
        for outcome in (outcome for _, answer in answered for outcome in answer.outcomes if outcome.fidelity == "full"):
            state.refuted += outcome.status != "feasible"
            if not outcome.short_days or len(state.extra_days) >= _MOST_EXTRA_DAYS:
                continue
            order = with_days(self._days, state.extra_days).order
            if shared := [day for day in outcome.short_days if day < len(order) and order.count(order[day]) > 1]:
                state.extra_days.append(shared[0])
                state.days_changed = True

    def checks(self, under_way: Collection[int]) -> list[Job]:
        """While the search goes on: a few designs of its front, less and less often."""
        evolution, state, jobs = self._evolution, self._state, []
        if state.days_changed:
            state.days_changed = False
            alive = {*state.elite, *(number for island in state.islands for number in island.members)}
            jobs += evolution.evaluations(sorted(alive), evolution.later(1))
        if state.evaluated >= max(state.next_check, _FIRST_CHECK) and state.elite:
            state.next_check = state.evaluated + round(10 * math.sqrt(state.evaluated))
            query = "SELECT 1 FROM outcomes WHERE fidelity = 'full' AND id = ?"
            untried = [n for n in state.elite if n not in under_way and not self._archive.one(query, n)]
            random = np.random.default_rng([evolution.settings.seed, state.generation, 1])
            jobs += self._jobs(random.permutation(untried)[:_CHECKED].tolist(), evolution.later(_LAG))
        return jobs

    def wave(self) -> list[Job]:
        """After the search: designs spread over the front of the whole archive. None once enough have held."""
        state, verified = self._state, self._archive.verified()
        if state.waves >= _WAVES:
            return []
        ids, kpis = self._archive.feasible("screened", len(self._study.kpis))
        refuted = [number for number, outcome in verified.items() if outcome.status != "feasible"]
        hopeful = ~np.isin(ids, refuted)
        if (safe := hopeful & self._clear_of_limits(ids, kpis, verified)).any():
            hopeful = safe
        values = minimised(self._study, kpis[hopeful])
        front = non_dominated(values)
        ids, values = ids[hopeful][front], values[front]
        taken = np.isin(ids, list(verified))
        # The ends and the compromise are verified in any case, and again if a first choice fails.
        marks = values.shape[1] + 1
        essential = [at for at in spread(values, marks, np.zeros(len(ids), bool)) if not taken[at]]
        count = self.wanted(state.evaluations) - int(taken.sum())
        if state.waves == 0 and state.refuted:  # days that the first half fails on spare the second half
            count = math.ceil(count / 2)
        state.waves += 1
        chosen = dict.fromkeys([*essential, *spread(values, count, taken)])
        return self._jobs([int(ids[at]) for at in chosen], state.generation + 1)

    def _clear_of_limits(self, ids: np.ndarray, kpis: Array, verified: Mapping[int, Outcome]) -> np.ndarray:
        """A search presses designs against the limits on KPIs, so those nearer than the error seen are passed over."""
        clear, names = np.ones(len(ids), bool), list(self._study.kpis)
        rows = [at for at in np.flatnonzero(np.isin(ids, list(verified))) if verified[ids[at]].kpis]
        if not any(verified[ids[at]].status != "feasible" for at in rows):
            return clear
        errors = np.array([verified[ids[at]].kpis for at in rows]) - kpis[rows]
        for name, limit in self._study.spec.limits.items():
            column = names.index(name)
            for sign, side in ((1, limit.max), (-1, limit.min)):
                if side is not None:
                    clear &= sign * (kpis[:, column] - side) + np.quantile(sign * errors[:, column], 0.9) <= 0
        clear[rows] = True
        return clear

    def _jobs(self, ids: Sequence[int], due: int) -> list[Job]:
        days = list(self._state.extra_days)
        return [Job("verify", due, [number], [self._archive.point(number).tolist()], days) for number in ids]
