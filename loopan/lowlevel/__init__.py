"""Inner loops as machine code: a small part of Python, translated for LLVM.

A compiler for all of numerical Python takes longer to start than most analyses run. A `kernel`
compiles in a fraction of a second on its first call, is kept on disk, and runs without Python's
global lock. No other package writes LLVM's language.

>>> import numpy as np
>>> rows = lanes(3, 4)
>>> rows[:] = np.arange(12).reshape(3, 4)
>>> source = '''
... def total(rows):
...     sums = rows[0]
...     for i in range(1, len(rows)):
...         sums += rows[i]
...     return sum(sums)
... '''
>>> kernel(generated(source, {}))(rows)
66.0

**Arguments** are whole numbers (64 bits), floats, C-ordered arrays, and tuples of these. A kernel
is compiled for each combination of their kinds. Keyword-only arguments, like global names, are
*constants*: any hashable objects, known while translating. A kernel returns a number or nothing.

**Lanes.** The last axis of a `Lanes` array is one vector: ``a[i, j]`` holds a number in each lane,
and ``a[i, j, lane]`` just one. Arithmetic acts lane by lane, and a plain number stands for itself
in every lane. LLVM splits a vector that is too wide for the processor.

**Statements** are assignments, ``if``, ``while``, ``for``, ``break``, ``continue`` and ``return``.
An ``if`` on a constant is decided while translating. A ``for`` over ``range`` is a loop; one over
anything else, such as ``unrolled(4)``, is written out, as is a list comprehension. A call of a
Python function is written out in place. The rest of the vocabulary is in `instructions`.

**Where it is not Python.**

- Indices are not checked, and none is negative. `checking_bounds` checks them, for tests.
- Whole numbers wrap at their width. ``//`` and ``%`` are for those that are not negative.
- Within a loop or a branch, a variable from outside keeps its kind: start a sum of vectors with
  ``every(0.0, width)``. A name that a loop brings in ends with the loop.
- A product and a sum may be fused, and so rounded once, where the processor can do that.

| File | Job |
|---|---|
| `values` | What a kernel computes with: kinds of number, values and arrays |
| `assembly` | LLVM's assembly language for arithmetic, memory and jumps |
| `instructions` | The functions that kernels can call |
| `expressions`, `statements` | From Python's syntax to those two |
| `kernels` | Calling a kernel with Python's objects |
| `machine`, `cache` | From assembly to machine code, which is kept on disk |
"""

from loopan.lowlevel.expressions import generated
from loopan.lowlevel.kernels import Lanes, checking_bounds, kernel, lanes, light_kernel

__all__ = ["Lanes", "checking_bounds", "generated", "kernel", "lanes", "light_kernel"]
