"""Sampled log densities in windows of time, which show who rises, falls or keeps returning."""

import math
from functools import cached_property

import numpy as np

from loopan.dynamics.field import Field
from loopan.dynamics.kernels import ABSENT, Array, Mask
from loopan.dynamics.starts import start_of

WINDOWS = 4

_FEWEST_SAMPLES = 128  # for a window's range to mean something
_FADING = 0.3  # in log densities, from window to window


def uneven_shares(intervals: int, every: int) -> Array:
    """Shares from 0 to 1 that catch no cycle always at one phase. Each `every`-th lies evenly."""
    places = np.arange(intervals + 1.0)
    return (places + np.where(places % every, 0.45 * np.sin(places**2), 0)) / intervals


class Samples:
    """Rows of y at `times`, with their `peaks` and `troughs` in each window."""

    def __init__(self, field: Field, times: Array, logs: Array, tolerance: float) -> None:
        self.field, self.times, self.logs, self.tolerance = field, times, logs, tolerance
        self.span = float(times[-1] - times[0])
        self.absent = logs[-1] < ABSENT / 2
        self.noise = min(1e4 * tolerance, 1e-2)
        """How far the errors of integration may move y about an equilibrium."""
        self._firsts = np.arange(WINDOWS) * len(logs) // WINDOWS
        self.peaks = np.maximum.reduceat(logs, self._firsts)
        self.troughs = np.minimum.reduceat(logs, self._firsts)

    def late(self, number: int) -> slice:
        """About `number` rows of the last window."""
        return slice(-1, self._firsts[-1], -max(len(self.logs) // WINDOWS // number, 1))

    def shifts(self, series: Array) -> Mask:
        """Which columns of `series` move on from one window to the next, rather than return."""
        lengths = np.diff(self._firsts, append=len(series))[:, None]
        means = np.add.reduceat(series, self._firsts) / lengths
        peaks, troughs = (x.reduceat(series, self._firsts) for x in (np.maximum, np.minimum))
        ranges = np.minimum((peaks - troughs)[1:], (peaks - troughs)[:-1])
        return (np.abs(means[1:] - means[:-1]) > ranges / 2 + self.noise).any(axis=0)

    @cached_property
    def falling(self) -> Mask:
        """The species whose peaks fall from each window to the next."""
        return (self.peaks[1:] < self.peaks[:-1]).all(axis=0) & ~self.field.signed

    @cached_property
    def fading(self) -> Mask:
        """The species whose peaks and troughs fall markedly throughout."""
        falls = np.minimum(self.peaks[:-1] - self.peaks[1:], self.troughs[:-1] - self.troughs[1:])
        return (falls > _FADING).all(axis=0) & ~self.field.signed

    @cached_property
    def drifting(self) -> Mask:
        """The variables that do not keep returning to where they were."""
        half = self.logs[len(self.logs) // 2 :: max(len(self.logs) // 256, 1)]
        one_way = (half[1:] > half[:-1]).all(axis=0) | (half[1:] < half[:-1]).all(axis=0)
        rises = np.minimum(self.peaks[1:] - self.peaks[:-1], self.troughs[1:] - self.troughs[:-1])
        moving = one_way | self.fading | (rises > _FADING).all(axis=0)
        if len(self.logs) >= _FEWEST_SAMPLES:
            moving |= self.shifts(self.logs)
        return moving & ~self.absent

    @cached_property
    def runaway(self) -> Mask:
        """The variables that keep reaching new heights, far above the start."""
        signed = self.field.signed
        heights = np.where(signed, np.maximum(self.peaks, -self.troughs), self.peaks)
        rising = (heights[1:] - heights[:-1] > 0.05).all(axis=0)
        if not rising.any():
            return np.zeros_like(signed)
        start = start_of(self.field)
        return rising & (heights[-1] > np.where(signed, abs(start), start).max() + math.log(1e3))
