"""Names as lines of a label, measured without opening a font."""

import re
import textwrap
import unicodedata

from loopan.render.writers.text import printable

LONGEST_NAME = 100
"""A label shows this many characters of a name, and then an ellipsis."""

_LINE, _LONGEST_WORD = 13, 18
_BREAKS = re.compile(r"(?<=[ _/&:-])(?=[^ _/-])|(?<=[a-z]{2})(?=[A-Z][a-z])")
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_EMS = {
    **dict.fromkeys("ijlI.,:;'|! ", 0.31),
    **dict.fromkeys("ftrJ()[]/\\-", 0.41),
    **dict.fromkeys("mwMW%@#&<>=+~^жмшщюфыЖМШЩЮФЫ—…→", 0.95),
}


def visible(text: str) -> str:
    """`text` with the characters that no page can show spelt out."""
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], printable(text))


def text_width(text: str, size: float) -> float:
    """About the width of `text` in DejaVu Sans, the widest of the fonts that may set it."""
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.1
    return _EMS.get(character, 0.72 if character.isupper() else 0.62)


def shortened(name: str, most: int = LONGEST_NAME) -> str:
    """`name`, visible and cut to `most` characters."""
    text = visible(name)
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, size: float, width: float) -> list[str]:
    """`text` in lines no wider than `width` when set at `size`."""
    for length in range(min(len(text), round(width / size / 0.4)), 1, -1):
        broken = textwrap.wrap(text, length)
        if all(text_width(line, size) <= width for line in broken):
            return broken
    return list(text)


def lines(name: str) -> list[str]:
    """`name` broken into short lines, between words (also those of CamelCase) where it has any."""
    text = shortened(name)
    words = _BREAKS.split(text)
    width = max(_LINE, round(len(text) ** 0.5 * 2.2))
    broken = [""]
    for word in words:
        for part in textwrap.wrap(word, max(width, _LONGEST_WORD), drop_whitespace=False):
            if broken[-1] and len((broken[-1] + part).rstrip()) > width:
                broken.append("")
            broken[-1] += part
    return [line.strip() for line in broken if line.strip()]
