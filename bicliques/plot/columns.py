"""A small graph as two columns of vertices."""

from typing import Any

import numpy as np

from bicliques.graphs.coerce import GraphLike, as_graph
from bicliques.graphs.labels import labels_at
from bicliques.graphs.optional import require
from bicliques.plot.blocks import blocks_in, drawing_order
from bicliques.plot.style import add_legend, axes_to_use, colour_of, plain_texts

_MAX_DRAWN = 100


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
    blocks = blocks_in(g, bicliques)
    lines = require("matplotlib.collections", "plotting").LineCollection
    ax = axes_to_use(ax, (7, max(3, 0.6 + 0.2 * longest)))
    heights = []
    for x, (csr, labels) in enumerate([(g._rows, g._row_labels), (g._columns, g._column_labels)]):
        order = drawing_order(csr, [block[x] for block in blocks], False)
        heights.append((np.argsort(order) + 0.5) / max(len(order), 1))
        ax.scatter(np.full(len(order), x), heights[x], s=22, color="#333333", zorder=3)
        style = {"ha": ("right", "left")[x], "va": "center", "parse_math": False, "usetex": False}
        for y, text in zip(
            heights[x], plain_texts(labels_at(labels, np.arange(len(order)))), strict=True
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
        colour, width = (colour_of(number), 1.4) if number < len(blocks) else ("#c4c4c4", 0.7)
        ax.add_collection(lines(segments, colors=colour, linewidths=width))
    ax.set(xlim=(-0.45, 1.45), ylim=(1, 0))
    ax.set_axis_off()
    add_legend(ax, blocks)
    return ax
