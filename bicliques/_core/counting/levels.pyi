from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.csr import Csr

@final
class Top:
    def __new__(cls, items: Csr, pulse: Pulse) -> Self: ...
    def scan_costs(self, pulse: Pulse) -> NDArray[np.int64]: ...

@final
class Descent:
    def __new__(cls, top: Top, least_rows: int, pulse: Pulse) -> Self: ...
    def estimate(self, roots: NDArray[np.int32], deepest: int) -> NDArray[np.float64]: ...
