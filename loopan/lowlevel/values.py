"""What a kernel computes with. Anything that is not a `Value` or an `Array` is a constant."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any


@dataclass(frozen=True)
class Kind:
    """A kind of number, or with `lanes` a vector of them. In a kernel, ``kind(x)`` converts."""

    family: str
    """As in numpy: ``f`` floating, ``i`` signed, ``u`` unsigned, ``b`` truth; and ``p`` pointer."""
    bits: int
    lanes: int = 0

    def times(self, lanes: int) -> "Kind":
        """The vector of `lanes` such numbers, or with 0 the single number."""
        return _kind(self.family, self.bits, lanes)

    @property
    def suffix(self) -> str:
        """The kind as the names of LLVM's built-in functions spell it."""
        return f"v{self.lanes}" * bool(self.lanes) + f"{'if'[self.family == 'f']}{self.bits}"

    @cached_property
    def text(self) -> str:
        """The kind in LLVM's assembly language."""
        named = {"f": "double" if self.bits == 64 else "float", "p": "ptr"}
        one = named.get(self.family, f"i{self.bits}")
        return f"<{self.lanes} x {one}>" if self.lanes else one

    def __str__(self) -> str:
        return self.text

    def __call__(self, value: Any) -> Any:
        raise TypeError("a kind converts numbers only within a kernel")


_kind = cache(Kind)  # translating asks for the same few many times
BOOL, POINTER = _kind("b", 1, 0), _kind("p", 64, 0)
F32, F64 = _kind("f", 32, 0), _kind("f", 64, 0)
I8, I16, I32, I64, I128 = (_kind("i", bits, 0) for bits in (8, 16, 32, 64, 128))
U8, U16, U32, U64, U128 = (_kind("u", bits, 0) for bits in (8, 16, 32, 64, 128))


@dataclass(slots=True)
class Value:
    """A number or vector that is known only when the kernel runs."""

    kind: Kind
    name: str

    def __str__(self) -> str:
        return f"{self.kind.text} {self.name}"

    def __bool__(self) -> bool:
        raise TypeError("this condition must be a constant; use an if statement, or where")


@dataclass(slots=True)
class Array:
    """Numbers or vectors in C order. Its shape leaves out the axis of the lanes."""

    kind: Kind
    start: Value
    shape: tuple[Any, ...]


def kind_of(number: Any) -> Kind:
    """The kind of a value, or that which a constant takes when nothing else decides."""
    if isinstance(number, Value):
        return number.kind
    if isinstance(number, bool):
        return BOOL
    if isinstance(number, float):
        return F64
    if hasattr(number, "__index__"):
        return I64
    raise TypeError(f"expected a number, not {number!r}")


def common_kind(*numbers: Any) -> Kind:
    """The widest kind among `numbers`. A constant adapts to the values, if it is of their sort."""
    kinds = [x.kind for x in numbers if isinstance(x, Value)]
    if kinds.count(kind_of(numbers[0])) == len(numbers):
        return kinds[0]
    widths = {kind.lanes for kind in kinds} - {0}
    if len(widths) > 1:
        raise TypeError(f"vectors of unequal widths meet: {sorted(widths)}")
    sorts = {"b": 0, "i": 1, "u": 1, "f": 2}
    highest = max((sorts[kind.family] for kind in kinds), default=-1)
    kinds += [kind for kind in map(kind_of, numbers) if sorts[kind.family] > highest]
    widest = max(kinds, key=lambda kind: (sorts[kind.family], kind.bits, kind.family))
    return widest.times(max(widths, default=0))


def is_constant(thing: Any) -> bool:
    """Whether all of `thing` is known while translating."""
    if isinstance(thing, tuple | list):
        return all(map(is_constant, thing))
    return not isinstance(thing, Value | Array)
