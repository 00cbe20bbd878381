"""The kinds of array that sampling passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Signs = NDArray[np.int8]
Bits = NDArray[np.uint64]

WIDTH = 16
"""Kernels take draws in batches of so many, one in each lane of the processor's vectors."""


def batches(draws: Floats) -> int:
    """How many batches the draws fill."""
    return -(-len(draws) // WIDTH)


def load_batch(draws: Floats, batch: int, entries: Any) -> None:
    """In a kernel, copy a batch into the lanes of `entries`. Spare lanes repeat the last draw."""
    for lane in range(WIDTH):
        draw = draws[min(batch * WIDTH + lane, len(draws) - 1)]
        for k in range(len(entries)):
            entries[k, lane] = draw[k]
