import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.csr import Csr

class PrefixIndex:
    def __init__(self, rows: Csr, least: int, pulse: Pulse) -> None: ...
    def join(self, names: NDArray[np.int32], pulse: Pulse) -> NDArray[np.int32]: ...

class Probe: ...

def sorted_by(
    parts: list[NDArray[np.int32]], field: int, n_values: int, pulse: Pulse
) -> NDArray[np.int32]: ...
