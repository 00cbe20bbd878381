"""Ranges of the parameters that an analysis varies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from loopan.dynamics.checks import count, located, number
from loopan.dynamics.kernels import Array
from loopan.dynamics.system import System
from loopan.errors import InputError
from loopan.parameters import option

MOST_POINTS = 1_000_000

Vary = str | Sequence[str] | Mapping[Any, Any]
"""``"NAME=LOW:HIGH[:POINTS][:log]"``, several of them, or ``{name: (low, high, points, "log")}``.

A sweep also takes listed values: ``"NAME=A,B,C"``, or ``{name: [a, b, c]}``, or an array.
"""


@dataclass(frozen=True)
class Axis:
    """A parameter from `low` to `high`. `values` are the points at which a grid samples it."""

    name: str
    low: float
    high: float
    log: bool
    values: tuple[float, ...]

    def at(self, share: Any) -> Any:
        """The value that lies a `share` of the way along."""
        if self.log:
            return self.low ** (1 - share) * self.high**share
        return self.low * (1 - share) + self.high * share

    def grid(self, points: int) -> Array:
        """Evenly spaced values, both ends included."""
        return (np.geomspace if self.log else np.linspace)(self.low, self.high, points)


def axes(system: System, vary: Vary, wanted: Sequence[int], points: int = 0) -> tuple[Axis, ...]:
    """The axes in `vary`, as many as one of `wanted`. Grids have `points` unless they say more.

    With no `points`, the analysis chooses its own steps and takes only plain ranges.
    """
    if isinstance(vary, Mapping):
        given = [(str(name), span) for name, span in vary.items()]
    else:
        texts = vary if isinstance(vary, list | tuple) else [vary]
        given = [str(text).partition("=")[::2] for text in texts]
    if len(given) not in wanted:
        times = " or ".join({1: "once", 2: "twice"}[number] for number in wanted)
        raise InputError(f"give {option('vary', 'NAME=LOW:HIGH')} {times}")
    found = []
    for name, span in given:
        with located(f"{option('vary')} {name}"):
            found.append(_axis(name.strip(), span, points))
            for end in (found[-1].low, found[-1].high):
                system.using(set={found[-1].name: end})
    if len({axis.name for axis in found}) < len(found):
        raise InputError(f"{option('vary')} names {found[0].name} twice")
    return tuple(found)


def _axis(name: str, span: Any, points: int) -> Axis:
    if points and isinstance(span, str) and "," in span and ":" not in span:
        span = span.split(",")
    span = span.tolist() if isinstance(span, np.ndarray) else span
    if points and isinstance(span, list | range) and span:
        values = tuple(number(value, "each value") for value in span)
        return Axis(name, min(values), max(values), False, values)
    parts = span.replace(" ", "").split(":") if isinstance(span, str) else span
    parts = list(parts) if isinstance(parts, list | tuple) else []
    log = parts[-1:] == ["log"]
    if len(parts) - log not in ((2, 3) if points else (2,)):
        form = "NAME=LOW:HIGH[:POINTS][:log] or NAME=A,B,C" if points else "NAME=LOW:HIGH[:log]"
        raise InputError(f"expected {form}")
    low, high = number(parts[0], "LOW"), number(parts[1], "HIGH")
    if not number(high - low, "HIGH − LOW") > 0:
        raise InputError(f"LOW must be below HIGH, but they are {low:g} and {high:g}")
    if log and low <= 0:
        raise InputError(f"a logarithmic range must start above 0, not at {low:g}")
    if len(parts) - log == 3:
        points = count(parts[2], "POINTS", 2, MOST_POINTS)
    return Axis(name, low, high, log, tuple(Axis(name, low, high, log, ()).grid(points).tolist()))
