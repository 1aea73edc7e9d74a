"""List, count, find and decompose into complete bipartite subgraphs."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from bicliques._version import __version__
from bicliques.algorithms.butterflies import (
    count_butterflies,
    count_butterflies_per_edge,
    count_butterflies_per_vertex,
    count_four_cycles,
)
from bicliques.algorithms.cores import (
    bicore,
    core_numbers,
    degeneracy_ordering,
    highest_degree_subgraph,
)
from bicliques.algorithms.counts import biclique_counts, count_bicliques
from bicliques.algorithms.cover import biclique_cover
from bicliques.algorithms.estimate import estimate_maximal_bicliques
from bicliques.algorithms.finding import find_biclique, largest_bicliques, maximum_biclique
from bicliques.algorithms.maximal import (
    count_maximal_bicliques,
    iter_maximal_bicliques,
    maximal_biclique_sizes,
    maximal_bicliques,
)
from bicliques.algorithms.overlaps import overlapping_pairs
from bicliques.algorithms.partition import biclique_partition
from bicliques.algorithms.triangles import count_triangles, count_triangles_per_vertex, triangles
from bicliques.algorithms.vertex_counts import count_bicliques_per_vertex
from bicliques.graphs.graph import BipartiteGraph, Graph
from bicliques.graphs.results import Biclique, Bicliques
from bicliques.io import read_bicliques, read_bipartite, read_graph, write_bicliques, write_graph

__all__ = [
    "Biclique",
    "Bicliques",
    "BipartiteGraph",
    "Graph",
    "__version__",
    "biclique_counts",
    "biclique_cover",
    "biclique_partition",
    "bicore",
    "core_numbers",
    "count_bicliques",
    "count_bicliques_per_vertex",
    "count_butterflies",
    "count_butterflies_per_edge",
    "count_butterflies_per_vertex",
    "count_four_cycles",
    "count_maximal_bicliques",
    "count_triangles",
    "count_triangles_per_vertex",
    "degeneracy_ordering",
    "estimate_maximal_bicliques",
    "find_biclique",
    "highest_degree_subgraph",
    "iter_maximal_bicliques",
    "largest_bicliques",
    "maximal_biclique_sizes",
    "maximal_bicliques",
    "maximum_biclique",
    "overlapping_pairs",
    "read_bicliques",
    "read_bipartite",
    "read_graph",
    "triangles",
    "write_bicliques",
    "write_graph",
]

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> ModuleType:
        """The other public modules load on first use, as in `bq.plot.matrix(g)`."""
        if name in ("distributed", "generators", "papers", "plot"):
            return import_module(f"bicliques.{name}")
        raise AttributeError(f"module 'bicliques' has no attribute {name!r}")
