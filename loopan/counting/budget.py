"""How much time and memory a count may take, and the refusal of one that needs more."""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

from loopan.errors import InputError, LimitError
from loopan.parameters import option
from loopan.progress import progress

DEFAULT_SECONDS = 60.0
DEFAULT_GIGABYTES = 2.0

Tick = Callable[[float], None]
"""Takes the share of a count that has just been done."""

_YEAR = 365 * 86400
_UNITS = {"days": 86400, "hours": 3600, "minutes": 60}


@dataclass(frozen=True)
class Budget:
    """The `seconds` and the `memory`, in GB, that one count may take. None means the default.

    >>> Budget(seconds=300).limit()
    Cost(seconds=300, gigabytes=2.0)
    """

    seconds: float | None = None
    memory: float | None = None

    def __post_init__(self) -> None:
        for name, value in ("seconds", self.seconds), ("memory", self.memory):
            if value is not None and not (isinstance(value, Real) and 0 < value < math.inf):
                raise InputError(f"{option(name)} must be a positive, finite number, not {value!r}")

    def limit(self, seconds: float = DEFAULT_SECONDS) -> "Cost":
        """The highest cost allowed, with `seconds` as the default time."""
        return Cost(min(self.seconds or seconds, _YEAR), min(self.memory or DEFAULT_GIGABYTES, 1e9))


class Cost(NamedTuple):
    """Estimated time and memory. They follow from the matrix, not from the machine or its load."""

    seconds: float
    gigabytes: float

    def times(self, limit: "Cost") -> float:
        """The factors by which the parts of `limit` must grow to allow this, multiplied."""
        return max(self.seconds / limit.seconds, 1) * max(self.gigabytes / limit.gigabytes, 1)

    def within(self, limit: "Cost") -> bool:
        return self.times(limit) <= 1


def refusal(size: int, cost: Cost, limit: Cost) -> LimitError:
    """The error for a count whose costliest block has `size` variables."""
    start = f"a block of {size} variables is too wide to count exactly"
    budget = f"the budget of {limit.seconds:g} s and {limit.gigabytes:g} GB"
    if cost.seconds > _YEAR:
        return LimitError(
            f"{start}: it would take over a year, against {budget}. "
            f"Raising {option('seconds')} and {option('memory')} will not be enough; "
            "merge variables or drop links"
        )
    options = [
        option(name, _rounded_up(needed))
        for name, needed, allowed in zip(("seconds", "memory"), cost, limit, strict=True)
        if needed > allowed
    ]
    return LimitError(
        f"{start}: it would take an estimated {_duration(cost.seconds)} and "
        f"{_rounded_up(max(cost.gigabytes, 0.1))} GB, against {budget}. "
        f"Allow that with {' '.join(options)}, or merge variables or drop links"
    )


@contextmanager
def watch(size: int, cost: Cost, limit: Cost, threads: int = 1) -> Iterator[Tick]:
    """Show the progress of a count, and stop it if it overruns although its estimate fitted.

    The clock is processor time per thread, so that other work on the machine changes no result.
    """
    if cost.gigabytes > (installed := _installed_gigabytes()):
        raise LimitError(
            f"counting a block of {size} variables needs an estimated "
            f"{_rounded_up(cost.gigabytes)} GB, and this machine has {installed:.1f} GB. "
            "Use a larger one, or merge variables or drop links"
        )
    deadline = time.process_time() + threads * (limit.seconds + 1)
    with progress(f"Counting terms, {size} variables", 1) as meter:

        def tick(share: float) -> None:
            meter.advance(share)
            if time.process_time() > deadline:
                raise LimitError(
                    f"counting a block of {size} variables took longer than estimated and was "
                    f"stopped at the budget of {limit.seconds:g} s. "
                    f"Allow more with {option('seconds')}"
                )

        try:
            yield tick
        except MemoryError:
            raise LimitError(
                f"the machine ran out of memory counting a block of {size} variables. "
                f"Set {option('memory')} to what is free"
            ) from None


def _installed_gigabytes() -> float:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    except (AttributeError, ValueError, OSError):
        return math.inf


def _duration(seconds: float) -> str:
    for unit, length in _UNITS.items():
        if seconds >= 2 * length:
            return f"{_rounded_up(seconds / length)} {unit}"
    return f"{_rounded_up(seconds)} s"


def _rounded_up(value: float) -> float:
    """A positive number to two figures, never less than it is; an int if those leave no point."""
    places = 1 - math.floor(math.log10(value))
    figures = math.ceil(value * 10.0**places)
    return figures * 10**-places if places <= 0 else figures / 10**places
