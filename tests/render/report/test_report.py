"""What the report says."""

import inspect
import re
import subprocess
import sys
from html import unescape

import pytest

from loopan.criteria import stability
from loopan.diagnosis import diagnose
from loopan.errors import InputError
from loopan.loading import load
from loopan.model import Model
from loopan.render import to_document
from loopan.render.digraph import draw
from loopan.render.document import Paragraph, plain
from loopan.render.report import report
from loopan.response import press
from loopan.sampling import scenarios, simulate
from loopan.sampling.options import DEFAULTS
from loopan.symbolic import conditions

CHAIN = load("grass *-> hare; hare *-> lynx", self_limit=True)
KELP = load(
    "kelp *-> urchin; urchin *-> otter; warming -* otter; warming -<> kelp", self_limit=True
)


@pytest.fixture(scope="module")
def page():
    return report("1I-3-D", draws=300, seed=4)


def words(html):
    return " ".join(
        unescape(re.sub("<[^>]*>", "", re.sub("<(br|/h2|/p|/li|/t[dh])>", " ", html))).split()
    )


def box(page, name):
    """The words of one of the three answers."""
    return words(re.search(f'<div id="{name}">(.*?)</div>', page.html, re.DOTALL)[1])


def cells(page):
    """The first table of responses, by variable."""
    body = re.search('class="responses.*?<tbody>(.*?)</tbody>', page.html, re.DOTALL)[1]
    rows = (re.findall("<t[dh].*?</t[dh]>", row) for row in body.splitlines())
    return {words(name): list(map(words, rest)) for name, *rest in rows}


def test_the_report_says_what_the_results_say(page):
    chance = {"draws": 300, "seed": 4}
    for result in (
        diagnose("1I-3-D", rules=False, **chance),
        stability("1I-3-D"),
        conditions("1I-3-D"),
        press("1I-3-D"),
        simulated := simulate("1I-3-D", **chance),
    ):
        opening = next(x for x in to_document(result).shown if isinstance(x, Paragraph))
        assert plain(opening.content) in words(page.html)
    assert f"Stable in {simulated.stable.share:.0%}" in box(page, "sure")
    assert "x3 up Proved to fall: x1, x2 and k." in box(page, "happens")
    assert "x1 → x2 → k → x1" in box(page, "fails")
    assert page.html.index('id="fails"') < page.html.index("Hurwitz")


def test_the_title_names_the_model(page, cli, tmp_path):
    (file := tmp_path / "meadow.txt").write_text("grass *-> hare\ngrass -* grass\n")
    assert page.title == "1I-3-D"
    assert report(file, draws=10).title == "meadow"
    assert "<h1>meadow</h1>" in cli("report", file, "--draws", "10").out
    assert report(CHAIN, draws=10).title == "A model of grass, hare and lynx"


def test_the_models_scenarios_are_answered_unless_others_are_given():
    model = CHAIN.replace(scenarios={"cull": {"lynx": -1}})
    assert box(report(model, draws=50), "happens") == (
        "What happens cull (lynx down) Proved to rise: hare. Proved to fall: grass and lynx."
    )
    given = box(report(model, press="hare=-", scenario="rain: grass=+", draws=50), "happens")
    assert "cull" not in given
    assert given.index("hare down") < given.index("rain (grass up) Proved to rise: grass, hare")


def test_every_option_of_a_simulation_shapes_the_answer():
    assert DEFAULTS.keys() <= inspect.signature(report).parameters.keys()
    options = {"until": 150, "seed": 3, "distribution": "weak", "variables": "otter, kelp"}
    options |= {"order": ["kelp -> urchin < urchin -* kelp"], "scenario": "heat: warming=+"}
    expected = scenarios(KELP, observe="urchin=+ when warming=+", **options)
    page = report(KELP, press="warming", observe="urchin=+", **options)
    assert list(cells(page)) == ["otter", "kelp"]
    for name, (pressed, heat) in cells(page).items():
        response = expected.response(name, "heat")
        assert pressed == heat
        assert f"{max(response.rises.share, response.falls.share):.0%}" in heat
    for assumed in (
        "urchin rises when warming is pressed up",
        "150 stable, matching",
        "Beta(1, 3)",
    ):
        assert assumed in box(page, "sure")


def test_the_command_takes_them_too(cli, tmp_path):
    arguments = "report", "1I-3-D", "--scenario", "cull: x2=-", "--until", "40", "--negligible", "9"
    assert cli(*arguments, "-o", tmp_path / "a.html").status == 0
    text = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "only 40 stable draws" in text
    assert "smaller than 9 counts as no change" in text


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"press": "wolf"}, "wolf"),
        ({"scenario": ["a: hare=+", "a: lynx=+"]}, "given twice"),
        ({"variables": "wolf"}, "wolf"),
        ({"draws": 0}, "draws"),
        ({"seconds": -1}, "seconds"),
    ],
)
def test_bad_options_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        report(CHAIN, **given)


