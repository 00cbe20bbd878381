"""A picture: it shows itself in a notebook, and saves itself in any of its formats."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast

from loopan.errors import InputError, unknown
from loopan.files import PathLike, write_whole
from loopan.parameters import option
from loopan.render import style

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from loopan.render.digraph.scene import Scene

FORMATS = (*style.FIGURE_FORMATS, "tikz")
NO_TIKZ = "TikZ is for digraphs; a paper can include a plot as PDF"


def chosen_format(path: PathLike | None, format: str | None, standalone: bool) -> str:
    """`format`, or else the one that the suffix of `path` names, or else SVG."""
    if format is None and path is not None and (Path(path).suffix or not Path(path).exists()):
        format = style.format_of(path, (*FORMATS, "tex")).replace("tex", "tikz")
    format = "svg" if format is None else format
    if format not in FORMATS:
        raise unknown("picture format", format, FORMATS)
    if standalone and format != "tikz":
        raise InputError(
            f"{option('standalone')} makes a complete LaTeX document; "
            f"add {option('format', 'tikz')}"
        )
    return format


@dataclass(frozen=True, eq=False, repr=False)
class Picture:
    """A digraph, a gallery or a plot. It shows itself in a notebook.

    Attributes
    ----------
    title : str
        What the picture shows.
    notes : tuple of str
        What was assumed, and what the picture cannot show.

    Examples
    --------
    >>> import loopan
    >>> loopan.draw("grass *-> hare").render("png")[1:4]
    b'PNG'
    """

    title: str
    _content: "Scene | Figure"
    notes: tuple[str, ...] = ()

    @cached_property
    def figure(self) -> "Figure":
        """The matplotlib figure behind PNG and PDF, to be adjusted before saving."""
        if self._scene is None:
            return cast("Figure", self._content)
        from loopan.render.digraph import canvas

        return canvas.figure(self._scene)

    @property
    def _scene(self) -> "Scene | None":
        """The shapes of a digraph. Its package makes pictures, so it is imported on use."""
        from loopan.render.digraph.scene import Scene

        return self._content if isinstance(self._content, Scene) else None

    @property
    def svg(self) -> str:
        """The picture as an ``svg`` element."""
        from loopan.render.digraph import svg

        if self._scene:
            return svg.write(self._scene)
        document = style.encode(self.figure, "svg").decode()
        return document[document.index("<svg") :]

    def render(self, format: str = "svg", *, standalone: bool = False) -> str | bytes:
        """Text for ``svg`` and ``tikz``, bytes for ``png`` and ``pdf``.

        `standalone` makes TikZ a complete LaTeX document. Warns of characters it cannot show.
        """
        format = chosen_format(None, format, standalone)
        if format == "svg":
            return self.svg
        if format == "tikz":
            return self._tikz(standalone)
        return style.encode(self.figure, format)

    def save(self, path: PathLike, *, format: str | None = None, standalone: bool = False) -> None:
        """Write the picture whole, as ``.svg``, ``.png``, ``.pdf``, or TikZ for ``.tex``."""
        format = chosen_format(path, format, standalone)
        write_whole(path, self.render(format, standalone=standalone))

    def _tikz(self, standalone: bool) -> str:
        from loopan.render.digraph import tikz

        if (scene := self._scene) is None:
            raise InputError(NO_TIKZ)
        style.warn_missing(tikz.lacking(scene.text), "code points")
        return tikz.write_standalone(scene) if standalone else tikz.write(scene)

    def __repr__(self) -> str:
        return f"<Picture: {self.title}>"

    def _repr_svg_(self) -> str:
        return self.svg
