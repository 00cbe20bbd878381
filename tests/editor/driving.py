"""The real command on a free port, and its page under a real mouse and keyboard."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from tests.render.browser import ENTER

CONTROL, SHIFT, DELETE, RIGHT, DOWN = "\ue009", "\ue008", "\ue017", "\ue014", "\ue015"


@contextmanager
def command(*arguments, folder=None, port=0):
    """The address that ``loopan edit`` prints. Ctrl-C must end it cleanly."""
    line = [sys.executable, "-m", "loopan", "edit", *arguments, "--no-browser", "--port", port]
    with subprocess.Popen(
        list(map(str, line)),
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=30)[1]
            print(errors, file=sys.stderr)
        assert process.returncode == 0
        assert "Traceback" not in errors


class Page:
    def __init__(self, browser, address, width=1440, height=900):
        self.browser = browser
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        browser.call("/window/rect", {"width": width, "height": height + 200})
        self.devtools("Emulation.setDeviceMetricsOverride", **size)
        browser.call("/url", {"url": address})
        self.until("document.querySelector('#inspector').children.length")

    def devtools(self, name, **parameters):
        return self.browser.call("/goog/cdp/execute", {"cmd": name, "params": parameters})

    def until(self, expression, seconds=90):
        deadline = time.monotonic() + seconds
        while not (value := self.browser.value(expression)):
            assert time.monotonic() < deadline, f"{expression}\n{self.text('body')}"
            time.sleep(0.03)
        return value

    def settled(self):
        self.until("!document.querySelector('[aria-busy=true]:not([hidden]), .awaited')")

    def text(self, selector):
        return self.browser.value(f"document.querySelector({json.dumps(selector)}).innerText")

    def shows(self, selector, text):
        """Wait until `text` stands there, and is not marked as stale."""
        found = f"document.querySelector({json.dumps(selector)})"
        self.until(f"{found}?.innerText.includes({json.dumps(text)}) && {found}.ariaBusy != 'true'")

    def names(self):
        return self.browser.each(".variable", "x.ariaLabel")

    def centre(self, name, part=".box"):
        found = f"[...document.querySelectorAll('.variable')].find(x => x.ariaLabel == {name!r})"
        box = self.until(f"{found}?.querySelector('{part}').getBoundingClientRect()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def mouse(self, *steps):
        """Each step is a place to move to, or ``Down`` or ``Up``."""
        actions = [
            {"type": f"pointer{x}", "button": 0}
            if isinstance(x, str)
            else {"type": "pointerMove", "x": round(x[0]), "y": round(x[1]), "duration": 0}
            for x in steps
        ]
        self.browser.call(
            "/actions", {"actions": [{"type": "pointer", "id": "m", "actions": actions}]}
        )

    def click(self, place, times=1):
        self.mouse(place, *["Down", "Up"] * times)

    def drag(self, start, end):
        self.mouse(start, "Down", [(a + b) / 2 for a, b in zip(start, end, strict=True)], end, "Up")

    def chord(self, *keys):
        strokes = [{"type": "keyDown", "value": key} for key in keys]
        strokes += [{"type": "keyUp", "value": key} for key in reversed(keys)]
        self.browser.call(
            "/actions", {"actions": [{"type": "key", "id": "keys", "actions": strokes}]}
        )

    def add(self, name, place=None):
        if place:
            self.click(place, times=2)
        else:
            self.browser.press("n")
        self.browser.press(*name, ENTER)
        self.centre(name)

    def link(self, source, target):
        self.drag(self.centre(source, ".handle"), self.centre(target))

    def choose(self, selector, text):
        """Click the option of a list that starts with `text`."""
        options = self.browser.each(f"{selector} option", "x.text")
        number = next(i for i, x in enumerate(options, 1) if x.startswith(text))
        self.browser.click(f"{selector} option:nth-child({number})")

    def upload(self, selector, path):
        found = self.browser.call("/element", {"using": "css selector", "value": selector})
        self.browser.call(f"/element/{next(iter(found.values()))}/value", {"text": str(path)})

    def downloaded(self, path):
        deadline = time.monotonic() + 120
        while not (path.exists() and path.stat().st_size):
            assert time.monotonic() < deadline, self.text("#toast")
            time.sleep(0.1)
        return path
