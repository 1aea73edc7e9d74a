"""Cut chunks of listed bicliques, whose sizes depend on timing, into batches whose sizes do not."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.maximal.stream import Chunk
from bicliques._core.memory import require_memory

# A batch ends early once it holds this many vertices, so that huge bicliques cannot fill memory.
MAX_BATCH_WEIGHT = 1 << 24
_BYTES_BETWEEN_CHECKS = 1 << 24


def part_of(chunk: Chunk, first: int, end: int) -> Chunk:
    if end - first == chunk.n_results:
        return chunk
    if len(chunk.arrays) == 1:  # sizes
        return Chunk(end - first, (chunk.arrays[0][first:end],))
    arrays: list[NDArray[Any]] = []
    for offsets, members in (chunk.arrays[:2], chunk.arrays[2:]):
        arrays += offsets[first : end + 1] - offsets[first], members[offsets[first] : offsets[end]]
    return Chunk(end - first, tuple(arrays))


def joined(chunks: list[Chunk]) -> Chunk:
    """One chunk of them all. The list is emptied as it is copied, to free memory early."""
    if len(chunks) == 1:
        return chunks.pop()
    n_results = sum(chunk.n_results for chunk in chunks)
    arrays: list[NDArray[Any]] = []
    for side in (1, 3):
        weight = sum(len(chunk.arrays[side]) for chunk in chunks)
        arrays += np.zeros(n_results + 1, np.int64), np.empty(weight, np.int32)
    chunks.reverse()
    first = 0
    while chunks:
        count, parts = chunks.pop()
        for side in (0, 2):
            offsets, members = arrays[side : side + 2]
            start = offsets[first]
            np.add(parts[side], start, out=offsets[first : first + count + 1])
            members[start : start + len(parts[side + 1])] = parts[side + 1]
        first += count
    return Chunk(n_results, tuple(arrays))


def up_to(chunks: Iterable[Chunk], limit: int | None) -> Iterator[Chunk]:
    """The chunks that are not empty, cut off after `limit` results."""
    for chunk in chunks:
        if limit is not None:
            chunk = part_of(chunk, 0, min(chunk.n_results, limit))
            limit -= chunk.n_results
        if chunk.n_results:
            yield chunk


def in_one_batch(chunks: Iterable[Chunk]) -> Chunk:
    held, n_bytes, checked = [], 0, 0
    for chunk in chunks:
        held.append(chunk)
        n_bytes += chunk.n_bytes
        if n_bytes - checked >= _BYTES_BETWEEN_CHECKS:
            # Joining may need as much again: freed chunks do not always go back to the system.
            require_memory(n_bytes, "the rest of the result")
            checked = n_bytes
    return joined(held)


def in_batches(chunks: Iterable[Chunk], batch_size: int) -> Iterator[Chunk]:
    held: list[Chunk] = []
    room, weight_room = batch_size, MAX_BATCH_WEIGHT
    for chunk in chunks:
        first = 0
        while first < chunk.n_results:
            part = part_of(chunk, first, min(first + room, chunk.n_results))
            if _weight(part) > weight_room:
                count = np.searchsorted(part.arrays[0] + part.arrays[2], weight_room)
                part = part_of(part, 0, int(count))
            held.append(part)
            first += part.n_results
            room, weight_room = room - part.n_results, weight_room - _weight(part)
            if room == 0 or weight_room <= 0:
                yield joined(held)
                room, weight_room = batch_size, MAX_BATCH_WEIGHT
    if held:
        yield joined(held)


def _weight(chunk: Chunk) -> int:
    return len(chunk.arrays[1]) + len(chunk.arrays[3])