def test_a_sign_that_depends_on_an_unknown_link_is_not_proved_and_few_draws_are_owned_up_to():
    page = report(KELP, press="warming", draws=25)
    assert "Proved to fall" not in box(page, "happens")
    assert "depends on the unknown sign of the effect of warming on kelp" in box(page, "happens")
    assert re.fullmatch(r"falls, \d\d% \(\d\d–\d\d\)", cells(page)["kelp"][0])
    assert "only 25 stable draws" in box(page, "sure")
    assert cells(report(KELP, press="kelp", draws=25))["warming"] == ["unchanged, proved"]


def test_an_uncertain_link_is_in_doubt_only_while_it_is_drawn():
    model = load("rain --> grass; grass *-> hare", self_limit=True)
    drawn, present = (
        box(report(model, press="rain", uncertain=x, draws=50), "happens")
        for x in ("sample", "present")
    )
    assert "grass and hare depends on the uncertain effect of rain on grass" in drawn
    assert present.endswith("Proved to rise: grass and hare.")


def test_a_model_that_is_never_stable_predicts_nothing_and_says_why():
    page = report("grass *-> hare", press="hare", draws=50)
    assert "No answer: the model is never stable" in box(page, "happens")
    assert "self_limit" in box(page, "happens")
    assert "No variable limits itself" in box(page, "fails")
    assert 'class="responses' not in page.html


def test_what_is_proved_without_a_link_is_not_claimed_of_the_model_with_it():
    page = report("a *-> b; a -<> a", draws=200)  # stable just when the self-effect is negative
    assert "No answer" not in box(page, "happens")
    assert "but only with links of unknown sign left out: never stable" in box(page, "sure")
    assert "Never stable" not in box(page, "sure")


def test_inputs_are_settled_in_every_section():
    page = report("rain -> grass; grass *-> hare; grass -* grass", io=True, draws=50)
    assert "Always stable" in box(page, "sure")
    assert "never" not in words(page.html.partition("<main>")[2].partition("<script>")[0])


def test_observations_that_no_draw_matches_or_that_name_no_press():
    assert "no stable draw shows what was observed" in box(
        report(CHAIN, press="grass", observe="lynx=-", draws=50), "happens"
    )
    causes = box(report(CHAIN, observe=["grass=+", "hare=-", "lynx=+"], draws=50), "happens")
    assert "most draws: lynx up (100%)." in causes


def test_a_rarely_stable_model_gets_more_draws_unless_their_number_is_given():
    model = load("a <-> b; b <-> c; c <-> d; d <-> a; a <-> c; b <-> d", self_limit=True)
    assert 0 < simulate(model).kept < 100
    assert "of 200,000 draws" in box(report(model), "sure")
    assert "of 10,000 draws" in box(report(model, draws=10_000), "sure")


def test_the_digraph_keeps_the_authors_positions_unless_asked():
    model = CHAIN.replace(positions={"grass": (0, 0), "hare": (200, 0), "lynx": (100, 300)})

    def places(svg):
        return re.findall(r'<text x="(\S*)" y="(\S*)"[^>]*>(?:grass|hare|lynx)<', svg)

    kept, fresh = (places(report(model, fresh_layout=x, draws=10).html) for x in (False, True))
    assert kept == places(draw(model).svg) != fresh == places(draw(model, fresh_layout=True).svg)


@pytest.mark.parametrize("model", ["1I-3-D", "2II-6-D", "1I-6-I", "a <-> b; a -* a; b -* b"])
def test_every_numbered_condition_can_be_chosen(model):
    html = report(model, draws=10).html.partition('id="conditions"')[2]
    numbered = re.findall(r'<p([^>]*class="formula"[^>]*)><span style="float', html)
    assert numbered
    for attributes in numbered:
        for name in re.search('data-lights="([^"]+)"', attributes)[1].split():
            assert f'<data id="{name}"' in html


def test_the_report_refers_to_nothing_outside_itself(page):
    targets = re.findall(r'\b(?:src|href)="([^"]*)"', page.html)
    assert {target[:5] for target in targets} == {"data:"}
    assert "default-src 'none'" in page.html


def test_a_notebook_gets_the_page_in_a_frame(page):
    assert unescape(re.search('srcdoc="([^"]*)"', page._repr_html_())[1]) == page.html


@pytest.mark.slow
def test_a_motifs_report_loads_no_plotting_or_graph_library():
    script = "import sys, loopan; loopan.report('1I-3-D'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "networkx", "pandas", "numba", "scipy"} & set(loaded)


@pytest.mark.slow
def test_with_no_stable_draw_the_signs_alone_answer():
    model = Model.from_matrix([[-1 if i == j else 1 for j in range(8)] for i in range(8)])
    page = report(model, scenario={"feed": {model.nodes[0]: 1}}, draws=20)
    assert "No draw is stable" in box(page, "happens")
    assert "its signs alone say: feed" in box(page, "happens")


@pytest.mark.slow
def test_parts_that_are_too_large_leave_their_reasons():
    result = report("; ".join(f"s{i} -* s{i}" for i in range(260)), draws=10)
    assert "too large to draw" in result.html
    assert "a verdict is limited" in result.html
    assert "Always stable" in box(result, "sure")
    assert any(note.startswith("The section Stability is left out") for note in result.notes)
    assert len(result.html) < 200_000
