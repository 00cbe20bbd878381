"""The report in Chromium: what the first screen holds, and what lights up."""

import pytest

from loopan.diagnosis import diagnose
from loopan.loading import load
from loopan.render.report import report
from loopan.symbolic import conditions, loops
from tests.render.browser import ENTER, ESCAPE, TAB, chromium
from tests.render.reading import odd_model

pytestmark = pytest.mark.system

FOREST = (
    "kelp *-> urchin; urchin *-> otter; urchin *-> lobster; kelp -> lobster; "
    "lobster *-> fishery; warming -* kelp; warming --> urchin"
)
SCENARIOS = ["heatwave: warming=+", "closure: fishery=-", "otters return: otter=+ and warming=+"]


@pytest.fixture(scope="module")
def page():
    return report("1I-3-D", draws=300, seed=4)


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


def steps(nodes):
    return set(zip(nodes, [*nodes[1:], nodes[0]], strict=True))


@pytest.mark.parametrize("size", [(1400, 900), (500, 1100)])
def test_the_first_screen_holds_the_answer_and_no_algebra(browser, show, size):
    show(report(load(FOREST, self_limit=True), scenario=SCENARIOS), *size)
    bottoms = browser.each("#happens, #sure, .blamed", "x.getBoundingClientRect().bottom")
    assert len(bottoms) == 3
    assert max(bottoms) <= browser.value("innerHeight")
    assert set(browser.each("math, .part table", "x.checkVisibility()")) == {False}
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("size", [(1400, 1000), (500, 900)])
def test_a_scenario_colours_the_digraph_and_a_blamed_loop_lights_up(browser, show, size):
    model = load(FOREST, self_limit=True)
    show(report(model, scenario=SCENARIOS, draws=1000), *size)
    browser.click(".outlook li:nth-child(2) strong")
    assert browser.each("#digraph text.rises", "x.textContent") == ["kelp", "lobster"]
    assert browser.each("#digraph text.falls", "x.textContent") == ["urchin", "otter", "fishery"]
    assert in_view(browser)
    browser.click(".blamed span")
    assert lit(browser, model) == steps(diagnose(model, rules=False).modes[0].loop)
    assert browser.each("#digraph :is(.rises, .falls)", "1") == []


@pytest.mark.parametrize("size", [(1400, 1000), (500, 900)])
def test_the_mouse_lights_loops_and_conditions_in_a_digraph_in_view(browser, show, page, size):
    show(page, *size)
    model = load("1I-3-D")
    browser.click("#conditions > summary")
    for loop in loops(model):
        browser.click(f'tr:has([data-lights="{loop.name}"]) td')
        assert lit(browser, model) == links_of(loop)
        assert str(loop) in browser.each("#chosen", "x.textContent")[0]
        assert in_view(browser)
    browser.click(".formula[data-lights]")
    assert lit(browser, model) == links_of(*conditions(model).conditions[0].loops)
    assert len(browser.each("#digraph path.glow", "1")) == 3  # the positive loop of the defence
    browser.click('.formula [data-loop="L5"]')
    assert lit(browser, model) == {("x2", "k"), ("k", "x2")}
    browser.click('#digraph text[data-keys="v2"]')
    assert lit(browser, model) == {("x1", "x3"), ("x3", "x1"), ("k", "x3")}
    assert browser.each("#assumptions img", "x.naturalWidth > 0") == [True]
    browser.click("#clear")
    assert browser.each("#digraph :is(.lit, .glow, .choosing)", "1") == []
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")


def test_the_keyboard_does_too(browser, show, page):
    show(page)
    model = load("1I-3-D")
    for _ in range(60):
        browser.press(TAB)
        if browser.value("document.activeElement.parentNode.id") == "conditions":
            browser.press(ENTER)
        if browser.value("document.activeElement.dataset.lights") == "L1":
            break
    browser.press(ENTER)
    assert lit(browser, model) == {("x1", "x1")}
    browser.press(TAB, " ")
    assert lit(browser, model) == {("k", "k")}
    assert browser.each('[aria-pressed="true"]', "x.dataset.lights") == ["L2"]
    browser.press(ESCAPE)
    assert lit(browser, model) == set()


def test_odd_names_stay_text_in_the_browser(browser, show):
    model, name = odd_model(), '<u>"cull"</u> & $title'
    show(report(model, scenario={name: {model.nodes[0]: -1}}, draws=100))
    assert browser.each("h1", "x.textContent") == [browser.value("document.title")] == [model.title]
    assert browser.each("#digraph text[data-keys]", "x.textContent") == list(model.nodes)
    assert browser.each("#responses > .bars th", "x.textContent")[1:] == [name, *model.nodes]
    assert browser.each("script, u, i:not(.bar *), b:not([class], .blamed *)", "x.tagName") == [
        "SCRIPT"
    ]
    longest = loops(model)[-1]
    browser.click("#conditions > summary")
    browser.click(f'[data-lights="{longest.name}"]')
    assert lit(browser, model) == links_of(longest)
    assert browser.each("#chosen", "x.textContent")[0].endswith(str(longest))


@pytest.mark.shared
def test_the_flounder_report_answers_and_closes_in_on_a_loop(browser, show, shared):
    model = load(shared / "models" / "summer_flounder.dia", self_limit=True)
    show(report(model, press="Temperature"))
    assert "Likely to rise: Natural Mortality" in browser.each("#happens", "x.textContent")[0]
    assert "rarely stable" in browser.each("#sure", "x.textContent")[0]
    whole = browser.each("#digraph svg", "x.viewBox.baseVal.width")
    browser.click(".blamed span")
    assert lit(browser, model) == steps(["Total Landings", "Fluke SSB"])
    assert browser.each("#digraph svg", "x.viewBox.baseVal.width") < whole
    assert in_view(browser)
