from typing import Self, final

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr

OBJECTIVES: tuple[str, ...]

@final
class Podium:
    def __new__(
        cls, objective: str, places: int, min_left: int, min_right: int, symmetric: bool
    ) -> Self: ...
    @property
    def threshold(self) -> int: ...
    def expect(self, value: int) -> None: ...
    def offer_sides(self, left: NDArray[np.int32], right: NDArray[np.int32]) -> None: ...
    def take(self) -> tuple[NDArray[np.intp], NDArray[np.int64], NDArray[np.int32]]: ...

class Outline:
    def __init__(
        self,
        podium: Podium,
        items_are_left: bool,
        item_tally: NDArray[np.int64],
        row_tally: NDArray[np.int64],
        takes_turns: bool = True,
    ) -> None: ...
    @property
    def podium(self) -> Podium: ...
    @property
    def items_are_left(self) -> bool: ...
    def window(self) -> tuple[int, int, int] | None: ...

@final
class Subgraph(Outline):
    def __init__(
        self,
        podium: Podium,
        items_are_left: bool,
        by_item: Csr,
        by_row: Csr,
        item_names: NDArray[np.int32],
        row_names: NDArray[np.int32],
        is_complement: bool,
        takes_turns: bool = True,
    ) -> None: ...
    @property
    def by_item(self) -> Csr: ...
    @property
    def by_row(self) -> Csr: ...
    @property
    def is_complement(self) -> bool: ...
    def names(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
