"""Who may ask the server, and how much: the checks that come before any request is read."""

import json
import secrets
from typing import Any

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from loopan.errors import InputError, LoopanError

REQUEST_BYTES = 4 * 10**6
KEY_HEADER = "x-loopan-key"

_HEADERS = {
    # The HTML of results carries style attributes, but never a script.
    "content-security-policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "cache-control": "no-store",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}


class TooLargeError(LoopanError):
    """A request past `REQUEST_BYTES`."""


class Guard:
    """Lets through only requests to this address, from its own page, and under /api with the key.

    Checking Host defeats a site that points its own name at the loopback address.
    """

    def __init__(self, app: ASGIApp, port: int, key: str) -> None:
        self._app, self._key = app, key.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope["path"], Headers(scope=scope))
        respond = JSONResponse({"error": refusal}, 403) if refusal else self._app
        await respond(scope, receive, send_with_headers)

    def _refusal(self, path: str, headers: Headers) -> str:
        host = headers.get("host")
        if host not in self._hosts:
            return "the Host is not the editor's own address"
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "the Origin is not the editor's own page"
        given = headers.get(KEY_HEADER, "").encode()
        if path.startswith("/api") and not secrets.compare_digest(given, self._key):
            return "the key is missing or wrong; open the whole address that the editor printed"
        return ""


async def body_of(request: Request) -> dict[str, Any]:
    """The JSON object that was sent, read no further than the limit."""
    too_large = TooLargeError(f"the request is past the limit of {REQUEST_BYTES // 10**6} MB")
    if int(request.headers.get("content-length", 0)) > REQUEST_BYTES:
        raise too_large
    data = bytearray()
    async for piece in request.stream():
        data += piece
        if len(data) > REQUEST_BYTES:
            raise too_large
    try:
        body = json.loads(data or b"{}")
    except (ValueError, RecursionError) as error:
        raise InputError("the request is not JSON") from error
    if not isinstance(body, dict):
        raise InputError("the request is not a JSON object")
    return body
