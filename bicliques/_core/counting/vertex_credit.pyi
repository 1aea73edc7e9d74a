import numpy as np
from numpy.typing import NDArray

from bicliques._core.control import Pulse
from bicliques._core.counting.levels import Top

class Binomials:
    def __init__(
        self,
        modulus: int,
        row_sets: NDArray[np.uint64],
        row_sets_with_one: NDArray[np.uint64],
        q: int,
        longest_row: int,
        pulse: Pulse,
    ) -> None: ...

class CreditSearch:
    def __init__(self, top: Top, p: int, binomials: Binomials, pulse: Pulse) -> None: ...
    def run(self, row_credits: NDArray[np.uint64], item_credits: NDArray[np.uint64]) -> None: ...
