"""Pictures of graphs and bicliques. Each function takes and returns a Matplotlib `Axes`."""

import math
import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.arguments import whole_number
from bicliques._core.csr import Csr
from bicliques.algorithms.count_table import BicliqueCounts
from bicliques.graphs.coerce import AnyGraph, GraphLike, as_graph
from bicliques.graphs.labels import Labels, labels_at
from bicliques.graphs.optional import require
from bicliques.graphs.results import Biclique, Bicliques

__all__ = ["heatmap", "matrix", "two_columns"]

# A block is the row positions and the column positions of one biclique.
_Block = tuple[NDArray[Any], NDArray[Any]]

# Okabe and Ito's colours, which stay distinct under colour blindness, and three of Tol's.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"),
    *("#332288", "#999933", "#882255"),
)
_GREY = "#9a9a9a"
_MAX_BICLIQUES = 1000
_MAX_PIXELS = 500
_MAX_TICKS = 60
_MAX_DRAWN = 100
_LABEL_LENGTH = 28


def matrix(g: GraphLike, bicliques: Any = (), *, ax: Any = None, crop: bool | None = None) -> Any:
    """Draw the matrix, reordered so that the chosen bicliques show as coloured blocks.

    Other edges are grey. The first biclique is one rectangle; a later one that shares vertices
    with earlier ones may come in pieces, and an edge in several has the colour of the first.
    Past 500 rows or columns a pixel stands for several cells. The time is linear in the size of
    the graph plus the bicliques' areas.

    Parameters
    ----------
    g : BipartiteGraph, Graph or matrix
    bicliques : Biclique, Bicliques, or an iterable of (left, right) pairs of labels
        At most 1,000. There are nine colours, which then repeat.
    ax : Axes, optional
        By default, those of a new figure.
    crop : bool, optional
        Whether to show only the vertices of the bicliques. By default, a side is cropped if they
        would otherwise take up under a tenth of it.

    Examples
    --------
    >>> from bicliques import plot
    >>> g = bq.BipartiteGraph.from_sets({"Ann": [1, 3], "Bo": [2], "Cy": [1, 3]})
    >>> ax = plot.matrix(g, bq.maximum_biclique(g))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Ann', 'Cy', 'Bo']
    """
    g = as_graph(g)
    blocks = _blocks(g, bicliques)
    rows = _shown(g._rows, [block[0] for block in blocks], crop)
    columns = _shown(g._columns, [block[1] for block in blocks], crop)
    ax = _axes(ax, (np.clip(3.5 + 0.2 * len(columns), 5, 10), np.clip(2 + 0.2 * len(rows), 3, 9)))
    height, width = max(len(rows), 1), max(len(columns), 1)
    ax.imshow(
        _pixels(g._rows, rows, columns, blocks),
        extent=(-0.5, width - 0.5, height - 0.5, -0.5),
        aspect="auto",
        interpolation="nearest",
    )
    for axis, shown, labels, total, noun in (
        (ax.yaxis, rows, g._row_labels, g._rows.n_rows, "rows"),
        (ax.xaxis, columns, g._column_labels, g._rows.n_columns, "columns"),
    ):
        if len(shown) <= _MAX_TICKS:
            size = 9 if len(shown) <= 35 else 7
            texts = _plain(labels_at(labels, shown))
            axis.set_ticks(range(len(shown)), texts, fontsize=size, parse_math=False, usetex=False)
            axis.set_ticks(np.arange(len(shown) - 1) + 0.5, minor=True)
            axis.grid(True, "minor", color="white", linewidth=1)
            axis.set_tick_params("both", length=0)
            if noun == "columns" and max(map(len, texts), default=0) * len(texts) > 45:
                axis.set_tick_params(labelrotation=90)
        if len(shown) < total or len(shown) > _MAX_TICKS:
            part = f"{len(shown):,} of " if len(shown) < total else ""
            axis.set_label_text(f"{part}{total:,} {noun}")
    _add_legend(ax, blocks)
    return ax


