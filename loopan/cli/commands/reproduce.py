"""``loopan reproduce``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from loopan.cli import options
from loopan.cli.wiring import show_notes, write
from loopan.errors import InputError

Paper = Annotated[
    str,
    Argument(
        metavar="PAPER", help="2008 (tritrophic), 2003 (antipredator) or 2018 (two-phenotype)."
    ),
]
Folder = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FOLDER", help="Where figures go. Default: figures-PAPER."),
]
Figures = Annotated[
    list[int] | None,
    Option("--figure", metavar="N", help="Only this figure and its claims. Repeatable."),
]
Pictures = Annotated[
    str, Option("--pictures", metavar="png|svg|pdf", help="The format of the figures.")
]
Quick = Annotated[bool, Option("--quick", help="Compute the figures on coarse grids.")]
ClaimsOnly = Annotated[bool, Option("--claims-only", help="Draw nothing and write no file.")]
Format = Annotated[
    str,
    Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="How to print the claims: text, markdown, csv, json, latex or html.",
    ),
]


def reproduce(
    paper: Paper,
    output: Folder = None,
    figure: Figures = None,
    pictures: Pictures = "png",
    quick: Quick = False,
    claims_only: ClaimsOnly = False,
    format: Format = "text",
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
) -> None:
    """Redraw the figures of an ODE paper and check its claims.

    \b
    Example:
      loopan reproduce 2003 --figure 4 --quick --pictures svg --output figures
    """
    from loopan.render import check_options
    from loopan.render.plots import reproduction
    from loopan.render.style import FIGURE_FORMATS

    if format in FIGURE_FORMATS:
        raise InputError(f"--format is for the printed claims; write --pictures {format}")
    check_options(format, None, False)
    if claims_only and output is not None:
        raise InputError("--claims-only writes no file, so it takes no --output")
    result = reproduction.reproduce(
        paper,
        output=None if claims_only else output or f"figures-{paper}",
        figure=figure,
        pictures=pictures,
        quick=quick,
        workers=workers,
        scheduler=scheduler,
        store=store,
    )
    show_notes(result.notes)
    write(result.render(format), None)


def register(app: Typer) -> None:
    app.command()(reproduce)
