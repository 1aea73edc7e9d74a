import numpy as np
from numpy.typing import NDArray

class Table: ...

class Terms:
    def to_array(self) -> NDArray[np.int64]: ...
