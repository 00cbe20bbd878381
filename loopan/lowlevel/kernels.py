"""Calling a kernel with Python's numbers and numpy's arrays."""

import ctypes
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from loopan.lowlevel import machine
from loopan.lowlevel.assembly import Assembly
from loopan.lowlevel.expressions import Source, source_of
from loopan.lowlevel.statements import translate
from loopan.lowlevel.values import F64, I64, POINTER, Array, Kind, Value, kind_of

_CACHE_LINE = 64
_DTYPES = "?bBhHiIlLqQfd"
_C_TYPES: dict[Kind, Any] = {I64: ctypes.c_int64, F64: ctypes.c_double, POINTER: ctypes.c_void_p}
_COMPILING = threading.Lock()
_checking = False


class Lanes(np.ndarray):
    """An array whose last axis a kernel takes as one vector. ``array.view(Lanes)`` makes one."""


def lanes(*shape: int, dtype: DTypeLike = np.float64) -> Any:
    """`Lanes` of zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -_address(room) % _CACHE_LINE
    return Lanes(shape, dtype, room, start)


def _address(array: np.ndarray) -> int:
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    except (TypeError, ValueError):  # read-only or empty; numpy's own way takes longer
        return array.ctypes.data


@contextmanager
def checking_bounds() -> Iterator[None]:
    """Meanwhile, a kernel that used an index outside its array raises an IndexError."""
    global _checking
    before, _checking = _checking, True
    try:
        yield
    finally:
        _checking = before


class _Layout(NamedTuple):
    """What the machine code needs to know of an array in advance."""

    dtype: np.dtype[Any]
    axes: int
    lanes: int


def kernel(function: Callable[..., Any] | Source, light: bool = False) -> Callable[..., Any]:
    """`function` as machine code, compiled when it is first called with each kind of arguments."""
    versions: dict[Any, Callable[..., Any]] = {}

    def call(*arguments: Any, **constants: Any) -> Any:
        flat: list[Any] = []
        forms = tuple(_flatten(argument, flat) for argument in arguments)
        key = forms, _checking, *((name, type(x), x) for name, x in constants.items())
        if key not in versions:
            with _COMPILING:
                if key not in versions:
                    versions[key] = _compile(
                        source_of(function), forms, constants, _checking, light
                    )
        fault = ctypes.c_bool()
        result = versions[key](ctypes.byref(fault), *flat)
        if fault:
            raise IndexError("a kernel used an index outside its array")
        return result

    vars(call)["__wrapped__"], call.__doc__ = function, function.__doc__
    return call


def light_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A `kernel` that compiles in half the time, as what it computes twice is left so."""
    return kernel(function, light=True)


def _flatten(argument: Any, flat: list[Any]) -> Any:
    """Add what C passes for `argument` to `flat`, and return its form."""
    if isinstance(argument, np.ndarray):
        flags, dtype = argument.flags, argument.dtype
        if not (flags.c_contiguous and flags.aligned and dtype.isnative and dtype.char in _DTYPES):
            raise TypeError("a kernel takes arrays of plain numbers in C order")
        width = argument.shape[-1] if isinstance(argument, Lanes) else 0
        shape = argument.shape[:-1] if width else argument.shape
        flat += _address(argument), *shape
        return _Layout(dtype, len(shape), width)
    if isinstance(argument, tuple):
        return type(argument), *(_flatten(item, flat) for item in argument)
    if isinstance(argument, float):
        flat.append(argument)
        return F64
    number = argument.__index__()
    if not -(2**63) <= number < 2**63:
        raise OverflowError(f"{number} does not fit in 64 bits")
    flat.append(number)
    return I64


def _compile(
    source: Source, forms: tuple[Any, ...], constants: dict[str, Any], checked: bool, light: bool
) -> Callable[..., Any]:
    code, parameters = Assembly(checked), [Value(POINTER, "%fault")]

    def receive(form: Any) -> Any:
        """The inverse of `_flatten`, within the kernel."""
        if isinstance(form, Kind):
            parameters.append(code.fresh(form))
            return parameters[-1]
        if isinstance(form, _Layout):
            bits = 1 if form.dtype.kind == "b" else 8 * form.dtype.itemsize
            start, *shape = map(receive, [POINTER, *[I64] * form.axes])
            return Array(Kind(form.dtype.kind, bits).times(form.lanes), start, tuple(shape))
        return tuple.__new__(form[0], map(receive, form[1:]))

    result = translate(code, source, [receive(form) for form in forms], constants)
    if result is not None:
        result = code.convert(result, F64 if kind_of(result).family == "f" else I64)
    returned = None if result is None else _C_TYPES[result.kind]
    signature = ctypes.CFUNCTYPE(returned, *(_C_TYPES[x.kind] for x in parameters))
    return signature(machine.address(code.text(parameters, result), light))
