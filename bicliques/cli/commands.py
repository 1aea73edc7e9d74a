"""One function for each command: check the options, read the graph, call the library, print."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques.algorithms import cores, counts, finding, maximal
from bicliques.algorithms.butterflies import count_butterflies
from bicliques.algorithms.cover import biclique_cover
from bicliques.algorithms.estimate import estimate_maximal_bicliques
from bicliques.algorithms.overlaps import overlapping_pairs
from bicliques.algorithms.partition import biclique_partition
from bicliques.algorithms.triangles import count_triangles
from bicliques.cli.options import (
    SIZE_LIMITS,
    UsageError,
    given,
    note,
    read_input,
    refuse,
    running,
    wants_progress,
)
from bicliques.cli.output import Output
from bicliques.graphs.graph import Graph
from bicliques.graphs.labels import label_array
from bicliques.graphs.optional import require
from bicliques.graphs.results import Biclique, Bicliques, Sides
from bicliques.io import printing, read_bicliques
from bicliques.io.atomic import atomic_file

_BLOCKS_DRAWN = 5


def run_info(options: Namespace) -> None:
    output = Output(options)
    g, request = read_input(options)
    facts: dict[str, Any] = {"read_as": ", ".join(request.notes)}
    if isinstance(g, Graph):
        facts |= {"kind": "general", "vertices": g.n_vertices}
        degrees = {"degree": g._rows.degrees()}
    else:
        facts |= {"kind": "bipartite", "left_vertices": g.n_left, "right_vertices": g.n_right}
        degrees = {"left_degree": g._rows.degrees(), "right_degree": g._columns.degrees()}
    facts["edges"] = g.n_edges
    for name, values in degrees.items():
        values = values if len(values) else np.zeros(1, np.int64)
        least, mean, most = int(values.min()), round(float(values.mean()), 2), int(values.max())
        if output.is_chosen:
            facts |= {f"min_{name}": least, f"mean_{name}": mean, f"max_{name}": most}
        else:
            facts[name] = f"{least:,} to {most:,}, mean {mean:,}"
    progress = wants_progress(options)
    facts["degeneracy"] = cores.highest_degree_subgraph(g, progress=progress).min_degree
    estimate = estimate_maximal_bicliques(g, seed=0, **given(options, *SIZE_LIMITS))
    if output.is_chosen:
        facts |= {"maximal_bicliques": estimate.count, "is_exact": estimate.is_exact}
        output.columns({name: label_array([value]) for name, value in facts.items()})
        return
    facts["maximal_bicliques"] = estimate
    for name, value in facts.items():
        shown = f"{value:,}" if isinstance(value, int) else printing.printable(str(value))
        output.text(f"{name.replace('_', ' '):<19}{shown}")


def run_list(options: Namespace) -> None:
    arguments = given(options, *SIZE_LIMITS, "limit") | running(options)
    if options.scheduler:
        if options.output in (None, "-") or options.to not in (None, "parquet"):
            raise UsageError("with --scheduler the results are a folder of Parquet: add -o FOLDER")
        g, _ = read_input(options)
        with _cluster(options) as (distributed, client):
            count = distributed.write_maximal_bicliques(
                g, options.output, client=client, **arguments
            )
        note(options, f"{options.output} holds {count:,} bicliques")
        return
    output = Output(options)
    g, _ = read_input(options)
    batch_size = 64 if output.is_terminal else 1 << 16 if output.format == "parquet" else 4096
    batches: Any = maximal.iter_maximal_bicliques(g, batch_size, **arguments)
    with closing(batches):
        output.bicliques(_after_an_empty_one(batches, g))


def _after_an_empty_one(batches: Iterable[Bicliques], g: Any) -> Iterator[Bicliques]:
    """So that even a file with no bicliques has columns of the labels' types."""
    no_offsets, no_members = np.zeros(1, np.int64), np.empty(0, np.int32)
    yield Bicliques._in_graph(g, no_offsets, no_members, no_offsets, no_members)
    yield from batches


@contextmanager
def _cluster(options: Namespace) -> Iterator[tuple[Any, Any]]:
    dask = require("distributed", "--scheduler")
    from bicliques import distributed

    with dask.Client(options.scheduler) as client:
        yield distributed, client


def run_count(options: Namespace) -> None:
    if options.size or options.butterflies or options.triangles:
        mode = "--size" if options.size else "--triangles" if options.triangles else "--butterflies"
        refuse(options, mode, *SIZE_LIMITS, "limit", "scheduler")
    elif options.all_sizes:
        refuse(options, "--all-sizes", "limit")
    elif options.by_size:
        refuse(options, "--by-size", "scheduler")
    output = Output(options)
    g, _ = read_input(options, "general" if options.triangles else "bipartite")
    limits = given(options, *SIZE_LIMITS, "limit")
    if options.size:
        output.number(counts.count_bicliques(g, *options.size, **running(options)))
    elif options.butterflies:
        output.number(count_butterflies(g, **running(options)))
    elif options.triangles:
        output.number(count_triangles(g, **running(options)))
    elif options.by_size:
        sizes = maximal.maximal_biclique_sizes(g, **limits, **running(options))
        _print_counts(output, sorted(sizes.items()))
    elif options.all_sizes:
        least = limits.pop("min_left", 1), limits.pop("min_right", 1)
        table = _here_or_on_cluster(options, counts.biclique_counts, g, limits)
        _print_counts(
            output, [(s, n) for s, n in table.items() if s[0] >= least[0] and s[1] >= least[1]]
        )
    else:
        output.number(_here_or_on_cluster(options, maximal.count_maximal_bicliques, g, limits))


