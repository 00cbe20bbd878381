"""The choice of a method for each count, by its estimated cost.

The rates are those of one core of an ordinary machine. They are constants, so that what is exact
under a budget is the same everywhere.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from loopan.counting import glynn, order, plain, schedule
from loopan.counting.budget import Cost, refusal, watch
from loopan.counting.glynn import Wanted
from loopan.counting.schedule import Passes, Step, Sweep, unpacked, with_lambda
from loopan.counting.structure import Matrix
from loopan.progress import progress

# Seconds for one of each.
_PLAIN_MOVE, _PLAIN_BIT = 1e-7, 1e-11
_TABLE_WORK, _TABLE_STEP = 4.5e-9, 1e-4
_DENSE_WORK, _DENSE_PRIME = 4.5e-11, 3e-4
_BEAM_NODE_PAIR, _BEAM_LINK, _ANNEALING_LINK = 1.5e-7, 3e-6, 6e-9

_START = 1.0
"""Charged for loading numpy and LLVM, so that a budget of a second never needs either."""
_USUAL_START = 0.4
_START_GIGABYTES = 0.15

_BITS_A_PRIME, _PRIMES_A_ROW, _BYTES_A_ROW = 23.9, 16, 64
_BYTES_AN_ENTRY, _BYTES_A_RESIDUE = 120, 100
_WIDEST_KERNEL = 62
_COUNTLESS = 10**30
_BEAMS = 1, 4, 12, 32, 80, 200, 500, 1200
_OUT_OF_REACH = 100
"""No search is expected to cut a cost by this factor once the first few have been tried."""
_FAR_BEHIND = 5
"""A recurrence that costs this many times Glynn's formula is worth only a brief search."""


class Plan(NamedTuple):
    """One way to do a count on `size` variables."""

    size: int
    cost: Cost
    run: Callable[[], list[int]]
    compiled: bool = False

    @property
    def counting_seconds(self) -> float:
        return self.cost.seconds - self.compiled * _START

    @property
    def usual_seconds(self) -> float:
        return self.counting_seconds + self.compiled * _USUAL_START

    def then(self, finish: Callable[[list[int]], list[int]]) -> "Plan":
        """The plan whose results go through `finish`."""
        return self._replace(run=lambda: finish(self.run()))


def carry_out(plans: list[Plan], limit: Cost) -> list[list[int]]:
    """The results of all the plans, or a refusal before any has started."""
    seconds = sum(plan.counting_seconds for plan in plans)
    seconds += _START * any(plan.compiled for plan in plans)
    cost = Cost(seconds, max((plan.cost.gigabytes for plan in plans), default=0))
    if not cost.within(limit):
        raise refusal(max(plans, key=lambda plan: plan.cost).size, cost, limit)
    return [plan.run() for plan in plans]


def for_permanent(matrix: Matrix, bits: int, limit: Cost) -> Plan:
    """The best plan for the permanent of a non-negative matrix, which is below 2^bits."""

    def in_order(nodes: list[int]) -> list[Plan]:
        return _by_recurrence(len(matrix), schedule.whole(matrix, nodes, bits), limit)

    return _searched(matrix, in_order, _by_formula(Wanted.PERMANENT, matrix, bits, limit), limit)


def for_levels(matrix: Matrix, bits: int, limit: Cost) -> Plan:
    """The best plan for the coefficients of permanent(A + λI), lowest first, each below 2^bits."""
    size, packed = len(matrix), with_lambda(matrix, 1 << bits)

    def in_order(nodes: list[int]) -> list[Plan]:
        plans = _by_recurrence(size, schedule.whole(packed, nodes, bits * size + 1), limit)
        return [plan.then(partial(unpacked, width=bits, count=size + 1)) for plan in plans]

    return _searched(packed, in_order, _by_formula(Wanted.LEVELS, matrix, bits, limit), limit)


def for_minors(matrix: Matrix, bits: int, limit: Cost) -> Plan:
    """The best plan for the permanents of the minors, row by row, each below 2^bits."""
    size = len(matrix)

    def in_order(nodes: list[int]) -> list[Plan]:
        plans = _by_recurrence(size, schedule.minors(matrix, nodes, bits), limit)
        return [plan.then(partial(unpacked, width=bits, count=size)) for plan in plans]

    return _searched(matrix, in_order, _by_formula(Wanted.MINORS, matrix, bits, limit), limit)


def for_leading(matrix: Matrix, bits: int, limit: Cost) -> Plan:
    """The best plan for the permanents of the leading minors, each below 2^bits."""
    return _chosen(_by_recurrence(len(matrix), schedule.leading(matrix, bits), limit), limit)


def _by_recurrence(size: int, job: Sweep | Passes, limit: Cost) -> list[Plan]:
    """On plain integers; and compiled, if the frontier fits in a word."""
    steps = job.all_steps()
    states = 2 * max(step.target.size for step in steps)
    if isinstance(job, Passes):
        states += sum(skip.target.size for _, skip in job.skips.values())
    states = min(states, _COUNTLESS)
    cost = Cost(_plain_seconds(steps, job.bits), states * (_BYTES_AN_ENTRY + job.bits / 8) / 1e9)

    def run() -> list[int]:
        with watch(size, cost, limit) as tick:
            return plain.count(job, tick)

    if any((step.target.rows | step.target.columns) >> _WIDEST_KERNEL for step in steps):
        return [Plan(size, cost, run)]
    return [Plan(size, cost, run), _by_tables(size, job, states, limit)]


