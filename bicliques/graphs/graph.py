"""The two kinds of graph.

Inside the package both offer `_rows`, `_columns` (its transpose), `_row_labels` and
`_column_labels`, so code that treats a Graph as its adjacency matrix serves both.
"""

from typing import Any, Self

import numpy as np

from bicliques._core import canonical
from bicliques._core.csr import Csr, aligned
from bicliques.graphs import gate, networkx_bridge
from bicliques.graphs.labels import (
    Labels,
    flatten_sets,
    index_labels,
    number_labels,
    split_pairs,
)
from bicliques.graphs.optional import is_dataframe


class _Matrix:
    __slots__ = ("__weakref__", "_column_labels", "_row_labels", "_rows", "_transpose")

    _rows: Csr
    _transpose: Csr | None
    _row_labels: Labels | None
    _column_labels: Labels | None

    def _hold(self, rows: Csr, row_labels: Labels | None, column_labels: Labels | None) -> None:
        for labels in (row_labels, column_labels):
            if labels is not None:
                labels.setflags(write=False)
        self._rows, self._transpose = rows, None
        self._row_labels, self._column_labels = row_labels, column_labels

    @classmethod
    def _from_csr(
        cls, rows: Csr, row_labels: Labels | None = None, column_labels: Labels | None = None
    ) -> Self:
        graph = cls.__new__(cls)
        graph._hold(rows, row_labels, column_labels)
        return graph

    @property
    def _columns(self) -> Csr:
        if self._transpose is None:
            self._transpose = self._rows.transposed()
        return self._transpose

    def __getstate__(self) -> dict[str, Any]:
        # Users keep pickles, so the state is plain arrays under a version.
        return {
            "version": 1,
            "indptr": self._rows.indptr,
            "indices": self._rows.indices,
            "n_columns": self._rows.n_columns,
            "row_labels": self._row_labels,
            "column_labels": self._column_labels,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise ValueError("this graph was pickled by a newer release of bicliques")
        indptr, indices, *labels = (
            aligned(state[name]) for name in ("indptr", "indices", "row_labels", "column_labels")
        )
        self._hold(canonical.from_compressed(indptr, indices, None, state["n_columns"]), *labels)

    def to_scipy(self) -> Any:
        """Return the matrix as a new `scipy.sparse.csr_array` of ones, in vertex order."""
        return gate.to_sparse(self._rows)


def _labels_or_positions(labels: Labels | None, count: int) -> Labels:
    return np.arange(count) if labels is None else labels.view()


def _preview(labels: Labels | None) -> str:
    if labels is None or not len(labels):
        return ""
    shown = ", ".join(f"{label!r:.24}" for label in labels[:3].tolist())
    return f" ({shown}{', …' if len(labels) > 3 else ''})"


class BipartiteGraph(_Matrix):
    """An immutable bipartite graph: rows are left vertices, and columns are right vertices.

    Parameters
    ----------
    matrix : array, SciPy sparse matrix, DataFrame or nested lists
        A nonzero entry is an edge, and NaN is an error. A DataFrame's index and columns become
        the labels. The matrix is copied.

    Examples
    --------
    >>> bq.BipartiteGraph([[1, 1, 0], [0, 1, 1]])
    <BipartiteGraph: 2 left, 3 right, 4 edges>
    """

    __slots__ = ()

    def __init__(self, matrix: Any) -> None:
        if isinstance(matrix, _Matrix):
            self._hold(matrix._rows, matrix._row_labels, matrix._column_labels)
        elif is_dataframe(matrix):
            rows = gate.csr_from_matrix(matrix)
            self._hold(rows, index_labels(matrix.index), index_labels(matrix.columns))
        else:
            self._hold(gate.csr_from_matrix(matrix), None, None)

    @classmethod
    def from_edges(cls, pairs: Any) -> Self:
        """Build a graph from (left label, right label) pairs.

        `pairs` is an (m, 2) array, a two-column DataFrame or an iterable of pairs. Integer labels
        are put in ascending order, and others in order of appearance. The same label on both
        sides names two vertices.

        Examples
        --------
        >>> bq.BipartiteGraph.from_edges([("ann", 7), ("bo", 7), ("bo", 3)])
        <BipartiteGraph: 2 left ('ann', 'bo'), 2 right (3, 7), 3 edges>
        """
        left, right = split_pairs(pairs)
        rows, left = number_labels(left)
        columns, right = number_labels(right)
        csr = gate.csr_from_positions(rows, columns, len(left), len(right))
        return cls._from_csr(csr, left, right)

    @classmethod
    def from_sets(cls, sets: Any) -> Self:
        """Build a graph with a left vertex for each set and a right vertex for each member.

        `sets` is an iterable of iterables, or a mapping or Series from a name to an iterable.

        Examples
        --------
        >>> bq.BipartiteGraph.from_sets({"mon": ["tea", "jam"], "tue": ["tea"]})
        <BipartiteGraph: 2 left ('mon', 'tue'), 2 right ('tea', 'jam'), 3 edges>
        """
        names, offsets, members = flatten_sets(sets)
        columns, members = number_labels(members)
        gate.check_size(len(offsets) - 1, len(members), len(columns))
        csr = canonical.from_compressed(offsets, columns, None, len(members))
        return cls._from_csr(csr, names, members)

    @classmethod
    def from_networkx(cls, g: Any, left: Any = None) -> Self:
        """Convert a NetworkX graph whose left side is the nodes in `left`.

        Without `left`, the nodes whose ``bipartite`` attribute is 0 are the left side. If no node
        has that attribute, the graph must be connected, and its first node is on the left.
        """
        return cls._from_csr(*networkx_bridge.read_bipartite(g, left))

    def to_networkx(self) -> Any:
        """Return a NetworkX graph whose nodes have the ``bipartite`` attribute 0 (left) or 1.

        The nodes are the labels. If two sides share a label they are ``("left", label)`` and
        ``("right", label)``; without labels, right vertex j is node ``n_left + j``.
        """
        return networkx_bridge.write_bipartite(self._rows, self._row_labels, self._column_labels)

    @property
    def n_left(self) -> int:
        """The number of left vertices (rows)."""
        return self._rows.n_rows

    @property
    def n_right(self) -> int:
        """The number of right vertices (columns)."""
        return self._rows.n_columns

    @property
    def n_edges(self) -> int:
        """The number of distinct edges."""
        return self._rows.n_entries

    @property
    def left_labels(self) -> Labels:
        """The label of each left vertex in vertex order, or its position if there are none."""
        return _labels_or_positions(self._row_labels, self.n_left)

    @property
    def right_labels(self) -> Labels:
        """The label of each right vertex in vertex order, or its position if there are none."""
        return _labels_or_positions(self._column_labels, self.n_right)

    def __repr__(self) -> str:
        return (
            f"<BipartiteGraph: {self.n_left:,} left{_preview(self._row_labels)}, "
            f"{self.n_right:,} right{_preview(self._column_labels)}, {self.n_edges:,} edges>"
        )


class Graph(_Matrix):
    """An immutable undirected graph. Direction, self-loops and repeated edges are ignored.

    Parameters
    ----------
    adjacency : square array, SciPy sparse matrix, DataFrame or nested lists
        A nonzero entry is an edge, and NaN is an error. A DataFrame must have the same labels in
        its index and its columns. The matrix is copied.

    Examples
    --------
    >>> bq.Graph([[0, 1, 1], [0, 0, 1], [0, 0, 0]])
    <Graph: 3 vertices, 3 edges>
    """

    __slots__ = ()

    def __init__(self, adjacency: Any) -> None:
        if isinstance(adjacency, Graph):
            self._hold(adjacency._rows, adjacency._row_labels, adjacency._row_labels)
            return
        if isinstance(adjacency, BipartiteGraph):
            raise TypeError("expected an adjacency matrix, not a BipartiteGraph")
        square = gate.csr_from_matrix(adjacency)
        if square.n_rows != square.n_columns:
            raise ValueError(
                f"an adjacency matrix must be square, not {square.n_rows} × {square.n_columns}. "
                "If rows and columns are different things, use BipartiteGraph(matrix)"
            )
        labels = None
        if is_dataframe(adjacency):
            labels = index_labels(adjacency.index)
            square = _columns_in_row_order(square, adjacency)
        self._hold(canonical.symmetrized(square), labels, labels)

    @classmethod
    def _from_arcs(cls, square: Csr, labels: Labels | None = None) -> Self:
        """Like `_from_csr`, for a matrix that may be asymmetric or have a diagonal."""
        return cls._from_csr(canonical.symmetrized(square), labels, labels)

    @classmethod
    def from_edges(cls, pairs: Any) -> Self:
        """Build a graph from an (m, 2) array, a two-column DataFrame or an iterable of pairs.

        Integer labels are put in ascending order, and others in order of appearance.

        Examples
        --------
        >>> bq.Graph.from_edges([("a", "b"), ("b", "a"), ("b", "c")])
        <Graph: 3 vertices ('a', 'b', 'c'), 2 edges>
        """
        ends, labels = number_labels(np.column_stack(split_pairs(pairs)).ravel())
        square = gate.csr_from_positions(ends[0::2], ends[1::2], len(labels), len(labels))
        return cls._from_arcs(square, labels)

    @classmethod
    def from_networkx(cls, g: Any) -> Self:
        """Convert any NetworkX graph. Its nodes, in their order, become the labels."""
        return cls._from_arcs(*networkx_bridge.read_general(g))

    def to_networkx(self) -> Any:
        """Return a NetworkX graph whose nodes are the labels."""
        return networkx_bridge.write_general(self._rows, self.labels)

    @property
    def _columns(self) -> Csr:
        return self._rows

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._rows.n_rows

    @property
    def n_edges(self) -> int:
        """The number of distinct undirected edges."""
        return self._rows.n_entries // 2

    @property
    def labels(self) -> Labels:
        """The label of each vertex in vertex order, or its position if there are none."""
        return _labels_or_positions(self._row_labels, self.n_vertices)

    def __repr__(self) -> str:
        return (
            f"<Graph: {self.n_vertices:,} vertices{_preview(self._row_labels)}, "
            f"{self.n_edges:,} edges>"
        )


def _columns_in_row_order(square: Csr, frame: Any) -> Csr:
    if frame.index.equals(frame.columns):
        return square
    is_unique = frame.index.is_unique and frame.columns.is_unique
    if not is_unique or (order := frame.columns.get_indexer(frame.index)).min() < 0:
        raise ValueError(
            "an adjacency DataFrame must have the same labels in its index and its columns. "
            "Pass df.to_numpy() to match them by position, or use BipartiteGraph(df)"
        )
    return square.submatrix(np.arange(square.n_rows, dtype=np.int32), order.astype(np.int32))