def heatmap(counts: Any, *, ax: Any = None) -> Any:
    """Draw how many bicliques there are of each size, on a logarithmic scale of colour.

    Parameters
    ----------
    counts : mapping, table or Bicliques
        The result of `maximal_biclique_sizes` or of `biclique_counts`, or bicliques to count.
        Counts may be of any magnitude. An axis of over 60 sizes is logarithmic, and there the
        counts of neighbouring sizes are added up.
    ax : Axes, optional
        By default, those of a new figure.

    Examples
    --------
    >>> from bicliques import plot
    >>> plot.heatmap(bq.maximal_biclique_sizes(np.tri(4))).get_ylabel()
    'left vertices'
    """
    lefts, rights, values = _size_counts(counts)
    ticker = require("matplotlib.ticker", "plotting")
    ax = _axes(ax, (7, 5))
    row_edges, column_edges = _size_bins(lefts), _size_bins(rights)
    sums = np.zeros((len(row_edges) - 1, len(column_edges) - 1), object)
    cells = np.searchsorted(row_edges, lefts) - 1, np.searchsorted(column_edges, rights) - 1
    np.add.at(sums, cells, values)
    # Python takes the logarithm of an integer past the range of floats.
    powers = np.array([[math.log10(n) if n else np.nan for n in row] for row in sums])
    top = float(np.nanmax(powers, initial=1.0))
    mesh = ax.pcolormesh(column_edges, row_edges, powers, cmap="viridis", vmin=0, vmax=top)
    if max(sums.shape) <= 15 and top < 5:
        for row, column in np.argwhere(sums > 0):
            colour = "white" if powers[row, column] < 0.6 * top else "black"
            place = column_edges[column] + 0.5, row_edges[row] + 0.5
            ax.text(*place, sums[row, column], ha="center", va="center", color=colour, size=8)
    for axis, set_scale, edges, side in (
        (ax.yaxis, ax.set_yscale, row_edges, "left"),
        (ax.xaxis, ax.set_xscale, column_edges, "right"),
    ):
        axis.set_label_text(f"{side} vertices")
        if edges[-1] - edges[0] > _MAX_TICKS:
            set_scale("log")
            axis.set_major_formatter("{x:,.0f}")
        else:
            axis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    ax.figure.colorbar(
        mesh,
        ax=ax,
        label="bicliques",
        ticks=ticker.MaxNLocator(integer=True),
        format=lambda power, _: f"{10**power:,.0f}" if top < 7 else f"$10^{{{power:.0f}}}$",
    )
    return ax


def two_columns(g: GraphLike, bicliques: Any = (), *, ax: Any = None) -> Any:
    """Draw a small graph as two columns of vertices, with the chosen bicliques' edges in colour.

    A `Graph` shows every vertex in both columns. The parameters are those of `matrix`. A side of
    over 100 vertices is a ValueError, as its labels could not be read.

    Examples
    --------
    >>> from bicliques import plot
    >>> ax = plot.two_columns(bq.BipartiteGraph.from_edges([("Ann", "tea")]))
    >>> [text.get_text() for text in ax.texts]
    ['Ann', 'tea']
    """
    g = as_graph(g)
    longest = max(g._rows.n_rows, g._rows.n_columns)
    if longest > _MAX_DRAWN:
        raise ValueError(
            f"a drawing in two columns holds {_MAX_DRAWN} vertices a side, not {longest:,}: "
            "draw the matrix instead"
        )
    blocks = _blocks(g, bicliques)
    lines = require("matplotlib.collections", "plotting").LineCollection
    ax = _axes(ax, (7, max(3, 0.6 + 0.2 * longest)))
    heights = []
    for x, (csr, labels) in enumerate([(g._rows, g._row_labels), (g._columns, g._column_labels)]):
        order = _shown(csr, [block[x] for block in blocks], False)
        heights.append((np.argsort(order) + 0.5) / max(len(order), 1))
        ax.scatter(np.full(len(order), x), heights[x], s=22, color="#333333", zorder=3)
        style = {"ha": ("right", "left")[x], "va": "center", "parse_math": False, "usetex": False}
        for y, text in zip(
            heights[x], _plain(labels_at(labels, np.arange(len(order)))), strict=True
        ):
            ax.text((-0.03, 1.03)[x], y, text, size=9, **style)
    owners = np.full((g._rows.n_rows, g._rows.n_columns), len(blocks))
    for number, block in reversed(list(enumerate(blocks))):
        owners[np.ix_(*block)] = number
    rows, columns = g._rows.entry_rows(), g._rows.indices
    for number in np.unique(owners[rows, columns])[::-1]:
        is_its = owners[rows, columns] == number
        ys = np.column_stack([heights[0][rows[is_its]], heights[1][columns[is_its]]])
        segments = np.stack([np.broadcast_to([0, 1], ys.shape), ys], axis=2)
        colour, width = (_colour(number), 1.4) if number < len(blocks) else ("#c4c4c4", 0.7)
        ax.add_collection(lines(segments, colors=colour, linewidths=width))
    ax.set(xlim=(-0.45, 1.45), ylim=(1, 0))
    ax.set_axis_off()
    _add_legend(ax, blocks)
    return ax


