"""Workers that keep their compiled models, and what is done when one dies or hangs."""

import queue
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

from ...dispatch.model.operation import SolverError
from ..archive.jobs import BoundJob, DesignJob, Job, OptimumJob, PolishJob, ScreenJob
from ..archive.records import Assignment, Evaluation, JobResult, OutOfTime
from ..search.polishing import TRIALS_IN_FULL
from .worker import Worker

_TRIES = 3  # a worker may be killed for want of memory that another used, so one loss says little of a job
_HOPELESS = 12  # deaths in a row for each worker, with no answer in between
_SOLVES_PER_JOB = 5  # time limits that a job may take, with compiling and the diagnosis of a failure

Loss = Literal["died", "hung", "died or hung"]
Reply = Callable[[JobResult | Loss | BaseException], None]
"""Takes the answer, or why the worker gave none, or an error that ends the campaign."""


class Pool(Protocol):
    @property
    def size(self) -> int: ...

    def submit(self, job: Job, reply: Reply) -> None: ...

    def attend(self) -> None:
        """Called whenever the coordinator is about to wait."""

    def close(self) -> None: ...


def patience(assignment: Assignment, job: Job) -> float:
    """The seconds after which a job counts as hung."""
    solves = _SOLVES_PER_JOB + (TRIALS_IN_FULL if isinstance(job, PolishJob | BoundJob) else 0)
    return solves * len(assignment.study.cases) * assignment.settings.time_limit


@dataclass
class _Attempt:
    number: int
    job: Job
    tries: int = 1
    parts: list[JobResult | None] = field(default_factory=list)
    """Shared by the single designs that a chunk was split into."""
    part: int = 0


class Workers:
    """A job whose worker is lost is tried again whole, which gives the same answer; then design by design."""

    def __init__(self, pool: Pool) -> None:
        self.pool, self._deaths = pool, 0
        self._replies: queue.SimpleQueue[tuple[_Attempt, JobResult | Loss | BaseException]] = queue.SimpleQueue()

    def submit(self, number: int, job: Job) -> None:
        self._try(_Attempt(number, job))

    def answers(self, timeout: float) -> dict[int, JobResult]:
        """All that have come, after waiting up to `timeout` seconds for the first."""
        answers: dict[int, JobResult] = {}
        self.pool.attend()
        with suppress(queue.Empty):
            while True:
                attempt, reply = self._replies.get(timeout=0 if answers else timeout)
                if isinstance(reply, OutOfTime):
                    continue
                if isinstance(reply, BaseException):
                    raise reply
                self._deaths = self._deaths + 1 if isinstance(reply, str) else 0
                answer = self._again(attempt, reply) if isinstance(reply, str) else reply
                if answer and attempt.parts:
                    attempt.parts[attempt.part] = answer
                    answer = _joined(attempt.parts)
                if answer:
                    answers[attempt.number] = answer
        return answers

    def _try(self, attempt: _Attempt) -> None:
        self.pool.submit(attempt.job, lambda reply: self._replies.put((attempt, reply)))

    def _again(self, attempt: _Attempt, reason: Loss) -> JobResult | None:
        job = attempt.job
        if self._deaths > _HOPELESS * max(self.pool.size, 2):
            remedy = "Check the memory and the time limit, or run with --workers 0 to see the cause."
            raise SolverError(f"No worker answers: each {reason}. {remedy} The same command then goes on.")
        if isinstance(job, OptimumJob) and reason == "hung":  # it has no time limit of its own, and is merely slow
            return JobResult()
        if attempt.tries < _TRIES:
            self._try(replace(attempt, tries=attempt.tries + 1))
        elif not isinstance(job, DesignJob):  # which says nothing of any design
            return JobResult()
        elif len(job.ids) > 1:
            parts: list[JobResult | None] = [None] * len(job.ids)
            for at, (design, point) in enumerate(zip(job.ids, job.points, strict=True)):
                single = replace(job, ids=[design], points=[point], bases=job.bases[at : at + 1])
                self._try(_Attempt(attempt.number, single, _TRIES - 1, parts, at))
        else:
            fidelity = "screened" if isinstance(job, ScreenJob) else "full"
            return JobResult([Evaluation(job.ids[0], fidelity, "failed", f"Its worker {reason} on every try.", 1.0)])
        return None


def _joined(parts: list[JobResult | None]) -> JobResult | None:
    done = [part for part in parts if part]
    outcomes, seconds = [outcome for part in done for outcome in part.outcomes], sum(part.seconds for part in done)
    return JobResult(outcomes, seconds=seconds) if len(done) == len(parts) else None


class OwnProcess:
    """No workers: jobs are answered where a debugger can reach them, one each time that the coordinator waits."""

    size = 1

    def __init__(self, assignment: Assignment) -> None:
        self._worker = Worker(assignment)
        self._waiting: list[tuple[Job, Reply]] = []

    def submit(self, job: Job, reply: Reply) -> None:
        self._waiting.append((job, reply))

    def attend(self) -> None:
        if self._waiting:
            job, reply = self._waiting.pop(0)
            with suppress(OutOfTime):
                reply(self._worker.answer(job))

    def close(self) -> None:
        self._waiting.clear()
