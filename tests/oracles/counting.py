"""Counts by trying every set, from boolean matrices."""

from collections import Counter
from itertools import combinations
from math import comb


def neighbour_sets(matrix):
    return [{column for column, cell in enumerate(row) if cell} for row in matrix.tolist()]


def row_sets(matrix):
    """Every non-empty set of rows that shares a column, with the columns that it shares."""
    rows = neighbour_sets(matrix)
    stack = [((index,), row) for index, row in enumerate(rows) if row]
    while stack:
        chosen, shared = stack.pop()
        yield chosen, shared
        for index in range(chosen[-1] + 1, len(rows)):
            if fewer := shared & rows[index]:
                stack.append(((*chosen, index), fewer))


def size_counts(matrix):
    """Sets of rows of one size that share the same columns are counted together."""
    groups, counts = Counter({(0, frozenset(range(matrix.shape[1]))): 1}), Counter()
    for row in neighbour_sets(matrix):
        for (p, shared), times in list(groups.items()):
            groups[p + 1, shared & row] += times
    totals = Counter()
    for (p, shared), times in groups.items():
        totals[p, len(shared)] += times
    for (p, n), times in totals.items():
        for q in range(1, n + 1 if p else 0):
            counts[p, q] += times * comb(n, q)
    return dict(counts)


def vertex_counts(matrix, p, q):
    left, right = [0] * matrix.shape[0], [0] * matrix.shape[1]
    for chosen, shared in row_sets(matrix):
        if len(chosen) == p:
            for row in chosen:
                left[row] += comb(len(shared), q)
            for column in shared:
                right[column] += comb(len(shared) - 1, q - 1)
    return left, right


def unordered_bicliques(adjacency):
    return {
        frozenset([frozenset(chosen), frozenset(other)])
        for chosen, shared in row_sets(adjacency)
        for q in range(1, len(shared) + 1)
        for other in combinations(shared, q)
    }


def edge_butterflies(matrix):
    rows = neighbour_sets(matrix)
    return {
        (index, column): sum(
            len(row & other) - 1 for at, other in enumerate(rows) if at != index and column in other
        )
        for index, row in enumerate(rows)
        for column in row
    }


def triangles(adjacency):
    rows = neighbour_sets(adjacency)
    return sorted(
        [a, b, c] for a, row in enumerate(rows) for b in row for c in row & rows[b] if a < b < c
    )


def overlaps(matrix, least):
    pairs = combinations(enumerate(neighbour_sets(matrix)), 2)
    return [(i, j, len(a & b)) for (i, a), (j, b) in pairs if len(a & b) >= least]


def bicore(matrix, left_degree, right_degree):
    rows, columns = neighbour_sets(matrix), neighbour_sets(matrix.T)
    left, right = set(range(len(rows))), set(range(len(columns)))
    while True:
        smaller = (
            {row for row in left if len(rows[row] & right) >= left_degree},
            {column for column in right if len(columns[column] & left) >= right_degree},
        )
        if smaller == (left, right):
            return sorted(left), sorted(right)
        left, right = smaller


def core_numbers(adjacency):
    cores = [bicore(adjacency, k, k)[0] for k in range(1, len(adjacency))]
    return [sum(vertex in core for core in cores) for vertex in range(len(adjacency))]
