"""System files, and the one door for everything that can stand for a system."""

import math
import os
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from loopan.dynamics.checks import located
from loopan.dynamics.system import System
from loopan.errors import InputError, unknown
from loopan.formats import fields, source

VERSION = 1
SHIPPED = ("tritrophic", "antipredator", "two-phenotype")

SystemLike = System | str | os.PathLike[str]
"""A `System`, the name of a shipped one, or the path of a system file."""

Values = Mapping[Any, Any] | None
"""Numbers by name."""

_TEXTS = ("title", "reference")
_TIMES = ("transient", "time")
_TABLES = ("variables", "parameters", "expressions", "equations", "outputs", "synchrony", "presets")


def load(
    system: SystemLike, *, preset: str | None = None, set: Values = None, start: Values = None
) -> System:
    """Read a system of differential equations, and adjust its values.

    Parameters
    ----------
    system : System, str or path
        A `System`, a system file, or one of the shipped systems: ``tritrophic``,
        ``antipredator`` and ``two-phenotype``.
    preset : str, optional
        One of the system's named sets of parameter values.
    set : mapping of name to float, optional
        Parameter values, which are applied after the preset.
    start : mapping of name to float, optional
        Values of the variables at time 0.

    Returns
    -------
    System

    Examples
    --------
    >>> load("tritrophic", preset="biological", set={"B1": 0.3}).parameters["r"]
    1.42
    """
    if isinstance(system, System):
        found = system
    elif not isinstance(system, str | os.PathLike):
        raise InputError(f"a system is a System, a name or a path, not {system!r:.60}")
    elif system in SHIPPED:
        found = _shipped(system)
    elif os.path.exists(system):
        with located(system):
            text, notes = source.decode(source.contents(system))
            found = parse(text, tuple(notes))
    else:
        raise InputError(f"no such file, and {unknown('system', os.fspath(system), SHIPPED)}")
    return found.using(preset, set, start)


@cache
def _shipped(name: str) -> System:
    return parse((files("loopan.dynamics") / "systems" / f"{name}.toml").read_text("utf-8"))


def parse(text: str, notes: tuple[str, ...] = ()) -> System:
    """The system in a TOML document."""
    data = fields.from_toml(text)
    version = fields.optional(data, "version", "a whole number", VERSION)
    if version != VERSION:
        advice = "upgrade loopan" if version > VERSION else f"write version = {VERSION}"
        raise InputError(
            f"the file is in format version {version}, "
            f"but this loopan reads version {VERSION}; {advice}"
        )
    if not {"equations", "variables", "parameters"} & data.keys():
        raise InputError("there is no [equations] table, so this is not a system file")
    fields.check_keys(data, ("version", "signed", *_TEXTS, *_TIMES, *_TABLES))
    tables = {key: fields.optional(data, key, "a table", {}) for key in _TABLES}
    start, equations = tables.pop("variables"), tables.pop("equations")
    for name in equations if start else ():
        if name not in start:
            raise unknown("variable", name, start, "equations")
    for name in start:
        if name not in equations:
            raise InputError(f"the variable {name!r} has no entry under [equations]")
    values, limits = _parameters(tables.pop("parameters"))
    return System(
        {name: equations[name] for name in start or equations},
        values,
        start,
        signed=fields.each(data, "signed", "text"),
        limits=limits,
        notes=notes,
        **tables,
        **{key: fields.required(data, key, "text") for key in _TEXTS if key in data},
        **{key: fields.required(data, key, "a number") for key in _TIMES if key in data},
    )


def _parameters(table: dict[str, Any]) -> tuple[dict[str, Any], dict[str, tuple[float, float]]]:
    """Values and limits, from entries that are a number or ``{ value, min, max }``."""
    values, limits = dict(table), {}
    for name, entry in table.items():
        if isinstance(entry, dict):
            with located(f"parameters.{name}"):
                fields.check_keys(entry, ("value", "min", "max"))
                values[name] = fields.required(entry, "value", "a number")
            limits[name] = entry.get("min", -math.inf), entry.get("max", math.inf)
    return values, limits
