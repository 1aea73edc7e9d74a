"""Between the user's labels and the vertices of `adjacency_of(g)`, on which the papers work."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr
from bicliques._core.memory import require_memory
from bicliques._core.papers.rows import stacked
from bicliques.graphs.coerce import AnyGraph
from bicliques.graphs.graph import Graph
from bicliques.graphs.labels import Labels
from bicliques.graphs.results import Biclique, Bicliques, biclique_at

_REPEATED = -1


def witness(g: AnyGraph, A: NDArray[Any], B: NDArray[Any]) -> Biclique:
    """A × B, turned round if A is on the right of a bipartite graph."""
    if isinstance(g, Graph):
        return biclique_at(g, A, B)
    left, right = (A, B) if A[0] < g.n_left else (B, A)
    return biclique_at(g, left, right - g.n_left)


def witnesses(g: AnyGraph, A: Csr, B: Csr) -> Bicliques:
    """The same for each row of A and B."""
    if not isinstance(g, Graph):
        n_bytes = 8 * (A.n_entries + B.n_entries) + 56 * A.n_rows
        require_memory(n_bytes, "turning the bicliques the right way round")
        count, both = A.n_rows, stacked([A, B], A.n_columns)
        is_turned = A.indices[A.indptr[:-1]] >= g.n_left
        parts = np.arange(count, dtype=np.int32)
        places = np.concatenate([np.arange(n, dtype=np.int32) for n in (g.n_left, g.n_right)])
        A = both.pick(np.where(is_turned, parts + count, parts), places, g.n_left)
        B = both.pick(np.where(is_turned, parts, parts + count), places, g.n_right)
    return Bicliques._in_graph(g, A.indptr, A.indices, B.indptr, B.indices)


class VertexIndex:
    """Finds the vertices of one side, or of a Graph, by label."""

    def __init__(self, g: AnyGraph, side: str) -> None:
        is_right = side == "right" and not isinstance(g, Graph)
        self.first = g._rows.n_rows if is_right else 0
        self.count = g._rows.n_columns if is_right else g._rows.n_rows
        self.labels = g._column_labels if is_right else g._row_labels
        self._kind = "vertex" if isinstance(g, Graph) else f"{side} vertex"
        self._places: dict[Any, int] | None = None

    def __call__(self, labels: Labels) -> NDArray[np.int32]:
        if self.labels is None and labels.dtype.kind == "i":
            if len(unknown := labels[(labels < 0) | (labels >= self.count)]):
                raise ValueError(f"the graph has no {self._kind} {unknown[0]}")
            return (labels + self.first).astype(np.int32)
        try:
            found = np.fromiter(map(self._place_of().__getitem__, labels.tolist()), np.int32)
        except KeyError as error:
            raise ValueError(f"the graph has no {self._kind} {error.args[0]!r}") from None
        if len(repeated := labels[found == _REPEATED]):
            raise ValueError(f"more than one {self._kind} has the label {repeated.tolist()[0]!r}")
        return found + np.int32(self.first)

    def _place_of(self) -> dict[Any, int]:
        if self._places is None:
            labels = range(self.count) if self.labels is None else self.labels.tolist()
            places = dict(zip(labels, range(self.count), strict=True))
            if len(places) < self.count:
                places |= {x: _REPEATED for place, x in enumerate(labels) if places[x] != place}
            self._places = places
        return self._places
