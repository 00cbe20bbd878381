"""Writing: round trips, and what each format says it cannot hold."""

import csv
import io
import json
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan.conversion import convert
from loopan.errors import InputError
from loopan.formats import from_object, parse_links
from loopan.model import Group, Link, Model
from tests.strategies import models

READABLE = ["toml", "qpress", "builder", "matrix", "edges", "graphml", "dot"]

ODD = ["=1+1", "-x", "'=a", "a->b", "a;b", "# c", 'say "hi"', "a,b", "R&D 50%", "1", "-1", "NA"]
ODD += ["from", "to", "Hare", "hare", "two\nlines", " padded ", "a\\b", "<b>", "+", "é", "[eats]"]
ODD += [
    "b (-)",
    "b : -",
    "b 0.5",
    "- b",
    "1. b",
    "b [x=1]",
    "'b'",
    "b,",
    "b // c",
    "a",
    "b",
    "TRUE",
]
ODD += ["graph", "digraph", "a|b", "c(x)", "R&amp;D", "\\N", "b → c", "[,1]", "```", "---"]
CODE = ["digraph {", "library(x)", 'title = "x"', "<svg a=1", "graph TD", "x = matrix(", "[[1"]
ODD += CODE
names = st.sampled_from(ODD) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=4).filter(
    str.strip
)
amounts = st.floats(0.001, 1000)
details = st.fixed_dictionaries(
    {},
    optional={
        "uncertain": st.booleans(),
        "pair": st.integers(1, 3),
        "inclusion": st.floats(0, 1),
        "strength": amounts | st.just(1.0),
        "range": st.tuples(amounts, amounts).map(sorted),
        "distribution": st.sampled_from(["weak", "beta(2,0.5)"]),
    },
)


@st.composite
def rich_models(draw, names=names):
    nodes = draw(st.lists(names, min_size=1, max_size=4, unique=True))
    node, sign = st.sampled_from(nodes), st.sampled_from([1, -1, None])
    ends = draw(st.lists(st.tuples(node, node), max_size=6, unique=True))
    links = [Link(*pair, draw(sign), **draw(st.just({}) | details)) for pair in ends]
    cues = nodes[: draw(st.integers(0, 1))]
    return Model(nodes, links, cues=cues, title=draw(st.sampled_from(["", 'A "pond" <&>'])))


@st.composite
def drawn_models(draw):
    model = draw(rich_models(st.sampled_from(["a", "sea kelp", "é", 'say "hi"'])))
    coordinates = st.floats(-1e4, 1e4).map(lambda x: round(x, 3))
    count = len(model)
    points = draw(st.lists(st.tuples(coordinates, coordinates), min_size=count, unique=True))
    colours = st.sampled_from([None, "green", "#123456"])
    groups = [Group("plants & co", model.nodes[:1], draw(colours))]
    groups += [Group("animals", model.nodes[1:3], draw(colours))] * (count > 1)
    return model.replace(positions=dict(zip(model.nodes, points, strict=False)), groups=groups)


@pytest.mark.parametrize("format", ["toml", "builder", "graphml", "dot"])
@settings(max_examples=25)
@given(drawn_models())
def test_the_drawing_survives(read, format, model):
    again = read(convert(model, format=format).text)
    assert (dict(again.positions), again.groups) == (dict(model.positions), model.groups)


@pytest.mark.parametrize("format", ["qpress", "matrix", "edges"])
def test_a_lost_drawing_is_named(format):
    model = Model(["a"], positions={"a": (1, 2)}, groups=[Group("plants", "a")])
    notes = " ".join(convert(model, format=format).notes)
    assert "positions" in notes
    assert "groups: plants" in notes


def test_a_ring_that_no_author_drew_is_not_kept(read):
    assert not read(convert("a *-> b", format="builder").text).positions


def test_centimetres_are_spread_over_pixels():
    model = Model(["a", "b"], positions={"a": (0, 0), "b": (3, 1)})
    assert json.loads(convert(model, format="builder").text)["nodes"][1]["x"] > 100


def test_builder_files_are_the_same_in_every_code_page(read):
    text = convert("héron -* 水蚤", format="builder").text
    assert text.isascii()
    assert read(text).nodes == ("héron", "水蚤")


def test_every_name_that_qpress_would_drop_is_noted():
    names = ["cod >30cm", "<1 year", "N*", *(f"age-{i}" for i in range(20))]
    model = Model([*names, "plain"], [Link(name, "plain", 1) for name in names])
    (note,) = [note for note in convert(model, format="qpress").notes if "own reader" in note]
    assert all(repr(name) in note for name in names)
    assert "plain" not in note


def signs(model):
    return set(model.nodes), {(x.source, x.target, x.sign) for x in model.links}


