"""Analyses run in processes of their own, which can be stopped whatever they are doing."""

import asyncio
import json
import os
import sys
import time
from asyncio.subprocess import PIPE, Process
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from loopan.errors import LimitError, LoopanError

MOST_WAITING = 8
_LONGEST_REPLY = 2**28


class Lane:
    """One worker, which does its `tasks` one at a time and none for longer than `seconds`.

    A task that is withdrawn while it waits never starts. One that is withdrawn while it runs is
    stopped once it has had `patience` seconds, which is about what a new worker costs.
    An `eager` lane has a worker warm before it is needed.
    """

    def __init__(
        self, tasks: Sequence[str], *, patience: float, seconds: float, eager: bool = True
    ) -> None:
        self.tasks, self._patience, self._seconds, self._eager = tasks, patience, seconds, eager
        self._worker: Process | None = None
        self._warm = self._closed = False
        self._turn, self._waiting = asyncio.Lock(), 0
        self._running: asyncio.Task[bytes] | None = None

    async def open(self) -> None:
        """Start the worker, if the lane is eager."""
        if self._eager and not self._closed:
            await self._started()

    async def close(self) -> None:
        """Stop the worker for good."""
        self._closed = True
        await self._stop()

    async def run(self, task: str, request: dict[str, Any]) -> dict[str, Any]:
        """The worker's reply. Cancelling this withdraws the task."""
        if self._waiting >= MOST_WAITING:
            raise LimitError("too many questions are waiting; close the editor's other tabs")
        self._waiting += 1
        try:
            await self._turn.acquire()
        finally:
            self._waiting -= 1
        withdrawn = asyncio.Event()
        line = json.dumps([task, request]).encode() + b"\n"
        self._running = asyncio.create_task(self._take_turn(line, withdrawn))
        try:
            reply = json.loads(await asyncio.shield(self._running))
        finally:
            withdrawn.set()
        if "error" in reply:
            raise LoopanError(reply["error"])
        return reply

    async def _take_turn(self, line: bytes, withdrawn: asyncio.Event) -> bytes:
        try:
            if self._closed:
                return _failure("the editor has stopped")
            worker = await self._started()
            assert worker.stdout
            self._warm = self._warm or bool(await worker.stdout.readline())
            if withdrawn.is_set():
                return _failure("withdrawn")
            return await self._supervised(worker, line, withdrawn)
        finally:
            self._turn.release()

    async def _supervised(self, worker: Process, line: bytes, withdrawn: asyncio.Event) -> bytes:
        assert worker.stdin and worker.stdout
        worker.stdin.write(line)
        start, reply = time.monotonic(), asyncio.create_task(worker.stdout.readline())
        while not reply.done():
            allowed = self._patience if withdrawn.is_set() else self._seconds
            if time.monotonic() - start > allowed:
                break
            await asyncio.wait([reply], timeout=0.05)
        if reply.done() and reply.result().endswith(b"\n"):
            return reply.result()
        overran = reply.cancel()
        await self._stop()
        await self.open()
        if overran:
            return _failure(
                f"this was stopped after {self._seconds:g} s; "
                "save the model and use the command line, which can take longer"
            )
        return _failure("the analysis ended without an answer, perhaps for lack of memory")

    async def _started(self) -> Process:
        if self._worker is None or self._worker.returncode is not None:
            # The worker imports this very package, and nothing from the folder of the model.
            path = [str(Path(__file__).parents[2]), *filter(os.path.isabs, sys.path)]
            self._warm = False
            self._worker = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "loopan.editor.worker"),
                *(self.tasks if self._eager else ()),
                stdin=PIPE,
                stdout=PIPE,
                limit=_LONGEST_REPLY,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
                start_new_session=True,  # Ctrl-C is for the server, which then stops it
            )
        return self._worker

    async def _stop(self) -> None:
        worker, self._worker = self._worker, None
        if worker and worker.stdin:
            with suppress(ProcessLookupError):
                worker.kill()
            worker.stdin.close()
            await worker.wait()


def _failure(message: str) -> bytes:
    return json.dumps({"error": message}).encode()
