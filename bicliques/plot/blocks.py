"""Place the chosen bicliques in a graph, and order its vertices so that they show as blocks."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr
from bicliques.graphs.coerce import AnyGraph
from bicliques.graphs.labels import Labels, labels_at
from bicliques.graphs.results import Biclique
from bicliques.plot.style import MAX_TICKS

# A block is the row positions and the column positions of one biclique.
Block = tuple[NDArray[Any], NDArray[Any]]
_MAX_BICLIQUES = 1000


def blocks_in(g: AnyGraph, bicliques: Any) -> list[Block]:
    """The positions of the bicliques' labels, checked against the graph."""
    if bicliques is None or isinstance(bicliques, Biclique):
        bicliques = [bicliques] if bicliques else []
    if not isinstance(bicliques, Iterable):
        raise TypeError(f"bicliques must be a Biclique or several, not {type(bicliques).__name__}")
    chosen = list(islice(bicliques, _MAX_BICLIQUES + 1))
    if len(chosen) > _MAX_BICLIQUES:
        raise ValueError(
            f"at most {_MAX_BICLIQUES:,} bicliques can be drawn: choose some, as with "
            "largest_bicliques or a slice"
        )
    if not all(
        isinstance(b, Biclique) or (isinstance(b, tuple | list) and len(b) == 2) for b in chosen
    ):
        raise TypeError("each biclique must be a Biclique or a (left, right) pair of labels")
    lefts = _positions(g._row_labels, g._rows.n_rows, [left for left, _ in chosen])
    rights = _positions(g._column_labels, g._rows.n_columns, [right for _, right in chosen])
    blocks = [block for block in zip(lefts, rights, strict=True) if all(map(len, block))]
    for number, (rows, columns) in enumerate(blocks):
        if g._rows.submatrix(rows, columns).n_entries < len(rows) * len(columns):
            raise ValueError(f"biclique {number} is not one of this graph: it lacks some edges")
    return blocks


def _positions(labels: Labels | None, count: int, sides: list[Any]) -> list[NDArray[np.int32]]:
    names = labels_at(labels, np.arange(count if sides else 0)).tolist()
    place_of = dict(zip(names, range(count), strict=False))
    if len(place_of) < len(names):
        raise ValueError("some vertices share a label, so the bicliques cannot be placed")
    try:
        return [np.unique(np.array([place_of[v] for v in side], np.int32)) for side in sides]
    except KeyError as error:
        raise ValueError(f"a biclique holds {error.args[0]!r:.60}, which is no vertex") from None


def drawing_order(csr: Csr, sides: list[NDArray[Any]], crop: bool | None) -> NDArray[np.int32]:
    """One side's vertices in the order to draw them: by biclique, and then by falling degree."""
    # In a Gray code's order, vertices that two bicliques share lie where the two meet.
    is_odd = np.zeros(csr.n_rows, bool)
    is_chosen = is_odd.copy()
    members = np.unique(np.concatenate(sides)) if sides else np.empty(0, np.int32)
    keys = []
    for side in sides:
        is_odd[side] ^= True
        is_chosen[side] = True
        keys.append(~is_odd[members])
    degrees = csr.degrees()
    members = members[np.lexsort([-degrees[members], *reversed(keys)])]
    if sides and (crop or (crop is None and 10 * len(members) < csr.n_rows > MAX_TICKS)):
        return members.astype(np.int32)
    others = np.flatnonzero(~is_chosen)
    others = others[np.argsort(-degrees[others], kind="stable")]
    return np.concatenate([members, others]).astype(np.int32)
