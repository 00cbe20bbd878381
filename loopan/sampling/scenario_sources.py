"""Where scenarios come from: text, mappings, model files and spreadsheets."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Union

from loopan.errors import InputError, LimitError, unknown
from loopan.files import PathLike
from loopan.model import Model
from loopan.model.lists import items
from loopan.parameters import option
from loopan.sampling import scenario_tables
from loopan.sampling.experiments import amounts, several
from loopan.sampling.options import Settings

if TYPE_CHECKING:
    import pandas as pd

ScenariosLike = Union[PathLike, Mapping[str, Settings], "pd.DataFrame", Iterable["ScenariosLike"]]

MOST_SCENARIOS = 500

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".md")
_EXAMPLE = "'cull: fox=- and hare=+'"


def gather(
    given: ScenariosLike, models: Mapping[str, Model], nodes: Sequence[str]
) -> tuple[dict[str, dict[str, float]], list[str]]:
    """The presses of each scenario by its name, and notes on how files were read."""
    saved = list(dict.fromkeys(name for model in models.values() for name in model.scenarios))
    sources = [given] if hasattr(given, "columns") else several(given) or saved
    found: dict[str, dict[str, float]] = {}
    notes: list[str] = []
    for source in sources:
        for name, presses in _scenarios(source, models, saved, nodes, notes):
            if not isinstance(name, str) or not name.strip():
                raise InputError(f"a scenario needs a name in text, as in {_EXAMPLE}")
            if name in found:
                raise InputError(f"the scenario {name!r} is given twice; each needs its own name")
            found[name] = amounts(presses, nodes, f"scenario {name!r}")
            if not found[name]:
                raise InputError(f"the scenario {name!r} presses nothing; see {_EXAMPLE}")
            if len(found) > MOST_SCENARIOS:
                raise LimitError(f"the limit is {MOST_SCENARIOS} scenarios; run them in parts")
    if not found:
        raise InputError(
            f"there is no scenario to run: give {option('scenario')} a name and presses, as in "
            f"{_EXAMPLE}, or a spreadsheet of them, or keep them in the model's file"
        )
    return found, notes


def _scenarios(
    source: object,
    models: Mapping[str, Model],
    saved: Sequence[str],
    nodes: Sequence[str],
    notes: list[str],
) -> Iterator[tuple[str, Settings]]:
    if isinstance(source, Mapping):
        yield from source.items()
    elif hasattr(source, "columns"):
        yield from scenario_tables.from_frame(source, nodes, notes).items()
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"{option('scenario')}: expected text such as {_EXAMPLE}, not {source!r}")
    elif isinstance(source, str) and source in saved:
        yield source, _saved(source, models)
    elif not isinstance(source, str) or _names_a_file(source, nodes):
        yield from scenario_tables.from_file(source, nodes, notes).items()
    else:
        yield _written(source, saved, nodes)


def _saved(name: str, models: Mapping[str, Model]) -> Mapping[str, float]:
    """A scenario from the models' files, which must agree about it."""
    (first, presses), *others = [
        (title, model.scenarios[name]) for title, model in models.items() if name in model.scenarios
    ]
    for title, other in others:
        if dict(other) != dict(presses):
            raise InputError(f"the scenario {name!r} has other presses in {title} than in {first}")
    return presses


def _names_a_file(text: str, nodes: Sequence[str]) -> bool:
    path = scenario_tables.split_sheet(text)[0]
    if text in nodes:
        return False
    return os.path.isfile(path) or (Path(path).suffix.lower() in _TABLES and "=" not in text)


def _written(text: str, saved: Sequence[str], nodes: Sequence[str]) -> tuple[str, Settings]:
    """``NAME: PRESSES``, or presses alone, which are then their own name.

    Names of scenarios and of variables may hold colons, so each is tried as the divider.
    """
    cuts = [(text[:k].strip(), text[k + 1 :].strip()) for k, x in enumerate(text) if x == ":"]
    for name, presses in [(text.strip(), text.strip()), *cuts]:
        first = next(items(presses, nodes))
        if first in nodes or first.rpartition("=")[0].strip() in nodes:
            return name, presses
    if cuts:
        return cuts[0][0], cuts[0][1] or ()
    if "=" in text:
        return text.strip(), text
    if saved:
        raise unknown("scenario", text, saved, option("scenario"))
    raise InputError(
        f"{option('scenario')}: {text!r} is no file and no variable; "
        f"write a name and presses, as in {_EXAMPLE}"
    )
