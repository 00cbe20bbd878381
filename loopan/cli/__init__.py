"""The command line: arguments in, rendering out."""

import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from loopan import __version__
from loopan.cli import commands
from loopan.cli.options import flag
from loopan.errors import LoopanError
from loopan.parameters import spelt_by

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"loopan {__version__}")
        raise typer.Exit


@app.callback()
def _loopan(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Exact qualitative (loop) analysis of signed digraphs.

    MODEL is a file, a catalogue id such as 1I-2-D, or links such as 'grass *-> hare'.

    \b
    Example:
      loopan stability 1I-3-D
    """


for _module in pkgutil.iter_modules(commands.__path__):
    import_module(f"loopan.cli.commands.{_module.name}").register(app)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input and refused work end in one message and status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with spelt_by(flag):
            app(arguments, prog_name="loopan")
    except LoopanError as error:
        print(f"loopan: error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
