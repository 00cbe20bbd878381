"""A complete LaTeX document as PDF, typeset by pdflatex."""

import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from loopan.errors import LimitError, LoopanError

_MOST_SECONDS = 120
_OPTIONS = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")
_INSTEAD = "or write LaTeX to a .tex file and typeset it elsewhere"


def find_pdflatex() -> str:
    """The path of pdflatex. Call it before long work, to fail early if there is none."""
    program = shutil.which("pdflatex")
    if program is None:
        raise LoopanError(
            "a PDF needs the program pdflatex, which is not installed; "
            f"install TeX Live, MacTeX or MiKTeX, {_INSTEAD}"
        )
    return program


def typeset(source: str, *, seconds: float = _MOST_SECONDS) -> bytes:
    """The PDF of `source`, made in a temporary folder within `seconds`."""
    command = [find_pdflatex(), *_OPTIONS, "page.tex"]
    with TemporaryDirectory(prefix="loopan-") as name:
        folder = Path(name)
        (folder / "page.tex").write_text(source, encoding="utf-8")
        try:
            run = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            raise LimitError(
                f"pdflatex did not finish in {seconds:g} seconds; ask for less, {_INSTEAD}"
            ) from None
        if run.returncode or not (folder / "page.pdf").exists():
            raise LoopanError(_failure((run.stdout + run.stderr).decode(errors="replace")))
        return (folder / "page.pdf").read_bytes()


def _failure(log: str) -> str:
    """What went wrong, from pdflatex's own words."""
    if missing := re.search(r"File `([^']+)' not found", log):
        return f"pdflatex lacks {missing[1]}; add it with your TeX package manager, {_INSTEAD}"
    errors = re.findall(r"^! ?(.+)", log, re.MULTILINE) or log.strip().splitlines()[-1:]
    return f"pdflatex failed: {errors[0].strip() if errors else 'it gave no reason'}"
