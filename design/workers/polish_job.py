"""A worker's side of polishing, which it does through the jobs that every evaluator answers."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...dispatch.model.operation import InfeasibleError, SolverError, Steering
from ...study import InputError, Study
from ...study.core.components import Converter
from ...study.core.values import Array
from ..archive.records import Assignment, Evaluation, Job, JobResult
from ..optimum import WeightedOptimum, weighted_optima
from ..search.local_search import LocalSearch
from ..search.pareto import minimised
from ..search.space import Space, point_of
from .evaluator import peak_megabytes
from .scenario_evaluator import evaluator_for

_TRUST_REGION = 1.6  # the factor by which the optimum at full resolution may move each size of an end
_MOST_RESIZED = 16  # sizes. That optimum has no time limit, so that it is repeatable, and takes a minute with a dozen
_MOST_STEPS = 8784
_END_GAP_SHARE = 0.4  # an end sets the headline, and one without minimum loads is quick to prove further
_MISLED = 8  # tolerances that verification may take back, which at the default gap is screening's 2 %


class PolishingEvaluator:
    """Answers jobs of every kind."""

    def __init__(self, assignment: Assignment) -> None:
        self._study, self._settings, self._screens = assignment.study, assignment.settings, assignment.days is not None
        self._evaluator, self._space = evaluator_for(assignment), Space(assignment.study)
        # With scenarios a second form takes a year for each, and screening's error is mostly that of their estimate.
        self._doubts_steps = self._screens and not self._study.scenarios

    def answer(self, job: Job) -> JobResult:
        if job.kind != "polish":
            return self._evaluator.answer(job)
        started = time.process_time()
        answer = self._polish_design(job) if job.ids else self._polish_optimum(job)
        return replace(answer, seconds=time.process_time() - started, megabytes=peak_megabytes())

    def _polish_design(self, job: Job) -> JobResult:
        """Steps on typical days may exploit their error. So an end is verified in two forms, one without steps."""
        search, start, answer = self._search(job, self._screens), np.array(job.points[0]), JobResult()
        if (first := search.evaluation(start)).status != "feasible":
            return JobResult([first])
        resized = self._resized(job, start) if job.weights else None
        if resized is not None and search.evaluation(resized).status == "feasible":
            answer = JobResult(gap=_END_GAP_SHARE * self._settings.gap)
            holds = [self._verify(answer, search, search.polish(resized, "rounding"), self._screens)]
        else:
            holds = [self._verify(answer, search, point, self._screens) for point in self._forms(job, search, start)]
        if not any(holds):
            self._verify(answer, search, search.polish(start, "cautious"), self._screens)
        elif self._doubts_steps and self._was_misled(job, answer):
            self._verify(answer, search, search.polish(start, "light"), self._screens)
        return answer

    def _was_misled(self, job: Job, answer: JobResult) -> bool:
        """By its first form."""
        first = {outcome.fidelity: outcome for outcome in answer.outcomes if outcome.id == -1}
        screened, verified = first.get("screened"), first["full"]
        if not (job.goal and screened and verified.kpis):
            return False
        loss = minimised(self._study, np.array(verified.kpis) - screened.kpis)[0]
        return bool(np.any(loss > _MISLED * np.array(job.goal.tolerances)))

    def _forms(self, job: Job, search: LocalSearch, start: Array) -> Iterator[Array]:
        yield search.polish(start, "thorough")
        if job.end and self._doubts_steps:
            yield search.polish(start, "light")

    def _polish_optimum(self, job: Job) -> JobResult:
        """At full resolution throughout, since typical days would only lead away from an optimum of the real year."""
        started, limit = time.monotonic(), self._settings.time_limit
        if not (optimum := _optimum(self._study, job.weights, job.gap or 0.0, limit)):
            return JobResult()
        answer, start = JobResult(bound=optimum.bound), self._point(optimum, job)
        search = self._search(replace(job, ids=[0]), screens=False)
        # What the time limit has cut short would make the front depend on the machine's speed.
        if time.monotonic() - started < limit and search.evaluation(start).status == "feasible":
            self._verify(answer, search, search.polish(start, "light"), screens=False)
        return answer

    def _resized(self, job: Job, start: Array) -> Array | None:
        """The best sizes near these for the same plants, by the duals of the whole horizon.

        None where a plant is switched on and off: the duals are then those of a relaxation, which is slow and no truer
        than typical days are.
        """
        study, sizes = self._study, self._space.sizes(start)
        bought = study.all_sizes(sizes)
        running = [plant for name, plant in study.plants.items() if bought[name] + plant.existing > 0]
        if (
            any(isinstance(plant, Converter) and plant.min_load != 0 for plant in running)
            or not 0 < np.count_nonzero(list(sizes.values())) <= _MOST_RESIZED
            or study.spec.time.steps > _MOST_STEPS
            or study.scenarios
        ):
            return None
        optimum = _optimum(_near(study, sizes), job.weights, self._settings.gap, None)
        return optimum and self._point(optimum, job)

    def _point(self, optimum: WeightedOptimum, job: Job) -> Array:
        sizes = optimum.result.sizes.to_dict()
        return point_of((sizes[name] for name in self._space.names), job.prices)

    def _search(self, job: Job, screens: bool) -> LocalSearch:
        def evaluate(point: Array, near: Evaluation | None) -> Evaluation:
            bases = [near.basis] if near else job.bases
            trial = Job("screen" if screens else "solve", job.due, job.ids, [point.tolist()], job.extra_days, bases)
            return self._evaluator.answer(trial).outcomes[0]

        assert job.goal is not None
        return LocalSearch(self._study, self._space, job.goal, evaluate)

    def _verify(self, answer: JobResult, search: LocalSearch, point: Array, screens: bool) -> bool:
        """Adds a design with its outcomes to the answer. False if it fails, or if the answer has it already."""
        if point.tolist() in answer.points:
            return False
        number = -len(answer.points) - 1

        def solve(point: Array) -> Evaluation:
            return self._evaluator.answer(Job("solve", 0, [number], [point.tolist()], gap=answer.gap)).outcomes[0]

        verified = solve(point) if screens else replace(search.evaluation(point), id=number)
        if screens and self._doubts_steps and verified.status == "feasible":
            point, verified = search.without_doubtful(point, verified, solve)
            if point.tolist() in answer.points:
                return False
        answer.points.append(point.tolist())
        # Where the year has overruled typical days, their failure is no news for the search.
        if screens and (screened := search.evaluation(point)).status == "feasible":
            answer.outcomes.append(replace(screened, id=number))
        answer.outcomes.append(verified)
        return verified.status == "feasible"


def _optimum(study: Study, weights: Mapping[str, float], gap: float, limit: float | None) -> WeightedOptimum | None:
    try:
        return next(weighted_optima(study, [Steering(**{"cost": 0.0, **weights})], gap, limit))
    except (InfeasibleError, SolverError, InputError):  # the front stands without it
        return None


def _near(study: Study, sizes: Mapping[str, float]) -> Study:
    """The study with each size free only near this one. What is not built, or comes from a list, is fixed."""
    components = dict(study.spec.components)
    for name, allowed in study.design_variables.items():
        size = sizes[name]
        span = {"min": max(size / _TRUST_REGION, allowed.least_built), "max": min(size * _TRUST_REGION, allowed.max)}
        near = allowed.model_copy(update=span) if size and not allowed.choices else size
        components[name] = components[name].model_copy(update={"size": near})
    return replace(study, spec=study.spec.model_copy(update={"components": components}))
