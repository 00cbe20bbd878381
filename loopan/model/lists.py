"""Variables listed in words, as in ``fox=- and hare=+``."""

import re
from collections.abc import Collection, Iterator

from loopan.errors import InputError, unknown

_SEPARATOR = re.compile(r"((?:,?\s+and\s|;|,(?!\d))\s*)")
_LONGEST_NAME = 21  # in parts, the separators among them


def name_and_value(item: str, nodes: Collection[str]) -> tuple[str, str]:
    """The two sides of ``name=value``. A name alone stands for ``name=+``."""
    name, equals, value = (part.strip() for part in item.rpartition("="))
    return (name, value) if equals and item not in nodes else (item, "+")


def items(text: str, nodes: Collection[str]) -> Iterator[str]:
    """The items of a list in words. An "and" or a comma within a variable's name parts nothing."""
    parts = [text] if text in nodes else _SEPARATOR.split(text.strip())
    start = 0
    while start < len(parts):
        ends = range(min(start + _LONGEST_NAME, len(parts)), start, -2)
        runs = {end: "".join(parts[start:end]) for end in ends}
        end = next((end for end in ends if _is_item(runs[end], nodes)), start + 1)
        yield runs[end]
        start = end + 1


def _is_item(text: str, nodes: Collection[str]) -> bool:
    name, value = name_and_value(text, nodes)
    return name in nodes and not _SEPARATOR.search(value)


def not_a_variable(name: object, nodes: Collection[str], place: str) -> InputError:
    """The error for an item's unknown `name`, which may be two items run together."""
    if isinstance(name, str) and name.rpartition("=")[0].strip() in nodes:
        return InputError(f"{place}: cannot read {name!r}; put 'and' or a comma between variables")
    return unknown("variable", name, nodes, place)
