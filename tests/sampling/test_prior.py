"""The distributions of strengths, presence and signs, against scipy and plain rejection."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from loopan.errors import InputError, LimitError
from loopan.model import Link, Model
from loopan.sampling.prior import Prior

N = 20_000


def star(*details):
    """Links from s to n0, n1, …, each with its own details."""
    links = [Link("s", f"n{k}", **{"sign": 1} | own) for k, own in enumerate(details)]
    return Model(["s", *(link.target for link in links)], links)


def order(*chains):
    return [" < ".join(f"s -> n{k}" for k in chain) for chain in chains]


def draw(model, count=N, **options):
    return Prior(model, **options).draw(np.random.default_rng(1), count)


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("uniform", stats.uniform()),
        ("weak", stats.beta(1, 3)),
        ("moderate", stats.beta(2, 2)),
        ("strong", stats.beta(3, 1)),
        ("uniform_two_oom", stats.uniform(0.01, 0.99)),
        ("beta(2.5, 7)", stats.beta(2.5, 7)),
    ],
)
def test_distributions_and_ranges(name, law):
    plain, stretched, own = draw(
        star({}, {"range": (2, 5)}, {"distribution": "strong", "sign": -1}), distribution=name
    ).T
    assert stats.kstest(plain, law.cdf).pvalue > 1e-3
    assert stats.kstest((stretched - 2) / 3, law.cdf).pvalue > 1e-3
    assert stats.kstest(-own, stats.beta(3, 1).cdf).pvalue > 1e-3
    assert plain.min() >= law.support()[0]


def test_an_unknown_sign_is_uniform_around_zero():
    assert stats.kstest(draw(star({"sign": None}))[:, 0], stats.uniform(-1, 2).cdf).pvalue > 1e-3


def test_given_strengths_are_held_only_on_request_and_a_note_says_which():
    model = star({"strength": 1.7}, {})
    assert draw(model)[:, 0].max() < 1
    assert "keep_strengths=True holds it): s -> n0." in next(Prior(model).notes())
    assert set(draw(model, keep_strengths=True)[:, 0]) == {1.7}
    assert next(Prior(model, keep_strengths=True).notes()).startswith("Held")


def test_uncertain_links_share_one_chance_and_pairs_come_together():
    free, paired = {"uncertain": True}, {"uncertain": True, "pair": 7}
    model = star(free, paired, paired, {"uncertain": True, "inclusion": 0.2}, {})
    a, b, c, stated, certain = (draw(model) != 0).T
    assert (b == c).all() and certain.all()
    assert [a.mean(), (a & b).mean(), stated.mean()] == pytest.approx(
        [1 / 2, 1 / 3, 0.2], abs=0.012
    )
    assert draw(model, uncertain="present").all()
    assert draw(model, uncertain="absent").any(axis=0).tolist() == [False] * 4 + [True]


def test_a_long_chain_gives_the_order_statistics():
    values = draw(star(*[{}] * 60), 5000, order=order(range(60)))
    assert (np.diff(values) > 0).all()
    for k in (0, 17, 59):
        assert stats.kstest(values[:, k], stats.beta(k + 1, 60 - k).cdf).pvalue > 1e-3


@pytest.mark.parametrize("cells", [8192, 3], ids=["fine", "coarse"])
@pytest.mark.parametrize(
    "chains",
    [[(0, 1, 2, 3)], [(0, 1, 3), (0, 2, 3)], [(1, 0), (1, 2), (3, 2)], [(0, 4, 1), (2, 3)]],
)
def test_orderings_of_unlike_links_equal_plain_rejection(chains, cells, monkeypatch):
    monkeypatch.setattr("loopan.sampling.orderings._CELLS", cells)
    monkeypatch.setattr("loopan.sampling.orderings._FEWEST_CELLS", 2)
    model = star(
        {"distribution": "strong"},
        {"distribution": "moderate", "range": (0.2, 1.5)},
        {},
        {"distribution": "weak", "range": (0, 3)},
        {"range": (0.6, 0.6)},
    )
    free = draw(model, 200_000)
    for chain in chains:
        free = free[(np.diff(free[:, chain]) > 0).all(axis=1)]
    ordered = draw(model, order=order(*chains))
    assert all((np.diff(ordered[:, chain]) > 0).all() for chain in chains)
    for mix in (*np.eye(5)[:4], [1, -1, 1, -1, 0]):
        assert stats.ks_2samp(ordered @ mix, free @ mix).pvalue > 1e-4


def test_greater_than_is_the_reverse():
    values = draw(star({}, {}), 100, order="s -> n0 > n1 <- s")
    assert (values[:, 0] > values[:, 1]).all()


@pytest.mark.parametrize(
    ("chains", "message"),
    [
        (order((0, 1), (1, 2, 0)), "contradicts itself"),
        (order((1, 1)), "contradicts itself"),
        (order((3, 4, 0)), "s -> n3 is at least 1, so it cannot be weaker than s -> n0"),
        (["s -> n0"], "expected links with ' < '"),
        (["s -* n0 < s -> n1"], "no link s -\\* n0, only s -> n0"),
        (["n0 -> n1 < s -> n1"], "no link n0 -> n1"),
        (["s -> n9 < s -> n1"], "unknown variable 'n9'"),
        (["s *-> n0 < s -> n1"], "must name one effect"),
    ],
)
def test_bad_orderings_are_refused(chains, message):
    with pytest.raises(InputError, match=message):
        Prior(star({}, {}, {}, {"range": (1, 2)}, {"range": (0, 9)}), order=chains)


def test_orderings_that_can_hardly_be_met_end():
    model = star({"distribution": "beta(1000,1)"}, {"range": (0.01, 0.01)})
    with pytest.raises(LimitError, match="hard to obey"):
        draw(model, order=order((0, 1)))


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"distribution": "gamma"}, "link s --> n1: unknown distribution 'gamma'"),
        ({"distribution": "beta(0,1)"}, "from 0.1 to 1000"),
        ({"range": (0, 1e200)}, "between 1e-50 and 1e50"),
        ({"inclusion": 0.3}, "different chances"),
    ],
)
def test_bad_links_are_refused(details, message):
    model = star(*[{"uncertain": True, "pair": 1, "inclusion": 0.5}] * 2)
    with pytest.raises(InputError, match=message):
        Prior(model.replace(links=[model.links[0], replace(model.links[1], **details)]))
