r"""Displayed formulas in LaTeX, broken at their ``\allowbreak`` marks to fit the page."""

import re
from functools import lru_cache

_PIECES_IN_A_PARAGRAPH = 2000  # TeX holds a whole paragraph in its fixed memory
_TABLE_TO_TEXT = 0.92  # an em of a table's type, in which the room is measured
_NUMBER_AND_INDENT = 5
_SCRIPT = re.compile(r"[_^](?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\w))")
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|[^\s{}_^]")
_WIDTHS = {
    **dict.fromkeys(["+", "-", "<", ">", "=", r"\leq", r"\geq", r"\times", r"\to"], 1.35),
    **dict.fromkeys([r"\sum", r"\prod", r"\det", r"\dots"], 1.6),
    **dict.fromkeys([r"\allowbreak", r"\text", r"\mathrm", r"\frac", r"\tfrac"], 0),
    **dict.fromkeys("(),[]", 0.4),
    r"\,": 0.17,
    r"\quad": 1,
    r"\qquad": 2,
}


@lru_cache(maxsize=4096)
def width(latex: str) -> float:
    """A generous estimate of the width of a formula, in em."""
    scripts = "".join(braced or single for braced, single in _SCRIPT.findall(latex))
    return _tokens_width(_SCRIPT.sub(" ", latex)) + 0.8 * _tokens_width(scripts)


def _tokens_width(latex: str) -> float:
    tokens = _TOKEN.findall(latex)
    return sum(_WIDTHS.get(x, 0.55 if x.isalnum() and not x.isupper() else 0.8) for x in tokens)


def numbered(latex: str, label: str, room: float) -> str:
    """An amsmath ``equation``, split into as many lines as `room` calls for."""
    lines = _lines(_pieces(latex), room * _TABLE_TO_TEXT - _NUMBER_AND_INDENT)
    body = lines[0]
    if len(lines) > 1:
        rows = " \\\\\n&\\quad ".join(lines)
        body = f"\\begin{{split}}\n&{rows}\n\\end{{split}}"
    return f"\\begin{{equation}}{label}\n{body}\n\\end{{equation}}"


def flowing(latex: str) -> str:
    """A formula of any length, set as a paragraph so that it can run over pages."""
    pieces = _pieces(latex)
    paragraphs = []
    for start in range(0, len(pieces), _PIECES_IN_A_PARAGRAPH):
        terms = "\\allowbreak\n".join(pieces[start : start + _PIECES_IN_A_PARAGRAPH])
        lead = "" if start else r"\hspace*{-2em}"
        paragraphs.append(
            f"{{\\leftskip=4em\\binoppenalty=10000\\noindent{lead}${{}}{terms}$\\par}}"
        )
    return "\n".join(paragraphs)


def _pieces(latex: str) -> list[str]:
    return [piece.strip() for piece in latex.split(r"\allowbreak")]


def _lines(pieces: list[str], room: float) -> list[str]:
    """`pieces` in lines. If they need several, a relation opens one."""
    too_long = width(" ".join(pieces)) > room
    pieces = _bracketed(pieces, room / 2) if too_long else pieces
    lines = pieces[:1]
    for piece in pieces[1:]:
        long_left = len(lines) > 1 or width(lines[-1]) > room / 3
        at_relation = too_long and long_left and piece.startswith(("<", ">"))
        if at_relation or width(f"{lines[-1]} {piece}") > room:
            lines.append(piece)
        else:
            lines[-1] += f" {piece}"
    return lines


def _bracketed(pieces: list[str], room: float) -> list[str]:
    """`pieces`, joined wherever a break would fall between brackets that fit into `room`."""
    joined: list[str] = []
    opened: list[int] = []
    for piece in pieces:
        joined.append(piece)
        for bracket in re.findall("[()]", piece):
            if bracket == "(":
                opened.append(len(joined) - 1)
            elif opened and width(whole := " ".join(joined[(start := opened.pop()) :])) <= room:
                joined[start:] = [whole]
    return joined
