"""Running tasks on this machine. The calling process is one of the workers."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from loopan.errors import LimitError, LoopanError, whole_number
from loopan.parameters import option

Work = Callable[[Any], str]
Submit = Callable[[Work, Any], Future[str]]

MOST_WORKERS = 256

_SECONDS_WORTH_SHARING = 2.0  # well over what a new process needs for its imports
_SECONDS_OF_WARMING_UP = 3.0  # a first task shorter than this may be all imports
_MANY_TASKS = 100
_SECONDS_BEFORE_THREADS = 0.1
_SECONDS_TO_STOP_SENDING = 5.0  # reached only if a fork of the caller's holds the pipe open
_QUEUED_PER_HELPER = 3
_WAITING_PER_WORKER = 64  # results held back behind a slow task: the bound on memory
_THREAD_LIMITS = ("NUMBA", "OMP", "OPENBLAS", "MKL")

_helper = threading.local()


def checked(workers: int | None) -> int | None:
    """`workers`, if it is None or a possible number of workers."""
    if workers is None:
        return None
    if whole_number(workers, option("workers"), 1) > MOST_WORKERS:
        raise LimitError(
            f"{option('workers', workers)} is past the limit of {MOST_WORKERS} on one machine; "
            f"leave it out to use every core, or use a cluster with {option('scheduler')}"
        )
    return int(workers)


def results(
    work: Work, tasks: Sequence[Any], start: int, *, workers: int | None, threads: bool
) -> Generator[str, None, None]:
    """``work(task)`` for the tasks from `start` on, in order."""
    if workers is None and not threads:
        start = yield from _while_quick(work, tasks, start)
    elif workers is None and len(tasks) - start >= _MANY_TASKS:
        start = yield from _for_a_moment(work, tasks, start)
    left = len(tasks) - start
    helpers = min(workers or _cores(), left) - 1 if left > 1 else 0
    if helpers == 0:
        yield from (work(tasks[i]) for i in range(start, len(tasks)))
    else:
        with (_threads if threads else _processes)(helpers) as submit:
            yield from _shared(work, tasks, start, submit, helpers)


def _cores() -> int:
    """The cores that this process may use, within a container's quota too."""
    from multiprocessing import current_process

    import loky

    return 1 if current_process().daemon else min(loky.cpu_count(), MOST_WORKERS)


def _while_quick(work: Work, tasks: Sequence[Any], start: int) -> Generator[str, None, int]:
    """Run tasks here until the rest look worth sharing. Returns the first task not run."""
    spent = 0.0
    for done, i in enumerate(range(start, len(tasks))):
        began = time.perf_counter()
        result = work(tasks[i])
        seconds = time.perf_counter() - began
        yield result
        if done == 0 and seconds < _SECONDS_OF_WARMING_UP:
            continue
        spent += seconds
        if spent / max(done, 1) * (len(tasks) - i - 1) > _SECONDS_WORTH_SHARING:
            return i + 1
    return len(tasks)


def _for_a_moment(work: Work, tasks: Sequence[Any], start: int) -> Generator[str, None, int]:
    """Run the first tasks here, since a caller who stops early would wait for threads' surplus."""
    yield work(tasks[start])  # this one may include compiling
    deadline = time.perf_counter() + _SECONDS_BEFORE_THREADS
    for i in range(start + 1, len(tasks)):
        if time.perf_counter() > deadline:
            return i
        yield work(tasks[i])
    return len(tasks)


def _shared(
    work: Work, tasks: Sequence[Any], start: int, submit: Submit, helpers: int
) -> Iterator[str]:
    """Keep the helpers' queue filled, and run a task here whenever it is full."""
    workers = helpers + 1
    waiting: deque[Future[str]] = deque()
    queued: list[Future[str]] = []
    for i in range(start, len(tasks)):
        queued = [future for future in queued if not future.done()]
        # The queue shortens towards the end, so that everyone finishes together.
        depth = min(_QUEUED_PER_HELPER, 1 + (len(tasks) - i - 1) // workers)
        if len(queued) < depth * helpers:
            queued.append(submit(work, tasks[i]))
            waiting.append(queued[-1])
        else:
            waiting.append(_here(work, tasks[i]))
        while waiting and (waiting[0].done() or len(waiting) >= _WAITING_PER_WORKER * workers):
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _here(work: Work, task: Any) -> Future[str]:
    """Run a task now. A failure waits its turn, so the first in task order is the one raised."""
    future: Future[str] = Future()
    try:
        future.set_result(work(task))
    except Exception as error:
        future.set_exception(error)
    return future


@contextmanager
def _threads(count: int) -> Iterator[Submit]:
    over = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=setattr, initargs=(_helper, "over", over))
    try:
        yield pool.submit
    finally:
        over.set()
        pool.shutdown(cancel_futures=True)


def checkpoint() -> None:
    """End this task if its run is over. Long tasks call it, since Ctrl-C reaches no thread."""
    if hasattr(_helper, "over") and _helper.over.is_set():
        raise CancelledError


@contextmanager
def _processes(count: int) -> Iterator[Submit]:
    """Fresh interpreters: unlike forks they are safe after threads, and import no ``__main__``."""
    from multiprocessing import Pipe

    import loky

    lifeline, held = Pipe(duplex=False)
    one_thread = {f"{library}_NUM_THREADS": "1" for library in _THREAD_LIMITS}
    pool = loky.ProcessPoolExecutor(count, initializer=_serve, initargs=(lifeline,), env=one_thread)

    def submit(work: Work, task: Any) -> Future[str]:
        with _interrupts_deferred():
            return pool.submit(work, task)

    try:
        yield submit
    except BrokenExecutor as error:
        raise LoopanError(
            f"a worker process died, perhaps for want of memory; try fewer {option('workers')}, "
            f"with {option('store')} to keep what is finished"
        ) from error
    finally:
        _shut_down(pool)
        lifeline.close()
        held.close()


def _shut_down(pool: Any) -> None:
    """End the helpers, and also the thread that sends them tasks, for which loky does not wait.

    Left alone, that thread blocks for ever on a task too large for the pipe, or is cut off at
    exit while it frees a semaphore, which is then reported as leaked. loky has no public way to it.
    """
    calls = pool._call_queue
    pool.shutdown(kill_workers=True)
    calls._reader.close()  # with no reader left, a blocked write fails
    if calls._thread is not None:
        calls._thread.join(_SECONDS_TO_STOP_SENDING)


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Hold back Ctrl-C. A process started meanwhile inherits that, and so starts undisturbed."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(lifeline: Any) -> None:
    """Make a helper leave Ctrl-C to its parent, and end when the parent does, even if killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
