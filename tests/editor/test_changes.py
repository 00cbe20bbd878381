"""Edits give the model that one would write down, and lose nothing else."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loopan import library
from loopan.editor import documents
from loopan.editor.changes import changed
from loopan.errors import InputError, LimitError
from loopan.formats import native
from loopan.loading import load
from loopan.model import Link, Model

RICH = """
title = "Pond"
links = ["fish --> algae"]
[eats]
daphnia = ["algae"]
fish = ["daphnia"]
midge = ["daphnia"]
[[cue]]
name = "smell"
from = ["fish"]
defends = ["daphnia"]
enhances = [{ predator = "midge", prey = "daphnia" }]
inclusion = 0.4
[[driver]]
name = "fishery"
decreases = ["fish"]
[[link]]
from = "algae"
to = "midge"
sign = "+"
range = [0.1, 0.5]
[scenarios]
fishing = { fishery = "+" }
[[group]]
name = "hunters"
members = ["fish", "midge"]
colour = "green"
[positions]
algae = [0.125, 3]
daphnia = [0, 2]
fish = [-1, 1]
midge = [1, 1]
fishery = [-2, 0]
smell = [0, 0]
"""


def after(text, *changes):
    document = {"model": text}
    for change in changes:
        document = changed(document | {"change": change})
    return document


def model_after(text, *changes):
    return native.parse(after(text, *changes)["model"])


def add(name):
    return {"action": "add", "name": name}


def link(*effects, **more):
    keys = ("source", "sign", "target")
    return {"action": "link", "effects": [dict(zip(keys, x, strict=True)) | more for x in effects]}


def eats(predator, prey, **more):
    return link((predator, "-", prey), (prey, "+", predator), **more)


def cue(releaser, *effects):
    effects = [dict(zip(("role", "predator", "prey"), x, strict=True)) for x in effects]
    return {"action": "cue", "releasers": [releaser], "effects": effects}


def test_a_motif_can_be_drawn_from_nothing_and_its_timing_switched():
    drawn = after(
        "",
        *map(add, ["x1", "x2", "x3"]),
        link(("x1", "-", "x1")),
        eats("x2", "x1"),
        eats("x3", "x1"),
        cue("x2", ("defends", "x2", "x1"), ("enhances", "x3", "x1")),
        {"action": "rename", "name": "cue", "to": "k"},
    )["model"]
    assert native.parse(drawn) == load("1I-3-D")
    assert model_after(drawn, {"action": "timing", "timing": "instantaneous"}) == load("1I-3-I")


@pytest.mark.slow
def test_every_motif_survives_an_edit_and_its_reverse():
    for id in library.ids():
        motif = load(id)
        back = model_after(native.write(motif), add("new"), {"action": "delete", "name": "new"})
        assert (back, back.web.cues, back.web.timing) == (motif, motif.web.cues, motif.web.timing)


def test_an_edit_keeps_all_that_the_page_does_not_show():
    back = after(RICH, add("new"), eats("new", "fish"), {"action": "delete", "name": "new"})
    assert back["model"] == native.write(native.parse(RICH))
    assert documents.first(native.parse(RICH))["model"] == back["model"]


def test_a_new_sign_keeps_the_range():
    model = model_after(RICH, link(("algae", "-", "midge")))
    assert model.link("algae", "midge") == Link("algae", "midge", -1, range=(0.1, 0.5))


def test_a_new_name_reaches_everything():
    text = after(RICH, {"action": "rename", "name": "fish", "to": " pike "})["model"]
    assert text == native.write(native.parse(re.sub(r"\bfish\b", "pike", RICH)))


def test_an_uncertain_predation_comes_and_goes_as_one():
    model = model_after(RICH, eats("fish", "midge", uncertain=True))
    pairs = {model.link("fish", "midge").pair, model.link("midge", "fish").pair}
    assert len(pairs) == 1
    assert pairs.isdisjoint({None, model.link("fish", "smell").pair})


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"action": "delete", "name": "fish"}, "The cue smell is gone too"),
        (
            {"action": "delete", "name": "fishery"},
            "Scenarios that pressed it are gone too: fishing",
        ),
        (link(("midge", "0", "daphnia")), "no longer modifies midge eating daphnia"),
    ],
)
def test_what_an_edit_takes_with_it_is_said(change, said):
    assert said in after(RICH, change)["said"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (add("fish"), "is taken"),
        (add(" \u200b"), "needs a name"),
        (add("x" * 201), "at most 200"),
        (link(("smell", "0", "daphnia")), "follows from a cue"),
        (link(("smell", "-", "daphnia")), "would clash"),
        (link(("fish", "+", "shark")), "unknown variable 'shark'"),
        ({"action": "move", "name": "fish", "at": [1]}, "two finite numbers"),
        ({"action": "timing", "timing": "soon"}, "unknown timing"),
        ({"action": "fly"}, "unknown action"),
    ],
)
def test_bad_edits_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        after(RICH, change)


def test_only_a_change_of_meaning_asks_the_questions_again():
    identity = after(RICH, {"action": "keep"})["identity"]
    moved = {"action": "move", "name": "fish", "at": [5, 5]}
    grouped = {"action": "group", "name": "algae", "group": "plants"}
    assert after(RICH, moved, grouped)["identity"] == identity
    assert after(RICH, link(("fish", "-", "fish")))["identity"] != identity


def test_a_model_past_the_limit_is_refused():
    with pytest.raises(LimitError, match="at most 250 variables"):
        documents.first(Model([f"x{i}" for i in range(251)]))


NAMES = ["a", "A", "b -> c", "#1", '<i>"é"</i>', "links"]


@given(
    st.lists(st.tuples(*map(st.sampled_from, (NAMES, "+-?0", NAMES)), st.booleans()), max_size=10),
    st.booleans(),
)
def test_links_are_as_last_drawn_whatever_the_names(steps, as_food_web):
    start = 'species = ["z"]\nself_limited = []' if as_food_web else 'nodes = ["z"]'
    changes = [link((x, sign, y), uncertain=doubt) for x, sign, y, doubt in steps]
    model = model_after(start, *map(add, NAMES), *changes)
    last = {(x, y): (sign, doubt) for x, sign, y, doubt in steps}
    signs = {"+": 1, "-": -1, "?": None}
    links = [Link(*at, signs[x], uncertain=doubt) for at, (x, doubt) in last.items() if x != "0"]
    assert model == Model(["z", *NAMES], links)


@pytest.mark.shared
def test_research_models_survive_an_edit_and_its_reverse(shared):
    files = [x for suffix in ("dia", "json", "mmp") for x in shared.glob(f"models/*.{suffix}")]
    assert len(files) > 10
    for file in files:
        model = load(file)
        text = documents.first(model)["model"]
        back = model_after(text, add("new"), {"action": "delete", "name": "new"})
        assert (back, back.groups) == (model, model.groups), file.name
        assert model.positions.items() <= back.positions.items(), file.name
