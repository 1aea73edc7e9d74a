import math
from itertools import combinations

import numpy as np
import pytest

from bicliques import generators
from tests.oracles import papers as oracle
from tests.papers.checks import assert_biclique, dense
from tests.support import crown


def count_maximal(g):
    return len(oracle.maximal_bicliques(oracle.neighbourhoods(dense(g))))


@pytest.mark.parametrize("n", range(5))
def test_crowns_and_complete_graphs(n):
    assert np.array_equal(dense(generators.crown(n)), crown(n))
    assert np.array_equal(dense(generators.complete_graph(n)), crown(n))
    assert np.array_equal(dense(generators.complete_bipartite(n, 2)), np.ones((n, 2)))
    assert np.array_equal(dense(generators.complete_bipartite(2, n)), np.ones((2, n)))


@pytest.mark.parametrize(("n", "a"), [(0, 1), (3, 1), (3, 10**30), (6, 3), (9, 4), (7, 7)])
def test_a_union_of_cliques_has_exponentially_many_bicliques(n, a):
    g = generators.clique_union(n, a)
    assert (g.n_vertices, g.n_edges) == (n, n // a * math.comb(a, 2))
    assert count_maximal(g) == (n // a * (2 ** (a - 1) - 1) if a <= n else 0)


@pytest.mark.parametrize("n", range(2, 11))
def test_a_padded_clique_is_sparse_and_has_many_bicliques(n):
    g = generators.padded_clique(n)
    assert g.n_edges <= g.n_vertices == n
    assert count_maximal(g) == 2 ** math.isqrt(n) - 1


def test_most_pairs_are_a_side_in_eppsteins_random_graph():
    matrix = dense(generators.eppstein_bipartite(64, 2, seed=0))
    N, back = oracle.neighbourhoods(matrix), oracle.neighbourhoods(matrix.T)
    closed = [oracle.common(back, oracle.common(N, A)) == set(A) for A in combinations(N, 2)]
    assert matrix.shape == (64, 48)
    assert np.mean(closed) > 0.8


@pytest.mark.parametrize("q", [2, 3, 5, 7])
def test_projective_planes(q):
    matrix = generators.projective_plane(q).to_scipy().toarray()
    for a in (matrix, matrix.T):
        assert np.array_equal(a @ a.T, 1 + q * np.eye(q * q + q + 1))


def test_every_cell_is_equally_likely(monkeypatch):
    monkeypatch.setattr(generators, "_CHUNK", 3)
    bipartite = np.mean(
        [dense(generators.random_bipartite(3, 4, 0.3, seed=s)) for s in range(600)], 0
    )
    general = np.mean([dense(generators.random_graph(4, 0.3, seed=s)) for s in range(600)], 0)
    assert np.abs(bipartite - 0.3).max() < 0.07
    assert np.abs(general - 0.3 * crown(4)).max() < 0.07


def test_extreme_densities_and_seeds():
    assert [generators.random_bipartite(7, 9, p).n_edges for p in (0, 1e-300, 1)] == [0, 0, 63]
    assert generators.random_bipartite(0, 9, 0.5).n_edges == 0
    assert 800 < generators.random_bipartite(10**6, 10**6, 1e-9, seed=0).n_edges < 1200
    first, again, other = (dense(generators.random_graph(30, 0.5, seed=s)) for s in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def test_the_planted_biclique_is_there():
    g, planted = generators.planted_biclique(40, 50, 6, 7, 0.1, seed=0)
    assert_biclique(dense(g), planted, [(6, 7)])
    assert 150 < g.n_edges < 330


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: generators.crown(-1), ValueError, "at least 0"),
        (lambda: generators.crown(2.0), TypeError, "integer"),
        (lambda: generators.crown(10**7), MemoryError, "needs"),
        (lambda: generators.random_graph(10**10, 0), ValueError, "limit"),
        (lambda: generators.random_graph(10**7, 0.5), MemoryError, "needs"),
        (lambda: generators.random_graph(5, 1.5), ValueError, "between 0 and 1"),
        (lambda: generators.planted_biclique(2, 2, 3, 1, 0), ValueError, "does not fit"),
        (lambda: generators.projective_plane(4), ValueError, "prime"),
        (lambda: generators.eppstein_bipartite(4, 5000), ValueError, "limit"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
