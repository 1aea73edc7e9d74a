import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.finding.podium import Subgraph

class Matcher:
    def __init__(self, side: Subgraph, pulse: Pulse) -> None: ...
    def solve_whole(self) -> bool: ...
    def solve_tasks(self, bounds: NDArray[np.int64], forces_rows: bool) -> None: ...
