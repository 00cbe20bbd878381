"""The way in that every command with a model shares."""

from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument, Option

from loopan.cli import options
from loopan.cli.wiring import Command, extended

Rows = Annotated[
    str | None,
    Option("--rows", metavar="affected|source", help="What the rows of a matrix are."),
]
SelfLimit = Annotated[
    bool, Option("--self-limit", help="Add a negative self-effect wherever there is none.")
]
Types = Annotated[
    list[str] | None,
    Option(
        "--type",
        metavar="NAME=ARROW",
        help="What a link type of an edge list means, as in 'grazing=<-*'. Repeatable.",
    ),
]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]


def model_source(name: str) -> Any:
    """The argument that stands for a model."""
    meaning = "A file, a catalogue id such as 1I-2-D, or links such as 'grass *-> hare'."
    return Annotated[str, Argument(metavar=name.upper(), help=meaning)]


def takes_models(*names: str) -> Callable[[Command], Command]:
    """Load the named parameters as models, and add the options for reading them.

    The command declares each as a `Model`; the command line shows it as an argument.
    """

    def decorate(command: Command) -> Command:
        def wrapper(
            *,
            rows: Rows = None,
            self_limit: SelfLimit = False,
            types: Types = None,
            sheet: Sheet = None,
            **arguments: Any,
        ) -> Any:
            from loopan.loading import load

            arrows = options.assignments(types, "--type") or None
            for name in names:
                arguments[name] = load(
                    arguments[name], rows=rows, self_limit=self_limit, types=arrows, sheet=sheet
                )
            return command(**arguments)

        return extended(command, wrapper, {name: model_source(name) for name in names})

    return decorate