def _by_tables(size: int, job: Sweep | Passes, states: int, limit: Cost) -> Plan:
    batches = job.bits // (_BITS_A_PRIME * _PRIMES_A_ROW) + 1
    batch = sum(step.work * _TABLE_WORK + _TABLE_STEP for step in job.all_steps())
    cost = Cost(_START + batches * batch, _START_GIGABYTES + states * _BYTES_A_ROW / 1e9)

    def run() -> list[int]:
        from loopan.counting.compiled import frontier, threads

        with watch(size, cost, limit, threads.cores()) as tick:
            return frontier.count(job, tick)

    return Plan(size, cost, run, compiled=True)


def _plain_seconds(steps: list[Step], bits: int) -> float:
    """Each move visits each state, and multiplies a long count by a weight, digit by digit."""
    digit = 200 if bits > plain.LONG_BITS else 10
    seconds = 0.0
    for moves, source, _, _ in steps:
        digits = len(moves) + sum(move[3].bit_length() for move in moves) / digit
        per_state = len(moves) * _PLAIN_MOVE + digits * bits * _PLAIN_BIT
        seconds += min(source.size, _COUNTLESS) * per_state
    return seconds


def _by_formula(wanted: Wanted, matrix: Matrix, bits: int, limit: Cost) -> Plan:
    size = len(matrix)
    if size not in glynn.SIZES:
        return Plan(size, Cost(_COUNTLESS, _COUNTLESS), list)
    job = glynn.job(wanted, matrix, bits)
    cost = Cost(
        _START + job.work * _DENSE_WORK + job.primes * _DENSE_PRIME,
        _START_GIGABYTES + size**2 * job.primes * _BYTES_A_RESIDUE / 1e9,
    )

    def run() -> list[int]:
        from loopan.counting.compiled import dense, threads

        with watch(size, cost, limit, threads.cores()) as tick:
            return dense.count(job, tick)

    return Plan(size, cost, run, compiled=True)


def _best(plans: list[Plan], limit: Cost) -> Plan:
    """The quickest plan that fits; if none does, the one that needs the limit raised least."""
    return min(plans, key=lambda plan: (plan.cost.times(limit), plan.usual_seconds))


def _chosen(plans: list[Plan], limit: Cost) -> Plan:
    """The best plan. Once the kernels are loaded a quicker one may run, but its estimate stands."""
    best = _best(plans, limit)
    if "loopan.lowlevel" not in sys.modules:
        return best
    fitting = [plan for plan in plans if plan.cost.within(limit)]
    quickest = min(fitting, key=lambda plan: plan.counting_seconds, default=best)
    return best._replace(run=quickest.run)


def _searched(
    matrix: Matrix, in_order: Callable[[list[int]], list[Plan]], formula: Plan, limit: Cost
) -> Plan:
    """Search ever harder for an order, while that is cheap beside the count it may shorten.

    Each search that finds nothing better lowers the time that further ones are worth.
    """
    plans, best = [formula], formula
    spent, hope = 0.0, 1.0
    with progress(f"Ordering {len(matrix)} variables", 2 * len(_BEAMS)) as meter:
        for seconds, anneals, search in _searches(schedule.graph(matrix)):
            spent += seconds
            if spent > max(seconds, _worth_searching(plans, hope, limit)):
                break
            if anneals and not (best.compiled and limit.seconds > _START):
                continue
            if (found := search()) is None:
                break
            plans += in_order(found)
            earlier, best = best, _best(plans, limit)
            hope = 0.75 * hope if best is earlier else 1.0
            meter.advance()
    return _chosen(plans, limit)


def _worth_searching(plans: list[Plan], hope: float, limit: Cost) -> float:
    """The seconds that all the searches may take. The first of `plans` is Glynn's formula."""
    best = _best(plans, limit)
    seconds = min(hope * best.usual_seconds / 5, limit.seconds / 25 + 0.02)
    if best.cost.times(limit) > _OUT_OF_REACH:
        return min(seconds, 0.2)
    by_recurrence = min((plan.counting_seconds for plan in plans[1:]), default=0)
    if best.cost.within(limit) and by_recurrence > _FAR_BEHIND * best.usual_seconds:
        return min(seconds, best.counting_seconds / 50, 0.5)
    return seconds


def _searches(graph: list[int]) -> Iterator[tuple[float, bool, Callable[[], list[int] | None]]]:
    """(estimated seconds, whether it is compiled, search): wider beams, each then annealed."""
    links = sum(mask.bit_count() + 1 for mask in graph)
    latest: list[int] = []

    def beam(width: int) -> list[int] | None:
        latest[:] = order.search(graph, width) or []
        return latest or None

    def anneal(moves: int) -> list[int]:
        from loopan.counting.compiled import annealing

        return annealing.anneal(graph, latest, moves)

    for width in _BEAMS:
        seconds = _BEAM_NODE_PAIR * width * len(graph) ** 2 + _BEAM_LINK * links
        yield seconds, False, partial(beam, width)
        if width > 4:
            moves = 1000 * width
            yield _ANNEALING_LINK * moves * links, True, partial(anneal, moves)
