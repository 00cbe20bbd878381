"""The layout of the figure of simulated responses: variables down the side, presses across."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from matplotlib.figure import Figure

from loopan.render import labels
from loopan.render.plots.share_cells import (
    COLOUR,
    GREYSCALE,
    GUTTER,
    NARROWEST_WITH_NUMBERS,
    Bars,
    Cell,
    Palette,
)
from loopan.render.plots.sheet import Sheet, wrapped

# Lengths are in points.
_PER_CENTIMETRE = 72 / 2.54
_COLUMN, _PAGE = 8.5 * _PER_CENTIMETRE, 18 * _PER_CENTIMETRE
_MARGIN = 5
_TITLE, _NAME, _SMALL = 8.5, 7.0, 6.0
_LEADING = 1.25
_NARROWEST, _COMFORTABLE = 14, 84  # a column, with its gutter
_BAR, _THIN_BAR = 9.0, 7.5
_LONGEST_NAME, _MOST_LINES = 60, 3
_SLANT = 55  # degrees


class Row(NamedTuple):
    """The cells of one variable, in one `model` if several lie under each other."""

    variable: str
    model: str
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Chart:
    """All that the figure says. `small_print` is a few paragraphs."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Row]
    small_print: Sequence[str]

    @property
    def variables(self) -> int:
        """How many variables it shows."""
        return len({row.variable for row in self.rows})

    def figure(self, width: float | None = None, greyscale: bool = False) -> Figure:
        """The figure, `width` centimetres wide. Columns that do not fit continue below."""
        points = self._natural_width() if width is None else width * _PER_CENTIMETRE
        return _Layout(self, points, GREYSCALE if greyscale else COLOUR).figure()

    def _natural_width(self) -> float:
        """Between a journal's column and its page, unless the bars would be too cramped."""
        side = sum(_side(self, _PAGE)) + 2 * _MARGIN
        count = len(self.columns)
        cramped = side + count * _NARROWEST + 1
        return max(min(side + count * _COMFORTABLE, _PAGE), _COLUMN, cramped)


def _widest(texts: Iterable[str], size: float) -> float:
    return max((labels.text_width(_short(text), size) for text in texts), default=0)


def _short(name: str) -> str:
    return labels.shortened(name, _LONGEST_NAME)


def _side(chart: Chart, width: float) -> tuple[float, float]:
    """The room for the names of variables and of models; longer ones take several lines."""
    models = min(_widest((row.model for row in chart.rows), _SMALL), 0.2 * width)
    names = min(_widest((row.variable for row in chart.rows), _NAME), 0.42 * width - models / 2)
    return names + 0.1, models and models + 6.1


def _level_headings(columns: Sequence[str], step: float) -> list[list[str]] | None:
    """The lines of each heading, if all can be written level above columns `step` apart."""
    headings = [wrapped(_short(name), _NAME, step - 3) for name in columns]
    fit = all(len(x) <= _MOST_LINES and _widest(x, _NAME) <= step - 3 for x in headings)
    return headings if fit else None


def _overhang(columns: Sequence[str], step: float) -> float:
    """How far slanted headings reach beyond the last column."""
    reach = [_widest([name], _NAME) * math.cos(math.radians(_SLANT)) for name in columns]
    return max(0, *(x - (k + 0.2) * step for k, x in enumerate(reversed(reach))))


