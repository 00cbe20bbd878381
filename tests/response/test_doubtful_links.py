"""A sign is certain only if it holds whichever way doubtful links turn out."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from loopan import load, paths, press
from loopan.render.plots import responses
from loopan.response import proved_signs
from loopan.response.certain_signs import _has_terms
from tests.strategies import models

KELP = load(
    "kelp *-> urchin; urchin *-> otter; warming -* otter; warming -<> kelp", self_limit=True
)


@st.composite
def doubtful_models(draw):
    model = draw(models(2, 5)).self_limited()
    links = list(model.links)
    for k in draw(st.sets(st.sampled_from(range(len(links))), min_size=1, max_size=3)):
        change = draw(st.sampled_from([{"sign": None}, {"uncertain": True}]))
        links[k] = replace(links[k], **change)
    return model.replace(links=links)


def stable_responses(model):
    """−A⁻¹ at random stable strengths, for every way that the doubtful links can turn out."""
    rng = np.random.default_rng(0)
    ways = [((1, -1) if x.sign is None else (x.sign,)) + (0,) * x.uncertain for x in model.links]
    for signs in product(*ways):
        for _ in range(12):
            matrix = np.zeros((len(model), len(model)))
            for link, sign in zip(model.links, signs, strict=True):
                matrix[model.index(link.target), model.index(link.source)] = sign
            matrix *= rng.uniform(0.3, 1, matrix.shape) + 2 * rng.random() * np.eye(len(model))
            if np.linalg.eigvals(matrix).real.max() < -1e-3:
                yield np.round(-np.linalg.inv(matrix), 9)


@given(doubtful_models())
def test_no_stable_draw_contradicts_a_certain_or_a_possible_sign(model):
    first, second = model.nodes[:2]
    both = {first: 1, second: -1}
    result, proved = press(model, press=both), proved_signs(model)
    for inverse in stable_responses(model):
        for i, j in np.ndindex(inverse.shape):
            assert result.certain[i][j] in (None, np.sign(inverse[i, j]))
            assert np.sign(inverse[i, j]) in proved.possible(model.nodes[i], {model.nodes[j]: 1})
        for name, response in zip(model.nodes, inverse[:, 0] - inverse[:, 1], strict=True):
            assert proved.sign(name, both) in (None, np.sign(response))
            stated = {"+": 1, "−": -1, "0": 0}.get(result.combined_signs[name])
            assert stated in (None, np.sign(response))


def test_a_link_of_unknown_sign_unsettles_only_what_lies_beyond_it():
    result = press(KELP, press="warming")
    assert result.combined_signs == {"kelp": "?", "urchin": "?", "otter": "?", "warming": "+"}
    assert list(map(str, result.combined_conditional["kelp"].links)) == ["warming -<> kelp"]
    assert result.certain[KELP.index("kelp")][KELP.index("otter")] == +1
    assert paths(KELP, "warming", "kelp").certain is None
    assert press(KELP, press="warming", life="births").combined_signs["urchin"] == "?"


def test_an_uncertain_link_matters_only_where_no_sure_path_does_the_same():
    model = load("a -> b; b --> c; a --> d; b -> d", self_limit=True)
    assert press(model, press="a").combined_signs == {"a": "+", "b": "+", "c": "(+)", "d": "+"}
    present = model.replace(links=[replace(x, uncertain=False) for x in model.links])
    absent = model.replace(links=[x for x in model.links if not x.uncertain])
    signs = [proved_signs(x).sign("c", {"a": 1}) for x in (present, absent, model)]
    assert signs == [+1, 0, None]


@given(models(1, 5))
def test_the_entries_with_a_term_are_those_that_brute_force_finds(model):
    pattern, places = [list(map(abs, row)) for row in model.matrix], range(len(model))
    found = _has_terms(pattern)
    for i, j in product(places, repeat=2):
        ways = (way for way in permutations(places) if way[j] == i)
        assert bool(found[i][j]) == any(
            all(pattern[k][way[k]] for k in places if k != j) for way in ways
        )


def test_no_response_is_not_certain_where_a_link_of_unknown_sign_leads():
    assert press(load("a -<> b", self_limit=True)).signs == (("+", "0"), ("?", "+"))


def test_every_rendering_says_on_what_a_sign_depends():
    result = press(KELP, press="warming")
    for format in ("text", "markdown", "latex", "html"):
        assert "has no certain sign, for it depends on warming" in " ".join(
            result.render(format).split()
        )
    assert "depends on warming -<> kelp" in " ".join(str(paths(KELP, "warming", "kelp")).split())
    assert result.to_dict()["combined_conditional"]["kelp"] == {
        "possible": [-1, 0, 1],
        "depends_on": [["warming", "kelp"]],
    }


def test_the_plot_marks_what_depends_on_doubtful_links():
    figure, _ = responses.predictions(press(KELP, press="warming"))
    assert [text.get_text() for text in figure.axes[0].texts] == ["?†", "?†", "?†", "+"]
    assert "warming -<> kelp" in " ".join(figure.get_supxlabel().split())


def test_a_large_model_gets_what_is_determined_and_no_table_of_queries():
    chain = "; ".join(f"s{i} *-> s{i + 1}" for i in range(14))
    text = str(press(load(chain + "; s0 -> s5; s3 -* s9; rain -> soil", self_limit=True)))
    assert "Pressing rain up raises soil." in text
    assert "?" not in text
