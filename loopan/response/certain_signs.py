"""The responses whose sign is the same at all strengths that make a model stable.

An entry of the adjoint holds the feedback of every block that the press passes by, and so looks
ambiguous if that feedback is. But each block of a stable model is stable, and its feedback
negative. So the press is followed from block to block, and only their own adjoints matter.

A sign must also hold however the doubtful links turn out. A term with a link of unknown sign can
have either sign. Leaving a link out only removes terms, so it reverses no sign that all terms
share, but it may leave none: a response is sure to occur only if some term has no doubtful link.
"""

import math
import random
from collections.abc import Mapping

from loopan import counting
from loopan.counting import Matrix
from loopan.counting.structure import fill, support
from loopan.model import Model
from loopan.response.counts import Counter, Grid, overall_feedback
from loopan.response.doubts import Doubts, reach
from loopan.response.system import MOST_VARIABLES, negated
from loopan.response.terms import Terms

_UP, _DOWN = +1, -1
_QUICK_SECONDS = 1.0


class CertainSigns:
    """Which ways each variable can move under each press, in a stable model."""

    def __init__(self, doubts: Doubts, counter: Counter, adjoint: Grid | None = None) -> None:
        """`adjoint`, that of the model's matrix, saves counting its largest block again."""
        self._doubts, self._model = doubts, doubts.model
        size = len(self._model)
        # For each variable, a bit for each press that may move it up, may move it down, and
        # reaches it by a term without a doubtful link.
        self._moves = {_UP: [0] * size, _DOWN: [0] * size}
        self._reached = [0] * size
        for block, own in _block_adjoints(doubts, counter, adjoint):
            self._follow_directions(block, own)
            self._follow_sure_terms(block, own)

    def _follow_directions(self, block: list[int], own: Grid) -> None:
        pushes = {way: [self._pushes(k, way) for k in block] for way in self._moves}
        for i, row in zip(block, own, strict=True):
            for place, terms in enumerate(row):
                for sign in _signs_among(terms):
                    for way in self._moves:
                        self._moves[sign * way][i] |= pushes[way][place]

    def _pushes(self, k: int, way: int) -> int:
        """The presses that may push variable k that way, directly or from an earlier block."""
        presses = (way == _UP) << k
        for source, possible in enumerate(self._doubts.possible[k]):
            if possible:
                known = self._model.matrix[k][source]
                for sign in (known,) if known else (_UP, _DOWN):
                    presses |= self._moves[way * sign][source]
        return presses

    def _follow_sure_terms(self, block: list[int], own: Grid) -> None:
        sure = self._doubts.sure
        arriving = [1 << k for k in block]
        for place, k in enumerate(block):
            for source in (j for j, linked in enumerate(sure[k]) if linked):
                arriving[place] |= self._reached[source]
        within = counting.submatrix(sure, block)
        if within == counting.submatrix(self._doubts.possible, block):
            has_terms: Matrix = [[terms.absolute != 0 for terms in row] for row in own]
        else:
            has_terms = _has_terms(within)
        for i, row in zip(block, has_terms, strict=True):
            for presses, has_term in zip(arriving, row, strict=True):
                self._reached[i] |= presses if has_term else 0

    def possible(self, affected: str, press: Mapping[str, float]) -> set[int]:
        """The signs that are not ruled out for a response to signed presses, all at once."""
        i = self._model.index(affected)
        columns = {self._model.index(name): x for name, x in press.items() if x}
        ways = {
            way if amount > 0 else -way
            for way, moves in self._moves.items()
            for j, amount in columns.items()
            if moves[i] >> j & 1
        }
        occurs = len(ways) == 1 and any(self._reached[i] >> j & 1 for j in columns)
        return ways if occurs else ways | {0}

    def sign(self, affected: str, press: Mapping[str, float]) -> int | None:
        """+1, −1 or 0 if no other sign is possible for that response; otherwise None."""
        first, *others = self.possible(affected, press)
        return None if others else first


def proved_signs(model: Model) -> CertainSigns:
    """The signs of `model` that can be proved quickly: a dense block leaves its own unproved.

    >>> from loopan import load
    >>> signs = proved_signs(load("rain -> grass; grass --> hare", self_limit=True))
    >>> signs.sign("grass", {"rain": -1}), signs.possible("hare", {"rain": -1}) == {-1, 0}
    (-1, True)
    """
    return CertainSigns(Doubts(model), Counter(_QUICK_SECONDS, None))


def _signs_among(terms: Terms) -> tuple[int, ...]:
    if terms.certain is None:
        return _UP, _DOWN
    return (terms.certain,) if terms.certain else ()


def _has_terms(pattern: Matrix) -> Matrix:
    """Not zero for each entry of the adjoint that has a term.

    With a perfect matching moved to the diagonal, those are the entries that a path leads to.
    Without one, the adjoint is taken at some strengths, where a chance zero only loses a proof.
    """
    matched: list[dict[int, int]] = [{} for _ in pattern]
    if fill(matched, support(pattern), 1):
        rows = [next(iter(column)) for column in matched]
        paths = dict(zip(rows, reach([pattern[i] for i in rows]), strict=True))
        return [[paths[j] >> i & 1 for j in range(len(rows))] for i in range(len(rows))]
    strengths = random.Random(0)
    return counting.adjugate([[x and strengths.randrange(1, 2**30) for x in r] for r in pattern])


def _block_adjoints(
    doubts: Doubts, counter: Counter, adjoint: Grid | None
) -> list[tuple[list[int], Grid]]:
    """Each block, sources first, and its adjoint. A link of unknown sign adds terms but no net."""
    matrix, blocks = doubts.model.matrix, counting.blocks(doubts.possible)
    counted = None if adjoint is None or doubts.unknown else max(blocks, key=len)
    own = [
        (block, _own_adjoint(doubts, block, counter) if block is not counted else ())
        for block in blocks
    ]
    if adjoint is None or counted is None:
        return own
    if len(blocks) == 1:
        return [(counted, adjoint)]
    others = (overall_feedback(counting.submatrix(matrix, b), grid) for b, grid in own if grid)
    factor = math.prod(feedback.absolute or 0 for feedback in others)

    def within(i: int, j: int) -> int | None:
        count = adjoint[i][j].absolute
        return count // factor if factor and count is not None else None

    nets = counting.adjugate(negated(counting.submatrix(matrix, counted)))
    largest = tuple(
        tuple(Terms(net, within(i, j)) for j, net in zip(counted, row, strict=True))
        for i, row in zip(counted, nets, strict=True)
    )
    return [(block, grid or largest) for block, grid in own]


def _own_adjoint(doubts: Doubts, block: list[int], counter: Counter) -> Grid:
    if len(block) > MOST_VARIABLES:
        return ((Terms(0, None),) * len(block),) * len(block)
    signed, possible = (
        counting.submatrix(x, block) for x in (doubts.model.matrix, doubts.possible)
    )
    return counter.afresh().adjoint(signed, possible)
