"""The text of one function in LLVM's assembly language (https://llvm.org/docs/LangRef.html)."""

import struct
from collections.abc import Sequence
from itertools import count
from typing import Any

from loopan.lowlevel.values import (
    BOOL,
    F64,
    I64,
    POINTER,
    U8,
    U64,
    Array,
    Kind,
    Value,
    common_kind,
    kind_of,
)

# The instruction for floating, signed and unsigned numbers.
_ARITHMETIC = {
    "add": ("fadd contract", "add", "add"),
    "sub": ("fsub contract", "sub", "sub"),
    "mul": ("fmul contract", "mul", "mul"),
    "truediv": ("fdiv", None, None),
    "floordiv": (None, "sdiv", "udiv"),
    "mod": (None, "srem", "urem"),
    "lshift": (None, "shl", "shl"),
    "rshift": (None, "ashr", "lshr"),
    "and_": (None, "and", "and"),
    "or_": (None, "or", "or"),
    "xor": (None, "xor", "xor"),
}
_COMPARISONS = {
    "eq": ("fcmp oeq", "icmp eq", "icmp eq"),
    "ne": ("fcmp une", "icmp ne", "icmp ne"),
    **{
        name: (f"fcmp o{name}", f"icmp s{name}", f"icmp u{name}")
        for name in ("lt", "le", "gt", "ge")
    },
}


class Assembly:
    """Instructions, in the order written. With `checked`, a bad index sets the flag ``%fault``."""

    def __init__(self, checked: bool = False) -> None:
        self._checked = checked
        self._numbers = count()
        self._declarations: dict[str, None] = {}
        self._reservations: list[str] = []
        self._lines: list[str] = []

    def text(self, parameters: Sequence[Value], result: Value | None) -> str:
        """The whole function, which is named ``kernel``."""
        kind, returned = ("void", "void") if result is None else (result.kind, result)
        head = f"define {kind} @kernel({_listed(parameters)}) nounwind {{"
        body = [*self._reservations, *self._lines, f"ret {returned}"]
        return "\n".join([*self._declarations, head, *body, "}"])

    def fresh(self, kind: Kind) -> Value:
        """A value with an unused name."""
        return Value(kind, f"%v{next(self._numbers)}")

    def emit(self, kind: Kind, instruction: str) -> Value:
        """The result of an instruction."""
        result = self.fresh(kind)
        self._lines.append(f"{result.name} = {instruction}")
        return result

    def call(self, name: str, kind: Kind, *arguments: Value) -> Value:
        """The result of one of LLVM's built-in functions."""
        self._declarations[f"declare {kind} @{name}({_listed([x.kind for x in arguments])})"] = None
        return self.emit(kind, f"call {kind} @{name}({_listed(arguments)})")

    def label(self) -> str:
        """A place to jump to, which `enter` puts somewhere."""
        return f"place{next(self._numbers)}"

    def enter(self, label: str) -> None:
        """Put `label` here."""
        self._lines += [f"br label %{label}", f"{label}:"]

    def jump(self, label: str) -> None:
        """Go to `label`."""
        self._lines += [f"br label %{label}", f"{self.label()}:"]

    def jump_unless(self, condition: Any, label: str) -> None:
        """Go to `label` if `condition` is false."""
        if kind_of(condition).lanes:
            raise TypeError("a vector is neither true nor false; use any, all or where")
        onward, truth = self.label(), self.convert(condition, BOOL)
        self._lines += [f"br {truth}, label %{onward}, label %{label}", f"{onward}:"]

    def convert(self, number: Any, kind: Kind) -> Value:
        """`number` as a `kind`, repeated in every lane if need be."""
        if not isinstance(number, Value):
            return _constant(number, kind)
        if number.kind is kind:
            return number
        old, new = number.kind, kind.times(number.kind.lanes)
        if old.lanes not in (0, kind.lanes):
            raise TypeError(f"a {old} cannot become a {kind}")
        if new.family == "b" and old != new:
            number = self.operate("ne", number, 0)
        elif str(old) != str(new):
            number = self.emit(new, f"{_conversion(old, new)} {number} to {new}")
        if old.lanes == kind.lanes:
            return Value(kind, number.name)
        first = self.emit(kind, f"insertelement {kind} poison, {number}, i32 0")
        zeros = f"<{kind.lanes} x i32> zeroinitializer"
        return self.emit(kind, f"shufflevector {first}, {kind} poison, {zeros}")

    def alike(self, *numbers: Any) -> list[Value]:
        """`numbers` in their common kind."""
        kind = common_kind(*numbers)
        return [self.convert(number, kind) for number in numbers]

    def operate(self, name: str, left: Any, right: Any) -> Value:
        """Arithmetic or a comparison, named as in Python's `operator` module."""
        kind = common_kind(left, right)
        if name == "truediv" and kind.family != "f":
            kind = F64.times(kind.lanes)
        elif kind.family == "b" and name not in ("and_", "or_", "xor", *_COMPARISONS):
            kind = I64.times(kind.lanes)
        choices = _COMPARISONS.get(name) or _ARITHMETIC[name]
        instruction = choices[{"f": 0, "i": 1}.get(kind.family, 2)]
        if instruction is None or (name in ("floordiv", "mod") and kind.bits > 64):
            raise TypeError(f"{name} is not defined for {kind}")
        left, right = self.convert(left, kind), self.convert(right, kind)
        result = BOOL.times(kind.lanes) if name in _COMPARISONS else kind
        return self.emit(result, f"{instruction} {left}, {right.name}")

    def reserve(self, kind: Kind, length: int = 1) -> Value:
        """A pointer to room on the stack. LLVM keeps it in registers where it can."""
        pointer = self.fresh(POINTER)
        self._reservations.append(f"{pointer.name} = alloca [{length} x {_in_memory(kind)}]")
        return pointer

    def part(self, array: Array, indices: Sequence[Any]) -> Array:
        """``array[indices]`` as an array, which has no axes if it is one element."""
        for index in indices:
            if kind_of(index).family == "f":
                raise TypeError("an index must be a whole number")
            if not array.shape:
                if not array.kind.lanes:
                    raise TypeError("too many indices")
                array = Array(array.kind.times(0), array.start, (array.kind.lanes,))
            offset = self._within(self.convert(index, I64), array.shape[0])
            for length in (*array.shape[1:], array.kind.lanes or 1):
                if length != 1:
                    offset = self.emit(I64, f"mul nsw {offset}, {self.convert(length, I64).name}")
            one = _in_memory(array.kind.times(0))
            start = self.emit(POINTER, f"getelementptr inbounds {one}, {array.start}, {offset}")
            array = Array(array.kind, start, array.shape[1:])
        return array

    def _within(self, index: Value, length: Any) -> Value:
        if not self._checked:
            return index
        inside = self.operate("lt", self.convert(index, U64), length)
        fault = Value(POINTER, "%fault")
        outside = self.operate("eq", inside, False)
        self.store(self.operate("or_", self.load(BOOL, fault), outside), BOOL, fault)
        return self.emit(I64, f"select {inside}, {index}, i64 0")

    def load(self, kind: Kind, pointer: Value) -> Value:
        """The `kind` that lies at `pointer`."""
        stored = _in_memory(kind)
        found = self.emit(stored, f"load {stored}, {pointer}, align {_alignment(stored)}")
        return self.convert(found, kind)

    def store(self, number: Any, kind: Kind, pointer: Value) -> None:
        """Put `number` at `pointer`, as a `kind`."""
        stored = self.convert(self.convert(number, kind), _in_memory(kind))
        self._lines.append(f"store {stored}, {pointer}, align {_alignment(stored.kind)}")


