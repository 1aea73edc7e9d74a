"""The best bicliques by brute force, in plain Python sets."""

SCORES = {"edges": lambda a, b: a * b, "balanced": min, "vertices": lambda a, b: a + b}


def meeting(bicliques, min_left, min_right):
    return {(a, b) for a, b in bicliques if len(a) >= min_left and len(b) >= min_right}


def best_value(bicliques, objective, min_left=1, min_right=1):
    """For a general graph, pass the bicliques of its adjacency matrix: it has each both ways."""
    allowed = meeting(bicliques, min_left, min_right)
    return max((SCORES[objective](len(a), len(b)) for a, b in allowed), default=0)


def edge_counts(bicliques, min_left=1, min_right=1, general=False):
    """The number of edges of each biclique that meets the minimums, largest first."""
    allowed = meeting(bicliques, min_left, min_right)
    distinct = {frozenset(pair) for pair in allowed} if general else allowed
    return sorted((len(a) * len(b) for a, b in distinct), reverse=True)
