"""Presses, and the responses that were observed after them."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from loopan.errors import InputError
from loopan.model import Model
from loopan.model.lists import items, name_and_value, not_a_variable
from loopan.parameters import option
from loopan.sampling.arrays import Flags, Floats, Signs
from loopan.sampling.options import Settings, plain

Press = tuple[tuple[str, float], ...]
"""Variables that are pressed at once, each with its amount."""

_SIGNS = {"+": 1.0, "up": 1.0, "-": -1.0, "−": -1.0, "down": -1.0}
_WHEN = re.compile(r"(.*?=\s*\S+)\s+when\s+(.*)", re.DOTALL)


@dataclass(frozen=True)
class Observation:
    """The `sign` of the response of `variable` to `press`, which is empty if it is not known."""

    variable: str
    sign: int
    press: Press


class Experiments:
    """The presses whose responses are asked for, and the observations that a draw must match.

    `press` is the one that observations refer to. `others` are those of scenarios.
    """

    def __init__(
        self,
        model: Model,
        press: Settings = (),
        observe: Settings = (),
        others: Iterable[Mapping[str, float]] = (),
    ) -> None:
        self._model = model
        self.press = self._press(press, option("press"))
        self.others = [self._press(other, option("scenario")) for other in others]
        self.observations = tuple(dict.fromkeys(self._observations(observe)))
        seen: dict[object, int] = {}
        for one in self.observations:
            if seen.setdefault((one.variable, one.press), one.sign) != one.sign:
                raise InputError(
                    f"{option('observe')}: {one.variable!r} has two responses to the same press"
                )
        self.filters = [one for one in self.observations if one.press]
        self.unexplained = [one for one in self.observations if not one.press]
        presses = (self.press, *(one.press for one in self.filters), *self.others)
        self._presses = list(dict.fromkeys(filter(None, presses)))
        rows = [[dict(press).get(name, 0) for name in model.nodes] for press in self._presses]
        self.presses: Floats = np.array(rows, float).reshape(-1, len(model))
        """A row of amounts for each distinct press; `press` comes first."""

    def _press(self, given: Settings, place: str) -> Press:
        pressed = amounts(given, self._model.nodes, place)
        return tuple(sorted(pressed.items(), key=lambda item: self._model.index(item[0])))

    def _observations(self, observe: Settings) -> Iterable[Observation]:
        place = option("observe")
        for item in several(observe):
            press = self.press
            if isinstance(item, str) and (match := _WHEN.fullmatch(item)):
                item, press = match[1], self._press(match[2], place)
            if isinstance(item, str) and item in self._model.nodes:
                raise InputError(f"{place} {item!r}: add the response, as in '{item}=+'")
            for name, value in _pairs(item, self._model.nodes, place):
                if (sign := _number(value)) not in (1, -1, 0):
                    raise InputError(f"{place} {name!r}: expected +, - or 0, not {value!r}")
                yield Observation(name, int(sign), press)

    def column(self, press: Press) -> int:
        """Where responses to `press` lie: after those to a press on each single variable."""
        return len(self._model) + self._presses.index(press)

    def matches(self, signs: Signs) -> Flags:
        """Which draws show every response that was observed after a known press."""
        matches = np.ones(len(signs), bool)
        for one in self.filters:
            matches &= signs[:, self._model.index(one.variable), self.column(one.press)] == one.sign
        return matches

    def causes(self, signs: Signs) -> list[list[int]]:
        """In how many draws raising, and lowering, each variable explains the other responses."""
        rows = signs[:, [self._model.index(one.variable) for one in self.unexplained]]
        seen = np.array([[one.sign] for one in self.unexplained], np.int8)
        singles = rows[:, :, : len(self._model)]
        return [(singles == way * seen).all(axis=1).sum(axis=0).tolist() for way in (1, -1)]


def several(given: Any) -> list[Any]:
    """The values of an option that can be repeated, given as none, one or many."""
    many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    return list(given) if many else [] if given is None else [given]


def amounts(given: Settings, nodes: Collection[str], place: str) -> dict[str, float]:
    """The amount by which each variable is pressed.

    >>> amounts("fox=-2, sea and ice and hare=up", ["hare", "fox", "sea and ice"], "press")
    {'fox': -2.0, 'sea and ice': 1.0, 'hare': 1.0}
    """
    pressed: dict[str, float] = {}
    for name, value in _pairs(given, nodes, place):
        amount = _number(value)
        if not 1e-100 <= abs(amount) <= 1e100:
            raise InputError(
                f"{place}: the press on {name!r} must be +, - or a number other than 0 "
                f"(of size 1e-100 to 1e100), not {value!r}"
            )
        if name in pressed:
            raise InputError(f"{place}: {name!r} is pressed twice")
        pressed[name] = amount
    return pressed


def _pairs(given: Settings, nodes: Collection[str], place: str) -> list[tuple[str, Any]]:
    """(variable, value) pairs. A variable's name alone stands for ``name=+``."""
    if isinstance(given := plain(given), Mapping):
        pairs = list(given.items())
    else:
        pairs = [
            name_and_value(item, nodes)
            for text in several(given)
            for item in items(str(text), nodes)
        ]
    for name, _ in pairs:
        if name not in nodes:
            raise not_a_variable(name, nodes, place)
    return pairs


def _number(value: Any) -> float:
    try:
        return _SIGNS[value] if value in _SIGNS else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
