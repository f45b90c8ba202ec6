"""Hands out jobs, stores each answer as it comes, and commits each generation in one transaction.

The archive always holds the search's state and every open job. So a run may be killed at any moment, and the next
one asks again for just the answers that are missing.
"""

import math
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from ...dispatch.model.operation import SolverError
from ...study import InputError
from ..archive.database import Archive
from ..archive.jobs import BoundJob, Job, PolishJob, ScreenJob, SolveJob, VerifyJob
from ..archive.records import Assignment, JobResult, OutOfTime
from ..search.evolution import WINDOW, Evolution
from ..search.polishing import SOLVES_PER_OPTIMUM, TRIALS, TRIALS_IN_FULL, Polishing
from ..search.verification import Verification
from ..workers.pool import Pool, Workers
from .forecast import Forecast

_BARREN = 30  # generations without a new design, after which there is none left to find
_POLISHING = (PolishJob, BoundJob)
_CLOSING = (VerifyJob, *_POLISHING)
_FRONT_EVERY = 10.0  # seconds at least between two interim fronts
_TICK = 0.5  # seconds between reports of progress


@dataclass(frozen=True)
class Progress:
    """What `run` tells its `progress` function, at least every generation."""

    stage: str
    """starting, searching or verifying, which includes polishing."""
    evaluations: int
    target: int
    verified: int
    feasible_share: float
    front_size: int
    hypervolume: float
    designs_per_second: float
    seconds: float
    seconds_left: float | None


