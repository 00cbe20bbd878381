"""``loopan simulate``."""

from typing import Annotated

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result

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
Press = Annotated[
    list[str] | None,
    Option(
        "--press",
        metavar="NAME[=AMOUNT]",
        help="Press this variable by +, - or a number. Repeat it to press several at once.",
    ),
]
Observe = Annotated[
    list[str] | None,
    Option(
        "--observe",
        metavar="NAME=SIGN",
        help="An observed response (+, - or 0) to --press, or to its own press, as in "
        "'hare=- when lynx=+'. Repeatable.",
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
Explain = Annotated[bool, Option("--explain", help="Rank the links that decide each outcome.")]
Responses = Annotated[
    bool, Option("--responses/--no-responses", help="Count the signs of responses to presses.")
]


@shows_result
@takes_models("model")
def simulate(
    model: Model,
    draws: Draws = None,
    until: Until = None,
    seed: options.Seed = 0,
    distribution: Distribution = "uniform",
    keep_strengths: KeepStrengths = False,
    uncertain: Uncertain = "sample",
    order: Order = None,
    io: Io = False,
    press: Press = None,
    observe: Observe = None,
    explain: Explain = False,
    responses: Responses = True,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
) -> Result:
    """Estimate stability and responses at random link strengths.

    \b
    Examples:
      loopan simulate 1I-3-D --draws 10000 --seed 1
      loopan simulate 1I-3-D --press x1 --observe x3=+ --explain
    """
    from loopan import sampling

    return sampling.simulate(
        model,
        draws=draws,
        until=until,
        seed=seed,
        distribution=distribution,
        keep_strengths=keep_strengths,
        uncertain=uncertain,
        order=order or (),
        io=io,
        press=press or (),
        observe=observe or (),
        explain=explain,
        responses=responses,
        workers=workers,
        scheduler=scheduler,
        store=store,
    )


def register(app: Typer) -> None:
    app.command()(simulate)