def _listed(items: Sequence[object]) -> str:
    return ", ".join(map(str, items))


def _in_memory(kind: Kind) -> Kind:
    """A truth value takes a byte, as in numpy."""
    return U8.times(kind.lanes) if kind.family == "b" else kind


def _alignment(kind: Kind) -> int:
    return min(kind.bits // 8, 8)


def _constant(number: Any, kind: Kind) -> Value:
    kind_of(number)
    if kind.family == "f":
        if kind.bits == 32:
            (number,) = struct.unpack("f", struct.pack("f", number))
        text = "0x" + struct.pack(">d", number).hex()
    elif kind.family == "b":
        text = str(bool(number)).lower()
    elif -(1 << kind.bits - 1) <= int(number) < 1 << kind.bits:
        text = str(int(number))
    else:
        raise TypeError(f"{number} does not fit in {kind.bits} bits")
    return Value(kind, f"splat ({kind.times(0)} {text})" if kind.lanes else text)


def _conversion(old: Kind, new: Kind) -> str:
    if old.family == new.family == "f":
        return "fpext" if new.bits > old.bits else "fptrunc"
    if "f" in (old.family, new.family) and max(old.bits, new.bits) > 64:
        raise TypeError("numbers of over 64 bits do not convert to or from floats")
    if new.family == "f":
        return "sitofp" if old.family == "i" else "uitofp"
    if old.family == "f":
        return "fptosi" if new.family == "i" else "fptoui"
    return "trunc" if new.bits < old.bits else "sext" if old.family == "i" else "zext"