def _here_or_on_cluster(options: Namespace, function: Any, g: Any, limits: dict[str, Any]) -> Any:
    if not options.scheduler:
        return function(g, **limits, **running(options))
    with _cluster(options) as (distributed, client):
        twin = getattr(distributed, function.__name__)
        return twin(g, client=client, **limits, **running(options))


def _print_counts(output: Output, items: list[tuple[tuple[int, int], int]]) -> None:
    sizes = np.array([size for size, _ in items], np.int64).reshape(-1, 2)
    values = label_array([count for _, count in items])
    output.columns({"left_size": sizes[:, 0], "right_size": sizes[:, 1], "count": values})


def run_find(options: Namespace) -> None:
    output = Output(options)
    g, _ = read_input(options)
    found = finding.find_biclique(g, *options.size, **running(options))
    if found is None:
        note(options, "there is no {} × {} biclique".format(*options.size))
    output.bicliques(_as_batches(found))


def _as_batches(found: Biclique | None) -> list[Bicliques]:
    if found is None or not len(found.left):
        return []
    left, right = (
        Sides(np.array([0, len(side)]), np.arange(len(side), dtype=np.int32), len(side), side)
        for side in found
    )
    return [Bicliques._from_sides(left, right)]


def run_largest(options: Namespace) -> None:
    if options.top and options.objective != "edges":
        refuse(options, "--top", "objective")
    if options.top:
        refuse(options, "--top", "time_limit")
    output = Output(options)
    g, _ = read_input(options)
    arguments = given(options, "min_left", "min_right") | running(options)
    if options.top:
        output.bicliques([finding.largest_bicliques(g, options.top, **arguments)])
        return
    best = finding.maximum_biclique(g, **given(options, "objective", "time_limit"), **arguments)
    if not best.is_optimal:
        note(options, f"out of time: found {best.value:,}, and none exceeds {best.upper_bound:,}")
    elif not best.value:
        note(options, "no biclique meets the minimums")
    output.bicliques(_as_batches(best))


def run_overlaps(options: Namespace) -> None:
    output = Output(options)
    pairs = overlapping_pairs(read_input(options)[0], options.min_overlap, **running(options))
    output.columns({"first": pairs.first, "second": pairs.second, "overlap": pairs.overlap})


def run_cores(options: Namespace) -> None:
    output = Output(options)
    g, _ = read_input(options, "bipartite" if options.degrees else "general")
    if options.degrees:
        output.columns(_by_side(*cores.bicore(g, *options.degrees)))
        return
    numbers: Any = cores.core_numbers(g, progress=wants_progress(options))
    if isinstance(g, Graph):
        output.columns({"vertex": g.labels, "core": numbers})
    else:
        output.columns(_by_side(g.left_labels, g.right_labels) | {"core": np.concatenate(numbers)})


def _by_side(left: NDArray[Any], right: NDArray[Any]) -> dict[str, NDArray[Any]]:
    sides = np.repeat(np.array(["left", "right"], object), [len(left), len(right)])
    return {"side": sides, "vertex": np.concatenate([left, right])}


def run_partition(options: Namespace) -> None:
    _decompose(options, biclique_partition)


def run_cover(options: Namespace) -> None:
    _decompose(options, biclique_cover)


def _decompose(options: Namespace, function: Any) -> None:
    output = Output(options)
    parts = function(read_input(options)[0], **running(options))
    output.bicliques([parts])
    note(options, parts._summary())


def run_plot(options: Namespace) -> None:
    from bicliques import plot

    if options.style in ("sizes", "counts"):
        refuse(options, f"--style {options.style}", "top", "bicliques")
    if options.style == "counts" or options.bicliques:
        refuse(options, "--bicliques or --style counts", "min_left", "min_right")
    require("matplotlib", "plotting").use("agg")
    format = PurePath(options.output).suffix[1:].lower()
    if format not in ("png", "svg", "pdf", "jpg", "jpeg", "eps"):
        raise UsageError(f"end the name {options.output} in .png, .svg, .pdf, .jpg or .eps")
    g, _ = read_input(options)
    arguments = given(options, "min_left", "min_right") | running(options)
    if options.style == "sizes":
        ax = plot.heatmap(maximal.maximal_biclique_sizes(g, **arguments))
    elif options.style == "counts":
        ax = plot.heatmap(counts.biclique_counts(g, **arguments))
    else:
        top = _BLOCKS_DRAWN if options.top is None else options.top
        chosen = None
        if options.bicliques:
            chosen = read_bicliques(options.bicliques)[:top]
        elif top:
            chosen = finding.largest_bicliques(g, top, **arguments)
        ax = (plot.matrix if options.style == "matrix" else plot.two_columns)(g, chosen)
    try:
        with atomic_file(options.output) as file:
            ax.figure.savefig(file, format=format, dpi=150)
    finally:
        require("matplotlib.pyplot", "plotting").close(ax.figure)
