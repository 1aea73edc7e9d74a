"""Plain checks of partitions and covers, and the fewest parts by exhaustive search."""

from collections import Counter
from itertools import combinations, product


def edges_of(matrix, general):
    """Pairs of positions; in a general graph the smaller comes first."""
    cells = {(i, j) for i, row in enumerate(matrix.tolist()) for j, one in enumerate(row) if one}
    return {(i, j) for i, j in cells if i < j} if general else cells


def times_covered(parts, general):
    pairs = (pair for left, right in parts for pair in product(left.tolist(), right.tolist()))
    return Counter(tuple(sorted(pair)) if general else pair for pair in pairs)


def weight_of_stars(edges):
    """With every edge given to its first end, or to its second, whichever is lighter."""
    return len(edges) + min(len({edge[end] for edge in edges}) for end in (0, 1))


def distinct_neighbourhoods(matrix):
    return len({tuple(row) for row in matrix.tolist() if any(row)})


def boolean_rank(matrix):
    edges = edges_of(matrix, general=False)
    closed = set()
    for row in matrix.tolist():
        columns = frozenset(j for j, one in enumerate(row) if one)
        closed |= {columns} | {columns & other for other in closed}
    blocks = [
        set(product([i for i in range(len(matrix)) if all((i, j) in edges for j in right)], right))
        for right in closed
    ]
    return next(
        count
        for count in range(len(matrix) + 1)
        if any(set().union(*chosen) == edges for chosen in combinations(blocks, count))
    )
