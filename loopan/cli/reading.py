"""The way in that every command with a model shares."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, get_origin, get_type_hints

from typer import Argument, Option

from loopan.cli import options
from loopan.cli.wiring import Command, extended

Rows = Annotated[
    str | None,
    Option(
        "--rows",
        metavar="affected|source",
        help="What the rows of a matrix are; with --feeding, prey or predators.",
    ),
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
Feeding = Annotated[
    bool,
    Option("--feeding", help="The matrix or list says who eats whom; the rows are the prey."),
]
MixedAsUnknown = Annotated[
    bool,
    Option("--mixed-as-unknown", help="An effect listed with both signs has an unknown sign."),
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1252."),
]


def _argument(name: str, several: bool) -> Any:
    """The argument that stands for a model, or for several."""
    meaning = "file, a catalogue id such as 1I-2-D, or links such as 'grass *-> hare'."
    if several:
        return Annotated[list[str], Argument(metavar="MODEL...", help=f"Each is a {meaning}")]
    return Annotated[str, Argument(metavar=name.upper(), help=f"A {meaning}")]


def takes_models(*names: str, by_file: bool = False) -> Callable[[Command], Command]:
    """Load the named parameters as models, and add the options for reading them.

    The command declares each as a `Model` or a `list[Model]`; the command line shows it as an
    argument. With `by_file`, a model without a title goes by the name of its file.
    """

    def decorate(command: Command) -> Command:
        declared = get_type_hints(command)
        several = {name: get_origin(declared[name]) is list for name in names}

        def wrapper(
            *,
            rows: Rows = None,
            self_limit: SelfLimit = False,
            types: Types = None,
            sheet: Sheet = None,
            feeding: Feeding = False,
            mixed_as_unknown: MixedAsUnknown = False,
            encoding: Encoding = None,
            **arguments: Any,
        ) -> Any:
            from loopan.loading import load, titled

            loaded = partial(
                load,
                rows=rows,
                self_limit=self_limit,
                types=options.assignments(types, "--type") or None,
                sheet=sheet,
                feeding=feeding,
                mixed_as_unknown=mixed_as_unknown,
                encoding=encoding,
            )

            def read(source: str) -> Any:
                return titled(loaded(source), source) if by_file else loaded(source)

            for name in names:
                given = arguments[name]
                arguments[name] = list(map(read, given)) if several[name] else read(given)
            return command(**arguments)

        return extended(command, wrapper, {name: _argument(name, several[name]) for name in names})

    return decorate
