"""``loopan plot``."""

from functools import partial
from typing import Annotated, Any

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.pictures import Format, show_picture
from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import (
    Greyscale,
    Press,
    Scenario,
    Variables,
    Width,
    takes_simulation_options,
)
from loopan.cli.wiring import _check_output
from loopan.errors import InputError
from loopan.model import Model

Kind = Annotated[
    str | None,
    Option(
        "--kind",
        metavar="KIND",
        help="The analysis to run and to plot: stability, press, simulate or scenarios. "
        "Default: the first that takes the other options.",
    ),
]


@takes_models("model")
@takes_simulation_options
def plot(
    model: Model,
    kind: Kind = None,
    press: Press = None,
    scenario: Scenario = None,
    variables: Variables = None,
    width: Width = None,
    greyscale: Greyscale = False,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
    format: Format = None,
    output: options.Output = None,
    **shared: Any,
) -> None:
    """Plot weights by level, predictions or simulated responses.

    \b
    Examples:
      loopan plot 1I-3-D --output weights.png
      loopan plot 1I-3-D --kind simulate --press x2 --until 1000 --output bars.pdf
    """
    from loopan.render import plots
    from loopan.render.picture import NO_TIKZ, chosen_format

    if chosen_format(output, format, False) == "tikz":
        raise InputError(NO_TIKZ)
    if output:
        _check_output(output, shared)
    make = partial(
        plots.plot,
        model,
        kind=kind,
        press=press or (),
        scenario=scenario or (),
        variables=variables or (),
        width=width,
        greyscale=greyscale,
        seconds=seconds,
        memory=memory,
        **shared,
    )
    show_picture(make, format, output, False)


def register(app: Typer) -> None:
    app.command()(plot)
