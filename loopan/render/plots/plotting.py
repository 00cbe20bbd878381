"""Plots of results."""

import textwrap
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from loopan.errors import InputError, LimitError, unknown
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.render import labels, style
from loopan.render.picture import Picture
from loopan.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_RESPONSES = 100

# The package that holds each analysis, and the options that it takes.
_KINDS = {
    "stability": ("criteria", ("seconds", "memory")),
    "press": ("response", ("press", "seconds", "memory")),
    "simulate": ("sampling", ("press", "draws", "seed")),
}


def plot(
    model: ModelLike,
    *,
    kind: str | None = None,
    press: str | Iterable[str] = (),
    draws: int | None = None,
    seed: int = 0,
    seconds: float | None = None,
    memory: float | None = None,
) -> Picture:
    """Plot a result of `stability`, `press` or `simulate`, or run that `kind` on a model first.

    They give weights by level against their thresholds (the default), a heat map of predictions,
    and bars of simulated responses. The other options go to the analysis.

    >>> plot("1I-3-D")
    <Picture: 1I-3-D: Verdict U_ii, a rule of thumb>
    """
    options: dict[str, Any] = {"press": press or None, "draws": draws, "seed": seed or None}
    options |= {"seconds": seconds, "memory": memory}
    given = {name: value for name, value in options.items() if value is not None}
    if isinstance(model, Model) or not isinstance(model, Result):
        return _plotted(_analysed(load(model), "stability" if kind is None else kind, given))
    if given or kind:
        raise InputError(f"a result is plotted as it is; {next(iter(given), 'kind')} needs a model")
    return _plotted(model)


def _analysed(model: Model, kind: str, options: dict[str, Any]) -> Result:
    if kind not in _KINDS:
        raise unknown("kind", kind, _KINDS, "--kind")
    package, names = _KINDS[kind]
    for option in options:
        if option not in names:
            raise InputError(f"--{option} does not apply to --kind {kind}")
    if kind != "stability":
        _check_size(model)
    analysis = getattr(import_module(f"loopan.{package}"), kind)
    return analysis(model, **options)


def _check_size(model: Model) -> None:
    if len(model) > MOST_RESPONSES:
        raise LimitError(
            f"responses are plotted for at most {MOST_RESPONSES} variables, not {len(model):,}; "
            "take the numbers from `loopan press` or `loopan simulate` with --format csv"
        )


def _figure(result: Result) -> tuple["Figure", str]:
    from loopan.criteria import Stability
    from loopan.render.plots import responses, weights
    from loopan.response import Prediction
    from loopan.sampling import Simulation

    if isinstance(result, Stability):
        return weights.weights(result)
    if not isinstance(result, Prediction | Simulation):
        raise InputError(
            f"only results of stability, press and simulate have plots, not {type(result).__name__}"
        )
    _check_size(result.model)
    if isinstance(result, Prediction):
        return responses.predictions(result)
    return responses.simulated(result)


def _plotted(result: Any) -> Picture:
    figure, title = _figure(result)
    if result.model.title:
        title = f"{labels.shortened(result.model.title, 60)}: {title}"
    lines = textwrap.wrap(title, round(10.5 * figure.get_figwidth()))
    figure.suptitle("\n".join(map(style.literal, lines)), size=11, color=style.INK)
    return Picture(title, figure, result.notes)
