"""Brings the on/off decisions of the operation back into the sizing, where its relaxation leaves the gap open."""

import math

from ...study import Study
from ..sizing.sizing_model import DaysByCase, SizingModel
from ..sizing.whole_program import WholeProgram
from ..sizing_settings import SizingSettings
from ..solver.highs import Deadline
from ..typical_days.clustering import select_days
from .candidates import Candidates
from .proofs import MOST_NODES, fails_on_days
from .relaxation import Relaxation

_TYPICAL_DAYS = 3  # beside the extreme days, and at most as many that failed. More make the MILP slow
_TYPICAL_DAY_NODES = 500  # that MILP only proposes, and finds its good solutions early
_LAST_RESORT_NODES = 20_000  # unless a time limit is given
_LAST_RESORT_SOLUTIONS = 3  # the first is often absurd, and a proof out of reach


def with_all_switching(study: Study, relaxed: Relaxation, settings: SizingSettings) -> Relaxation | None:
    """With all on/off decisions, if there are some but few."""
    if study.spec.time.steps > settings.most_indicators:
        return None
    exact = _switched(study, None, relaxed, mip_max_nodes=MOST_NODES)
    return exact if 0 < exact.solver.form.indicators_per_case <= settings.most_indicators else None


def try_typical_days(
    study: Study, relaxed: Relaxation, candidates: Candidates, deadline: Deadline, settings: SizingSettings
) -> None:
    """Keeps the on/off decisions of a few days, among them those that failed. This proposes, and proves nothing."""
    tried = None
    for _ in range(settings.typical_day_rounds):
        hard_days = _last_hard_days(candidates)
        if hard_days == tried or deadline.passed:
            return
        tried = hard_days
        days = [select_days(case.study, _TYPICAL_DAYS, own) for case, own in zip(study.cases, hard_days, strict=True)]
        if not all(days):
            return
        few = _switched(study, days, relaxed, mip_max_nodes=_TYPICAL_DAY_NODES)
        form = few.solver.form
        is_large = form.indicators_per_case > settings.most_indicators or form.rows > settings.benders_from_rows
        if not form.indicators_per_case or (is_large and candidates.best is not None):
            return
        found = few.solver.minimise(few.task(deadline))
        if found.sizes is None or candidates.offer(found.sizes, found.planned):
            return


def last_resort(study: Study, relaxed: Relaxation, deadline: Deadline) -> Relaxation:
    """With all on/off decisions of the whole horizon, however many. It stops at its first few designs."""
    nodes = {"mip_max_nodes": _LAST_RESORT_NODES} if deadline.left == math.inf else {}
    return _switched(study, None, relaxed, mip_max_improving_sols=_LAST_RESORT_SOLUTIONS, **nodes)


def refuted_by_days(exact: Relaxation, candidates: Candidates, deadline: Deadline) -> bool:
    """Whether the days on which the last designs failed prove that there is none."""
    return fails_on_days(exact, _last_hard_days(candidates), deadline)


def _last_hard_days(candidates: Candidates) -> list[list[int]]:
    return [days[-_TYPICAL_DAYS:] for days in candidates.hard_days]


def _switched(study: Study, days: DaysByCase | None, relaxed: Relaxation, **options: int) -> Relaxation:
    model = SizingModel(study, days, rescaled=days is None)
    return Relaxation(
        model, relaxed.goals, relaxed.point, relaxed.gap, lambda form, _: WholeProgram(form, True, **options)
    )
