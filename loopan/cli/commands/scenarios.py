"""``loopan scenarios``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.pictures import show_picture
from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import (
    Greyscale,
    SaveDraws,
    Scenario,
    Variables,
    Width,
    takes_simulation_options,
)
from loopan.cli.wiring import _check_output, shows_result
from loopan.errors import InputError
from loopan.model import Model

if TYPE_CHECKING:
    from loopan.sampling import Scenarios

_FIGURES = ("pdf", "svg", "png")

Format = Annotated[
    str | None,
    Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="text, markdown, csv, json, latex or html for the table; pdf, svg or png for the "
        "figure. Default: by the output's suffix, or text.",
    ),
]


@takes_models("models", by_file=True)
@takes_simulation_options
def scenarios(
    models: list[Model],
    scenario: Scenario = None,
    variables: Variables = None,
    format: Format = None,
    output: options.Output = None,
    table: options.TableName = None,
    standalone: options.Standalone = False,
    width: Width = None,
    greyscale: Greyscale = False,
    save_draws: SaveDraws = None,
    **shared: Any,
) -> None:
    """Compare named sets of presses, in one model or several.

    \b
    Examples:
      loopan scenarios 1I-3-D --scenario 'cull: x2=- and x3=-' --scenario 'feed: x1=+'
      loopan scenarios 1I-2-D 1I-3-D --scenario 'cull: x2=-' --output figure.pdf --width 8.5
    """
    from loopan import sampling

    def run() -> "Scenarios":
        return sampling.scenarios(
            *models,
            scenario=scenario or (),
            variables=variables or (),
            save_draws=save_draws,
            **shared,
        )

    if output:
        _check_output(output, shared | {"save_draws": save_draws})
    if (format or Path(output or "").suffix.lower().removeprefix(".")) not in _FIGURES:
        if width is not None or greyscale:
            raise InputError("--width and --greyscale are for the figure; add --output figure.pdf")
        shows_result(run)(format=format, output=output, table=table, standalone=standalone)
        return
    from loopan.render.plots import plotting

    if table is not None or standalone:
        raise InputError("--table and --standalone are for the table; a figure takes neither")
    plotting.check_width(width)
    show_picture(
        lambda: plotting.plot(run(), width=width, greyscale=greyscale),
        format,
        output,
        False,
    )


def register(app: Typer) -> None:
    app.command()(scenarios)
