"""Plots of results."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sized
from numbers import Real
from typing import Any, Unpack

from loopan import criteria, response, sampling
from loopan.errors import InputError, LimitError, listing, unknown
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option
from loopan.render import labels, style
from loopan.render.picture import Picture
from loopan.result import Result
from loopan.sampling.options import DEFAULTS, Settings, SimulationOptions, spelt_out
from loopan.sampling.scenario_runs import chosen_variables
from loopan.sampling.scenario_sources import ScenariosLike

MOST_RESPONSES = 100

_NARROWEST, _WIDEST = 5, 200  # centimetres
_KINDS: dict[str, Callable[..., Result]] = {
    "stability": criteria.stability,
    "press": response.press,
    "simulate": sampling.simulate,
    "scenarios": sampling.scenarios,
}
_SIMULATED = "simulate", "scenarios"


@spelt_out
def plot(
    model: ModelLike | Result,
    *,
    kind: str | None = None,
    press: Settings = (),
    scenario: ScenariosLike = (),
    variables: str | Iterable[str] = (),
    width: float | None = None,
    greyscale: bool = False,
    seconds: float | None = None,
    memory: float | None = None,
    **options: Unpack[SimulationOptions],
) -> Picture:
    """Plot a result, or run one `kind` of analysis on a model and plot that.

    `stability` gives weights by level against their thresholds, and `press` a heat map of
    predictions. `simulate` and `scenarios` give a bar for each response.

    Parameters
    ----------
    model : Model, path, str or result
        Anything that `load` reads, or a result of one of the four analyses.
    kind : {"stability", "press", "simulate", "scenarios"}, optional
        The analysis to run on a model. By default, the first that takes the other arguments.
    variables : iterable of str
        For simulated responses, the variables to show, in this order.
    width : float, optional
        For simulated responses, the width of the figure in centimetres.
    greyscale : bool
        For simulated responses, use no colour.
    scenario
        As in `scenarios`.
    seconds, memory
        As in `stability`.
    press, observe, draws, until, seed, distribution, keep_strengths, uncertain, order, io
        As in `simulate`.
    negligible, workers, scheduler, store
        As in `simulate`.

    Returns
    -------
    Picture

    References
    ----------
    Dambacher et al. (2003), The American Naturalist 161: 876–888, for the weights.
    Melbourne-Thomas et al. (2012), Ecological Monographs 82: 505–519, for the bars.

    Examples
    --------
    >>> plot("1I-3-D")
    <Picture: 1I-3-D: Verdict U_ii, a rule of thumb>
    """
    check_width(width)
    given = _given(press=press, scenario=scenario, seconds=seconds, memory=memory, **options)
    look = _given(variables=variables, width=width, greyscale=greyscale or None)
    if isinstance(model, Result) and not isinstance(model, Model):
        if given or kind:
            first = option(next(iter(given), "kind"))
            raise InputError(f"a result is plotted as it is; {first} needs a model")
        return _plotted(model, look)
    takers = _takers(given, look)
    kind = _first_fitting(takers) if kind is None else kind
    _check_kind(kind, takers)
    model = load(model)
    if kind != "stability":
        look |= {"variables": chosen_variables(variables, model.nodes)} if variables else {}
        _check_size(len(look["variables"] if variables and press else model))
    return _plotted(_KINDS[kind](model, **given), look)


def check_width(width: object) -> None:
    """Refuse a width that no figure can have."""
    number = isinstance(width, Real) and not isinstance(width, bool)
    if width is not None and not (number and _NARROWEST <= width <= _WIDEST):  # type: ignore[operator]
        raise InputError(
            f"{option('width')} must be from {_NARROWEST} to {_WIDEST} centimetres, not {width!r}"
        )


def _given(**arguments: Any) -> dict[str, Any]:
    """The arguments that differ from their defaults."""

    def is_default(name: str, value: object) -> bool:
        if isinstance(value, str | Real):
            return value == DEFAULTS.get(name, "")
        return value is None or (isinstance(value, Sized) and not len(value))

    return {name: value for name, value in arguments.items() if not is_default(name, value)}


def _takers(given: Iterable[str], look: Iterable[str]) -> dict[str, list[str]]:
    """For each argument, the kinds that take it."""
    takers = {name: list(_SIMULATED) for name in look}
    for name in given:
        takers[name] = [x for x, run in _KINDS.items() if name in inspect.signature(run).parameters]
    return takers


def _first_fitting(takers: Mapping[str, list[str]]) -> str:
    """The first kind that takes the most arguments."""
    return max(_KINDS, key=lambda kind: sum(kind in kinds for kinds in takers.values()))


def _check_kind(kind: str, takers: Mapping[str, list[str]]) -> None:
    if kind not in _KINDS:
        raise unknown("kind", kind, _KINDS, option("kind"))
    for name, kinds in takers.items():
        if kind not in kinds:
            others = listing(option("kind", x) for x in kinds).replace(" and ", " or ")
            raise InputError(
                f"{option(name)} does not apply to {option('kind', kind)}; it goes with {others}"
            )


def _check_size(variables: int) -> None:
    if variables > MOST_RESPONSES:
        raise LimitError(
            f"responses are plotted for at most {MOST_RESPONSES} variables, not {variables:,}; "
            f"simulate a press and choose some with {option('variables')}, or take the numbers "
            "as a table"
        )


def _plotted(result: Result, look: dict[str, Any]) -> Picture:
    from loopan.render.plots import responses, shares, weights

    if isinstance(result, sampling.Simulation | sampling.Scenarios):
        chart = shares.chart(result, look.pop("variables", ()))
        _check_size(max(chart.variables, len(chart.columns)))
        return Picture(chart.title, chart.figure(**look), result.notes)
    if not isinstance(result, criteria.Stability | response.Prediction):
        raise InputError(
            f"only results of {listing(_KINDS)} have plots, not {type(result).__name__}"
        )
    if look:
        raise InputError(f"{option(next(iter(look)))} is for plots of simulated responses")
    if isinstance(result, criteria.Stability):
        figure, title = weights.weights(result)
    else:
        _check_size(len(result.model))
        figure, title = responses.predictions(result)
    if result.model.title:
        title = f"{labels.shortened(result.model.title, 60)}: {title}"
    lines = textwrap.wrap(title, round(10.5 * figure.get_figwidth()))
    figure.suptitle("\n".join(map(style.literal, lines)), size=11, color=style.INK)
    return Picture(title, figure, result.notes)
