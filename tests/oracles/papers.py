"""Slow and obvious versions of what the papers compute. A graph is {vertex: set of neighbours}."""

import math
from itertools import combinations, product

import numpy as np


def neighbourhoods(matrix):
    return {v: set(np.flatnonzero(row).tolist()) for v, row in enumerate(matrix)}


def both_sides(matrix):
    """The adjacency matrix of a bipartite graph, left vertices first."""
    height, width = matrix.shape
    return (
        np.block([[np.zeros((height, height)), matrix], [matrix.T, np.zeros((width, width))]]) > 0
    )


def common(N, vertices):
    return set.intersection(*(N[v] for v in vertices))


def bicliques_of_size(N, p, q):
    return [
        (frozenset(A), frozenset(B))
        for A in combinations(N, p)
        for B in combinations(sorted(common(N, A)), q)
    ]


def has_biclique(N, p, q):
    return any(len(common(N, A)) >= q for A in combinations(N, p))


def maximal_bicliques(N):
    """Of a general graph, as unordered pairs."""
    sides = (frozenset(A) for size in range(1, len(N)) for A in combinations(N, size))
    return {
        frozenset({A, frozenset(B)}) for A in sides if (B := common(N, A)) and common(N, B) == A
    }


def least_degree(N, H):
    return min((len(N[v] & H) for v in H), default=0)


def degeneracy(N):
    H, best = set(N), 0
    while H:
        best = max(best, least_degree(N, H))
        H.remove(min(H, key=lambda v: len(N[v] & H)))
    return best


def arboricity(N):
    """By the formula of Nash-Williams."""
    subgraphs = (set(H) for size in range(2, len(N) + 1) for H in combinations(N, size))
    return max(
        (math.ceil(sum(len(N[v] & H) for v in H) / 2 / (len(H) - 1)) for H in subgraphs), default=0
    )


def components(vertices, edges):
    parts = {v: frozenset({v}) for v in vertices}
    for u, v in edges:
        if parts[u] is not parts[v]:
            parts |= dict.fromkeys(joined := parts[u] | parts[v], joined)
    return set(parts.values())


def edges_of(N):
    return [(u, v) for u in N for v in N[u] if u < v]


def lightest_balanced_partition(N):
    """Pack edge-disjoint K_{q,q}'s in every way; one saves 2q² − 2q over single edges."""
    parts = [
        ({frozenset(edge) for edge in product(A, B)}, 2 * q * q - 2 * q)
        for q in range(2, len(N) // 2 + 1)
        for A, B in bicliques_of_size(N, q, q)
        if min(A) < min(B)
    ]

    def most_saved(parts):
        return max(
            (
                saving + most_saved([part for part in parts[:i] if not part[0] & edges])
                for i, (edges, saving) in enumerate(parts)
            ),
            default=0,
        )

    return 2 * len(edges_of(N)) - most_saved(parts)


def prune(N, k, lam):
    """One run of the procedure in ALG, as printed: V_T and T."""
    V, phases = set(N), 1
    while len(S := {v for v in V if len(N[v] & V) < k}) > lam * len(V) and V - S:
        V, phases = V - S, phases + 1
    return V - S, phases
