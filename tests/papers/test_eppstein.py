from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bicliques as bq
from bicliques import generators
from bicliques.papers import eppstein
from tests.oracles import papers as oracle
from tests.support import adjacencies, as_pairs, assert_interruptible, matrices


@given(adjacencies())
def test_the_orientation_and_what_follows_from_it(matrix):
    N, orientation = oracle.neighbourhoods(matrix), eppstein.acyclic_orientation(matrix)
    order, d, a = orientation.order.tolist(), orientation.degeneracy, oracle.arboricity(N)
    assert sorted(order) == list(N)
    for i, v in enumerate(order):
        assert len(N[v] & set(order[i:])) == oracle.least_degree(N, set(order[i:]))
    assert d == oracle.degeneracy(N) <= max(2 * a - 1, 0)
    least, most = orientation.arboricity_bounds
    assert d / 2 <= least <= a <= most == d
    assert all(orientation.has_edge(u, v) == matrix[u, v] for u, v in product(N, N))
    forests = [forest.tolist() for forest in orientation.forests()]
    assert len(forests) == d
    assert sorted((min(e), max(e)) for f in forests for e in f) == sorted(oracle.edges_of(N))
    for forest in forests:
        assert len(oracle.components(N, forest)) == len(N) - len(forest)
        assert all(order.index(u) < order.index(v) for u, v in forest)


def test_the_orientation_of_a_labelled_bipartite_graph():
    edges = [("a", 1), ("a", 2), ("b", 1), ("b", 2), ("c", 2)]
    orientation = eppstein.acyclic_orientation(bq.BipartiteGraph.from_edges(edges))
    assert sorted(tuple(e) for forest in orientation.forests() for e in forest.tolist()) == edges
    assert [orientation.has_edge("c", y) for y in (1, 2)] == [False, True]
    with pytest.raises(ValueError, match="no left vertex 1"):
        orientation.has_edge(1, "a")


@given(adjacencies(10, 1), st.data())
@settings(max_examples=120)
def test_lemma_4(matrix, data):
    N = oracle.neighbourhoods(matrix)
    sets = data.draw(st.lists(st.lists(st.sampled_from(list(N)), max_size=5), max_size=12))
    found = eppstein.common_neighbors(bq.Graph(matrix), sets)
    assert [B.tolist() for B in found] == [sorted(oracle.common(N, A) if A else N) for A in sets]


@given(matrices(min_rows=3), st.lists(st.sets(st.integers(0, 2), min_size=1), max_size=6))
def test_lemma_4_on_either_side(matrix, sets):
    expected = [sorted(oracle.common(oracle.neighbourhoods(matrix), A)) for A in sets]
    assert [B.tolist() for B in eppstein.common_neighbors(matrix, sets)] == expected
    assert [B.tolist() for B in eppstein.common_neighbors(matrix.T, sets, side="right")] == expected


def test_both_cases_of_lemma_4_meet_in_one_answer():
    g = generators.complete_graph(4)
    first, second, third, last = eppstein.acyclic_orientation(g).order.tolist()
    # The first vertex points at both members of the set, and both point at the last.
    assert eppstein.common_neighbors(g, [[second, third]])[0].tolist() == sorted([first, last])


def test_unknown_and_ambiguous_labels_are_refused():
    for vertex in (-1, 2, "x", 0.5):
        with pytest.raises(ValueError, match="no left vertex"):
            eppstein.common_neighbors(np.ones((2, 3)), [[0, vertex]])
    frame = pd.DataFrame(np.eye(3), index=["a", "b", "a"], columns=["x", "y", "z"])
    assert eppstein.common_neighbors(frame, [["b"]])[0].tolist() == ["y"]
    with pytest.raises(ValueError, match="more than one left vertex has the label 'a'"):
        eppstein.common_neighbors(frame, [["a"]])


@given(adjacencies())
@settings(max_examples=200)
def test_theorem_1_and_corollary_1(matrix):
    N = oracle.neighbourhoods(matrix)
    found = eppstein.maximal_bicliques(bq.Graph(matrix))
    assert Counter(map(frozenset, as_pairs(found))) == Counter(oracle.maximal_bicliques(N))
    assert all((np.diff(side) > 0).all() for biclique in found for side in biclique)
    assert len(found) <= 2 ** oracle.degeneracy(N) * len(N)


@given(matrices(5, 5))
def test_theorem_1_on_bipartite_graphs(matrix):
    expected = oracle.maximal_bicliques(oracle.neighbourhoods(oracle.both_sides(matrix)))
    found = [
        frozenset({left, frozenset(v + len(matrix) for v in right)})
        for left, right in as_pairs(eppstein.maximal_bicliques(matrix))
    ]
    assert Counter(found) == Counter(expected)


def test_the_path_on_which_the_printed_test_fails():
    (found,) = eppstein.maximal_bicliques(bq.Graph.from_edges([(0, 1), (1, 2)]))
    assert sorted(side.tolist() for side in found) == [[0, 2], [1]]


def test_hubs_cost_no_more_than_other_vertices():
    (found,) = eppstein.maximal_bicliques(generators.complete_bipartite(2, 100_000))
    assert (len(found.left), len(found.right)) == (2, 100_000)


def test_too_many_subsets_are_refused():
    g = generators.complete_graph(80)
    with pytest.raises(MemoryError, match=r"2\^79 subsets.*bicliques\.maximal_bicliques"):
        eppstein.maximal_bicliques(g)
    with pytest.raises(MemoryError, match="overlapping_pairs"):
        eppstein.common_neighbors(g, [range(40)])
    assert len(eppstein.common_neighbors(g, [range(2)])[0]) == 78


def test_an_answer_too_large_is_refused_before_it_is_listed():
    with pytest.raises(MemoryError, match="listing 100,000,000,000 common neighbours"):
        eppstein.common_neighbors(generators.complete_bipartite(2, 10**6), [(0, 1)] * 10**5)


def test_ctrl_c():
    g = generators.complete_graph(21)
    assert_interruptible(lambda: eppstein.maximal_bicliques(g))
