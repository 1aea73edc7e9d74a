"""The papers' algorithms against the verified answers of real graphs."""

import pytest

import bicliques as bq
from bicliques.papers import andreev, de_berg, eppstein, high_low
from tests.support import real_graph

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["road", "delaunay", "enron"])
def test_general_graphs(name):
    g, expected = real_graph(name)
    assert eppstein.acyclic_orientation(g).degeneracy == expected["degeneracy"]
    found = andreev.approximate_highest_degree_subgraph(g, 0.1)
    assert 0.9 * expected["degeneracy"] <= found.min_degree <= expected["degeneracy"]
    sizes = high_low.four_cycles(g).right_sizes
    assert (sizes * (sizes - 1) // 2).sum() == expected["four_cycles"]


@pytest.mark.parametrize("name", ["road", "delaunay"])
def test_eppstein_agrees_with_the_general_search(name):
    g, expected = real_graph(name)
    found = eppstein.maximal_bicliques(g)
    assert 2 * len(found) == len(eppstein.maximal_bicliques(bq.BipartiteGraph(g)))
    assert len(found) == expected["maximal"]


def test_de_berg_counts_butterflies():
    g, expected = real_graph("marvel")
    assert de_berg.count_square_bicliques(g, 2) == expected["bicliques"]["2,2"]
