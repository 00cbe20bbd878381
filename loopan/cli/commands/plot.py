"""``loopan plot``."""

from typing import TYPE_CHECKING, Annotated

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.pictures import Format, show_picture
from loopan.cli.reading import takes_models
from loopan.errors import InputError
from loopan.model import Model

if TYPE_CHECKING:
    from loopan.render.picture import Picture

Kind = Annotated[
    str,
    Option("--kind", metavar="stability|press|simulate", help="The analysis to run and to plot."),
]
Press = Annotated[
    list[str] | None,
    Option(
        "--press", metavar="NAME[=SIGN]", help="Plot only this press. Repeat it to combine some."
    ),
]
Draws = Annotated[
    int | None,
    Option("--draws", metavar="N", help="How many random sets of strengths to simulate."),
]


@takes_models("model")
def plot(
    model: Model,
    kind: Kind = "stability",
    press: Press = None,
    draws: Draws = None,
    seed: options.Seed = 0,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
    format: Format = None,
    output: options.Output = None,
) -> None:
    """Plot weights by level, predictions or simulated responses.

    \b
    Examples:
      loopan plot 1I-3-D --output weights.png
      loopan plot 1I-3-D --kind simulate --press x2 --output bars.pdf
    """
    from loopan.render import plots
    from loopan.render.picture import NO_TIKZ, chosen_format

    if chosen_format(output, format, False) == "tikz":
        raise InputError(NO_TIKZ)

    def make() -> "Picture":
        return plots.plot(
            model,
            kind=kind,
            press=press or (),
            draws=draws,
            seed=seed,
            seconds=seconds,
            memory=memory,
        )

    show_picture(make, format, output, False)


def register(app: Typer) -> None:
    app.command()(plot)
