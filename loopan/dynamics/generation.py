"""A system's programs: its rates of change in the coordinates y, and their derivatives.

For a density x, y = ln x, whose rate of change is the per-capita growth rate. For a variable of
either sign, y = asinh x, which is x near zero and like a logarithm far from it.
"""

import math
from functools import partial, reduce
from typing import NamedTuple

from loopan.dynamics.arithmetic import Node, parse
from loopan.dynamics.compilation import Compiled, compiled
from loopan.dynamics.program import Builder, Op
from loopan.dynamics.system import System

_LARGEST_WHOLE_POWER = 8
_OPS = {op.name.lower(): op for op in Op} | {
    "sum": Op.ADD,
    "product": Op.MULTIPLY,
    "negative": Op.NEGATE,
}


class Code(NamedTuple):
    """The programs of a system. Their fixed values are its parameters, then `numbers`."""

    growth: Compiled
    """From the state y, the rates y'."""
    tangent: Compiled
    """From y followed by a direction v, the rates y' followed by their derivatives along v."""
    observe: Compiled
    """From y, the outputs and then the members of the synchrony pairs."""
    phases: Compiled
    """The arguments of those sines and cosines in the rates that rise evenly with time."""
    numbers: tuple[float, ...]
    forced: bool
    """Whether the rates depend on time."""
    seasonal: bool
    """Whether they do so through the `phases` alone."""


def generate(system: System) -> Code:
    """The programs of `system`, which grow in proportion to its formulas."""
    code = _Translator(system)
    growth = [code.coordinate_rate(name) for name in system.variables]
    slopes = _derivatives(code, growth)
    reported = [text for part, _, text in system.formulas() if part in ("outputs", "synchrony")]
    observed = [code.add(parse(text)) for text in reported]
    phases, seasonal = _phases(code, growth)
    programs = [compiled(code.program(x)) for x in (growth, [*growth, *slopes], observed, phases)]
    forced = code.step(Op.TIME) in code.needed(growth)
    return Code._make((*programs, tuple(code.numbers), forced, seasonal))


def _phases(code: Builder, results: list[int]) -> tuple[list[int], bool]:
    """The steps a + b·t whose sine or cosine is taken, and whether time enters in no other way."""
    fixed: set[int] = set()
    even = {code.step(Op.TIME)}
    phases, seasonal = [], True
    for place in code.needed(results):
        op, operands = code.steps[place].op, code.steps[place].earlier
        rising = [operand for operand in operands if operand in even]
        if op == Op.FIXED or (operands and fixed.issuperset(operands)):
            fixed.add(place)
        elif rising and op in (Op.SIN, Op.COS):
            phases += rising
        elif rising:
            linear = op in (Op.ADD, Op.NEGATE) or (op == Op.MULTIPLY and len(rising) == 1)
            if linear and all(operand in fixed or operand in even for operand in operands):
                even.add(place)
            else:
                seasonal = False
    return phases, seasonal and even.isdisjoint(results)


