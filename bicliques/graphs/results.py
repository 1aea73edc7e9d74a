"""One biclique, and many in four flat arrays."""

import html
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, overload

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr, aligned
from bicliques.graphs.coerce import AnyGraph
from bicliques.graphs.gate import to_sparse
from bicliques.graphs.labels import Labels, labels_at
from bicliques.graphs.optional import require

_ROWS_SHOWN = 10
_LABELS_SHOWN = 8


def describe_side(labels: NDArray[Any]) -> str:
    shown = [f"{label!r:.40}" for label in labels[:_LABELS_SHOWN].tolist()]
    if len(labels) > _LABELS_SHOWN:
        shown.append(f"… {len(labels) - _LABELS_SHOWN:,} more")
    return f"[{', '.join(shown)}]"


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Biclique:
    """Two sets of vertices with every edge between them. Unpacks as ``left, right``.

    Attributes
    ----------
    left, right : array
        The labels of each side in vertex order, or the positions if the graph has no labels.
    """

    left: NDArray[Any]
    right: NDArray[Any]

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter((self.left, self.right))

    def _key(self) -> tuple[frozenset[Any], frozenset[Any]]:
        return frozenset(self.left.tolist()), frozenset(self.right.tolist())

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Biclique) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"Biclique(left={describe_side(self.left)}, right={describe_side(self.right)})"


def biclique_at(g: AnyGraph, left: NDArray[Any], right: NDArray[Any]) -> Biclique:
    """The biclique of `g` with these row and column positions, in any order."""
    return Biclique(
        labels_at(g._row_labels, np.sort(left)), labels_at(g._column_labels, np.sort(right))
    )


class Sides(NamedTuple):
    """One side of many bicliques: side i is `members[offsets[i]:offsets[i + 1]]`, ascending."""

    offsets: NDArray[np.int64]
    members: NDArray[np.int32]
    n_vertices: int
    labels: Labels | None

    def at(self, index: int) -> NDArray[Any]:
        return labels_at(self.labels, self.members[self.offsets[index] : self.offsets[index + 1]])

    def as_csr(self) -> Csr:
        return Csr(self.offsets, self.members, self.n_vertices)

    def select(self, indices: NDArray[Any]) -> "Sides":
        starts = self.offsets[indices]
        sizes = self.offsets[indices + 1] - starts
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        sources = np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])
        return self._replace(offsets=offsets, members=self.members[sources])

    def as_lists(self) -> list[list[Any]]:
        labels, offsets = labels_at(self.labels, self.members).tolist(), self.offsets.tolist()
        return list(map(labels.__getitem__, map(slice, offsets, offsets[1:])))


class Bicliques(Sequence[Biclique]):
    """Many bicliques of one graph, as functions return them: a compact sequence of `Biclique`.

    A slice, an array of positions or a boolean mask selects a new `Bicliques`.

    Examples
    --------
    >>> found = bq.maximal_bicliques([[1, 1, 0], [0, 1, 1]])
    >>> len(found), found.weight
    (3, 9)
    >>> found[found.left_sizes == 2][0]
    Biclique(left=[0, 1], right=[1])
    """

    __slots__ = ("_left", "_right")

    _left: Sides
    _right: Sides

    def __init__(self) -> None:
        raise TypeError("Bicliques are made by functions such as maximal_bicliques")

    @classmethod
    def _from_sides(cls, left: Sides, right: Sides) -> Self:
        found = cls.__new__(cls)
        found._left, found._right = left, right
        return found

    @classmethod
    def _in_graph(
        cls,
        g: AnyGraph,
        left_offsets: NDArray[np.int64],
        left_members: NDArray[np.int32],
        right_offsets: NDArray[np.int64],
        right_members: NDArray[np.int32],
    ) -> Self:
        """Wrap a kernel's row and column positions, which ascend within each side."""
        return cls._from_sides(
            Sides(left_offsets, left_members, g._rows.n_rows, g._row_labels),
            Sides(right_offsets, right_members, g._rows.n_columns, g._column_labels),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "left": tuple(self._left), "right": tuple(self._right)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise ValueError("these bicliques were pickled by a newer release of bicliques")
        self._left, self._right = (Sides(*map(aligned, state[side])) for side in ("left", "right"))

    def __len__(self) -> int:
        return len(self._left.offsets) - 1

    @overload
    def __getitem__(self, index: int) -> Biclique: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | NDArray[Any]) -> Self: ...
    def __getitem__(self, index: Any) -> Biclique | Self:
        if isinstance(index, slice):
            chosen = np.arange(*index.indices(len(self)))
        elif np.ndim(index) == 1:
            chosen = np.arange(len(self))[np.asarray(index) if len(index) else []]
        else:
            position = operator.index(index)
            if not -len(self) <= position < len(self):
                raise IndexError(f"index {position} is outside {len(self)} bicliques")
            return Biclique(
                self._left.at(position % len(self)), self._right.at(position % len(self))
            )
        return self._from_sides(self._left.select(chosen), self._right.select(chosen))

    def __iter__(self) -> Iterator[Biclique]:
        positions = range(len(self))
        return map(Biclique, map(self._left.at, positions), map(self._right.at, positions))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bicliques):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    @property
    def left_sizes(self) -> NDArray[np.int64]:
        """The number of left vertices of each biclique."""
        return np.diff(self._left.offsets)

    @property
    def right_sizes(self) -> NDArray[np.int64]:
        """The number of right vertices of each biclique."""
        return np.diff(self._right.offsets)

    @property
    def weight(self) -> int:
        """The total number of vertices over all the bicliques."""
        return len(self._left.members) + len(self._right.members)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each biclique.

        Its columns are ``left`` and ``right`` (lists of labels), ``left_size`` and ``right_size``.
        """
        pandas = require("pandas", "to_pandas")
        return pandas.DataFrame(
            {
                "left": pandas.Series(self._left.as_lists(), dtype=object),
                "right": pandas.Series(self._right.as_lists(), dtype=object),
                "left_size": self.left_sizes,
                "right_size": self.right_sizes,
            }
        )

    def to_scipy(self) -> tuple[Any, Any]:
        """Return the sparse 0/1 factors ``L`` (left vertices × bicliques) and ``R``.

        ``R`` is bicliques × right vertices, so ``L @ R`` counts the bicliques that hold each edge.
        """
        return to_sparse(self._left.as_csr().transposed()), to_sparse(self._right.as_csr())

    def _summary(self) -> str:
        return f"{len(self):,} biclique{'' if len(self) == 1 else 's'} of weight {self.weight:,}"

    def _first_rows(self) -> list[tuple[str, str, str]]:
        return [
            (f"{len(left)} × {len(right)}", describe_side(left), describe_side(right))
            for left, right in map(self.__getitem__, range(min(len(self), _ROWS_SHOWN)))
        ]

    def __repr__(self) -> str:
        lines = [f"  {size}: {left} × {right}" for size, left, right in self._first_rows()]
        if len(self) > _ROWS_SHOWN:
            lines.append(f"  … {len(self) - _ROWS_SHOWN:,} more")
        return "\n".join([f"<Bicliques: {self._summary()}>", *lines])

    def _repr_html_(self) -> str:
        # The classes stop a notebook from reading a label's dollar signs as mathematics.
        rows = "".join(
            f"<tr><th>{number}</th>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>"
            for number, row in enumerate(self._first_rows())
        )
        return (
            f'<table class="tex2jax_ignore mathjax_ignore"><caption>{self._summary()}</caption>'
            "<thead><tr><th></th><th>size</th><th>left</th><th>right</th></tr></thead>"
            f"<tbody>{rows}</tbody></table>"
        )
