"""One response as a bar: rises from the left, falls from the right, and no change between."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from loopan.render import labels, style
from loopan.render.plots.sheet import Point, Sheet
from loopan.render.views.estimates import Answer, percent
from loopan.render.views.scenarios import GAP

NARROWEST_WITH_NUMBERS = 34
GUTTER = 7.0
"""The room before each bar, which holds the mark of a press."""

_SIZE, _KEY_SIZE = 6.0, 7.0
_TICK = "✓"
_SHORTEST_WITH_CAPS = 1.2


class Palette(NamedTuple):
    """The fill of each share and the colour of text upon it, by sign; and the other inks."""

    fills: dict[int, str]
    letters: dict[int, str]
    ink: str
    grey: str
    faint: str


COLOUR = Palette(
    {1: style.POSITIVE, -1: style.NEGATIVE, 0: "#e6e9ec"},
    {1: style.PAPER, -1: style.PAPER, 0: style.INK},
    style.INK,
    style.GREY,
    style.FAINT,
)
GREYSCALE = Palette(
    {1: "#666666", -1: "#c8c8c8", 0: style.PAPER},
    {1: style.PAPER, -1: "#000000", 0: "#000000"},
    "#000000",
    "#666666",
    "#d9d9d9",
)


class Cell(NamedTuple):
    """An answer, or None for a gap; whether its shares are exact; and any press on its variable."""

    answer: Answer | None
    exact: bool = False
    pressed: float = 0

    @property
    def proved(self) -> int | None:
        return self.answer.proved if self.answer else None


class Bars:
    """Draws cells on a sheet, and the key to them."""

    def __init__(self, sheet: Sheet, palette: Palette) -> None:
        self._sheet, self._palette = sheet, palette

    def draw(self, cell: Cell, at: Point, size: Point) -> None:
        """`cell` in the box of `size` whose left side has its middle `at`."""
        (left, y), (width, height) = at, size
        if cell.pressed:
            half = 2.0 if width >= NARROWEST_WITH_NUMBERS else 1.6
            self._press(cell.pressed, (left - half - 0.3, y), half)
        if cell.answer is None:
            self._word(GAP, (left + width / 2, y))
            return
        if cell.proved == 0:
            self._word("0", (left + width / 2, y))
            return
        rises, falls, unchanged = cell.answer.response
        start = left
        for part, sign, share in (
            ("rises", 1, rises),
            ("unchanged", 0, unchanged),
            ("falls", -1, falls),
        ):
            if share.count:
                self._part(part, sign, (start, y), (width * share.share, height))
            start += width * share.share
        if not cell.exact:
            # Where every draw rises or falls, the two shares meet and have one interval.
            if rises.count or not falls.count:
                self._interval(left + width * rises.low, left + width * rises.high, y)
            if not rises.count or (falls.count and unchanged.count):
                self._interval(left + width * (1 - falls.high), left + width * (1 - falls.low), y)
        self._label(cell, cell.answer, at, width)

    def _label(self, cell: Cell, answer: Answer, at: Point, width: float) -> None:
        """The commonest share, or the mark of a proof, upon that share's part of the bar."""
        sign, share = answer.commonest
        number = f"{percent(share)}%" if width >= NARROWEST_WITH_NUMBERS else ""
        texts = [number]
        if answer.commonest_is_proved:
            texts = [f"{_TICK} {'proved' if cell.exact else number}".strip(), _TICK]
        room = width * (1 if cell.exact else share.low) - 3
        fits = (x for x in texts if x == _TICK or labels.text_width(x, _SIZE) <= room)
        if text := next(fits, ""):
            middle = width * (answer.response.rises.share + share.share / 2)
            x, align = {1: (2, "left"), -1: (width - 2, "right"), 0: (middle, "center")}[sign]
            if width < NARROWEST_WITH_NUMBERS and cell.exact:
                x, align = width / 2, "center"
            self._sheet.text((at[0] + x, at[1]), text, _SIZE, self._palette.letters[sign], ha=align)

    def _part(self, part: str, sign: int, at: Point, size: Point) -> None:
        fill = self._palette.fills[sign]
        self._sheet.box(part, at, size, fill, self._palette.grey if fill == style.PAPER else "none")

    def _interval(self, start: float, end: float, y: float, part: str = "interval") -> None:
        self._sheet.line(part, [(start, y), (end, y)], self._palette.ink, 0.6)
        for x in (start, end) if end - start >= _SHORTEST_WITH_CAPS else ():
            self._sheet.line("cap", [(x, y - 1.6), (x, y + 1.6)], self._palette.ink, 0.6)

    def _press(self, amount: float, at: Point, half: float = 2.0) -> None:
        (x, y), rise = at, half if amount > 0 else -half
        corners = [(x, y - rise), (x - half, y + rise), (x + half, y + rise)]
        self._sheet.polygon("press", corners, self._palette.ink)

    def _word(self, word: str, at: Point) -> None:
        self._sheet.text(at, word, _SIZE, self._palette.grey, ha="center")

    def key(self, cells: Sequence[Cell], at: Point, room: float) -> float:
        """Explain the marks that `cells` use, in lines from `at`. Returns the last one's y."""
        x, y = at
        for words, mark in self._marks(cells):
            width = 14 + labels.text_width(words, _KEY_SIZE)
            if x > at[0] and x + width > at[0] + room:
                x, y = at[0], y + 11
            mark((x + 5.5, y))
            self._sheet.text((x + 14, y), words, _KEY_SIZE, self._palette.ink)
            x += width + 7
        return y

    def _marks(self, cells: Sequence[Cell]) -> Iterator[tuple[str, Callable[[Point], None]]]:
        def swatch(sign: int, at: Point) -> None:
            self._part("key", sign, (at[0] - 5.5, at[1]), (11, 7))

        def tick(at: Point) -> None:
            self._sheet.text(at, _TICK, _KEY_SIZE, self._palette.ink, ha="center")

        bars = [(x.answer, x.exact) for x in cells if x.answer and x.proved != 0]
        yield "rises", partial(swatch, 1)
        if any(answer.response.unchanged.count for answer, _ in bars):
            yield "no change", partial(swatch, 0)
        yield "falls", partial(swatch, -1)
        if not all(exact for _, exact in bars):
            yield "95% interval", lambda at: self._interval(at[0] - 4, at[0] + 4, at[1], "key")
        if any(answer.commonest_is_proved for answer, _ in bars):
            yield "sign proved", tick
        if any(x.proved == 0 for x in cells):
            yield "proved not to change", partial(self._word, "0")
        for words, way in ("pressed up", 1), ("pressed down", -1):
            if any(x.pressed * way > 0 for x in cells):
                yield words, partial(self._press, way)
        if not all(x.answer for x in cells):
            yield "no result", partial(self._word, GAP)
