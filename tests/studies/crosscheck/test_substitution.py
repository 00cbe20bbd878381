"""Numbers in the symbolic conditions, against numerical linear algebra."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from loopan.errors import LimitError
from loopan.studies.crosscheck.substitution import substitute

ENTRIES = st.sampled_from([0, 0, -1, 1, -0.25, 0.5, -3, 2])


def assert_matches_numpy(jacobian):
    n, c = len(jacobian), np.poly(jacobian).real
    places = 2 * np.arange(n) - np.arange(n)[:, None] + 1
    hurwitz = np.where((places >= 0) & (places <= n), c[np.clip(places, 0, n)], 0)
    minors = [np.linalg.det(hurwitz[:k, :k]) for k in range(1, n + 1)]
    found = substitute(jacobian)
    assert list(map(float, found.feedback)) == pytest.approx(-c[1:], abs=1e-7)
    assert list(map(float, found.determinants)) == pytest.approx(minors, abs=1e-6)
    if abs(leading := np.linalg.eigvals(jacobian).real.max()) > 1e-3:
        assert (found.says == "stable") == (leading < 0)


@settings(max_examples=30)
@given(st.integers(1, 4).flatmap(lambda n: arrays(float, (n, n), elements=ENTRIES)))
def test_the_conditions_are_those_of_the_characteristic_polynomial(jacobian):
    assert_matches_numpy(jacobian)


def test_determinants_too_long_to_write_out_are_evaluated():
    chain = np.eye(9, k=-1) - 0.5 * np.eye(9, k=1)
    chain[0, 0] = -1
    assert_matches_numpy(chain)


def test_a_condition_that_vanishes_is_exactly_zero():
    assert substitute(np.array([[0, -0.1], [0.3, 0]])).says == "neutral"
    assert substitute(np.array([[-0.7, -0.1, -0.2], [0.3, 0, 0], [0.9, 0, 0]])).says == "neutral"


def test_too_many_terms_are_refused():
    with pytest.raises(LimitError, match="evaluates at most"):
        substitute(np.ones((9, 9)))
