"""Results as text, Markdown, CSV, JSON, LaTeX, HTML and pictures."""

from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from loopan.errors import InputError, LimitError, unknown
from loopan.model import Model
from loopan.render import views
from loopan.render.document import Document, Heading, Items
from loopan.render.writers import data
from loopan.result import Result

if TYPE_CHECKING:
    import pandas as pd

FORMATS = ("text", "markdown", "csv", "json", "latex", "html")
_MOST_VARIABLES_DRAWN = 60


def to_document(result: Result) -> Document:
    """What a reader sees of `result`."""
    views.load_for(result)
    return views.document(result)


def to_dict(result: Result) -> dict[str, Any]:
    """What a script reads of `result`, as built-in types."""
    views.load_for(result)
    record = views.record(result)
    record.setdefault("notes", getattr(result, "notes", ()))
    return data.built_in(record)


def to_pandas(result: Result, table: str | None = None) -> "pd.DataFrame":
    """One table of `result` as a labelled frame."""
    return data.frame(to_document(result).table(table))


def check_options(format: str, table: str | None, standalone: bool) -> None:
    """Refuse an unknown format, or an option that does not apply to it."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if standalone and format != "latex":
        raise InputError("--standalone makes a complete LaTeX document; add --format latex")
    if table is not None and format == "json":
        raise InputError("JSON holds the whole result; --table goes with the other formats")


def render(
    result: Result, format: str = "text", *, table: str | None = None, standalone: bool = False
) -> str:
    """`result` in one of `FORMATS`."""
    check_options(format, table, standalone)
    if format == "json":
        return data.json_text(to_dict(result))
    document = to_document(result)
    if format == "csv":
        return data.csv_text(document.table(table))
    if table is not None:
        document = Document(document.title, [replace(document.table(table), shown=True)])
    writer = import_module(f"loopan.render.writers.{format}")
    return writer.write_standalone(document) if standalone else writer.write(document)


def shown(result: Result, format: str) -> str:
    """`result` for `print` or a notebook: with its notes, and a model with its digraph.

    The command line sends the notes to standard error instead.
    """
    document, picture = to_document(result), ""
    if isinstance(result, Model):  # its document holds its notes
        if format == "html" and len(result) <= _MOST_VARIABLES_DRAWN:
            from loopan.render.digraph import draw

            with suppress(LimitError):
                picture = draw(result).svg
    elif notes := getattr(result, "notes", ()):
        document = replace(document, blocks=[*document.blocks, Heading("Notes"), Items(notes)])
    return picture + import_module(f"loopan.render.writers.{format}").write(document)
