from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.csr import Csr

@final
class PrefixIndex:
    def __new__(cls, rows: Csr, least: int, pulse: Pulse) -> Self: ...
    def join(self, names: NDArray[np.int32], pulse: Pulse) -> NDArray[np.int32]: ...

@final
class Probe: ...

def sorted_by(
    parts: list[NDArray[np.int32]], field: int, n_values: int, pulse: Pulse
) -> NDArray[np.int32]: ...
