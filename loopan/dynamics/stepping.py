"""The compiled integrator: DOP853, with a trajectory in each lane of the processor's vectors.

Every lane has its own time and step size, and no number passes between lanes. A single trajectory
takes the same kernel, so it comes out the same to the last bit as within a sweep.

A state with a tangent is (y, v, s): v is the direction of a small displacement of y, kept at
constant length, and s the logarithm of its growth so far.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from loopan.dynamics import wide
from loopan.dynamics.compilation import SAFE
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import ABSENT, Array, Mask
from loopan.dynamics.tableau import FIFTH, SHARE, STAGES, TABLEAU, THIRD
from loopan.dynamics.wide import FIXED, RESULTS, WIDTH
from loopan.lowlevel import kernel, lanes
from loopan.lowlevel.instructions import every, local, sqrt, unrolled, where
from loopan.lowlevel.values import F64
from loopan.running import checkpoint

CEILING = 250.0
"""A trajectory has diverged once y passes this."""
MOST_STEPS = 50_000_000
STEPS_IN_A_SEASON = 16
"""The fewest, so that no step leaps over a short pulse of forcing."""

_STEPS_AT_A_TIME = 20_000
_VECTOR = F64.times(WIDTH)
# The rows of `work`, after one for each stage and one for the slope at the end of the step.
_STATE, _FREE = STAGES + 1, STAGES + 2
# The rows of `clock`.
_T, _H, _TARGET, _ROW, _STEPS, _REJECTED, _PHASE, _SINCE, _SPAN, _LONGEST = range(10)


class Phase(IntEnum):
    """How far a trajectory has got."""

    IDLE = 0
    RUNNING = 1
    FINISHED = 2
    BROKEN = 3
    TOO_LONG = 4


class Leg(NamedTuple):
    """A wish for the states at `times`, from `state` at time `since`. It may carry a tangent."""

    field: Field
    state: Array
    times: Array
    since: float = 0.0
    held: Mask | None = None
    """Species that the displacement leaves alone, besides those that are absent."""

    @property
    def free(self) -> Mask:
        """The species that the displacement moves."""
        present = self.state[: self.field.size] > ABSENT / 2
        return present if self.held is None else present & ~self.held

    @property
    def longest_step(self) -> float:
        """The bound that forcing sets on a step."""
        return min(self.field.seasons, default=math.inf) / STEPS_IN_A_SEASON


class Ending(NamedTuple):
    """How a leg ended: with its `states`, or else at the time `t` in the state `last`."""

    phase: Phase
    states: Array
    t: float
    last: Array
    steps: int


def follow(
    legs: Sequence[Leg], tolerance: float, reached: Callable[[float], None]
) -> Iterator[tuple[int, Ending]]:
    """The place and ending of each of `legs`, which differ only in their numbers, as they end."""
    field, size, rows = legs[0].field, len(legs[0].state), len(legs[0].times)
    code = field.code.tangent if size > field.size else field.code.growth
    constants = {"floats": code.in_lanes, "signed": tuple(field.signed.tolist()), "size": size}
    used = min(len(legs), WIDTH)
    room, work = wide.room(code.table, field.p, size), lanes(_FREE + 1, size, WIDTH)
    clock = lanes(_LONGEST + 1, WIDTH)
    times, states = np.empty((used, rows)), np.empty((used, rows, size))
    arguments = code.table, TABLEAU, room, work, clock, times, states, float(tolerance)
    fixed, work, clock = np.asarray(room)[FIXED], np.asarray(work), np.asarray(clock)
    waiting, places = iter(enumerate(legs)), {}
    while True:
        for lane in range(used):
            if lane not in places and (entry := next(waiting, None)):
                places[lane], leg = entry
                fixed[: len(field.p), lane], times[lane] = leg.field.p, leg.times
                _load(leg, work[..., lane], clock[:, lane])
        if not places:
            return
        checkpoint()
        advance(*arguments, _STEPS_AT_A_TIME, **constants)
        reached(float(clock[_T, 0]))
        phases, ts, steps = (clock[row].tolist() for row in (_PHASE, _T, _STEPS))
        for lane in [lane for lane in places if phases[lane] != Phase.RUNNING]:
            found, last = states[lane].copy(), work[_STATE, :, lane].copy()
            ending = Ending(Phase(int(phases[lane])), found, ts[lane], last, int(steps[lane]))
            yield places.pop(lane), ending


def _load(leg: Leg, work: Array, clock: Array) -> None:
    """Put a leg into one lane."""
    work[:], clock[:] = 0, 0
    work[_STATE], work[_FREE, : leg.field.size] = leg.state, leg.free
    clock[_T], clock[_SINCE], clock[_SPAN] = leg.since, leg.since, leg.times[-1] - leg.since
    clock[_H] = min(max(1e-3, 1e-12 * leg.since), leg.longest_step)
    clock[_TARGET], clock[_LONGEST], clock[_PHASE] = (
        leg.times[0],
        leg.longest_step,
        Phase.RUNNING.value,
    )


def hopeless(spent: Any, most: int, share_done: Any) -> Any:
    """Whether a fair sample of the work shows that the rest will pass the limit."""
    return (spent > most / 50) & (spent > most * share_done)


@kernel
def advance(
    table: Any,
    tableau: Any,
    room: Any,
    work: Any,
    clock: Any,
    times: Any,
    states: Any,
    tolerance: float,
    most: int,
    *,
    floats: Any,
    signed: Any,
    size: int,
) -> None:
    """Take up to `most` steps in every running lane, but stop once one has ended.

    A lane's first step has no length, and serves to find its slope.
    """
    prepared = floats[0](room[FIXED]) if floats else ()
    running, trial = clock[_PHASE] == Phase.RUNNING, local(_VECTOR, size)
    for _ in range(most):
        moving = running & (clock[_STEPS] > 0)
        t, left = clock[_T], clock[_TARGET] - clock[_T]
        step = where(moving, min(clock[_H], left), 0.0)
        for stage in range(1, STAGES + 1):
            _combine(work, tableau[stage], stage, trial)
            for i in unrolled(size):
                trial[i] = work[_STATE, i] + step * trial[i]
            now = t + step * tableau[SHARE, stage]
            rates = _rates(table, room, floats, prepared, trial, now, running, len(signed))
            _set_slope(work[stage], rates, trial, work[_FREE])
        error = step * _error(work, tableau, trial, tolerance)
        accepted = running & (error < 1)
        for i in unrolled(size):
            work[_STATE, i] = where(accepted, trial[i], work[_STATE, i])
            work[0, i] = where(accepted, work[STAGES, i], work[0, i])
        lands = moving & (step == left)
        clock[_T] = where(accepted, where(lands, clock[_TARGET], t + step), t)
        _choose_step(clock, step, error, lands | ~moving)
        _watch(clock, work[_STATE], running, signed, times.shape[1])
        if any(running & (clock[_T] >= clock[_TARGET])):
            _record(clock, work[_STATE], times, states)
        if any(running & (clock[_PHASE] != Phase.RUNNING)):
            break


def _combine(work: Any, weights: Any, stages: Any, total: Any) -> None:
    """`total` becomes the weighted sum of the first `stages` slopes."""
    for i in unrolled(len(total)):
        total[i] = 0.0
    for stage in range(stages):
        for i in unrolled(len(total)):
            total[i] += weights[stage] * work[stage, i]


def _rates(
    table: Any, room: Any, floats: Any, prepared: Any, state: Any, t: Any, running: Any, n: int
) -> Any:
    """The program's results: in floats, but in wide numbers for the lanes that need them."""
    count = n if len(state) == n else 2 * n
    results, doubtful = local(_VECTOR, count), running
    if floats:
        quick, smallest = floats[1](state, t, prepared)
        doubtful = running & ~((smallest >= SAFE) & (abs(sum(quick)) < math.inf))
        for i in unrolled(count):
            results[i] = quick[i]
    if any(doubtful):
        room[wide.TIME, 0] = t
        for i in unrolled(count):
            room[wide.STATE, i] = state[i]
        wide.run(table, room)
        for i in unrolled(count):
            results[i] = where(doubtful, room[RESULTS, i], results[i] if floats else 0.0)
    return results


