"""Fonts for the characters that matplotlib's own, DejaVu Sans, does not have."""

import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.textpath import TextPath

from loopan.render.style import literal

_OWN = "DejaVu Sans"
_FINE = 60
"""The size at which letters are traced, which sets how finely their curves are cut up."""


def provide(figure: Figure) -> list[str]:
    """Let the text of `figure` fall back on installed fonts. Returns what none of them has."""
    texts = figure.findobj(Text)
    families, missing = search("".join(text.get_text() for text in texts))
    if len(families) > 1:
        for text in texts:
            text.set_fontfamily(families)
    return missing


def search(text: str) -> tuple[list[str], list[str]]:
    """The font families that set `text`, and its characters that no installed font has."""
    wanted = set(text) - {"\n"}
    wanted -= _covered(_OWN, wanted)
    families = [_OWN]
    for family in _installed() if wanted else ():
        if found := _covered(family, wanted):
            families.append(family)
            wanted -= found
    return families, sorted(wanted)


def contours(text: str) -> list[list[complex]]:
    """The outlines of the letters of `text`, in em from the start of its baseline."""
    font = font_manager.FontProperties(family=search(text)[0])
    path = TextPath((0, 0), literal(text), _FINE, font)
    polygons = map(np.asarray, path.to_polygons())
    return [[complex(x, -y) / _FINE for x, y in polygon] for polygon in polygons]


def _installed() -> list[str]:
    """Families with an upright, regular face; the Last Resort font holds only placeholders."""
    faces = font_manager.fontManager.ttflist
    names = {x.name for x in faces if x.style == "normal" and x.weight in (400, "normal")}
    return sorted(name for name in names if not name.lstrip(".").startswith("Last"))


def _covered(family: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(
            font_manager.findfont(font_manager.FontProperties(family=[family]))
        )
    except (OSError, RuntimeError):  # a font that has been removed, or that FreeType cannot scale
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
