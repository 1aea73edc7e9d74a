import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.csr import Csr

class GreedyCover:
    def __init__(self, sets: Csr, holders: Csr, pulse: Pulse) -> None: ...
    def run(self) -> NDArray[np.int32]: ...

def connect(adjacency: Csr, in_D: NDArray[np.bool_], pulse: Pulse) -> None: ...
