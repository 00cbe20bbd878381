"""Weighted feedback and weighted determinants, level by level, against their thresholds."""

import math
import textwrap
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from loopan.criteria import Stability
from loopan.criteria.levels import Levels
from loopan.criteria.rules_of_thumb import Criterion
from loopan.render import style
from loopan.render.views.proofs import claim

# Shape repeats what colour says.
_LOOKS: dict[str, dict[str, Any]] = {
    "passes": {"marker": "o", "color": style.BLUE},
    "fails": {"marker": "X", "color": style.VERMILION},
    "undecided": {"marker": "s", "color": style.ORANGE},
    "not tested": {"marker": "o", "color": style.GREY, "markerfacecolor": style.PAPER},
}
_ORDER = (*_LOOKS, "threshold", "bounds, where not counted")
_OUTCOMES = {True: "passes", False: "fails", None: "undecided"}
_THRESHOLD: dict[str, Any] = {"color": style.INK, "linestyle": "--", "linewidth": 1}
_LONGEST_LINE = 105
_NO_TERMS = 1.3
"""Where a level of feedback without terms stands, above all real weights."""


def weights(result: Stability) -> tuple[Figure, str]:
    """One panel for each criterion, and what they show."""
    figure, (left, right) = style.new_figure(1, 2, size=(7.6, 3.7))
    _feedback(left, result)
    _determinants(right, result)
    entries: dict[str, Any] = {}
    for axes in (left, right):
        axes.set_xlabel("level", size=9)
        axes.set_xlim(0.5 - len(result.model) / 60, 0.5 + len(result.model) * 61 / 60)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        handles, names = axes.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    style.legend(figure, {name: entries[name] for name in _ORDER if name in entries})
    said = " ".join([claim(result.model, result.status, result.proved), *result.model.notes])
    figure.legends[0].set_title(textwrap.fill(style.literal(said), _LONGEST_LINE))
    figure.legends[0].get_title().set_fontsize(9)
    return figure, f"Verdict {result.verdict}, a rule of thumb"


def _feedback(axes: Axes, result: Stability) -> None:
    axes.set_title("Criterion i: at most −1/2", size=10, loc="left")
    axes.set_ylabel("weighted feedback", size=9)
    axes.axhspan(-1.1, -0.5, color=style.BLUE, alpha=0.07, linewidth=0)
    axes.axhline(-0.5, label="threshold", **_THRESHOLD)
    ticks = {-1: "−1", -0.5: "−0.5", 0: "0", 0.5: "0.5", 1: "1"}
    if any(x.weighted_bounds is None for x in result.feedback):
        ticks[_NO_TERMS] = "no terms"
    axes.set_yticks(list(ticks), list(ticks.values()))
    _marks(
        axes, result.feedback, result.criterion_i, lambda x: _NO_TERMS if x is None else float(x)
    )
    axes.set_ylim(-1.1, max(ticks) + 0.1)


def _determinants(axes: Axes, result: Stability) -> None:
    """Weights run far below the least float, so their logarithms are taken from the integers."""
    axes.set_title("Criterion ii: at least a food chain's", size=10, loc="left")
    axes.set_ylabel("weighted determinant (log scale)", size=9)
    levels = (*result.determinants, *result.reference)
    known = [end for x in levels for end in x.weighted_bounds or () if end > 0]
    least = min(math.floor(min(map(_log10, known))), -1)
    floor = 1.22 * least

    def height(weight: Fraction | None) -> float:
        return _log10(weight) if weight and weight > 0 else floor

    chain = [[height(end) for end in x.weighted_bounds or ()] for x in result.reference]
    steps, (lows, highs) = range(1, len(chain) + 1), zip(*chain, strict=True)
    axes.plot(steps, highs, **_THRESHOLD)
    axes.fill_between(steps, lows, highs, color=style.GREY, alpha=0.3, linewidth=0)
    axes.fill_between(steps, highs, -0.06 * least, color=style.BLUE, alpha=0.07, linewidth=0)
    _marks(axes, result.determinants, result.criterion_ii, height)
    powers = (x for x in MaxNLocator(5, integer=True).tick_values(least, 0) if least <= x <= 0)
    ticks = {x: f"{10**x:g}" if x > -4 else f"$10^{{{x:.0f}}}$" for x in powers}
    if any(x.net <= 0 for x in result.determinants):
        ticks[floor] = "≤ 0 or\nno terms"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylim(min(least, *ticks) + 0.06 * least, -0.06 * least)


def _log10(weight: Fraction) -> float:
    return math.log10(weight.numerator) - math.log10(weight.denominator)


def _marks(
    axes: Axes, levels: Levels, criterion: Criterion, height: Callable[[Fraction | None], float]
) -> None:
    """A mark at each weight, or a bar between its bounds where its terms were not counted."""
    size = 7 if len(levels) <= 20 else 4
    for x in levels:
        tested = x.level in criterion.passes
        outcome = _OUTCOMES[criterion.passes[x.level]] if tested else "not tested"
        low, high = map(height, x.weighted_bounds or (None, None))
        look = {**_LOOKS[outcome], "markersize": size, "linestyle": "none"}
        if x.absolute is None:
            bar: dict[str, Any] = {"color": style.GREY, "marker": "_", "linewidth": 1}
            axes.plot([x.level] * 2, [low, high], label=_ORDER[-1], **bar)
        axes.plot(x.level, (low + high) / 2, label=outcome, zorder=3, **look)
