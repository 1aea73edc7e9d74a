"""The table of biclique counts by size, kept as a sum of terms and evaluated on demand."""

import math
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bicliques._core.arguments import whole_number
from bicliques._core.csr import Csr
from bicliques._core.memory import require_memory
from bicliques.graphs.optional import require

# A row (a, b, h, f, n) stands for n · C(b, p - a) · C(f, q - h) bicliques of each size (p, q).
Tally: TypeAlias = NDArray[np.int64]

_SIZES_SHOWN = 6


def summed(tallies: Iterable[Tally], least: tuple[int, int], most: tuple[int, int]) -> Tally:
    """One sorted row for each term that has bicliques between the two sizes."""
    terms = np.concatenate([np.empty((0, 5), np.int64), *tallies])
    held, free = terms[:, [0, 2]], terms[:, [1, 3]]
    terms = terms[((held <= most) & (held + free >= least)).all(axis=1)]
    keys = terms[:, 0] << 32 | terms[:, 1], terms[:, 2] << 32 | terms[:, 3]
    terms = terms[np.lexsort(keys[::-1])]
    firsts = _run_starts(terms[:, :4])
    terms[firsts, 4] = np.add.reduceat(terms[:, 4], firsts)
    return terms[firsts[terms[firsts, 4] != 0]]


def count_in(terms: Tally, p: int, q: int) -> int:
    """The bicliques of one size that the terms stand for."""
    a, b, h, f, times = _reaching(_reaching(terms, 0, p), 1, q).T
    return int((times.astype(object) * binomials(b, p - a) * binomials(f, q - h)).sum())


def binomials(sizes: NDArray[Any], chosen: Any) -> NDArray[np.object_]:
    """C(size, chosen) in Python integers, computed once for each distinct pair."""
    keys, places = np.unique(sizes << 32 | chosen, return_inverse=True)
    values = [math.comb(key >> 32, key & 0xFFFFFFFF) for key in keys.tolist()]
    return np.array(values, object)[places]


