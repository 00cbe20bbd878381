"""Witnesses, checked by eigenvalues rather than by the test that verified them."""

from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given

from loopan import counting, library
from loopan.sampling import witnesses
from tests.criteria.test_certificates import PATTERNS, assert_proof
from tests.strategies import models

RARE = [x["matrix"] for x in PATTERNS if x["status"] == "dependent"]


def lead(matrix):
    return np.linalg.eigvals(matrix).real.max()


def test_the_catalogue_has_both_witnesses_wherever_stability_depends_on_strengths():
    found = [witnesses(name) for name in library.ids()]
    statuses = Counter(x.status for x in found)
    assert statuses == {"sign stable": 23, "never stable": 6, "dependent": 65}
    for x in (x for x in found if x.status == "dependent"):
        assert lead(x.stable) < -1e-9 and lead(x.unstable) > 1e-9
        assert (np.sign([x.stable, x.unstable]) == x.model.matrix).all()
        assert np.abs([x.stable, x.unstable]).max() <= 10


@given(models(1, 5))
def test_witnesses_have_the_models_signs_and_their_own_verdicts(model):
    found = witnesses(model)
    assert found.stable or found.unstable
    if found.stable:
        assert lead(found.stable) < 0 and (np.sign(found.stable) == model.matrix).all()
    if found.unstable:
        assert lead(found.unstable) > -1e-9 and (np.sign(found.unstable) == model.matrix).all()


def test_a_chain_limited_in_its_middle_has_a_neutral_witness():
    chain = np.eye(5, k=-1, dtype=int) - np.eye(5, k=1, dtype=int)
    chain[2, 2] = -1
    found = witnesses(chain.tolist())
    assert found.status == "dependent" and abs(lead(found.unstable)) < 1e-12


@pytest.mark.parametrize("matrix", RARE)
def test_stable_strengths_that_need_fine_tuning_are_found(matrix):
    found = witnesses(matrix)
    assert found.status == "dependent"
    assert lead(found.stable) < 0 and (np.sign(found.stable) == matrix).all()


@pytest.mark.slow
def test_every_pattern_known_never_to_be_stable_gets_a_certificate():
    for case in (x for x in PATTERNS if x["status"] == "never stable"):
        found = witnesses(case["matrix"])
        assert found.status == "never stable"
        assert_proof(case["matrix"], found.to_dict()["certificate"])


@pytest.mark.slow
def test_every_irreducible_pattern_of_three_variables_is_settled():
    statuses = Counter()
    for entries in product((-1, 0, 1), repeat=9):
        matrix = np.reshape(entries, (3, 3))
        twins = (x[np.ix_(p, p)] for x in (matrix, matrix.T) for p in permutations(range(3)))
        if len(counting.blocks(matrix.tolist())) == 1 and all(
            entries <= tuple(x.flat) for x in twins
        ):
            statuses[witnesses(matrix).status] += 1
    assert statuses.keys() == {"sign stable", "never stable", "dependent"}


def test_a_failed_search_says_not_found(monkeypatch):
    monkeypatch.setattr("loopan.sampling.witness._MOST_WORK", 1)
    monkeypatch.setattr("loopan.sampling.witness.certified", lambda *_, **__: None)
    found = witnesses(RARE[0])
    assert (found.stable, found.status) == (None, "undecided")
    assert "Not found." in str(found)
