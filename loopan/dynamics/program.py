"""Formulas as a program: a list of small steps without branches, in which equal steps are shared.

A step is known by its place in the list. Names and numbers are entries of the vectors of state and
of fixed values, so no text of the user's is part of a program.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple


class Op(IntEnum):
    """What a step does. The operand of the first two is a place in a vector, not a step."""

    STATE = 0
    FIXED = 1
    TIME = 2
    MULTIPLY = 3
    ADD = 4
    NEGATE = 5
    RECIPROCAL = 6
    CHOOSE = 7
    """The second operand where the first is positive, and elsewhere the third."""
    EXP = 8
    LOGISTIC = 9
    LOG = 10
    POWER = 11
    SQRT = 12
    COS = 13
    # The rest are their operand itself where that is tiny.
    SIN = 14
    TANH = 15
    EXPM1 = 16
    LOG1P = 17


class Step(NamedTuple):
    """An operation and its operands."""

    op: Op
    operands: tuple[int, ...]

    @property
    def earlier(self) -> tuple[int, ...]:
        """The steps that this one uses."""
        return self.operands if self.op > Op.TIME else ()


class Program(NamedTuple):
    """Steps in order, and the places of those that are its results."""

    steps: tuple[Step, ...]
    results: tuple[int, ...]

    def uses_time(self, zeros: Sequence[bool]) -> bool:
        """Whether a result depends on the time, given which fixed values are 0."""
        zero: list[bool] = []
        timed: list[bool] = []
        for step in self.steps:
            empty = [zero[i] for i in step.earlier]
            zero.append(
                (step.op == Op.FIXED and zeros[step.operands[0]])
                or (step.op == Op.MULTIPLY and any(empty))
                or ((step.op in (Op.ADD, Op.NEGATE) or step.op >= Op.SIN) and all(empty))
            )
            timed.append(
                step.op == Op.TIME or (not zero[-1] and any(timed[i] for i in step.earlier))
            )
        return any(timed[i] for i in self.results)


class Builder:
    """Collects steps, and writes ``1 - exp(z)`` and its like so that no digit is lost at small z.

    Per-capita rates divide such terms by a density, however small (Higham 2002, Accuracy and
    Stability of Numerical Algorithms, section 1.14). So a step may also be known as a *base* plus
    a *rest*, and where two bases cancel only the rests are added.
    """

    def __init__(self, parameters: int) -> None:
        self.steps: list[Step] = []
        self.numbers: dict[float, int] = {}
        """The fixed values that follow the parameters, each with its step."""
        self._parameters = parameters
        self._places: dict[Step, int] = {}
        self._parts: dict[int, tuple[int, int]] = {}
        self.zero, self.one = self.number(0.0), self.number(1.0)

    def step(self, op: Op, *operands: int) -> int:
        """The place of a step, taken as it stands."""
        step = Step(op, operands)
        if step not in self._places:
            self._places[step] = len(self.steps)
            self.steps.append(step)
        return self._places[step]

    def number(self, value: float) -> int:
        """The step that holds `value`."""
        slot = self._parameters + len(self.numbers)
        if value not in self.numbers:
            self.numbers[value] = self.step(Op.FIXED, slot)
        return self.numbers[value]

    def minus(self, a: int) -> int:
        """−a."""
        op, operands = self.steps[a]
        if a == self.zero:
            return a
        return operands[0] if op == Op.NEGATE else self.step(Op.NEGATE, a)

    def plus(self, a: int, b: int) -> int:
        """a + b."""
        if self.zero in (a, b):
            return b if a == self.zero else a
        return self.step(Op.ADD, *sorted((a, b)))

    def times(self, a: int, b: int) -> int:
        """a × b, with any minus sign outside."""
        for first, second in ((a, b), (b, a)):
            if first in (self.zero, self.one):
                return second if first == self.one else first
            if self.steps[first].op == Op.NEGATE:
                return self.minus(self.times(self.minus(first), second))
        return self.step(Op.MULTIPLY, *sorted((a, b)))

    def apply(self, op: Op, *operands: int) -> int:
        """An operation of the user's, whose base and rest are kept in mind."""
        a, b = operands[0], operands[-1]
        (base, rest), (other_base, other_rest) = self._split(a), self._split(b)
        if op == Op.ADD and base == self.minus(other_base):
            return self.plus(rest, other_rest)
        if op == Op.LOG and base == self.one:
            return self.step(Op.LOG1P, rest)
        if op == Op.LOG and self.steps[a].op == Op.EXP:
            return self.steps[a].operands[0]
        plain = {Op.ADD: self.plus, Op.MULTIPLY: self.times}.get(op)
        if plain:
            result = plain(a, b)
        else:
            result = self.minus(a) if op == Op.NEGATE else self.step(op, *operands)
        if result not in operands and (parts := self._parts_of(op, a, b, result)):
            self._parts[result] = parts
        return result

    def _split(self, a: int) -> tuple[int, int]:
        return self._parts.get(a, (a, self.zero))

    def _parts_of(self, op: Op, a: int, b: int, result: int) -> tuple[int, int] | None:
        (base, rest), (other_base, other_rest) = self._split(a), self._split(b)
        if op == Op.ADD:
            ones = (self.one, self.minus(self.one))
            return (a, b) if a in ones else (b, a) if b in ones else None
        if op == Op.EXP:
            return self.one, self.step(Op.EXPM1, a)
        if rest == other_rest == self.zero:
            return None
        if op == Op.NEGATE:
            return self.minus(base), self.minus(rest)
        if op == Op.MULTIPLY:
            rests = self.times(rest, b), self.times(base, other_rest)
            return self.times(base, other_base), self.plus(*rests)
        if op == Op.RECIPROCAL and base == self.one:
            return self.one, self.minus(self.times(rest, result))
        if op in (Op.POWER, Op.SQRT) and base == self.one:
            exponent = b if op == Op.POWER else self.number(0.5)
            return self.one, self.step(Op.EXPM1, self.times(exponent, self.step(Op.LOG1P, rest)))
        return None

    def needed(self, results: Sequence[int]) -> list[int]:
        """The steps that lead to `results`, in order."""
        needed = set(results)
        for place in range(max(results, default=-1), -1, -1):
            if place in needed:
                needed.update(self.steps[place].earlier)
        return sorted(needed)

    def program(self, results: Sequence[int]) -> Program:
        """The shortest program for `results`."""
        places = {old: new for new, old in enumerate(self.needed(results))}
        steps = (
            Step(step.op, tuple(map(places.__getitem__, step.earlier)) or step.operands)
            for step in map(self.steps.__getitem__, places)
        )
        return Program(tuple(steps), tuple(places[result] for result in results))
