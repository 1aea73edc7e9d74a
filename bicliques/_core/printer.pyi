from typing import Any, final

import numpy as np
from numpy.typing import NDArray

@final
class Spellings:
    def __init__(self, texts: list[bytes]) -> None: ...

@final
class Field:
    def __init__(
        self,
        values: NDArray[Any],
        spellings: Spellings | None = None,
        *,
        offsets: NDArray[np.int64] | None = None,
        between: bytes = ...,
        width: int = 0,
    ) -> None: ...

def print_lines(template: bytes, fields: list[Field]) -> NDArray[np.uint8]: ...
