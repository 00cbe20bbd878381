"""Options that several commands share, so that each has one name and one meaning."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Option

from loopan.errors import InputError

Format = Annotated[
    str | None,
    Option(
        "--format",
        "-f",
        metavar="FORMAT",
        help="text, markdown, csv, json, latex, pdf or html. Default: by the output's suffix, "
        "or text.",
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
