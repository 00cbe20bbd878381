"""What a trajectory tends to, where its last values alone would mislead.

Slow convergence looks like a cycle, or like coexistence, and a deep trough like extinction. So a
trajectory that closes in on a stable equilibrium, at a pace that fits its eigenvalues, is taken to
end there, and one that still drifts is followed further to see where it ends.
"""

import math
from typing import NamedTuple

import numpy as np

from loopan.dynamics.boundary import invasion, ratios_matter
from loopan.dynamics.extinction import dying, falls_all_the_way, ratios_settled
from loopan.dynamics.failures import IntegrationError
from loopan.dynamics.integration import Plan
from loopan.dynamics.kernels import ABSENT, RARE, Array, Mask
from loopan.dynamics.roots import on_continuum, spectrum
from loopan.dynamics.starts import has_inflow, moments
from loopan.dynamics.statuses import Status
from loopan.dynamics.stepping import CEILING, Leg
from loopan.dynamics.trends import WINDOWS, Samples, uneven_shares
from loopan.errors import listing

_LOOKS_AHEAD = 3  # each four times as long as the one before
_SHARES_AHEAD = uneven_shares(1000, 1000)
_NEAR = 0.5  # in log densities


class Fate(NamedTuple):
    """Where a trajectory is heading."""

    lost: Mask
    """The species that are absent, or are shown to die out."""
    equilibrium: Array | None = None
    """y at the equilibrium that it approaches, if it does."""
    rate: float = math.nan
    """The largest real part of that equilibrium's eigenvalues, if it has any."""
    drifting: bool = False
    notes: tuple[str, ...] = ()


def fate(samples: Samples) -> Plan[Fate]:
    """Judge a trajectory, and follow it further for as long as it drifts."""
    field, ahead = samples.field, samples
    remarks: tuple[str, ...] = ()
    if field.forced and not field.code.seasonal:
        return _under_any_forcing(samples)
    for look in range(_LOOKS_AHEAD + 1):
        if found := resting(ahead):
            return found._replace(notes=remarks)
        lost = ahead.absent | dying(ahead)
        if found := _standing(ahead, lost):
            return found._replace(notes=(*remarks, *found.notes))
        moving = ahead.runaway | (ahead.drifting & ~lost)
        if not moving.any() or look == _LOOKS_AHEAD:
            break
        times = ahead.times[-1] + 4 * ahead.span * _SHARES_AHEAD
        try:
            further = yield Leg(field, ahead.logs[-1], times, times[0])
        except IntegrationError as error:
            if error.status == Status.DIVERGED:
                raise _never_levels_off(ahead, moving) from None
            break
        ahead = Samples(field, times, further.states, samples.tolerance)
        remarks = remarks or further.notes
    if look == _LOOKS_AHEAD and ahead.runaway.any() and not _has_a_ceiling(ahead):
        raise _never_levels_off(ahead, ahead.runaway)
    if not (drifting := field.named(samples.drifting & ~lost)):
        return Fate(lost, notes=remarks)
    note = (
        f"Still drifting, or swinging too slowly for this run: {listing(drifting)}. "
        f"Lengthen the transient and the time."
    )
    return Fate(lost, drifting=True, notes=(*remarks, note))


def _has_a_ceiling(samples: Samples) -> bool:
    """Whether the densities that rise steadily would all decline if they were higher still."""
    field, rising, last = samples.field, samples.runaway, samples.logs[-1]
    steady = (np.diff(samples.logs[:, rising], axis=0) > 0).all()
    if field.forced or not steady or (rising & field.signed).any():
        return False
    higher = last + np.arange(1.0, CEILING - last[rising].max())[:, None] * rising
    return bool((field.growth(higher)[:, rising] < 0).all(axis=1).any())


def _never_levels_off(samples: Samples, rising: Mask) -> IntegrationError:
    field = samples.field
    message = (
        f"the integration diverged: {listing(field.named(rising))} never levelled off, "
        "even well past the measured time"
    )
    with np.errstate(all="ignore"):
        speeds = np.diff(field.values(samples.logs), axis=0) / np.diff(samples.times)[:, None]
        even = np.ptp(speeds, axis=0) < 1e-2 * np.abs(speeds[0])
    if even[rising].all():
        message += "; leave out a running total, and in place of a clock write t for the time"
    return IntegrationError(message, Status.DIVERGED)


def _under_any_forcing(samples: Samples) -> Fate:
    """Samples say nothing of the future, if the forcing need not go on as it did."""
    if not (fading := samples.field.named(samples.fading)):
        return Fate(samples.absent)
    note = (
        f"Declining throughout: {listing(fading)}. That is no proof of extinction, "
        "since the forcing is not seasonal."
    )
    return Fate(samples.absent, drifting=True, notes=(note,))


