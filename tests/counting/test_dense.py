import os
import random
import subprocess
import sys
from math import factorial, isqrt, perm, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import counting
from loopan.counting import glynn, plain, plans, schedule
from loopan.counting.bounds import ceiling_bits
from loopan.counting.compiled import dense, residues, threads
from loopan.counting.glynn import Wanted
from loopan.lowlevel import checking_bounds, generated, kernel, machine
from tests.counting.oracles import full, matrices, random_matrix, without

EXACT = 2**53


def ignore(share):
    pass


def job(wanted, matrix):
    return glynn.job(wanted, matrix, ceiling_bits(schedule.with_lambda(matrix, 1)))


def plainly(wanted, matrix):
    size = len(matrix)
    if wanted is Wanted.PERMANENT:
        return [plain.tiny_permanent(matrix)]
    if wanted is Wanted.MINORS:
        indices = range(size)
        return [plain.tiny_permanent(without(matrix, i, j)) for i in indices for j in indices]
    width = prod(sum(row) + 1 for row in matrix).bit_length()
    packed = plain.tiny_permanent(schedule.with_lambda(matrix, 1 << width))
    return schedule.unpacked([packed], width, size + 1)


@pytest.mark.parametrize("wanted", Wanted)
@settings(max_examples=20)
@given(
    st.sampled_from([[1], [1, 2, 7], [300, 1], [10**6], [1, 10**25 + 3]]).flatmap(
        lambda values: matrices(8, 9, values)
    ),
    st.sampled_from([1, 10**9]),
    st.integers(1, 3),
)
def test_the_formula_agrees_with_plain_integers_in_any_pieces(wanted, matrix, piece, cores):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dense, "_PIECE_WORK", piece)
        patch.setattr(threads, "cores", lambda: cores)
        shares = []
        assert dense.count(job(wanted, matrix), shares.append) == plainly(wanted, matrix)
        assert sum(shares) == pytest.approx(1)


@pytest.mark.parametrize("wanted", Wanted)
@pytest.mark.parametrize("size", [8, 9])
def test_the_kernels_keep_within_their_arrays(wanted, size):
    matrix = random_matrix(size, 0.8, 1, [1, 2])
    in_fours = job(wanted, matrix)._replace(group=4, ceiling=2**24)
    with checking_bounds():
        assert dense.count(in_fours, ignore) == plainly(wanted, matrix)


@given(st.integers(1, 2**29))
def test_the_ceiling_is_the_largest_that_the_proof_allows(growth):
    def largest_number(p):
        return glynn.largest_residue(p) * (growth + 2)

    ceiling = glynn.prime_ceiling(growth)
    assert largest_number(ceiling) <= EXACT < largest_number(ceiling + 1)


REDUCED = kernel(
    generated(
        "def each(numbers, modulus):\n"
        "    for i in range(len(numbers)):\n"
        "        numbers[i] = reduced(numbers[i], modulus)\n",
        {"reduced": residues.reduced},
    )
)


