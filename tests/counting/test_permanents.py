import doctest
import json
import random
import subprocess
import sys
from math import comb, factorial, perm

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import counting
from loopan.counting import (
    bounds,
    budget,
    determinants,
    level_bounds,
    order,
    permanents,
    plain,
    schedule,
    structure,
)
from loopan.errors import InputError
from loopan.loading import load
from tests.counting.oracles import (
    band,
    expanded_permanent,
    expanded_term_counts,
    full,
    hurwitz,
    matrices,
    submatrix,
    without,
)

SIGNED = [1, -1, 1, -1, 2, 10**25]


def ignore(share):
    pass


@given(matrices(1, 6, SIGNED))
def test_counts_agree_with_the_expansion(matrix):
    size = len(matrix)
    assert counting.permanent(matrix) == expanded_permanent(matrix)
    assert counting.term_counts(matrix) == expanded_term_counts(matrix)
    assert counting.leading_permanents(matrix) == [
        expanded_permanent(submatrix(matrix, range(k + 1))) for k in range(size)
    ]
    assert counting.minor_permanents(matrix) == [
        [expanded_permanent(without(matrix, i, j)) for j in range(size)] for i in range(size)
    ]


@given(matrices(1, 6), st.data())
def test_any_order_of_rows_and_columns_gives_the_same_counts(matrix, data):
    size, bits = len(matrix), bounds.ceiling_bits(matrix)
    nodes = data.draw(st.permutations(range(2 * size)))
    assert plain.count(schedule.whole(matrix, nodes, bits), ignore) == [expanded_permanent(matrix)]
    assert plain.count(schedule.minors(matrix, nodes, bits), ignore) == [
        sum(expanded_permanent(without(matrix, i, j)) << bits * j for j in range(size))
        for i in range(size)
    ]


@settings(max_examples=20)
@given(matrices(11, 12))
def test_planned_counts_agree_with_the_unplanned_recurrence(matrix):
    assert counting.leading_permanents(matrix) == plain.tiny_leading(matrix)
    assert counting.permanent(matrix) == plain.tiny_permanent(matrix)
    shifted = [[a + 3 * (i == j) for j, a in enumerate(row)] for i, row in enumerate(matrix)]
    value = sum(count * 3**k for k, count in enumerate(reversed(counting.term_counts(matrix))))
    assert value == plain.tiny_permanent(shifted)


@settings(max_examples=20)
@given(matrices(11, 12, [1, -1]), st.randoms(use_true_random=False))
def test_counts_survive_relabelling_and_transposition(matrix, generator):
    labels = generator.sample(range(len(matrix)), len(matrix))
    changed = list(zip(*submatrix(matrix, labels), strict=True))
    assert counting.term_counts(changed) == counting.term_counts(matrix)
    minors = submatrix(counting.minor_permanents(matrix), labels)
    assert counting.minor_permanents(changed) == list(map(list, zip(*minors, strict=True)))


@given(matrices(1, 5))
def test_permanent_agrees_with_sympy(matrix):
    assert counting.permanent(matrix) == sympy.Matrix(matrix).per()


def test_full_matrices_count_arrangements():
    assert counting.term_counts(full(13)) == [perm(13, k) for k in range(14)]
    assert counting.minor_permanents(full(11)) == [[factorial(10)] * 11] * 11


def test_derangements_and_menage_numbers():
    def forbidding(size, offsets):
        return [[int((j - i) % size not in offsets) for j in range(size)] for i in range(size)]

    assert counting.permanent(forbidding(13, {0})) == sympy.subfactorial(13)
    assert counting.permanent(forbidding(12, {0, 1})) == 59_216_642  # OEIS A000179


def test_a_long_shuffled_chain_passes_64_bits():
    size = 150
    labels = random.Random(0).sample(range(size), size)
    pairs = [0 if k % 2 else comb(size - k // 2, k // 2) for k in range(size + 1)]
    assert counting.term_counts(submatrix(band(size, {-1, 1}), labels)) == pairs
    limited = submatrix(band(size, {-1, 0, 1}), labels)
    assert counting.term_counts(limited)[-1] == sympy.fibonacci(size + 1)
    assert counting.minor_permanents(limited)[labels.index(0)][labels.index(9)] == sympy.fibonacci(
        141
    )


def test_domino_tilings_of_the_chessboard():
    squares = [(x, y) for x in range(8) for y in range(8)]
    black, white = ([s for s in squares if sum(s) % 2 == colour] for colour in (0, 1))
    touching = [[int(abs(x - u) + abs(y - v) == 1) for u, v in white] for x, y in black]
    assert counting.permanent(touching) == 12_988_816  # OEIS A004003


@pytest.mark.parametrize(("size", "terms"), [(4, 11), (7, 54_249), (10, 92_641_878_805)])
def test_hurwitz_terms_of_the_reference_chain(size, terms):
    chain = band(size, {-1, 1})
    chain[0][0] = 1
    assert counting.leading_permanents(hurwitz(counting.term_counts(chain)))[-2] == terms


def test_the_search_keeps_a_hub_in_a_frontier_of_constant_width():
    star = [[int(i == j or 0 in (i, j)) for j in range(60)] for i in range(60)]
    sweep = schedule.whole(star, order.search(schedule.graph(star), 1), 8)
    assert max(step.target.size for step in sweep.steps) <= 6
    assert plain.count(sweep, ignore) == [60]


def test_small_counts_import_nothing_heavy():
    script = """
import sys
from loopan import counting
matrix = [[int(abs(i - j) < 3) for j in range(30)] for i in range(30)]
counting.term_counts(matrix), counting.minor_permanents(matrix), counting.adjugate(matrix)
counting.leading_permanents([[1] * 60] * 60, counting.Budget(0.05))
print(*sorted({"llvmlite", "numpy", "networkx", "sympy"} & set(sys.modules)))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == []


@pytest.mark.parametrize(
    "module", [bounds, budget, determinants, level_bounds, permanents, structure]
)
def test_examples_in_docstrings(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed


@pytest.mark.shared
def test_counts_of_the_research_models(shared):
    expected = json.loads((shared / "models" / "expected" / "feedback.json").read_text())
    assert expected
    for name, levels in expected.items():
        matrix = load(shared / "models" / name, self_limit=True).matrix
        assert counting.term_counts(matrix)[1:] == levels["absolute"], name
        assert [-c for c in counting.characteristic(matrix)[1:]] == levels["net"], name


@pytest.mark.parametrize(
    "name", sorted(set(counting.__all__) - {"Budget", "Matrix", "submatrix", "blocks"})
)
def test_arrays_do_not_overflow_and_other_shapes_are_refused(name):
    count, large = getattr(counting, name), 10**6 * (np.eye(5, dtype=np.int64) + 1)
    assert count(large) == count(large.tolist())
    for matrix in ([[1, 2], [3]], [[1.5]], [["1"]], [1]):
        with pytest.raises(InputError, match="square"):
            count(matrix)
