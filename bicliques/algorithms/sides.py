"""What partitions and covers share: lists of parts, held as a Csr of sides.

Rows 2i and 2i + 1 are the sides of part i, as vertices of `adjacency_of(g)`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr
from bicliques.graphs.coerce import AnyGraph
from bicliques.graphs.graph import Graph
from bicliques.graphs.results import Bicliques

_LARGEST_KEY = np.iinfo(np.uint16).max


def left_count(g: AnyGraph) -> int:
    """The vertex at which the right side starts, or 0 in a general graph."""
    return 0 if isinstance(g, Graph) else g.n_left


def ascending_by(degrees: NDArray[Any]) -> NDArray[np.int32]:
    """A stable order in linear time, in which all very large degrees tie."""
    keys = np.minimum(degrees, _LARGEST_KEY).astype(np.uint16)
    return np.argsort(keys, kind="stable").astype(np.int32)


def joined(one: Csr, other: Csr) -> Csr:
    if not one.n_rows or not other.n_rows:
        return one if one.n_rows else other
    indptr = np.concatenate([one.indptr, other.indptr[1:] + one.n_entries])
    return Csr(indptr, np.concatenate([one.indices, other.indices]), one.n_columns)


def first_members(sides: Csr) -> NDArray[np.int32]:
    return sides.indices[sides.indptr[:-1]]


def as_bicliques(g: AnyGraph, sides: Csr) -> Bicliques:
    """The parts with most edges first, each with its earliest vertex on the left."""
    sizes, firsts = sides.degrees(), first_members(sides)
    order = np.argsort(-sizes[0::2] * sizes[1::2], kind="stable")
    left_rows = 2 * order + (firsts[0::2] > firsts[1::2])[order]
    left, right = sides.rows_at(left_rows), sides.rows_at(left_rows ^ 1)
    columns = right.indices - np.int32(left_count(g))
    return Bicliques._in_graph(g, left.indptr, left.indices, right.indptr, columns)
