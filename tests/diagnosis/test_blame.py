"""The stable share, and the loops to blame."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import loopan
from loopan import InputError, LimitError, Model, load
from loopan.symbolic.pushes import best_mean_cycles, link_pushes
from tests.diagnosis.independent import limited, matrices, random_web, scaled, stable, steps


def quick(model, **options):
    return loopan.diagnose(model, rules=False, remedies=False, **{"draws": 2000, **options})


def chain(names):
    """A food chain, which is stable at all strengths."""
    return "; ".join(f"{prey} *-> {eater}" for prey, eater in pairwise(names))


@pytest.mark.parametrize(
    "options", [{}, {"seed": 5, "distribution": "weak"}, {"uncertain": "absent"}]
)
def test_the_stable_share_is_that_of_simulate(options):
    model = limited("a *-> b; b *-> c; c *--* a; c -> d; d *-* b; d -> e")
    assert quick(model, **options).stable == loopan.simulate(model, draws=2000, **options).stable


@settings(max_examples=12)
@given(st.data())
def test_a_planted_loop_is_the_one_blamed(data):
    names = data.draw(st.permutations("abcdef"))
    first = data.draw(st.integers(0, 3))
    last = data.draw(st.integers(first + 2, min(first + 3, 5)))
    result = quick(limited(f"{chain(names)}; {names[last]} -> {names[first]}"))
    leading = result.modes[0]
    assert set(steps(leading.loop)) == set(steps(names[first : last + 1]))
    assert (leading.sign, leading.kind) == (1, "runaway")
    assert leading.share.share > 0.9


def test_a_long_negative_loop_oscillates():
    result = quick(limited("a -> b; b -> c; c -* a; c *-> d"))
    leading = result.modes[0]
    assert (leading.loop, leading.sign, leading.kind) == (("a", "b", "c"), -1, "oscillation")
    assert result.runaway.count == 0


def test_a_positive_self_effect_is_a_loop_to_blame():
    assert quick("a -> a; a *-> b; b -* b").modes[0].loop == ("a",)


def test_separate_blocks_share_the_blame():
    result = quick(limited("a *-* b; b -> c; c <-> d"))
    assert {mode.loop for mode in result.modes} == {("a", "b"), ("c", "d")}
    assert result.modes[0].share.share == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize("seed", range(4))
def test_weakening_the_blamed_loop_helps_more_than_weakening_another(seed):
    model = random_web(6, 0.6, seed)
    drawn, blamed = matrices(model, 1500), quick(model).modes[0].loop

    def afterwards(loop):
        return stable(scaled(model, drawn, steps(loop), 0.25 ** (1 / len(loop)))).mean()

    graph = nx.DiGraph((x.source, x.target) for x in model.links if x.source != x.target)
    others = [afterwards(x) for x in nx.simple_cycles(graph) if set(steps(x)) != set(steps(blamed))]
    assert afterwards(blamed) > max(stable(drawn).mean(), np.quantile(others, 0.9))
    assert afterwards(blamed) > max(others) - 0.01


def test_a_push_is_the_slope_of_the_growth_rate():
    model = random_web(5, 0.8, 3)
    drawn = matrices(model, 20)
    roots = np.linalg.eigvals(drawn)
    leading = roots[np.arange(20), roots.real.argmax(axis=1)]
    pushes = link_pushes(drawn, leading)
    for link in model.links:
        nudged = scaled(model, drawn, [(link.source, link.target)], np.exp(1e-7))
        slope = (np.linalg.eigvals(nudged).real.max(axis=1) - leading.real) / 1e-7
        push = pushes[:, model.index(link.target), model.index(link.source)]
        assert push == pytest.approx(slope, abs=1e-3)


@given(st.integers(2, 6), st.integers(0, 10**6))
def test_the_best_loop_is_the_one_found_by_listing_all(size, seed):
    rng = np.random.default_rng(seed)
    weights = np.where(rng.random((size, size)) < 0.5, rng.normal(size=(size, size)), -np.inf)
    weights[0, 1] = weights[1, 0] = 0

    def mean(loop):
        return np.mean([weights[target, source] for source, target in steps(loop)])

    listed = nx.simple_cycles(nx.DiGraph(np.isfinite(weights).T))
    assert mean(best_mean_cycles(weights[None])[0]) == pytest.approx(max(map(mean, listed)))


def test_no_loop_is_blamed_for_want_of_damping():
    result = quick("grass *-> hare")
    assert (result.stable.count, result.modes, result.neutral.share) == (0, (), 1)


def test_an_uncertain_link_is_blamed_only_where_it_is_present():
    model = limited("a *-> b; b *-> c; c --> a")
    assert quick(model, uncertain="absent").modes == ()
    assert quick(model, uncertain="present").stable.share < quick(model).stable.share < 1
    assert quick(model).modes[0].loop == ("a", "b", "c")


def test_nothing_is_proved_while_a_link_may_be_absent():
    assert quick("a *-> b; a -* a").proof
    assert not quick("a *-> b; a -* a; b --* b").proof


def test_a_block_past_the_limit_is_refused():
    ring = np.roll(np.eye(151, dtype=int), 1, axis=0) - np.eye(151, dtype=int)
    with pytest.raises(LimitError, match="151 variables"):
        loopan.diagnose(Model.from_matrix(ring.tolist()))


@pytest.mark.parametrize("options", [{"draws": 0}, {"seed": -1}, {"uncertain": "maybe"}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        loopan.diagnose(load("1I-3-D"), **options)
