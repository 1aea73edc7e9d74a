"""The search for maximal bicliques. Start reading at search.pyx."""
