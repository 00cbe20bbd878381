"""A kernel's work in pieces, on every core. Progress and Ctrl-C get their turn between pieces."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

_LIMITS = "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"  # release 0.1.0 documents the second


def cores() -> int:
    """The cores that this process may use, or fewer if the environment limits threads."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    settings = (os.environ.get(name, "") for name in _LIMITS)
    limits = [int(setting) for setting in settings if setting.isdecimal()]
    return min(filter(None, [allowed or 1, *limits]))


def in_pieces(pool: ThreadPoolExecutor, work: Callable[[int], T], pieces: int) -> Iterator[T]:
    """The results of work(0) … work(pieces − 1), with only a few waiting at any time."""
    if pieces == 1:
        yield work(0)
        return
    window = 4 * cores()
    for start in range(0, pieces, window):
        yield from pool.map(work, range(start, min(start + window, pieces)))
