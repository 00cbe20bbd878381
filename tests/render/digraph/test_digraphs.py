"""What a reader sees in a digraph is the model."""

import pytest
from hypothesis import given, settings

from loopan import library
from loopan.errors import InputError, LimitError
from loopan.loading import load
from loopan.model import Cue, FoodWeb, Model
from loopan.render import style
from loopan.render.digraph import draw, gallery
from loopan.symbolic import loops
from tests.render.reading import Reading, odd_model, stated
from tests.strategies import models

SOME = ["1I-3-D", "1I-6-I", "2I-8-D", "2II-6-D", "3IIb-12-I"]
ALL = [x if x in SOME else pytest.param(x, marks=pytest.mark.slow) for x in library.ids()]


def read(model, **options):
    return Reading(draw(model, key=False, **options).svg)


@settings(max_examples=12)
@given(models(largest=5))
def test_any_model_can_be_read_back(model):
    reading = read(model)
    assert reading.links() == stated(model)
    assert reading.flaws() == []


def test_uncertain_links_and_unknown_signs_can_be_read_back():
    model = load("a *-> b; b *--> c; a --> c; c -* a; d -<> a; d --<> d; c -> c")
    assert read(model).links() == stated(model)


@pytest.mark.parametrize("id", ALL)
def test_catalogue_models_stand_by_level_with_cues_apart(id):
    model = library.model(id)
    reading = read(model)
    assert reading.links() == stated(model)
    assert reading.flaws() == []
    boxes = reading.boxes
    for predator, prey in model.web.eats:
        assert boxes[predator].centre.imag < boxes[prey].centre.imag
    species = [boxes[name] for name in model.web.species]
    across = [box.centre.real for box in species]
    for cue in model.cues:
        assert not min(across) <= boxes[cue].centre.real <= max(across)
        assert boxes[cue].fill != species[0].fill


def test_levels_are_inferred_from_the_signs_of_a_plain_digraph():
    boxes = read("lynx <-* hare; hare <-* grass; vole <-* grass; vole *-> lynx").boxes
    height = {name: -box.centre.imag for name, box in boxes.items()}
    assert height["grass"] < height["hare"] == height["vole"] < height["lynx"]


def test_feeding_may_run_in_a_circle():
    model = load("rock *-> paper; paper *-> scissors; scissors *-> rock")
    assert read(model).links() == stated(model)


@pytest.mark.parametrize("id", ALL)
def test_modifications_point_at_the_links_that_they_modify(id):
    web = library.model(id).web
    reading = read(id, view="assumptions")
    plain = [line for line in reading.lines if line.stroke != style.GREEN]
    seen = []
    for line in (line for line in reading.lines if line.stroke == style.GREEN):
        mark = reading.mark_at(line.points[-1])
        hit = min(plain, key=lambda x: abs(x.points - (mark.tip or mark.centre)).min())
        assert abs(hit.points - mark.centre).min() < 9
        ends = frozenset(reading.box_at(end) for end in hit.points[[0, -1]])
        seen.append((reading.box_at(line.points[0]), ends, mark.sign, line.width > 2))
    expected = {
        (source, frozenset(link), sign, role == "defends")
        for cue in web.cues
        for source in ([cue.name] if web.timing == "delayed" else cue.releasers)
        for role, sign in (("defends", -1), ("suppresses", -1), ("enhances", 1))
        for link in getattr(cue, role)
    }
    assert (set(seen), len(seen)) == (expected, len(expected))
    assert reading.flaws() == []


def test_many_cues_find_room():
    eats = {f"p{i}": "prey" for i in range(4)}
    model = load(FoodWeb(eats, [Cue(predator, "prey") for predator in eats]))
    assert read(model).links() == stated(model)
    assert read(model).flaws() == read(model, view="assumptions").flaws() == []


