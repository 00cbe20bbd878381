"""What a reader can choose in the conditions, and what each choice lights up in the digraph."""

import re
from html import escape
from typing import NamedTuple

from loopan.errors import listing
from loopan.render import formulas
from loopan.render.digraph.diagrams import link_key, loop_keys, variable_key
from loopan.render.document import Inline, Math
from loopan.render.views.conditions_levels import requirement
from loopan.symbolic import Conditions

_SYMBOL = re.compile(r"(?:\\Omega|\\eta)(?:_\{[^{}]*\})?|\b[La]_\{[^{}]*\}")
_LOOP_IN_MATHML = re.compile(r"<(msub|msubsup)>(?=<mi>L</mi><mrow><mn>(\d+)</mn></mrow>)")
_MOST_NAMED = 8


class _Target(NamedTuple):
    name: str
    keys: list[str]
    meaning: str


class Choices:
    """Finds loops and links by their symbols, so that any formula that holds some can be chosen."""

    def __init__(self, conditions: Conditions) -> None:
        model = self._model = conditions.model
        self._loops = {loop.symbol.name: loop for loop in conditions.loops}
        self._links = {model.symbol(x.target, x.source).name: x for x in model.links if x.sign}
        self._groups = {x.symbol.name: formulas.latex(x.in_loops) for x in conditions.groups}
        self._conditions = {requirement(conditions, x): x for x in conditions.conditions}
        self._used: dict[str, _Target] = {}

    def of_formula(self, latex: str, label: str = "") -> str:
        """The attributes that make an element choose the loops in `latex`, or its one link.

        Of an inequality, the loops that stand only on its destabilising side glow.
        """
        symbols = self._symbols(latex)
        symbols += self._symbols(" ".join(self._groups.get(symbol, "") for symbol in symbols))
        loops = [symbol for symbol in dict.fromkeys(symbols) if symbol in self._loops]
        if len(chosen := loops or symbols) == 1 and chosen[0] in (*loops, *self._links):
            return self._attributes(chosen, chosen, label + self._target(chosen[0]).meaning)
        _, relation, right = latex.partition("<")
        stabilising = set(self._symbols(right) if relation else loops)
        glowing = [symbol for symbol in loops if symbol not in stabilising]
        only = f" Glowing, as only on the destabilising side: {self._names(glowing)}."
        caption = f"{label}Lit: {self._names(loops)}.{only if glowing else ''}"
        return self._attributes(loops, glowing, caption)

    def of_heading(self, heading: Inline) -> str:
        """The attributes for the heading of a condition; for any other, none."""
        parts = heading if isinstance(heading, tuple) else ()
        needs = next((part for part in parts if part in self._conditions), None)
        if not isinstance(needs, Math):
            return ""
        condition, label = self._conditions[needs], f"{needs.text}. "
        if exact := condition.exact:
            return self.of_formula(formulas.latex(exact.weaker, "<", exact.stronger), label)
        level = condition.level if condition.criterion == "i" else 0
        positive = [name for name, x in self._loops.items() if x.sign > 0 and len(x.nodes) <= level]
        caption = f"{label}The positive loops of up to {level} variables: {self._names(positive)}."
        return self._attributes(positive, [], caption)

    def _attributes(self, lit: list[str], glowing: list[str], caption: str) -> str:
        values = {
            "data-lights": " ".join(self._target(symbol).name for symbol in lit),
            "data-glows": " ".join(self._target(symbol).name for symbol in glowing),
            "data-caption": caption,
        }
        written = "".join(f' {name}="{escape(value)}"' for name, value in values.items())
        return f' role="button" tabindex="0" aria-pressed="false"{written}' if lit else ""

    def marked(self, html: str) -> str:
        """`html` with each loop's symbol named, and classed by the loop's sign."""

        def opening(found: re.Match[str]) -> str:
            loop = self._loops[symbol := f"L_{{{found[2]}}}"]
            kind = "positive" if loop.sign > 0 else "negative"
            return f'<{found[1]} class="{kind}" data-loop="{self._target(symbol).name}">'

        return _LOOP_IN_MATHML.sub(opening, html)

    def targets(self) -> str:
        """For the script: the parts of the digraph that belong to each loop or link in use."""
        items = (
            f'<data id="{x.name}" value="{" ".join(x.keys)}">{escape(x.meaning)}</data>'
            for x in self._used.values()
        )
        return f"<div hidden>{''.join(items)}</div>"

    def _symbols(self, latex: str) -> list[str]:
        return list(dict.fromkeys(_SYMBOL.findall(re.sub(r"k_\{(\d+)\}", r"k\1", latex))))

    def _target(self, symbol: str) -> _Target:
        if symbol not in self._used:
            self._used[symbol] = self._loop(symbol) if symbol in self._loops else self._link(symbol)
        return self._used[symbol]

    def _loop(self, symbol: str) -> _Target:
        loop = self._loops[symbol]
        meaning = f"{loop.name}, a {'positive' if loop.sign > 0 else 'negative'} loop: {loop}"
        return _Target(loop.name, loop_keys(self._model, loop.nodes), meaning)

    def _link(self, symbol: str) -> _Target:
        link = self._links[symbol]
        key = link_key(self._model, link.source, link.target)
        ends = [variable_key(self._model, name) for name in (link.source, link.target)]
        target = "itself" if link.source == link.target else link.target
        sign = "positive" if link.sign == 1 else "negative"
        return _Target(key, [key, *ends], f"The {sign} effect of {link.source} on {target}")

    def _names(self, symbols: list[str]) -> str:
        names = sorted((self._loops[symbol].name for symbol in symbols), key=lambda x: int(x[1:]))
        return listing(names, _MOST_NAMED)
