import math
import pickle
from dataclasses import replace

import pytest

import loopan
from loopan.errors import InputError
from loopan.model import Cue, FoodWeb, Group, compile_web

WEB = FoodWeb({"urchin": "kelp", "otter": "urchin"}, Cue("otter", "urchin", name="fear"))
PLAIN = compile_web(WEB)
DRAWN = PLAIN.replace(
    positions={"otter": [0, 0], "kelp": (1, 20.5)},
    groups=[Group("animals", ["urchin", "otter"], "#AA00ff")],
    scenarios={"hunt": {"otter": -1}, "farm": {"kelp": 2, "urchin": -0.5}},
)


def annotations(model):
    return model.positions, model.groups, model.scenarios


def test_annotations_are_tidied_and_cannot_change():
    assert list(DRAWN.positions.items()) == [("kelp", (1.0, 20.5)), ("otter", (0.0, 0.0))]
    assert DRAWN.groups[0].colour == "#aa00ff"
    for mapping in (DRAWN.positions, DRAWN.scenarios, DRAWN.scenarios["hunt"]):
        with pytest.raises(TypeError):
            mapping["otter"] = 1


def test_copies_keep_them():
    copies = [
        pickle.loads(pickle.dumps(DRAWN)),
        DRAWN.replace(links=[]),
        DRAWN.self_limited(),
        compile_web(replace(WEB, timing="instantaneous"), keep=DRAWN),
    ]
    assert [annotations(copy) for copy in copies] == [annotations(DRAWN)] * 4
    assert DRAWN.web == WEB


def test_a_removed_variable_takes_its_annotations_along():
    left = DRAWN.replace(nodes=["kelp", "urchin"], links=[], cues=[])
    assert (list(left.positions), left.groups[0].members) == (["kelp"], ("urchin",))
    assert list(left.scenarios) == ["farm"]
    assert "dropped: hunt" in left.notes[-1]


def test_renaming_reaches_everything():
    names = {"otter": "kelp", "kelp": "otter", "fear": "scent"}
    swapped = DRAWN.renamed(names)
    assert swapped.matrix == DRAWN.matrix
    assert swapped == compile_web(swapped.web)
    assert (swapped.positions["kelp"], swapped.scenarios["hunt"]) == ((0, 0), {"kelp": -1})
    back = swapped.renamed({new: old for old, new in names.items()})
    assert (annotations(back), back.web, back.notes) == (annotations(DRAWN), WEB, ())


def test_they_change_no_equality_analysis_or_store(tmp_path):
    assert (DRAWN, hash(DRAWN)) == (PLAIN, hash(PLAIN))
    for analysis in (loopan.stability, loopan.press):
        assert analysis(DRAWN).to_dict() == analysis(PLAIN).to_dict()
    first, second = (
        loopan.simulate(model, draws=200, seed=1, workers=1, store=tmp_path / "store")
        for model in (PLAIN, DRAWN)
    )
    assert first.to_dict()["stable"] == second.to_dict()["stable"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"positions": {"oter": (0, 0)}}, "positions: unknown variable 'oter'"),
        ({"positions": [(0, 0)]}, "expected a mapping"),
        *(
            ({"positions": {"otter": at}}, "two finite numbers")
            for at in (3, "12", (1, 2, 3), (0, math.nan), (10**400, 0), (True, 0))
        ),
        ({"groups": ["otter"]}, "expected a Group"),
        ({"groups": [Group("a", "seal")]}, "group 'a': unknown variable"),
        ({"groups": [Group("a", "otter"), Group("b", "otter")]}, "in two groups"),
        ({"groups": [Group("a", "otter"), Group("a", "kelp")]}, "listed twice"),
        ({"scenarios": {"a": {}}}, "presses no variable"),
        ({"scenarios": {" ": {"otter": 1}}}, "needs a name"),
        ({"scenarios": {"a": {"otter": 0}}}, "other than 0"),
        ({"scenarios": {"a": {"seal": 1}}}, "scenario 'a': unknown variable"),
    ],
)
def test_bad_annotations_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        PLAIN.replace(**changes)


def test_a_colour_is_never_markup():
    with pytest.raises(InputError, match="unknown colour"):
        Group("a", "otter", '"><script>')