def test_a_loop_stands_out_by_name_by_variables_or_as_an_object():
    for loop in loops("1I-3-D"):
        reading = read("1I-3-D", loop=loop.name)
        strong = {style.POSITIVE, style.NEGATIVE}
        lit = [mark for mark in reading.marks if mark.fill in strong]
        assert sorted((reading.box_at(x.centre), x.sign) for x in lit) == sorted(
            (link.target, link.sign) for link in loop.links
        )
        assert f"{loop.name}, a {'positive' if loop.sign > 0 else 'negative'}" in str(reading.texts)
    for way in (loop, loop.nodes, ", ".join(loop.nodes), str(loop), " -> ".join(loop.nodes)):
        assert read("1I-3-D", loop=way).marks == reading.marks


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loop": "L8"}, "no L8 among the model's 7 loops"),
        ({"loop": "L0"}, "numbered from L1"),
        ({"loop": "x2,x3"}, "'x2' has no effect on 'x3'"),
        ({"loop": "x1,x9"}, "unknown variable 'x9'"),
        ({"loop": ["x1", "x2", "x1", "x3"]}, "'x1' is repeated"),
        ({"loop": []}, "a name such as L3"),
        ({"loop": 3}, "a name such as L3"),
        ({"loop": "L1", "view": "assumptions"}, "excludes"),
        ({"view": "assumption"}, "did you mean 'assumptions'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        draw("1I-3-D", **options)


def test_a_plain_digraph_has_no_assumptions():
    with pytest.raises(InputError, match="plain digraph"):
        draw("a -> b", view="assumptions")


@pytest.mark.parametrize("matrix", [[[0] * 101] * 101, [[1] * 29] * 29])
def test_too_large_a_model_is_refused(matrix):
    with pytest.raises(LimitError, match="too large to draw"):
        draw(Model.from_matrix(matrix))


def test_the_key_explains_only_what_is_used():
    assert [x in draw("a --> b").svg for x in ("positive", "uncertain")] == [True, True]
    assert not any(x in draw("a --> b").svg for x in ("negative", "unknown", "cue"))


def test_odd_and_long_names_stay_text_within_their_boxes():
    from matplotlib.textpath import TextPath

    longer = ["Commercial groundfish fishery of the north", "CommercialFishery" * 2, "W" * 30]
    model = odd_model().replace(nodes=(*odd_model().nodes, *longer, "浮游植物"))
    reading = read(model)
    assert reading.links() == stated(model)
    for name, box in reading.boxes.items():
        lines = [text for text, at in reading.texts if box.gap(at) < 0]
        assert "".join(lines).replace(" ", "") == name.replace(" ", "")
        for line in lines if name.isascii() else ():
            assert TextPath((0, 0), style.literal(line), 11).get_extents().width < 2 * box.half.real


def test_what_a_label_cannot_show_is_spelt_out_or_noted():
    picture = draw(Model(["a\x00\ufffe", "b" * 5000]), key=False)
    assert Reading(picture.svg).texts[0][0] == r"a\x00\ufffe"
    assert "cuts 1 of the names" in picture.notes[0]


def test_a_section_of_the_gallery_holds_its_models_with_their_verdicts():
    svg = gallery(section="1II", view="assumptions").svg
    assert [id for id in library.ids() if f">{id}:" in svg] == [
        id for id in library.ids() if id.startswith("1II-")
    ]
    assert ">1II-4-D: U_i<" in svg
    with pytest.raises(InputError, match="unknown section"):
        gallery(section="9")


@pytest.mark.slow
def test_the_gallery_holds_all_94():
    svg = gallery().svg
    assert sum(f">{id}:" in svg for id in library.ids()) == 94


@pytest.mark.shared
@pytest.mark.parametrize(
    "file", ["macquarie", "bear_island", "georges_bank", "puget_statusquo", "summer_flounder"]
)
def test_research_models_can_be_read_back(shared, file):
    model = load(shared / "models" / f"{file}.dia")
    reading = read(model)
    assert reading.flaws() == []
    assert reading.links() == stated(model)
