"""Tries a study without a campaign: likely slips, and how long a campaign would take on this machine."""

import time
from dataclasses import dataclass
from functools import cache

from ...dispatch.model.infeasibility import certain_shortfalls
from ...dispatch.model.operation import InfeasibleError, SolverError, Steering
from ...dispatch.model.parameters import Design
from ...study import InputError, Study
from ...study.checks.plausibility import find_slips, largest_sizes
from ...study.core.search_settings import LONG
from ..search.verification import unscreened_factor
from .changes import place_of
from .run_time import RunTime, estimate_run_time

_PATIENCE = 5.0  # seconds for a design at full resolution
_TYPICAL_DAYS = 12  # to time a long horizon on, where the campaign itself does without


@dataclass(frozen=True)
class Checkup:
    warnings: list[str]
    run_time: RunTime | None
    """None where it was not asked for, or where no design could be operated."""


def check_study(study: Study, timed: bool = True) -> Checkup:
    """Each case is checked, and the last is timed for all: in a pathway it has the most plants."""
    last = study.cases[-1]
    checkups = [_check_one(case.study, study, timed and case is last) for case in study.cases]
    common = [text for text in checkups[0].warnings if all(text in other.warnings for other in checkups)]
    warnings = list(common)
    for case, checkup in zip(study.cases, checkups, strict=True):
        warnings += [f"{place_of(case)}: {text}" for text in checkup.warnings if text not in common]
    run_time = checkups[-1].run_time
    return Checkup(warnings, run_time and _in_all_cases(study, run_time))


def _check_one(study: Study, whole: Study, timed: bool) -> Checkup:
    """`whole` is the study of the campaign, of which this may be one case."""
    warnings, largest = find_slips(study), largest_sizes(study)
    at_most = "even with every size at its largest: " if largest else ""
    try:
        if shortfalls := certain_shortfalls(Design.of(study, largest)):
            return Checkup([*warnings, *(at_most + shortfall.message for shortfall in shortfalls)], None)
        return Checkup(warnings, _time_a_campaign(study, whole, warnings) if timed else None)
    except InputError as error:  # a profit without bound
        return Checkup([*warnings, str(error)], None)


def _in_all_cases(study: Study, one: RunTime) -> RunTime:
    every = len(study.cases)
    screened = every / unscreened_factor(study) if "designs on typical days" in one.work else every
    work = {
        kind: (count, seconds * (every if kind == "designs at full resolution" else screened))
        for kind, (count, seconds) in one.work.items()
    }
    return RunTime(every * one.setup, work, one.cores)


def _time_a_campaign(study: Study, whole: Study, warnings: list[str]) -> RunTime:
    """A long horizon is operated at full resolution only to confirm a failure on typical days."""
    from ...dispatch.dispatcher import Dispatcher
    from ...dispatch.typical_days.clustering import select_days
    from ...dispatch.typical_days.screening import Screening

    settings, started = whole.spec.search, time.process_time()
    count = settings.typical_days or (_TYPICAL_DAYS if study.spec.time.steps >= LONG else 0)
    days, dispatcher = select_days(study, count) if count else None, cache(lambda: Dispatcher(study))

    def in_full(sizes: dict[str, float], steering: Steering) -> None:
        dispatcher().operate(sizes, steering, settings.gap, min(settings.time_limit, _PATIENCE))

    operate = Screening(study, days).operate if days else in_full
    setup = time.process_time() - started
    for attempt in (operate, in_full) if days else (in_full,):
        try:
            attempt(largest_sizes(study), Steering())
            break
        except (InfeasibleError, SolverError) as error:
            if attempt is in_full:
                warnings.append(("with every size at its largest: " if study.design_variables else "") + str(error))
    return estimate_run_time(study, whole, operate, len(days.days) / len(days.order) if days else 1.0, setup)