def _run_starts(rows: NDArray[Any]) -> NDArray[np.intp]:
    starts = np.ones(len(rows), bool)
    starts[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return np.flatnonzero(starts)


def _reaching(terms: Tally, side: int, size: int) -> Tally:
    held, free = terms[:, 2 * side], terms[:, 2 * side + 1]
    return terms[(held <= size) & (size <= held + free)]


def _star_terms(degrees: NDArray[np.int64], side: int) -> Tally:
    frequencies = np.bincount(degrees)
    sizes = np.flatnonzero(frequencies[1:]) + 1
    terms = np.zeros((len(sizes), 5), np.int64)
    terms[:, 2 * side], terms[:, 3 - 2 * side], terms[:, 4] = 1, sizes, frequencies[sizes]
    return terms


class BicliqueCounts:
    """The number of bicliques of each size, as `biclique_counts` returns it.

    ``table[p, q]`` is the exact number with p left and q right vertices. It is computed when it
    is asked for, and is an IndexError past `max_left` or `max_right`, where nothing was counted.

    Examples
    --------
    >>> table = bq.biclique_counts(np.ones((3, 2)))
    >>> table[2, 2], table[4, 1], table.shape
    (3, 0, (3, 2))
    >>> dict(table.items())
    {(1, 1): 6, (1, 2): 3, (2, 1): 6, (2, 2): 3, (3, 1): 2, (3, 2): 1}
    """

    __slots__ = ("_is_symmetric", "_limits", "_stars", "_terms")

    _stars: tuple[Tally, Tally]  # for p = 1, and for q = 1
    _terms: Tally  # for every other size
    _limits: tuple[int | None, int | None]
    _is_symmetric: bool  # then the terms count a biclique with equal sides twice

    def __init__(self) -> None:
        raise TypeError("a BicliqueCounts is made by biclique_counts")

    @classmethod
    def _of_stars(
        cls, rows: Csr, limits: tuple[int | None, int | None], is_symmetric: bool
    ) -> Self:
        table = cls.__new__(cls)
        table._stars = _star_terms(rows.degrees(), 0), _star_terms(np.bincount(rows.indices), 1)
        table._terms = np.empty((0, 5), np.int64)
        table._limits, table._is_symmetric = limits, is_symmetric
        return table

    def _with_terms(self, terms: Tally) -> Self:
        table = type(self).__new__(type(self))
        table.__setstate__({**self.__getstate__(), "terms": terms})
        return table

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, **{name[1:]: getattr(self, name) for name in self.__slots__}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise ValueError("this table was pickled by a newer release of bicliques")
        for name in self.__slots__:
            setattr(self, name, state[name[1:]])

    @property
    def shape(self) -> tuple[int, int]:
        """The largest p and the largest q that have a biclique, within the limits."""
        left, right = (
            int(self._stars[1 - side][:, 2 * side + 1].max(initial=0)) for side in (0, 1)
        )
        return min(left, self._limits[0] or left), min(right, self._limits[1] or right)

    def __getitem__(self, size: tuple[int, int]) -> int:
        if not isinstance(size, tuple) or len(size) != 2:
            raise TypeError(f"the table takes two sizes, as in table[2, 3], not {size!r}")
        p, q = whole_number("p", size[0]), whole_number("q", size[1])
        for name, asked, limit in zip(("max_left", "max_right"), (p, q), self._limits, strict=True):
            if limit is not None and asked > limit:
                raise IndexError(f"size ({p}, {q}) was not counted, as {name} is {limit}")
        if p > self.shape[0] or q > self.shape[1]:
            return 0
        terms = self._stars[0] if p == 1 else self._stars[1] if q == 1 else self._terms
        total = count_in(terms, p, q)
        return total // 2 if self._is_symmetric and p == q else total

    __iter__ = None  # or Python would iterate by asking for table[0], table[1], ...

    def items(self) -> Iterator[tuple[tuple[int, int], int]]:
        """Yield ``((p, q), count)`` for every size that has a biclique, in ascending order."""
        height, width = self.shape
        if not height:
            return
        first_column = _expanded(self._stars[1][:, [0, 1]], self._stars[1][:, 4], height)
        terms = self._terms[np.lexsort((self._terms[:, 3], self._terms[:, 2]))]
        for p in range(1, height + 1):
            terms = terms[terms[:, 0] + terms[:, 1] >= p]
            row = self._row(_reaching(self._stars[0] if p == 1 else terms, 0, p), p, width)
            row[:2] = 0, first_column[p]  # the terms mean nothing for q < 2
            if self._is_symmetric and p < len(row):
                row[p] //= 2
            yield from (((p, q), count) for q, count in enumerate(row) if count)

    @staticmethod
    def _row(terms: Tally, p: int, width: int) -> list[int]:
        """The counts for one p, by q, from terms in which equal right halves are adjacent."""
        if not len(terms):
            return [0, 0]
        weights = terms[:, 4].astype(object) * binomials(terms[:, 1], p - terms[:, 0])
        firsts = _run_starts(terms[:, 2:4])
        return _expanded(terms[firsts, 2:4], np.add.reduceat(weights, firsts), width)

    def to_pandas(self) -> Any:
        """Return a DataFrame of Python integers, with p as its index and q as its columns."""
        pandas = require("pandas", "to_pandas")
        height, width = self.shape
        # The first row and column alone hold numbers of up to `height` and `width` bits.
        degrees = [int(stars[:, [1, 3]].max(initial=0)) for stars in self._stars]
        require_memory(
            16 * height * width + (height * degrees[1] + width * degrees[0]) // 8,
            f"a table of {height:,} × {width:,} counts",
            "Pass max_left and max_right, or read single entries",
        )
        cells = np.zeros((height, width), object)
        for (p, q), count in self.items():
            cells[p - 1, q - 1] = count
        return pandas.DataFrame(
            cells,
            index=pandas.RangeIndex(1, height + 1, name="left_size"),
            columns=pandas.RangeIndex(1, width + 1, name="right_size"),
            dtype=object,
        )

    def __repr__(self) -> str:
        height, width = self.shape
        sizes = range(1, min(width, _SIZES_SHOWN) + 1)
        rows = [["p\\q", *map(str, sizes)]] + [
            [str(p), *(f"{self[p, q]:,}" for q in sizes)]
            for p in range(1, min(height, _SIZES_SHOWN) + 1)
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows if height]
        return "\n".join([f"<BicliqueCounts: sizes up to {height:,} × {width:,}>", *lines])


def _expanded(halves: NDArray[np.int64], weights: NDArray[Any], limit: int) -> list[int]:
    """For each size up to `limit`, the sum of weight · C(free, size - held) over (held, free)."""
    totals = np.zeros(min(int(halves.sum(axis=1).max()), limit) + 1, object)
    for (held, free), weight in zip(halves.tolist(), weights.tolist(), strict=True):
        if held <= limit:
            line = _binomial_line(free, min(free, limit - held), weight)
            totals[held : held + len(line)] += np.array(line, object)
    return totals.tolist()


def _binomial_line(n: int, last: int, weight: int) -> list[int]:
    return list(
        accumulate(range(last), lambda value, j: value * (n - j) // (j + 1), initial=weight)
    )
