"""What an author keeps with a model and no analysis reads: positions, groups and scenarios."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import TypeVar, cast

from loopan.errors import InputError, unknown
from loopan.model.names import Names, check_names

COLOURS = {
    "sky": "#56b4e9",
    "green": "#009e73",
    "purple": "#cc79a7",
    "yellow": "#f0e442",
    "vermilion": "#d55e00",
    "blue": "#0072b2",
    "orange": "#e69f00",
    "grey": "#6b7580",
}
"""The colours that a group may name: those of Okabe and Ito (2008), and grey."""

_LARGEST = 1e100

Position = tuple[float, float]
Value = TypeVar("Value")


class FrozenMap(Mapping[str, Value]):
    """A mapping that cannot change and, unlike ``MappingProxyType``, can be pickled."""

    def __init__(self, entries: Mapping[str, Value]) -> None:
        self._entries = dict(entries)

    def __getitem__(self, key: str) -> Value:
        return self._entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return repr(self._entries)


@dataclass(frozen=True, init=False)
class Group:
    """Variables that pictures show in one colour.

    Parameters
    ----------
    name : str
        What the key of a picture calls the group.
    members : str or iterable of str
        Its variables. A variable belongs to one group at most.
    colour : str, optional
        ``#rrggbb``, or sky, green, purple, yellow, vermilion, blue, orange or grey.
        By default a picture chooses one.

    Examples
    --------
    >>> Group("grazers", ["hare", "vole"], "green").members
    ('hare', 'vole')
    """

    name: str
    members: tuple[str, ...]
    colour: str | None

    def __init__(self, name: str, members: Names, colour: str | None = None) -> None:
        check_names([name], "group")
        if colour is not None:
            colour = str(colour).lower()
            if colour not in COLOURS and not re.fullmatch("#[0-9a-f]{6}", colour):
                raise unknown("colour", colour, [*COLOURS, "#rrggbb"], f"group {name!r}")
        members = check_names(members, f"member of {name!r}")
        vars(self).update(name=name, members=members, colour=colour)


def check_positions(
    positions: Mapping[str, Iterable[float]], nodes: Collection[str]
) -> FrozenMap[Position]:
    """`positions` as pairs of floats, in the order of `nodes`."""
    _check_mapping(positions, "positions", "each variable to (x, y)")
    _check_variables(positions, nodes, "positions")
    return FrozenMap({x: _position(positions[x], x) for x in nodes if x in positions})


def _position(given: Iterable[float], name: str) -> Position:
    pair = tuple(given) if isinstance(given, Iterable) else ()
    if len(pair) != 2 or not all(map(_is_number, pair)):
        raise InputError(f"positions: {name!r} needs two finite numbers, not {given!r:.60}")
    return float(pair[0]), float(pair[1])


def check_groups(groups: Iterable[Group], nodes: Collection[str]) -> tuple[Group, ...]:
    """`groups`, if their names differ and no variable is in two."""
    checked = tuple(groups) if isinstance(groups, Iterable) else (groups,)
    homes: dict[str, str] = {}
    for group in checked:
        if not isinstance(group, Group):
            raise InputError(f"groups: expected a Group, not {group!r:.60}")
        _check_variables(group.members, nodes, f"group {group.name!r}")
        for name in group.members:
            if homes.setdefault(name, group.name) != group.name:
                raise InputError(f"{name!r} is in two groups, {homes[name]!r} and {group.name!r}")
    check_names([group.name for group in checked], "group")
    return checked


def check_scenarios(
    scenarios: Mapping[str, Mapping[str, float]], nodes: Collection[str]
) -> FrozenMap[Mapping[str, float]]:
    """`scenarios` with their amounts as floats, in the order given."""
    _check_mapping(scenarios, "scenarios", "each name to its presses")
    check_names(scenarios, "scenario")
    return FrozenMap({x: _presses(scenarios[x], nodes, f"scenario {x!r}") for x in scenarios})


def _presses(given: Mapping[str, float], nodes: Collection[str], place: str) -> FrozenMap[float]:
    _check_mapping(given, place, "each pressed variable to an amount")
    _check_variables(given, nodes, place)
    if not given:
        raise InputError(f"{place}: it presses no variable")
    for name, amount in given.items():
        if not _is_number(amount) or amount == 0:
            raise InputError(
                f"{place}: the press on {name!r} must be a number other than 0, not {amount!r:.60}"
            )
    return FrozenMap({name: float(amount) for name, amount in given.items()})


def _is_number(value: object) -> bool:
    real = isinstance(value, Real) and not isinstance(value, bool)
    return real and -_LARGEST < cast(float, value) < _LARGEST


def _check_mapping(value: object, place: str, meaning: str) -> None:
    if not isinstance(value, Mapping):
        raise InputError(f"{place}: expected a mapping from {meaning}, not {value!r:.60}")


def _check_variables(names: Iterable[str], nodes: Collection[str], place: str) -> None:
    for name in names:
        if name not in nodes:
            raise unknown("variable", name, nodes, place)
