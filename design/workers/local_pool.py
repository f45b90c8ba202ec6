"""A campaign's workers on this machine."""

import itertools
import queue
import threading
from functools import partial
from typing import Any

from ..archive.jobs import Job, PolishJob
from ..archive.records import Assignment
from .pool import Reply, patience
from .worker import Worker
from .worker_process import Answerer, WorkerProcess


class LocalPool:
    def __init__(self, assignment: Assignment, size: int) -> None:
        self.size, self._assignment, self._closed = size, assignment, False
        self._queue: queue.PriorityQueue[tuple[float, int, Any]] = queue.PriorityQueue()
        self._order, self._guard, self._workers = itertools.count(), threading.Lock(), set[WorkerProcess]()
        self._threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(size)]
        for thread in self._threads:
            thread.start()

    def submit(self, job: Job, reply: Reply) -> None:
        """What is due first goes first. Checks that are due later fill the wait for a generation's last chunk.

        An end of the front goes first in any case, as it takes longest.
        """
        is_end = isinstance(job, PolishJob) and job.end is not None
        self._queue.put((0 if is_end else job.due, next(self._order), (job, reply)))

    def attend(self) -> None:
        pass

    def close(self) -> None:
        with self._guard:
            self._closed = True
        for worker in list(self._workers):
            self._stop(worker)
        for _ in self._threads:
            self._queue.put((-1, next(self._order), None))
        for thread in self._threads:
            thread.join(timeout=5)

    def _serve(self) -> None:
        worker = None
        while (entry := self._queue.get()[2]) and (worker := worker or self._start(entry[1])):
            job, reply = entry
            answer = worker.answer(job, patience(self._assignment, job))
            if isinstance(answer, str):
                worker = self._stop(worker)
            reply(answer)

    def _start(self, reply: Reply) -> WorkerProcess | None:
        with self._guard:
            if self._closed:
                return None
            try:
                self._workers.add(worker := WorkerProcess(partial(_prepare, self._assignment)))
            except BaseException as error:  # such as an own KPI that cannot be pickled
                return reply(error)
        return worker

    def _stop(self, worker: WorkerProcess) -> None:
        with self._guard:
            if worker in self._workers:
                self._workers.remove(worker)
                worker.kill()


def _prepare(assignment: Assignment) -> Answerer:
    # The imports must not count against the first job's time.
    from ...dispatch import dispatcher  # noqa: F401
    from ...dispatch.typical_days import screening  # noqa: F401

    return Worker(assignment).answer
