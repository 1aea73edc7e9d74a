"""Refuse work that will not fit, before the system kills the process for it.

Linux grants allocations that it cannot back, so a failed `malloc` is not enough of a warning.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Requests under this size are not worth the system calls.
_UNCHECKED_BYTES = 1 << 24
_USABLE_SHARE = 0.85
# A stack, and the arena that glibc reserves for a thread.
_BYTES_PER_THREAD = 160 << 20

# The mount point, and the names of the limit, the usage and the reclaimable part of the usage.
_CGROUP_V2 = ("/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file")
_CGROUP_V1 = (
    "/sys/fs/cgroup/memory",
    "memory.limit_in_bytes",
    "memory.usage_in_bytes",
    "total_inactive_file",
)


def available_memory() -> int:
    """Bytes that the process can still take, by the system's, the container's and its own limit."""
    return int(min([*_system_room(), *_cgroup_room(), *_address_room()], default=sys.maxsize))


def require_memory(n_bytes: int, what: str, advice: str = "") -> None:
    """Raise MemoryError unless `n_bytes` more can be had for `what`."""
    if n_bytes < _UNCHECKED_BYTES:
        return
    room = max(available_memory(), 0)
    if n_bytes > _USABLE_SHARE * room:
        message = f"{what} needs {_in_words(n_bytes)} of memory, and {_in_words(room)} is free"
        raise MemoryError(f"{message}. {advice}" if advice else message)


def threads_that_fit(wanted: int) -> int:
    """Under a cap on address space, Python can hang on a thread that barely had room to start."""
    return int(min([wanted, *(max(room, 0) // _BYTES_PER_THREAD for room in _address_room())]))


@contextmanager
def memory_advice(advice: str) -> Iterator[None]:
    """Add what the user can do instead to any MemoryError of the block."""
    try:
        yield
    except MemoryError as error:
        if advice not in str(error):
            raise MemoryError(f"{str(error) or 'out of memory'}. {advice}") from None
        raise


def _in_words(n_bytes: int) -> str:
    if n_bytes >= 10**18:
        return f"over 2^{int(n_bytes).bit_length() - 1} bytes"
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:.0f} MB"


def _field(path: Path, name: str) -> int:
    words = path.read_text().split()
    return int(words[words.index(name) + 1])


def _system_room() -> Iterator[float]:
    try:
        yield 1024 * _field(Path("/proc/meminfo"), "MemAvailable:")
    except (OSError, ValueError):
        # macOS tells only the total. Windows tells nothing, but its allocations fail honestly.
        with suppress(AttributeError, OSError, ValueError):
            yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2


def _cgroup_room() -> Iterator[float]:
    try:
        groups = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in groups:
        _, controllers, name = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, limit, usage, reclaimable = _CGROUP_V1 if controllers else _CGROUP_V2
        group = Path(name.lstrip("/"))
        for folder in (Path(mount, level) for level in (group, *group.parents)):
            with suppress(OSError, ValueError):  # no such group here, or "max" for no limit
                room = int((folder / limit).read_text()) - int((folder / usage).read_text())
                yield room + _field(folder / "memory.stat", reclaimable)


def _address_room() -> Iterator[float]:
    with suppress(ImportError, OSError, ValueError):
        import resource

        cap, _ = resource.getrlimit(resource.RLIMIT_AS)
        if cap != resource.RLIM_INFINITY:
            yield cap - 1024 * _field(Path("/proc/self/status"), "VmSize:")
