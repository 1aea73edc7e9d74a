from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr

def from_compressed(
    indptr: NDArray[Any], indices: NDArray[Any], keep: NDArray[np.uint8] | None, width: int
) -> Csr: ...
def from_pairs(
    rows: NDArray[np.int32], columns: NDArray[np.int32], height: int, width: int
) -> Csr: ...
def from_mask(mask: NDArray[np.uint8], n_entries: int) -> Csr: ...
def symmetrized(square: Csr) -> Csr: ...
