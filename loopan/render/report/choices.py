"""What a reader can choose in the conditions, and what each choice lights up in the digraph."""

import re
from html import unescape
from typing import TYPE_CHECKING, NamedTuple

from loopan.errors import listing
from loopan.render import formulas
from loopan.render.digraph.diagrams import loop_keys
from loopan.render.document import Equation, Formula
from loopan.render.report.markup import choosable, text
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import gain_symbol

if TYPE_CHECKING:
    from loopan.symbolic.results import Conditions

_SYMBOL = re.compile(r"(?:\\Omega|\\eta)(?:_\{[^{}]*\})?|(?<![a-z])[Lg]_\{[^{}]*\}")
_LOOP_IN_MATHML = re.compile(
    r"<(msub|msubsup)>(?=<mi>([Lg])</mi><mrow>((?:<mrow>.*?</mrow>|.)*?)</mrow>)"
)
_LABEL = re.compile(r"(?:block\W(\d+))?\W?(feedback|determinant|routh)")
_MOST_NAMED = 8


class _Lit(NamedTuple):
    """Some loops, those among them that glow, and why they do."""

    loops: list[Loop]
    glowing: list[Loop]
    why: str


class Choices:
    """Finds loops by their symbols, so that any formula that holds some can be chosen."""

    def __init__(self, conditions: "Conditions") -> None:
        model = self._model = conditions.model
        loops = [*conditions.loops, *(x for block in conditions.blocks for x in block.loops)]
        self._loops = {loop.symbol.name: loop for loop in loops}
        self._loops |= {gain_symbol(model, x.nodes).name: x for x in loops if len(x.nodes) > 1}
        self._groups = {x.symbol.name: formulas.latex(x.in_loops) for x in conditions.groups}
        self._blocks = [block for block in conditions.blocks if block.draws]
        self._used: dict[str, Loop] = {}

    def of_formula(self, formula: Formula) -> str:
        """The attributes that make an element choose the loops of `formula`."""
        label = formula.label if isinstance(formula, Equation) else ""
        return self.of_symbols(formula.latex) or self._attributes(self._behind(label))

    def of_symbols(self, latex: str) -> str:
        """Those for the loops in `latex`. What stands only on its destabilising side glows."""
        loops = self._loops_in(latex)
        _, relation, right = latex.rpartition("<")
        stabilising = self._loops_in(right) if relation else loops
        glowing = [loop for loop in loops if loop not in stabilising]
        return self._attributes(_Lit(loops, glowing, "only on the destabilising side"))

    def _behind(self, label: str) -> _Lit:
        """For a condition that is stated by level and names no loop, those that break it."""
        if not (found := _LABEL.match(label)):
            return _Lit([], [], "")
        block = self._blocks[int(found[1] or 1) - 1]
        own = {"feedback": block.runaway.loops, "determinant": block.oscillation.loops}
        either = (*block.runaway.loops, *block.oscillation.loops)
        loops = list(dict.fromkeys(own.get(found[2]) or either))
        return _Lit(loops, loops, "most often to blame in random draws")

    def _attributes(self, lit: _Lit) -> str:
        if not lit.loops:
            return ""
        self._used |= {loop.name: loop for loop in lit.loops}
        caption = f"Lit: {_names(lit.loops)}."
        if lit.glowing:
            caption += f" Glowing, as {lit.why}: {_names(lit.glowing)}."
        lights, glows = ([loop.name for loop in loops] for loops in (lit.loops, lit.glowing))
        if len(lit.loops) == 1:
            return choosable(_meaning(lit.loops[0]), lights=lights, glows=lights)
        return choosable(caption, lights=lights, glows=glows)

    def marked(self, html: str) -> str:
        """`html` with the symbol of each loop or gain named, and classed by the loop's sign."""

        def opening(found: re.Match[str]) -> str:
            subscript = unescape(re.sub("<[^>]*>", "", found[3]))
            if not (loop := self._loops.get(f"{found[2]}_{{{subscript}}}")):
                return found[0]
            self._used[loop.name] = loop
            return f'<{found[1]} class="{_sign(loop)}" data-loop="{loop.name}">'

        return _LOOP_IN_MATHML.sub(opening, html)

    def targets(self) -> str:
        """For the script: the parts of the digraph that belong to each loop in use."""
        items = (
            f'<data id="{name}" value="{" ".join(loop_keys(self._model, loop.nodes))}">'
            f"{text(_meaning(loop))}</data>"
            for name, loop in self._used.items()
        )
        return f"<div hidden>{''.join(items)}</div>"

    def _loops_in(self, latex: str) -> list[Loop]:
        symbols = _symbols(latex)
        symbols += _symbols(" ".join(self._groups.get(symbol, "") for symbol in symbols))
        return list(dict.fromkeys(self._loops[x] for x in symbols if x in self._loops))


def _symbols(latex: str) -> list[str]:
    return _SYMBOL.findall(re.sub(r"k_\{(\d+)\}", r"k\1", latex))


def _sign(loop: Loop) -> str:
    return "positive" if loop.sign > 0 else "negative"


def _meaning(loop: Loop) -> str:
    return f"{loop.name}, a {_sign(loop)} loop: {loop}"


def _names(loops: list[Loop]) -> str:
    return listing(sorted((loop.name for loop in loops), key=lambda x: int(x[1:])), _MOST_NAMED)
