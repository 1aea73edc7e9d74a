"""The hot loops of `bicliques.papers`."""