class Coordinator:
    def __init__(
        self, archive: Archive, assignment: Assignment, pool: Pool, watch: Callable[[Progress], None] | None = None
    ) -> None:
        self._archive, self._settings, self._watch = archive, assignment.settings, watch
        self._state, (self._jobs, self._answers) = archive.state(), archive.jobs()
        self._search, self._checks = self._state.search, self._state.verification
        self._evolution, self._workers = Evolution(archive, assignment, self._state), Workers(pool)
        self._verification = assignment.days and Verification(self._evolution, assignment.days)
        self._polishing = Polishing(self._evolution, self._verification or None) if self._settings.polish else None
        self._assignment = assignment
        self._forecast = Forecast()
        self._started, self._earlier = time.monotonic(), self._state.seconds
        self._pace_from: tuple[float, int] | None = None
        self._reopen()

    def run(self, show_front: Callable[[], None] = lambda: None) -> None:
        """`show_front` is called now and then, once more designs have been verified."""
        for number, job in self._jobs.items():
            if number not in self._answers:
                self._workers.submit(number, job)
        try:
            self._run_generations(show_front)
        except OutOfTime:
            self._cut_short()

    def _run_generations(self, show_front: Callable[[], None]) -> None:
        shown, shown_at = self._checks.verified, -math.inf
        while not self._state.finished:
            due = [number for number, job in self._jobs.items() if job.due <= self._state.generation]
            self._wait_for(due)
            self._refuse_total_failure(due)
            with self._archive.transaction():
                self._archive.drop_jobs(due)
                jobs = self._generation([(self._jobs.pop(number), self._answers.pop(number)) for number in due])
                for job in jobs:
                    self._jobs[number := self._archive.add_job(job)] = job
                    self._workers.submit(number, job)
                self._archive.put_state(self._state)
            if self._checks.verified > shown and time.monotonic() - shown_at > _FRONT_EVERY:
                show_front()
                shown, shown_at = self._checks.verified, time.monotonic()
            self._report()

    def _cut_short(self) -> None:
        """Shows what has been answered, without ending its generation. The open jobs stay for the next run."""
        state = self._state
        state.early = 0
        state.seconds = self._earlier + time.monotonic() - self._started
        with self._archive.transaction():
            for number, answer in list(self._answers.items()):
                job = self._jobs[number]
                if self._polishing and isinstance(job, _POLISHING):  # its designs have no ids yet
                    self._take_in([(self._jobs.pop(number), self._answers.pop(number))])
                    self._archive.drop_jobs([number])
                else:
                    self._archive.add_outcomes(answer.outcomes, len(self._assignment.study.kpis))
                    state.early += len(answer.outcomes) if _tries_new_designs(job) else 0
            self._archive.put_state(state)

    def _reopen(self) -> None:
        """A higher budget takes the search up again, and a higher `verify` or `polish` what follows it."""
        state, before = self._state, {"polish": False, "bounds": None} | self._archive.get("settings")
        keys = ("evaluations", "verify", "tolerance", "polish", "bounds")
        changed = any(before[key] != getattr(self._settings, key) for key in keys)
        searches = state.ended and not self._reason_to_end(timed=False) and (changed or state.finished)
        state.early = None
        if searches:
            state.ended, self._checks.closing = None, []
        if searches or (state.finished and changed):
            state.finished, self._checks.waves = False, 0
        with self._archive.transaction():
            if searches or not self._polishing:
                stale = [number for number, job in self._jobs.items() if isinstance(job, _POLISHING)]
                self._archive.drop_jobs(stale)
                for number in stale:
                    self._jobs.pop(number)
                    self._answers.pop(number, None)
                state.polishing.begin_anew()
                state.polishing.bounds_asked = state.polishing.bounds_answered
            if not self._polishing:
                state.polishing.published = None
            self._archive.put("settings", self._settings.model_dump())
            self._archive.put_state(state)

    def _wait_for(self, due: Sequence[int]) -> None:
        while any(number not in self._answers for number in due):
            self._assignment.seconds_left()
            if answers := self._workers.answers(_TICK):
                with self._archive.transaction():
                    for number, answer in answers.items():
                        self._archive.add_answer(number, answer)
                self._answers |= {number: replace(answer, operations=[]) for number, answer in answers.items()}
                self._forecast.note(sum(answer.seconds for answer in answers.values()))
            self._report()

    def _refuse_total_failure(self, due: Sequence[int]) -> None:
        """Where every design fails, the cause is not the designs. They stay open, for a run after it is mended."""
        tried = [number for number in due if _tries_new_designs(self._jobs[number])]
        outcomes = [outcome for number in tried for outcome in self._answers[number].outcomes]
        failures = [outcome for outcome in outcomes if outcome.status == "failed"]
        many = len(failures) >= (
            self._settings.population // 2 if self._search.evaluated else max(len(outcomes) // 8, 1)
        )
        if many and not any(outcome.kpis for outcome in outcomes):
            with self._archive.transaction():
                for number in tried:
                    self._archive.add_answer(number, None)
            error = InputError if failures[0].bad_input else SolverError
            raise error(
                f"No design of a generation could be operated, and {len(failures)} failed. {failures[0].failure}"
            )

    def _take_in(self, answered: Sequence[tuple[Job, JobResult]]) -> None:
        if self._polishing:
            answered = [(job, self._polishing.register(job, answer)) for job, answer in answered]
        self._evolution.take_in(answered)
        if self._verification:
            self._verification.take_in(answered)

    def _generation(self, answered: Sequence[tuple[Job, JobResult]]) -> list[Job]:
        state, evolution, verification, polishing = self._state, self._evolution, self._verification, self._polishing
        self._take_in(answered)
        state.seconds = self._earlier + time.monotonic() - self._started
        if any(answer.outcomes for _, answer in answered):
            self._record_history()
        state.ended = state.ended or self._reason_to_end(timed=True)
        under_way = {number for job in self._jobs.values() if isinstance(job, VerifyJob) for number in job.ids}
        if not state.ended:
            jobs = (verification.checks(under_way) if verification else []) + evolution.propose()
        else:
            jobs = self._closing_jobs(bool(answered), under_way)
            state.finished = not jobs and not self._jobs
            if state.finished and polishing:
                polishing.publish()
        state.generation += 1
        return jobs

    def _closing_jobs(self, answered: bool, under_way: Collection[int]) -> list[Job]:
        """None before all designs are screened, and after the first two waves none but in answer to one."""
        if not all(isinstance(job, _CLOSING) for job in self._jobs.values()):
            return []
        if self._jobs and not answered and self._checks.waves >= 2:
            return []
        if self._polishing:
            return self._polishing.wave()
        return self._verification.wave(under_way) if self._verification else []

    def _record_history(self) -> None:
        state, search = self._state, self._search
        counts = search.evaluated, self._checks.verified, search.feasible / search.evaluated, len(search.elite)
        self._archive.add_history(state.generation, *counts, self._evolution.measure(), state.seconds, state.megabytes)

    def _reason_to_end(self, timed: bool) -> str | None:
        settings, volumes = self._settings, self._search.hypervolumes
        if self._search.evaluations >= settings.evaluations:
            return "evaluations"
        if self._search.barren >= _BARREN:
            return "exhausted"
        settled = settings.tolerance and len(volumes) > WINDOW * len(self._search.islands)
        if settled and max(volumes) - volumes[0] < (settings.tolerance or 0) * volumes[0]:
            return "converged"
        if timed and settings.minutes and self._search.evaluations:
            needed = time.monotonic() - self._started + self._seconds_to_close(self._search.evaluations)
            return "time" if needed >= 60 * settings.minutes else None
        return None

    def _seconds_to_close(self, evaluations: int) -> float:
        """For the verification or the polishing that follows a search of so many designs."""
        seconds, verification, polishing = self._state.worker_seconds, self._verification, self._polishing
        if not self._checks.verified or not (verification or polishing):
            return 0.0
        waiting = [
            job for number, job in self._jobs.items() if isinstance(job, _CLOSING) and number not in self._answers
        ]
        # Polished designs are verified in their jobs, and are left out on both sides.
        in_full = seconds.get("verify" if verification else "solve", 0.0)
        count, each = len(waiting), in_full / max(self._checks.verified - self._state.polishing.added, 1)
        if polishing:
            optima = sum(
                isinstance(job, _POLISHING) and bool(job.weights) for job in waiting
            ) + polishing.optima_to_come(evaluations)
            sizing = optima * (SOLVES_PER_OPTIMUM + TRIALS_IN_FULL / 2) * each
            trials = (
                TRIALS * seconds.get("screen", 0.0) / self._search.evaluated if verification else TRIALS_IN_FULL * each
            )
            count += max(polishing.wanted(evaluations) - len(self._state.polishing.sources), 0)
            each += trials + sizing / max(count, 1)
        elif verification:
            count += max(verification.wanted(evaluations) - len(self._checks.closing), 0)
        return self._forecast.seconds_for(count, each, self._workers.pool.size)

    def _report(self) -> None:
        if not self._watch:
            return
        state, settings, now = self._state, self._settings, time.monotonic()
        if self._pace_from is None and self._search.evaluated:
            self._pace_from = (now, self._search.evaluated)
        since, done = self._pace_from or (now, 0)
        pace = (self._search.evaluated - done) / (now - since) if now > since else 0.0
        searching = self._search.evaluated < self._search.evaluations or not state.ended
        searching = searching or not (self._verification or self._polishing)
        total = settings.evaluations if searching else self._search.evaluations
        left = None if searching and not pace else self._seconds_to_close(total)
        if left is not None and searching:
            left += max(settings.evaluations - self._search.evaluated, 0) / pace
            left = min(left, max(60 * settings.minutes - now + self._started, 0)) if settings.minutes else left
        early = sum(isinstance(self._jobs[number], _CLOSING) for number in self._answers)
        self._watch(
            Progress(
                "starting" if not self._search.evaluated else "searching" if searching else "verifying",
                self._search.evaluated,
                settings.evaluations,
                self._checks.verified + early,
                self._search.feasible / max(self._search.evaluated, 1),
                len(self._search.elite),
                self._search.hypervolumes[-1] if self._search.hypervolumes else 0.0,
                pace,
                self._earlier + now - self._started,
                left,
            )
        )


def _tries_new_designs(job: Job) -> bool:
    return isinstance(job, SolveJob) or (isinstance(job, ScreenJob) and not job.again)
