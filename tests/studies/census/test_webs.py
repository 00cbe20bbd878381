"""The enumeration, against known counts and brute force."""

from itertools import combinations, permutations, product

import networkx as nx
import pytest

from loopan.studies.census import webs

# Connected acyclic digraphs on unlabelled nodes: OEIS A101228.
KNOWN = {2: 1, 3: 4, 4: 24, 5: 267, 6: 5647, 7: 237317}


@pytest.mark.parametrize("species", [2, 3, 4, 5, 6, pytest.param(7, marks=pytest.mark.slow)])
def test_known_counts(species):
    assert len(webs.webs(species)) == KNOWN[species]


def labelled_webs(species):
    pairs = list(combinations(range(species), 2))
    for directions in product((0, 1, -1), repeat=len(pairs)):
        links = [pair[::way] for pair, way in zip(pairs, directions, strict=True) if way]
        graph = nx.DiGraph(links)
        connected = len(graph) == species and nx.is_weakly_connected(graph)
        if connected and nx.is_directed_acyclic_graph(graph):
            yield links


def canonical(species, links, defence, side):
    return min(
        (
            tuple(sorted((p[a], p[b]) for a, b in links)),
            *((p[a], p[b]) for a, b in (defence, side)),
        )
        for p in permutations(range(species))
    )


@pytest.mark.parametrize("species", [2, 3, 4])
def test_placements_are_all_there_and_each_only_once(species):
    expected = {
        (form, change)
        for links in labelled_webs(species)
        for defence, side in product(links, repeat=2)
        for form in [canonical(species, links, defence, side)]
        for change in ([0] if side == defence else [-1, 1])
    }
    found = [
        (canonical(species, links, webs.ENDS[x.defence], webs.ENDS[x.side]), x.change)
        for web in webs.webs(species)
        for links in [[webs.ENDS[link] for link in webs.links(web)]]
        for x in webs.placements(species, web)
    ]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("species", [5, pytest.param(6, marks=pytest.mark.slow)])
def test_placements_number_as_burnsides_lemma_says(species):
    for web in webs.webs(species):
        graph = nx.DiGraph([webs.ENDS[link] for link in webs.links(web)])
        fixed = [
            sum(image[a] == a and image[b] == b for a, b in graph.edges)
            for image in nx.isomorphism.DiGraphMatcher(graph, graph).isomorphisms_iter()
        ]
        total = sum(links + 2 * links * (links - 1) for links in fixed)
        assert len(list(webs.placements(species, web))) * len(fixed) == total
