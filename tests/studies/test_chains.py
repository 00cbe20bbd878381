import numpy as np
import pytest

from loopan.studies.chains import Claim, chains


@pytest.fixture(scope="module")
def study():
    return chains(draws=20_000)


def find(study, *labels):
    (chain,) = (
        x
        for x in study.chains
        if (x.timing, x.self_limited, x.length, x.defended, x.cost) == labels
    )
    return chain


def test_each_reading_has_nine_different_chains(study):
    assert len(study.chains) == 36
    assert len({x.model for x in study.chains if x.timing == "delayed"}) == 18


def test_a_costly_defence_has_the_expected_digraph(study):
    assert find(study, "delayed", "basal", 3, 2, True).model.matrix == (
        (-1, -1, 0, 1),
        (1, 0, -1, 1),
        (0, 1, 0, -1),
        (0, 0, 1, -1),
    )


def test_every_undefended_chain_is_sign_stable(study):
    assert {x.comparison.stability[0].status for x in study.chains} == {"sign stable"}


def test_stable_shares_agree_with_eigenvalues(study):
    chain = find(study, "delayed", "all", 3, 1, False)
    draws = np.random.default_rng(5).random((5000, 4, 4)) * chain.model.matrix
    share = (np.linalg.eigvals(draws).real.max(axis=1) < 0).mean()
    assert chain.stable.share == pytest.approx(share, abs=0.015)


def test_the_documented_findings(study):
    support = {}
    for claim in study.claims:
        support.setdefault(claim.name, []).append(claim.support[0])
    assert support == {
        "destabilises": [9, 9, 3, 3],
        "lower levels by verdict": [1, 0, 0, 0],
        "lower levels by simulation": [1, 3, 0, 0],
        "defence modifies": [6, 6, 6, 0],
        "cost modifies": [3, 3, 3, 3],
        "direct": [0, 9, 2, 0],
        "top-down": [11, 15, 1, 2],
        "from basal": [11, 11, 11, 13],
        "conditions": [0, 0, 0, 0],
        "parameter space": [0, 0, 0, 0],
    }


@pytest.mark.parametrize(
    ("outcomes", "finding"),
    [
        ({"yes": 2}, "holds"),
        ({"yes": 2, "no": 1}, "mostly holds"),
        ({"yes": 1, "no": 1}, "sometimes holds"),
        ({"no": 1}, "fails"),
        ({}, "cannot be checked"),
    ],
)
def test_findings_follow_the_cases(outcomes, finding):
    assert Claim("", "delayed", "all", "yes", outcomes).finding == finding
