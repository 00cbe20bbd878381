"""`loopan edit` in Chromium: how soon an edit shows its answers, and whether the page ever stalls.

The edit is a real key stroke that toggles a self-effect. The clock is the page's own, from that
stroke until the answer is in the page. It needs Chromium and chromedriver.
"""

import random
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import MODELS, Row, report
from loopan import Model, convert
from tests.editor.driving import Page, command
from tests.render.browser import TAB, chromium

EDITS = 7
STALL = 0.25
"""Seconds without a frame that would feel like a freeze."""

_WATCH = """(() => {
  window.timing = {stall: 0};
  addEventListener("keydown", () => timing = {stall: timing.stall, start: performance.now()}, true);
  const signs = {verdict: "#verdict .tag", share: "#share .meter"};
  new MutationObserver(() => {
    for (const [name, sign] of Object.entries(signs)) {
      if (document.getElementById(name).ariaBusy == "true") timing[name] = null;
      else if (timing[name] === null && document.querySelector(sign))
        timing[name] = (performance.now() - timing.start) / 1000;
    }
  }).observe(document.querySelector("aside"), {subtree: true, childList: true, attributes: true});
  new PerformanceObserver(tasks => {
    timing.stall = Math.max(timing.stall, ...tasks.getEntries().map(x => x.duration / 1000));
  }).observe({type: "longtask"});
})()"""


def watched(page: Page) -> Page:
    page.settled()
    page.browser.value(_WATCH)
    page.browser.press(TAB)
    return page


def edited(page: Page) -> tuple[float, float]:
    """The median seconds to the verdict and to the stable share, after one untimed edit."""
    times = []
    for _ in range(EDITS + 1):
        page.browser.press("s")
        times.append((page.until("timing.verdict"), page.until("timing.share")))
        page.settled()
    verdicts, shares = zip(*times[1:], strict=True)
    return statistics.median(verdicts), statistics.median(shares)


def dense(size: int, folder: str) -> Path:
    choose = random.Random(1).choice
    signs = [[-1 if i == j else choose((1, -1)) for j in range(size)] for i in range(size)]
    convert(Model.from_matrix(signs), output=(file := Path(folder, "dense.toml")))
    return file


def rows() -> Iterator[Row]:
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for work, source, target in (
            ("a motif", "1I-3-D", 0.2),
            ("31 variables", MODELS / "georges_bank.dia", 1),
        ):
            with command(source) as address:
                verdict, share = edited(watched(Page(browser, address)))
            measured = f"{verdict:.3f} s (the stable share: {share:.2f} s)"
            yield f"From an edit to its verdict, {work}", f"{target} s", measured, verdict <= target
        with command(dense(30, folder)) as address:
            page = watched(Page(browser, address))
            browser.press(*"s" * 20)
            page.until("timing.verdict")
            page.settled()
            stall = browser.value("timing.stall")
        measured = f"{stall:.2f} s" if stall else "under 0.05 s"
        work = "The page's longest stall in 20 quick edits, 30 variables with all 900 links"
        yield work, f"{STALL} s", measured, stall <= STALL


if __name__ == "__main__":
    report(rows())
