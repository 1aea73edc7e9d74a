"""Kernels that count: bicliques, four-cycles, triangles and overlaps."""
