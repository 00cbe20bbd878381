"""The responses whose sign is the same at all strengths that make a model stable.

An entry of the adjoint holds the feedback of every block that the press passes by, and so looks
ambiguous if that feedback is. But each block of a stable model is stable, and its feedback
negative. So the press is followed from block to block, and only their own adjoints matter.
"""

import math

from loopan import counting
from loopan.counting import Matrix
from loopan.response.counts import Counter, Grid, overall_feedback
from loopan.response.system import negated
from loopan.response.terms import Terms

Signs = tuple[tuple[int | None, ...], ...]

_SIGNS = {(0, 0): 0, (1, 0): +1, (0, 1): -1, (1, 1): None}


def certain_signs(matrix: Matrix, adjoint: Grid, counter: Counter) -> Signs:
    """+1, −1 or 0 for each response (row) to each press (column); None if not settled."""
    size = len(matrix)
    # For each direction and variable, a bit for each press that may move it that way.
    moves = {+1: [0] * size, -1: [0] * size}
    for block, own in _block_adjoints(matrix, adjoint, counter):
        pushes = {way: [_pushes(matrix, k, way, moves) for k in block] for way in moves}
        for i, row in zip(block, own, strict=True):
            for place, terms in enumerate(row):
                for sign in _signs_among(terms):
                    for way in moves:
                        moves[sign * way][i] |= pushes[way][place]
    return tuple(
        tuple(_SIGNS[up >> j & 1, down >> j & 1] for j in range(size))
        for up, down in zip(moves[+1], moves[-1], strict=True)
    )


def _pushes(matrix: Matrix, k: int, way: int, moves: dict[int, list[int]]) -> int:
    """The presses that may push variable k that way, directly or from an earlier block."""
    presses = (way > 0) << k
    for source, sign in enumerate(matrix[k]):
        if sign:
            presses |= moves[way * sign][source]
    return presses


def _signs_among(terms: Terms) -> tuple[int, ...]:
    if terms.certain is None:
        return +1, -1
    return (terms.certain,) if terms.certain else ()


def _block_adjoints(
    matrix: Matrix, adjoint: Grid, counter: Counter
) -> list[tuple[list[int], Grid]]:
    """Each block, sources first, and its adjoint. The largest is not counted a second time."""
    blocks = counting.blocks(matrix)
    parts = [counting.submatrix(matrix, block) for block in blocks]
    largest = blocks.index(max(blocks, key=len))
    own = {k: counter.afresh().adjoint(part) for k, part in enumerate(parts) if k != largest}
    factor = math.prod(overall_feedback(parts[k], own[k]).absolute or 0 for k in own)

    def within(i: int, j: int) -> int | None:
        count = adjoint[i][j].absolute
        return count // factor if factor and count is not None else None

    block, nets = blocks[largest], counting.adjugate(negated(parts[largest]))
    own[largest] = tuple(
        tuple(Terms(net, within(i, j)) for j, net in zip(block, row, strict=True))
        for i, row in zip(block, nets, strict=True)
    )
    return [(block, own[k]) for k, block in enumerate(blocks)]
