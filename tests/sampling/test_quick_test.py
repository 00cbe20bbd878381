"""Stability, criteria and response signs of single draws, against independent calculations."""

import csv

import numpy as np
import pytest
import sympy
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, structural_rank

from loopan.lowlevel import checking_bounds
from loopan.sampling import graph, inverse
from loopan.sampling.pattern import Pattern, plain_lapack
from tests.strategies import sign_matrices


@pytest.fixture(autouse=True, scope="module")
def _one_thread():
    with plain_lapack(177):
        yield


def drawn(signs, count, limitation=None):
    """A pattern and draws of it, with self-effects within `limitation` if that is given."""
    signs, rng = np.array(signs), np.random.default_rng(len(signs))
    rows, columns = np.nonzero(signs)
    sizes = rng.random((count, len(rows)))
    if limitation:
        sizes = np.where(rows == columns, rng.uniform(*limitation, sizes.shape), sizes)
    return Pattern(len(signs), list(zip(rows, columns, strict=True))), sizes * signs[rows, columns]


def web(size, links):
    """A connected, self-limited food web with some one-way effects."""
    rng, signs = np.random.default_rng(size), -np.eye(size, dtype=int)
    feeding = [(rng.integers(k), k) for k in range(1, size)]
    for prey, predator in feeding + [sorted(rng.permutation(size)[:2]) for _ in range(links)]:
        signs[predator, prey], signs[prey, predator] = 1, -1
    for _ in range(links // 4):
        signs[tuple(rng.permutation(size)[:2])] = rng.choice([-1, 1])
    return signs


def check_against_eigenvalues(pattern, draws):
    matrices = pattern.matrices(draws)
    stable = np.linalg.eigvals(matrices).real.max(axis=1) < 0
    assert 0 < stable.sum() < len(draws)
    assert pattern.judge(draws).stable.tolist() == stable.tolist()
    inverses = np.linalg.inv(-matrices[stable])
    signs = pattern.response_signs(draws[stable], np.zeros((0, pattern.size)))
    clear = np.abs(inverses) > 1e-9
    assert (signs[clear] == np.sign(inverses[clear])).all()
    assert (np.abs(inverses[signs == 0]) < 1e-9).all()


@pytest.mark.parametrize(
    ("size", "links", "count", "limitation"),
    [
        (5, 4, 2001, None),
        (15, 20, 1000, None),
        (31, 40, 300, (0.1, 1)),
        (57, 80, 200, (0.2, 1)),
        (177, 600, 20, (0.2, 1)),
        pytest.param(57, 80, 20000, (0.2, 1), marks=pytest.mark.slow),
        pytest.param(177, 600, 600, (0.2, 1), marks=pytest.mark.slow),
    ],
)
def test_one_large_block_agrees_with_eigenvalues(size, links, count, limitation):
    check_against_eigenvalues(*drawn(web(size, links), count, limitation))


@pytest.mark.parametrize("size", [20, 57, pytest.param(177, marks=pytest.mark.slow)])
@pytest.mark.parametrize("skew", [0, 1, -1], ids=["random", "symmetric", "oscillating"])
def test_dense_matrices_just_either_side_of_the_boundary(size, skew):
    parts = np.random.default_rng(size).normal(size=(8, size, size))
    matrices = parts + 0.99 * skew * parts.transpose(0, 2, 1)
    margins = np.array([1e-8, -1e-8, 1e-5, -1e-5, 1e-2, -1e-2, 1, -1])
    shifts = np.linalg.eigvals(matrices).real.max(axis=1) + margins
    draws = (matrices - shifts[:, None, None] * np.eye(size)).reshape(8, -1)
    pattern, _ = drawn(np.ones((size, size)), 1)
    assert pattern.judge(draws).stable.tolist() == (margins > 0).tolist()


@pytest.mark.shared
def test_flounder_agrees_with_eigenvalues(shared):
    from loopan.loading import load

    model = load(shared / "models" / "summer_flounder.dia", self_limit=True)
    check_against_eigenvalues(*drawn(model.matrix, 4000))


@pytest.mark.shared
def test_martu_feeding_web_agrees_with_eigenvalues(shared):
    with open(shared / "models" / "martu_desert_full.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    names = sorted({row[end] for row in rows for end in ("predator", "prey")})
    signs = -np.eye(len(names), dtype=int)
    for row in (row for row in rows if row["type"] == "predatorprey"):
        predator, prey = names.index(row["predator"]), names.index(row["prey"])
        signs[predator, prey], signs[prey, predator] = 1, -1
    assert len(names) == 177
    check_against_eigenvalues(*drawn(signs, 100, (0.15, 1.5)))


def exact_criteria(matrix):
    c, n = sympy.Matrix(matrix).charpoly().all_coeffs(), len(matrix)
    hurwitz = sympy.Matrix(n, n, lambda i, j: c[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)
    return all(x > 0 for x in c), all(hurwitz[:k, :k].det() > 0 for k in range(2, n))


@given(sign_matrices(1, 6), st.booleans(), st.sampled_from([1, 2, 1000]), st.integers(0, 99))
def test_whole_numbers_agree_with_exact_arithmetic_on_boundaries_too(signs, limit, top, seed):
    signs, rng = np.array(signs), np.random.default_rng(seed)
    if limit:
        np.fill_diagonal(signs, -1)
    pattern, draws = drawn(signs, 4)
    draws = np.sign(draws) * rng.integers(1, top + 1, draws.shape)
    for draw, stable, _, meets_i, meets_ii in zip(draws, *pattern.judge(draws), strict=True):
        matrix = pattern.matrix(draw).astype(int).tolist()
        assert (meets_i, meets_ii) == exact_criteria(matrix)
        assert stable == (meets_i and meets_ii)
        if stable:
            press = rng.integers(-1, 2, (1, len(signs)))
            inverse = (-sympy.Matrix(matrix)).inv()
            exact = inverse.row_join(inverse * sympy.Matrix(press.T)).applyfunc(sympy.sign)
            assert pattern.response_signs(draw[None], press * 1.0)[0].tolist() == exact.tolist()


@pytest.mark.parametrize("damping", [1e-6, 1e-13, 1e-30])
def test_damping_below_rounding_error_still_decides(damping):
    pattern = Pattern(3, [(0, 0), (0, 1), (1, 0), (1, 2), (2, 1), (2, 2)])
    draws = np.array([[-2 * damping, -1, 1, -1, 1, gain * damping] for gain in (1, 3)])
    assert pattern.judge(draws).stable.tolist() == [True, False]


@pytest.mark.parametrize("scale", [1e-40, 1e40])
def test_the_unit_of_time_does_not_matter(scale):
    pattern, draws = drawn(web(15, 20), 200)
    assert np.array_equal(pattern.judge(draws * scale), pattern.judge(draws))


def thinned(size, seed, count=40):
    """A sparse pattern, and draws of it that each lack some links and self-effects."""
    rng = np.random.default_rng(seed)
    pattern, draws = drawn(np.eye(size) + (rng.random((size, size)) < 2.5 / size), count)
    draws = (
        np.sign(draws) * rng.normal(size=draws.shape) * (rng.random(draws.shape) > 1.5 / (size + 6))
    )
    return pattern, np.argwhere(pattern.matrix(np.ones(draws.shape[1]))), draws


@given(st.sampled_from([1, 2, 3, 5, 9, 70]), st.integers(0, 999))
def test_doomed_draws_agree_with_scipy(size, seed):
    pattern, ends, draws = thinned(size, seed, 20)
    draws = np.where(np.random.default_rng(seed).random(draws.shape) < 1 / size, draws, -abs(draws))
    with checking_bounds():
        found = graph.doomed_draws(draws, ends, size)
    for matrix, doomed in zip(pattern.matrices(draws), found, strict=True):
        _, blocks = connected_components(csr_array(matrix), connection="strong")
        undamped = set(blocks) - set(blocks[matrix.diagonal() < 0])
        assert doomed == (structural_rank(csr_array(matrix)) < size or bool(undamped))
        assert graph.doomed(matrix) == doomed


def exact_signs(matrix, columns):
    """Those of the solution, where every entry is a whole number."""
    left, right = (fmpz_mat([list(map(int, row)) for row in rows]) for rows in (matrix, columns))
    return np.array([[(x > 0) - (x < 0) for x in row] for row in left.solve(right).tolist()])


@pytest.mark.parametrize("threshold", [1e-4, 1.0])
@pytest.mark.parametrize("size", [1, 2, 4, 7, 12, 66])
def test_signs_agree_with_exact_inverses_whatever_is_absent(size, threshold):
    pattern, ends, draws = thinned(size, size, 40 if size < 60 else 8)
    draws = np.ceil(1000 * abs(draws)) * np.sign(draws)
    draws = draws[[structural_rank(csr_array(a)) == size for a in pattern.matrices(draws)]]
    presses = np.vstack([np.eye(size), np.random.default_rng(0).integers(-9, 9, (3, size))])
    order = inverse.elimination_order(size, ends)
    with checking_bounds():
        signs, unsure = inverse.quick_signs(draws, ends, order, presses, threshold)
    assert len(unsure) < len(draws) / 2
    assert unsure.tolist() == np.flatnonzero((signs == inverse.UNSURE).any(axis=(1, 2))).tolist()
    for matrix, found in zip(pattern.matrices(-draws), signs, strict=True):
        exact = exact_signs(matrix, presses.T)
        assert ((found == exact) | (found == inverse.UNSURE)).all()


def test_a_draw_is_judged_alike_in_any_company():
    pattern, draws = drawn(web(15, 20), 100)
    stable, presses = draws[pattern.judge(draws).stable], np.ones((1, 15))
    with checking_bounds():
        alone = [pattern.judge(draw[None]) for draw in draws]
    assert np.array_equal(np.hstack(alone), pattern.judge(draws))
    alone = [pattern.response_signs(draw[None], presses, singles=False) for draw in stable]
    assert np.array_equal(np.vstack(alone), pattern.response_signs(stable, presses)[:, :, 15:])
    assert pattern.response_signs(draws[:0], presses).shape == (0, 15, 16)


def test_a_response_too_small_for_floating_point_keeps_its_sign():
    pattern, draws = drawn(np.eye(9, k=-1) - np.eye(9), 1)
    draws = np.where(draws > 0, 1e-50, draws)
    assert np.array_equal(pattern.response_signs(draws, np.zeros((0, 9)))[0], np.tri(9))


def test_strengths_that_span_ninety_orders_of_magnitude_give_no_wrong_sign():
    rng, checked = np.random.default_rng(0), 0
    for size in [5, 7, 9] * 15:
        signs = rng.choice([-1, 0, 0, 0, 1], (size, size))
        np.fill_diagonal(signs, -1)
        pattern, draws = drawn(signs, 16)
        draws = np.sign(draws) * np.floor(2 ** rng.uniform(0, 300, draws.shape))
        ends = np.argwhere(signs)
        found, _ = inverse.quick_signs(draws, ends, np.arange(size), np.eye(size), 1e-4)
        for matrix, quick in zip(pattern.matrices(-draws), found, strict=True):
            sure = quick != inverse.UNSURE
            assert np.array_equal(quick[sure], exact_signs(matrix, np.eye(size))[sure])
            checked += np.count_nonzero(quick[sure])
    assert checked > 10_000
