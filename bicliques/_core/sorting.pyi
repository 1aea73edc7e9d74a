import numpy as np
from numpy.typing import NDArray

def sorted_entries(
    rows: NDArray[np.int32], columns: NDArray[np.int32], height: int, width: int
) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
def ranked_integers(
    values: NDArray[np.int64], least: int, most: int
) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
