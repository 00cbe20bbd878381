"""The changes that help most."""

from itertools import combinations

import pytest

from loopan import diagnose, load
from tests.diagnosis.independent import limited, matrices, random_web, scaled, stable


@pytest.fixture(scope="module")
def web():
    return diagnose(random_web(5, 1, 4), rules=False)


def without(model, drawn, links):
    return stable(scaled(model, drawn, [(x.source, x.target) for x in links], 0)).mean()


def test_the_share_after_a_removal_holds_on_other_draws(web):
    drawn = matrices(web.model)
    assert [len(x.remove) for x in web.remedies] == [1, 2, 3]
    for remedy in web.remedies:
        after = without(web.model, drawn, remedy.remove)
        assert after == pytest.approx(remedy.stable.share, abs=0.025)


@pytest.mark.parametrize("size", [1, 2, pytest.param(3, marks=pytest.mark.slow)])
def test_no_other_links_do_better(web, size):
    drawn = matrices(web.model, 600)
    links = [x for x in web.model.links if x.source != x.target]
    best = max(without(web.model, drawn, some) for some in combinations(links, size))
    assert without(web.model, drawn, web.remedies[size - 1].remove) > best - 0.02


def test_no_other_self_limitation_is_better_doubled(web):
    model, drawn = web.model, matrices(web.model)
    after = {x: stable(scaled(model, drawn, [(x, x)], 2)).mean() for x in model.nodes}
    (chosen,) = web.self_limitation.strengthen
    assert after[chosen] > max(after.values()) - 0.01
    assert after[chosen] == pytest.approx(web.self_limitation.stable.share, abs=0.025)


def test_the_search_ends_once_every_draw_is_stable():
    (remedy,) = diagnose(limited("a *-> b; b *-* c"), rules=False).remedies
    assert {remedy.remove[0].source, remedy.remove[0].target} == {"b", "c"}
    assert remedy.stable.share == 1


def test_missing_self_limitation_is_added_where_it_is_needed():
    result = diagnose("a *-> b; b -> c; c -> d; d -* d", rules=False)
    assert result.remedies == ()
    assert set(result.self_limitation.add) in ({"a", "c"}, {"b", "c"})
    assert result.self_limitation.stable.share == 1


def test_a_model_past_small_changes_is_told_how_much_self_limitation_it_needs():
    model = limited("; ".join(f"a{k} *-* b{k}" for k in range(5)))
    remedy, drawn = diagnose(model, rules=False).overall_limitation, matrices(model, 2000)
    own = [(x, x) for x in model.nodes]
    assert remedy.factor == 3
    assert stable(scaled(model, drawn, own, 2)).mean() < 0.5
    after = stable(scaled(model, drawn, own, 3)).mean()
    assert after == pytest.approx(remedy.stable.share, abs=0.035)


@pytest.mark.shared
def test_links_that_help_only_together_are_found(shared):
    model = load(shared / "models" / "qpress_antarctic_a.dia", self_limit=True)
    one, two, three = diagnose(model, uncertain="present", rules=False).remedies
    assert two.stable.share < one.stable.share + 0.01
    assert without(model, matrices(model), three.remove) > 0.975


@pytest.mark.parametrize("arrow", ["->", "--*", "-<>"])
def test_a_self_effect_that_does_not_limit_is_replaced(arrow):
    result = diagnose(f"algae {arrow} algae; algae -> snail; snail -* snail", draws=500)
    remedy = result.self_limitation
    assert (remedy.add, remedy.replace, remedy.stable.share) == (("algae",), ("algae",), 1)
    assert "in place of the present self-effect of algae" in " ".join(str(result).split())
