"""What the parts of the short account of conditions share: loops in words, and bookkeeping."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from loopan.errors import listing
from loopan.render.document import Equation, Formula, Inline, Reference
from loopan.render.formulas import math
from loopan.render.views.words import SIGNS, loop_words
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import is_self_limitation

_SHORT_PATH = 40


class Detail(NamedTuple):
    """How much is said."""

    blocks: int
    """The most blocks whose conditions are stated."""
    symbols: int
    """The most symbols in an inequality in gains; more in strengths, which are shorter."""
    loops: int
    """The most loops that a sentence names, and the most groups that are explained."""
    simpler: bool
    """Whether to give what is sufficient for each inequality."""


class Ledger:
    """Numbers the equations of a document, and remembers the loops that it uses."""

    def __init__(self) -> None:
        self.strengths: set[Loop] = set()
        """Loops whose strength stands in a formula."""
        self.gains: set[Loop] = set()
        """Loops whose gain does."""
        self.mentioned: set[Loop] = set()
        """Loops that a sentence names."""
        self._equations = 0

    def equation(self, label: str, shown: Formula) -> tuple[Equation, Reference]:
        """The next equation, and the way to cite it."""
        self._equations += 1
        return Equation(shown.text, shown.latex, label), Reference(label, self._equations)

    def word(self, loop: Loop) -> Inline:
        """A loop in a sentence: spelt out, unless that is long and has been done before."""
        again = loop in self.mentioned and _is_long(loop)
        self.mentioned.add(loop)
        return (f"the {SIGNS[loop.sign]} loop ", math(loop.symbol)) if again else phrase(loop)

    def words(self, loops: Sequence[Loop], most: int) -> Inline:
        """Some loops in a sentence. Unless they are few and short, the first alone is spelt out."""
        first, others = self.word(loops[0]), loops[1:most]
        if len(loops) <= min(most, 2) and not any(map(_is_long, others)):
            return joined([first, *map(self.word, others)])
        self.mentioned.update(others)
        more = [f"{len(loops) - most} more"] * (len(loops) > most)
        return (first, " (with ", joined([*(math(x.symbol) for x in others), *more]), ")")

    def positive(self, loops: Sequence[Loop], most: int) -> Inline:
        """Positive loops as the subject of a sentence. Two are spelt out."""
        spelt, others = loops[: min(most, 2)], loops[2:most]
        self.mentioned.update(loops[:most])
        paths = [loop_words(loop.nodes) for loop in spelt]
        if len(loops) == 1 or any(len(loop.nodes) == 1 for loop in spelt):
            subject = " and ".join(map(phrase, spelt))
        else:
            subject = f"the positive loop{'s' * (len(spelt) > 1)} {' and '.join(paths)}"
        more = [f"{len(loops) - most} more"] * (len(loops) > most)
        rest: list[Inline] = [*(math(loop.symbol) for loop in others), *more]
        return (f"T{subject[1:]}", (", with ", joined(rest), ",") if rest else "")

    def product(self, loops: Sequence[Loop]) -> str:
        """`product`, with its longer loops entered for the table."""
        self.mentioned.update(loop for loop in loops if len(loop.nodes) > 1)
        return product(loops)


def product(loops: Sequence[Loop]) -> str:
    """A product of loops, in the names of their variables."""
    limited = [loop.nodes[0] for loop in loops if is_self_limitation(loop)]
    others = [phrase(loop) for loop in loops if not is_self_limitation(loop)]
    return " times ".join(
        [f"the self-limitation of {listing(limited, 4)}"] * bool(limited) + others
    )


def _is_long(loop: Loop) -> bool:
    return len(loop.nodes) > 1 and len(loop_words(loop.nodes)) > _SHORT_PATH


def phrase(loop: Loop) -> str:
    """A loop with its sign, in the names of its variables."""
    if len(loop.nodes) > 1:
        return f"the {SIGNS[loop.sign]} loop {loop_words(loop.nodes)}"
    effect = "self-limitation" if loop.sign < 0 else "positive self-effect"
    return f"the {effect} of {loop.nodes[0]}"


def joined(parts: Iterable[Inline], last: str = " and ", between: str = ", ") -> Inline:
    """`parts` as a list in prose."""
    *others, final = parts
    if not others:
        return final
    return (*((part, between) for part in others[:-1]), others[-1], last, final)
