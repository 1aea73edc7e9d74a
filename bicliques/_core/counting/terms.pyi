from typing import final

import numpy as np
from numpy.typing import NDArray

@final
class Table: ...

@final
class Terms:
    def to_array(self) -> NDArray[np.int64]: ...
