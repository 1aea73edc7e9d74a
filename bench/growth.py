"""Time and peak memory of every public job at one and at ten times the size. Linux only."""

import argparse
import ctypes
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import bicliques as bq
from bench import harness
from bench.harness import print_header, print_row

ALLOWED_GROWTH = 15
TIME_OUT_SECONDS = 120
# Below these, a measurement is mostly noise.
LEAST_SECONDS, LEAST_MEGABYTES = 0.005, 2.0


def neighbourhoods(n_edges: int) -> NDArray[np.int64]:
    """Row i has five random columns among the 30 after i, so the results per row are constant."""
    rows = np.arange(n_edges) // 5
    gaps = 6 * (np.arange(n_edges) % 5) + np.random.default_rng(0).integers(1, 7, n_edges)
    return np.column_stack([rows, rows + gaps])


def star(n_edges: int) -> NDArray[np.int64]:
    return np.column_stack([np.arange(1, n_edges + 1), np.zeros(n_edges, np.int64)])


def one_long_row(n_edges: int) -> NDArray[np.int64]:
    pairs = neighbourhoods(n_edges * 5 // 6)
    return np.vstack([pairs, star(n_edges // 6)[:, ::-1]])


def identical_rows(n_edges: int) -> NDArray[np.int64]:
    rows, columns = np.divmod(np.arange(n_edges), 4)
    return np.column_stack([rows + 4, columns])


def spread_ids(n_edges: int) -> NDArray[np.int64]:
    pairs = neighbourhoods(n_edges)
    return pairs * (10**12 // int(pairs.max()))


# Each with its larger number of edges.
FAMILIES: dict[str, tuple[Callable[[int], NDArray[np.int64]], int]] = {
    "sparse": (neighbourhoods, 20_000_000),
    "star": (star, 2_000_000),
    "long row": (one_long_row, 2_000_000),
    "identical rows": (identical_rows, 4_000_000),
    "spread ids": (spread_ids, 2_000_000),
}


@dataclass
class Inputs:
    pairs: NDArray[np.int64]
    b: bq.BipartiteGraph
    g: bq.Graph
    file: Path


def overlaps(x: Inputs) -> object:
    # Identical rows would give a quadratic result at any overlap that they reach.
    return bq.overlapping_pairs(x.b, 5 if x.b.n_right == 4 else 3, threads=1)


JOBS: dict[str, Callable[[Inputs], Any]] = {
    "BipartiteGraph.from_edges": lambda x: bq.BipartiteGraph.from_edges(x.pairs),
    "Graph.from_edges": lambda x: bq.Graph.from_edges(x.pairs),
    "write_graph": lambda x: bq.write_graph(x.b, x.file),
    "read_bipartite": lambda x: bq.read_bipartite(x.file),
    "maximal_bicliques": lambda x: bq.maximal_bicliques(x.b, threads=1),
    "iter_maximal_bicliques": lambda x: sum(map(len, bq.iter_maximal_bicliques(x.b, threads=1))),
    "count_maximal_bicliques": lambda x: bq.count_maximal_bicliques(x.b, threads=1),
    "count_maximal_bicliques, general": lambda x: bq.count_maximal_bicliques(x.g, threads=1),
    "maximal_biclique_sizes": lambda x: bq.maximal_biclique_sizes(x.b, threads=1),
    "estimate_maximal_bicliques": lambda x: bq.estimate_maximal_bicliques(x.b, 0.001, seed=0),
    "count_bicliques": lambda x: bq.count_bicliques(x.b, 3, 3, threads=1),
    "count_bicliques_per_vertex": lambda x: bq.count_bicliques_per_vertex(x.b, 2, 3, threads=1),
    "biclique_counts": lambda x: bq.biclique_counts(x.b, threads=1),
    "count_butterflies": lambda x: bq.count_butterflies(x.b, threads=1),
    "count_butterflies_per_vertex": lambda x: bq.count_butterflies_per_vertex(x.b, threads=1),
    "count_butterflies_per_edge": lambda x: bq.count_butterflies_per_edge(x.b, threads=1),
    "count_four_cycles": lambda x: bq.count_four_cycles(x.g, threads=1),
    "count_triangles": lambda x: bq.count_triangles(x.g, threads=1),
    "count_triangles_per_vertex": lambda x: bq.count_triangles_per_vertex(x.g, threads=1),
    "triangles": lambda x: bq.triangles(x.g, threads=1),
    "overlapping_pairs": overlaps,
    "core_numbers": lambda x: bq.core_numbers(x.g),
    "degeneracy_ordering": lambda x: bq.degeneracy_ordering(x.g),
    "highest_degree_subgraph": lambda x: bq.highest_degree_subgraph(x.g),
    "bicore": lambda x: bq.bicore(x.b, 3, 4),
    "find_biclique": lambda x: bq.find_biclique(x.b, 5, 5, threads=1),
    "maximum_biclique": lambda x: bq.maximum_biclique(x.b, min_left=2, min_right=2, threads=1),
    "largest_bicliques": lambda x: bq.largest_bicliques(x.b, 10, threads=1),
    "biclique_partition": lambda x: bq.biclique_partition(x.b, threads=1),
    "biclique_cover": lambda x: bq.biclique_cover(x.b, threads=1),
}


def resident_megabytes(field: str) -> float:
    return int(Path("/proc/self/status").read_text().split(field)[1].split()[0]) * 1024 / 1e6


def measure_here(job: str, inputs: Inputs, answers: Any) -> None:
    ctypes.CDLL(None).malloc_trim(0)  # or memory that the parent freed would be reused unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, started = resident_megabytes("VmRSS:"), time.perf_counter()
    JOBS[job](inputs)
    answers.send((time.perf_counter() - started, resident_megabytes("VmHWM:") - before))


def measure(job: str, inputs: Inputs) -> tuple[float, float]:
    """Seconds and extra megabytes, each time in a new process."""

    def run() -> tuple[float, float]:
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=measure_here, args=(job, inputs, sender))
        process.start()
        process.join(TIME_OUT_SECONDS)
        process.kill()
        return receiver.recv() if receiver.poll() else (np.inf, np.nan)

    first = run()
    return first if first[0] > 2 else min(first, run(), run())


def measure_family(family: str, jobs: list[str], scale: float) -> list[list[tuple[float, float]]]:
    make, n_edges = FAMILIES[family]
    sizes = []
    for share in (0.1, 1):
        pairs = make(round(n_edges * share * scale))
        with tempfile.TemporaryDirectory() as folder:
            graphs = bq.BipartiteGraph.from_edges(pairs), bq.Graph.from_edges(pairs)
            inputs = Inputs(pairs, *graphs, Path(folder, "edges.csv"))
            if "read_bipartite" in jobs and "write_graph" not in jobs:
                JOBS["write_graph"](inputs)
            sizes.append([measure(job, inputs) for job in jobs])
    return sizes


def growth(small: tuple[float, float], large: tuple[float, float]) -> str:
    factors = large[0] / max(small[0], LEAST_SECONDS), large[1] / max(small[1], LEAST_MEGABYTES)
    return " / ".join(f"{f:.0f}" if f < ALLOWED_GROWTH else f"**{f:.0f}**" for f in factors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every size")
    arguments = parser.parse_args()
    harness.print_machine()
    families = [measure_family(f, arguments.jobs, arguments.scale) for f in arguments.families]
    print_header(
        f"Growth in time / memory for ten times the edges; bold from {ALLOWED_GROWTH}",
        ["Job", "Seconds", "MB", *arguments.families],
    )
    for row, job in enumerate(arguments.jobs):
        factors = [growth(small[row], large[row]) for small, large in families]
        print_row(f"`{job}`", *families[0][1][row], *factors)


if __name__ == "__main__":
    main()
