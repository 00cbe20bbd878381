"""The report, as text and in a browser."""

import re
from html import unescape

import pytest

from loopan.criteria import stability
from loopan.loading import load
from loopan.model import Model
from loopan.render import to_document
from loopan.render.document import Paragraph
from loopan.render.report import report
from loopan.render.writers import html
from loopan.response import press
from loopan.sampling import simulate
from loopan.symbolic import conditions, loops
from tests.render.browser import ENTER, ESCAPE, TAB, chromium
from tests.render.reading import odd_model


@pytest.fixture(scope="module")
def page():
    return report("1I-3-D", draws=300, seed=4)


def test_the_report_says_what_the_results_say(page):
    for result in (
        stability("1I-3-D"),
        conditions("1I-3-D"),
        press("1I-3-D"),
        simulate("1I-3-D", draws=300, seed=4),
    ):
        paragraphs = [x for x in to_document(result).shown if isinstance(x, Paragraph)]
        assert paragraphs
        assert [x for x in paragraphs if html.block(x) not in page.html] == []
    cards = re.findall(r"<small>(.*?)</small><strong>(.*?)</strong>", page.html)
    assert cards[:2] == [("Certain", "Not always stable"), ("Rule of thumb", "Verdict U_ii")]
    assert cards[2] == ("Estimate", f"{result.stable.share:.0%} stable")


def test_the_report_refers_to_nothing_outside_itself(page):
    targets = re.findall(r'\b(?:src|href)="([^"]*)"', page.html)
    assert {target[0] if target[0] == "#" else target[:5] for target in targets} == {"#", "data:"}
    assert all(f'id="{target[1:]}"' in page.html for target in targets if target[0] == "#")


def test_a_notebook_gets_the_page_in_a_frame(page):
    assert unescape(re.search('srcdoc="([^"]*)"', page._repr_html_())[1]) == page.html


def test_the_command_writes_the_page_and_qualifies_what_is_certain(cli, tmp_path):
    outcome = cli("report", "a -> a; a -<> b", "--draws", "10", "-o", tmp_path / "a.html")
    text = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "unknown sign are left out" in outcome.err
    assert "<strong>Never stable</strong>" in text
    assert "without the links of unknown sign" in text


@pytest.mark.slow
def test_conditions_that_are_too_large_stop_at_a_lower_level():
    dense = Model.from_matrix([[1 if i > j else -1 for j in range(10)] for i in range(10)])
    result = report(dense, draws=10)
    assert "Left out in part:" in result.html
    assert "conditions up to level 4 of 10" in result.html
    assert "Conditions is cut short" in result.notes[-1]


@pytest.mark.slow
def test_parts_that_are_too_large_leave_their_reasons():
    result = report("; ".join(f"s{i} -* s{i}" for i in range(260)), draws=10)
    assert "too large to draw" in result.html
    assert "a verdict is limited" in result.html
    assert "<strong>Always stable</strong>" in result.html
    assert len(result.html) < 200_000


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture
def show(browser, tmp_path):
    def opening(page, *size):
        page.save(tmp_path / "report.html")
        browser.open(tmp_path / "report.html", *size)

    yield opening
    assert browser.complaints() == []


def lit(browser, model, state="lit"):
    """The links whose marks are lit."""
    keys = browser.each(f"#digraph .{state}:not(path)", "x.dataset.keys")
    ends = (key.split("-") for key in keys if "-" in key)
    return {tuple(model.nodes[int(end[1:])] for end in pair) for pair in ends}


def links_of(*chosen):
    return {(link.source, link.target) for loop in chosen for link in loop.links}


def in_view(browser):
    box = browser.each("#digraph svg", "x.getBoundingClientRect().toJSON()")[0]
    return box["height"] > 150 and 0 <= box["top"] < box["bottom"] <= browser.value("innerHeight")


@pytest.mark.system
@pytest.mark.parametrize("size", [(1400, 1000), (500, 900)])
def test_the_mouse_lights_loops_and_conditions_in_a_digraph_in_view(browser, show, page, size):
    show(page, *size)
    model = load("1I-3-D")
    for loop in loops(model):
        browser.click(f'tr:has([data-lights="{loop.name}"]) td')
        assert lit(browser, model) == links_of(loop)
        assert str(loop) in browser.each("#chosen", "x.textContent")[0]
        assert in_view(browser)
    browser.click("h3 [data-lights]")
    assert lit(browser, model) == links_of(*conditions(model).conditions[0].loops)
    assert len(browser.each("#digraph path.glow", "1")) == 3  # the positive loop of the defence
    browser.click('.formula [data-loop="L5"]')
    assert lit(browser, model) == {("x2", "k"), ("k", "x2")}
    browser.click('#digraph text[data-keys="v2"]')
    assert lit(browser, model) == {("x1", "x3"), ("x3", "x1"), ("k", "x3")}
    browser.click("#clear")
    assert browser.each("#digraph :is(.lit, .glow, .choosing)", "1") == []
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.system
def test_the_keyboard_does_too(browser, show, page):
    show(page)
    model = load("1I-3-D")
    for _ in range(40):
        browser.press(TAB)
        if browser.value("document.activeElement.dataset.lights") == "L1":
            break
    browser.press(ENTER)
    assert lit(browser, model) == {("x1", "x1")}
    browser.press(TAB, " ")
    assert lit(browser, model) == {("k", "k")}
    assert browser.each('[aria-pressed="true"]', "x.dataset.lights") == ["L2"]
    browser.press(ESCAPE)
    assert lit(browser, model) == set()


@pytest.mark.system
def test_odd_names_stay_text_in_the_browser(browser, show):
    model = odd_model()
    show(report(model, draws=100))
    assert browser.each("h1", "x.textContent") == [browser.value("document.title")] == [model.title]
    assert browser.each("#digraph text[data-keys]", "x.textContent") == list(model.nodes)
    assert browser.each("script, b, i", "x.tagName") == ["SCRIPT"]
    assert browser.each("img", "x.naturalWidth > 0") == [True] * 3
    assert min(browser.each("h3 math", "x.getBoundingClientRect().width")) > 0
    longest = loops(model)[-1]
    browser.click(f'[data-lights="{longest.name}"]')
    assert lit(browser, model) == links_of(longest)
    assert browser.each("#chosen", "x.textContent")[0].endswith(str(longest))


@pytest.mark.system
@pytest.mark.shared
def test_the_flounder_report_closes_in_on_a_loop(browser, show, shared):
    model = load(shared / "models" / "summer_flounder.dia", self_limit=True)
    show(report(model))
    assert "at most" in browser.each("#conditions .left-out", "x.textContent")[0]
    whole = browser.each("#digraph svg", "x.viewBox.baseVal.width")
    loop = loops(model, up_to=2)[-1]
    browser.click(f'[data-lights="{loop.name}"]')
    assert lit(browser, model) == links_of(loop)
    assert browser.each("#digraph svg", "x.viewBox.baseVal.width") < whole
    assert in_view(browser)
