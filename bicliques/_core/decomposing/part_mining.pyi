import numpy as np
from numpy.typing import NDArray

from bicliques._core.decomposing.parts import Parts
from bicliques._core.decomposing.residual import Residual

class Miner:
    def __init__(self, residual: Residual) -> None: ...
    @property
    def parts(self) -> Parts: ...
    def run_round(self, seeds: NDArray[np.int32], threshold: float) -> None: ...
