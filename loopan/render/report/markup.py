"""Small pieces of HTML. Whatever is called text here is escaped."""

from collections.abc import Iterable
from html import escape

from loopan.render.labels import visible


def text(words: str) -> str:
    """`words` as they can stand in an element or an attribute."""
    return escape(visible(words))


def paragraph(*sentences: str) -> str:
    """The sentences of text that are not empty, or nothing."""
    joined = " ".join(filter(None, sentences))
    return f"<p>{text(joined)}</p>" if joined else ""


def listed(notes: Iterable[str]) -> str:
    """Notes in small print."""
    items = "".join(f"<li>{text(note)}</li>" for note in notes)
    return f'<ul class="notes">{items}</ul>' if items else ""


def folded(summary: str, html: str) -> str:
    """`html` behind a line of text."""
    return f"<details><summary>{text(summary)}</summary>{html}</details>"


def left_out(reason: str, *, partly: bool = False) -> str:
    """A notice in the place of something too large."""
    what = "Left out in part" if partly else "Left out"
    return f'<p class="left-out"><strong>{what}:</strong> {text(reason)}.</p>'


def choosable(caption: str, **parts: Iterable[str]) -> str:
    """The attributes of an element that lights up the digraph. page.js says what `parts` mean."""
    values = {"caption": caption} | {name: " ".join(keys) for name, keys in parts.items()}
    written = "".join(f' data-{name}="{text(value)}"' for name, value in values.items())
    return f' role="button" tabindex="0" aria-pressed="false"{written}'
