"""``loopan conditions`` and ``loopan loops``."""

from typing import Annotated

from typer import Option, Typer

from loopan.cli.reading import takes_models
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result

UpTo = Annotated[
    int | None, Option("--up-to", metavar="K", help="Stop at level K: loops of K variables.")
]


@shows_result
@takes_models("model", by_file=True)
def conditions(
    model: Model,
    expand: Annotated[
        bool, Option("--expand", help="Add every loop, level and long formula.")
    ] = False,
    up_to: UpTo = None,
    block: Annotated[
        str | None,
        Option("--block", metavar="VARIABLE", help="Only the variables that share its feedback."),
    ] = None,
) -> Result:
    """Say which loops must outweigh which for the model to be stable.

    \b
    Example:
      loopan conditions 1I-2-D --output conditions.pdf
    """
    from loopan import symbolic

    return symbolic.conditions(model, expand=expand, up_to=up_to, block=block)


@shows_result
@takes_models("model", by_file=True)
def loops(model: Model, up_to: UpTo = None) -> Result:
    """List every loop with its sign.

    \b
    Example:
      loopan loops 2I-8-D --up-to 3
    """
    from loopan import symbolic

    return symbolic.loops(model, up_to=up_to)


def register(app: Typer) -> None:
    app.command()(conditions)
    app.command()(loops)
