"""A system of differential equations, and the wording that all results about one share."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from loopan.dynamics.system import System
from loopan.errors import listing
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views import document, record

if TYPE_CHECKING:
    from loopan.dynamics.integration import Run


def title(subject: str, system: System) -> str:
    """The heading of a result."""
    return f"{subject}: {system.title}" if system.title else subject


def assigned(values: dict[str, Any]) -> str:
    """Values as ``a = 1, b = 2``."""
    return ", ".join(f"{name} = {value:.6g}" for name, value in values.items())


def setting(system: System, run: "Run | None" = None, varied: Iterable[str] = ()) -> Paragraph:
    """What a result was computed for."""
    changes = {name: value for name, value in system.changes.items() if name not in varied}
    base = f"preset {system.preset}" if system.preset else "the system's own"
    text = f"Parameters: {base}{f', with {assigned(changes)}' if changes else ''}."
    if run is not None:
        method = "compiled DOP853" if run.integrator == "compiled" else f"scipy's {run.integrator}"
        text += (
            f" Start: {assigned(dict(system.start))}. Time: {run.transient:g} to "
            f"{run.transient + run.time:g}, by {method} at tolerance {run.tolerance:g}."
        )
    return Paragraph(text)


def context(system: System, run: "Run | None" = None) -> dict[str, Any]:
    """The JSON keys that say what a result was computed for."""
    keys = {"title": system.title, "variables": system.variables, "parameters": system.parameters}
    return keys if run is None else {**keys, "start": system.start, **asdict(run)}


def headings(*parts: str | Iterable[str]) -> tuple[str, ...]:
    """Column headings from single words of ours and groups of the user's names.

    A word that is also such a name, like ``time``, is put in brackets.
    """
    groups = [part if isinstance(part, str) else list(part) for part in parts]
    taken = {name for group in groups if isinstance(group, list) for name in group}
    columns: list[str] = []
    for part in groups:
        columns += part if isinstance(part, list) else [f"({part})" if part in taken else part]
    return tuple(columns)


def finite(value: float) -> float | None:
    """A number for a table cell, which stays empty if there is none."""
    return float(value) if math.isfinite(value) else None


@document.register
def _document(system: System) -> Document:
    rates = [(name, system.start[name], text) for name, text in system.equations.items()]
    values = [
        (
            name,
            value,
            *map(finite, system.limits.get(name, (math.nan, math.nan))),
            *(preset.get(name) for preset in system.presets.values()),
        )
        for name, value in system.parameters.items()
    ]
    pairs = [(name, *pair) for name, pair in system.synchrony.items()]
    tables = [
        Table("equations", ("variable", "start", "rate of change"), rates),
        Table("expressions", ("expression", "formula"), list(system.expressions.items())),
        Table("parameters", headings("parameter", "value", "min", "max", system.presets), values),
        Table("outputs", ("output", "formula"), list(system.outputs.items())),
        Table("synchrony", ("synchrony", "of", "with"), pairs),
    ]
    blocks: list[Block] = [Paragraph(system.reference)] if system.reference else []
    blocks += [table for table in tables if table.rows]
    if system.signed:
        blocks.append(Paragraph(f"Not densities, but of either sign: {listing(system.signed)}."))
    times = f"Analyses discard {system.transient:g} units of time and measure {system.time:g}."
    return Document(system.title or "System", [*blocks, Paragraph(times)])


@record.register
def _record(system: System) -> dict[str, Any]:
    parts = "reference start equations expressions limits presets outputs synchrony transient time"
    return context(system) | {part: getattr(system, part) for part in (*parts.split(), "signed")}
