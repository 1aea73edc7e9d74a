"""The kernels that partition and cover the edges of a graph with bicliques."""
