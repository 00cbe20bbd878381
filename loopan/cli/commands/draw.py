"""``loopan draw`` and ``loopan gallery``."""

from functools import partial
from typing import Annotated

from typer import Option, Typer

from loopan.cli import options
from loopan.cli.pictures import Format, show_picture
from loopan.cli.reading import takes_models
from loopan.model import Model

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
SelfEffects = Annotated[
    bool, Option("--self-effects/--no-self-effects", help="Draw each variable's effect on itself.")
]
FreshLayout = Annotated[
    bool, Option("--fresh-layout", help="Ignore the file's positions, and arrange anew.")
]
Width = Annotated[
    float | None,
    Option("--width", metavar="CM", help="Fit the picture to this width, in centimetres."),
]
Section = Annotated[
    str | None, Option("--section", metavar="NAME", help="Only this section, such as 2II.")
]


@takes_models("model")
def draw(
    model: Model,
    view: View = "digraph",
    loop: Loop = None,
    key: Key = True,
    self_effects: SelfEffects = True,
    fresh_layout: FreshLayout = False,
    width: Width = None,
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

    make = partial(
        digraph.draw,
        model,
        view=view,
        loop=loop,
        key=key,
        self_effects=self_effects,
        fresh_layout=fresh_layout,
        width=width,
    )
    show_picture(make, format, output, standalone)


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

    show_picture(lambda: digraph.gallery(view=view, section=section), format, output, standalone)


def register(app: Typer) -> None:
    for command in (draw, gallery):
        app.command()(command)
