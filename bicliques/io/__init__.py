"""Read and write graphs and bicliques: one module for each format, and the detection."""

from bicliques.io.loading import read_bicliques
from bicliques.io.reading import read_bipartite, read_graph
from bicliques.io.saving import write_bicliques
from bicliques.io.writing import write_graph

__all__ = ["read_bicliques", "read_bipartite", "read_graph", "write_bicliques", "write_graph"]
