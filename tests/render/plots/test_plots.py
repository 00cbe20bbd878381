"""Plots hold the numbers of their results."""

import math
from fractions import Fraction

import numpy as np
import pytest

from loopan.criteria import stability
from loopan.errors import InputError, LimitError
from loopan.loading import load
from loopan.model import Model
from loopan.render.plots import plot
from loopan.response import press
from loopan.sampling import simulate
from loopan.symbolic import loops
from tests.render.reading import odd_model


def chain(size):
    return "s0 -* s0; " + "; ".join(f"s{i} *-> s{i + 1}" for i in range(size - 1))


def marks(axes):
    """(outcome, height) by level."""
    lines = [line for line in axes.lines if len(line.get_xdata()) == 1]
    return [(line.get_label(), line.get_ydata()[0]) for line in lines]


def test_weights_are_those_of_the_worked_example():
    left, right = plot(stability("1I-3-D")).figure.axes
    assert marks(left) == [("passes", -1), ("passes", -1), ("passes", -0.5), ("passes", -1)]
    outcomes, heights = zip(*marks(right), strict=True)
    assert outcomes == ("not tested", "passes", "fails", "not tested")
    assert 10 ** np.array(heights) == pytest.approx([1, 6 / 12, 4 / 56, 8 / 112])
    assert 10 ** right.lines[0].get_ydata() == pytest.approx([1, 1 / 5, 1 / 11, 1 / 11])


def test_a_level_without_terms_has_a_place_of_its_own():
    for axes in plot("1I-1-D").figure.axes:
        outcome, height = marks(axes)[-1]
        labels = dict(zip(axes.get_yticks(), axes.get_yticklabels(), strict=True))
        assert outcome == "fails"
        assert "no terms" in labels[height].get_text()


def test_bounds_and_weights_below_the_least_float_are_plotted():
    result = stability(chain(56), seconds=0.01)
    picture = plot(result)
    low, high = result.determinants[-1].weighted_bounds
    assert low < high < Fraction(1, 10**330)
    bar = picture.figure.axes[1].lines[-2].get_ydata()
    assert [round(x) for x in bar] == [round(-math.log10(int(1 / x))) for x in (low, high)]
    assert "bounds, where not counted" in picture.svg


def test_the_heat_map_has_pressed_variables_in_its_columns():
    (axes,) = plot("grass *-> hare; hare *-> lynx; grass -* grass", kind="press").figure.axes
    assert axes.collections[0].get_array().tolist() == [[1, None, 1], [None, None, -1], [1, 1, 1]]
    assert {x.get_position(): x.get_text() for x in axes.texts}[2.5, 1.5] == "−"
    assert axes.yaxis_inverted()


def test_combined_presses_make_one_column():
    (axes,) = plot(chain(3), kind="press", press=["s0", "s1=-"]).figure.axes
    assert axes.collections[0].get_array().tolist() == [[1], [None], [0]]


def test_meaningless_predictions_say_so():
    assert "never stable" in plot("1I-1-D", kind="press").title


@pytest.mark.parametrize("analysis", [press, lambda x: simulate(x, draws=50, press="$x$")])
def test_odd_names_stay_text(analysis):
    from xml.etree import ElementTree

    model = odd_model()
    texts = [x.text or "" for x in ElementTree.fromstring(plot(analysis(model)).svg).iter()]
    assert set(model.nodes) <= set(texts)
    assert any(text.startswith(model.title) for text in texts)


def test_what_cannot_be_plotted_is_refused():
    with pytest.raises(InputError, match="no draw was stable"):
        plot("a -> a", kind="simulate", draws=10)
    with pytest.raises(InputError, match="not Loops"):
        plot(loops("1I-2-D"))
    with pytest.raises(InputError, match="draws needs a model"):
        plot(stability("1I-2-D"), draws=5)
    with pytest.raises(LimitError, match="at most 100 variables"):
        plot(Model(map(str, range(101))), kind="press")


def test_draws_are_called_matching_only_if_observations_filter_them():
    assert "matching" not in plot(simulate(chain(2), observe="s1=+", draws=10)).title
    assert "matching" in plot(simulate(chain(2), press="s0", observe="s1=+", draws=10)).title


def test_tikz_is_refused_before_the_analysis_runs(cli, monkeypatch):
    monkeypatch.setattr("loopan.render.plots.plot", lambda *_, **__: pytest.fail("analysed"))
    assert "TikZ is for digraphs" in cli("plot", "1I-3-D", "--format", "tikz").err


@pytest.mark.parametrize("kind", ["stability", "press", "simulate"])
def test_a_figure_says_how_its_model_was_read(kind):
    figure = plot(load("grass *-> hare", self_limit=True), kind=kind).figure
    texts = figure.findobj(lambda artist: hasattr(artist, "get_text"))
    assert "Added a negative self-effect" in " ".join(" ".join(x.get_text() for x in texts).split())


def test_a_heat_map_names_inputs_and_outputs():
    figure = plot(press("rain -> grass; grass -* grass", io=True)).figure
    assert "Taken as inputs: rain." in " ".join(figure.get_supxlabel().split())
