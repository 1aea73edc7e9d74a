"""Run as a program: give every job less address space than it needs, at many different points.

Prints for each job how often it failed, and how many bytes of the C heap the failures left in use.
"""

import ctypes
import gc
import json
import resource
from pathlib import Path

from tests.public_jobs import JOBS, digest, sparse_graphs

LIBC = ctypes.CDLL(None)
M_TRIM_THRESHOLD, M_TOP_PAD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -2, -3, -8


class HeapFacts(ctypes.Structure):
    _fields_ = [("fields", ctypes.c_size_t * 10)]


LIBC.mallinfo2.restype = HeapFacts
LIBC.malloc.restype = ctypes.c_void_p


def heap_in_use():
    gc.collect()
    fields = LIBC.mallinfo2().fields
    return fields[4] + fields[7]  # mapped blocks, and ordinary ones


def fill_holes():
    """Use up the free stretches inside the heap, which would serve arrays under the cap.

    A few that are too short for that are left, as NumPy crashes without 64 kB to index with.
    """
    heap_size = LIBC.mallinfo2().fields[0]
    while LIBC.mallinfo2().fields[0] <= heap_size:
        LIBC.malloc(30_000)
    blocks = [LIBC.malloc(30_000) for _ in range(24)]
    del blocks[::4]
    for block in blocks:
        LIBC.free(ctypes.c_void_p(block))


def attempt(job, graphs, room):
    """The job's answer with `room` more bytes of address space, or None for a MemoryError."""
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (in_use + room, limits[1]))
    try:
        return job(*graphs)
    except MemoryError:
        return None
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


def starve(job, graphs):
    expected = digest(job(*graphs))
    fill_holes()
    before, failures, room = heap_in_use(), 0, 1 << 16
    while (answer := attempt(job, graphs, room)) is None:
        failures, room = failures + 1, int(room * 1.3)
    assert digest(answer) == expected
    del answer
    return failures, heap_in_use() - before


if __name__ == "__main__":
    # Freed memory must go back to the system, or it would serve later requests under the cap.
    for option, value in ((M_MMAP_THRESHOLD, 1 << 15), (M_TRIM_THRESHOLD, 0), (M_TOP_PAD, 0)):
        LIBC.mallopt(option, value)
    LIBC.mallopt(M_ARENA_MAX, 1)
    graphs = sparse_graphs(30_000)
    print(json.dumps({name: starve(job, graphs) for name, job in JOBS.items()}))
