"""What every benchmark shares: the real graphs, the timing method and the tables."""

import json
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import scipy.sparse

from bicliques._core import variants

T = TypeVar("T")

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("BICLIQUES_DATA", ROOT.parent / "shared")) / "data"

# A run this long varies little, so it is not repeated.
LONG_RUN_SECONDS = 10.0


def expected_answers() -> dict[str, dict[str, Any]]:
    if not (DATA / "expected.json").exists():
        print(f"Skipped: no graphs in {DATA}. Set BICLIQUES_DATA to the folder that holds data/.")
        sys.exit(0)
    return json.loads((DATA / "expected.json").read_text())


def load_matrix(name: str) -> Any:
    return scipy.sparse.csr_array(scipy.sparse.load_npz(DATA / f"{name}.npz"))


def best_reported(run: Callable[[], tuple[float, T]], repeats: int = 3) -> tuple[float, T]:
    """The least of the times that `run` reports for itself, and its answer."""
    runs = [run()]
    while len(runs) < repeats and runs[-1][0] < LONG_RUN_SECONDS:
        runs.append(run())
    return min(runs, key=lambda timed: timed[0])


def best_time(call: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The least wall time of `call`, and its answer."""

    def timed() -> tuple[float, T]:
        started = time.perf_counter()
        answer = call()
        return time.perf_counter() - started, answer

    return best_reported(timed, repeats)


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a new Python process that runs `code`. Linux only."""
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    process = subprocess.run(
        [sys.executable, "-c", f"{code}\n{report}"],
        cwd=ROOT,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    )
    return int(process.stdout.split()[-1]) * 1024 / 1e6


def require_equal(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise SystemExit(f"Wrong answer for {what}: {ours} against {theirs}")


def geometric_mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.geometric_mean(known) if known else None


def ratio(peer_seconds: float | None, our_seconds: float) -> float | None:
    return None if peer_seconds is None else peer_seconds / our_seconds


def print_machine() -> None:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    cpu = models[0] if models else platform.machine()
    print(f"{cpu}, {os.cpu_count()} CPUs, {variants.active()}, Python {platform.python_version()}")


def print_header(title: str, columns: Sequence[str]) -> None:
    """Start a Markdown table."""
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|---|{'---:|' * (len(columns) - 1)}")


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(_format_cell, cells))} |", flush=True)


def _format_cell(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if cell >= 100 else f"{cell:#.3g}"
    return "" if cell is None else f"{cell:,}" if isinstance(cell, int) else str(cell)
