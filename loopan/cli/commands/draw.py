"""``loopan draw``, ``loopan gallery`` and ``loopan plot``."""

import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.wiring import show_notes, takes_models
from loopan.errors import InputError
from loopan.model import Model

if TYPE_CHECKING:
    from loopan.render.picture import Picture

Format = Annotated[
    str | None,
    Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="svg, png, pdf or (not for plots) tikz. Default: by the output's suffix, or svg.",
    ),
]
View = Annotated[
    str,
    Option(
        "--view",
        metavar="digraph|assumptions",
        help="The signed digraph, or the food web with modifications pointing at its links.",
    ),
]
Loop = Annotated[
    str | None,
    Option("--loop", metavar="LOOP", help="Highlight a loop: L3, or variables such as x1,x2,k."),
]
Key = Annotated[bool, Option("--key/--no-key", help="Explain the marks below the picture.")]
Section = Annotated[
    str | None, Option("--section", metavar="NAME", help="Only this section, such as 2II.")
]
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
def draw(
    model: Model,
    view: View = "digraph",
    loop: Loop = None,
    key: Key = True,
    format: Format = None,
    output: options.Output = None,
    standalone: options.Standalone = False,
) -> None:
    """Draw a model's digraph as SVG, PNG, PDF or TikZ.

    \b
    Example:
      loopan draw 1I-3-D --loop x1,x2,k --output loop.svg
    """
    from loopan.render import digraph

    _show(lambda: digraph.draw(model, view=view, loop=loop, key=key), format, output, standalone)


def gallery(
    view: View = "digraph",
    section: Section = None,
    format: Format = None,
    output: options.Output = None,
    standalone: options.Standalone = False,
) -> None:
    """Draw the 94 models on one sheet, with their verdicts.

    \b
    Example:
      loopan gallery --view assumptions --output gallery.pdf
    """
    from loopan.render import digraph

    _show(lambda: digraph.gallery(view=view, section=section), format, output, standalone)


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

    _show(make, format, output, False)


def _show(
    make: Callable[[], "Picture"], format: str | None, output: Path | None, standalone: bool
) -> None:
    """Check the options, and only then make the picture and write it."""
    from loopan.files import write_whole
    from loopan.render.picture import chosen_format

    format = chosen_format(output, format, standalone)
    if output is None and format in ("png", "pdf") and sys.stdout.isatty():
        raise InputError(f"{format.upper()} is not text; add --output picture.{format}")
    picture = make()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        content = picture.render(format, standalone=standalone)
    show_notes([*picture.notes, *(str(warning.message) for warning in caught)])
    if output is None:
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    else:
        write_whole(output, content)


def register(app: Typer) -> None:
    for command in (draw, gallery, plot):
        app.command()(command)
