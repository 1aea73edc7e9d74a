"""List, count, find and decompose into complete bipartite subgraphs."""

from bicliques._version import __version__
from bicliques.graphs.graph import BipartiteGraph, Graph
from bicliques.graphs.results import Biclique, Bicliques

__all__ = ["Biclique", "Bicliques", "BipartiteGraph", "Graph", "__version__"]
