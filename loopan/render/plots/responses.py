"""Predicted responses to presses, as a heat map."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from loopan.errors import listing
from loopan.render import labels, style
from loopan.render.views.responses import scope

if TYPE_CHECKING:
    from loopan.response import Prediction
    from loopan.response.reliability import Conditional

_LONGEST_NAME, _NAME_SIZE = 40, 9
_MOST_WITH_QUERIES = 20
_COLOURS = LinearSegmentedColormap.from_list("signs", [style.NEGATIVE, "#f1efea", style.POSITIVE])
_RULES = {
    "weight": "+ and − are certain; brackets mark a weight of at least 0.5, a rule of thumb",
    "mean": "signs are judged by estimated determinacy: brackets mark 0.8 to 0.95",
    "bound": "signs are judged by an estimated bound on determinacy: brackets mark 0.8 to 0.95",
}


def predictions(result: "Prediction") -> tuple[Figure, str]:
    """The weight of each response, under its sign."""
    terms = [[x] for x in result.combined.values()] if result.press else result.terms
    together = ", ".join(f"{name} {'up' if x > 0 else 'down'}" for name, x in result.press.items())
    values = [[np.nan if x.weighted is None else float(x.weighted) for x in row] for row in terms]
    signs = [[x] for x in result.combined_signs.values()] if result.press else result.signs
    few = len(signs) <= _MOST_WITH_QUERIES
    marks = [["" if x == "?" and not few else x for x in row] for row in signs]
    depending = _depending(result)
    for (i, j), conditional in depending.items():
        marks[i][j] = f"{conditional.mark}†"
        values[i][j] = 0 if conditional.mark == "?" else values[i][j]
    columns = [together] if result.press else result.nodes
    figure = _heat_map(values, marks, result.nodes, columns, "weight: net over all terms")
    doubt = "? is ambiguous" if few else "the unmarked are ambiguous"
    key = f"If the model is stable, {_RULES[result.rule]}; {doubt}; white is no response."
    if any(x.absolute is None for row in terms for x in row):
        key += " A sign on white is that of a net count whose terms were not counted."
    if depending:
        links = dict.fromkeys(link for x in depending.values() for link in x.links)
        key += f" † depends on links that are uncertain or of unknown sign: {listing(links, 4)}."
    key += "".join(f" {paragraph.content}" for paragraph in scope(result.model))
    style.footnote(figure, style.literal(" ".join([key, *_ends(result), *result.model.notes])))
    subject = f"life expectancy, through {result.life}" if result.life else "abundance"
    warning = "" if result.meaningful else " (meaningless: the model is never stable)"
    return figure, f"Predicted responses in {subject}{warning}"


def _ends(result: "Prediction") -> list[str]:
    ends = {"inputs": result.inputs, "outputs": result.outputs}
    return [f"Taken as {kind}: {listing(names, 4)}." for kind, names in ends.items() if names]


def _depending(result: "Prediction") -> dict[tuple[int, int], "Conditional"]:
    """The cells whose sign depends on doubtful links."""
    index = result.model.index
    if result.press:
        return {(index(name), 0): x for name, x in result.combined_conditional.items()}
    return {(index(row), index(column)): x for (row, column), x in result.conditional.items()}


def _names(names: Sequence[str]) -> tuple[list[str], float]:
    """Names as labels of an axis, and the inches that they need."""
    cut = [labels.shortened(name, _LONGEST_NAME) for name in names]
    return list(map(style.literal, cut)), max(labels.text_width(x, _NAME_SIZE) for x in cut) / 72


def _heat_map(
    values: Sequence[Sequence[float]],
    marks: Sequence[Sequence[str]],
    rows: Sequence[str],
    columns: Sequence[str],
    meaning: str,
) -> Figure:
    cell = min(max(5 / len(rows), 0.2), 0.5)
    (row_names, left), (column_names, top) = _names(rows), _names(columns)
    upright = top > cell and len(columns) > 1
    size = max(cell * len(columns) + left + 1.8, 5), cell * len(rows) + top * upright + 1.6
    figure, axes = style.new_figure(size=size)
    mesh = axes.pcolormesh(
        np.ma.masked_invalid(values), cmap=_COLOURS, vmin=-1, vmax=1, edgecolor=style.PAPER, lw=0.6
    )
    for i, j in np.ndindex(len(rows), len(columns)):
        if marks[i][j] not in ("", "0"):
            colour = style.PAPER if abs(values[i][j]) > 0.75 else style.INK
            look = {"ha": "center", "va": "center", "size": min(33 * cell, 12), "color": colour}
            axes.text(j + 0.5, i + 0.5, marks[i][j], in_layout=False, **look)
    axes.set_xticks(np.arange(len(columns)) + 0.5, column_names, rotation=90 * upright)
    axes.set_yticks(np.arange(len(rows)) + 0.5, row_names)
    axes.set(ylim=(len(rows), 0), aspect="equal")
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set(visible=True, color=style.FAINT)
    axes.set_xlabel("pressed" if len(columns) < len(rows) else "pressed up", size=9, c=style.GREY)
    axes.set_ylabel("response of", size=9, color=style.GREY)
    axes.xaxis.set_label_position("top")
    height = min(8 / len(rows), 1)
    bar = axes.inset_axes((1 + 0.5 / len(columns), 1 - height, 0.15 / cell / len(columns), height))
    scale = figure.colorbar(mesh, cax=bar, ticks=[-1, -0.5, 0, 0.5, 1])
    scale.set_label(meaning, size=8)
    bar.tick_params(labelsize=8, length=0)
    bar.spines[:].set_visible(False)
    return figure
