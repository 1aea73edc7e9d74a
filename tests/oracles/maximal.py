def maximal_bicliques(matrix):
    """The right sides are the non-empty intersections of rows."""
    rows = [frozenset(j for j, cell in enumerate(row) if cell) for row in matrix]
    rights = set()
    for row in rows:
        rights |= {row} | {row & right for right in rights}
    return {
        (frozenset(i for i, row in enumerate(rows) if right <= row), right)
        for right in rights
        if right
    }


def within(biclique, min_left=1, min_right=1, max_left=None, max_right=None):
    left, right = map(len, biclique)
    return min_left <= left <= (max_left or left) and min_right <= right <= (max_right or right)