def _set_slope(slope: Any, rates: Any, state: Any, free: Any) -> None:
    """The state's rate of change. What stretches a tangent goes to s, and the rest turns v."""
    n = len(state) if len(rates) == len(state) else len(rates) // 2
    for i in unrolled(n):
        slope[i] = rates[i]
    if len(state) > n:
        v = [state[n + i] for i in unrolled(n)]
        moved = [where(free[i] > 0, rates[n + i], 0.0) for i in unrolled(n)]
        inverse = 1 / sum([x * x for x in v])
        stretch = sum([moved[i] * v[i] for i in unrolled(n)]) * inverse
        for i in unrolled(n):
            slope[n + i] = moved[i] - stretch * v[i]
        slope[2 * n] = stretch


def _error(work: Any, tableau: Any, trial: Any, tolerance: float) -> Any:
    """The error of a step of length 1, in units of what is allowed; NaN if anything is undefined.

    The allowance stops growing with |y|, since ratios of rare species need its last digits too.
    """
    third, fifth = local(_VECTOR, len(trial)), local(_VECTOR, len(trial))
    _combine(work, tableau[THIRD], STAGES, third)
    _combine(work, tableau[FIFTH], STAGES, fifth)
    error3 = error5 = check = every(0.0, WIDTH)
    for i in unrolled(len(trial)):
        size = max(abs(work[_STATE, i]), abs(trial[i]))
        weight = 1 / (tolerance * (1 + min(size, 20.0)) + 1e-15 * size)
        error3 += (third[i] * weight) * (third[i] * weight)
        error5 += (fifth[i] * weight) * (fifth[i] * weight)
        check += work[STAGES, i] + trial[i]
    error = error5 / sqrt((error5 + 0.01 * error3) * len(trial) + 1e-300)
    return where(abs(check + error3) < math.inf, error, math.nan)


