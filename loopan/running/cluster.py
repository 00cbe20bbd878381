"""Running tasks on a Dask cluster. The scheduler reruns the tasks of a worker that is lost."""

import re
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from itertools import islice
from typing import Any

from loopan import __version__
from loopan.errors import InputError, LoopanError
from loopan.parameters import option

SECONDS_TO_CONNECT = 10.0
SECONDS_WITHOUT_WORKERS = 30.0

_SECONDS_BETWEEN_LOOKS = 1.0
_QUEUED_PER_THREAD = 8
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>[0-9]{1,5})")


def checked(address: str) -> str:
    """`address`, if it has the form of a scheduler's."""
    match = _ADDRESS.fullmatch(address) if isinstance(address, str) else None
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(
            f"{option('scheduler')} {address!r}: expected the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786"
        )
    return address


def results(
    work: Callable[[Any], str], tasks: Sequence[Any], start: int, *, address: str
) -> Generator[str, None, None]:
    """``work(task)`` for the tasks from `start` on, in order."""
    with _connected(address) as client:
        capacity = _Capacity(client, address)
        unsent = iter(range(start, len(tasks)))
        waiting: deque[Any] = deque()
        while True:
            room = max(_QUEUED_PER_THREAD * capacity.threads() - len(waiting), 0)
            for i in islice(unsent, room):
                # The task goes inside the partial, as Dask would rewrite the lists of an argument.
                call = partial(work, tasks[i])
                waiting.append(client.submit(call, pure=False, priority=-i))
            if not waiting:
                return
            if _finishes_soon(waiting[0]):
                yield waiting.popleft().result()


def _finishes_soon(future: Any) -> bool:
    with suppress(TimeoutError):
        future.exception(timeout=_SECONDS_BETWEEN_LOOKS)
    return future.done()


class _Capacity:
    """Follows the cluster's workers as they come and go."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._known: set[str] = set()
        self._threads, self._due = 0, 0.0
        self._check({"the scheduler": self._scheduler_version()})

    def threads(self) -> int:
        """How many tasks the cluster runs at once. Waits while it has no worker."""
        if time.monotonic() >= self._due:
            workers = self._wait_for_workers()
            if new := sorted(workers.keys() - self._known):
                found = self._client.run(version, "loopan", workers=new, on_error="return")
                self._check({f"the worker {name}": answer for name, answer in found.items()})
                self._known.update(new)
            self._threads = sum(workers.values())
            self._due = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        return self._threads

    def _wait_for_workers(self) -> dict[str, int]:
        deadline = time.monotonic() + SECONDS_WITHOUT_WORKERS
        while not (workers := self._client.nthreads()):
            if time.monotonic() > deadline:
                raise LoopanError(
                    f"the cluster at {self._address} has had no worker for "
                    f"{SECONDS_WITHOUT_WORKERS:g} s; start one with `dask worker {self._address}`"
                )
            time.sleep(0.1)
        return workers

    def _scheduler_version(self) -> str | ImportError:
        try:
            return self._client.run_on_scheduler(version, "loopan")
        except ImportError as error:
            return error

    def _check(self, answers: dict[str, Any]) -> None:
        """Refuse another version of loopan, whose results could differ."""
        for who, answer in answers.items():
            # Any other exception is that of a worker which has just left.
            if isinstance(answer, str | ImportError) and answer != __version__:
                has = f"loopan {answer}" if isinstance(answer, str) else "no loopan"
                raise InputError(
                    f"the cluster at {self._address}: {who} has {has}; "
                    f"install loopan {__version__} there"
                )


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """A client. Closing it cancels whatever it has submitted."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError as error:
        raise InputError(
            f"{option('scheduler')} needs Dask, which is not installed: "
            "pip install 'dask[distributed]'"
        ) from error
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except OSError as error:
        raise InputError(
            f"no Dask scheduler answered at {address} within {SECONDS_TO_CONNECT:g} s; "
            "check the address, or start one with `dask scheduler`"
        ) from error
    except (TypeError, RuntimeError) as error:  # TLS is not configured, or is required
        raise InputError(f"cannot connect to {address}: {error}") from error
    try:
        yield client
    except KilledWorker as error:
        raise LoopanError(
            f"workers at {address} keep dying on one task, perhaps for want of memory"
        ) from error
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
            raise
        raise LoopanError(
            f"lost the scheduler at {address}; "
            f"a run with {option('store')} resumes where it stopped"
        ) from error
    finally:
        client.close()
