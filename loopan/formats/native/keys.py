"""The keys of the format, and the checks for one that stands in the wrong place."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from loopan.errors import InputError
from loopan.formats.fields import check_keys, each

VERSION = 2
"""The latest. Version 1 lacks positions, groups, scenarios, drivers and uncertain cues."""

WEB_KEYS = ("timing", "species", "self_limited", "eats", "cue", "driver")
DIGRAPH_KEYS = ("nodes", "cue_nodes")
_VERSION_2_KEYS = ("driver", "positions", "group", "scenarios")
KEYS = ("version", "title", *WEB_KEYS, *DIGRAPH_KEYS, "links", "link", *_VERSION_2_KEYS[1:])
_SETTINGS = ("timing", "self_limited")
DETAILS = {
    "pair": "a whole number",
    "inclusion": "a number",
    "strength": "a number",
    "distribution": "text",
}

Table = dict[str, Any]


def check_misplaced(data: Table, keys: Iterable[str]) -> None:
    """TOML files a key under the heading above it, where it would pass for a predator."""
    for key in keys:
        meant = [key] if key in KEYS else get_close_matches(key, _SETTINGS, cutoff=0.85)
        if key in _VERSION_2_KEYS:  # these hold tables, so they cannot pass for a predator
            continue
        if meant and key not in each(data, "species", "text"):
            spelt = "" if meant[0] == key else f", spelt {meant[0]!r}"
            raise InputError(f"{key!r} must stand above the first [heading] of the file{spelt}")


def check_table(table: Table, keys: tuple[str, ...]) -> None:
    """Refuse a key that is misplaced or not among `keys`."""
    check_misplaced({}, [key for key in table if key not in keys])
    check_keys(table, keys)
