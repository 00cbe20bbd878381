"""The way out that every command with a result shares."""

import inspect
import sys
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any

from loopan.cli import options
from loopan.errors import InputError
from loopan.files import write_whole
from loopan.model import Model
from loopan.model.digraph import orientation_notes
from loopan.result import Result

Command = Callable[..., Any]

_SUFFIXES = {
    ".md": "markdown",
    ".csv": "csv",
    ".json": "json",
    ".tex": "latex",
    ".pdf": "pdf",
    ".html": "html",
}
_NOT_TEXT = (".png", ".svg", ".jpg", ".xls", ".xlsx", ".ods", ".doc", ".docx", ".odt")


def shows_result(command: Callable[..., Result]) -> Command:
    """Add the output options, and write the result that `command` returns."""

    def wrapper(
        *,
        format: options.Format = None,
        output: options.Output = None,
        table: options.TableName = None,
        standalone: options.Standalone = False,
        **arguments: Any,
    ) -> None:
        from loopan.render import check_options

        format = format or _format_of(output)
        if as_pdf := format == "pdf":
            _check_pdf(output)
            format, standalone = "latex", True
        check_options(format, table, standalone)
        if output is not None:
            _check_output(output, arguments)
        result = command(**arguments)
        on_screen = (format, output, table) == ("text", None, None) and sys.stdout.isatty()
        notes = getattr(result, "notes", ())
        in_text = notes if isinstance(result, Model) else orientation_notes(notes)
        show_notes(note for note in notes if not (on_screen and note in in_text))
        text = result.render(format, table=table, standalone=standalone)
        if as_pdf and output is not None:
            from loopan.render.writers import pdf

            write_whole(output, pdf.typeset(text))
        else:
            write(text, output)

    return extended(command, wrapper, {})


def _format_of(output: Path | None) -> str:
    suffix = output.suffix.lower() if output else ""
    if suffix in _NOT_TEXT:
        raise InputError(
            f"{output}: this command writes no {suffix} file; name one that ends in "
            f"{', '.join(_SUFFIXES)} or .txt"
        )
    return _SUFFIXES.get(suffix, "text")


def _check_pdf(output: Path | None) -> None:
    from loopan.render.writers import pdf

    if output is None:
        raise InputError("a PDF is not text; name a file for it, as in --output answer.pdf")
    pdf.find_pdflatex()


def _check_output(output: Path, arguments: dict[str, Any]) -> None:
    """Refuse a bad place for the output before the work, which may be long."""
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    for name, contents in (("store", "the store"), ("save_draws", "the draws in")):
        file = arguments.get(name)
        if file is not None and file.resolve() == output.resolve():
            raise InputError(f"--output would replace {contents} {file}; name another file")


def show_notes(notes: Iterable[str]) -> None:
    """Print notes on standard error."""
    for note in notes:
        from loopan.render.writers.text import printable

        print(f"note: {printable(note)}", file=sys.stderr)


def write(text: str, output: Path | None) -> None:
    """Send `text` to a file, or else to standard output."""
    if output is None:
        sys.stdout.write(text)
    else:
        write_whole(output, text)


def extended(command: Command, wrapper: Command, retyped: dict[str, Any]) -> Command:
    """`wrapper`, presenting the parameters of `command` followed by its own."""
    own = inspect.signature(wrapper).parameters.values()
    parameters = [
        *(
            parameter.replace(annotation=retyped.get(name, parameter.annotation))
            for name, parameter in inspect.signature(command).parameters.items()
        ),
        *(parameter for parameter in own if parameter.kind is parameter.KEYWORD_ONLY),
    ]
    both: Any = wraps(command)(wrapper)
    both.__signature__ = inspect.Signature(parameters)
    both.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return both
