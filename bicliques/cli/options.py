"""Turn parsed options into a graph and into the library's arguments."""

import os
import sys
from argparse import Namespace
from typing import Any

from bicliques.cli.output import say
from bicliques.graphs.coerce import AnyGraph
from bicliques.graphs.graph import Graph
from bicliques.io.reading import read
from bicliques.io.request import Kind, Request
from bicliques.io.source import name_of

SIZE_LIMITS = ("min_left", "min_right", "max_left", "max_right")


class UsageError(Exception):
    """The options make no sense, whatever the file holds."""


def given(options: Namespace, *names: str) -> dict[str, Any]:
    """The named options that were given, so that the others keep the library's defaults."""
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def refuse(options: Namespace, reason: str, *names: str) -> None:
    for name in given(options, *names):
        raise UsageError(f"--{name.replace('_', '-')} does not go with {reason}")


def wants_progress(options: Namespace) -> bool:
    return sys.stderr.isatty() and not options.quiet


def running(options: Namespace) -> dict[str, Any]:
    return {"threads": options.threads, "progress": wants_progress(options)}


def note(options: Namespace, message: str) -> None:
    if not options.quiet:
        say(message)


def read_input(options: Namespace, usual_kind: Kind = "bipartite") -> tuple[AnyGraph, Request]:
    """Read the graph, and say how. `usual_kind` holds if neither --kind nor the file says."""
    paths = options.file, options.output or ""
    if all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
        raise UsageError(f"the results would replace the input, {options.file}")
    columns = options.columns and [int(c) if c.isdecimal() else c for c in options.columns]
    request = Request(
        kind=options.kind,
        usual_kind=usual_kind,
        delimiter="\t" if options.delimiter in ("tab", "\\t") else options.delimiter,
        columns=columns,
        **given(options, "format", "header", "encoding", "sheet"),
    )
    g = read(options.file, request)
    if isinstance(g, Graph):
        size = f"general, {g.n_vertices:,} vertices"
    else:
        size = f"bipartite, {g.n_left:,} left, {g.n_right:,} right"
    line = f"{name_of(options.file)}: {size}, {g.n_edges:,} edges ({', '.join(request.notes)})"
    if request.looks_like == "general":
        line += ". Its two sides share labels: if they are the same things, add --kind general"
    elif request.looks_like == "bipartite":
        line += ". No source is a target: if they are two sides, add --kind bipartite"
    note(options, line)
    return g, request
