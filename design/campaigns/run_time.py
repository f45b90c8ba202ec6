"""Estimates a campaign's time within seconds, from a few designs on typical days.

The other kinds of work are multiples of that, as measured in campaigns of a district, a heat utility and a city.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...dispatch.model.infeasibility import certain_shortfalls
from ...dispatch.model.operation import InfeasibleError, SolverError, Steering
from ...dispatch.model.parameters import Design
from ...study import Study
from ...study.checks.plausibility import largest_sizes
from ..search.learning.surrogate import is_guided
from ..search.polishing import (
    SOLVES_PER_OPTIMUM,
    TRIALS,
    TRIALS_IN_FULL,
    bounds_to_prove,
    designs_to_polish,
    resizes_ends,
)
from ..search.verification import CheckSchedule, designs_to_verify

Operate = Callable[[dict[str, float], Steering], object]

_MOST_TRIALS, _FEWEST_TRIALS, _SECONDS = 16, 3, 2.0  # the seconds end the trials once there are the fewest
_CHANGE = 0.25  # by which a search's design differs in each size from the one that it starts from, about
_PER_STEP_IN_FULL = 2.5  # a step of the whole horizon, in steps of the typical days: it starts cold, and is proven
_USUAL_BOUNDS = 8  # until the band is narrow enough
_QUICK_OPTIMUM = 100  # designs on typical days


@dataclass(frozen=True)
class RunTime:
    """Seconds of one core for each kind of work, and how often a campaign does it."""

    setup: float
    work: dict[str, tuple[int, float]]
    cores: int

    @property
    def seconds(self) -> float:
        return self.setup + sum(count * seconds for count, seconds in self.work.values()) / self.cores


def estimate_run_time(study: Study, whole: Study, operate: Operate, share_of_steps: float, setup: float) -> RunTime:
    """`operate` works on this share of the steps of `study`, which is `whole` or one of its cases."""
    from joblib import cpu_count

    settings, trial, work = whole.spec.search, _seconds_for_a_design(study, operate), {}
    full = trial if share_of_steps == 1 else min(trial * _PER_STEP_IN_FULL / share_of_steps, settings.time_limit)
    screens, evaluations = bool(settings.typical_days) and share_of_steps < 1, settings.evaluations
    polished = designs_to_polish(whole, settings, evaluations, screens)
    if study.design_variables and settings.optima:
        work["starting optima"] = settings.optima, _QUICK_OPTIMUM * trial if screens else SOLVES_PER_OPTIMUM * full / 4
    if screens:
        work["designs on typical days"] = evaluations + settings.polish * polished * TRIALS, trial
        verified = CheckSchedule(whole, is_guided(whole, settings)).total(evaluations)
        verified += designs_to_verify(whole, settings, evaluations)
        if settings.polish and resizes_ends(whole, evaluations):
            verified += SOLVES_PER_OPTIMUM  # about one end
    else:
        verified = evaluations + settings.polish * polished * TRIALS_IN_FULL
    work["designs at full resolution"] = verified, full
    if count := bounds_to_prove(whole, settings):
        work["proven bounds"] = (
            min(count, _USUAL_BOUNDS),
            min(SOLVES_PER_OPTIMUM * full, settings.time_limit) + TRIALS_IN_FULL * full,
        )
    return RunTime(setup, work, cpu_count())


def _seconds_for_a_design(study: Study, operate: Operate) -> float:
    seconds = []
    for sizes in _trial_designs(study):
        started = time.process_time()
        with suppress(InfeasibleError, SolverError):
            operate(sizes, Steering())
        seconds.append(time.process_time() - started)
        if len(seconds) >= _FEWEST_TRIALS and sum(seconds) > _SECONDS:
            break
    return float(np.mean(seconds[1:]))  # the first has no similar design to start from


def _trial_designs(study: Study) -> Iterator[dict[str, float]]:
    """Like those of a search, each near the one before: of middling sizes, with some plants not built."""
    random, ranges = np.random.default_rng(0), study.design_variables
    centre = largest_sizes(study)
    for _ in range(_MOST_TRIALS):  # as lean as can be without being short of supply
        leaner = {
            name: 0.0 if ranges[name].min == 0 and random.random() < 0.2 else size * 0.7
            for name, size in centre.items()
        }
        if not certain_shortfalls(Design.of(study, leaner)):
            centre = leaner
            if np.count_nonzero(list(centre.values())) <= 0.65 * len(centre):
                break
    for _ in range(_MOST_TRIALS):
        yield {name: size * float(np.exp(random.normal(0, _CHANGE))) for name, size in centre.items()}
