import io

import numpy as np
import pytest

import bicliques as bq
from bicliques import plot
from tests.support import real_graph

Figure = pytest.importorskip("matplotlib.figure").Figure
to_hex = pytest.importorskip("matplotlib.colors").to_hex

SETS = {"a": "xz", "b": "yw", "c": "xzw", "d": "yw"}
G = bq.BipartiteGraph.from_sets({name: list(members) for name, members in SETS.items()})
BLOCKS = [(["a", "c"], ["x", "z"]), (["b", "d"], ["y", "w"])]


@pytest.fixture
def ax():
    return Figure().subplots()


def test_each_cell_has_its_bicliques_colour(ax):
    assert plot.matrix(G, BLOCKS, ax=ax) is ax
    rows = [label.get_text() for label in ax.get_yticklabels()]
    columns = [label.get_text() for label in ax.get_xticklabels()]
    cells = {}
    for y, x in np.ndindex(4, 4):
        cells.setdefault(to_hex(ax.images[0].get_array()[y, x]), set()).add(rows[y] + columns[x])
    del cells["#ffffff"]
    assert list(cells.values()) == [{"ax", "az", "cx", "cz"}, {"cw"}, {"by", "bw", "dy", "dw"}]
    assert (set(rows[:2]), set(columns[:2])) == ({"a", "c"}, {"x", "z"})


def test_two_columns_draws_each_edge_between_its_labels(ax):
    assert plot.two_columns(G, BLOCKS[:1], ax=ax) is ax
    name_at = {(round(t.get_position()[0]), t.get_position()[1]): t.get_text() for t in ax.texts}
    drawn = [
        {name_at[tuple(start)] + name_at[tuple(end)] for start, end in lines.get_segments()}
        for lines in ax.collections[2:]
    ]
    assert drawn == [{"by", "bw", "cw", "dy", "dw"}, {"ax", "az", "cx", "cz"}]


@pytest.mark.parametrize("draw", [plot.matrix, plot.two_columns])
def test_labels_are_plain_text(draw, ax):
    draw(bq.BipartiteGraph.from_edges([(r"$\nonsense{$", "a\x1b<b>")]), ax=ax)
    ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert r"$\nonsense{$" in picture.getvalue()
    assert "\x1b" not in picture.getvalue()


def test_heatmaps_take_every_kind_of_count():
    def powers(counts):
        return plot.heatmap(counts, ax=Figure().subplots()).collections[0].get_array()

    ones = np.ones((3, 2))
    assert np.allclose(10 ** powers(bq.biclique_counts(ones)), [[6, 3], [6, 3], [2, 1]])
    assert powers(bq.maximal_bicliques(ones)).tolist() == [[0.0]]
    assert powers({(1, 1): 10**400, (2, 2): 10}).tolist() == [[400, None], [None, 1]]
    assert np.isclose((10 ** powers({(1, q): 1 for q in range(1, 5000)})).sum(), 4999)
    assert powers({}).count() == 0


@pytest.mark.parametrize("draw", [plot.matrix, plot.two_columns])
def test_empty_and_general_graphs(draw, ax):
    assert draw(np.zeros((0, 0)), ax=ax) is ax
    square = bq.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 1)])
    legend = draw(square, bq.maximal_bicliques(square), ax=ax).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["2 × 2"]


def test_a_large_graph_is_binned_or_cropped(ax):
    g, _ = real_graph("marvel")
    assert plot.matrix(g, ax=ax).images[0].get_array().shape == (500, 500, 3)
    best = bq.maximum_biclique(g, min_left=5, min_right=5)
    assert plot.matrix(g, best, ax=ax).get_ylabel() == f"{len(best.left)} of {g.n_left:,} rows"
    with pytest.raises(ValueError, match="draw the matrix instead"):
        plot.two_columns(g, ax=ax)


@pytest.mark.parametrize(
    ("bicliques", "error", "message"),
    [
        ([(["a"], ["q"])], ValueError, "'q', which is no vertex"),
        ([(["a"], ["y"])], ValueError, "lacks some edges"),
        (BLOCKS * 501, ValueError, "at most 1,000"),
        ([3], TypeError, "pair of labels"),
    ],
)
def test_bicliques_are_checked(bicliques, error, message, ax):
    with pytest.raises(error, match=message):
        plot.matrix(G, bicliques, ax=ax)
