"""Polynomials and inequalities as plain text, as LaTeX that can break, and as Python."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from loopan.model import Model
from loopan.render.document import Block, Equation, Formula, Math, Paragraph, Table

if TYPE_CHECKING:
    import sympy

_GREEK = {r"\Omega": "Ω", r"\eta": "η", r"\Delta": "Δ"}
_LONGEST_UNBROKEN = 4
_LONGEST_PYTHON_SUM = 250
"""A longer sum is bracketed in parts: Python's parser overflows on a few thousand terms."""


class _Style(NamedTuple):
    name: int
    minus: str
    times: str
    power: str
    between_terms: str = " "
    between_runs: str = ""


_TEXT = _Style(0, "−", " ", "{}^{}")
_LATEX = _Style(1, "-", r"\,", "{}^{{{}}}", r" \allowbreak ", r"\allowbreak ")
_PYTHON = _Style(2, "-", "*", "{}**{}")


def formula(*parts: "sympy.Expr | str") -> Formula:
    """Expressions and relations such as ``=`` or ``<``, displayed in a row."""
    return Formula(*_joined(parts))


def equation(label: str, *parts: "sympy.Expr | str") -> Equation:
    """`formula`, numbered and labelled."""
    return Equation(*_joined(parts), label)


def row(parts: Iterable[Formula], text: str, latex: str) -> Formula:
    """Formulas one after another, with `text` or `latex` between them."""
    parts = list(parts)
    return Formula(text.join(x.text for x in parts), latex.join(x.latex for x in parts))


def math(*parts: "sympy.Expr | str") -> Math:
    """`formula`, within a line."""
    return Math(*_joined(parts))


def latex(*parts: "sympy.Expr | str") -> str:
    """`formula` as LaTeX with no marks for breaking."""
    return _row(parts, _LATEX._replace(between_terms=" ", between_runs=""))


def python(*parts: "sympy.Expr | str") -> str:
    """`formula` in Python's syntax, with names such as ``a_1_2``, ``L3`` and ``Omega_1_2``."""
    return _row(parts, _PYTHON)


def sign(value: int) -> Math:
    """+ or −, set as mathematics."""
    return Math("+", "+") if value > 0 else Math("−", "-")


def quotient(above: "sympy.Expr", below: "sympy.Expr") -> Math:
    """One product over another, within a line."""
    if below == 1:
        return math(above)
    (top, top_latex), (bottom, bottom_latex) = _joined((above,)), _joined((below,))
    if below.is_Mul:
        bottom, bottom_latex = f"({bottom})", f"({bottom_latex})"
    return Math(f"{top}/{bottom}", f"{top_latex}/{bottom_latex}")


def legend(model: Model) -> list[Block]:
    """What the symbols of `model` mean."""
    meaning = (
        Math("a(i,j)", "a_{i,j}"),
        " is the strength of the direct effect of variable ",
        Math("j", "j"),
        " on variable ",
        Math("i", "i"),
        ". It is positive: formulas carry the signs.",
    )
    rows = [
        (
            math(model.symbol(link.target, link.source)),
            sign(link.sign),
            link.source,
            "itself" if link.source == link.target else link.target,
        )
        for link in sorted(model.links, key=lambda link: model.index(link.target))
        if link.sign
    ]
    return [Paragraph(meaning), Table("symbols", ("Symbol", "Sign", "Effect of", "On"), rows)]


def _joined(parts: tuple["sympy.Expr | str", ...]) -> tuple[str, str]:
    return _row(parts, _TEXT), _row(parts, _LATEX)


def _row(parts: tuple["sympy.Expr | str", ...], style: _Style) -> str:
    written = (
        f"{style.between_terms}{part} " if isinstance(part, str) else _sum(part, style)
        for part in parts
    )
    return "".join(written).strip()


def _sum(expression: "sympy.Expr", style: _Style) -> str:
    """Positive terms come first, then the order is that of the symbols."""
    terms = sorted(
        _product(x, style) for x in (expression.args if expression.is_Add else [expression])
    )
    signs = (f"{style.between_terms}+ ", f"{style.between_terms}{style.minus} ")
    length = _LONGEST_PYTHON_SUM if style is _PYTHON else len(terms)
    sums = []
    for start in range(0, len(terms), length):
        (negative, _, first), *others = terms[start : start + length]
        rest = (signs[x] + text for x, _, text in others)
        sums.append("".join([style.minus * negative, first, *rest]))
    return sums[0] if len(sums) == 1 else " + ".join(f"({x})" for x in sums)


def _product(term: "sympy.Expr", style: _Style) -> tuple[bool, list[str], str]:
    """Whether a term is negative, its place among the others, and its magnitude."""
    coefficient, factors = term.as_coeff_mul()
    ordered = sorted(_factor(factor, style) for factor in factors)
    texts = [text for _, text in ordered]
    if abs(coefficient.p) != 1 or not texts:
        texts.insert(0, str(abs(coefficient.p)))
    runs = (style.times + style.between_runs).join(_runs(texts, style))
    return coefficient.p < 0, [key for key, _ in ordered], runs


def _runs(texts: list[str], style: _Style) -> Iterator[str]:
    """A long product in runs, between which a line may break."""
    length = len(texts) if len(texts) <= 2 * _LONGEST_UNBROKEN else _LONGEST_UNBROKEN
    return (style.times.join(texts[i : i + length]) for i in range(0, len(texts), length))


def _factor(factor: "sympy.Expr", style: _Style) -> tuple[str, str]:
    if factor.is_Symbol:
        return _order(factor.name), _spellings(factor.name)[style.name]
    if factor.is_Pow:
        key, base = _factor(factor.base, style)
        return key, style.power.format(base, factor.exp)
    text = _sum(factor, style)
    return f"~{len(text):09}", f"({text})"


@lru_cache(maxsize=2**14)
def _order(name: str) -> str:
    """Greek letters first, and numbers by value."""
    return re.sub(r"\d+", lambda number: number[0].zfill(6), name).replace("\\", " ")


@lru_cache(maxsize=2**14)
def cues_lowered(latex: str) -> str:
    """`latex` with the number of each cue, as in ``k2``, set as a subscript."""
    return re.sub(r"k(\d+)", r"k_{\1}", latex)


def _spellings(name: str) -> tuple[str, str, str]:
    """A symbol named in LaTeX, such as ``a_{1,k2}``, as text, LaTeX and Python."""
    letter, _, subscript = name.partition("_")
    subscript = subscript.strip("{}")
    typeset = cues_lowered(name)
    shown, spelt = _GREEK.get(letter, letter), letter.lstrip("\\")
    if "," in subscript:
        return f"{shown}({subscript})", typeset, f"{spelt}_{subscript.replace(',', '_')}"
    return shown + subscript, typeset, spelt + subscript