class _Layout:
    """Fills a sheet from the top down."""

    def __init__(self, chart: Chart, width: float, palette: Palette) -> None:
        self._chart, self._palette, self._sheet = chart, palette, Sheet(width)
        self._bars = Bars(self._sheet, palette)
        self._names, self._models = _side(chart, width)
        self._left = _MARGIN + self._names + self._models
        self._room = width - 2 * _MARGIN
        self._y = float(_MARGIN)

    def figure(self) -> Figure:
        chart, palette = self._chart, self._palette
        self._paragraph(chart.title, _TITLE, palette.ink)
        bands, step, slant = self._bands()
        for band in bands:
            self._y += 7
            self._headings(band, step, slant)
            for variable, rows in groupby(chart.rows, lambda row: row.variable):
                self._variable(variable, list(rows), band, step)
            self._scale(band, step)
        cells = [cell for row in chart.rows for cell in row.cells]
        self._y = self._bars.key(cells, (_MARGIN, self._y + 10), self._room) + 7
        for text in filter(None, chart.small_print):
            self._y += 2
            self._paragraph(text, _SMALL, palette.grey)
        return self._sheet.finished(self._y + _MARGIN)

    def _paragraph(self, text: str, size: float, colour: str) -> None:
        for line in wrapped(labels.visible(text), size, self._room, anywhere=True):
            self._sheet.text((_MARGIN, self._y + size * _LEADING / 2), line, size, colour)
            self._y += size * _LEADING

    def _bands(self) -> tuple[list[range], float, float]:
        """The columns that lie side by side, the step between them, and the slant of headings."""
        columns, room = self._chart.columns, self._sheet.width - _MARGIN - self._left
        count = math.ceil(len(columns) / max(room // _NARROWEST, 1))
        across = math.ceil(len(columns) / count)
        bands = [range(k, min(k + across, len(columns))) for k in range(0, len(columns), across)]
        step = room / across
        if _level_headings(columns, step):
            return bands, step, 0
        overhang = max(_overhang(columns[x.start : x.stop], _NARROWEST) for x in bands)
        slanted = (room - overhang) / across
        return (bands, slanted, _SLANT) if slanted >= _NARROWEST + 2 else (bands, step, 90)

    def _headings(self, band: range, step: float, slant: float) -> None:
        names, ink = [_short(self._chart.columns[k]) for k in band], self._palette.ink
        level = [] if slant else _level_headings(names, step) or []
        height = _widest(names, _NAME) * math.sin(math.radians(slant))
        self._y += height + _NAME * _LEADING * max(map(len, level), default=0.4)
        for k, name in enumerate(names):
            x = self._left + k * step + (step + _gutter(step)) / 2
            if slant:
                self._sheet.text((x, self._y - 1), name, _NAME, ink, rotation=slant)
                continue
            for above, line in enumerate(reversed(level[k])):
                y = self._y - (above + 0.5) * _NAME * _LEADING
                self._sheet.text((x, y), line, _NAME, ink, ha="center")
        self._y += 2

    def _variable(self, name: str, rows: Sequence[Row], band: range, step: float) -> None:
        """The name of a variable and its bars, under a faint rule."""
        sheet, palette, top = self._sheet, self._palette, self._y
        right = self._left + len(band) * step
        sheet.line("rule", [(_MARGIN, top), (right, top)], palette.faint, 0.4)
        lines = wrapped(_short(name), _NAME, self._names, anywhere=True)
        models = [
            wrapped(_short(row.model), _SMALL, self._models - 6, anywhere=True) for row in rows
        ]
        bar = _THIN_BAR if self._models else _BAR
        pitch = max(bar + 1.2, _SMALL * 1.1 * max(map(len, models)))
        height = max(len(rows) * pitch, len(lines) * _NAME * 1.15) + 3.4
        self._lines(lines, (_MARGIN, top + height / 2), _NAME, palette.ink)
        for k, (row, model) in enumerate(zip(rows, models, strict=True)):
            y = top + height / 2 + (k - (len(rows) - 1) / 2) * pitch
            self._lines(model, (self._left, y), _SMALL, palette.grey, "right")
            for place, column in enumerate(band):
                x = self._left + place * step + _gutter(step)
                self._bars.draw(row.cells[column], (x, y), (step - _gutter(step), bar))
        self._y += height

    def _lines(
        self,
        lines: Sequence[str],
        middle: tuple[float, float],
        size: float,
        colour: str,
        align: str = "left",
    ) -> None:
        for k, line in enumerate(lines):
            y = middle[1] + (k - (len(lines) - 1) / 2) * size * 1.1
            self._sheet.text((middle[0], y), line, size, colour, ha=align)

    def _scale(self, band: range, step: float) -> None:
        """An axis from 0 to 100% under each column, numbered where there is room."""
        sheet, grey, y = self._sheet, self._palette.grey, self._y + 0.5
        width = step - _gutter(step)
        for place in range(len(band)):
            left = self._left + place * step + _gutter(step)
            sheet.line("axis", [(left, y), (left + width, y)], grey, 0.5)
            for x in left, left + width / 2, left + width:
                sheet.line("axis", [(x, y), (x, y + 2)], grey, 0.5)
            if width >= NARROWEST_WITH_NUMBERS:
                sheet.text((left - 1, y + 6.5), "0", _SMALL, grey)
                sheet.text((left + width + 1, y + 6.5), "100%", _SMALL, grey, ha="right")
        self._y += 10 if width >= NARROWEST_WITH_NUMBERS else 3


def _gutter(step: float) -> float:
    return min(GUTTER, 0.25 * step + 1.5)
