"""Lets in only the pages of this very server, opened by someone who knows its token."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_REFUSAL = (
    "403: Open Exerfront by the address that `exerfront app` has printed. It holds the token.\n\n"
    "Öffnen Sie Exerfront über die Adresse, die `exerfront app` ausgegeben hat. Sie enthält den Schlüssel.\n"
)
_HEADERS = {
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-cache, private",
}


class Guard:
    """The token comes once in the address, and from then on in a cookie that scripts cannot read.

    `Host` stops a foreign site whose name has been pointed at 127.0.0.1. `Origin` and `Sec-Fetch-Site` stop the pages
    of other local servers, to which the browser would lend the cookie, as cookies know no ports.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._token = token
        self._cookie = f"exerfront-{port}"
        self._hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        in_address = self._is_token(request.query_params.get("token"))
        in_cookie = self._is_token(request.cookies.get(self._cookie))
        is_own_page = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        is_allowed = self._is_addressed_to_us(request) and (in_address or (in_cookie and is_own_page))

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if is_allowed and in_address:
                    headers.append("set-cookie", f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/")
            await send(message)

        answer = self._app if is_allowed else PlainTextResponse(_REFUSAL, 403)
        await answer(scope, receive, send_with_headers)

    def _is_addressed_to_us(self, request: HTTPConnection) -> bool:
        host = request.headers.get("host")
        return host in self._hosts and request.headers.get("origin") in (None, f"http://{host}")

    def _is_token(self, given: str | None) -> bool:
        return given is not None and secrets.compare_digest(given.encode(errors="replace"), self._token.encode())
