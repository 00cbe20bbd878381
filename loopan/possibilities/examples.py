"""The proof that an outcome is possible: a stable matrix that gives it, checked exactly."""

import math
import random
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz_mat

from loopan import counting, criteria
from loopan.counting import Matrix
from loopan.criteria.hurwitz import whole_is_stable
from loopan.possibilities.balance import Balance, Sketch
from loopan.possibilities.feedback import WAYS
from loopan.possibilities.question import Question, Signs
from loopan.possibilities.strengths import Task, strengths
from loopan.sampling.witness import Witness


class Examples:
    """Builds matrices block by block, and remembers the blocks that it has solved."""

    def __init__(self, question: Question, balance: Balance, seed: int) -> None:
        self._question, self._balance = question, balance
        self._chance, self._rng = random.Random(seed), np.random.default_rng(seed)
        self._press = _in_whole_numbers(question.press)
        self._solved: dict[Task, Matrix] = {}

    def attempt(self, sketch: Sketch, signs: Signs, runs: int) -> Witness | None:
        """Strengths for `sketch`. If none are found, the formula is told to sketch another way."""
        size = len(sketch.links)
        rows = [[*row, 0] for row in sketch.links]  # the last column is the press
        for i, amount in self._press.items():
            rows[i][size] = 1 if amount > 0 else -1
        for block in counting.blocks(sketch.links):
            task = self._task(sketch, block, rows)
            solved = self._solved.get(task) or strengths(
                task, _strong(sketch, block), self._rng, runs
            )
            if not solved:
                self._give_up(sketch, block, task)
                return None
            self._solved[task] = solved
            _insert(solved, block, rows, sketch.response)
        matrix = _for_press(rows, self._press)
        return matrix if self._verified(matrix, signs) else None

    def sketch(self, signs: Signs) -> Sketch | None:
        """A way to `signs` that has not failed yet."""
        return self._balance.sketch(signs, self._chance)

    def _task(self, sketch: Sketch, block: list[int], rows: Matrix) -> Task:
        """A block that nothing of interest depends on only has to be stable."""
        matters = block[0] in self._question.relevant
        signs = []
        for i in block:
            pushes = (
                way * matters * bool(_outside(rows[i], block, sketch.response, way)) for way in WAYS
            )
            signs.append((*(rows[i][j] for j in block), *pushes))
        return Task(tuple(signs), tuple(sketch.response[i] * matters for i in block))

    def _give_up(self, sketch: Sketch, block: list[int], task: Task) -> None:
        if criteria.certainty(task.block).status == criteria.Status.NEVER_STABLE:
            self._balance.exclude_links(sketch, block)
        else:
            self._balance.set_aside(sketch, block)

    def _verified(self, matrix: Matrix, signs: Signs) -> bool:
        """Test and solve the whole matrix afresh, so that nothing rests on how it was built."""
        if not whole_is_stable(matrix):
            return False
        press = fmpz_mat([[-self._press.get(i, 0)] for i in range(len(matrix))])
        response = fmpz_mat(list(matrix)).solve(press)
        return all((response[i, 0] > 0) - (response[i, 0] < 0) == sign for i, sign in signs)


def _strong(sketch: Sketch, block: list[int]) -> Matrix:
    return [[*((i, j) in sketch.strong for j in block), True, True] for i in block]


def _outside(row: Sequence[int], block: list[int], response: Sequence[int], way: int) -> list[int]:
    """The columns, that of the press among them, by which `row` is pushed `way` from outside."""
    return [j for j, x in enumerate((*response, 1)) if row[j] * x * way > 0 and j not in block]


def _insert(
    solved: Matrix, block: list[int], rows: list[list[int]], response: Sequence[int]
) -> None:
    """Write a block into `rows`, and share out each push among the links that make it."""
    shares = [
        (rows[i], abs(push), _outside(rows[i], block, response, way))
        for i, row in zip(block, solved, strict=True)
        for way, push in zip(WAYS, row[-2:], strict=True)
        if push
    ]
    scale = max((-(-len(columns) // push) for _, push, columns in shares), default=1)
    for row, push, columns in shares:
        row[columns[-1]] *= push * scale - (len(columns) - 1)
    for i, entries in zip(block, solved, strict=True):
        for j, entry in zip(block, entries, strict=False):
            rows[i][j] = entry * scale


def _in_whole_numbers(press: Mapping[int, float]) -> dict[int, int]:
    """Amounts in the same proportions, read as the decimals that they were written as."""
    amounts = {i: Fraction(str(amount)) for i, amount in press.items()}
    scale = math.lcm(*(amount.denominator for amount in amounts.values()))
    return {i: int(amount * scale) for i, amount in amounts.items()}


def _for_press(rows: Matrix, press: Mapping[int, int]) -> Witness:
    """Change the units of the pressed variables, until their amounts are in the given proportions.

    That changes neither the eigenvalues nor any sign.
    """
    if len(press) == 1:
        return tuple(tuple(row[:-1]) for row in rows)
    ratios = {i: Fraction(amount, rows[i][-1]) for i, amount in press.items()}
    units = [ratios.get(i, Fraction(1)) for i in range(len(rows))]
    entries = [
        [entry and entry * unit / other for entry, other in zip(row, units, strict=False)]
        for row, unit in zip(rows, units, strict=True)
    ]
    scale = math.lcm(*(entry.denominator for row in entries for entry in row))
    return tuple(tuple(int(entry * scale) for entry in row) for row in entries)
