"""loopan's TOML."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import formats, library
from loopan.errors import InputError, LimitError
from loopan.formats import limits, native
from loopan.model import Cue, Driver, FoodWeb, Group, Link, compile_web

WEB = '[eats]\nhare = ["grass"]\nlynx = ["hare"]\n'
CUE = '[[cue]]\nfrom = "lynx"\ndefends = "hare"\n'
LINK = '[[link]]\nfrom = "a"\nto = "b"\n'


def test_version_1_food_web_keeps_its_meaning(samples):
    model = formats.read(samples / "version1_web.toml")
    assert model.title == "Water fleas under perch and midge larvae"
    assert model.nodes == ("algae", "water flea", "perch", "midge", "kairomone")
    assert model.matrix == (
        (-1, -1, 0, 0, 1),
        (1, 0, -1, -1, 1),
        (0, 1, -1, 0, -1),
        (0, 1, 0, 0, 1),
        (0, 0, 1, 0, -1),
    )


def test_version_1_digraph_keeps_its_meaning(samples, pond):
    model = formats.read(samples / "version1_digraph.toml")
    assert (model.nodes, model.matrix, model.cues) == (pond.nodes, pond.matrix, ("héron",))
    assert model.link("héron", "héron").strength == 2.5
    assert model.link("water flea", "young perch").pair == 8
    assert model.link("young perch", "héron") == Link(
        *("young perch", "héron", 1),
        uncertain=True,
        pair=7,
        inclusion=0.25,
        range=(0.1, 0.5),
        distribution="weak",
    )


def test_a_food_web_is_the_one_written_in_python():
    model = native.parse(WEB + '[[cue]]\nfrom = "lynx"\ndefends = "hare"')
    assert model.web == FoodWeb({"hare": "grass", "lynx": "hare"}, [Cue("lynx", "hare")])


def test_the_catalogue_is_written_as_assumptions():
    for model in map(library.model, library.ids()):
        again = native.parse(native.write(model))
        assert (again, again.web, again.cues) == (model, model.web, model.cues)


def test_a_web_with_odd_names_is_written_as_assumptions():
    web = FoodWeb({"title": "a.b", 'R&D "50%"': "title"}, [Cue("title", "a.b")], self_limited=())
    assert native.parse(native.write(compile_web(web))).web == web


def test_links_add_to_a_food_web():
    model = native.parse('links = ["lynx -* lynx"]\n' + WEB)
    assert model.matrix == ((-1, -1, 0), (1, 0, -1), (0, 1, -1))
    assert model.web is None
    assert model.assumptions == native.parse(WEB).web
    assert model.further_links == (Link("lynx", "lynx", -1),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version = 3\nnovelty = 1", "version 3, .* upgrade loopan"),
        ('version = "1"', "'version' must be a whole number"),
        ('titel = "x"', "unknown key 'titel'; did you mean 'title'"),
        ("title = 3\n" + WEB, "'title' must be text, not 3"),
        ('timing = "delay"\n' + WEB, "did you mean 'delayed'"),
        ('title = "x"', "holds no model"),
        ("[eats]\nhare = [1]", "eats: each entry of 'hare' must be text"),
        ('eats = ["hare"]', "'eats' must be a table"),
        (WEB + 'timing = "instantaneous"', "'timing' must stand above"),
        (WEB + 'links = ["a -> b"]', "'links' must stand above"),
        ('nodes = ["hare"]\n' + WEB, "under 'species'"),
        ('links = ["hare -* lynx"]\n' + WEB, "links, entry 1: conflicting links"),
        ('links = ["hair -* hare"]\n' + WEB, "unknown variable 'hair'; did you mean 'hare'"),
        (WEB + '[[cue]]\nfrom = ["wolf"]', "cue 1: unknown species 'wolf'"),
        (WEB + '[[cue]]\nform = ["lynx"]', "cue 1: unknown key 'form'; did you mean 'from'"),
        (WEB + '[[cue]]\ndefends = ["hare"]', "cue 1: the key 'from' is missing"),
        (WEB + '[[cue]]\nfrom = ["lynx"]\ndefends = ["grass"]', "does not eat it"),
        (WEB + '[[cue]]\nfrom = ["lynx"]\nenhances = ["hare"]', "enhances: expected { predator"),
        (WEB + '[[cue]]\nfrom = "lynx"\nenhances = [{ prey = "hare" }]', "'predator' is missing"),
        ('nodes = ["a", "a"]', "'a' is listed twice"),
        (LINK, "link 1: the key 'sign' is missing"),
        (LINK + "sign = 2", "'sign' must be"),
        (LINK + "sign = true", "'sign' must be"),
        (LINK + "sign = 1\nstrength = nan", "a strength must be positive"),
        (LINK + "sign = 1\nrange = [2, 1]", "a range needs"),
        (WEB + "[positions]\nfox = [0, 0]", "positions: unknown variable 'fox'"),
        (WEB + "[positions]\nhare = [0, nan]", "'hare' needs two finite numbers"),
        (WEB + '[positions]\ntitle = "x"', "'title' must stand above"),
        (WEB + '[[group]]\nname = "a"\ncolor = "blue"', "group 1: .* did you mean 'colour'"),
        (WEB + '[scenarios]\nhunt = "lynx"', "scenario 'hunt': expected presses"),
        (WEB + '[scenarios]\nhunt = { lynx = "?" }', "must be a number other than 0"),
        (WEB + '[[driver]]\ndecreases = "hare"', "driver 1: the key 'name' is missing"),
        (WEB + '[[driver]]\nname = "hare"', "driver 1: the name 'hare' is taken"),
        (WEB + CUE + "inclusion = 2", "cue 1: .* must lie in"),
        (WEB + CUE + "inclusion = 0.5\nuncertain = false", "not uncertain has no chance"),
        (
            WEB
            + CUE
            + 'uncertain = true\n[[link]]\nfrom = "grass"\nto = "lynx"\nsign = 1\npair = 1',
            "pair 1 belongs to an uncertain cue",
        ),
        ("title = “x”", "not valid TOML.*line 1.*curly quotes"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=message):
        native.parse(text)


def test_reading_loads_nothing_heavy(samples):
    names = "version1_web.toml", "links.txt", "edges.csv", "matrix.csv", "pond.dia"
    code = (
        "import sys; from loopan import formats; [*map(formats.read, sys.argv[1:])];"
        "print(*{'numpy', 'pandas', 'networkx', 'sympy', 'openpyxl'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, *(samples / name for name in names)]
    assert subprocess.check_output(command, text=True) == "\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('fox = ["Hare"]', "'Hare' and 'hare' differ only in case or spaces"),
        ('deer = ["grass "]', "'grass' and 'grass ' differ only"),
        ('timng = "instantaneous"', "'timng' must stand above .* spelt 'timing'"),
        ('self-limited = ["hare"]', "spelt 'self_limited'"),
        ('red fox = ["hare"]', "line 4.*name with spaces in quotes"),
        ('V.vulpes = ["hare"]', "name with a dot in quotes"),
    ],
)
def test_a_slip_under_eats_makes_no_new_species(line, message):
    with pytest.raises(InputError, match=message):
        native.parse(WEB + line)


def test_declared_species_may_look_alike():
    text = 'species = ["grass", "hare", "Hare", "lynx"]\n' + WEB + 'Hare = ["grass"]'
    assert len(native.parse(text)) == 4


def whole(model):
    fields = "title", "cues", "web", "assumptions", "positions", "groups", "scenarios"
    return model, *(getattr(model, field) for field in fields)


@st.composite
def annotated_webs(draw):
    names = st.sampled_from(["title", "positions", "a.b", 'R&D "#"', "kelp bed", "Щука", "x", "y"])
    a, b, c, fishery = draw(st.lists(names, min_size=4, max_size=4, unique=True))
    cue = Cue(c, b, uncertain=draw(st.booleans()), inclusion=draw(st.sampled_from([None, 0, 0.3])))
    web = FoodWeb(
        {b: a, c: b},
        cue,
        timing=draw(st.sampled_from(["delayed", "instantaneous"])),
        drivers=[Driver(fishery, decreases=c, increases=a)][: draw(st.integers(0, 1))],
    )
    model = compile_web(web)
    details = st.sampled_from([{}, {"uncertain": True}, {"strength": 2.0}])
    pair = draw(st.sampled_from([None, 1 + cue.uncertain, 9]))
    both = {"uncertain": True, "pair": pair} if pair else draw(details)
    if further := [Link(a, c, 1, **both), Link(c, a, -1, **both)][: draw(st.integers(0, 2))]:
        model = model.replace(links=[*model.links, *further])
    nodes, number = st.sampled_from(model.nodes), st.floats(-1e20, 1e20)
    presses = st.dictionaries(nodes, number.filter(bool), min_size=1)
    return model.replace(
        positions=draw(st.dictionaries(nodes, st.tuples(number, number))),
        groups=[Group(a, draw(st.sets(nodes)), "#0a0b0c"), Group(b, [])][: draw(st.integers(0, 2))],
        scenarios=draw(st.dictionaries(names, presses, max_size=2)),
    )


@settings(max_examples=60)
@given(annotated_webs())
def test_everything_survives_writing_and_reading(model):
    for written in (model, model.replace(web=None, assumptions=None)):
        assert whole(native.parse(native.write(written))) == whole(written)


@pytest.mark.parametrize(
    ("text", "version"),
    [
        (WEB + CUE, 1),
        ('links = ["grass <--> lynx"]\n' + WEB, 1),
        (WEB + "[positions]", 1),
        (WEB + "[positions]\nhare = [1, 2]", 2),
        (WEB + '[[group]]\nname = "cats"\nmembers = "lynx"', 2),
        (WEB + '[scenarios]\nhunt = { lynx = "-" }', 2),
        (WEB + CUE + "uncertain = true", 2),
        (WEB + '[[driver]]\nname = "hunters"\ndecreases = "lynx"', 2),
    ],
)
def test_the_lowest_version_that_holds_a_model_is_written(text, version):
    assert native.write(native.parse(text)).startswith(f"version = {version}\n")


def test_the_keys_of_version_2_may_still_name_predators():
    model = native.parse(WEB + 'driver = ["hare"]\ngroup = "hare"\nposition = ["hare"]')
    assert model.nodes[3:] == ("driver", "group", "position")


def test_a_link_tied_to_a_cue_is_written_with_the_plain_digraph():
    model = native.parse(WEB + CUE + "uncertain = true")
    tied = model.replace(links=[*model.links, Link("k", "grass", 1, uncertain=True, pair=1)])
    assert native.parse(native.write(tied)) == tied


@pytest.mark.parametrize(
    "text",
    [
        WEB,
        WEB + CUE,
        'timing = "instantaneous"\n' + WEB + CUE + CUE,
        WEB + '[[driver]]\nname = "hunters"\ndecreases = ["lynx", "hare"]',
        'links = ["grass *-> lynx"] # ["a", "b"]\n' + WEB,
        'links = ["a-1 <>-* b; b -* b # c -> d", "c,] --> a-1"]\n' + LINK + "sign = 1",
    ],
)
@pytest.mark.parametrize("limit", ["LINKS", "VARIABLES"])
def test_limits_hold_exactly_and_before_a_model_is_built(monkeypatch, text, limit):
    model = native.parse(text)
    size = len(model.links if limit == "LINKS" else model.nodes)
    monkeypatch.setattr(limits, limit, size)
    assert native.parse(text) == model
    monkeypatch.setattr(limits, limit, size - 1)
    monkeypatch.setattr(type(model), "__init__", None)
    with pytest.raises(LimitError, match=limit.lower()):
        native.parse(text)
