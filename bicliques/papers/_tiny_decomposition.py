"""The brute force that FIND-DECOMPOSITION uses on tiny graphs."""

from functools import cache
from itertools import combinations, product
from typing import TypeAlias

from bicliques._core.csr import Csr
from bicliques._core.papers.rows import row_at, where

# The edges of K_7, the hardest graph of so many.
MAX_EDGES = 21

Part: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]


def optimal_decomposition(adjacency: Csr) -> list[Part]:
    """Balanced bicliques that partition the edges and have the fewest vertices in all."""
    N = {v: set(row_at(adjacency, v).tolist()) for v in where(adjacency.degrees() > 0).tolist()}
    edges = [(u, v) for u in N for v in sorted(N[u]) if u < v]
    bit_of = {ends: 1 << i for i, (u, v) in enumerate(edges) for ends in ((u, v), (v, u))}
    # A set of edges is an integer. Each part is filed under its lowest edge.
    starting_at: dict[int, list[tuple[int, Part]]] = {bit: [] for bit in bit_of.values()}
    for part in _balanced_bicliques(N):
        mask = sum(map(bit_of.__getitem__, product(*part)))
        starting_at[mask & -mask].append((mask, part))

    @cache
    def best(remaining: int) -> tuple[int, tuple[Part, ...]]:
        options = []
        for mask, part in starting_at.get(remaining & -remaining, []):
            if mask & remaining == mask:
                weight, parts = best(remaining ^ mask)
                options.append((weight + 2 * len(part[0]), (part, *parts)))
        return min(options, default=(0, ()))

    return list(best((1 << len(edges)) - 1)[1])


def _balanced_bicliques(N: dict[int, set[int]]) -> list[Part]:
    parts: list[Part] = []
    for q in range(1, int(MAX_EDGES**0.5) + 1):
        for A in combinations([v for v in N if len(N[v]) >= q], q):
            common = sorted(set.intersection(*(N[v] for v in A)))
            parts += [(A, B) for B in combinations(common, q) if A < B]
    return parts
