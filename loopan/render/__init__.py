"""Results as text, Markdown, CSV, JSON, LaTeX, HTML and pictures."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from loopan.errors import InputError, LimitError, unknown
from loopan.model import Model
from loopan.model.digraph import orientation_notes
from loopan.parameters import option
from loopan.render import console, views
from loopan.render.document import Document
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
        remedy = f"add {option('format', 'latex')}"
        raise InputError(f"{option('standalone')} makes a complete LaTeX document; {remedy}")
    if table is not None and format == "json":
        raise InputError(
            f"JSON holds the whole result; {option('table')} goes with the other formats"
        )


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
    if format != "text":  # the notes of text go to standard error, or come with `shown`
        document = _with_notes(document, result)
    elif table is None:  # but an answer that a transposed matrix would change says so itself
        document = document.with_notes(orientation_notes(getattr(result, "notes", ())))
    return _written(document, format, standalone)


def shown(result: Result, format: str) -> str:
    """`result` for `print` or a notebook: with its notes, and a model with its digraph.

    The command line sends the notes to standard error instead.
    """
    text = _written(_with_notes(to_document(result), result), format)
    if format == "text":
        return console.encodable(text)
    if isinstance(result, Model) and len(result) <= _MOST_VARIABLES_DRAWN:
        from loopan.render.digraph import draw

        with suppress(LimitError):
            return draw(result).svg + text
    return text


def _with_notes(document: Document, result: Result) -> Document:
    return document.with_notes(getattr(result, "notes", ()))


def _written(document: Document, format: str, standalone: bool = False) -> str:
    match format:
        case "latex":
            from loopan.render.writers import latex

            return latex.write_standalone(document) if standalone else latex.write(document)
        case "html":
            from loopan.render.writers.html import write
        case "markdown":
            from loopan.render.writers.markdown import write
        case _:
            from loopan.render.writers.text import write
    return write(document)
