"""The editor as it is used: the real command, and Chromium with real mouse and key events."""

from urllib.parse import urlsplit

import pytest

from loopan.formats import native
from loopan.loading import load
from tests.editor.driving import CONTROL, DELETE, DOWN, RIGHT, SHIFT, Page, command
from tests.editor.test_answers import dense
from tests.render.browser import ENTER, ESCAPE, TAB, chromium

pytestmark = pytest.mark.system

CHAIN = "kelp *-> urchin; urchin *-> otter"


@pytest.fixture
def browser():
    with chromium() as browser:
        yield browser
        assert [x for x in browser.complaints() if "/api/" not in x["message"]] == []


@pytest.fixture
def file(tmp_path):
    (tmp_path / "kelp.toml").write_text(native.write(load(CHAIN, self_limit=True)))
    return tmp_path / "kelp.toml"


def responses(page):
    page.until("document.querySelector('#badges > :not(.pressed)')")
    return page.browser.each("#badges > :not(.pressed)", "x.textContent")


def save(page):
    page.chord(CONTROL, "s")
    page.shows("#file", "· saved")


def test_otter_urchin_and_kelp_from_nothing(browser, tmp_path, cli):
    with command(folder=tmp_path) as address:
        page = Page(browser, address)
        browser.click("#self-limited")
        for name, place in {"kelp": (480, 650), "urchin": (330, 450), "otter": (480, 250)}.items():
            page.add(name, place)
        page.link("urchin", "kelp")
        page.link("otter", "urchin")
        page.shows("#verdict", "No variable limits itself")
        browser.click("#self-limit")
        page.shows("#verdict", "Stable at all strengths")
        page.shows("#share", "100%")
        page.click(page.centre("otter"))
        assert responses(page) == ["▲", "▼", "▲"]

        browser.click("[data-kind='+']")
        page.link("kelp", "otter")
        page.shows("#verdict", "Depends on the strengths")
        page.shows("#share", "kelp → otter → urchin → kelp")
        assert len(browser.each("#glows path", "1")) == 3
        page.settled()
        assert browser.each("#conditions math", "1")
        browser.click("#undo")
        page.shows("#verdict", "Stable at all strengths")
        assert browser.each("#glows path", "1") == []
        browser.click("#redo")
        page.shows("#verdict", "Verdict")
        page.drag(page.centre("otter"), (700, 250))
        page.settled()
        verdict = page.text("#verdict .tag")

        browser.click("#save")
        browser.press(*"otters", ENTER)
        page.shows("#file", "otters.toml · saved")
    saved = tmp_path / "otters.toml"
    assert list(tmp_path.iterdir()) == [saved]
    assert load(saved) == load(f"{CHAIN}; kelp -> otter", self_limit=True)
    assert load(saved).positions["otter"][0] > load(saved).positions["kelp"][0] + 100
    result = cli("stability", saved, "--format", "json").json
    assert (result["verdict"], result["status"]) == (verdict, "dependent")


def test_the_keyboard_alone_will_do(browser, tmp_path):
    with command("new.toml", folder=tmp_path) as address:
        page = Page(browser, address)
        for name in ("kelp", "urchin", "spare", "seal"):
            page.add(name)
        browser.press("r", *"otter", ENTER)
        page.centre("otter")
        page.chord(SHIFT, TAB)
        browser.press(DELETE)
        page.until("document.querySelectorAll('.variable').length == 3")
        browser.press(TAB, TAB, "l", TAB, TAB, ENTER)  # urchin eats kelp
        page.until("document.querySelectorAll('#lines .line').length == 4")
        browser.press(TAB, TAB, "s", "u", "3", "l", TAB, TAB, ENTER)  # otter may harm urchin
        page.until("document.querySelector('#lines .uncertain')")
        before = page.centre("urchin")
        browser.press(RIGHT, DOWN, ENTER, ENTER)
        page.shows("#responses", "never stable")
        assert browser.each("#badges > *", "x.textContent") == ["pressed down"]
        assert all(a > b for a, b in zip(page.centre("urchin"), before, strict=True))
        browser.press(ESCAPE, "n", *"mistake", ENTER)
        page.centre("mistake")
        page.chord(CONTROL, "z")
        save(page)
    drawn = "kelp *-> urchin; otter --* urchin; kelp -* kelp; urchin -* urchin"
    assert load(tmp_path / "new.toml") == load(drawn)


HOLD_CHANGES = """(() => {
    const send = fetch, held = new Promise(go => window.release = go);
    window.fetch = (to, ...rest) => (to == "api/change" ? held : Promise.resolve())
        .then(() => send(to, ...rest));
})()"""