def _choose_step(clock: Any, step: Any, error: Any, shortened: Any) -> None:
    """Set the next step size. A step that was `shortened` to land on a sample does not lower it."""
    factor = 0.8 / sqrt(sqrt(sqrt(error)))
    longer = step * min(where(clock[_REJECTED] > 0, 1.0, 10.0), factor)
    after_success = min(where(shortened, max(clock[_H], longer), longer), clock[_LONGEST])
    clock[_H] = where(error < 1, after_success, step * max(0.2, factor))
    clock[_REJECTED] = where(error < 1, 0.0, 1.0)


def _watch(clock: Any, state: Any, running: Any, signed: Any, samples: Any) -> None:
    """End the lanes that have stalled or overflowed, or would take too long."""
    clock[_STEPS] += 1
    broken = clock[_H] <= 2e-15 * clock[_T] + 1e-300
    for i in unrolled(len(signed)):
        broken |= (abs(state[i]) if signed[i] else state[i]) > CEILING
    too_long = hopeless(
        clock[_STEPS] - samples, MOST_STEPS, (clock[_T] - clock[_SINCE]) / clock[_SPAN]
    )
    phase = where(broken, Phase.BROKEN, where(too_long, Phase.TOO_LONG, Phase.RUNNING))
    clock[_PHASE] = where(running, float(phase), clock[_PHASE])


def _record(clock: Any, state: Any, times: Any, states: Any) -> None:
    """Write down the state of each lane that has reached a sample time."""
    for lane in range(len(times)):
        while clock[_PHASE, lane] == Phase.RUNNING and clock[_T, lane] >= clock[_TARGET, lane]:
            row = int(clock[_ROW, lane])
            for i in range(len(state)):
                states[lane, row, i] = state[i, lane]
            clock[_ROW, lane] = row + 1
            if row + 1 < times.shape[1]:
                clock[_TARGET, lane] = times[lane, row + 1]
            else:
                clock[_PHASE, lane] = Phase.FINISHED
