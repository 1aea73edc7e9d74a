"""The commands' options and help."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from bicliques._core import variants
from bicliques._version import __version__
from bicliques.cli import commands
from bicliques.cli.options import UsageError
from bicliques.io.reading import FORMATS

# Each command's summary and example.
_COMMANDS = {
    "info": ("show sizes, degrees, degeneracy and how the file was read", "data.csv"),
    "list": ("list the maximal bicliques", "data.csv --min-left 3 --min-right 3"),
    "count": ("count bicliques, butterflies or triangles", "data.csv --size 2 3"),
    "find": ("find one biclique of a given size", "data.csv --size 4 4"),
    "largest": ("find the largest biclique, or the K largest", "data.csv --top 5"),
    "overlaps": ("list the pairs of rows that share many columns", "data.csv --min-overlap 5"),
    "cores": ("give each vertex's core number", "data.csv --kind bipartite"),
    "partition": ("split the edges into bicliques", "data.csv -o parts.csv"),
    "cover": ("cover the edges with few bicliques", "data.csv --to jsonl"),
    "plot": ("draw the graph and its bicliques", "data.csv --top 3 -o picture.png"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # With abbreviations, any new option could break a script.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See `{self.prog} --help`")


def _at_least(minimum: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit()) or int(text) < minimum:
            raise argparse.ArgumentTypeError(
                f"expected a whole number from {minimum}, not {text!r}"
            )
        return int(text)

    return parse


def build_parser() -> argparse.ArgumentParser:
    examples = {name: f"  bicliques {name} {example}" for name, (_, example) in _COMMANDS.items()}
    parser = _Parser(
        prog="bicliques",
        description="List, count, find and decompose into complete bipartite subgraphs.",
        epilog="\n".join(["examples:", *examples.values()]),
    )
    version = f"bicliques {__version__} ({variants.active()})"
    parser.add_argument("--version", action="version", version=version)
    group = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    parsers = {}
    for name, (summary, _) in _COMMANDS.items():
        parsers[name] = command = group.add_parser(
            name,
            help=summary,
            usage=f"bicliques {name} FILE [options]",
            prog=f"bicliques {name}",
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n{examples[name]}",
        )
        command.set_defaults(run=getattr(commands, f"run_{name}"))
        _add_reading(command)
        _add_running(command, name)
    _add_own_options(parsers)
    return parser


def _add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the graph, or - for standard input")
    add = command.add_argument_group("reading, where detection is not enough").add_argument
    add("--kind", choices=("bipartite", "general"), help="the kind of graph")
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--delimiter", metavar="CHAR", help="the character between cells, or `tab`")
    add("--columns", nargs=2, metavar=("A", "B"), help="an edge's ends: names, or places from 0")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")


def _add_running(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group("output and running").add_argument
    if name == "plot":
        add("-o", "--output", metavar="FILE", required=True, help="a .png, .svg or .pdf file")
    else:
        add("-o", "--output", metavar="FILE", help="write to a .jsonl, .csv or .parquet file")
        add("--to", choices=("table", "jsonl", "csv", "parquet"), help="the format of the results")
    add("--threads", type=_at_least(1), metavar="N", help="by default, one for each core")
    add("-q", "--quiet", action="store_true", help="no notes and no progress bar")
    if name in ("list", "count"):
        add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _add_limits(command: argparse.ArgumentParser, *bounds: str) -> None:
    for bound in bounds:
        for side in ("left", "right"):
            words = f"at {'least' if bound == 'min' else 'most'} N {side} vertices"
            command.add_argument(f"--{bound}-{side}", type=_at_least(1), metavar="N", help=words)


def _add_own_options(parsers: dict[str, Any]) -> None:
    count: dict[str, Any] = {"type": _at_least(1), "metavar": "N"}
    size: dict[str, Any] = {"type": _at_least(1), "nargs": 2, "metavar": ("P", "Q")}
    for name in ("info", "list", "count"):
        _add_limits(parsers[name], "min", "max")
    for name in ("largest", "plot"):
        _add_limits(parsers[name], "min")
    for name in ("list", "count"):
        parsers[name].add_argument("--limit", type=_at_least(0), metavar="N", help="stop after N")

    add = parsers["count"].add_mutually_exclusive_group().add_argument
    add("--by-size", action="store_true", help="the maximal bicliques of each size")
    add("--size", **size, help="all bicliques with P left and Q right vertices")
    add("--all-sizes", action="store_true", help="all bicliques of each size")
    add("--butterflies", action="store_true", help="the same as --size 2 2")
    add("--triangles", action="store_true", help="the triangles of a general graph")

    add = parsers["find"].add_argument
    add("--size", **size, required=True, help="P left and Q right vertices")

    add = parsers["largest"].add_argument
    add("-k", "--top", **count, help="the N maximal bicliques with most edges")
    add("--objective", choices=("edges", "balanced", "vertices"), help="by default, edges")
    add("--time-limit", type=float, metavar="SECONDS", help="then give the best so far")

    add = parsers["overlaps"].add_argument
    add("--min-overlap", **count, required=True, help="the least number of shared columns")

    add = parsers["cores"].add_argument
    words = "instead list the core whose left and right degrees are at least A and B"
    add("--degrees", type=_at_least(0), nargs=2, metavar=("A", "B"), help=words)

    add = parsers["plot"].add_argument
    words = "the matrix, two columns, or a heat map of the maximal or of all bicliques"
    add("--style", choices=("matrix", "columns", "sizes", "counts"), default="matrix", help=words)
    add("-k", "--top", type=_at_least(0), metavar="N", help="colour N bicliques; by default 5")
    add("--bicliques", metavar="FILE", help="colour these saved ones, and not the largest")
