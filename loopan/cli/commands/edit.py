"""``loopan edit``."""

from typing import Annotated

from typer import Argument, Option, Typer

from loopan.cli import options, reading

Source = Annotated[
    str | None,
    Argument(
        metavar="MODEL",
        help="A file, a catalogue id such as 1I-2-D, links, or a new name that ends in .toml.",
    ),
]
Port = Annotated[
    int | None,
    Option("--port", metavar="N", help="0 takes any free port. Default: 8642, or the next free."),
]
Browser = Annotated[bool, Option("--browser/--no-browser", help="Open the page in a browser.")]


def edit(
    model: Source = None,
    port: Port = None,
    browser: Browser = True,
    rows: reading.Rows = None,
    self_limit: reading.SelfLimit = False,
    types: reading.Types = None,
    sheet: reading.Sheet = None,
    feeding: reading.Feeding = False,
    mixed_as_unknown: reading.MixedAsUnknown = False,
    encoding: reading.Encoding = None,
) -> None:
    """Draw a model in the browser, with live answers.

    Prints the address of the page, and serves it to this machine until Ctrl-C.

    \b
    Example:
      loopan edit kelp.toml
    """
    from loopan import editor

    editor.edit(
        model,
        port=port,
        browser=browser,
        rows=rows,
        self_limit=self_limit,
        types=options.assignments(types, "--type") or None,
        sheet=sheet,
        feeding=feeding,
        mixed_as_unknown=mixed_as_unknown,
        encoding=encoding,
    )


def register(app: Typer) -> None:
    app.command()(edit)
