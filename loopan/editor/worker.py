"""The process behind a lane: a line of JSON in, a line of JSON out."""

import json
import os
import queue
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from typing import Any

from loopan import library, progress
from loopan.editor import answers, documents, exports
from loopan.errors import LoopanError
from loopan.formats import native
from loopan.parameters import flag, spelt_by

TASKS: dict[str, Callable[[dict[str, Any]], dict[str, Any]]] = {
    "certain": answers.certain,
    "verdict": answers.verdict,
    "responses": answers.responses,
    "share": answers.share,
    "simulated": answers.simulated,
    "conditions": answers.conditions,
    "open": documents.opened,
    "arrange": documents.arranged,
    "export": exports.exported,
}


def reply(task: str, request: dict[str, Any]) -> dict[str, Any]:
    """What `task` makes of `request`, or an ``error``."""
    try:
        with spelt_by(_in_the_page), progress.silence():
            return TASKS[task](request)
    except LoopanError as error:
        return {"error": str(error)}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"loopan failed with {error!r:.200}; the terminal has the details"}


def _in_the_page(name: str, value: object) -> str:
    """A parameter as the page's button, or else as the command line would take it."""
    return "“Self-limit all”" if name == "self_limit" else flag(name, value)


def main(to_warm: Sequence[str]) -> None:
    """Try each task of `to_warm` once, say so with an empty line, and then answer requests."""
    replies, sys.stdout = sys.stdout, sys.stderr
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    for task in to_warm:
        reply(task, {"model": native.write(library.model("1I-3-D")), "press": {"x1": 1}})
    print(file=replies, flush=True)
    while True:
        print(json.dumps(reply(*json.loads(requests.get()))), file=replies, flush=True)


def _listen(requests: queue.SimpleQueue[bytes]) -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    os._exit(0)  # the server is gone, so the work in hand is of no use


if __name__ == "__main__":
    main(sys.argv[1:])
