"""The array forms of compiling and judging, against the plain engine."""

import random

import numpy as np
import pytest

from loopan import criteria
from loopan.model import Model, compile_web
from loopan.model.web import TIMINGS
from loopan.studies.census import batch, webs


def assert_like_the_engine(species, placements, timing):
    stack = batch.matrices(species, np.array(placements), timing)
    judged = batch.judge(stack)
    for placement, matrix, code in zip(placements, stack.tolist(), judged.verdict, strict=True):
        model = compile_web(webs.assumptions(species, placement, timing))
        assert all(link.sign for link in model.links)
        assert tuple(map(tuple, matrix)) == model.matrix, placement
        assert batch.VERDICTS[code] == criteria.verdict(matrix), placement


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("species", [2, 3, 4, pytest.param(5, marks=pytest.mark.slow)])
def test_every_small_model(species, timing):
    placements = [x for web in webs.webs(species) for x in webs.placements(species, web)]
    assert_like_the_engine(species, placements, timing)


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("species", [5, 6, 7])
def test_a_sample_of_larger_models(species, timing):
    generator, links = random.Random(0), species * (species - 1) // 2
    spine = sum(1 << i * (i + 1) // 2 - 1 for i in range(1, species))
    masks = [[generator.getrandbits(links) for _ in range(3)] for _ in range(30)]
    chosen = [spine | web for a, b, c in masks for web in (a, a & b & c)] + [(1 << links) - 1]
    placements = [generator.choice(list(webs.placements(species, web))) for web in chosen]
    assert_like_the_engine(species, placements, timing)


@pytest.mark.parametrize("size", [3, 5, 9])
def test_weights_and_ratios_also_where_counts_pass_64_bits(size):
    rng = np.random.default_rng(size)
    stack = rng.choice([-1, 1], (60, size, size))
    stack *= rng.random(stack.shape) < np.linspace(0.2, 1, 60)[:, None, None]
    stack[::2, range(size), range(size)] = -1
    results = [criteria.stability(Model.from_matrix(matrix)) for matrix in stack.tolist()]
    assert size < 8 or max(x.determinants[-2].absolute for x in results) > 2**64
    for result, code, weight, ratio in zip(results, *batch.judge(stack), strict=True):
        assert batch.VERDICTS[code] == result.verdict
        if all(x.absolute for x in result.feedback):
            compared = zip(result.determinants[1:-1], result.reference[1:-1], strict=True)
            assert weight == float(max(x.weighted for x in result.feedback))
            assert ratio == pytest.approx(min(a.weighted / b.weighted for a, b in compared))
        else:
            assert np.isnan([weight, ratio]).all()
