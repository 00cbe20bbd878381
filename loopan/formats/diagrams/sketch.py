"""The author's drawing: where the variables stand, and how they are grouped."""

import math
import re
from itertools import count
from typing import Any

from loopan.formats.draft import tidy
from loopan.model import Group, Model
from loopan.model.annotations import COLOURS

_NAMED = {code: name for name, code in COLOURS.items()}
_UNPAINTED = ("", "white", "#ffffff", "none", "transparent")
_FARTHEST = 1e100
_PIXELS_APART = 60


class Sketch:
    """Positions and groups as they are read. No analysis needs them, so a bad one is skipped."""

    def __init__(self) -> None:
        self.positions: dict[str, tuple[float, float]] = {}
        self._groups: dict[str, str] = {}
        self._paints: dict[str, str] = {}

    def place(self, name: str, x: Any, y: Any, width: Any = 0, height: Any = 0) -> None:
        """Put `name` at the centre of a box with the top left corner (x, y)."""
        try:
            centre = float(x) + float(width) / 2, float(y) + float(height) / 2
        except (TypeError, ValueError, OverflowError):
            return
        if all(abs(value) < _FARTHEST for value in centre):
            self.positions.setdefault(name, centre)

    def group(self, name: str, group: str) -> None:
        """Put `name` in a named group."""
        if group := tidy(group):
            self._groups.setdefault(name, group)

    def paint(self, name: str, colour: str) -> None:
        """Record the colour of `name`. Where no group has a name, colours make the groups."""
        colour = colour.strip().lower()
        opaque = colour[:7] if re.fullmatch("#[0-9a-f]{8}", colour) else colour
        self._paints.setdefault(name, "" if opaque in _UNPAINTED else opaque)

    def fields(self) -> dict[str, Any]:
        """The `positions` and `groups` of the model."""
        piled = len(self.positions) > 1 and len(set(self.positions.values())) == 1
        return {"positions": {} if piled else self.positions, "groups": self._finished_groups()}

    def _finished_groups(self) -> list[Group]:
        members: dict[str, list[str]] = {}
        for name, group in (self._groups or self._by_colour()).items():
            members.setdefault(group, []).append(name)
        return [Group(group, names, self._colour(names)) for group, names in members.items()]

    def _by_colour(self) -> dict[str, str]:
        paints = list(dict.fromkeys(self._paints.values()))
        if not 1 < len(paints) < len(self._paints):  # one for all, or one for each, is a style
            return {}
        numbers = dict(zip(filter(None, paints), count(1)))
        return {name: f"group {numbers[x]}" for name, x in self._paints.items() if x}

    def _colour(self, members: list[str]) -> str | None:
        paint, *others = {self._paints.get(name, "") for name in members}
        if others or not (paint in COLOURS or re.fullmatch("#[0-9a-f]{6}", paint)):
            return None
        return _NAMED.get(paint, paint)


def colour_code(group: Group) -> str | None:
    """The colour of `group` as ``#rrggbb``, if it has one."""
    return group.colour and COLOURS.get(group.colour, group.colour)


def groups_by_member(model: Model) -> dict[str, Group]:
    """The group of each variable that is in one."""
    return {name: group for group in model.groups for name in group.members}


def pixel_scale(model: Model) -> int:
    """The factor that makes positions in a large unit, such as Dia's centimetres, fit pixels.

    It is a power of two, so dividing by it gives the positions back exactly.
    """
    extent = max((max(x) - min(x) for x in zip(*model.positions.values(), strict=True)), default=0)
    needed = _PIXELS_APART * math.sqrt(len(model.positions))
    if not 1e-6 < extent < needed / 2:
        return 1
    return 2 ** math.ceil(math.log2(2 * needed / extent))
