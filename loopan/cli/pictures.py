"""The way out for commands that make a picture."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from loopan.cli.wiring import show_notes, warnings_as_notes
from loopan.errors import InputError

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


def show_picture(
    make: Callable[[], "Picture"], format: str | None, output: Path | None, standalone: bool
) -> None:
    """Check the options, and only then make the picture and write it."""
    from loopan.files import write_whole
    from loopan.render.picture import chosen_format

    format = chosen_format(output, format, standalone)
    if output is None and format in ("png", "pdf") and sys.stdout.isatty():
        raise InputError(f"{format.upper()} is not text; add --output picture.{format}")
    picture = make()
    show_notes(picture.notes)
    with warnings_as_notes():
        content = picture.render(format, standalone=standalone)
    if output is None:
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    else:
        write_whole(output, content)
