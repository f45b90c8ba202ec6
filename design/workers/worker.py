"""A worker's side of a campaign: it answers jobs of every kind."""

import sys
import time
from dataclasses import replace

from ..archive.jobs import BoundJob, DesignJob, Job, OptimumJob, PolishJob, ScreenJob, SolveJob, VerifyJob
from ..archive.operation_table import packed
from ..archive.records import Assignment, Evaluation, JobResult
from .evaluator import Evaluator
from .polish_job import Polisher
from .start_optimum import start_optimum


class Worker:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._evaluator = Evaluator(assignment)
        self._polisher = Polisher(assignment, self._evaluator)

    def answer(self, job: Job) -> JobResult:
        started = time.process_time()
        self._evaluator.forget_warm_starts()
        match job:
            case ScreenJob():
                answer = JobResult(self._screen(job))
            case SolveJob():
                answer = JobResult(list(map(self._evaluator.solve, job.ids, job.points)))
            case VerifyJob():
                answer = JobResult(self._verify(job))
            case OptimumJob():
                answer = JobResult(optimum=start_optimum(self._assignment, job))
            case PolishJob():
                answer = self._polisher.polish(job)
            case BoundJob():
                answer = self._polisher.prove_bound(job)
            case _:
                raise TypeError(f"{job} is of no known kind")
        answer = self._with_packed_operations(job, answer)
        return replace(answer, seconds=time.process_time() - started, megabytes=_peak_megabytes())

    def _with_packed_operations(self, job: Job, answer: JobResult) -> JobResult:
        """Of the thousands that a search solves, only those are kept that did not reach their gap and so were slow."""
        gap = answer.gap or self._assignment.settings.gap
        points = {-position: point for position, point in enumerate(answer.points, 1)}
        if isinstance(job, DesignJob):
            points = dict(zip(job.ids, job.points, strict=True))
        kept = []
        for outcome in answer.outcomes:
            is_wanted = not isinstance(job, SolveJob) or (outcome.gap or 0.0) > gap
            if outcome.operations and outcome.status == "feasible" and is_wanted:
                kept.append(packed(points[outcome.id], gap, outcome.gap, outcome.operations))
        outcomes = [replace(outcome, operations=()) for outcome in answer.outcomes]
        return replace(answer, outcomes=outcomes, operations=kept)

    def _screen(self, job: DesignJob) -> list[Evaluation]:
        designs = zip(job.ids, job.points, job.bases or [""] * len(job.ids), strict=True)
        return [self._evaluator.screen(id, point, job.extra_days, basis, job.margins) for id, point, basis in designs]

    def _verify(self, job: VerifyJob) -> list[Evaluation]:
        screened = self._screen(job)
        solved = []
        for outcome, point in zip(screened, job.points, strict=True):
            if outcome.status != "infeasible":
                solved.append(self._evaluator.solve(outcome.id, point))
        return screened + solved


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return 0.0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
