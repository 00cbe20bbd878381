"""The functions that kernels can call. Each acts lane by lane, unless it says otherwise.

Python's ``abs``, ``min``, ``max``, ``len``, ``int``, ``float`` and ``bool`` work too, and its
``sum``, ``any`` and ``all`` gather the lanes of a vector.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

from loopan.lowlevel.assembly import Assembly
from loopan.lowlevel.values import BOOL, F64, I64, Array, Kind, Value, kind_of


class Instruction:
    """Marks a function that writes assembly. Kernels call it without its first argument."""

    def __init__(self, write: Callable[..., Any]) -> None:
        self.write, self.__doc__ = write, write.__doc__

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError("an instruction runs only within a kernel")


def _built_in(name: str, *flags: bool) -> Instruction:
    """One of LLVM's functions whose arguments and result are all of one kind."""

    def write(code: Assembly, *numbers: Any) -> Value:
        values = code.alike(*numbers)
        kind, options = values[0].kind, (code.convert(flag, BOOL) for flag in flags)
        return code.call(f"llvm.{name}.{kind.suffix}", kind, *values, *options)

    return Instruction(write)


sqrt, copysign, rint = map(_built_in, ("sqrt", "copysign", "rint"))
exp, log, sin, cos, power = map(_built_in, ("exp", "log", "sin", "cos", "pow"))
"""These call the C library, once for each lane."""
ones, trailing_zeros = _built_in("ctpop"), _built_in("cttz", False)
"""The number of bits that are set, and of those below the lowest one that is."""


@Instruction
def unrolled(_: Assembly, *limits: int) -> tuple[int, ...]:
    """A ``range`` of constants, over which a loop is written out."""
    return tuple(range(*limits))


@Instruction
def every(code: Assembly, number: Any, width: int) -> Value:
    """`number` in each of `width` lanes."""
    return code.convert(number, kind_of(number).times(width))


@Instruction
def where(code: Assembly, condition: Any, chosen: Any, otherwise: Any) -> Value:
    """`chosen` where `condition` holds, and `otherwise` elsewhere, without a jump."""
    one, other = code.alike(chosen, otherwise)
    width = kind_of(condition).lanes
    kind = one.kind.times(width or one.kind.lanes)
    truth = code.convert(condition, BOOL.times(width))
    one, other = code.convert(one, kind), code.convert(other, kind)
    return code.emit(kind, f"select {truth}, {one}, {other}")


@Instruction
def reinterpret(code: Assembly, value: Value, kind: Kind) -> Value:
    """The same bits as numbers of another kind, in as many lanes as they fill."""
    width = value.kind.bits * (value.kind.lanes or 1) // kind.bits
    kind = kind.times(width if width > 1 or value.kind.lanes == 1 else 0)
    return code.emit(kind, f"bitcast {value} to {kind}")


@Instruction
def shuffle(code: Assembly, one: Value, other: Value, chosen: Sequence[int]) -> Value:
    """The lanes `chosen`, which are constants, from those of `one` followed by those of `other`."""
    mask = f"<{len(chosen)} x i32> <{', '.join(f'i32 {lane}' for lane in chosen)}>"
    return code.emit(one.kind.times(len(chosen)), f"shufflevector {one}, {other}, {mask}")


@Instruction
def local(code: Assembly, kind: Kind, *shape: int) -> Array:
    """A small array on the stack, of constant shape. It holds nothing until it is written."""
    return Array(kind, code.reserve(kind, math.prod(shape)), shape)


@Instruction
def run_of(code: Assembly, row: Array, first: Any, width: int) -> Array:
    """``row[first : first + width]`` as an array of one vector, to be read or written at 0."""
    code.part(row, [code.operate("add", first, width - 1)])  # for `checking_bounds`
    return Array(row.kind.times(width), code.part(row, [first]).start, (1,))


def _absolute(code: Assembly, value: Value) -> Value:
    built_in = _built_in("fabs") if value.kind.family == "f" else _built_in("abs", False)
    return built_in.write(code, value) if value.kind.family in "fi" else value


def _extreme(comparison: str, code: Assembly, *numbers: Any) -> Any:
    """As in Python, a number stays unless a later one beats it, which NaN never does."""

    def better(best: Any, other: Any) -> Value:
        return where.write(code, code.operate(comparison, other, best), other, best)

    return reduce(better, numbers)


def _gathered(operation: str, code: Assembly, vector: Any) -> Value:
    """Fold the lanes in halves, so that the order is the same on every processor."""
    if not isinstance(vector, Value):
        return reduce(partial(code.operate, operation), vector)
    if operation != "add":
        vector = code.convert(vector, BOOL.times(vector.kind.lanes))
    while (width := vector.kind.lanes) > 1:
        if width % 2:
            raise TypeError("only a power of two of lanes can be gathered")
        halves = range(width // 2), range(width // 2, width)
        low, high = (shuffle.write(code, vector, vector, half) for half in halves)
        vector = code.operate(operation, low, high)
    return lane(code, vector, 0) if width else vector


def lane(code: Assembly, vector: Value, index: Any) -> Value:
    """``vector[index]``."""
    return code.emit(vector.kind.times(0), f"extractelement {vector}, {code.convert(index, I64)}")


def converted(kind: Kind, code: Assembly, number: Any) -> Value:
    """``kind(number)``, which keeps the lanes of a vector."""
    return code.convert(number, kind.times(kind.lanes or kind_of(number).lanes))


def _length(_: Assembly, thing: Any) -> Any:
    if isinstance(thing, Value):
        return thing.kind.lanes
    return thing.shape[0] if isinstance(thing, Array) else len(thing)


PYTHONS: dict[Any, Callable[..., Any]] = {
    abs: _absolute,
    min: partial(_extreme, "lt"),
    max: partial(_extreme, "gt"),
    sum: partial(_gathered, "add"),
    any: partial(_gathered, "or_"),
    all: partial(_gathered, "and_"),
    len: _length,
    int: partial(converted, I64),
    float: partial(converted, F64),
    bool: partial(converted, BOOL),
}
"""What Python's own functions mean for values."""
