"""Turn shuffled edges into CSR by sorting, which unlike scattering them stays in the cache."""

import sys
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core import canonical
from bicliques._core.csr import Csr
from bicliques.graphs.gate import check_size

# NumPy cannot be interrupted, so it sorts about this many edges at a time.
_RUN = 1 << 20
_SAMPLES_PER_RUN = 64


def csr_from_pairs(pairs: NDArray[Any], height: int, width: int) -> Csr:
    """An (m, 2) array of checked positions, with any repeats. It is used as scratch."""
    check_size(height, width, len(pairs))
    pairs = np.ascontiguousarray(pairs, np.int32)
    runs = [_sorted_keys(pairs[start : start + _RUN]) for start in range(0, len(pairs), _RUN)]
    if len(runs) > 1:
        step = max(_RUN // _SAMPLES_PER_RUN, 1)
        bounds = np.sort(np.concatenate([run[::step] for run in runs]))[::_SAMPLES_PER_RUN]
        cuts = np.array([[*np.searchsorted(run, bounds), len(run)] for run in runs]).T
    else:
        cuts = np.array([[0], [len(pairs)]] if runs else [])
    offsets, columns, size = np.zeros(height + 1, np.int64), np.empty(len(pairs), np.int32), 0
    for starts, stops in pairwise(cuts):
        keys = np.concatenate([run[a:b] for run, a, b in zip(runs, starts, stops, strict=True)])
        if len(keys):
            keys.sort()
            columns[size : size + len(keys)] = keys & 0xFFFFFFFF
            size += len(keys)
            first_row = keys[0] >> 32
            degrees = np.bincount((keys >> 32) - first_row)
            offsets[first_row + 1 :][: len(degrees)] += degrees
    return canonical.from_compressed(np.cumsum(offsets), columns, None, width)


def _sorted_keys(pairs: NDArray[np.int32]) -> NDArray[np.int64]:
    """Each pair becomes, in place, one integer with the row in its upper half."""
    keys = pairs.view(np.int64).reshape(-1)
    if sys.byteorder == "little":
        keys[:] = (keys << 32) | (keys >> 32)
    keys.sort()
    return keys
