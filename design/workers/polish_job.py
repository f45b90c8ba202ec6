"""A worker's side of polishing."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...dispatch.model.operation import InfeasibleError, SolverError, Steering
from ...study import InputError, Study
from ...study.core.components import Converter
from ...study.core.search_settings import LONG
from ...study.core.values import Array
from ..archive.jobs import BoundJob, PolishJob
from ..archive.records import Assignment, Evaluation, JobResult
from ..optimum import WeightedOptimum, weighted_optima
from ..search.local_search import LocalSearch
from ..search.pareto import minimised
from ..search.space import Space, point_of
from .evaluator import Evaluator

_TRUST_REGION = 1.6  # the factor by which the optimum at full resolution may move each size of an end
_MOST_RESIZED = 16  # sizes. That optimum has no time limit, so that it is repeatable, and takes a minute with a dozen
_END_GAP_SHARE = 0.4  # an end sets the headline, and one without minimum loads is quick to prove further
_MISLED = 8  # tolerances that verification may take back, which at the default gap is screening's 2 %


class Polisher:
    def __init__(self, assignment: Assignment, evaluator: Evaluator) -> None:
        self._assignment = assignment
        self._study = assignment.study
        self._settings = assignment.settings
        self._screens = assignment.days is not None
        self._evaluator = evaluator
        self._space = Space(assignment.study)
        # A second form takes a year for each case, which is worth it for one alone.
        self._doubts_steps = self._screens and len(self._study.cases) == 1

    def polish(self, job: PolishJob) -> JobResult:
        """Steps on typical days may exploit their error. So an end is verified in two forms, one without steps."""
        search, start, answer = self._search(job), np.array(job.points[0]), JobResult()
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

    def _was_misled(self, job: PolishJob, answer: JobResult) -> bool:
        """Whether the first form of the design is far worse at full resolution than screening said."""
        first = {outcome.fidelity: outcome for outcome in answer.outcomes if outcome.id == -1}
        screened, verified = first.get("screened"), first["full"]
        if not (screened and verified.kpis):
            return False
        loss = minimised(self._study, np.array(verified.kpis) - screened.kpis)[0]
        return bool(np.any(loss > _MISLED * np.array(job.goal.tolerances)))

    def _forms(self, job: PolishJob, search: LocalSearch, start: Array) -> Iterator[Array]:
        yield search.polish(start, "thorough")
        if job.end and self._doubts_steps:
            yield search.polish(start, "light")

    def prove_bound(self, job: BoundJob) -> JobResult:
        """At full resolution throughout, since typical days would only lead away from an optimum of the real year."""
        started, limit = time.monotonic(), self._assignment.time_limit()
        if not (optimum := _optimum(self._study, job.weights, job.gap, limit)):
            return JobResult()
        answer, start = JobResult(bound=optimum.bound), self._point(optimum, job)
        search = LocalSearch(self._study, self._space, job.goal, lambda point, _: self._evaluator.solve(0, point))
        # What the time limit has cut short would make the front depend on the machine's speed.
        if time.monotonic() - started < limit and search.evaluation(start).status == "feasible":
            self._verify(answer, search, search.polish(start, "light"), screens=False)
        return answer

    def _resized(self, job: PolishJob, start: Array) -> Array | None:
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
        ):
            return None
        optimum = _optimum(_near(study, sizes), job.weights, self._settings.gap, self._assignment.seconds_left())
        return optimum and self._point(optimum, job)

    def _point(self, optimum: WeightedOptimum, job: PolishJob | BoundJob) -> Array:
        sizes = optimum.result.sizes.to_dict()
        return point_of((sizes[name] for name in self._space.names), job.prices)

    def _search(self, job: PolishJob) -> LocalSearch:
        def evaluate(point: Array, near: Evaluation | None) -> Evaluation:
            if not self._screens:
                return self._evaluator.solve(job.ids[0], point)
            basis = near.basis if near else "".join(job.bases)
            return self._evaluator.screen(job.ids[0], point, job.extra_days, basis, job.margins)

        return LocalSearch(self._study, self._space, job.goal, evaluate)

    def _verify(self, answer: JobResult, search: LocalSearch, point: Array, screens: bool) -> bool:
        """Adds a design with its outcomes to the answer. False if it fails, or if the answer has it already."""
        if point.tolist() in answer.points:
            return False
        number = -len(answer.points) - 1

        def solve(point: Array) -> Evaluation:
            return self._evaluator.solve(number, point, answer.gap)

        verified = solve(point) if screens else replace(search.evaluation(point), id=number)
        # On a long horizon these trials take a quarter of all time at full resolution, and seldom remove a plant.
        is_affordable = search.is_end or self._study.spec.time.steps < LONG
        if screens and self._doubts_steps and is_affordable and verified.status == "feasible":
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
