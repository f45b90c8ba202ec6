"""A process that solves and draws for the pages. The server stays quick meanwhile, and a long task can be cancelled."""

import multiprocessing
import signal
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from ...dispatch import InfeasibleError, SolverError
from ...study import InputError

T = TypeVar("T")


class TaskCancelledError(Exception):
    """The user has ended the task."""


class EngineProcess:
    """It does one task at a time, starts when it is first needed, and keeps its imports and caches between tasks."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._cancellations = 0

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Raises what the function raises."""
        cancellations = self._cancellations
        with self._turn:
            if self._cancellations != cancellations:  # while it waited for its turn
                raise TaskCancelledError
            if self._process is None or not self._process.is_alive():
                self._start()
            try:
                self._pipe.send((function, arguments))
                answer, error = self._pipe.recv()
            except (EOFError, OSError):
                self._process = None
                if self._cancellations != cancellations:
                    raise TaskCancelledError from None
                raise SolverError("The calculation broke off, perhaps for want of memory. Try it again.") from None
        if error is not None:
            raise error
        return answer

    def cancel(self) -> None:
        """Ends the task at hand, and those that wait."""
        self._cancellations += 1
        process = self._process
        if process is not None and self._turn.locked():
            process.kill()
            process.join()

    def close(self) -> None:
        self.cancel()
        with self._turn:
            if self._process is not None:
                self._pipe.close()  # an idle process ends by itself
                self._process.join()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs,), daemon=True)
        process.start()
        theirs.close()
        self._process = process


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends it
    while True:
        try:
            function, arguments = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send((function(*arguments), None))
        except (InputError, InfeasibleError, SolverError, OSError) as error:
            pipe.send((None, error))
        except Exception as error:  # it may not survive pickling, so the server gets it as text
            fault = RuntimeError(f"{type(error).__name__}: {error}")
            fault.add_note(traceback.format_exc())
            pipe.send((None, fault))
