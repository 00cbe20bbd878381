"""Several loops marked in one picture."""

from collections import defaultdict
from itertools import pairwise

import networkx as nx
import pytest

from loopan import counting
from loopan.errors import InputError
from loopan.loading import load
from loopan.render import style
from loopan.render.digraph import mark_loops
from tests.render.reading import Reading, odd_model

MODEL = load("a *-> b; b *-> c; a -> c; c -> d; d -> d; a -* a")


def test_each_loop_runs_in_its_own_colour_along_its_own_links():
    loops = {"A": "a,b", "B": ["a", "c", "b"], "a long label": "d"}
    svg = mark_loops(MODEL, loops).svg
    # The reader knows only digraphs, so the tags and the key after the last variable are cut off.
    reading = Reading(svg[: svg.index(">d</text>")] + ">d</text></svg>")
    runs = defaultdict(set)
    for line in (line for line in reading.lines if line.stroke in style.COLOURS):
        runs[line.stroke].add("".join(sorted(map(reading.box_at, line.points[[0, -1]]))))
    assert sorted(map(sorted, runs.values())) == [["ab"], ["ab", "ac", "bc"], ["dd"]]
    assert "B (positive): a → c → b → a" in svg
    assert "Self-effects not drawn" in svg


def test_a_part_of_the_model_says_that_it_is_one():
    svg = mark_loops(MODEL, {"A": "a,b"}, only=["c", "b", "a"], caption="Estimates.").svg
    assert "Estimates. 3 of" in svg
    assert "3 of the model's 4 variables" in svg
    assert ">d<" not in svg


def test_labels_and_names_stay_text():
    picture = mark_loops(odd_model(), {"<b>": odd_model().nodes[:3]}, width=12, height=10)
    assert "<b>" not in picture.svg
    assert r"R\&D" in picture.render("tikz")


@pytest.mark.parametrize(
    ("loops", "options", "message"),
    [
        (dict.fromkeys("1234567", "a,b"), {}, "at most 6 loops"),
        ({"A": "a,d"}, {}, "'a' has no effect on 'd'"),
        ({"A": "a,b"}, {"only": ["a", "c"]}, "A passes through 'b'"),
        ({"A": "a,b"}, {"only": ["e"]}, "unknown variable 'e'"),
        ({}, {"height": 0}, "height must be"),
    ],
)
def test_bad_requests_are_refused(loops, options, message):
    with pytest.raises(InputError, match=message):
        mark_loops(MODEL, loops, **options)


@pytest.mark.parametrize(("width", "height"), [(8, 4), (12, 9), (None, 7), (16, 12)])
def test_a_long_key_keeps_within_the_height(width, height):
    names = [f"a variable with the long name {i}" for i in range(7)]
    chain = [f"{a} -> {b}; {b} -* {names[0]}" for a, b in pairwise(names)]
    loops = {f"loop number {i}": names[:i] for i in range(2, 8)}
    picture = mark_loops("; ".join(chain), loops, width=width, height=height)
    assert float(picture.svg.split('height="')[1].split("pt")[0]) <= height * 72 / 2.54 + 1
    if height in (4, 12):
        assert any("the key is set in" in note for note in picture.notes) == (height == 4)


@pytest.mark.shared
def test_a_block_of_24_variables_is_legible_on_half_a_page(shared):
    model = load(shared / "models" / "summer_flounder.dia")
    block = [model.nodes[i] for i in max(counting.blocks(model.matrix), key=len)]
    graph = nx.DiGraph((x.source, x.target) for x in model.links)
    cycles = (x for x in nx.simple_cycles(graph, length_bound=4) if len(x) > 2)
    # networkx lists them in an order, and from a start, that differ from run to run.
    loops = sorted(x[x.index(min(x)) :] + x[: x.index(min(x))] for x in cycles)[:4]
    picture = mark_loops(
        model, dict(zip("ABCD", loops, strict=True)), only=block, width=15, height=12
    )
    assert len(block) == 24
    assert picture.notes == model.notes
    assert float(picture.svg.split('height="')[1].split("pt")[0]) <= 12 * 72 / 2.54 + 1
