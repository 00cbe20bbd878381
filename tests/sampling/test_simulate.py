"""Simulations, against shares that can be worked out by hand and the published ones."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats

from loopan import criteria, library
from loopan.errors import InputError, LimitError
from loopan.loading import load
from loopan.model import Link, Model
from loopan.response import press
from loopan.sampling import Share, simulate, stable_share

CHAIN = "grass *-> hare; hare *-> lynx; grass -* grass"
MUTUALISTS = "a <-> b; a -* a; b -* b"
FORK = "a -> b; b -> c; a -* c; a -* a; b -* b; c -* c"
"""A press on a raises c if one product of two strengths exceeds another: half of the time."""
LAKE = """
    P *-> A1; P *-> A2; P *-> AP; A1 *-> H1; A1 *-> H2; A2 *-> H2
    H1 *-> C1; H1 *-> C2; H2 *-> C2; C1 *-> C2; P -* P; AP -* AP; C2 -* C2
"""
"""The lake mesocosm of Hulot et al. (2000), Nature 405: 340–344."""


def near(share, expected):
    return abs(share.share - expected) < 4 * (expected * (1 - expected) / share.total) ** 0.5


@pytest.mark.parametrize(("count", "total"), [(0, 10), (3, 1000), (81, 263), (50, 50)])
def test_intervals_are_wilsons(count, total):
    share, expected = (
        Share(count, total),
        stats.binomtest(count, total).proportion_ci(0.95, "wilson"),
    )
    assert (share.low, share.high) == pytest.approx(expected, abs=1e-12)
    assert 0 <= share.low <= share.share <= share.high <= 1


def test_the_lake_is_stable_in_about_36_percent():
    result = simulate(LAKE, draws=20_000)
    assert result.stable.share == pytest.approx(0.36, abs=0.015)
    assert result.stable.count + result.failed["i"].count + result.failed["ii only"].count == 20_000


@pytest.mark.shared
def test_the_lake_as_the_peers_store_it(shared):
    for name in ("qmm_mesocosm.json", "qpress_lake_a.dia"):
        assert simulate(shared / "models" / name).stable.share == pytest.approx(0.36, abs=0.02)


@pytest.mark.shared
def test_a_thousand_stable_flounder_draws(shared):
    model = load(shared / "models" / "summer_flounder.dia", self_limit=True)
    result = simulate(model, until=1000)
    assert result.kept == 1000
    assert result.stable.share == pytest.approx(0.003, abs=0.001)


def test_each_criterion_fails_where_it_should():
    result = simulate(MUTUALISTS)
    assert near(result.failed["i only"], 1 / 2) and result.failed["ii"].count == 0
    # (λ + 1)³ + g is stable for g < 8, and its coefficients are positive.
    fixed = [Link(x, x, -1, range=(1, 1)) for x in "abc"]
    fixed += [Link("a", "b", 1, range=(1, 1)), Link("b", "c", 1, range=(1, 1))]
    result = simulate(Model(list("abc"), [*fixed, Link("c", "a", -1, range=(0, 32))]))
    assert near(result.failed["ii only"], 3 / 4) and result.failed["i"].count == 0


@pytest.mark.parametrize(
    "matrix",
    [
        [[1, 1], [1, 0]],
        [[1, 0], [1, -1]],
        [[0]],
        [[0, -1], [1, 0]],
        [[-1, -1, -1], [1, 0, 0], [1, 0, 0]],
        [[0, -1, 0, 0], [1, 0, -1, 0], [0, 1, 0, -1], [0, 0, 1, 0]],
        [[-1, 0, 0], [1, 0, -1], [0, 1, 0]],
    ],
)
def test_neutral_singular_and_growing_models_are_never_stable(matrix):
    result = simulate(matrix, draws=2000)
    assert result.stable.count == stable_share(matrix, 2000).count == 0
    neutral_only = matrix == [[-1, 0, 0], [1, 0, -1], [0, 1, 0]]
    assert result.failed["ii only" if neutral_only else "i"].share == 1
    assert "No draw is stable" in str(result)


def test_draws_that_lose_their_damping_are_not_stable():
    assert near(simulate(CHAIN.replace("grass -* grass", "grass --* grass")).stable, 1 / 2)


def test_given_strengths_on_the_boundary_are_read_as_decimals():
    def share(last):
        sizes = {"aa": -0.1, "bb": -0.3, "ab": 1, "ba": last}
        links = [Link(*ends, np.sign(x), strength=abs(x)) for ends, x in sizes.items()]
        return simulate(Model(list("ab"), links), keep_strengths=True).stable.share

    assert (share(0.03), share(0.0299999999999999)) == (0, 1)


def test_a_long_chain_is_always_stable_though_eigenvalues_cannot_tell():
    chain = np.eye(57, k=-1) - np.eye(57, k=1)
    chain[0, 0] = -1
    assert stable_share(chain, 200).share == 1


def test_the_catalogue_agrees_with_what_is_certain():
    shares = {name: stable_share(library.model(name).matrix, 2000).share for name in library.ids()}
    for name, share in shares.items():
        status = {0: "never stable", 1: "sign stable"}.get(share, "dependent")
        assert status == criteria.certainty(name).status, name
    assert [shares["2II-4-D"], shares["3IIb-5-I"]] == pytest.approx([0.65, 0.84], abs=0.035)


def test_zero_responses_follow_the_graph_of_each_draw():
    result = simulate(CHAIN + "; lynx --* lynx")
    response = result.response("hare", "grass")
    assert near(response.unchanged, 1 / 2) and response.falls.count == 0
    assert result.response("lynx", "grass").rises.share == 1


def test_a_tiny_response_is_not_zero_and_a_cancelled_one_is():
    links = [Link(x, x, -1, strength=1) for x in "abc"]
    links += [Link("a", "b", 1, strength=1e-20), Link("b", "c", 1, strength=0.3)]
    for direct, way in [(2e-21, "rises"), (3e-21, "unchanged"), (4e-21, "falls")]:
        model = Model(list("abc"), [*links, Link("a", "c", -1, strength=direct)])
        response = simulate(model, keep_strengths=True, draws=50).response("c", "a")
        assert getattr(response, way).share == 1


def test_several_presses_add_up():
    # b rises if a(b,a) / a(a,a) > 2, and a ratio of uniforms exceeds 2 a quarter of the time.
    result = simulate("a -> b; a -* a; b -* b", press={"a": "+", "b": -2})
    assert near(result.response("b").rises, 1 / 4)


def test_observations_filter_the_draws():
    result = simulate(FORK, press="a", observe={"c": "-"})
    assert near(result.matching, 1 / 2)
    assert (
        result.response("c").falls == result.response("c", "a").falls == Share(*[result.kept] * 2)
    )
    own = simulate(FORK, observe=["c=+ when a=-", "a=0 when b=+ and c=-1"])
    assert own.matching == result.matching


def test_observations_without_a_press_rank_the_presses():
    causes = {(x, way): p for x, way, p in simulate(FORK, observe=["b=+", "c=+"]).causes}
    assert causes.pop(("b", 1)).share == 1 and near(causes.pop(("a", 1)), 1 / 2)
    assert not any(share.count for share in causes.values())


def test_observations_that_no_draw_matches_end_in_a_report():
    result = simulate(CHAIN, press="grass", observe="lynx=-", until=20)
    assert (result.stable.total, result.kept) == (20_000, 0)
    assert "Stopped after 20,000 draws, with 0 of the 20 wanted." in result.notes
    assert "0 of the 20,000 stable draws match" in " ".join(str(result).split())


def test_until_stops_at_the_draw_that_reaches_it():
    result = simulate(MUTUALISTS, until=9000)
    draws = result.stable.total
    assert result.kept == result.response("a", "b").rises.count == 9000
    matrix = load(MUTUALISTS).matrix
    assert [stable_share(matrix, n).count for n in (draws - 1, draws)] == [8999, 9000]


def test_orderings_change_the_share():
    assert simulate(MUTUALISTS, order=["a -> b < a -* a", "b -> a < b -* b"]).stable.share == 1


def test_explain_finds_the_links_that_decide():
    result = simulate(FORK + "; c -> d; d --* d; d -<> e; e -* e", press="a", explain=True)
    first = result.drivers["stable"][0]
    assert (str(first.links[0]), first.aspect) == ("d --* d", "presence")
    assert (first.above.share, first.below.share) == (1, 0)
    effects = {str(x.links[0]): x.effect[0] for x in result.response_drivers["c"][:4]}
    assert {link: np.sign(x) for link, x in effects.items()} == {
        "a -> b": 1,
        "b -> c": 1,
        "a -* c": -1,
        "b -* b": -1,
    }
    assert "b" not in result.response_drivers
    signs = simulate("a -<> b; a -* a; b -* b", press="a", observe="b=-", explain=True)
    assert (signs.drivers["matching"][0].aspect, signs.drivers["matching"][0].effect[0]) == (
        "sign",
        -1,
    )


def test_inputs_and_outputs():
    model = CHAIN + "; hunting -* lynx; grass -> cover"
    assert simulate(model, draws=100).stable.count == 0
    assert simulate(model, draws=100, io=True).response("cover", "hunting").falls == Share(100, 100)


def test_a_doubtful_direction_allows_stability_but_no_responses():
    model = load(MUTUALISTS).replace(direction_doubt="rows may be sources")
    result = simulate(model, draws=500)
    assert result.stable == simulate(MUTUALISTS, draws=500).stable
    assert result.to_dict()["responses"] is None and "rows may be sources" in result.notes[-1]
    for ask in (lambda: result.response("a", "b"), lambda: simulate(model, press="a")):
        with pytest.raises(InputError, match="rows may be sources"):
            ask()


def test_results_depend_on_the_seed_alone(tmp_path):
    options = {
        "draws": 70_000,
        "seed": 5,
        "press": "a",
        "order": "a -> b < b -* b",
        "explain": True,
    }
    alone = simulate(MUTUALISTS, workers=1, **options)
    assert simulate(MUTUALISTS, workers=3, **options) == alone
    assert simulate(MUTUALISTS, **options | {"seed": 6}).stable != alone.stable
    store = tmp_path / "run.jsonl"
    simulate(MUTUALISTS, until=10, store=store, **options)
    assert simulate(MUTUALISTS, store=store, **options) == alone
    with pytest.raises(InputError, match=r"run\.jsonl"):
        simulate(MUTUALISTS, store=store, distribution="weak", **options)


@pytest.mark.system
def test_a_cluster_gives_the_same_result():
    from distributed import LocalCluster

    options = {"draws": 40_000, "press": "a", "order": "a -> b < b -* b", "explain": True}
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote = simulate(FORK, scheduler=cluster.scheduler_address, **options)
    assert remote == simulate(FORK, **options)


def test_memory_is_flat_in_the_number_of_draws():
    def peak(draws):
        tracemalloc.start()
        try:
            simulate(FORK, draws=draws, workers=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    simulate(FORK, draws=1)
    assert peak(500_000) < 1.2 * peak(50_000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"draws": 0}, "^draws must be a whole number"),
        ({"draws": float("nan")}, "^draws must be a whole number"),
        ({"until": -1}, "^until must be"),
        ({"until": 10, "draws": 5}, "cannot be reached"),
        ({"seed": -1}, "^seed must be"),
        ({"distribution": "week"}, "did you mean 'weak'"),
        ({"uncertain": "maybe"}, "^uncertain: unknown"),
        ({"press": "hair"}, "did you mean 'hare'"),
        ({"press": "hare=0"}, "other than 0"),
        ({"press": "hare=nan"}, "other than 0"),
        ({"press": ["hare", "hare=-"]}, "pressed twice"),
        ({"observe": "hare"}, "add the response"),
        ({"observe": "hare=2"}, "expected \\+, - or 0"),
        ({"observe": ["hare=+", "hare=-"]}, "two responses"),
        ({"press": "hare", "responses": False}, "need responses"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(CHAIN, **options)


def test_limits_and_bad_matrices():
    with pytest.raises(LimitError, match="draws is past"):
        simulate(CHAIN, draws=10**11)
    with pytest.raises(LimitError, match="501 variables"):
        simulate(Model(map(str, range(501))))
    for matrix in ([], [[1, 2]], [[1], [1, 2]], [[float("nan")]], 3):
        with pytest.raises(InputError, match="square"):
            stable_share(matrix)


@pytest.mark.parametrize(
    ("model", "apart"),
    [
        ("x -* x; x -> catch; rain -> x", "rain and catch"),
        ("x -* x; rain -> x; x -<> rain; sun -> rain", "sun"),
        ("x -* x; rain -> x; rain -<> rain", ""),
    ],
)
def test_inputs_and_outputs_are_those_of_press(model, apart):
    exact, notes = press(model, io=True), simulate(model, draws=1, io=True).notes
    assert " and ".join((*exact.inputs, *exact.outputs)) == apart
    assert notes[0].endswith(f"−1: {apart}.") if apart else notes[0] in exact.notes


def test_few_draws_earn_a_warning():
    assert "only 20 draws; until=1000" in simulate(MUTUALISTS, draws=50).notes[-1]
    assert "only 25 draws." in simulate(MUTUALISTS, until=25).notes[-1]
