"""A program as source in plain floats, which is several times quicker than `wide` numbers.

Floats lose what falls below 1e-308, and that matters only if it is then divided by something
small. So the source also gives its smallest divisor, and callers use wide numbers below `SAFE`.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from typing import Any

from loopan.dynamics import elementary, wide
from loopan.dynamics.program import Op, Program
from loopan.lowlevel import generated, instructions

SAFE = 1e-30

_LONGEST_COMPILED = 3000  # steps; a longer program would compile for longer than it runs
_SPELLINGS = {
    Op.STATE: "bounded(state[{}])",
    Op.FIXED: "p[{}]",
    Op.TIME: "t",
    Op.ADD: "{} + {}",
    Op.MULTIPLY: "{} * {}",
    Op.NEGATE: "-{}",
    Op.RECIPROCAL: "1 / {}",
    Op.CHOOSE: "choose({}, {}, {})",
    Op.POWER: "power({}, {})",
}
_MAGNIFYING = (Op.RECIPROCAL, Op.LOG, Op.POWER)

FUNCTIONS = tuple(op.name.lower() for op in Op if op not in _SPELLINGS)
"""What the source calls, besides ``power``, ``choose``, ``bounded`` and ``least``."""


def _bounded(y: Any) -> Any:
    return max(y, wide.DEEPEST)


def _choose(test: Any, positive: Any, other: Any) -> Any:
    return instructions.where(test > 0, positive, other)


def _least(smallest: Any, value: Any) -> Any:
    return min(smallest, abs(value))


_SHARED = {"bounded": _bounded, "least": _least}
_IN_LANES = {**vars(instructions), **vars(elementary), **_SHARED, "choose": _choose}
FLOATS = {
    **{name: getattr(math, name, None) for name in FUNCTIONS},
    **_SHARED,
    "logistic": lambda z: 1 / (1 + math.exp(-z)) if z > -700 else 0.0,
    "power": math.pow,
    "choose": lambda test, positive, other: positive if test > 0 else other,
}


class Compiled:
    """A program in the forms that can be run, each made when it is first wanted.

    ``prepare(p)`` does the steps that depend on the fixed values alone. ``rates(state, t, c)``
    takes what it returned, and gives the results and the smallest divisor.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.table = wide.table(program)

    def __reduce__(self) -> tuple[Any, ...]:
        return compiled, (self.program,)

    @cached_property
    def source(self) -> tuple[str, str]:
        """The text of ``prepare`` and of ``rates``."""
        fixed: dict[int, str] = {}
        moving: list[str] = []
        used = set(self.program.results)
        for place, step in enumerate(self.program.steps):
            spelling = _SPELLINGS.get(step.op, step.op.name.lower() + "({})")
            operands = [f"s{i}" for i in step.earlier] or step.operands
            line = f"s{place} = {spelling.format(*operands)}"
            if step.op not in (Op.STATE, Op.TIME) and fixed.keys() >= set(step.earlier):
                fixed[place] = line
                continue
            moving.append(line)
            used.update(step.earlier)
            if step.op in _MAGNIFYING and step.operands[0] not in fixed:
                moving.append(f"smallest = least(smallest, {operands[0]})")
        handed = "".join(f"s{place}, " for place in fixed if place in used)
        results = "".join(f"s{place}, " for place in self.program.results)
        rates = [f"({handed}) = c", "smallest = 1.0", *moving, f"return ({results}), smallest"]
        return (
            "\n    ".join(["def prepare(p):", *fixed.values(), f"return ({handed})"]),
            "\n    ".join(["def rates(state, t, c):", *rates]),
        )

    @cached_property
    def in_lanes(self) -> tuple[Any, ...]:
        """``prepare`` and ``rates`` for kernels; or nothing, if the program is very long."""
        if len(self.program.steps) > _LONGEST_COMPILED:
            return ()
        return tuple(generated(text, _IN_LANES) for text in self.source)

    @cached_property
    def _bytecode(self) -> Any:
        return compile("\n".join(self.source), "<generated>", "exec")

    def in_python(
        self, arithmetic: Mapping[str, Any]
    ) -> tuple[Callable[..., Any], Callable[..., Any]]:
        """``prepare`` and ``rates``, computing with the functions in `arithmetic`."""
        namespace = dict(arithmetic)
        exec(self._bytecode, namespace)
        return namespace["prepare"], namespace["rates"]


@cache
def compiled(program: Program) -> Compiled:
    """The one `Compiled` of a program, so that equal programs share their machine code."""
    return Compiled(program)
