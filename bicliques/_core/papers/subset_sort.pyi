import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.csr import Csr

def list_subsets(rows: Csr, k: int, count: int, pulse: Pulse) -> NDArray[np.int32]: ...
def group(
    records: NDArray[np.int32], n_values: int, n_holders: int, pulse: Pulse
) -> tuple[NDArray[np.int32], Csr]: ...
def match(
    wanted: NDArray[np.int32], keys: NDArray[np.int32], pulse: Pulse
) -> NDArray[np.int32]: ...