@pytest.mark.parametrize("ceiling", [5, 2**24, isqrt(EXACT), 2**40, glynn.prime_ceiling(1)])
def test_reduction_is_exact_up_to_the_edge_and_at_the_halfway_points(ceiling):
    (p,) = residues.primes_for(1, ceiling)
    most = glynn.largest_residue(p)
    edge = EXACT - most
    halfway = [x // p * p - p // 2 for x in random.Random(0).sample(range(edge), 200)]
    numbers = [edge - k for k in range(200)] + [x + k for x in halfway for k in range(-3, 3)]
    numbers += [-x for x in numbers]
    fused = np.array(numbers, float)
    unfused = residues.reduced(fused, (float(p), 1 / p))
    REDUCED(fused, (float(p), 1 / p))
    for found in fused, unfused:
        assert np.abs(found).max() <= most
        assert [int(x) % p for x in found] == [x % p for x in numbers]


def heavy_row(entry):
    """Every column sum is nearly as large as its bound under all signs, and odd."""
    return [*[[2] * 12] * 11, [entry] * 12], factorial(12) * 2**11 * entry


@pytest.mark.parametrize("wanted", Wanted)
@pytest.mark.parametrize("entry", [2**k - 25 for k in (7, 9, 14, 28)])
def test_counts_are_exact_under_the_largest_primes_that_are_allowed(wanted, entry):
    matrix, permanent = heavy_row(entry)
    counts = dense.count(job(wanted, matrix), ignore)
    if wanted is Wanted.MINORS:
        assert counts == [permanent // 24] * 132 + [permanent // 12 // entry] * 12
    else:
        assert counts[0] == permanent
        assert counts == plainly(wanted, matrix)


@pytest.mark.parametrize("wanted", Wanted)
def test_primes_past_the_ceiling_do_give_wrong_counts(wanted):
    """So the bound is needed, and the test above is close to it."""
    matrix, _ = heavy_row(2**14 - 25)
    allowed = job(wanted, matrix)
    too_large = allowed._replace(ceiling=4 * allowed.ceiling)
    assert dense.count(too_large, ignore) != dense.count(allowed, ignore)


def test_entries_that_are_half_of_every_prime_are_not_rounded():
    entry = prod(residues.primes_for(400, 2**24)) // 2
    matrix = [[entry] * 12] * 12
    assert dense.count(job(Wanted.PERMANENT, matrix), ignore) == [factorial(12) * entry**12]
    largest = glynn.largest_residue(2**24)
    assert largest * (1 + glynn.SIZES[-1] * 2**23 + 2) <= EXACT
    assert largest < glynn.largest_residue(glynn.prime_ceiling(isqrt(EXACT))) < 2**27
    assert glynn.MOST_STEPS * 2**27 <= EXACT


def test_a_full_block_of_24_is_counted_by_default():
    assert counting.permanent(full(24)) == factorial(24)
    assert counting.term_counts(full(24)) == [perm(24, k) for k in range(25)]
    assert counting.minor_permanents(full(24)) == [[factorial(23)] * 24] * 24


@pytest.mark.slow
@pytest.mark.parametrize(
    ("planner", "size"), [(plans.for_permanent, 32), (plans.for_levels, 29), (plans.for_minors, 30)]
)
def test_the_default_budget_reaches_as_far_as_the_manual_says(planner, size):
    limit = counting.Budget().limit()

    def fits(n):
        return planner(full(n), ceiling_bits(full(n)) + 2, limit).cost.within(limit)

    assert fits(size) and not fits(size + 1)


ON_ANOTHER_PROCESSOR = """
import sys
from loopan.lowlevel import machine
machine.processor = lambda: (sys.argv[1], "")
from tests.counting import test_dense as d, test_frontier as f
for wanted in d.Wanted:
    d.test_counts_are_exact_under_the_largest_primes_that_are_allowed(wanted, 2**14 - 25)
f.test_a_sum_at_the_edge_of_the_bound_is_not_rounded(1)
f.test_frontier_kernel_on_a_hurwitz_matrix()
f.test_annealing_repeatably_improves_a_poor_order()
print(len(machine._engines))
"""


@pytest.mark.parametrize("processor", ["generic", pytest.param("haswell", marks=pytest.mark.slow)])
def test_the_kernels_need_neither_avx512_nor_a_folder_to_write_in(processor, tmp_path, request):
    """Generic code has no fused products either; Haswell's has those and AVX2."""
    if processor == "haswell" and not {"+avx2", "+fma"} <= {*machine.processor()[1].split(",")}:
        pytest.skip("this processor cannot run Haswell's code")
    (tmp_path / "file").touch()
    run = subprocess.run(
        [sys.executable, "-c", ON_ANOTHER_PROCESSOR, processor],
        env=os.environ | {"LOOPAN_CACHE": str(tmp_path / "file" / "no folder")},
        cwd=request.config.rootpath,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert int(run.stdout) >= 6
