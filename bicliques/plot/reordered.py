"""The matrix, with bicliques as coloured blocks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bicliques._core.csr import Csr
from bicliques.graphs.coerce import GraphLike, as_graph
from bicliques.graphs.labels import labels_at
from bicliques.graphs.optional import require
from bicliques.plot.blocks import Block, blocks_in, drawing_order
from bicliques.plot.style import MAX_TICKS, add_legend, axes_to_use, colour_of, plain_texts

_GREY = "#9a9a9a"
_MAX_PIXELS = 500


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
    blocks = blocks_in(g, bicliques)
    rows = drawing_order(g._rows, [block[0] for block in blocks], crop)
    columns = drawing_order(g._columns, [block[1] for block in blocks], crop)
    ax = axes_to_use(
        ax, (np.clip(3.5 + 0.2 * len(columns), 5, 10), np.clip(2 + 0.2 * len(rows), 3, 9))
    )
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
        if len(shown) <= MAX_TICKS:
            size = 9 if len(shown) <= 35 else 7
            texts = plain_texts(labels_at(labels, shown))
            axis.set_ticks(range(len(shown)), texts, fontsize=size, parse_math=False, usetex=False)
            axis.set_ticks(np.arange(len(shown) - 1) + 0.5, minor=True)
            axis.grid(True, "minor", color="white", linewidth=1)
            axis.set_tick_params("both", length=0)
            if noun == "columns" and max(map(len, texts), default=0) * len(texts) > 45:
                axis.set_tick_params(labelrotation=90)
        if len(shown) < total or len(shown) > MAX_TICKS:
            part = f"{len(shown):,} of " if len(shown) < total else ""
            axis.set_label_text(f"{part}{total:,} {noun}")
    add_legend(ax, blocks)
    return ax


def _pixels(
    csr: Csr, rows: NDArray[np.int32], columns: NDArray[np.int32], blocks: list[Block]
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
        image[cells] = to_rgb(colour_of(number))
    return image
