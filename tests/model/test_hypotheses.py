"""Uncertain cues, drivers and further links in a food web."""

from dataclasses import replace
from itertools import combinations

import pytest

import loopan
from loopan import library
from loopan.errors import InputError
from loopan.model import Cue, Driver, FoodWeb, Link, compile_web
from loopan.model.effects import link_tally

EATS = {"daphnia": "algae", "fish": "daphnia"}


def doubted(web, **doubt):
    return replace(web, cues=[replace(cue, **doubt) for cue in web.cues])


def signs(links):
    return {(link.source, link.target): link.sign for link in links}


def test_each_choice_of_uncertain_cues_gives_the_web_with_just_those():
    compared = 0
    for id in library.ids():
        certain = library.model(id).web
        assert max(link_tally(certain)) == len(library.model(id).links)
        try:
            model = compile_web(doubted(certain, uncertain=True))
        except InputError:
            assert (certain.timing, len(certain.cues) > 1) == ("instantaneous", True)
            continue
        numbered = dict(enumerate(certain.cues, 1))
        for present in (x for n in range(len(numbered) + 1) for x in combinations(numbered, n)):
            expected = signs(compile_web(replace(certain, cues=map(numbered.get, present))).links)
            decays = {(cue, cue): -1 for cue in model.cues}
            kept = [x for x in model.links if not x.uncertain or x.pair in present]
            assert signs(kept) == expected | decays
            compared += 1
    assert compared > 150


def test_an_absent_cue_has_no_bearing_on_stability():
    web = FoodWeb(EATS, Cue("fish", "daphnia"))
    shares = [
        loopan.simulate(x, draws=300, seed=1, workers=1).to_dict()["stable"]["share"]
        for x in (doubted(web, inclusion=0), web)
    ]
    assert shares[0] == 1 > shares[1]  # a food chain is stable whatever its strengths


def test_a_link_that_two_uncertain_cues_share_is_refused():
    cue = Cue("fish", "daphnia", uncertain=True)
    with pytest.raises(InputError, match="comes with any of the uncertain cues"):
        compile_web(FoodWeb(EATS, [cue, cue], timing="instantaneous"))


def test_a_sign_that_turns_with_an_uncertain_cue_is_refused():
    cues = [
        Cue("fish", [("daphnia", "algae")], uncertain=True),
        Cue("fish", enhances=[("daphnia", "algae")]),
    ]
    with pytest.raises(InputError, match="fish on algae changes its sign with"):
        compile_web(FoodWeb(EATS, cues, timing="instantaneous"))


def test_a_driver_acts_like_a_press_on_its_species():
    model = compile_web(FoodWeb(EATS, drivers=Driver("fishery", decreases="fish")))
    inverse = -model.symbolic_matrix().inv()
    ratios = {(inverse[i, 3] / inverse[i, 2]).simplify() for i in (0, 2)}
    assert [ratio.is_negative for ratio in ratios] == [True]
    assert model.matrix[3] == (0, 0, 0, -1)


@pytest.mark.parametrize(
    ("drivers", "message"),
    [
        ([Driver("fishery", decreases="cod")], "driver 1: unknown species 'cod'"),
        ([Driver("a"), Driver("a")], "driver 2: the name 'a' is taken"),
        ([Driver("k")], "cue 1: the name 'k' is taken"),
        (["fishery"], "expected a Driver"),
    ],
)
def test_bad_drivers_are_refused(drivers, message):
    with pytest.raises(InputError, match=message):
        FoodWeb(EATS, Cue("fish", "daphnia"), drivers=drivers)


def test_assumptions_outlast_added_links_but_not_removed_ones():
    web, added = FoodWeb(EATS, drivers=Driver("rain", increases="algae")), Link("fish", "algae", 1)
    model = compile_web(web)
    more = model.replace(links=[*model.links, added])
    assert (more.web, more.assumptions, more.further_links) == (None, web, (added,))
    assert more.self_limited().renamed({"rain": "sun"}).assumptions.drivers[0].name == "sun"
    assert more.replace(links=more.links[1:]).assumptions is None
