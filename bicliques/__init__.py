"""List, count, find and decompose into complete bipartite subgraphs."""

from bicliques._version import __version__
from bicliques.algorithms.cover import biclique_cover
from bicliques.algorithms.estimate import estimate_maximal_bicliques
from bicliques.algorithms.finding import find_biclique, largest_bicliques, maximum_biclique
from bicliques.algorithms.maximal import (
    count_maximal_bicliques,
    iter_maximal_bicliques,
    maximal_biclique_sizes,
    maximal_bicliques,
)
from bicliques.algorithms.partition import biclique_partition
from bicliques.graphs.graph import BipartiteGraph, Graph
from bicliques.graphs.results import Biclique, Bicliques
from bicliques.io import read_bicliques, read_bipartite, read_graph, write_bicliques, write_graph

__all__ = [
    "Biclique",
    "Bicliques",
    "BipartiteGraph",
    "Graph",
    "__version__",
    "biclique_cover",
    "biclique_partition",
    "count_maximal_bicliques",
    "estimate_maximal_bicliques",
    "find_biclique",
    "iter_maximal_bicliques",
    "largest_bicliques",
    "maximal_biclique_sizes",
    "maximal_bicliques",
    "maximum_biclique",
    "read_bicliques",
    "read_bipartite",
    "read_graph",
    "write_bicliques",
    "write_graph",
]
