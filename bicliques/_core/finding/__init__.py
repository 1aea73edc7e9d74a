"""Kernels that search for the best bicliques by branch and bound."""
