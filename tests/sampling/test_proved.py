"""A sign that is called proved holds in every draw, however the links are treated."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loopan import Link, Model, load, simulate

KINDS = {}, {}, {"uncertain": True}, {"inclusion": 1}, {"inclusion": 0}, {"range": (0, 0)}
NAMES = st.sampled_from("abcd")


@given(
    st.dictionaries(
        st.tuples(NAMES, NAMES),
        st.tuples(st.sampled_from([1, -1, 1, -1, None]), st.sampled_from(KINDS)),
        min_size=3,
        max_size=7,
    ),
    st.dictionaries(NAMES, st.sampled_from([1, -2]), min_size=1, max_size=2),
)
def test_no_draw_contradicts_a_proof(effects, press):
    effects = {(x, x): (-1, {}) for x in "abcd"} | effects
    model = Model(list("abcd"), [Link(*ends, x, **kind) for ends, (x, kind) in effects.items()])
    for uncertain in "sample", "present", "absent":
        result = simulate(model, press=press, uncertain=uncertain, draws=100)
        for name in model.nodes:
            if (sign := result.proved(name)) is not None:
                assert result.response(name)[(1, -1, 0).index(sign)].count == result.kept


@pytest.mark.parametrize(
    ("kind", "uncertain", "sign"),
    [
        ({"uncertain": True}, "sample", None),
        ({"uncertain": True}, "present", 1),
        ({"uncertain": True}, "absent", 0),
        ({"inclusion": 1}, "absent", 0),
        ({"range": (0, 0)}, "present", 0),
    ],
)
def test_a_proof_is_about_the_links_as_they_are_drawn(kind, uncertain, sign):
    model = Model(["a", "b"], [Link("a", "a", -1), Link("b", "b", -1), Link("a", "b", 1, **kind)])
    assert simulate(model, press="a", uncertain=uncertain, draws=10).proved("b") == sign


def test_kelp_is_not_sure_to_fall_and_responses_come_first():
    links = "kelp *-> urchin; urchin *-> otter; warming -* otter; warming -<> kelp"
    result = simulate(load(links, self_limit=True), press="warming")
    assert result.response("kelp").falls.share == pytest.approx(0.64, abs=0.02)
    assert result.to_dict()["proved"] == {"kelp": None, "urchin": None, "otter": None, "warming": 1}
    text = " ".join(str(result).split())
    assert text.index("Unclear: kelp and urchin") < text.index("Stable in")


def test_a_proved_rise_may_be_negligible_and_says_how_often():
    result = simulate("a -* a", press="a", negligible=4)  # the response is 1 / U(0, 1)
    assert "Proved to rise: a (negligibly in 75%)" in " ".join(str(result).split())
    (row,) = result.to_pandas("likeliest-responses").to_dict("records")
    assert (row["most often"], row["sign proved"]) == ("unchanged", False)


def test_a_press_without_an_answer_says_so_first():
    text = " ".join(str(simulate("a -* a", press="a", observe="a=-", draws=10)).split())
    assert text.index("no stable draw matches the observations") < text.index("Stable in")