def meaning(model):
    """Everything about `model`, whatever numbers its pairs have."""
    links = [
        (replace(x, pair=None), x.pair and [y.target for y in model.links if y.pair == x.pair])
        for x in model.links
    ]
    return model.nodes, links, model.cues, model.title


@pytest.mark.parametrize("format", READABLE)
@given(models())
def test_signs_survive_every_format(read, format, model):
    assert signs(read(convert(model, format=format).text)) == signs(model)


@pytest.mark.parametrize("format", ["qpress", "edges", "matrix"])
@pytest.mark.parametrize("name", CODE)
def test_a_first_name_that_looks_like_code_is_read_back(read, name, format):
    for links in ([], [Link(name, name, -1)], [Link(name, "b", 1), Link("b", name, None)]):
        model = Model([name, "b"], links)
        assert read(convert(model, format=format).text) == model


@given(rich_models())
def test_toml_loses_nothing(read, model):
    converted = convert(model)
    again = read(converted.text)
    assert (again, again.cues, again.title) == (model, model.cues, model.title)
    assert converted.notes == ()


@given(rich_models())
def test_networkx_loses_nothing(model):
    links = [replace(x, uncertain=x.uncertain or x.inclusion is not None) for x in model.links]
    model = model.replace(links=links)
    again = from_object(model.to_networkx())
    assert (again, again.cues, again.title) == (model, model.cues, model.title)


@pytest.mark.parametrize("format", ["edges", "graphml"])
@given(rich_models(st.sampled_from("abcd")))
def test_edge_lists_and_graphml_hold_all_of_a_link(read, format, model):
    assert set(read(convert(model, format=format).text).links) == set(model.links)


@pytest.mark.parametrize("format", READABLE[1:])
@given(rich_models())
def test_nothing_is_lost_without_a_note(read, format, model):
    converted = convert(model, format=format)
    again = read(converted.text)
    assert len(again) == len(model)
    assert (meaning(again) == meaning(model)) or converted.notes
    if not any("names" in note or "unknown sign" in note for note in converted.notes):
        assert signs(again) == signs(model)


@pytest.mark.parametrize(
    ("format", "lost"),
    [
        ("qpress", "QPress text cannot hold strengths: b -* b."),
        ("builder", "cannot hold links of unknown sign, which are left out: a -<> a."),
        ("matrix", "cannot hold that a link is uncertain: a --> b and b --* a."),
        ("dot", "cannot hold which links come and go together: a --> b and b --* a."),
    ],
)
def test_losses_are_named(format, lost):
    model = parse_links("a *--> b; a -<> a")
    model = model.replace(links=[*model.links, Link("b", "b", -1, strength=2)])
    assert any(lost in note for note in convert(model, format=format).notes)


@pytest.mark.parametrize("format", ["qpress", "builder"])
def test_a_two_way_pair_is_no_loss(read, format):
    model = parse_links("a *--> b")
    converted = convert(model, format=format)
    assert (read(converted.text), converted.notes) == (model, ())


@pytest.mark.parametrize("format", ["matrix", "edges"])
def test_names_never_become_formulas(read, format):
    nodes = ["=1+1", "+x", "-x", "@SUM(A1)"]
    model = Model(nodes, [Link(name, name, 1) for name in nodes])
    text = convert(model, format=format).text
    assert not [
        x for row in csv.reader(io.StringIO(text)) for x in row if x.startswith(tuple("=+-@"))
    ]
    assert read(text) == model


def test_networkx_reads_the_graphml():
    graph = nx.parse_graphml(convert("a *--> b", format="graphml").text)
    assert graph.edges["b", "a"] == {"sign": -1, "uncertain": True, "pair": 1}


def test_dot_keeps_names_as_text():
    model = Model(['a"\\', "b"], [Link('a"\\', "b", -1, uncertain=True)])
    assert r'"a\"\\" -> "b" [arrowhead=dot, style=dashed];' in convert(model, format="dot").text


def test_the_suffix_chooses_the_format(cli, tmp_path):
    done = cli("convert", "1I-2-D", "--output", tmp_path / "motif.CSV")
    assert (done.status, done.out) == (0, "")
    assert "cannot hold which variables are cues: k." in done.err
    assert (tmp_path / "motif.CSV").read_text().startswith("from,to,sign\n")


def test_a_refused_conversion_leaves_the_old_file(tmp_path):
    (old := tmp_path / "old.xlsx").write_text("kept")
    with pytest.raises(InputError, match="choose a format"):
        convert("a -> b", output=old)
    with pytest.raises(InputError, match="did you mean 'graphml'"):
        convert("a -> b", format="graphxml", output=old)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
