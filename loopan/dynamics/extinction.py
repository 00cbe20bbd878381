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
    if not fading.any() or (samples.drifting & ~fading).any():
        return np.zeros_like(fading)
    seasons_seen = samples.span / WINDOWS >= 2 * max(field.seasons, default=0)
    proved = seasons_seen and _negligible(samples, fading) and ratios_settled(samples, fading)
    return fading & proved


def _negligible(samples: Samples, fading: Mask) -> bool:
    """Whether being rarer still would neither help the `fading` nor alter the others' rates."""
    rows, depths = samples.late(16), np.append(_DEPTHS[::8], -RARE)
    logs, times = samples.logs[rows], samples.times[rows]
    lowered = logs - depths[:, None, None] * fading
    growth = samples.field.growth(lowered.reshape(-1, len(fading)), np.tile(times, len(depths)))
    growth = growth.reshape(lowered.shape)
    decline = (samples.peaks[-2] - samples.peaks[-1])[fading].min() * WINDOWS / samples.span
    with np.errstate(invalid="ignore"):
        change = (growth - growth[0]).mean(axis=1)
    others = ~fading & ~samples.absent
    helped, altered = change[:, fading], np.abs(change[:, others])
    return bool((helped < decline / 10).all() and (altered < decline / 100).all())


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
