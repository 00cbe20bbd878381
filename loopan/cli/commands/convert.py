"""``loopan convert``."""

from typing import Annotated

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.wiring import show_notes, write
from loopan.model import Model

Target = Annotated[
    str | None,
    Option(
        "--format",
        "--to",
        "-f",
        metavar="FORMAT",
        help="toml, qpress, builder, matrix, edges, graphml or dot. "
        "Default: by the output's suffix (.csv is edges), or toml.",
    ),
]


@takes_models("model")
def convert(model: Model, format: Target = None, output: options.Output = None) -> None:
    """Write a model in another format.

    \b
    Example:
      loopan convert 1I-2-D --format matrix --output motif.csv
    """
    from loopan import conversion

    converted = conversion.convert(model, format=format, output=output)
    show_notes(converted.notes)
    if output is None:
        write(converted.text, None)


def register(app: Typer) -> None:
    app.command()(convert)
