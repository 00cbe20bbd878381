"""The way out that every command with a result shares."""

import inspect
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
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
_CODE_POINTS = "Characters that pdflatex lacks show as code points; HTML keeps any text."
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
        with warnings_as_notes():
            text = result.render(format, table=table, standalone=standalone)
        if format == "latex" and "{[U+" in text:
            show_notes([_CODE_POINTS])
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
    others = {"store": "the store", "save_draws": "the draws in", "picture": "the picture"}
    for name, contents in others.items():
        file = arguments.get(name)
        if file is not None and file.resolve() == output.resolve():
            raise InputError(f"--output would replace {contents} {file}; name another file")


def show_notes(notes: Iterable[str]) -> None:
    """Print notes on standard error."""
    for note in notes:
        from loopan.render.writers.text import printable

        print(f"note: {printable(note)}", file=sys.stderr)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Print what the library warns of meanwhile as notes, each once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    show_notes(dict.fromkeys(str(warning.message) for warning in caught))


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
