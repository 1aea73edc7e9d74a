"""List, count, find and decompose into complete bipartite subgraphs."""

from bicliques._version import __version__
from bicliques.algorithms.maximal import (
    count_maximal_bicliques,
    iter_maximal_bicliques,
    maximal_biclique_sizes,
    maximal_bicliques,
)
from bicliques.graphs.graph import BipartiteGraph, Graph
from bicliques.graphs.results import Biclique, Bicliques

__all__ = [
    "Biclique",
    "Bicliques",
    "BipartiteGraph",
    "Graph",
    "__version__",
    "count_maximal_bicliques",
    "iter_maximal_bicliques",
    "maximal_biclique_sizes",
    "maximal_bicliques",
]