def _axes(ax: Any, inches: tuple[float, float]) -> Any:
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plotting")
        return pyplot.subplots(figsize=inches, layout="constrained")[1]
    if not isinstance(ax, require("matplotlib.axes", "plotting").Axes):
        raise TypeError(f"ax must be a Matplotlib Axes, not {type(ax).__name__}")
    return ax


def _colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def _plain(labels: Labels) -> list[str]:
    """Short, on one line, and with nothing that an SVG file cannot hold."""
    texts = [re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", " ", str(v)) for v in labels.tolist()]
    return [t if len(t) <= _LABEL_LENGTH else t[: _LABEL_LENGTH - 1] + "…" for t in texts]


def _blocks(g: AnyGraph, bicliques: Any) -> list[_Block]:
    """The positions of the bicliques' labels, checked against the graph."""
    if bicliques is None or isinstance(bicliques, Biclique):
        bicliques = [bicliques] if bicliques else []
    if not isinstance(bicliques, Iterable):
        raise TypeError(f"bicliques must be a Biclique or several, not {type(bicliques).__name__}")
    chosen = list(islice(bicliques, _MAX_BICLIQUES + 1))
    if len(chosen) > _MAX_BICLIQUES:
        raise ValueError(
            f"at most {_MAX_BICLIQUES:,} bicliques can be drawn: choose some, as with "
            "largest_bicliques or a slice"
        )
    if not all(
        isinstance(b, Biclique) or (isinstance(b, tuple | list) and len(b) == 2) for b in chosen
    ):
        raise TypeError("each biclique must be a Biclique or a (left, right) pair of labels")
    lefts = _positions(g._row_labels, g._rows.n_rows, [left for left, _ in chosen])
    rights = _positions(g._column_labels, g._rows.n_columns, [right for _, right in chosen])
    blocks = [block for block in zip(lefts, rights, strict=True) if all(map(len, block))]
    for number, (rows, columns) in enumerate(blocks):
        if g._rows.submatrix(rows, columns).n_entries < len(rows) * len(columns):
            raise ValueError(f"biclique {number} is not one of this graph: it lacks some edges")
    return blocks


def _positions(labels: Labels | None, count: int, sides: list[Any]) -> list[NDArray[np.int32]]:
    names = labels_at(labels, np.arange(count if sides else 0)).tolist()
    place_of = dict(zip(names, range(count), strict=False))
    if len(place_of) < len(names):
        raise ValueError("some vertices share a label, so the bicliques cannot be placed")
    try:
        return [np.unique(np.array([place_of[v] for v in side], np.int32)) for side in sides]
    except KeyError as error:
        raise ValueError(f"a biclique holds {error.args[0]!r:.60}, which is no vertex") from None


def _shown(csr: Csr, sides: list[NDArray[Any]], crop: bool | None) -> NDArray[np.int32]:
    """One side's vertices in the order to draw them: by biclique, and then by falling degree."""
    # In a Gray code's order, vertices that two bicliques share lie where the two meet.
    is_odd = np.zeros(csr.n_rows, bool)
    is_chosen = is_odd.copy()
    members = np.unique(np.concatenate(sides)) if sides else np.empty(0, np.int32)
    keys = []
    for side in sides:
        is_odd[side] ^= True
        is_chosen[side] = True
        keys.append(~is_odd[members])
    degrees = csr.degrees()
    members = members[np.lexsort([-degrees[members], *reversed(keys)])]
    if sides and (crop or (crop is None and 10 * len(members) < csr.n_rows > _MAX_TICKS)):
        return members.astype(np.int32)
    others = np.flatnonzero(~is_chosen)
    others = others[np.argsort(-degrees[others], kind="stable")]
    return np.concatenate([members, others]).astype(np.int32)


def _pixels(
    csr: Csr, rows: NDArray[np.int32], columns: NDArray[np.int32], blocks: list[_Block]
) -> NDArray[Any]:
    """An RGB image, in which a pixel of several cells is darker the more edges it holds."""
    to_rgb = require("matplotlib.colors", "plotting").to_rgb
    height, width = (int(np.clip(len(shown), 1, _MAX_PIXELS)) for shown in (rows, columns))
    pixel_of = []
    for shown, count, size in ((rows, csr.n_rows, height), (columns, csr.n_columns, width)):
        pixel_of.append(np.full(count, -1))
        pixel_of[-1][shown] = np.arange(len(shown)) * size // max(len(shown), 1)
    ys, xs = pixel_of[0][csr.entry_rows()], pixel_of[1][csr.indices]
    is_shown = (ys >= 0) & (xs >= 0)
    counts = np.bincount((ys * width + xs)[is_shown], minlength=height * width)
    depth = np.log(np.maximum(counts, 1)) / np.log(max(counts.max(), 16))
    shade = np.where(counts > 0, to_rgb(_GREY)[0] * (1.15 - depth), 1.0)
    image = np.repeat(shade.reshape(height, width, 1), 3, axis=2)
    for number, (block_rows, block_columns) in reversed(list(enumerate(blocks))):
        cells = np.ix_(np.unique(pixel_of[0][block_rows]), np.unique(pixel_of[1][block_columns]))
        image[cells] = to_rgb(_colour(number))
    return image


def _add_legend(ax: Any, blocks: list[_Block]) -> None:
    if 0 < len(blocks) <= len(_COLOURS):
        patch = require("matplotlib.patches", "plotting").Patch
        keys = [
            patch(color=_colour(number), label=f"{len(rows):,} × {len(columns):,}")
            for number, (rows, columns) in enumerate(blocks)
        ]
        ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def _size_counts(counts: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The left sizes, right sizes and counts of the sizes that occur."""
    if isinstance(counts, Bicliques):
        sizes = np.column_stack([counts.left_sizes, counts.right_sizes])
        sizes, tallies = np.unique(sizes, axis=0, return_counts=True)
    elif isinstance(counts, Mapping | BicliqueCounts):
        counts = dict(counts.items())
        sizes = np.array(list(counts), int).reshape(-1, 2)
        tallies = np.array(list(counts.values()), object)
    else:
        raise TypeError(f"expected counts by size or Bicliques, not {type(counts).__name__}")
    values = np.array([whole_number("a count", value, 0) for value in tallies], object)
    occurs = (values > 0) & (sizes > 0).all(axis=1)
    return sizes[occurs, 0], sizes[occurs, 1], values[occurs]


def _size_bins(sizes: NDArray[Any]) -> NDArray[Any]:
    """The edges between bins, each halfway between two sizes."""
    least, most = (int(sizes.min()), int(sizes.max())) if len(sizes) else (1, 1)
    if most - least < _MAX_TICKS:
        return np.arange(least, most + 2) - 0.5
    return np.unique(np.geomspace(least, most + 1, 50).round()) - 0.5