def resting(samples: Samples) -> Fate | None:
    """The stable equilibrium being approached, with all species or without those that decline."""
    field, last = samples.field, samples.logs[-1]
    if field.forced or samples.absent.all():
        return None
    unsettled = (samples.peaks[-1] - samples.troughs[-1] > 2 * _NEAR) | (last < RARE / 2)
    fastest_first = np.argsort(samples.peaks[-1] - samples.peaks[-2])
    declining = fastest_first[samples.falling[fastest_first]]
    for number in range(len(declining) + 1):
        gone = samples.absent.copy()
        gone[declining[:number]] = True
        if (unsettled & ~gone).any():
            continue
        going = gone & ~samples.absent
        for y in field.roots(_lowered(last, going), tries=12):
            own, invading = _rates(samples, y, gone)
            rate = max(own, invading)
            if not (own < 0 and invading <= 0 and _approaches(samples, y, gone, rate)):
                continue
            if not going.any() or falls_all_the_way(samples, y, going):
                return Fate(gone, np.where(gone, ABSENT, field.tidied(y)), rate + 0.0)
    return None


def _lowered(y: Array, going: Mask) -> Array:
    """`y` with the species that are `going` made `RARE`, in the same ratios."""
    return y + going * (RARE - max(y[going].max(initial=-math.inf), RARE))


def _standing(samples: Samples, lost: Mask) -> Fate | None:
    """The equilibrium at which all but the `lost` stand still, though it may not attract."""
    field, here = samples.field, ~lost
    if (samples.peaks.max(axis=0) - samples.troughs.min(axis=0))[here].max(
        initial=0
    ) > samples.noise:
        return None
    y, times = _lowered(samples.logs[-1], lost & ~samples.absent), moments(field)
    slopes = field.linearised(y)[1][np.ix_(here, here)]
    noise = 100 * samples.tolerance * np.abs(slopes).max(initial=0)
    if (
        not np.abs(field.growth(np.tile(y, (len(times), 1)), times)[:, here]).max(initial=0)
        <= noise
    ):
        return None
    rate = math.nan if field.forced else float(np.max(_rates(samples, y, lost)))
    rate = 0.0 if abs(rate) < noise else rate if rate > -math.inf else math.nan
    note = (
        "The trajectory rests at an equilibrium that is not asymptotically stable, "
        "as on a continuum of equilibria or from a special start."
    )
    return Fate(lost, np.where(lost, ABSENT, field.tidied(y)), rate, notes=(note,) * (rate >= 0))


def _rates(samples: Samples, y: Array, gone: Mask) -> tuple[float, float]:
    """The largest real parts of the eigenvalues of the species present, and of those that go.

    They are −∞ without such species, and NaN where there are no eigenvalues.
    """
    field, going = samples.field, gone & ~samples.absent
    growth, slopes = field.linearised(y)
    block = slopes[np.ix_(~gone, ~gone)]
    if has_inflow(growth).any() or not np.isfinite(block).all():
        return math.nan, math.nan
    own = float(spectrum(block)[0].real) if block.size else -math.inf
    if -1e-6 * np.abs(block).max(initial=0) < own < 0 and on_continuum(field, y):
        own = 0.0
    if not going.any():
        return own, -math.inf
    if ratios_matter(field, y, going):
        return own, _rate_at_ratios(samples, y, going)
    invading = float(invasion(field, y, going)[0].max())
    return own, invading if math.isfinite(invading) else math.nan


def _rate_at_ratios(samples: Samples, y: Array, going: Mask) -> float:
    """The leading eigenvalue's real part at the ratios that the species keep as they go, or NaN."""
    rates = []
    for logs in samples.logs[samples.late(4)]:
        growth, slopes = samples.field.linearised(np.where(going, _lowered(logs, going), y))
        block = (slopes + np.diag(growth))[np.ix_(going, going)]  # similar to the Jacobian's
        rates.append(spectrum(block)[0].real if np.isfinite(block).all() else math.nan)
    steady = np.ptp(rates) <= samples.noise / 10 * abs(rates[0]) and ratios_settled(samples, going)
    return float(rates[0]) if steady else math.nan


def _approaches(samples: Samples, y: Array, gone: Mask, rate: float) -> bool:
    """Whether the distance to `y` shrinks from window to window, by half of `rate` or more."""
    distances = np.maximum(samples.peaks - y, y - samples.troughs)
    gaps = np.where(gone, samples.peaks, np.log(distances + 1e-300))
    expected = min(max(0.5 * rate * samples.span / WINDOWS, -0.5), -0.002)
    closing = (gaps[1:] - gaps[:-1] < expected).all(axis=0)
    settled = ~gone & (gaps[-1] < math.log(samples.noise))
    near = gone | (gaps[-1] < math.log(_NEAR))
    return bool((samples.absent | settled | (closing & near)).all())
