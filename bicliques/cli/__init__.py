"""The `bicliques` command."""

from bicliques.cli.entry import main

__all__ = ["main"]
