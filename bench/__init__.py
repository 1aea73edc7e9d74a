"""Benchmarks against peers. Run one as `python -m bench.NAME` from the top of the checkout."""
