"""Evidence that species die out. Rarity is none: a species may recover from any trough.

What counts is a negative invasion rate: species decline, they would do so at any lower density,
and nothing that their growth depends on is still on the move.
"""

import numpy as np

from loopan.dynamics.boundary import ratios_matter
from loopan.dynamics.kernels import RARE, Array, Mask
from loopan.dynamics.trends import WINDOWS, Samples

_DEPTHS = np.append(np.arange(0, 48, 0.25), -RARE)
_DECIDED = 20.0  # a difference of log densities beyond which the rarer one no longer counts


def dying(samples: Samples) -> Mask:
    """The species that fade while all others keep returning, and are too rare to matter to them."""
    fading, field = samples.fading, samples.field
    seasons_seen = samples.span / WINDOWS >= 2 * max(field.seasons, default=0)
    if not (fading.any() and seasons_seen) or (samples.drifting & ~fading).any():
        return np.zeros_like(fading)
    decline = (samples.peaks[-2] - samples.peaks[-1])[fading].min() * WINDOWS / samples.span
    others = ~fading & ~samples.absent
    change = _if_rarer(samples, fading)
    helped, altered = change[:, fading], np.abs(change[:, others])
    negligible = (helped < decline / 10).all() and (altered < decline / 100).all()
    proved = negligible and not _any_waiting(samples, others, decline / 100)
    return fading & (proved and ratios_settled(samples, fading))


def _if_rarer(samples: Samples, fading: Mask) -> Array:
    """How each mean growth rate would change if the `fading` were rarer, a row for each depth."""
    rows, depths = samples.late(16), np.append(_DEPTHS[::8], -RARE)
    logs, times = samples.logs[rows], samples.times[rows]
    lowered = logs - depths[:, None, None] * fading
    growth = samples.field.growth(lowered.reshape(-1, len(fading)), np.tile(times, len(depths)))
    growth = growth.reshape(lowered.shape)
    with np.errstate(invalid="ignore"):
        return (growth - growth[0]).mean(axis=1)


def _any_waiting(samples: Samples, others: Mask, slight: float) -> bool:
    """Whether one of the `others` is so rare, even at its last peak, that it affects no rate.

    Nothing holds it where it is, so it may yet return and turn the decline round.
    """
    field, last_window = samples.field, samples.late(len(samples.logs))
    logs, times = samples.logs[last_window], samples.times[last_window]
    species = np.flatnonzero(others & ~field.signed)
    rows = logs[:, species].argmax(axis=0)
    without = logs[rows] + RARE * np.eye(field.size)[species]
    with np.errstate(invalid="ignore"):
        change = field.growth(without, times[rows]) - field.growth(logs[rows], times[rows])
    return bool((np.abs(change) < slight).all(axis=1).any())


def falls_all_the_way(samples: Samples, y: Array, gone: Mask) -> bool:
    """Whether the `gone` decline at their last densities and all lower ones, amid the rest at `y`.

    Otherwise they may stop on the way, as above an Allee threshold.
    """
    states = np.where(gone, samples.logs[-1] - _DEPTHS[:, None], y)
    return bool((samples.field.growth(states)[:, gone] <= 0).all())


def ratios_settled(samples: Samples, gone: Mask) -> bool:
    """Whether no ratio of two declining species is on its way to changing their rates."""
    if not ratios_matter(samples.field, samples.logs[-1], gone, samples.times[-1]):
        return True
    first, second = np.triu_indices(int(gone.sum()), 1)
    logs = samples.logs[:, gone]
    gaps = logs[:, first] - logs[:, second]
    earlier, now = np.abs(gaps[len(gaps) * 3 // 4]), np.abs(gaps[-1])
    apart_for_good = (now > _DECIDED) & (now > earlier - samples.noise)
    return bool((apart_for_good | ~samples.shifts(gaps)).all())
