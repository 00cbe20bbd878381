"""``loopan outcomes``."""

from typing import Annotated

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import Io, Press
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result

Observe = Annotated[
    list[str] | None,
    Option(
        "--observe",
        metavar="NAME=SIGN",
        help="A response to the press that is known: +, - or 0. Repeatable.",
    ),
]
Monitor = Annotated[
    list[str] | None,
    Option(
        "--monitor",
        metavar="NAME",
        help="A variable whose response is of interest. Repeatable. Default: all.",
    ),
]
Uncertain = Annotated[
    str,
    Option(
        "--uncertain",
        metavar="sample|present|absent",
        help="Let uncertain links be either (sample), or fix them all.",
    ),
]
Seconds = Annotated[
    float | None,
    Option("--seconds", metavar="S", help="The time budget for the search. Default: 45."),
]


@shows_result
@takes_models("model", by_file=True)
def outcomes(
    model: Model,
    press: Press = None,
    observe: Observe = None,
    monitor: Monitor = None,
    uncertain: Uncertain = "sample",
    io: Io = False,
    seconds: Seconds = None,
    seed: options.Seed = 0,
) -> Result:
    """Prove which combinations of responses can occur at all.

    \b
    Examples:
      loopan outcomes 1I-3-D --press x3
      loopan outcomes 1I-3-D --press x3=- --observe x3=- --monitor x1 --monitor x2
    """
    from loopan import possibilities

    return possibilities.outcomes(
        model,
        press or (),
        observe=observe or (),
        monitor=monitor or (),
        uncertain=uncertain,
        io=io,
        seconds=seconds,
        seed=seed,
    )


def register(app: Typer) -> None:
    app.command()(outcomes)
