"""The keys that state a food web: who eats whom, its cues and its drivers."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from loopan.errors import InputError
from loopan.formats.draft import at, identity, tidy
from loopan.formats.fields import check_keys, each, optional, required
from loopan.formats.native import size
from loopan.formats.native.keys import Table, check_misplaced, check_table
from loopan.model import Cue, Driver, Feeding, FoodWeb
from loopan.model.actors import ROLES

_CUE_KEYS = ("name", "from", *ROLES, "uncertain", "inclusion")
_DRIVER_KEYS = ("name", "increases", "decreases")

Item = TypeVar("Item")


def tables(data: Table, key: str, read: Callable[[Table], Item]) -> list[Item]:
    """What `read` makes of each ``[[key]]``. An error says which one it is in."""
    items = []
    for number, table in enumerate(each(data, key, "a table"), 1):
        with at(f"{key} {number}"):
            items.append(read(table))
    return items


def food_web(data: Table, title: str) -> FoodWeb:
    """The assumptions in a parsed file."""
    table = optional(data, "eats", "a table", {})
    with at("eats"):
        check_misplaced(data, table)
        for predator, diet in table.items():
            if isinstance(diet, dict):
                raise InputError(
                    f"the prey of {predator!r} must be a list; put a name with a dot in quotes"
                )
        eats = {predator: each(table, predator, "text") for predator in table}
    lists = {key: each(data, key, "text") for key in ("species", "self_limited") if key in data}
    names = {*eats, *lists.get("species", ()), *(x for diet in eats.values() for x in diet)}
    size.check_variables(len(names))
    if "species" not in data:
        _check_spellings(names)
    cues, drivers = tables(data, "cue", _cue), tables(data, "driver", _driver)
    timing = optional(data, "timing", "text", "delayed")
    return FoodWeb(eats, cues, timing=timing, title=title, drivers=drivers, **lists)


def _check_spellings(names: Iterable[str]) -> None:
    """A second spelling of a species would pass for another one, which eats nothing."""
    seen: dict[str, str] = {}
    for name in sorted(names):
        if (first := seen.setdefault(identity(tidy(name)), name)) != name:
            raise InputError(
                f"eats: {first!r} and {name!r} differ only in case or spaces; "
                "spell them alike, or list both under 'species' if they are two"
            )


def _cue(table: Table) -> Cue:
    check_table(table, _CUE_KEYS)
    if "from" not in table:
        raise InputError("the key 'from' is missing; it lists the species that release the cue")
    effects: dict[str, list[Any]] = {}
    for key in ROLES:
        items = table.get(key, [])
        with at(key):
            effects[key] = [
                item if key == "defends" and isinstance(item, str) else _feeding(item)
                for item in (items if isinstance(items, list) else [items])
            ]
    inclusion = optional(table, "inclusion", "a number")
    if inclusion is not None and table.get("uncertain") is False:
        raise InputError("a cue that is not uncertain has no chance of 'inclusion'")
    return Cue(
        each(table, "from", "text"),
        name=optional(table, "name", "text", ""),
        uncertain=optional(table, "uncertain", "true or false", False),
        inclusion=inclusion,
        **effects,
    )


def _feeding(item: object) -> Feeding:
    if not isinstance(item, dict):
        raise InputError(f'expected {{ predator = "...", prey = "..." }}, not {item!r:.60}')
    check_keys(item, Feeding._fields)
    return Feeding(required(item, "predator", "text"), required(item, "prey", "text"))


def _driver(table: Table) -> Driver:
    check_table(table, _DRIVER_KEYS)
    effects = {key: each(table, key, "text") for key in ("increases", "decreases")}
    return Driver(required(table, "name", "text"), **effects)
