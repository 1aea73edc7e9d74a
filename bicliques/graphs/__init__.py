"""Graphs, results, and the one gate that turns any input into canonical CSR."""
