"""Workers on this machine: processes that joblib's loky spawns, each fed through a pipe of its own.

loky's executors are not used. They take 300 MB of growth for a leak and restart the worker, but a year's program alone
may need that. And with a process to itself, a death takes no other worker with it.
"""

import gc
import itertools
import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from ..archive.jobs import Job, PolishJob
from ..archive.records import Assignment, JobResult
from .pool import Loss, Reply, patience
from .worker import Worker

_START_UP = 600.0  # seconds, for imports from a slow network disk
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Or glibc hands the solver's memory back to the system after each design, which costs screening a tenth of its time.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}


class LocalPool:
    def __init__(self, assignment: Assignment, size: int) -> None:
        self.size, self._assignment, self._closed = size, assignment, False
        self._queue: queue.PriorityQueue[tuple[float, int, Any]] = queue.PriorityQueue()
        self._order, self._guard, self._workers = itertools.count(), threading.Lock(), set[_Process]()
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

    def _start(self, reply: Reply) -> "_Process | None":
        with self._guard:
            if self._closed:
                return None
            try:
                self._workers.add(worker := _Process(self._assignment))
            except BaseException as error:  # such as an own KPI that cannot be pickled
                return reply(error)
        return worker

    def _stop(self, worker: "_Process") -> None:
        with self._guard:
            if worker in self._workers:
                self._workers.remove(worker)
                worker.kill()


class _Process:
    def __init__(self, assignment: Assignment) -> None:
        from joblib.externals.loky.backend import get_context

        context: Any = get_context("loky")
        self._pipe, far_end = context.Pipe()
        variables = _ONE_THREAD | _KEEP_MEMORY
        self._process = context.Process(target=_work, args=(far_end, assignment, os.getpid()), env=variables)
        if hasattr(signal, "pthread_sigmask"):  # inherited, so that Ctrl-C prints nothing from a starting worker
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        with far_end:
            self._process.start()
        self._ready = False

    def answer(self, job: Job, seconds: float) -> JobResult | Loss | BaseException:
        try:
            self._ready = self._ready or (self._pipe.poll(_START_UP) and self._pipe.recv())
            if self._ready:
                self._pipe.send(job)
            return self._pipe.recv() if self._ready and self._pipe.poll(seconds) else "hung"
        except (EOFError, OSError):
            return "died"
        except Exception as error:  # an answer that cannot be unpickled
            return error

    def kill(self) -> None:
        if self._process.is_alive():
            with suppress(OSError):
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self._process.join()


def _work(pipe: Connection, assignment: Assignment, coordinator: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(coordinator,), daemon=True).start()
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked. But so pyomo's lock gets no name, which a killed worker would leave behind with a warning.
        multiprocessing.set_start_method("fork", force=True)
    # The imports must not count against the first job's time.
    from ...dispatch import dispatcher  # noqa: F401
    from ...dispatch.typical_days import screening  # noqa: F401

    worker = Worker(assignment)
    gc.freeze()
    with suppress(EOFError, OSError):  # the coordinator is gone
        pipe.send(True)
        while True:
            pipe.send(_answer(worker, pipe.recv()))


def _answer(worker: Worker, job: Job) -> JobResult | Exception:
    try:
        return worker.answer(job)
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return error


def _end_with(coordinator: int) -> None:
    """A coordinator that is killed cannot stop its workers."""
    if sys.platform == "win32" and (parent := multiprocessing.parent_process()):
        parent.join()  # there, an orphan keeps its parent's id
    else:
        while os.getppid() == coordinator:
            time.sleep(0.5)
    os._exit(1)
