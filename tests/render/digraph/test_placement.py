"""The author's drawing, groups, and pictures of a given width."""

import re
import subprocess
import sys
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan.errors import InputError
from loopan.loading import load
from loopan.model import Cue, Driver, FoodWeb, Group, Link, Model
from loopan.render.digraph import draw, positions
from tests.render.reading import Reading, stated

PLAIN = load("kelp *-> urchin; urchin *-> otter; otter -* crab; kelp -* kelp")
PLACES = {"kelp": (0, 0), "urchin": (2, 0.5), "otter": (1, 2), "crab": (-1, 1)}
DRAWN = PLAIN.replace(positions=PLACES)
CHAIN = load(";".join(f"the species {i} *-> the species {i // 3}" for i in range(1, 12)))


def read(model, **options):
    return Reading(draw(model, key=False, **options).svg)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_authors_drawing_keeps_its_shape_in_any_unit(unit):
    model = PLAIN.replace(positions={k: (unit * x, unit * y) for k, (x, y) in PLACES.items()})
    boxes = read(model).boxes
    factors = [
        (boxes[a].centre - boxes[b].centre) / (complex(*PLACES[a]) - complex(*PLACES[b]))
        for a, b in permutations(PLACES, 2)
    ]
    assert factors == pytest.approx([abs(factors[0])] * 12, rel=0.01)
    assert read(model).size == read(DRAWN).size


def test_a_fresh_layout_ignores_the_author():
    assert draw(DRAWN, fresh_layout=True).svg == draw(PLAIN).svg != draw(DRAWN).svg


@settings(max_examples=15)
@given(
    st.dictionaries(
        st.sampled_from(PLAIN.nodes),
        st.tuples(*[st.sampled_from([0, 1e-300, 1e-9, 1, 1.01, -3, 1e9, 1e99])] * 2),
        min_size=1,
    ),
    st.sampled_from([None, 5]),
)
def test_no_positions_make_boxes_overlap_or_the_page_huge(places, width):
    model = PLAIN.replace(positions=places)
    reading = read(model, width=width)
    assert reading.flaws() == []
    assert abs(reading.size) < 4000
    assert positions(model).items() >= model.positions.items()


def test_every_variable_gets_a_position():
    partial = PLAIN.replace(positions={x: PLACES[x] for x in ("kelp", "urchin", "otter")})
    assert abs(complex(*positions(partial)["crab"]) - (1 + 2j)) < 4
    for model in (partial, PLAIN, Model([f"x{i}" for i in range(300)])):
        assert len(set(positions(model).values())) == len(model)
    boxes, scaled = read(DRAWN).boxes, positions(DRAWN, scaled=True)
    shifts = [boxes[name].centre - complex(*at) for name, at in scaled.items()]
    assert shifts == pytest.approx([shifts[0]] * 4, abs=0.3)


def test_groups_have_their_own_colours_and_a_key():
    groups = [
        Group("<grazers>", ["urchin", "crab"]),
        Group("plants", "kelp", "sky"),
        Group("no", []),
    ]
    model = PLAIN.replace(groups=groups)
    fills = {name: box.fill for name, box in read(model).boxes.items()}
    assert fills["urchin"] == fills["crab"]
    assert len(set(fills.values())) == 3
    assert [x in draw(model).svg for x in (">&lt;grazers&gt;<", ">plants<", ">no<")] == [1, 1, 0]


def test_hidden_self_effects_are_said_to_be():
    reading = read(PLAIN, self_effects=False)
    assert reading.links() == [x for x in stated(PLAIN) if x[0] != x[1]]
    assert "Self-effects not drawn" in str(reading.texts)
    assert "Every variable limits itself" in draw(PLAIN.self_limited(), self_effects=False).svg
    assert read(PLAIN, self_effects=False, loop="kelp").links() == stated(PLAIN)


@pytest.mark.parametrize(("width", "legible"), [(3, False), (8.5, True), (30, True)])
def test_a_picture_has_the_width_asked_for_and_says_if_it_is_illegible(width, legible):
    picture = draw(CHAIN, width=width)
    reading = read(CHAIN, width=width)
    assert reading.size.real == pytest.approx(width * 72 / 2.54, abs=0.11)
    assert reading.flaws() == []
    size = float(re.search('font-size="(.*?)"', picture.svg)[1])
    assert (size >= 6, "too small to read" not in str(picture.notes)) == (legible, legible)


@pytest.mark.parametrize("width", [0, -1, float("nan"), 1e9, "wide", True])
def test_a_bad_width_is_refused(width):
    with pytest.raises(InputError, match="width must be from 3 to 500 cm"):
        draw(PLAIN, width=width)


def test_the_assumptions_show_drivers_uncertain_cues_and_further_links():
    web = FoodWeb(
        {"flea": "algae", "fish": "flea"},
        Cue("fish", "flea", uncertain=True),
        drivers=Driver("nets", decreases="fish"),
    )
    model = load(web).replace(links=[*load(web).links, Link("fish", "nets", 1)])
    reading = read(model, view="assumptions")
    assert {("nets", "fish", -1, False), ("fish", "nets", 1, False)} < set(reading.links())
    assert sum(line.dashed for line in reading.lines) == 2  # the release and the defence


def test_drawing_a_motif_loads_nothing_slow():
    code = (
        "import sys, loopan; loopan.draw('1I-3-D').svg;"
        "print(*{'numba', 'llvmlite', 'sympy', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


@pytest.mark.shared
@pytest.mark.parametrize("fresh_layout", [False, True])
def test_the_flounder_fits_a_page(shared, fresh_layout):
    reading = read(
        shared / "models" / "summer_flounder.dia",
        width=17,
        self_effects=False,
        fresh_layout=fresh_layout,
    )
    assert (round(reading.size.real), len(reading.boxes), reading.flaws()) == (482, 57, [])
