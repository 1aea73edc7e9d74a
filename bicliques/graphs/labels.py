"""Number the users' labels: integers in ascending order, anything else as it first appears."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from bicliques._core.sorting import ranked_integers
from bicliques.graphs.optional import is_dataframe, is_instance

Labels: TypeAlias = NDArray[Any]

# NumPy cannot be interrupted, so long arrays are handled this many values at a time.
_CHUNK = 1 << 20


def label_array(values: Any) -> Labels:
    """A new flat array: int64 if every label is an integer that fits, and objects otherwise."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        if not len(values) or values.max() <= np.iinfo(np.int64).max:
            return values.astype(np.int64)
        values = values.tolist()
    elif isinstance(values, np.ndarray) and values.dtype.kind not in "mM":
        values = values.tolist()
    if all(
        issubclass(kind, int | np.integer) and kind is not bool for kind in set(map(type, values))
    ):
        try:
            return np.array(list(map(int, values)), np.int64)
        except OverflowError:
            pass
    return np.fromiter(values, object, len(values))


def index_labels(index: Any) -> Labels:
    """The labels of a pandas index or column."""
    is_plain_integer = isinstance(index.dtype, np.dtype) and index.dtype.kind in "iu"
    return label_array(index.to_numpy() if is_plain_integer else index.tolist())


def labels_at(labels: Labels | None, positions: NDArray[Any]) -> NDArray[Any]:
    """The labels of some vertices, or their positions if the graph has no labels."""
    return positions.astype(np.int64) if labels is None else labels[positions]


def number_labels(values: Labels) -> tuple[NDArray[np.int32], Labels]:
    """Return each value's position among the distinct values, and those values."""
    if values.dtype.kind == "i":
        return _number_integers(values)
    try:
        distinct = dict.fromkeys(values)
    except TypeError as error:
        raise TypeError(f"labels must be hashable: {error}") from None
    labels = np.fromiter(distinct, object, len(distinct))
    _refuse_missing(labels)
    place_of = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(place_of.__getitem__, values), np.int32, len(values)), labels


def _refuse_missing(labels: Labels) -> None:
    names = {kind.__name__ for kind in set(map(type, labels))}
    if names & {"NoneType", "NAType"} or (labels != labels).any():
        raise ValueError("a label is missing (None or NaN): drop those entries, as `dropna` does")


def _number_integers(values: NDArray[Any]) -> tuple[NDArray[np.int32], Labels]:
    positions = np.empty(len(values), np.int32)
    if not len(values):
        return positions, np.empty(0, np.int64)
    chunks = [slice(start, start + _CHUNK) for start in range(0, len(values), _CHUNK)]
    least = np.int64(values.min())
    most = int(values.max())
    span = most - int(least) + 1
    if span > 2 * len(values) + 1024:
        return ranked_integers(values.astype(np.int64, copy=False), int(least), most)
    present = np.zeros(span, bool)
    for chunk in chunks:
        present[values[chunk] - least] = True
    place_of = np.cumsum(present, dtype=np.int32) - 1
    for chunk in chunks:
        positions[chunk] = place_of[values[chunk] - least]
    return positions, np.flatnonzero(present) + least


def split_pairs(pairs: Any) -> tuple[Labels, Labels]:
    """The first and the second labels of an array, a DataFrame or an iterable of pairs."""
    if is_dataframe(pairs):
        if pairs.shape[1] != 2:
            raise ValueError(
                f"a DataFrame of edges must have 2 columns, not {pairs.shape[1]}: "
                "select them, as in df[['source', 'target']]"
            )
        return index_labels(pairs.iloc[:, 0]), index_labels(pairs.iloc[:, 1])
    if isinstance(pairs, np.ndarray) and pairs.size and pairs.ndim != 1:
        if pairs.ndim != 2 or pairs.shape[1] != 2:
            raise ValueError(f"an array of edges must have the shape (m, 2), not {pairs.shape}")
        pairs = np.asarray(pairs.tolist(), object) if np.ma.is_masked(pairs) else np.asarray(pairs)
        return label_array(pairs[:, 0]), label_array(pairs[:, 1])
    if isinstance(pairs, Mapping):
        raise TypeError("edges must be pairs, not a mapping: pass its items(), or use from_sets")
    listed = _collections(pairs, "the edges", "an edge")
    if set(map(len, listed)) - {2}:
        odd = next(pair for pair in listed if len(pair) != 2)
        raise ValueError(f"an edge must be a pair, not {odd!r:.80}")
    ends = list(chain.from_iterable(listed))
    return label_array(ends[0::2]), label_array(ends[1::2])


def flatten_sets(sets: Any) -> tuple[Labels | None, NDArray[np.int64], Labels]:
    """The names of the sets if they have any, their offsets, and all their members in a row."""
    names = None
    if is_dataframe(sets):
        raise TypeError(
            "the sets must not be a DataFrame: pass one column of it, or use "
            "BipartiteGraph(df) for a table and from_edges for pairs"
        )
    if isinstance(sets, Mapping):
        names, sets = label_array(list(sets)), sets.values()
    elif is_instance(sets, "pandas", "Series"):
        names = index_labels(sets.index)
    listed = _collections(sets, "the sets", "a set")
    offsets = np.zeros(len(listed) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, listed), np.int64, len(listed)), out=offsets[1:])
    return names, offsets, label_array(list(chain.from_iterable(map(_in_fixed_order, listed))))


def _in_fixed_order(members: Any) -> Iterable[Any]:
    """The order of a Python set of strings changes from run to run; the vertex order must not."""
    if not isinstance(members, set | frozenset):
        return members
    try:
        return sorted(members)
    except TypeError:
        return sorted(members, key=repr)


def _collections(outer: Any, whole: str, part: str) -> Sequence[Any]:
    if isinstance(outer, str | bytes) or not isinstance(outer, Iterable):
        raise TypeError(f"{whole} must be an iterable of collections, not {type(outer).__name__}")
    if scipy.sparse.issparse(outer):
        raise TypeError(f"{whole} must not be a sparse matrix: pass that to the constructor")
    listed = list(outer)
    kinds = set(map(type, listed))
    for kind in kinds:
        if issubclass(kind, str | bytes) or not issubclass(kind, Iterable):
            odd = next(value for value in listed if type(value) is kind)
            raise TypeError(f"{part} must be a collection of labels, not {odd!r:.80}")
    return listed if all(hasattr(kind, "__len__") for kind in kinds) else list(map(list, listed))
