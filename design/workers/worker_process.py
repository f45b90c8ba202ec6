"""One worker on this machine: a process that joblib's loky spawns, fed through a pipe of its own.

It ignores Ctrl-C, which is its parent's to handle, and it ends by itself if its parent is killed.

loky's executors are not used. They take 300 MB of growth for a leak and restart the worker, but a year's program alone
may need that. And with a process to itself, a death takes no other worker with it.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

Answerer = Callable[[Any], Any]

_START_UP = 600.0  # seconds, for imports from a slow network disk
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Or glibc hands the solver's memory back to the system after each design, which costs screening a tenth of its time.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}


class WorkerProcess:
    def __init__(self, prepare: Callable[[], Answerer]) -> None:
        """`prepare` runs once in the new process, and returns what answers each job there.

        Call this in a thread of its own, since the thread no longer receives Ctrl-C.
        """
        from joblib.externals.loky.backend import get_context

        context: Any = get_context("loky")
        self._pipe, far_end = context.Pipe()
        variables = _ONE_THREAD | _KEEP_MEMORY
        self._process = context.Process(target=_work, args=(far_end, prepare, os.getpid()), env=variables)
        if hasattr(signal, "pthread_sigmask"):  # inherited, so that Ctrl-C prints nothing from a starting worker
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        with far_end:
            self._process.start()
        self._ready = False

    def answer(self, job: Any, seconds: float | None) -> Any:
        """The answer, or the error that the job raised, or else `died` or `hung`."""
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


def _work(pipe: Connection, prepare: Callable[[], Answerer], parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked. But so pyomo's lock gets no name, which a killed worker would leave behind with a warning.
        multiprocessing.set_start_method("fork", force=True)
    answerer = prepare()
    gc.freeze()
    with suppress(EOFError, OSError):  # the parent is gone
        pipe.send(True)
        while True:
            pipe.send(_answer(answerer, pipe.recv()))


def _answer(answerer: Answerer, job: Any) -> Any:
    try:
        return answerer(job)
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return error


def _end_with(parent_id: int) -> None:
    """A parent that is killed cannot stop its workers."""
    if sys.platform == "win32" and (parent := multiprocessing.parent_process()):
        parent.join()  # there, an orphan keeps its parent's id
    else:
        while os.getppid() == parent_id:
            time.sleep(0.5)
    os._exit(1)
