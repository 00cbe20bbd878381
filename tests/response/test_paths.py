from itertools import pairwise

import networkx as nx
import pytest
import sympy
from hypothesis import given

from loopan.errors import InputError, LimitError
from loopan.response import paths, press
from tests.response.reference import CHAIN, adjoint_terms, counted, dense
from tests.strategies import models


@given(models())
def test_every_path_is_found_and_their_effects_add_up(model):
    source = model.nodes[0]
    for i in {0, len(model) - 1}:
        result = paths(model, source, model.nodes[i], symbolic=True)
        expected = nx.all_simple_paths(model.to_networkx(), source, model.nodes[i])
        assert sorted(path.nodes for path in result.paths) == sorted(map(tuple, expected))
        assert all(len(a.nodes) <= len(b.nodes) for a, b in pairwise(result.paths))
        assert result.complete
        assert result.rest == (0, 0)
        effects = [-path.symbolic_product * path.symbolic_complement for path in result.paths]
        assert list(map(counted, effects)) == [path.effect for path in result.paths]
        entry = sympy.Add(*adjoint_terms(model.symbolic_matrix().tolist(), i, 0))
        assert sympy.expand(sympy.Add(*effects)) == entry


def test_positive_complementary_feedback_reverses_a_path():
    (path,) = paths("a -> b; a -* a; b -* b; c -> c; c *-> b", "a", "b").paths
    assert (path.sign, path.complement, path.effect) == (1, (1, 1), (-1, 1))


def test_the_shortest_are_listed_and_the_rest_are_summed():
    result = paths(dense(7), "x1", "x7", limit=6)
    everything = paths(dense(7), "x1", "x7", limit=326)
    assert [len(path.nodes) for path in result.paths] == [2, 3, 3, 3, 3, 3]
    assert everything.complete and not result.complete
    others = [path.effect for path in everything.paths[6:]]
    assert result.rest == tuple(map(sum, zip(*others, strict=True)))
    assert "all other paths" in str(result)


def test_astronomically_many_paths_are_no_obstacle():
    result = paths(dense(45), "x1", "x2", limit=3)
    assert len(result.paths) == 3
    assert result.prediction == press(dense(45))["x2", "x1"]
    assert result.rest.absolute is None
    assert "not counted" in result.notes[0]
    with pytest.raises(LimitError, match="fewer paths with limit"):
        paths(dense(45), "x1", "x2", limit=3, symbolic=True)


def test_from_an_input_to_an_output():
    result = paths("rain -> x; x -* x; x -* crop; rain -> crop", "rain", "crop", io=True)
    assert [(str(path), path.effect) for path in result.paths] == [
        ("rain → crop", (1, 1)),
        ("rain → x → crop", (-1, 1)),
    ]


def test_no_path():
    assert "No path leads from b to a" in str(paths("a -> b; a -* a; b -* b", "b", "a"))


@pytest.mark.parametrize("limit", [0, -1, 10**9, 2.5])
def test_bad_limit(limit):
    with pytest.raises(InputError, match=r"^limit must"):
        paths(CHAIN, "grass", "lynx", limit=limit)
