"""Solves the cases of a batch in worker processes that end with their parent, as those of a campaign do."""

import pickle
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import Any, Protocol, Self, TypeVar

from ...dispatch.model.operation import InfeasibleError, SolverError
from ...study import InputError
from ..workers.worker_process import Answerer, WorkerProcess

_LIGHT_STEPS, _LIGHT_TASKS = 2000, 20  # starting a worker takes longer than a few short horizons do
_ATTEMPTS = 2  # a worker may have died for another's use of memory
_WAKE_UP = 0.2  # seconds. Windows does not interrupt a wait without an end

Failure = InfeasibleError | SolverError


class Work(Protocol):
    @property
    def work(self) -> int:
        """The steps to be solved."""
        ...


Task = TypeVar("Task", bound=Work)
Answer = TypeVar("Answer")


class BatchPool:
    """A context manager. Workers start when they are first needed, and are killed when it is left."""

    def __init__(self, workers: int | None) -> None:
        """By default each core takes one task at a time."""
        if workers is not None and workers < 1:
            raise InputError(f"workers: {workers} is too few. Give 1 or more.")
        self._most = workers
        self._waiting: queue.SimpleQueue[tuple[Callable[[Any], Any], Any, Future] | None] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._workers: set[WorkerProcess] = set()
        self._guard = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._guard:
            self._closed = True
        for worker in list(self._workers):
            self._stop(worker)
        for _thread in self._threads:
            self._waiting.put(None)

    def map(self, solve: Callable[[Task], Answer], tasks: Sequence[Task]) -> Iterator[Answer | Failure]:
        """For each task in order its answer, or why it has none. Any other error is raised."""
        from joblib import cpu_count

        is_light = sum(task.work for task in tasks) < _LIGHT_STEPS and len(tasks) < _LIGHT_TASKS
        count = min(self._most or (1 if is_light else cpu_count()), len(tasks))
        if count <= 1:
            yield from (_attempt(solve, task) for task in tasks)
            return
        while len(self._threads) < count:
            self._threads.append(threading.Thread(target=self._serve, daemon=True))
            self._threads[-1].start()
        futures = [Future() for _ in tasks]
        for task, future in zip(tasks, futures, strict=True):
            self._waiting.put((solve, task, future))
        for future in futures:
            while not future.done():
                wait([future], _WAKE_UP)
            yield future.result()

    def _serve(self) -> None:
        worker = None
        while (entry := self._waiting.get()) and not self._closed:
            solve, task, future = entry
            try:
                worker, answer = self._solved(worker, _pickled((solve, task)))
                future.set_result(answer)
            except Exception as error:
                future.set_exception(error)

    def _solved(self, worker: WorkerProcess | None, job: bytes) -> tuple[WorkerProcess | None, Any]:
        """The worker that is now this thread's, and the answer."""
        for _ in range(_ATTEMPTS):
            with self._guard:
                if self._closed:
                    break
                worker = worker or WorkerProcess(_prepare)
                self._workers.add(worker)
            reply = worker.answer(job, None)
            if isinstance(reply, Exception):
                raise reply
            if isinstance(reply, bytes):
                answer = pickle.loads(reply)
                if isinstance(answer, InputError):
                    raise answer
                return worker, answer
            self._stop(worker)
            worker = None
        return None, SolverError("Its worker died twice, perhaps for want of memory. Use fewer workers.")

    def _stop(self, worker: WorkerProcess) -> None:
        with self._guard:
            if worker in self._workers:
                self._workers.remove(worker)
                worker.kill()


def _attempt(solve: Callable[[Task], Answer], task: Task) -> Answer | Failure:
    try:
        return solve(task)
    except (InfeasibleError, SolverError) as failure:
        return failure


def _pickled(value: object) -> bytes:
    """By value, so that an own KPI may be a lambda or come from a notebook."""
    from joblib.externals.loky.backend.reduction import dumps

    return bytes(dumps(value))


def _prepare() -> Answerer:
    return _answer


def _answer(job: bytes) -> bytes:
    try:
        return _pickled(_attempt(*pickle.loads(job)))
    except InputError as error:  # the user's to mend, so it gets no note of where it was raised
        return _pickled(error)
