"""Families of graphs that are hard for the papers' algorithms."""

from functools import cache
from itertools import combinations

import numpy as np
import scipy.sparse

import bicliques as bq
from bicliques import generators

plane = cache(generators.projective_plane)


@cache
def dense_graph(n: int) -> bq.Graph:
    return generators.random_graph(n, 0.9, seed=0)


@cache
def sparse_graph(n: int) -> bq.Graph:
    """Random, with mean degree 8."""
    return generators.random_graph(n, 8 / n, seed=0)


@cache
def grid_with_hubs(k: int) -> bq.Graph:
    """A triangulated k × k grid and two vertices joined to all of it: low arboricity, high Δ."""
    v = np.arange(k * k).reshape(k, k)
    ends = [(v[:-1], v[1:]), (v[:, :-1], v[:, 1:]), (v[:-1, :-1], v[1:, 1:])]
    ends += [(v, np.full_like(v, hub)) for hub in (-2, -1)]
    return bq.Graph.from_edges(np.vstack([np.column_stack([a.flat, b.flat]) for a, b in ends]))


@cache
def uneven_graph(n: int) -> bq.Graph:
    """Density 0.4 with degrees spread widely, so that pruning takes several phases."""
    rng = np.random.default_rng(0)
    weights = 0.4 * rng.random(n, np.float32)
    return bq.Graph(np.triu(rng.random((n, n), np.float32) < weights + weights[:, None], 1))


@cache
def shuffled_biclique(k: int, stretch: int = 1) -> bq.Graph:
    """K_{k, stretch·k} in a random vertex order: as dense as a graph with no triangle can be."""
    is_left = np.random.default_rng(0).permutation((1 + stretch) * k) < k
    return bq.Graph(is_left != is_left[:, None])


@cache
def unit_circles(q: int) -> bq.BipartiteGraph:
    """The unit circles and points of the plane modulo a prime: many K_{2,2}'s, but no K_{2,3}."""
    x, y = np.divmod(np.arange(q * q), q)
    on_circle = np.flatnonzero((x * x + y * y) % q == 1)
    points = (x[:, None] + x[on_circle]) % q * q + (y[:, None] + y[on_circle]) % q
    return bq.BipartiteGraph.from_sets(points)


@cache
def circles_with_leaves(q: int) -> bq.BipartiteGraph:
    """A leaf on each point puts the right side first, which is the colored search's hard case."""
    circles = unit_circles(q).to_scipy()
    return bq.BipartiteGraph(scipy.sparse.vstack([circles, scipy.sparse.identity(q * q)]))


@cache
def triples_twice(s: int) -> bq.BipartiteGraph:
    """Every three of s rows share two columns, so that FIND-BIPARTITE fails only at the last."""
    rows = np.array(2 * list(combinations(range(s), 3))).ravel()
    return bq.BipartiteGraph.from_edges(np.column_stack([rows, np.arange(len(rows)) // 3]))


@cache
def three_classes(n: int, l: int) -> bq.BipartiteGraph:
    """About n points, a third each in subsets just under n^α, just under n^β and just over it."""
    rng, epsilon = np.random.default_rng(0), 1 / (4 * l - 2)
    small, large = n ** (0.5 - epsilon), n ** (0.5 + epsilon)
    sizes = [int(0.9 * small), int(0.9 * large), int(1.1 * large)]
    return bq.BipartiteGraph.from_sets(
        rng.choice(int(2 * large), size, replace=False)
        for size in sizes
        for _ in range(round(n / 3 / size))
    )


def as_points(g: bq.BipartiteGraph) -> np.ndarray:
    return np.sqrt(np.column_stack(g.to_scipy().nonzero()))


def paths_of_two_edges(g: bq.Graph) -> list[list[int]]:
    """The last two neighbours of each vertex that has them."""
    matrix = g.to_scipy()
    ends = matrix.indptr[1:][np.diff(matrix.indptr) >= 2]
    return g.labels[matrix.indices[ends[:, None] - [2, 1]]].tolist()
