"""What the graph of a draw decides, whatever its strengths. Sets are rows of 64-bit words.

Entry k of a draw lies in the row and column ``ends[k]``, and is zero where its link is absent.
"""

import numpy as np

from loopan.counting import structure
from loopan.lowlevel import Lanes, lanes, light_kernel
from loopan.lowlevel.instructions import every, where
from loopan.lowlevel.values import U64
from loopan.sampling.arrays import WIDTH, Bits, Flags, Floats, Integers, batches, load_batch


def doomed(matrix: Floats) -> bool:
    """Whether `matrix` is structurally singular, or has a block in which nothing limits itself."""
    signs = np.sign(matrix).astype(int).tolist()
    if not all(any(signs[i][i] < 0 for i in block) for block in structure.blocks(signs)):
        return True
    return not structure.fill([{} for _ in signs], structure.support(signs), 1)


def doomed_draws(draws: Floats, ends: Integers, size: int) -> Flags:
    """Which draws are `doomed`, where there may be thousands that each lack other links."""
    on_diagonal = ends[:, 0] == ends[:, 1]
    limited = np.zeros((len(draws), 1, size), bool)
    limited[:, 0, ends[on_diagonal, 0]] = draws[:, on_diagonal] < 0
    singular = ~_by_draw(reach(draws, ends, size), len(draws)).any(axis=(1, 2))
    # With every variable acting on itself, what reaches a variable is what has a path to it.
    filled = np.hstack([np.ones((len(draws), size)), draws[:, ~on_diagonal]])
    diagonal = np.arange(size).repeat(2).reshape(size, 2)
    sets = _by_draw(reach(filled, np.vstack([diagonal, ends[~on_diagonal]]), size), len(draws))
    paths = np.unpackbits(sets.astype("<u8").view(np.uint8), 2, size, "little").view(bool)
    limiters_in_block = paths & limited
    limiters_in_block &= paths.transpose(0, 2, 1)
    return singular | ~limiters_in_block.any(axis=2).all(axis=1)


def _by_draw(sets: Lanes, count: int) -> Bits:
    by_lane = np.moveaxis(np.asarray(sets), 3, 1)
    return np.ascontiguousarray(by_lane).reshape(-1, *sets.shape[1:3])[:count]


def as_sets(members: Flags) -> Bits:
    """Each row of `members` as a set."""
    words = np.zeros((len(members), 64 * -(-members.shape[1] // 64)), bool)
    words[:, : members.shape[1]] = members
    return np.packbits(words, 1, "little").view("<u8").astype(np.uint64)


def reach(draws: Floats, ends: Integers, size: int) -> Lanes:
    """``reach[batch, i]``: the set of variables j for which entry (i, j) of the inverse has a term.

    With a term of the determinant moved to the diagonal, that is where the graph has a path
    (Gilbert 1994, SIAM J. Matrix Anal. Appl. 15: 62–79). If there is no such term, all are empty.
    """
    by_row = np.argsort(ends[:, 0], kind="stable")
    links = np.ascontiguousarray(np.column_stack([by_row, ends[by_row]]), np.int64)
    starts = np.searchsorted(links[:, 1], np.arange(size + 1))
    sets = lanes(batches(draws), size, -(-size // 64), WIDTH, dtype=np.uint64)
    matching = lanes(2, size, WIDTH, dtype=np.int64)
    matching[:] = -1
    room = (
        lanes(len(ends), WIDTH),
        np.empty((2, size), np.int64),
        lanes(size, WIDTH, dtype=np.uint64),
    )
    _reach(np.ascontiguousarray(draws, float), links, starts, matching, *room, sets)
    return sets


@light_kernel
def _reach(
    draws: Floats,
    links: Integers,
    starts: Integers,
    matching: Lanes,
    entries: Lanes,
    search: Integers,
    row_sets: Lanes,
    sets: Lanes,
) -> None:
    """A link is (entry, row, column), and those of row i begin at ``starts[i]``.

    `matching` holds each row's column and each column's row in a term of the determinant, or −1.
    A lane mends the matching of its last draw, which mostly still holds.
    """
    column_of, row_of = matching[0], matching[1]
    for batch in range(len(sets)):
        load_batch(draws, batch, entries)
        for m in range(len(links)):
            row, column = links[m, 1], links[m, 2]
            lost = (column_of[row] == column) & (entries[links[m, 0]] == 0)
            column_of[row] = where(lost, -1, column_of[row])
            row_of[column] = where(lost, -1, row_of[column])
        whole = every(True, WIDTH)
        for row in range(len(column_of)):
            if any(column_of[row] < 0):
                for lane in range(WIDTH):
                    if column_of[row, lane] < 0 and whole[lane]:
                        _augment(entries, links, starts, row, lane, matching, search)
                whole &= column_of[row] >= 0
        for word in range(sets.shape[2]):
            for row in range(len(row_sets)):
                row_sets[row] = where(whole & (row >> 6 == word), U64(1) << (row & 63), 0)
            _spread(entries, links, column_of, row_sets, sets[batch], word)


def _augment(
    entries: Lanes,
    links: Integers,
    starts: Integers,
    first: int,
    lane: int,
    matching: Lanes,
    search: Integers,
) -> None:
    """Match row `first` if that is possible, along an alternating path found breadth first."""
    column_of, row_of, queue, reached_from = matching[0], matching[1], search[0], search[1]
    for column in range(len(queue)):
        reached_from[column] = -1
    queue[0], head, tail = first, 0, 1
    while head < tail:
        for m in range(starts[queue[head]], starts[queue[head] + 1]):
            column = links[m, 2]
            if entries[links[m, 0], lane] == 0 or reached_from[column] >= 0:
                continue
            reached_from[column] = queue[head]
            if row_of[column, lane] < 0:
                while column >= 0:
                    row = reached_from[column]
                    row_of[column, lane] = row
                    column_of[row, lane], column = column, column_of[row, lane]
                return
            queue[tail] = row_of[column, lane]
            tail += 1
        head += 1


def _spread(
    entries: Lanes, links: Integers, column_of: Lanes, row_sets: Lanes, sets: Lanes, word: int
) -> None:
    """A row gathers the sets of its columns, and hands its own to the column that it is matched to.

    Sweeps run forwards and backwards in turn, until one changes nothing.
    """
    backwards, changed = False, True
    while changed:
        gained = every(U64(0), WIDTH)
        for step in range(len(links)):
            link = links[where(backwards, len(links) - 1 - step, step)]
            row, column = link[1], link[2]
            of_row, of_column = row_sets[row], sets[column, word]
            row_sets[row] = where(entries[link[0]] != 0, of_row | of_column, of_row)
            sets[column, word] = where(column_of[row] == column, of_row | of_column, of_column)
            gained |= (row_sets[row] ^ of_row) | (sets[column, word] ^ of_column)
        backwards, changed = not backwards, any(gained)
