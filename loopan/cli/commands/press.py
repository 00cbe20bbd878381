"""``loopan press``, ``paths``, ``sensitivity`` and ``compare``."""

from typing import Annotated

from typer import Argument, Option, Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import Io
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result

Symbolic = Annotated[bool, Option("--symbolic", help="Add the formulas in the links' strengths.")]


@shows_result
@takes_models("model", by_file=True)
def press(
    model: Model,
    press: Annotated[
        list[str] | None,
        Option(
            "--press",
            metavar="NAME[=+|-]",
            help="Press this variable, up unless told otherwise. Repeat for several at once.",
        ),
    ] = None,
    life: Annotated[
        str | None,
        Option(
            "--life",
            metavar="births|deaths",
            help="Predict life expectancy, for presses that raise births or lower deaths.",
        ),
    ] = None,
    io: Io = False,
    rule: Annotated[
        str,
        Option(
            "--rule",
            metavar="weight|mean|bound",
            help="Judge signs by weight, or by the mean or 95% bound of estimated determinacy.",
        ),
    ] = "weight",
    symbolic: Symbolic = False,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
) -> Result:
    """Predict the responses to a sustained push on each variable.

    \b
    Examples:
      loopan press 1I-2-D
      loopan press 1I-2-D --press x1 --press x2=- --symbolic
    """
    from loopan import response

    return response.press(
        model,
        press=press or (),
        life=life,
        io=io,
        rule=rule,
        symbolic=symbolic,
        seconds=seconds,
        memory=memory,
    )


@shows_result
@takes_models("model", by_file=True)
def paths(
    model: Model,
    source: Annotated[str, Argument(metavar="SOURCE", help="The pressed variable.")],
    target: Annotated[str, Argument(metavar="TARGET", help="The variable that responds.")],
    limit: Annotated[
        int, Option("--limit", metavar="N", help="List at most this many paths, shortest first.")
    ] = 50,
    io: Io = False,
    symbolic: Symbolic = False,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
) -> Result:
    """Explain one prediction by the paths behind it.

    \b
    Example:
      loopan paths 1I-2-D x2 x3 --symbolic
    """
    from loopan import response

    return response.paths(
        model, source, target, limit=limit, io=io, symbolic=symbolic, seconds=seconds, memory=memory
    )


@shows_result
@takes_models("model", by_file=True)
def sensitivity(
    model: Model,
    level: Annotated[
        int | None, Option("--level", metavar="K", help="The level of feedback. Default: highest.")
    ] = None,
    symbolic: Symbolic = False,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
) -> Result:
    """Show which links add negative and which positive feedback.

    \b
    Example:
      loopan sensitivity 1I-2-D --level 3
    """
    from loopan import response

    return response.sensitivity(
        model, level=level, symbolic=symbolic, seconds=seconds, memory=memory
    )


@shows_result
@takes_models("before", "after")
def compare(
    before: Model, after: Model, seconds: options.Seconds = None, memory: options.Memory = None
) -> Result:
    """Show what a change does to verdict and predictions.

    Variables are matched by name.

    \b
    Example:
      loopan compare 1I-2-D 1I-3-D
    """
    from loopan import response

    return response.compare(before, after, seconds=seconds, memory=memory)


def register(app: Typer) -> None:
    for command in (press, paths, sensitivity, compare):
        app.command()(command)
