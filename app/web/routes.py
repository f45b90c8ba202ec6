"""The routes. All below /internal serve only the app's own pages, and may change in any release."""

import base64
import hashlib
import inspect
import json
import math
import os
import re
import traceback
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError, validate_call
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import BaseRoute, Route

from ...dispatch import InfeasibleError, SolverError
from ...report.drawing.language import speaking
from ...study import InputError
from ...study.core import input_limits
from ...study.reading.text import confined_to
from ...study.saving import replacing
from ..editing.data_files import upload_name
from ..editing.study_text import ChangedOnDiskError
from ..running.documents import Kind
from ..running.engine_process import TaskCancelledError
from ..workspace import OutsideError, Workspace

STATIC = Path(__file__).parent.parent / "static"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Windows takes these from its registry, where they are often wrong."""
_MOST_REQUEST_BYTES = 3 * input_limits.STUDY_BYTES
"""A study's text grows as JSON."""
_PAGE_POLICY = (
    "default-src 'none'; script-src 'self' 'sha256-{}'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_REPORT_POLICY = (
    "sandbox allow-scripts allow-downloads allow-modals; default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; img-src data: blob:; font-src data:; frame-ancestors 'self'"
)
"""A report runs its own script, so it gets an origin of its own, from which no route can be reached."""


class Routes:
    """`actions` are objects whose public methods a page may call by name, with a JSON object of arguments."""

    def __init__(self, workspace: Workspace, *actions: object) -> None:
        self._workspace = workspace
        self._actions: dict[str, Callable[..., Any]] = {
            name: validate_call(method)
            for holder in actions
            for name, method in inspect.getmembers(holder, inspect.ismethod)
            if not name.startswith("_")
        }
        self._static = {file.relative_to(STATIC).as_posix(): file for file in STATIC.rglob("*.*")}

    def table(self) -> list[BaseRoute]:
        return [
            Route("/", self._index),
            Route("/static/{name:path}", self._static_file),
            Route("/internal/upload", self._answering(self._upload), methods=["PUT"]),
            Route("/internal/pages/{name}", self._answering(self._report_page)),
            Route("/internal/download", self._answering(self._download)),
            Route("/internal/{action}", self._answering(self._act), methods=["POST"]),
        ]

    async def _index(self, request: Request) -> Response:
        page = (STATIC / "index.html").read_text(encoding="utf-8")
        import_map = re.findall(r'<script type="importmap">(.*?)</script>', page, re.DOTALL)[0]
        digest = base64.b64encode(hashlib.sha256(import_map.encode()).digest()).decode()
        return HTMLResponse(page, headers={"content-security-policy": _PAGE_POLICY.format(digest)})

    async def _static_file(self, request: Request) -> Response:
        file = self._static.get(request.path_params["name"])
        if file is None:
            return Response(status_code=404)
        return FileResponse(file, media_type=_MEDIA_TYPES.get(file.suffix, "text/plain"))

    async def _act(self, request: Request) -> Response:
        action = self._actions.get(request.path_params["action"])
        if action is None:
            return _failure(404, "input", "There is no such route.")
        body = b"".join([chunk async for chunk in _limited(request, _MOST_REQUEST_BYTES, "The request")])
        try:
            arguments = json.loads(body or b"{}")
        except (ValueError, RecursionError):
            arguments = None
        if not isinstance(arguments, dict):
            raise InputError("The request is no JSON object.")

        def act() -> Response:
            with speaking(request.query_params.get("language", "en")), confined_to(self._workspace.folder):
                return _json(200, action(**arguments))

        return await run_in_threadpool(act)

    async def _upload(self, request: Request) -> Response:
        """Into `data` beside the study, under a name that is free. Answers with its path from the study."""
        study = request.query_params.get("study")
        home = self._workspace.study(study).parent if study else self._workspace.folder
        name = upload_name(request.query_params.get("name", ""))
        file = self._workspace.free_path(self._workspace.inside(home / "data"), *os.path.splitext(name))
        with replacing(file) as draft, draft.open("wb") as stream:
            async for chunk in _limited(request, input_limits.TABLE_BYTES, f"'{name}'"):
                stream.write(chunk)
        return _json(200, file.relative_to(home).as_posix())

    async def _report_page(self, request: Request) -> Response:
        name = request.path_params["name"]
        page = self._workspace.own_path("pages", name)
        if not re.fullmatch(r"\w+\.html", name) or not page.is_file():
            return _failure(404, "input", "This page is no longer there. Open it again.")
        return FileResponse(page, media_type="text/html", headers={"content-security-policy": _REPORT_POLICY})

    async def _download(self, request: Request) -> Response:
        file = self._workspace.inside(request.query_params.get("file", ""))
        if file.suffix[1:] not in get_args(Kind) or not file.is_file():
            return _failure(404, "input", "There is no such document.")
        return FileResponse(file, filename=file.name, media_type="application/octet-stream")

    def _answering(self, handler: Callable[[Request], Any]) -> Callable[[Request], Any]:
        """Whatever goes wrong, the page gets a message that it can show."""

        async def answer(request: Request) -> Response:
            try:
                return await handler(request)
            except OutsideError as error:
                return _failure(403, "input", str(error))
            except ChangedOnDiskError as error:
                return _failure(409, "conflict", str(error))
            except InfeasibleError as error:
                return _failure(422, "infeasible", str(error))
            except (TaskCancelledError, ClientDisconnect):
                return _failure(409, "cancelled", "Cancelled.")
            except ValidationError as error:
                faults = (f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}." for fault in error.errors()[:5])
                return _failure(400, "input", "\n".join(faults))
            except (InputError, SolverError, OSError) as error:
                return _failure(400, "input", str(error))
            except Exception as error:
                return _failure(500, "fault", self._noted(error))

        return answer

    def _noted(self, error: Exception) -> str:
        message = f"Exerfront has met a fault of its own ({type(error).__name__}). Your files are as they were."
        with suppress(InputError, OSError):
            log = self._workspace.own_file("faults.log")
            with log.open("a", encoding="utf-8", errors="replace") as stream:
                traceback.print_exception(error, file=stream)
            message += f" Please report it, with the file {self._workspace.name_of(log)}."
        return message


async def _limited(request: Request, most: int, what: str) -> AsyncIterator[bytes]:
    excess = InputError(f"{what} is larger than the limit of {most // 10**6} MB. Keep only what is needed.")
    if int(request.headers.get("content-length", 0)) > most:
        raise excess
    received = 0
    async for chunk in request.stream():
        received += len(chunk)
        if received > most:
            raise excess
        yield chunk


def _failure(status: int, kind: str, message: str) -> Response:
    return _json(status, {"kind": kind, "message": message})


def _json(status: int, content: Any) -> Response:
    try:
        text = json.dumps(content, allow_nan=False, default=str)
    except ValueError:
        text = json.dumps(_finite(content), default=str)
    return Response(text, status, media_type="application/json")


def _finite(content: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(item) for item in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
