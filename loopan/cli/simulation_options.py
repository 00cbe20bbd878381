"""The options that shape a simulation, defined once for every command that runs one.

They mirror `loopan.sampling.options`, which cannot be imported here without loading numpy.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from loopan.cli import options
from loopan.cli.wiring import Command

Distribution = Annotated[
    str,
    Option(
        "--distribution",
        metavar="NAME",
        help="Of the strengths: uniform, weak, moderate, strong, uniform_two_oom or 'beta(2,5)'.",
    ),
]
KeepStrengths = Annotated[
    bool, Option("--keep-strengths", help="Hold given strengths fixed instead of drawing them.")
]
Uncertain = Annotated[
    str,
    Option("--uncertain", metavar="sample|present|absent", help="How to treat uncertain links."),
]
Order = Annotated[
    list[str] | None,
    Option(
        "--order",
        metavar="'LINK < LINK'",
        help="Weaker and stronger links, as in 'grass -> hare < hare -* grass'. Repeatable.",
    ),
]
Draws = Annotated[
    int | None,
    Option(
        "--draws",
        metavar="N",
        help="How many random sets of strengths. Default: 10,000, or 1,000 times --until.",
    ),
]
Until = Annotated[
    int | None,
    Option("--until", metavar="N", help="Stop once N draws are stable and match the observations."),
]
Io = Annotated[
    bool,
    Option(
        "--io",
        help="Take variables that no loop reaches, or that reach none, as inputs and outputs.",
    ),
]
Observe = Annotated[
    list[str] | None,
    Option(
        "--observe",
        metavar="NAME=SIGN",
        help="An observed response (+, - or 0) and the press that caused it, as in "
        "'hare=- when lynx=+'. Without 'when', the press is that of --press. Repeatable.",
    ),
]
Negligible = Annotated[
    float,
    Option("--negligible", metavar="SIZE", help="Count a response smaller than this as no change."),
]
Press = Annotated[
    list[str] | None,
    Option(
        "--press",
        metavar="NAME[=AMOUNT]",
        help="Press this variable by +, - or a number. Repeat it to press several at once.",
    ),
]
Scenario = Annotated[
    list[str] | None,
    Option(
        "--scenario",
        metavar="'NAME: PRESSES'",
        help="A named set of presses, as in 'cull: fox=- and hare=+', or the name of one in the "
        "model file, or a spreadsheet of them. Repeatable.",
    ),
]
SaveDraws = Annotated[
    Path | None,
    Option(
        "--save-draws",
        metavar="FILE",
        help="Write the strengths and responses of every kept draw to this CSV file.",
    ),
]
Variables = Annotated[
    list[str] | None,
    Option(
        "--variables",
        "--variable",
        metavar="NAMES",
        help="Show only these, in this order. Separate them by commas, or repeat the option.",
    ),
]
Width = Annotated[
    float | None, Option("--width", metavar="CM", help="The width of the figure, in centimetres.")
]
Greyscale = Annotated[
    bool, Option("--greyscale", "--grayscale", help="Draw the figure without colour.")
]

# The type and the default of each option, by name.
_STRENGTHS: dict[str, tuple[Any, object]] = {
    "distribution": (Distribution, "uniform"),
    "keep_strengths": (KeepStrengths, False),
    "uncertain": (Uncertain, "sample"),
    "order": (Order, None),
}
_SIMULATION: dict[str, tuple[Any, object]] = {
    "observe": (Observe, None),
    "draws": (Draws, None),
    "until": (Until, None),
    "seed": (options.Seed, 0),
    **_STRENGTHS,
    "io": (Io, False),
    "negligible": (Negligible, 0.0),
    "workers": (options.Workers, None),
    "scheduler": (options.Scheduler, None),
    "store": (options.Store, None),
}


def _adding(group: dict[str, tuple[Any, object]]) -> Callable[[Command], Command]:
    """A decorator that shows a command's ``**shared`` as the options of `group`.

    The command receives those that were set, ready to be passed on. An option that it declares
    itself keeps its own help and default.
    """

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        *own, rest = signature.parameters.values()
        added = {
            name: inspect.Parameter(name, rest.KEYWORD_ONLY, default=default, annotation=kind)
            for name, (kind, default) in group.items()
            if name not in signature.parameters
        }

        @wraps(command)
        def wrapper(**arguments: Any) -> Any:
            unset = {name for name in added if arguments.get(name) is None}
            return command(**{name: arguments[name] for name in arguments.keys() - unset})

        parameters = [*own, *added.values()]
        vars(wrapper)["__signature__"] = inspect.Signature(parameters)
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapper

    return decorate


takes_strength_options = _adding(_STRENGTHS)
takes_simulation_options = _adding(_SIMULATION)
