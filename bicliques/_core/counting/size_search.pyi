import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.counting.levels import Top

class SizeSearch:
    def __init__(
        self, top: Top, least: tuple[int, int], most: tuple[int, int], pulse: Pulse
    ) -> None: ...
    def run(self, tasks: NDArray[np.int64]) -> NDArray[np.int64]: ...
