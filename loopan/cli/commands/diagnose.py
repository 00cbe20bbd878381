"""``loopan diagnose``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.pictures import show_picture
from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import Io, takes_strength_options
from loopan.cli.wiring import _check_output, shows_result
from loopan.model import Model
from loopan.result import Result

Draws = Annotated[
    int, Option("--draws", metavar="N", help="How many random sets of strengths give the share.")
]
Rules = Annotated[
    bool, Option("--rules/--no-rules", help="Search for short conditions for stability.")
]
Remedies = Annotated[
    bool, Option("--remedies/--no-remedies", help="Search for the changes that help most.")
]
PictureFile = Annotated[
    Path | None,
    Option(
        "--picture",
        metavar="FILE",
        help="Also draw the blamed loops on the digraph, as .svg, .png, .pdf or .tex.",
    ),
]


@shows_result
@takes_models("model", by_file=True)
@takes_strength_options
def diagnose(
    model: Model,
    draws: Draws = 10_000,
    seed: options.Seed = 0,
    io: Io = False,
    rules: Rules = True,
    remedies: Remedies = True,
    picture: PictureFile = None,
    **shared: Any,
) -> Result:
    """Find the loops to blame for instability, and what would help.

    \b
    Examples:
      loopan diagnose 1I-3-D
      loopan diagnose 1I-3-D --picture loops.svg
    """
    from loopan import diagnosis
    from loopan.render.picture import chosen_format
    from loopan.render.views.diagnosis import blamed_loops

    if picture is not None:
        chosen_format(picture, None, False)
        _check_output(picture, {})
    result = diagnosis.diagnose(
        model, draws=draws, seed=seed, io=io, rules=rules, remedies=remedies, **shared
    )
    if picture is not None:
        show_picture(lambda: blamed_loops(result), None, picture, standalone=False)
    return result


def register(app: Typer) -> None:
    app.command()(diagnose)
