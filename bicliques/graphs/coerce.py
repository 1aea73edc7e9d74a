"""How functions accept either kind of graph, or a bare matrix."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr
from bicliques.graphs.graph import BipartiteGraph, Graph

AnyGraph: TypeAlias = BipartiteGraph | Graph
# A graph, or anything that a graph's constructor takes.
GraphLike: TypeAlias = Any
# An array in vertex order, or a (left, right) pair of them for a bipartite graph.
PerVertex: TypeAlias = NDArray[Any] | tuple[NDArray[Any], NDArray[Any]]


def as_graph(g: GraphLike) -> AnyGraph:
    """For questions about bicliques: a bare matrix is a biadjacency matrix."""
    return g if isinstance(g, BipartiteGraph | Graph) else BipartiteGraph(g)


def as_general_graph(g: GraphLike) -> AnyGraph:
    """For questions about general graphs: a bare matrix is an adjacency matrix."""
    return g if isinstance(g, BipartiteGraph | Graph) else Graph(g)


def adjacency_of(g: AnyGraph) -> Csr:
    """The symmetric adjacency matrix; in a bipartite graph the left vertices come first."""
    if isinstance(g, Graph):
        return g._rows
    indptr = np.concatenate([g._rows.indptr, g._columns.indptr[1:] + g.n_edges])
    indices = np.concatenate([g._rows.indices + np.int32(g.n_left), g._columns.indices])
    return Csr(indptr, indices, g.n_left + g.n_right)


def per_vertex(g: AnyGraph, values: NDArray[Any]) -> PerVertex:
    """Turn one value for each vertex of `adjacency_of(g)` into a per-vertex result."""
    return values if isinstance(g, Graph) else (values[: g.n_left], values[g.n_left :])


def vertex_labels(g: AnyGraph, vertices: NDArray[Any]) -> PerVertex:
    """Name some vertices of `adjacency_of(g)`; for a bipartite graph, as a (left, right) pair."""
    if isinstance(g, Graph):
        return g.labels[vertices]
    is_left = vertices < g.n_left
    return g.left_labels[vertices[is_left]], g.right_labels[vertices[~is_left] - g.n_left]
