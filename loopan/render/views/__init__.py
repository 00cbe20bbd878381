"""The wording of results: one module for each kind, loaded when one is first shown.

A view module registers two functions for each of its result classes.
"""

from functools import singledispatch
from typing import Any

from loopan.render.document import Document


@singledispatch
def document(result: object) -> Document:
    """What a reader sees: the source of text, Markdown, LaTeX, HTML, CSV and pandas tables."""
    raise TypeError(f"no document is registered for {type(result).__name__}")


@singledispatch
def record(result: object) -> dict[str, Any]:
    """What a script reads: the keys of the JSON output. Fractions and arrays may stay as such."""
    raise TypeError(f"no record is registered for {type(result).__name__}")


def load_for(result: object) -> None:
    """Import the views of the module that `result` comes from, which registers them.

    Importing all views at once would import every analysis, and numpy with them.
    """
    home = next(x.__module__ for x in type(result).__mro__ if x.__module__.startswith("loopan."))
    match home.split(".")[1:]:
        case ["model", *_]:
            from loopan.render.views import model
        case ["criteria", *_]:
            from loopan.render.views import stability
        case ["symbolic", *_]:
            from loopan.render.views import conditions, loops
        case ["response", *_]:
            from loopan.render.views import comparison, paths, prediction, sensitivity
        case ["sampling", "evidence"]:
            from loopan.render.views import evidence
        case ["sampling", "witness"]:
            from loopan.render.views import witnesses
        case ["sampling", "simulation"]:
            from loopan.render.views import simulation
        case ["sampling", *_]:
            from loopan.render.views import scenarios
        case ["diagnosis", *_]:
            from loopan.render.views import diagnosis
        case ["possibilities", *_]:
            from loopan.render.views import outcomes
        case ["dynamics", *_]:
            from loopan.render.views import ode
        case ["studies", "census", *_]:
            from loopan.render.views import census
        case ["studies", "chains"]:
            from loopan.render.views import chains
        case ["studies", "crosscheck", *_]:
            from loopan.render.views import crosscheck_system, crosscheck_webs
        case ["studies", "papers", *_]:
            from loopan.render.views import reproduction
        case ["studies", "tables"]:
            from loopan.render.views import catalogue, tables
