"""The options that shape a simulation, defined once for every function that runs one.

Such a function ends in ``**options: Unpack[SimulationOptions]`` and is decorated with `spelt_out`.
The docstring of `simulate` says what each option means.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypedDict, TypeVar, get_args

from loopan.files import PathLike

Settings = Mapping[str, float | str] | Iterable[str] | str
"""Values by variable: a mapping, or text such as ``'hare=+'``, or several such texts."""

_P = ParamSpec("_P")
_R = TypeVar("_R")


class StrengthOptions(TypedDict, total=False):
    """How strengths and uncertain links are drawn: the keywords of `Prior`."""

    distribution: str
    keep_strengths: bool
    uncertain: str
    order: Iterable[str]


class SimulationOptions(StrengthOptions, total=False):
    """Those, and how many draws are made, which are kept, and where they are computed."""

    draws: int | None
    until: int | None
    seed: int
    io: bool
    observe: Settings
    negligible: float
    workers: int | None
    scheduler: str | None
    store: PathLike | None


DEFAULTS: Mapping[str, Any] = {
    "distribution": "uniform",
    "keep_strengths": False,
    "uncertain": "sample",
    "order": (),
    "draws": None,
    "until": None,
    "seed": 0,
    "io": False,
    "observe": (),
    "negligible": 0.0,
    "workers": None,
    "scheduler": None,
    "store": None,
}


def plain(value: Any) -> Any:
    """A numpy or pandas vector as a list, or as a dict if names label it; else `value` itself."""
    if getattr(value, "ndim", 0) != 1:
        return value
    labelled = hasattr(value, "to_dict") and all(isinstance(x, str) for x in value.index)
    return value.to_dict() if labelled else value.tolist()


def spelt_out(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Show ``**options`` as explicit keywords, fill in their defaults, and refuse any other.

    A keyword that `function` declares itself keeps its own type and default.
    """
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    (group,) = get_args(rest.annotation)
    shared = [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=DEFAULTS[name], annotation=kind)
        for name, kind in group.__annotations__.items()
        if name not in signature.parameters
    ]
    explicit = signature.replace(parameters=[*own, *shared])
    defaults = {parameter.name: parameter.default for parameter in shared}

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> _R:
        for name in keywords:
            if name not in explicit.parameters:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {name!r}"
                )
        return function(*arguments, **defaults | {x: plain(y) for x, y in keywords.items()})

    vars(checked)["__signature__"] = explicit
    return checked
