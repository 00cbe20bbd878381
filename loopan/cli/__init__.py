"""The command line: arguments in, rendering out."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from loopan import __version__
from loopan.cli import commands
from loopan.cli.overview import GroupedCommands
from loopan.errors import LoopanError
from loopan.parameters import flag, spelt_by


def _show_version(asked: bool) -> None:
    if asked:
        print(f"loopan {__version__}")
        raise typer.Exit


def _loopan(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Loop analysis: what follows from knowing who affects whom, but not how strongly.

    MODEL is a file, a catalogue id such as 1I-2-D, or links such as 'grass *-> hare'
    (hare eats grass). In links, > marks a positive effect and * a negative one.

    \b
    Example:
      loopan stability 'kelp *-> urchin; urchin *-> otter' --self-limit
    """


def application(command: str = "") -> typer.Typer:
    """The program. If `command` has a module of its name, it starts sooner without the rest."""
    app = typer.Typer(
        cls=GroupedCommands,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    app.callback()(_loopan)
    modules = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    wanted = [command] if command in modules else modules
    for module in wanted:
        import_module(f"{commands.__name__}.{module}").register(app)
    return app


def _start_lean() -> None:
    """Spare a short process the work that only a long one repays."""
    gc.set_threshold(200_000)  # imports make many objects and little garbage
    atexit.register(gc.freeze)  # the system frees memory faster than a last collection
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # idle threads sleep, not spin


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input and refused work end in one message and status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments is None:
        arguments = sys.argv[1:]
        _start_lean()
    try:
        with spelt_by(flag):
            application(arguments[0] if arguments else "")(arguments, prog_name="loopan")
    except LoopanError as error:
        print(f"loopan: error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
