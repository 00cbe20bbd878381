"""The page and the requests that it makes.

The page holds the model, as the text of its TOML file, and sends it with each request. So the
server keeps only what it knows about files.
"""

import asyncio
import json
import secrets
import socket
import threading
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, Self

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from loopan.editor import changes, documents
from loopan.editor.guard import Guard, TooLargeError, body_of
from loopan.editor.lanes import Lane
from loopan.editor.session import ConflictError, Session
from loopan.errors import LoopanError

Json = dict[str, Any]

_PAGE = Path(__file__).with_name("page")
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_STATUS: dict[type, int] = {ConflictError: 409, TooLargeError: 413}


class Server:
    """Serves from a thread of its own, so that it also runs beside a notebook's event loop."""

    def __init__(self, session: Session, listener: socket.socket) -> None:
        # Without this, each answer's body waits 40 ms for its headers to be acknowledged.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        host, port = listener.getsockname()
        self.key = secrets.token_urlsafe(24)
        self.address = f"http://{host}:{port}/?key={self.key}"
        self._lanes = [
            Lane(["certain", "verdict", "responses"], patience=0.4, seconds=60),
            Lane(["share", "simulated", "conditions"], patience=1.5, seconds=60),
            Lane(["open", "arrange", "export"], patience=0, seconds=300, eager=False),
        ]
        config = uvicorn.Config(
            Guard(Starlette(routes=_routes(session, self._lanes)), port, self.key),
            log_config=None,
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        self._uvicorn = uvicorn.Server(config)
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(listener.dup())), daemon=True
        )
        self._stopping = threading.Event()

    async def _serve(self, listener: socket.socket) -> None:
        for lane in self._lanes:
            await lane.open()
        serving = asyncio.create_task(self._uvicorn.serve([listener]))
        while not (self._stopping.is_set() or serving.done()):
            await asyncio.sleep(0.1)
        for lane in self._lanes:  # first, for uvicorn waits until every request is answered
            await lane.close()
        self._uvicorn.should_exit = True
        await serving

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def wait(self) -> None:
        """Block until an interruption."""
        while self._thread.is_alive() and not self._stopping.wait(0.5):
            pass

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        self._thread.join(5)


def _routes(session: Session, lanes: list[Lane]) -> list[Route]:
    direct: dict[str, Callable[[Json], Json]] = {
        "start": lambda _: session.start(),
        "change": changes.changed,
        "preview": documents.preview,
        "save": session.save,
    }
    works = {name: _in_thread(work) for name, work in direct.items()}
    works |= {task: _in_lane(lane, task) for lane in lanes for task in lane.tasks}
    return [
        Route("/", _file(_PAGE / "index.html")),
        *(Route(f"/{x.name}", _file(x)) for x in _PAGE.iterdir() if x.suffix in _MEDIA),
        *(Route(f"/api/{name}", _endpoint(x), methods=["POST"]) for name, x in works.items()),
    ]


def _file(path: Path) -> Callable[[Request], Response]:
    return lambda request: Response(path.read_bytes(), media_type=_MEDIA[path.suffix])


Work = Callable[[Json], Awaitable[Json]]


def _in_thread(work: Callable[[Json], Json]) -> Work:
    return lambda body: asyncio.to_thread(work, body)


def _in_lane(lane: Lane, task: str) -> Work:
    return lambda body: lane.run(task, body)


def _endpoint(work: Work) -> Callable[[Request], Awaitable[Response]]:
    async def respond(request: Request) -> Response:
        try:
            answer, status = await _while_wanted(request, work(await body_of(request))), 200
        except LoopanError as error:
            answer, status = {"error": str(error)}, _STATUS.get(type(error), 400)
        except ClientDisconnect:
            answer, status = {"error": "the request was withdrawn"}, 400
        return Response(json.dumps(answer), status, media_type="application/json")

    return respond


async def _while_wanted(request: Request, work: Awaitable[Json]) -> Json:
    """The page withdraws a question that an edit has overtaken, by hanging up."""
    working, hung_up = asyncio.ensure_future(work), asyncio.ensure_future(request.receive())
    await asyncio.wait([working, hung_up], return_when=asyncio.FIRST_COMPLETED)
    hung_up.cancel()
    if working.cancel():
        raise ClientDisconnect
    return working.result()
