"""Exact qualitative (loop) analysis of signed digraphs.

Each command of the command line is a function of the same name, whose options are its keyword
arguments. Names are imported on first use, so that ``import loopan`` is instant.

>>> import loopan
>>> loopan.stability("grass *-> hare; hare *-> lynx; grass -* grass").verdict
'S'
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "conversion": ("convert",),
    "criteria": ("stability",),
    "diagnosis": ("diagnose",),
    "editor": ("edit",),
    "errors": ("InputError", "LimitError", "LoopanError"),
    "loading": ("load",),
    "model": ("Cue", "FoodWeb", "Link", "Model"),
    "possibilities": ("outcomes",),
    "render.digraph": ("draw", "gallery"),
    "render.plots": ("plot",),
    "render.plots.reproduction": ("reproduce",),
    "render.report": ("report",),
    "response": ("compare", "paths", "press", "sensitivity"),
    "sampling": ("scenarios", "simulate", "weigh", "witnesses"),
    "studies.census": ("census",),
    "studies.chains": ("chains",),
    "studies.crosscheck": ("crosscheck",),
    "studies.tables": ("catalogue", "tables"),
    "symbolic": ("conditions", "loops"),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted([*_HOME_OF, "ode"])


def __getattr__(name: str) -> Any:
    if name == "ode":
        return import_module("loopan.ode")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'loopan' has no attribute {name!r}")
    return getattr(import_module(f"loopan.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