def test_a_link_that_is_begun_outlasts_the_reply_to_an_earlier_edit(browser, file):
    with command(file) as address:
        page = Page(browser, address)
        page.click(page.centre("otter"))
        browser.value(HOLD_CHANGES)
        browser.press("s", "3", "l", TAB)
        browser.value("release()")
        page.until("document.querySelectorAll('#lines .line').length == 4")
        browser.press(ENTER)
        page.until("document.querySelectorAll('#lines .line').length == 5", seconds=20)
        save(page)
    assert load(file) == load(f"{CHAIN}; kelp -* kelp; urchin -* urchin; otter -* kelp")


def test_a_defence_gets_a_side_effect_and_another_timing(browser, tmp_path):
    (file := tmp_path / "web.toml").write_text('links = ["x1 *-> x2", "x1 *-> x3", "x1 -* x1"]')
    with command(file) as address:
        page = Page(browser, address)
        ends = zip(page.centre("x1"), page.centre("x2"), strict=True)
        page.click([(a + b) / 2 for a, b in ends])
        browser.click("#defend")
        page.centre("cue")
        page.choose("#cue0-side-effect", "x3 eats more x1")
        page.shows("#verdict", "U_ii")
        save(page)
        assert load(file).matrix == load("1I-3-D").matrix
        page.choose("#timing", "Instantaneous")
        page.shows("#file", "unsaved")
        save(page)
        assert load(file) == load("1I-3-I")


def test_unsaved_work_survives_a_reload_and_a_stopped_server(browser, file, tmp_path):
    with command(file) as address:
        page = Page(browser, address)
        page.add("orca")
        browser.call("/refresh", {})
        page.shows("#banner", "unsaved work is back")
        page.add("shark")
    browser.press("s")
    page.shows("#banner", "has stopped")
    page.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path / "d"))
    browser.click("#rescue")
    assert load(page.downloaded(tmp_path / "d" / "kelp.toml")).nodes[3:] == ("orca", "shark")
    browser.value("sessionStorage.clear()")  # as in a new tab
    with command(file, port=urlsplit(address).port) as address:
        page = Page(browser, address)
        page.centre("shark")
        assert len(load(file)) == 3
        save(page)
        browser.call("/refresh", {})
        page.centre("shark")
        assert browser.value("localStorage.length") == 0
    assert load(file).nodes[3:] == ("orca", "shark")


def test_a_changed_file_asks_for_another_name(browser, file):
    with command(file) as address:
        page = Page(browser, address)
        page.add("orca")
        file.write_text('nodes = ["theirs"]')
        browser.click("#save")
        page.shows("#save-problem", "has changed")
        browser.press(ENTER)
        page.shows("#file", "kelp 2.toml · saved")
    assert load(file).nodes == ("theirs",)
    assert "orca" in load(file.with_name("kelp 2.toml")).nodes


def test_motifs_and_files_open_and_exports_download(browser, file, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    (tmp_path / "odd.toml").write_text(native.write(load("1I-3-D").renamed({"x1": name})))
    with command(file) as address:
        page = Page(browser, address)
        browser.click("#open")
        browser.click("#choose-motif")
        page.until("document.querySelector('#preview svg')")
        browser.click("#motif-1I-4-D")
        page.shows("#verdict", "U_i")
        assert "kelp.toml" not in page.text("#file")  # Save must not put the motif there
        page.upload("#picker", tmp_path / "odd.toml")
        page.click(page.centre(name))
        page.shows("#responses", name)
        page.settled()
        for summary in browser.each("summary", "x.id"):
            browser.click(f"#{summary}")
        assert browser.each("img", "1") == []
        page.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
        for kind, ending, start in (
            ("png", ".png", b"\x89PNG"),
            ("conditions", "-conditions.tex", b"\\documentclass"),
            ("report", ".html", b"<!doctype html>"),
        ):
            browser.click("#export")
            browser.click(f"[data-export={kind}]")
            assert start in page.downloaded(tmp_path / f"odd{ending}").read_bytes()[:500]


def test_a_stale_answer_is_never_current_and_a_dense_model_stays_editable(browser, tmp_path):
    (file := tmp_path / "dense.toml").write_text(native.write(dense(30)))
    with command(file) as address:
        page = Page(browser, address)
        page.shows("#verdict", "strengths")
        # Whenever the lone variable is drawn, any current verdict must be the one it causes.
        browser.value(
            """(window.wrong = [], new MutationObserver(() => {
              const card = document.querySelector('#verdict');
              const lone = document.querySelector('#v30');
              if (lone && card.ariaBusy != 'true' && !card.textContent.includes('Never stable'))
                wrong.push(card.textContent);
            }).observe(document.body, {subtree: true, childList: true, attributes: true}))"""
        )
        browser.click("#self-limited")
        for name in "abc":
            page.add(name)
        page.shows("#verdict", "Never stable")
        assert browser.value("wrong") == []
