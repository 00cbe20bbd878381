"""Models in Markdown: a fenced block, or tables."""

import re
from collections.abc import Callable, Iterator

from loopan.errors import InputError, listing
from loopan.formats import limits
from loopan.formats.tabular.sheets import Cells, Sheet

_FENCE = re.compile(
    r"^[ \t]*+(?:(?:`{3,}+|~{3,}+) ?(?:[\w-]++(?: \w++=.*)?|\{[^}\n]*+\})?|\{\{< ?/?mermaid ?>\}\})"
    r"[ \t]*+$",
    re.MULTILINE,
)
_RULE = re.compile(r"^[ \t]*+(?=.*\|)(?=.*(?:--|:-|-:)|\|-\|)[-|: \t]++$", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)(\w.*|[-+−?][\d.]*)\1")


def unfenced(text: str, *kinds: Callable[[str], bool]) -> tuple[str, list[str]]:
    """The fenced block that holds the model, at its own line numbers, or else all of `text`.

    Each of `kinds` tells a kind of model, and the first kind that is found wins.
    """
    fences = list(_FENCE.finditer(text)) if any(x in text for x in ("```", "~~~", "{{<")) else []
    if len(fences) == 1:  # half of the fence was pasted
        return _FENCE.sub("", text), []
    spans = [(a.end(), b.start()) for a, b in zip(fences[::2], fences[1::2], strict=False)]
    found = ([(start, end) for start, end in spans if fits(text[start:end])] for fits in kinds)
    models = next(filter(None, found), [])
    if len(models) > 1:
        lines = listing((text.count("\n", 0, start) + 1 for start, _ in models[:13]))
        raise InputError(f"the blocks at lines {lines} each hold a model; keep one")
    if not spans or not (models or len(spans) == 1):
        return text, []
    start, end = (models or spans)[0]
    around = _FENCE.sub("", f"{text[:start]}\n{text[end:]}")
    if not models and has_table(around):
        return text, []
    notes = ["The text around the fenced block was ignored."] if around.strip() else []
    return "\n" * text.count("\n", 0, start) + text[start:end], notes


def has_table(text: str) -> bool:
    """Whether `text` has the rule that stands under the header of a table."""
    return "|" in text and bool(_RULE.search(text))


def tables(text: str) -> list[Sheet]:
    """Each table, named by its number."""
    limits.check(text.count("\n|"), limits.LINKS + 1, "links")
    limits.check(text.count("\n"), limits.LINES, "lines")
    return [
        Sheet(f"table {number}", cells.copy, unit="line")
        for number, cells in enumerate(_tables(text.split("\n")), 1)
    ]


def _tables(lines: list[str]) -> Iterator[Cells]:
    cells: Cells = {}
    for number, line in enumerate([*lines, ""], 1):
        if cells and "|" in line:
            cells[number] = _cells(line)
        elif cells:
            yield cells
            cells = {}
        elif number > 1 and _RULE.match(line):
            cells = {number - 1: _cells(lines[number - 2])}


def _cells(line: str) -> dict[int, str]:
    parts = re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
    limits.check(len(parts), limits.COLUMNS, "columns")
    return {column: _plain(text) for column, part in enumerate(parts, 1) if (text := part.strip())}


def _plain(text: str) -> str:
    while found := _EMPHASIS.fullmatch(text):
        text = found[2]
    return re.sub(r"\\([^\w\s])", r"\1", text) if "\\" in text else text
