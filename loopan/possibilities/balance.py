"""What the signs of any response must satisfy, as a formula. What it refutes is impossible.

A response x to a press u solves A x + u = 0. So in each row the terms are all zero, or both signs
occur: the *balance* of that variable. Each block of a stable model also has negative overall
feedback. And where no effects cancel by chance, the same variables move at all strengths.
"""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loopan.counting import Matrix, submatrix
from loopan.counting.structure import fill, support
from loopan.possibilities.feedback import WAYS, ByWay, Term, require_negative_feedback
from loopan.possibilities.formula import BRIEF, FALSE, LONG, TRUE, USUAL, Formula
from loopan.possibilities.question import Entry, Question, Signs

_PATIENCE = 8  # a proof with more premises than this is not read, so need not be shortened


class Sketch(NamedTuple):
    """Signs that the formula allows, from which to look for strengths."""

    links: Matrix
    response: Sequence[int]
    strong: frozenset[tuple[int, int]]
    """The leading and supporting links, by row and column."""


class Premises(NamedTuple):
    """The parts of the formula that a refutation needs."""

    balances: list[int]
    blocks: list[list[int]]
    no_cancellation: bool


class Balance:
    """The formula for one question. Each premise has a literal that switches it on."""

    def __init__(self, question: Question) -> None:
        self._question, self._formula = question, Formula()
        new, size = self._formula.new, len(question.model)
        self._moves = [self._direction(i) for i in range(size)]
        self._switches = {x.switch: new() for x in question.entries if x.switch is not None}
        self._terms = [self._term(entry) for entry in question.entries]
        self._rows = [[term for term in self._terms if term.row == i] for i in range(size)]
        self._balanced = [self._require_balance(i) for i in range(size)]
        self._stable = [self._require_stability(block) for block in question.blocks]
        self._generic = self._forbid_cancellation()
        self._premises = [*self._balanced, self._generic, *self._stable]
        self._untried = new()

    def _direction(self, i: int) -> dict[int, int]:
        formula, reached = self._formula, i in self._question.reached
        up, down = (formula.new(), formula.new()) if reached else (FALSE, FALSE)
        formula.require(-up, -down)
        return {+1: up, -1: down, 0: formula.all(-up, -down)}

    def _term(self, entry: Entry) -> Term:
        formula, source = self._formula, self._moves[entry.column]
        present = TRUE if entry.switch is None else self._switches[entry.switch]
        positive = formula.new() if entry.sign is None else TRUE if entry.sign > 0 else FALSE
        link = {+1: formula.all(present, positive), -1: formula.all(present, -positive)}
        pushes = {
            way: formula.any(formula.all(link[sign], source[sign * way]) for sign in WAYS)
            for way in WAYS
        }
        return Term(entry.row, entry.column, link, pushes, formula.new(), formula.new())

    def _pushes(self, i: int, apart_from: Sequence[int] = ()) -> ByWay:
        """Whether the press, or a variable, pushes variable i each way."""
        amount = self._question.press.get(i, 0)
        terms = [term for term in self._rows[i] if term.column not in apart_from]
        return {
            way: TRUE if amount * way > 0 else self._formula.any(x.pushes[way] for x in terms)
            for way in WAYS
        }

    def _within(self, block: Sequence[int]) -> list[Term]:
        return [term for i in block for term in self._rows[i] if term.column in block]

    def _require_balance(self, i: int) -> int:
        given, pushes = self._formula.new(), self._pushes(i)
        for way in WAYS:
            self._formula.require(-given, -pushes[way], pushes[-way])
        return given

    def _require_stability(self, block: list[int]) -> int:
        given, terms = self._formula.new(), self._within(block)
        outside = {i: self._pushes(i, apart_from=block) for i in block}
        require_negative_feedback(self._formula, terms, outside, given)
        return given

    def _forbid_cancellation(self) -> int:
        """In any term of the determinant, a row that is pushed has a column that moves.

        Gilbert (1994), SIAM J. Matrix Anal. Appl. 15: 62–79. The leading links are such a term.
        One that is known in advance adds nothing, but spares the solver much work.
        """
        given, known = self._formula.new(), set(self._sure_term())
        pushed = [self._formula.any(self._pushes(i).values()) for i in range(len(self._rows))]
        for term in self._terms:
            leads = TRUE if (term.row, term.column) in known else term.leads
            self._formula.require(-given, -leads, -pushed[term.row], -self._moves[term.column][0])
        return given

    def _sure_term(self) -> Iterator[tuple[int, int]]:
        """For each block that has one, a term of its determinant without uncertain links."""
        question = self._question
        sure = question.matrix(entry.switch is None for entry in question.entries)
        for block in question.blocks:
            matched: list[dict[int, int]] = [{} for _ in block]
            if fill(matched, support(submatrix(sure, block)), 1):
                yield from ((block[i], block[j]) for j, rows in enumerate(matched) for i in rows)

    def _literals(self, signs: Signs) -> list[int]:
        return [self._moves[i][sign] for i, sign in signs]

    def refutes(self, signs: Signs, conflicts: int = USUAL) -> bool:
        """Whether `signs` are proved impossible, within so many `conflicts` of the solver."""
        return self._formula.allows([*self._premises, *self._literals(signs)], conflicts) is False

    def premises_against(self, signs: Signs, hurried: bool) -> Premises:
        """Few premises that refute `signs`: balances alone, where they will do."""
        formula, fixed, patience = self._formula, self._literals(signs), 0 if hurried else _PATIENCE
        harder = []
        if formula.allows([*fixed, *self._balanced], USUAL) is not False:
            others = [*self._stable, self._generic]
            harder = formula.needed([*fixed, *self._balanced], others, patience)
        balances = formula.needed([*fixed, *harder], self._balanced, patience)
        blocks = zip(self._question.blocks, self._stable, strict=True)
        return Premises(
            [i for i, given in enumerate(self._balanced) if given in balances],
            [block for block, given in blocks if given in harder],
            self._generic in harder,
        )

    def sketch(self, signs: Signs, chance: random.Random) -> Sketch | None:
        """A way to `signs` that is not yet set aside, led by self-limitation where it can be.

        Wishes for that are dropped until the rest can be met: one of those that clash, or half of
        all if the solver cannot tell at once.
        """
        formula = self._formula
        fixed = [*self._premises, self._untried, *self._literals(signs)]
        wishes = [formula.all(x.leads, x.link[-1]) for x in self._terms if x.row == x.column]
        wishes = [wish for wish in wishes if wish != FALSE]
        while not (allowed := formula.allows([*fixed, *wishes], BRIEF if wishes else LONG)):
            unmet = wishes if allowed is None else sorted(formula.clash().intersection(wishes))
            if not unmet:
                return None
            for wish in chance.sample(unmet, 1 if allowed is False else -(-len(unmet) // 2)):
                wishes.remove(wish)
        holds = formula.solution()
        return Sketch(
            self._question.matrix(_sign(term.link, holds) for term in self._terms),
            [_sign(moves, holds) for moves in self._moves],
            frozenset((x.row, x.column) for x in self._terms if {x.leads, x.supports} & holds),
        )

    def set_aside(self, sketch: Sketch, part: Sequence[int]) -> None:
        """Sketch no more what `part` does in `sketch`. This refutes nothing."""
        same = self._same_links(sketch, part)
        for i in self._question.relevant.intersection(part):
            same.append(self._moves[i][sketch.response[i]])
            pushes = [
                sketch.links[i][j] * x for j, x in enumerate(sketch.response) if j not in part
            ]
            outside = self._pushes(i, apart_from=part)
            same += [-outside[way] for way in WAYS if way not in pushes and outside[way] != TRUE]
        self._formula.require(-self._untried, *(-literal for literal in same))

    def start_afresh(self) -> None:
        """Take back all that was set aside."""
        self._formula.require(-self._untried)
        self._untried = self._formula.new()

    def exclude_links(self, sketch: Sketch, part: Sequence[int]) -> None:
        """Record that `part` is proved never stable, with the links that it has in `sketch`."""
        place = next(k for k, block in enumerate(self._question.blocks) if part[0] in block)
        same = self._same_links(sketch, self._question.blocks[place])
        self._formula.require(-self._stable[place], *(-literal for literal in same))

    def _same_links(self, sketch: Sketch, part: Sequence[int]) -> list[int]:
        return [
            term.link[way] if sketch.links[term.row][term.column] == way else -term.link[way]
            for term in self._within(part)
            for way in WAYS
        ]


def _sign(literals: ByWay, holds: set[int]) -> int:
    return (literals[+1] in holds) - (literals[-1] in holds)
