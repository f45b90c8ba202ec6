"""Workers on a Dask cluster, through joblib's back end. They need no shared disk, and may join and leave."""

import faulthandler
import hashlib
import math
import sys
import threading
import time
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from importlib.metadata import version
from types import SimpleNamespace
from typing import Any

from ...study import InputError
from ..archive.jobs import Job
from ..archive.records import Assignment, JobResult
from .pool import Reply, patience
from .worker import Worker

try:
    import cloudpickle
    from distributed import Client, KilledWorker, WorkerPlugin, get_worker
except ImportError:
    raise InputError('scheduler: Dask is not installed. Add it with: pip install "dask[distributed]"') from None

_CONNECTING = 15  # seconds
_RECOUNT = 5  # seconds between counts of the workers
_ONE_AT_A_TIME = threading.Lock()  # a worker's threads would share one compiled model


class ClusterPool:
    def __init__(self, assignment: Assignment, address: str) -> None:
        from joblib import parallel_config
        from joblib.parallel import get_active_backend

        try:
            self._client = Client(address, timeout=_CONNECTING, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            cause = str(error).rstrip(".")
            raise InputError(
                f"scheduler: {address} does not answer: {cause}. Start it, or check the address."
            ) from None
        self._address, self._plugin = address, _Campaign(assignment)
        with ExitStack() as failure:
            failure.callback(self._client.close)
            try:
                self._client.register_plugin(self._plugin)
            except ImportError as error:
                raise InputError(f"scheduler: {error}. Install Exerfront for the scheduler and each worker.") from None
            failure.pop_all()
        with parallel_config(backend="dask", client=self._client):
            self._backend: Any = get_active_backend()[0]
        self._backend.start_call()
        self.size, self._counted = 0, -math.inf

    def submit(self, job: Job, reply: Reply) -> None:
        def done(future: Future[Any]) -> None:
            try:
                reply(self._backend.retrieve_result_callback(future.result())[0])
            except KilledWorker:  # Dask has tried other workers already
                reply("died or hung")
            except Exception as error:
                reply(error if self._client.status == "running" else self._gone())

        call = SimpleNamespace(items=[(_answer, (self._plugin.name, job), {})])
        self._backend.submit(call, callback=lambda _: None).add_done_callback(done)

    def attend(self) -> None:
        if self._client.status != "running":
            raise self._gone()
        if time.monotonic() - self._counted > _RECOUNT:
            with suppress(OSError):
                self.size, self._counted = self._client.scheduler_info().get("n_workers", 0), time.monotonic()

    def _gone(self) -> OSError:
        return OSError(f"scheduler: {self._address} is gone. Start it again; the same command then goes on.")

    def close(self) -> None:
        self._backend.stop_call()
        with suppress(Exception):  # the scheduler may be gone
            if self._client.status == "running":
                self._client.unregister_worker_plugin(self._plugin.name)
        self._client.close(timeout=_CONNECTING)


class _Campaign(WorkerPlugin):
    """The scheduler hands this to each worker once, also to those that join later."""

    def __init__(self, assignment: Assignment) -> None:
        self.packed, self.version = cloudpickle.dumps(assignment), version("exerfront")
        self.name = f"exerfront-{hashlib.sha256(self.packed).hexdigest()[:16]}-{id(self):x}"
        self.ready: tuple[Worker, Assignment] | None = None

    def worker(self) -> tuple[Worker, Assignment]:
        if (own := version("exerfront")) != self.version:
            raise InputError(f"scheduler: a worker has Exerfront {own}, not {self.version}. Install the same one.")
        if self.ready is None:
            assignment = cloudpickle.loads(self.packed)
            self.ready = Worker(assignment), assignment
        return self.ready


def _answer(campaign: str, job: Job) -> JobResult:
    """A job that hangs ends its worker, even inside the solver. Dask then gives the job to another."""
    with _ONE_AT_A_TIME:
        plugin: Any = get_worker().plugins[campaign]
        worker, assignment = plugin.worker()
        faulthandler.dump_traceback_later(patience(assignment, job), exit=True, file=sys.__stderr__ or 2)
        try:
            return worker.answer(job)
        finally:
            faulthandler.cancel_dump_traceback_later()
