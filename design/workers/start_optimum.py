"""An optimum of sizes and operation together, for the search to start from."""

from dataclasses import asdict, replace

from ...dispatch.model.operation import Steering
from ...dispatch.typical_days.clustering import TypicalDays, with_days
from ...study import Study
from ...study.core.kpi_table import measure_of
from ...study.uncertainty.members import reduced
from ..archive.jobs import OptimumJob
from ..archive.records import Assignment
from ..optimum import EXACT_GAP, goal_of, is_quickly_exact, optimise
from ..search.period_margins import period_limits
from ..search.space import point_of


def start_optimum(assignment: Assignment, job: OptimumJob) -> list[float] | None:
    """The design's point, or None where none was found."""
    study = assignment.study
    time_limit = assignment.time_limit()
    try:
        if job.end and len(study.cases) == 1 and is_quickly_exact(study):
            sizes = optimise(study, job.end, gap=EXACT_GAP, time_limit=time_limit).sizes.to_dict()
        else:
            sizes = _estimate(*_screened_part(assignment, job.extra_days), job)
    except Exception:  # a start is only a help, and a fault in the study shows in the designs too
        return None
    return point_of((sizes[name] for name in study.design_variables), job.prices).tolist()


def _screened_part(assignment: Assignment, extra_days: list[int]) -> tuple[Study, list[TypicalDays | None]]:
    """The study with only its screened scenarios, and the typical days of each of its cases."""
    study = assignment.study
    days = assignment.days
    if days is None:
        return study, [None] * len(study.cases)
    typical = [with_days(days.of_case(number), days.extra_in(number, extra_days)) for number in days.screened]
    if days.screens_all:
        return study, list(typical)
    stand_ins = {case.scenario: study.cases[at].scenario for case, at in zip(study.cases, days.nearest, strict=True)}
    weights = {study.cases[number].scenario: 0.0 for number in days.screened}
    for scenario, stand_in in stand_ins.items():
        weights[stand_in] += study.probabilities[scenario]
    return reduced(study, weights), list(typical)


def _estimate(study: Study, days: list[TypicalDays | None], job: OptimumJob) -> dict[str, float]:
    from ...dispatch.size_search.slope_scaling import estimate_sizes

    weights = job.weights or asdict(Steering.priced(*job.prices))
    goal = goal_of(study, weights, job.limits)
    limits = dict(goal.limits)
    for limit, margin in zip(period_limits(study), job.margins, strict=False):
        measure = measure_of(limit.kpi)._replace(period=limit.year)
        if limits.get(measure) == limit.bound:
            limits[measure] = limit.bound - limit.sign * margin
    return estimate_sizes(study, days, replace(goal, limits=limits))
