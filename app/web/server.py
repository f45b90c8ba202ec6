"""Serves a folder on the loopback address."""

import os
import secrets
import socket
from pathlib import Path

import uvicorn
from starlette.routing import Router

from ...study import InputError
from ..editing.checker import Checker
from ..running.engine_process import EngineProcess
from ..workspace import Workspace
from .guard import Guard
from .routes import Routes
from .run_actions import RunActions
from .study_actions import StudyActions

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8642
"""The browser keeps the language and unfinished answers by port, so the same one is taken whenever it is free."""


class Server:
    """It listens from the moment that it is made, so that a browser may open `address` before `run` has begun."""

    def __init__(self, folder: Path, port: int | None = None) -> None:
        if not folder.is_dir():
            raise InputError(f"There is no folder '{folder}'. Make it, or name another.")
        self._socket = _listening(port)
        self.port: int = self._socket.getsockname()[1]
        self.token = secrets.token_urlsafe(32)
        self.address = f"http://{_LOOPBACK}:{self.port}/?token={self.token}"
        workspace = Workspace(folder)
        checker = Checker(workspace)
        self._engines = (EngineProcess(), EngineProcess())
        routes = Routes(workspace, StudyActions(workspace, checker), RunActions(workspace, checker, *self._engines))
        config = uvicorn.Config(
            Guard(Router(routes.table()), self.token, self.port),
            lifespan="off",
            ws="none",
            log_config=None,
            log_level="critical",
            proxy_headers=False,
            server_header=False,
        )
        self._server = _Uvicorn(config, self._engines)

    def run(self) -> None:
        """Until Ctrl-C or `stop`. Campaigns go on."""
        self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


class _Uvicorn(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, engines: tuple[EngineProcess, ...]) -> None:
        super().__init__(config)
        self._engines = engines

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """uvicorn waits for open requests, and one of them may be waiting for a long solve."""
        for engine in self._engines:
            engine.close()
        await super().shutdown(sockets)


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((_LOOPBACK, 0))
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"--port {port}: {cause}. Give another, or leave it out.") from None
