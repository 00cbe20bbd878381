"""Options that several commands share, so that each has one name and one meaning."""

import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from loopan.errors import InputError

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

Format = Annotated[
    str | None,
    Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="text, markdown, csv, json, latex or html. Default: by the output's suffix, or text.",
    ),
]
Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write here instead of to standard output."),
]
TableName = Annotated[
    str | None,
    Option("--table", metavar="NAME", help="Give only this table. CSV holds the first by default."),
]
Standalone = Annotated[bool, Option("--standalone", help="Make LaTeX a complete document.")]

Draws = Annotated[int, Option("--draws", metavar="N", help="How many random sets of strengths.")]
Seed = Annotated[int, Option("--seed", metavar="S", help="The seed of the random numbers.")]
Seconds = Annotated[
    float | None, Option("--seconds", metavar="S", help="The time budget for exact counting.")
]
Memory = Annotated[
    float | None, Option("--memory", metavar="GB", help="The memory budget for exact counting.")
]
Workers = Annotated[
    int | None, Option("--workers", metavar="N", help="How many cores to use. Default: all.")
]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
]
Store = Annotated[
    Path | None,
    Option("--store", metavar="FILE", help="Stream results to this file, and resume from it."),
]


def flag(name: str, value: object) -> str:
    """A parameter and its value as the command line spells them.

    >>> flag("up_to", 3), flag("self_limit", True), flag("responses", False)
    ('--up-to 3', '--self-limit', '--no-responses')
    """
    word = "type" if name == "types" else name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return f"--no-{word}" if value is False else f"--{word}"
    return f"--{word} {shlex.quote(str(value))}"


def model_source(name: str) -> Any:
    """The argument that stands for a model."""
    meaning = "A file, a catalogue id such as 1I-2-D, or links such as 'grass *-> hare'."
    return Annotated[str, Argument(metavar=name.upper(), help=meaning)]


def assignments(given: Iterable[str] | None, option: str) -> dict[str, str]:
    """The values of a repeated ``NAME=VALUE`` option, by name."""
    values: dict[str, str] = {}
    for item in given or ():
        name, equals, value = (part.strip() for part in item.rpartition("="))
        if not (name and equals and value):
            raise InputError(f"{option} {item!r}: expected NAME=VALUE")
        if values.setdefault(name, value) != value:
            raise InputError(f"{option}: {name!r} is given twice, as {values[name]} and {value}")
    return values
