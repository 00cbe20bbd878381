import signal
import subprocess
import sys
from math import factorial, perm, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import counting
from loopan.counting import glynn, order, plain, schedule
from loopan.counting.bounds import ceiling_bits
from loopan.counting.compiled import annealing, dense, frontier, frontier_kernel, residues, threads
from loopan.lowlevel import Lanes, checking_bounds, lanes
from tests.counting.oracles import band, full, hurwitz, matrices, random_matrix, without


def ignore(share):
    pass


def jobs(matrix, nodes):
    bits = ceiling_bits(matrix)
    yield schedule.whole(matrix, nodes, bits)
    yield schedule.leading(matrix, bits)
    yield schedule.minors(matrix, nodes, bits)


@given(st.integers(1, 3000).flatmap(lambda b: st.tuples(st.just(b), st.integers(0, 2**b - 1))))
def test_residues_give_the_integer_back(case):
    bits, value = case
    primes = residues.primes_for(bits, 2**24)
    values = [value, 0, 2**bits - 1]
    assert residues.join(residues.split(values, primes), primes) == values


@settings(max_examples=30)
@given(matrices(1, 8), st.data())
def test_frontier_kernel_agrees_with_plain_integers_in_any_order(matrix, data):
    for job in jobs(matrix, data.draw(st.permutations(range(2 * len(matrix))))):
        assert frontier.count(job, ignore) == plain.count(job, ignore)


@settings(max_examples=8)
@given(matrices(12, 13, [1, 1, 2, 2**23]), st.integers(1, 3))
def test_wide_frontiers_in_pieces_on_any_number_of_threads(matrix, cores):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "cores", lambda: cores)
        patch.setattr(frontier, "_THREADED_WORK", 1000)
        patch.setattr(frontier, "_PIECE_WORK", 10_000)
        for job in jobs(matrix, range(2 * len(matrix))):
            shares = []
            assert frontier.count(job, shares.append) == plain.count(job, ignore)
            assert sum(shares) == pytest.approx(1)


def test_frontier_kernel_on_a_hurwitz_matrix():
    matrix = hurwitz(counting.term_counts(band(24, {-1, 0, 1})))
    job = schedule.leading(matrix, ceiling_bits(matrix))
    assert frontier.count(job, ignore) == plain.count(job, ignore)


def test_the_largest_weights_are_not_rounded():
    entry = prod(residues.primes_for(400, 2**24, 16)) // 2  # half of every one of those primes
    matrix = [[entry] * 14] * 14
    job = schedule.leading(matrix, ceiling_bits(matrix))
    assert frontier.count(job, ignore)[-1] == factorial(14) * entry**14


@pytest.mark.parametrize("sign", [1, -1])
def test_a_sum_at_the_edge_of_the_bound_is_not_rounded(sign):
    """The most moves, each from the largest residue and with the largest weight."""
    primes = residues.primes_for(1, frontier_kernel.PRIME_CEILING, 16)
    source, target = lanes(2, 1, 16, dtype=np.float32)
    source[:] = counts = [sign * glynn.largest_residue(p) for p in primes]
    weights = np.array([[p // 2 - move % 2 for p in primes] for move in range(64)], float)
    modulus = np.array([primes, [1 / p for p in primes]]).view(Lanes)
    layer, moves = (0, 0, 0), np.zeros((64, 3), np.int64)
    frontier_kernel.advance(
        (source, layer), (target, layer), moves, weights.view(Lanes), modulus, 0, 1
    )
    for found, count, p in zip(target[0].tolist(), counts, primes, strict=True):
        assert abs(found) <= glynn.largest_residue(p)
        assert int(found) % p == count * (64 * (p // 2) - 32) % p


def test_the_kernels_keep_within_their_arrays():
    matrix = random_matrix(12, 0.8, 1, [1, 2])
    with checking_bounds():
        nodes = annealing.anneal(schedule.graph(matrix), list(range(24)), 50)
        for job in [*jobs(matrix, range(24)), *jobs(matrix, nodes)]:
            assert frontier.count(job, ignore) == plain.count(job, ignore)


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"])
def test_the_environment_can_only_lower_the_number_of_threads(name, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    every = threads.cores()
    for setting, cores in ("1", 1), ("0", every), ("many", every), ("99999", every):
        monkeypatch.setenv(name, setting)
        assert threads.cores() == cores


def test_annealing_repeatably_improves_a_poor_order():
    matrix = random_matrix(30, 0.12, 3)
    graph, poor = schedule.graph(matrix), list(range(60))

    def states(nodes):
        return sum(step.target.size for step in schedule.whole(matrix, nodes, 1).steps)

    better = annealing.anneal(graph, poor, 20_000)
    assert sorted(better) == poor
    assert better == annealing.anneal(graph, poor, 20_000)
    assert states(better) < min(states(poor) / 100, 2 * states(order.search(graph, 1)))


def test_public_functions_on_matrices_that_need_the_kernels():
    assert counting.term_counts(full(19)) == [perm(19, k) for k in range(20)]
    assert counting.minor_permanents(full(17)) == [[factorial(16)] * 17] * 17


@pytest.mark.slow
def test_the_two_kernels_agree_past_the_reach_of_plain_integers():
    matrix = random_matrix(22, 0.35, 5, [1, 3])
    bits, nodes = ceiling_bits(matrix), order.search(schedule.graph(matrix), 4)
    packed = frontier.count(schedule.minors(matrix, nodes, bits), ignore)
    minors = dense.count(glynn.job(glynn.Wanted.MINORS, matrix, bits), ignore)
    assert schedule.unpacked(packed, bits, 22) == minors
    assert minors[3 * 22 + 7] == counting.permanent(without(matrix, 3, 7)) > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "count", ["term_counts([[1] * 34] * 34", "leading_permanents([[2**999] * 24] * 24"]
)
def test_a_long_count_shows_progress_and_stops_at_ctrl_c(count):
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"from loopan.counting import *; {count}, Budget(1e5))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            assert any(line.startswith("Counting terms") for line in child.stderr)
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=20)[1]
        finally:
            child.kill()
