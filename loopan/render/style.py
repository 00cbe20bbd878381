"""The look that all pictures share, and matplotlib figures that touch no global state.

The colours are those of Okabe and Ito (2008), which colour-blind readers can tell apart.
"""

import io
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loopan.errors import InputError, listing
from loopan.files import PathLike, write_whole
from loopan.render.labels import visible

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
POSITIVE, NEGATIVE = BLUE, VERMILION
INK, GREY, FAINT, PAPER = "#1f2933", "#6b7580", "#d9dee3", "#ffffff"

FIGURE_FORMATS = ("svg", "png", "pdf")

_DOTS_PER_INCH = 200
_MOST_PIXELS = 25e6
_SETTINGS: Any = {
    "svg.hashsalt": "loopan",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "text.usetex": False,
}
_NO_DATES: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def paler(colour: str, share: float) -> str:
    """A `share` of a ``#rrggbb`` colour, mixed with white."""
    return "#" + bytes(round(255 - share * (255 - x)) for x in bytes.fromhex(colour[1:])).hex()


def new_figure(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (6.4, 4.0), **options: Any
) -> tuple["Figure", Any]:
    """A figure of `size` inches and its axes, as from ``pyplot.subplots`` with `options`."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, facecolor=PAPER)
    figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.06)
    grid = figure.subplots(rows, columns, **options)
    for axes in figure.axes:
        axes.set_prop_cycle(color=COLOURS)
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["bottom", "left"]].set_color(GREY)
        axes.tick_params(color=GREY, labelcolor=INK, labelsize=9)
    return figure, grid


def legend(figure: "Figure", entries: dict[str, Any]) -> None:
    """One row below the axes that explains each artist of `entries`."""
    look: dict[str, Any] = {"ncols": len(entries), "frameon": False, "fontsize": 9}
    figure.legend(entries.values(), entries, loc="outside lower center", **look)


def footnote(figure: "Figure", text: str) -> None:
    """Small print below the axes."""
    lines = textwrap.wrap(text, round(15 * figure.get_figwidth()))
    figure.supxlabel("\n".join(lines), size=8, color=GREY)


def literal(text: str) -> str:
    """A user's `text` as matplotlib must be given it, so that it is not read as a formula."""
    return visible(text).replace("$", r"\$")


def format_of(path: PathLike, formats: tuple[str, ...] = FIGURE_FORMATS) -> str:
    """The format that the suffix of `path` asks for."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in formats:
        suffixes = listing(f".{known}" for known in formats).replace(" and ", " or ")
        raise InputError(f"cannot write {path}: the name must end in {suffixes}")
    return format


def encode(figure: "Figure", format: str) -> bytes:
    """`figure` in one of `FIGURE_FORMATS`, the same on every run."""
    from matplotlib import rc_context
    from matplotlib.text import Text

    from loopan.render import fonts

    for text in figure.findobj(Text):
        text.set_usetex(False)  # whatever the user's settings, a name is never run through TeX
    if format != "svg":
        warn_missing(fonts.provide(figure), "boxes")
    width, height = figure.get_size_inches()
    dots = min(_DOTS_PER_INCH, (_MOST_PIXELS / (width * height)) ** 0.5)
    out = io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(out, format=format, dpi=dots, metadata=_NO_DATES.get(format))
    figure.set_layout_engine("none")  # laying it out again would move it a little
    return out.getvalue()


def warn_missing(characters: list[str], stand_ins: str) -> None:
    """Say which characters a picture cannot show, if any."""
    if characters:
        message = f"No installed font has {listing(characters)}, so {stand_ins} stand in."
        warnings.warn(f"{message} SVG keeps any text.", stacklevel=3)


def save(figure: "Figure", path: PathLike) -> None:
    """Write `figure` whole, in the format that the suffix of `path` names."""
    write_whole(path, encode(figure, format_of(path)))
