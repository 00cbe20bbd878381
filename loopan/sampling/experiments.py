"""Presses, and the responses that were observed after them."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from loopan.errors import InputError, unknown
from loopan.model import Model
from loopan.sampling.arrays import Flags, Floats, Signs
from loopan.sampling.options import Settings

_SIGNS = {"+": 1.0, "up": 1.0, "-": -1.0, "−": -1.0, "down": -1.0}
_WHEN = re.compile(r"(.*?=\s*\S+)\s+when\s+(.*)", re.DOTALL)
_AND = re.compile(r"(?:(?<=[-+−\d])|(?<==up)|(?<==down))\s+and\s+(?=[^=]*=)")


@dataclass(frozen=True)
class Observation:
    """The `sign` of the response of `variable` to `press`, which is empty if it is not known."""

    variable: str
    sign: int
    press: tuple[tuple[str, float], ...]


class Experiments:
    """The press whose responses are asked for, and the observations that a draw must match."""

    def __init__(self, model: Model, press: Settings = (), observe: Settings = ()) -> None:
        self._model = model
        self.press = self._press(_pairs(model, press, "--press"))
        self.observations = tuple(dict.fromkeys(self._observations(observe)))
        seen: dict[object, int] = {}
        for one in self.observations:
            if seen.setdefault((one.variable, one.press), one.sign) != one.sign:
                raise InputError(f"--observe: {one.variable!r} has two responses to the same press")
        self.filters = [one for one in self.observations if one.press]
        self.unexplained = [one for one in self.observations if not one.press]
        presses = (self.press, *(one.press for one in self.filters))
        self._presses = list(dict.fromkeys(filter(None, presses)))

    def _press(self, pairs: Iterable[tuple[str, Any]]) -> tuple[tuple[str, float], ...]:
        amounts: dict[str, float] = {}
        for name, value in pairs:
            amount = _number(value)
            if not 1e-100 <= abs(amount) <= 1e100:
                raise InputError(
                    f"press on {name!r}: expected +, - or a number other than 0 "
                    f"(of size 1e-100 to 1e100), not {value!r}"
                )
            if name in amounts:
                raise InputError(f"{name!r} is pressed twice")
            amounts[name] = amount
        return tuple(sorted(amounts.items(), key=lambda item: self._model.index(item[0])))

    def _observations(self, observe: Settings) -> Iterable[Observation]:
        for item in several(observe):
            press = self.press
            if isinstance(item, str) and (match := _WHEN.fullmatch(item)):
                item = match[1]
                press = self._press(_pairs(self._model, match[2], "--observe"))
            if isinstance(item, str) and item in self._model.nodes:
                raise InputError(f"--observe {item!r}: add the response, as in '{item}=+'")
            for name, value in _pairs(self._model, item, "--observe"):
                if (sign := _number(value)) not in (1, -1, 0):
                    raise InputError(f"--observe {name!r}: expected +, - or 0, not {value!r}")
                yield Observation(name, int(sign), press)

    @property
    def presses(self) -> Floats:
        """A row of amounts for each distinct press; the one asked for comes first."""
        rows = [[dict(press).get(name, 0) for name in self._model.nodes] for press in self._presses]
        return np.array(rows, float).reshape(-1, len(self._model))

    def matches(self, signs: Signs) -> Flags:
        """Which draws show every response that was observed after a known press."""
        matches = np.ones(len(signs), bool)
        for one in self.filters:
            column = len(self._model) + self._presses.index(one.press)
            matches &= signs[:, self._model.index(one.variable), column] == one.sign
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


def _pairs(model: Model, given: Settings, option: str) -> list[tuple[str, Any]]:
    """(variable, value) pairs. A variable's name alone stands for ``name=+``."""
    pairs: list[tuple[str, Any]] = []
    if isinstance(given, Mapping):
        pairs += given.items()
    else:
        for text in map(str, several(given)):
            for item in [text] if text.count("=") < 2 else _AND.split(text):
                name, equals, value = (part.strip() for part in item.rpartition("="))
                pairs.append((name, value) if equals and item not in model.nodes else (item, "+"))
    for name, _ in pairs:
        if name not in model.nodes:
            raise unknown("variable", name, model.nodes, option)
    return pairs


def _number(value: Any) -> float:
    try:
        return _SIGNS[value] if value in _SIGNS else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
