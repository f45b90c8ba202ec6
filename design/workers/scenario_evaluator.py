"""A campaign's jobs under uncertainty, for which a worker keeps a plain evaluator for each scenario."""

import json
import time
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...dispatch.typical_days.clustering import select_days, with_days
from ...study.core.kpi_table import LINEAR_KPIS, measure_of
from ...study.uncertainty.members import reduced
from ..archive.records import Assignment, Evaluation, Job, JobResult
from ..archive.scenario_days import ScenarioDays
from ..search.space import Space, point_of
from .evaluator import Evaluator, peak_megabytes
from .scenario_outcomes import Combiner

if TYPE_CHECKING:
    from ...dispatch.stochastic.risk_estimate import RiskEstimate

_CLUSTERS_FOR_FEASIBILITY = 3  # beside the extreme and the added days, where a scenario's KPIs are not needed


class ScenarioEvaluator:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment, self._combiner = assignment, Combiner(assignment)
        self._members = list(assignment.study.scenarios.values())
        self._days = assignment.days if isinstance(assignment.days, ScenarioDays) else None
        self._evaluators: dict[tuple[int, bool], Evaluator] = {}
        self._estimates: dict[tuple[int, ...], RiskEstimate] = {}

    def answer(self, job: Job) -> JobResult:
        """Where the job names one scenario, its outcomes at full resolution are that scenario's own."""
        started = time.process_time()
        if job.kind == "optimum":
            answer = JobResult(optimum=self._optimum(job))
        elif job.kind == "screen":
            answer = JobResult(self._screen(job))
        elif job.scenario is None:
            parts = [self.answer(replace(job, scenario=at)) for at in range(len(self._members))]
            answer = joined_scenarios(self._combiner, job, parts)
        else:
            # Days added since it was first screened may refute a design at little cost.
            screened = self._screen(job) if job.kind == "verify" else []
            refuted = {outcome.id for outcome in screened if outcome.status == "infeasible"}
            passed = [at for at, number in enumerate(job.ids) if number not in refuted]
            ids, points = [job.ids[at] for at in passed], [job.points[at] for at in passed]
            solve = Job("solve", job.due, ids, points, gap=job.gap)
            answer = JobResult(screened + self._evaluator(job.scenario, screens=False).answer(solve).outcomes)
        return replace(answer, seconds=time.process_time() - started, megabytes=peak_megabytes())

    def _evaluator(self, number: int, screens: bool) -> Evaluator:
        if (number, screens) not in self._evaluators:
            member, days = self._members[number], None
            if screens and self._days:
                is_screened = number in self._days.screened
                days = self._days.of_scenario(number) if is_screened else select_days(member, _CLUSTERS_FOR_FEASIBILITY)
            own = replace(self._assignment, study=member, days=days)
            self._evaluators[number, screens] = Evaluator(own, len(self._members))
        return self._evaluators[number, screens]

    def _screen(self, job: Job) -> list[Evaluation]:
        """On the screened scenarios, and on each other in which verification has seen a design fail."""
        days = self._days
        assert days is not None
        bases = [json.loads(basis or "{}") for basis in job.bases or [""] * len(job.ids)]
        outcomes: list[dict[int, Evaluation]] = [{} for _ in job.ids]
        for number in range(len(self._members)):
            if not ((extra := days.extra_in(number, job.extra_days)) or number in days.screened):
                continue
            alive = [at for at, found in enumerate(outcomes) if all(outcome.kpis for outcome in found.values())]
            ids, points = [job.ids[at] for at in alive], [job.points[at] for at in alive]
            part = Job("screen", job.due, ids, points, extra, [bases[at].get(str(number), "") for at in alive])
            for at, outcome in zip(alive, self._evaluator(number, screens=True).answer(part).outcomes, strict=True):
                outcomes[at][number] = outcome
        joined = [self._combiner.screened(found) for found in outcomes]
        return [
            replace(outcome, basis=json.dumps({at: own.basis for at, own in found.items()}))
            if outcome.kpis
            else outcome
            for outcome, found in zip(joined, outcomes, strict=True)
        ]

    def _optimum(self, job: Job) -> list[float] | None:
        study = self._assignment.study
        limits = {name: limit.max for name, limit in study.spec.limits.items() if limit.max is not None}
        limits = {name: most for name, most in limits.items() if measure_of(name).kpi in LINEAR_KPIS}
        try:
            sizes = self._estimate(job).estimate(job.weights, limits, job.limits)
        except Exception:  # a start is only a help, and a fault in the study shows in the designs too
            return None
        return point_of((sizes[name] for name in self._space.names), job.prices).tolist()

    @cached_property
    def _space(self) -> Space:
        return Space(self._assignment.study)

    def _estimate(self, job: Job) -> "RiskEstimate":
        from ...dispatch.stochastic.risk_estimate import RiskEstimate

        if (key := tuple(job.extra_days)) not in self._estimates:
            study, days = self._assignment.study, self._days
            names, typical = list(study.scenarios), dict.fromkeys(study.scenarios)
            if days:
                weights = np.bincount(days.nearest, list(study.weights.values()), len(names)).tolist()
                study = reduced(study, {names[at]: weights[at] for at in days.screened})
                typical = {names[at]: with_days(days.of_scenario(at), days.extra_in(at, key)) for at in days.screened}
            self._estimates = {key: RiskEstimate(study, typical)}
        return self._estimates[key]


AnyEvaluator = Evaluator | ScenarioEvaluator


def evaluator_for(assignment: Assignment) -> AnyEvaluator:
    return ScenarioEvaluator(assignment) if assignment.study.scenarios else Evaluator(assignment)


def joined_scenarios(combiner: Combiner, job: Job, parts: list[JobResult]) -> JobResult:
    """The answer to a job at full resolution, from those for each scenario, which have all screened alike."""
    points, outcomes = dict(zip(job.ids, job.points, strict=True)), []
    for same in zip(*(part.outcomes for part in parts), strict=True):
        is_full = same[0].fidelity == "full"
        outcomes.append(combiner.full(points[same[0].id], dict(enumerate(same))) if is_full else same[0])
    seconds, megabytes = sum(part.seconds for part in parts), max(part.megabytes for part in parts)
    return JobResult(outcomes, seconds=seconds, megabytes=megabytes)