class _Translator(Builder):
    """Turns the trees of formulas into steps."""

    def __init__(self, system: System) -> None:
        super().__init__(len(system.parameters))
        self._known = {"t": self.step(Op.TIME), "pi": self.number(math.pi)}
        self._known |= {name: self.step(Op.FIXED, i) for i, name in enumerate(system.parameters)}
        self._cosh: dict[str, int] = {}
        for i, name in enumerate(system.variables):
            y = self.step(Op.STATE, i)
            self._known[name] = up = self.step(Op.EXP, y)
            if name in system.signed:
                half, down = self.number(0.5), self.step(Op.EXP, self.minus(y))
                self._known[name] = self.times(half, self.plus(up, self.minus(down)))
                self._cosh[name] = self.times(half, self.plus(up, down))
        for name in system.ordered_expressions():
            self._known[name] = self.add(parse(system.expressions[name]))
        self._rates = {name: self.add(parse(text)) for name, text in system.equations.items()}

    def add(self, node: Node) -> int:
        """The step that holds the value of `node`."""
        if node.kind == "name":
            return self._known[node.name]
        if node.kind == "growth":
            return self._divided(self._rates[node.name], self._known[node.name])
        if node.kind == "number":
            assert node.value is not None
            return self.number(node.value)
        if node.kind == "power" and node.operands[1].value in range(1, _LARGEST_WHOLE_POWER + 1):
            factors = [self.add(node.operands[0])] * int(node.operands[1].value or 0)
            return reduce(partial(self.apply, Op.MULTIPLY), factors)
        return self._operation(node.kind, [self.add(operand) for operand in node.operands])

    def _operation(self, kind: str, operands: list[int]) -> int:
        choose = partial(self.step, Op.CHOOSE)
        match kind, operands:
            case "sum" | "product", _:
                return reduce(partial(self.apply, _OPS[kind]), operands)
            case "abs", [x]:
                return choose(x, x, self.minus(x))
            case "max", _:
                return reduce(lambda a, b: choose(self.plus(a, self.minus(b)), a, b), operands)
            case "min", _:
                return reduce(lambda a, b: choose(self.plus(a, self.minus(b)), b, a), operands)
            case "hill", [x, half, steepness]:
                ratio = self.plus(self.apply(Op.LOG, x), self.minus(self.apply(Op.LOG, half)))
                return self.step(Op.LOGISTIC, self.times(steepness, ratio))
            case "power", [x, exponent] if self.steps[x].op == Op.EXP:
                return self.apply(Op.EXP, self.times(exponent, self.apply(Op.LOG, x)))
        return self.apply(_OPS[kind], *operands)

    def coordinate_rate(self, name: str) -> int:
        """The rate of change of a variable's y."""
        return self._divided(self._rates[name], self._cosh.get(name, self._known[name]))

    def _divided(self, rate: int, x: int) -> int:
        """rate / x. Where x is a factor of every term it is struck out, and nothing is divided."""
        quotients = {x: self.one, self.zero: self.zero}
        for place in self.needed([rate]):
            op, operands = self.steps[place]
            known = [quotients.get(operand) for operand in self.steps[place].earlier]
            match op, known:
                case _ if place in quotients:
                    pass
                case Op.NEGATE, [int(a)]:
                    quotients[place] = self.minus(a)
                case Op.ADD, [int(a), int(b)]:
                    quotients[place] = self.plus(a, b)
                case Op.MULTIPLY, [int(a), _]:
                    quotients[place] = self.times(a, operands[1])
                case Op.MULTIPLY, [_, int(b)]:
                    quotients[place] = self.times(operands[0], b)
                case Op.CHOOSE, [_, int(a), int(b)]:
                    quotients[place] = self.step(op, operands[0], a, b)
        if rate in quotients:
            return quotients[rate]
        return self.times(rate, self.step(Op.RECIPROCAL, x))


def _derivatives(code: Builder, results: list[int]) -> list[int]:
    """The derivatives of `results` along the direction that follows y in the state.

    Each step is differentiated alone (forward mode; Griewank & Walther 2008, chapter 3).
    """
    slopes: dict[int, int] = {}
    for place in code.needed(results):
        step = code.steps[place]
        inner = [slopes[operand] for operand in step.earlier]
        if step.op == Op.STATE:
            slopes[place] = code.step(Op.STATE, len(results) + step.operands[0])
        elif set(inner) <= {code.zero}:
            slopes[place] = code.zero
        elif step.op == Op.CHOOSE:
            slopes[place] = code.step(Op.CHOOSE, step.operands[0], *inner[1:])
        else:
            slopes[place] = reduce(code.plus, map(code.times, _partials(code, place), inner))
    return [slopes[result] for result in results]


def _partials(code: Builder, value: int) -> list[int]:
    """The derivatives of the step `value` by each of its operands."""
    op, operands = code.steps[value]
    a, b, one = operands[0], operands[-1], code.one
    step, plus, minus, times = code.step, code.plus, code.minus, code.times
    rules = {
        Op.ADD: lambda: [one, one],
        Op.MULTIPLY: lambda: [b, a],
        Op.NEGATE: lambda: [minus(one)],
        Op.RECIPROCAL: lambda: [minus(times(value, value))],
        Op.EXP: lambda: [value],
        Op.EXPM1: lambda: [step(Op.EXP, a)],
        Op.LOGISTIC: lambda: [times(value, plus(one, minus(value)))],
        Op.LOG: lambda: [step(Op.RECIPROCAL, a)],
        Op.LOG1P: lambda: [step(Op.RECIPROCAL, plus(one, a))],
        Op.POWER: lambda: [  # finite at a = 0, unlike b·a^b/a
            times(b, step(Op.POWER, a, plus(b, minus(one)))),
            times(value, step(Op.LOG, a)),
        ],
        Op.SQRT: lambda: [times(code.number(0.5), step(Op.RECIPROCAL, value))],
        Op.SIN: lambda: [step(Op.COS, a)],
        Op.COS: lambda: [minus(step(Op.SIN, a))],
        Op.TANH: lambda: [plus(one, minus(times(value, value)))],
    }
    return rules[op]()
