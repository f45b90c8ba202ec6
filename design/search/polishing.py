"""After the search: which designs are polished, and which of the results are published."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...study import Study
from ...study.core.kpi_table import LINEAR_KPIS, SHARE_KPIS
from ...study.core.search_settings import LONG, SearchSettings
from ...study.core.values import Array
from ..archive.jobs import BoundJob, Goal, Job, PolishJob
from ..archive.records import JobResult, Trial
from ..optimum import is_linear, is_quickly_exact
from .evolution import Evolution
from .hypervolume_gain import greatest_gains
from .initial_designs import steering_prices
from .learning.error_model import MOST_SAMPLES
from .pareto import frame_of, minimised, non_dominated, spread
from .sandwich import above_hull, band_width, telling_weights
from .tolerance import distinct, tolerances
from .verification import FEWEST, PARTS, WAVES, Verification, designs_to_verify

TRIALS = 50  # that polishing a design takes on typical days, about. For forecasts only
TRIALS_IN_FULL = 12  # the same where every design is operated at full resolution, and no steps are taken
SOLVES_PER_OPTIMUM = 15  # the time of an optimum at full resolution, in that of designs
_MOST_IN_FULL = 100  # designs. At a tolerance of 1 % of the range, more on one edge would be twins
_STEPS_BETWEEN, _STEPS_AT_END = 16, 240  # trials. The ends set the headline, so they are searched until they settle
_BOUNDS = 12  # at most. Seven enclose a front that bends evenly to about 1 % of its range
_FIRST_BETWEEN = 2  # weights beside the ends in the first round. The later ones are aimed better
_BOUNDS_A_ROUND = 2
_NARROW_ENOUGH = 0.015  # of the range: about what the gaps and the tolerance leave in any case
_BOUND_GAP = 0.004  # of the front's range, and not of its magnitude, since the band is measured in that
_OPTIMUM_DUE = 2 * WAVES + 2  # generations: after the last wave, so that a slow optimum holds up none
_END_DUE = PARTS + 1  # generations. An end takes as long as several waves, and holds up none of them
RESIZED_FROM = 600  # evaluations. For a shorter search, sizing its ends at full resolution would be most of the time
_MOST_RESIZED_STEPS = 8784
_ABOVE_HULL = 0.01  # of the range, as the widest tolerance is
_OF_DIFFERENCES = 0.4  # tolerances at most. Most of screening's error is the same in two similar designs, and cancels
_TIE_BREAK = 0.02  # at an end, 10 % more of another objective must buy 0.2 % of its own, which is about the noise


def bounded_kpis(study: Study) -> list[str]:
    return [name for name in study.spec.objectives if name in LINEAR_KPIS]


def enclosed(study: Study, front: pd.DataFrame) -> Array:
    """The designs that the band runs through, in the bounded KPIs. Others may be there for a further objective."""
    values = front[names := bounded_kpis(study)].to_numpy(float)
    return values if names == study.spec.objectives else values[above_hull(values) <= 1e-6]


def bounds_to_prove(study: Study, settings: SearchSettings) -> int:
    """By default only for a linear study, whose bounds are tight. A short one has its exact front sampled instead."""
    if len(bounded_kpis(study)) < 2 or not study.design_variables or not settings.polish:
        return 0
    if settings.bounds is not None:
        return settings.bounds and max(settings.bounds, len(bounded_kpis(study)))
    is_affordable = len(study.cases) == 1 and settings.optima and not settings.minutes
    return _BOUNDS if is_affordable and is_linear(study) and not is_quickly_exact(study) else 0


def resizes_ends(study: Study, evaluations: int) -> bool:
    """Whether a screened search is worth an optimum at full resolution for each end."""
    return evaluations >= RESIZED_FROM and len(study.cases) == 1 and study.spec.time.steps <= _MOST_RESIZED_STEPS


def designs_to_polish(study: Study, settings: SearchSettings, evaluations: int, screens: bool) -> int:
    """Where the horizon is not screened, polishing takes about as many solves as the search."""
    if screens or settings.verify:
        return designs_to_verify(study, settings, evaluations)
    fewest = FEWEST if study.spec.time.steps < LONG else len(study.spec.objectives) + 1
    return min(max(evaluations // TRIALS_IN_FULL, fewest), _MOST_IN_FULL)


def _between(candidates: Array, held: Array, count: int) -> list[int]:
    """Those that add most to the hypervolume of the designs held. Where none adds any, those farthest from them."""
    best, span = frame_of(candidates)
    chosen = greatest_gains((held - best) / span, (candidates - best) / span, count)
    taken = np.arange(len(candidates) + len(held)) >= len(candidates)
    taken[chosen] = True
    return chosen + spread(np.vstack([candidates, held]), count - len(chosen), taken)


class Polishing:
    """It takes the place of the closing verification, as each polished design is verified in its job."""

    def __init__(self, evolution: Evolution, verification: Verification | None) -> None:
        self._evolution, self._verification = evolution, verification
        self._archive, self._study, self._state = evolution.archive, evolution.study, evolution.state.polishing
        self._objectives = self._study.spec.objectives

    def wanted(self, evaluations: int) -> int:
        return designs_to_polish(self._study, self._evolution.settings, evaluations, bool(self._verification))

    def optima_to_come(self, evaluations: int) -> int:
        """How many of the jobs that are not yet made will begin with an optimum at full resolution, at most."""
        bounds = max(bounds_to_prove(self._study, self._evolution.settings) - self._state.bounds_asked, 0)
        ends = set(bounded_kpis(self._study)) - set(self._state.ends)
        return bounds + (len(ends) if self._resizes_ends(evaluations) else 0)

    def register(self, job: Job, answer: JobResult) -> JobResult:
        """Archives the designs that a job has made. Returns the answer with their ids, less what is known already."""
        if not isinstance(job, PolishJob | BoundJob):
            return answer
        state, evolution, ids = self._state, self._evolution, {}
        for position, point in enumerate(map(np.array, answer.points), 1):
            if (number := self._archive.find(point)) is None:
                state.added += 1
                self._archive.add_design(number := evolution.last_id, evolution.state.generation, "polish", point)
            ids[-position] = number
        outcomes = [replace(outcome, id=ids.get(outcome.id, outcome.id)) for outcome in answer.outcomes]
        known = {outcome.id: self._archive.outcome(outcome.id, "full") for outcome in outcomes}
        verdicts = [known[outcome.id] or outcome for outcome in outcomes if outcome.fidelity == "full"]
        holding = [outcome.id for outcome in verdicts if outcome.status == "feasible"]
        if isinstance(job, BoundJob):
            state.bounds_answered += 1
            if answer.bound is not None:
                state.bounds.append([*job.weights.values(), answer.bound])
        elif not holding:
            holding = self._give_up(job)
        elif job.end and verdicts[0].short_days:
            state.ends_with_reserve[job.end] = len(job.extra_days)
        state.polished = list(dict.fromkeys([*state.polished, *holding]))
        fresh = [outcome for outcome in outcomes if not known[outcome.id]]
        if answer.gap:
            state.own_gaps += [[outcome.id, answer.gap] for outcome in fresh if outcome.fidelity == "full"]
        for outcome in fresh:
            if outcome.fidelity == "screened" and outcome.kpis and outcome.id in ids.values():
                self._archive.add_estimate(outcome.id, evolution.expected(outcome))
        return replace(answer, outcomes=fresh)

    def wave(self) -> list[Job]:
        """The ends, and then designs spread over the front. None when enough are done."""
        state, evolution, verification = self._state, self._evolution, self._verification
        checks, wanted = evolution.state.verification, self.wanted(evolution.search.evaluations)
        tried = {*state.sources, *state.failed, *state.polished}
        # A campaign that has published its front unpolished keeps that front's designs.
        front = self._verified_front() if checks.closing or not verification else []
        if checks.closing and not tried:
            count = len(front)
        else:
            front = verification.candidates() if verification else front
            count = wanted - len(state.sources)
            count = min(count, max(math.ceil(wanted / PARTS), FEWEST // 2)) if verification else count
        front = [trial for trial in front if trial.outcome.id not in state.failed]
        if not front or checks.waves >= WAVES:
            return []
        if verification and (jobs := verification.screen_if_outdated(front, tried)):
            return jobs
        values = evolution.values(front)
        if not state.tolerances:
            self._set_scales(values)
        chosen = self._ends(front, values)
        rivals = self._rivals({*state.rivals, *state.failed, *(number for number, _ in chosen)})
        chosen += [(number, None) for number in rivals]
        held = evolution.trials(sorted({*state.sources, *state.polished, *(number for number, _ in chosen)}))
        held = [trial for trial in held if trial.raw]
        between = _between(values, evolution.values(held), count - len(chosen))
        chosen += [(front[at].outcome.id, None) for at in between]
        checks.waves += bool(chosen)
        state.sources += [number for number, _ in chosen]
        state.rivals += rivals
        state.ends += [end for _, end in chosen if end]
        return self._optima(values) + [self._job(number, end, number not in rivals) for number, end in chosen]

    def publish(self) -> None:
        """Where no design could be polished, the verified ones remain the front."""
        state, study, space = self._state, self._study, self._evolution.space
        outcomes = [outcome for number in state.polished if (outcome := self._archive.outcome(number, "full"))]
        if outcomes:
            values = minimised(study, np.array([outcome.kpis for outcome in outcomes]))
            plants = [len(study.built_plants(space.sizes(self._archive.point(o.id)))) for o in outcomes]
            lead = self._objectives.index("cost") if "cost" in self._objectives else 0
            kept = distinct(values, np.array(state.tolerances), plants, lead)
            if state.bounds and is_linear(study) and bounded_kpis(study) == self._objectives:
                kept = kept[above_hull(values[kept]) <= _ABOVE_HULL]  # a blend of linear designs is a design too
            state.published = [outcomes[at].id for at in kept]

    def _give_up(self, job: PolishJob) -> list[int]:
        """Frees the place of a design of which no form holds. Returns it if it stays, for being verified before."""
        state = self._state
        source = job.ids[0]
        state.sources = [number for number in state.sources if number != source]
        state.ends = [name for name in state.ends if name != job.end]
        state.failed.append(source)
        verified = self._archive.outcome(source, "full")
        return [source] if verified and verified.status == "feasible" else []

    def _resizes_ends(self, evaluations: int) -> bool:
        return bool(self._verification) and resizes_ends(self._study, evaluations)

    def _verified_front(self) -> list[Trial]:
        ids, kpis = self._archive.feasible("full", len(self._study.kpis))
        return self._evolution.trials(ids[non_dominated(minimised(self._study, kpis))].tolist())

    def _ends(self, front: Sequence[Trial], values: Array) -> list[tuple[int, str | None]]:
        """A share is at its best in many designs, so it has no end to search for."""
        state, days = self._state, len(self._evolution.state.verification.extra_days)
        state.ends = [name for name in state.ends if state.ends_with_reserve.pop(name, days) == days]
        names = [name for name in self._objectives if name not in (*SHARE_KPIS, *self._state.ends)]
        return [(front[int((values @ self._weights(name)).argmin())].outcome.id, name) for name in names]

    def _rivals(self, tried: Collection[int]) -> list[int]:
        """Designs that were verified during the search and beat a polished end, which typical days have misjudged."""
        if not self._verification:
            return []
        ids, kpis = self._archive.feasible("full", len(self._study.kpis))
        polished, rivals = np.isin(ids, self._state.polished), set()
        for name in self._state.ends if polished.any() else ():
            merits = minimised(self._study, kpis) @ (weights := self._weights(name))
            if merits.min() < merits[polished].min() - weights @ self._state.tolerances:
                rivals.add(int(ids[merits.argmin()]))
        return sorted(rivals.difference(tried))

    def _set_scales(self, front: Array) -> None:
        """Once for a front, so that all its designs are held to the same."""
        state, errors = self._state, self._screening_errors()
        state.tolerances = tolerances(self._study, front, self._evolution.settings.gap, errors).tolist()
        state.screening_errors = np.minimum(errors, _OF_DIFFERENCES * np.array(state.tolerances)).tolist()
        best, span = frame_of(front)
        state.ranges, state.magnitudes = span.tolist(), np.maximum(np.abs(best), span).tolist()

    def _screening_errors(self) -> Array:
        """The median in each objective."""
        pairs = self._archive.pairs(MOST_SAMPLES)
        errors = [minimised(self._study, np.array(true.kpis) - screened.kpis)[0] for screened, true in pairs]
        return np.median(np.abs(errors), axis=0) if errors else np.zeros(len(self._objectives))

    def _weights(self, end: str | None) -> Array:
        """An end is weighed by magnitudes, which unlike ranges hardly depend on the seed. Cost breaks its ties."""
        if end is None:
            return 1 / np.array(self._state.ranges)
        others = [_TIE_BREAK ** (1 if name == "cost" else 2) for name in self._objectives]
        return np.where(np.array(self._objectives) == end, 1.0, others) / self._state.magnitudes

    def _next_weights(self, front: Array) -> Array:
        """At first from the search's front. Then, once all are in, from the polished one and its bounds."""
        state, study = self._state, self._study
        left = bounds_to_prove(study, self._evolution.settings) - state.bounds_asked
        if left <= 0 or state.bounds_answered < state.bounds_asked:
            return np.empty(0)
        if not state.bounds_asked:
            return telling_weights(front, min(left, front.shape[1] + _FIRST_BETWEEN))
        outcomes = [outcome for number in state.polished if (outcome := self._archive.outcome(number, "full"))]
        if not (outcomes and state.bounds):
            return np.empty(0)
        columns, known = [list(study.kpis).index(name) for name in bounded_kpis(study)], np.array(state.bounds)
        found = np.array([outcome.kpis for outcome in outcomes])[:, columns]
        found = found[above_hull(found) <= _ABOVE_HULL]
        is_wide = _NARROW_ENOUGH < band_width(found, known[:, :-1], known[:, -1]) < math.inf
        return telling_weights(found, min(left, _BOUNDS_A_ROUND), known) if is_wide else np.empty(0)

    def _optima(self, front: Array) -> list[Job]:
        """Each proves a bound, which holds for good, and gives a design of the best possible front."""
        state, evolution, names = self._state, self._evolution, bounded_kpis(self._study)
        jobs, columns = [], [self._objectives.index(name) for name in names]
        for weights in self._next_weights(front[:, columns]):
            state.bounds_asked += 1
            end = names[int(weights.argmax())] if np.count_nonzero(weights) == 1 else None
            merit = np.zeros(len(self._objectives))
            merit[columns] = weights
            goal = Goal(merit.tolist(), state.tolerances, [0.0] * len(merit), 0, end is not None)
            gap = _BOUND_GAP * float(merit @ state.ranges) / max(abs(float((front @ merit).min())), 1e-300)
            weights = dict(zip(names, (weights / weights.max()).tolist(), strict=True))
            prices = steering_prices(evolution.space, weights)
            due = evolution.state.generation + _OPTIMUM_DUE
            jobs.append(BoundJob(due, weights=weights, prices=prices, goal=goal, gap=min(gap, evolution.settings.gap)))
        return jobs

    def _job(self, number: int, end: str | None, takes_steps: bool) -> Job:
        state, evolution = self._state, self._evolution
        steps = 0 if not (self._verification and takes_steps) else _STEPS_AT_END if end else _STEPS_BETWEEN
        goal = Goal(self._weights(end).tolist(), state.tolerances, state.screening_errors, steps, end is not None)
        point = self._archive.point(number)
        due = evolution.state.generation + (_END_DUE if end else 2)
        job = PolishJob(due, ids=[number], points=[point.tolist()], goal=goal, end=end)
        job = evolution.as_learnt(replace(job, bases=evolution.nearest_bases(point[None])))
        if not (end in LINEAR_KPIS and self._resizes_ends(evolution.search.evaluations)):
            return job
        weights = {
            name: weight for name, weight in zip(self._objectives, goal.weights, strict=True) if name in LINEAR_KPIS
        }
        weights = {name: weight / max(weights.values()) for name, weight in weights.items()}
        return replace(job, weights=weights, prices=steering_prices(evolution.space, weights))
