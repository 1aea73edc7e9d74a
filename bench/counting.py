"""Biclique counts against BCList++ and EPivoter, and on two threads."""

import argparse
import math
import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import bicliques as bq
from bench import harness
from bench.harness import best_time, geometric_mean, print_header, print_row, ratio, require_equal

JOBS = ["one", "all", "euall", "threads"]
ONE_SIZE_GRAPHS = ["youtube", "marvel", "occupation", "bms2", "retail"]
ALL_SIZES_GRAPHS = ["youtube", "marvel", "occupation"]
# The program reads its input and fills a table of binomials before it starts its clock.
START_UP_SECONDS = 3.0
REPEATED_BELOW_SECONDS = 2.0


def run_peer(binary: Path, matrix: Any, options: list[str], limit: float) -> tuple[float, str]:
    """The time that the program reports, and its output; or `limit` and nothing."""
    with tempfile.TemporaryDirectory() as folder:
        path, cells = Path(folder, "graph.txt"), matrix.tocoo()
        header = f"{matrix.shape[0]} {matrix.shape[1]} {matrix.nnz}"
        np.savetxt(path, np.column_stack([cells.row, cells.col]), "%d", header=header, comments="")
        command = [str(binary.resolve()), "-f", str(path), *options]

        def run() -> tuple[float, str]:
            try:
                report = subprocess.check_output(
                    command, text=True, timeout=limit + START_UP_SECONDS
                )
            except subprocess.TimeoutExpired:
                return limit, ""
            return int(re.findall(r"^time:(\d+)ms", report, re.MULTILINE)[0]) / 1000, report

        first = run()
        return min(first, run(), run()) if first[0] < REPEATED_BELOW_SECONDS else first


def require_close(what: str, ours: int, theirs: str) -> None:
    """The peers count in floating point."""
    if not math.isclose(ours, float(theirs), rel_tol=1e-9):
        require_equal(what, ours, theirs)


def bounded(value: float | None, is_exact: bool) -> object:
    return value if value is None or is_exact else f"over {math.floor(value):,}"


def one_size(names: list[str], size: int, binary: Path | None, limit: float) -> None:
    print_header(f"Size ({size}, {size})", ["Graph", "Count", "BCList++, s", "Ours, s", "Ratio"])
    ratios, all_finished = [], True
    for name in names:
        matrix, peer, report = harness.load_matrix(name), None, ""
        seconds, count = best_time(partial(bq.count_bicliques, matrix, size, size, threads=1))
        require_equal(name, count, harness.expected_answers()[name]["bicliques"][f"{size},{size}"])
        if binary:
            peer, report = run_peer(binary, matrix, ["-p", str(size), "-q", str(size)], limit)
        if report:
            require_close(f"BCList++ on {name}", count, re.findall(r"ans (\S+)", report)[0])
        ratios.append(ratio(peer, seconds))
        all_finished &= bool(report)
        print_row(
            name, count, bounded(peer, bool(report)), seconds, bounded(ratios[-1], bool(report))
        )
    print_row("Geometric mean", None, None, None, bounded(geometric_mean(ratios), all_finished))


def timed_table(name: str, matrix: Any) -> tuple[float, Any]:
    seconds, table = best_time(partial(bq.biclique_counts, matrix, threads=1))
    for size, count in harness.expected_answers()[name]["bicliques"].items():
        require_equal(f"{name} at {size}", table[tuple(map(int, size.split(",")))], count)
    return seconds, table


def all_sizes(names: list[str], binary: Path | None, limit: float) -> None:
    print_header("All sizes", ["Graph", "EPivoter, s", "Ours, s", "Ratio"])
    for name in names:
        matrix = harness.load_matrix(name)
        seconds, table = timed_table(name, matrix)
        peer, report = run_peer(binary, matrix, ["-pm"], limit) if binary else (None, "")
        for p, q, count in re.findall(r"^([2-9])-([2-9]):(\d+)$", report, re.MULTILINE):
            require_close(f"EPivoter on {name} at ({p}, {q})", table[int(p), int(q)], count)
        finished = bool(report)
        print_row(name, bounded(peer, finished), seconds, bounded(ratio(peer, seconds), finished))


def against_maximal(names: list[str]) -> None:
    columns = ["Graph", "All sizes, s", "Maximal bicliques, s", "Time relative to maximal"]
    print_header("All sizes against our count of the maximal bicliques", columns)
    for name in names:
        matrix = harness.load_matrix(name)
        seconds, _ = timed_table(name, matrix)
        maximal, _ = best_time(partial(bq.count_maximal_bicliques, matrix, threads=1))
        print_row(name, seconds, maximal, seconds / maximal)


def two_threads() -> None:
    euall, t10 = (bq.BipartiteGraph(harness.load_matrix(name)) for name in ("euall", "t10"))
    rng = np.random.default_rng(0)
    block, dense = rng.random((64, 64)) < 0.72, bq.BipartiteGraph(rng.random((1500, 1500)) < 0.5)
    sparse = bq.Graph.from_edges(rng.integers(20_000, size=(3_000_000, 2)))
    calls: dict[str, Callable[..., Any]] = {
        "All sizes, euall": lambda threads: bq.biclique_counts(euall, threads=threads)[6, 6],
        "All sizes, random 64 × 64": lambda threads: bq.biclique_counts(block, threads=threads)[
            6, 6
        ],
        "Size (6, 6), euall": partial(bq.count_bicliques, euall, 6, 6),
        "Butterflies, random 1,500 × 1,500": partial(bq.count_butterflies, dense),
        "Triangles, 3 million random edges": partial(bq.count_triangles, sparse),
        "Overlaps of 7, t10": lambda threads: len(bq.overlapping_pairs(t10, 7, threads=threads)),
    }
    print_header("Two threads", ["Job", "One thread, s", "Two threads, s", "Speed-up"])
    for title, call in calls.items():
        (one, alone), (two, together) = (best_time(partial(call, threads=n)) for n in (1, 2))
        require_equal(title, together, alone)
        print_row(title, one, two, one / two)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-biclique", type=Path, help="`run` of LightWant/biclique")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=JOBS)
    parser.add_argument("--graphs", nargs="+", help="instead of each job's own")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for a peer's run")
    options = parser.parse_args()
    harness.expected_answers()
    harness.print_machine()
    peer = options.peer_biclique, options.time_limit
    for size in (2, 3, 4) if "one" in options.jobs else ():
        one_size(options.graphs or ONE_SIZE_GRAPHS, size, *peer)
    if "all" in options.jobs:
        all_sizes(options.graphs or ALL_SIZES_GRAPHS, *peer)
    if "euall" in options.jobs:
        against_maximal(options.graphs or ["euall"])
    if "threads" in options.jobs:
        two_threads()


if __name__ == "__main__":
    main()
