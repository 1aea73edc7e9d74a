import json

import numpy as np
import pytest
import scipy.io

from bicliques.io import read_bipartite, read_graph
from tests.files.helpers import edges_of, named
from tests.support import ROOT, names_with, shared_file

NAMES = names_with("n_edges", "formats")


def expected(name):
    answers = json.loads(shared_file("formats", "expected.json").read_text())[name]
    return read_graph if answers["kind"] == "general" else read_bipartite, answers


@pytest.mark.parametrize("name", NAMES)
def test_published_files_need_no_options(name):
    read, answers = expected(name)
    matrix = (g := read(shared_file("formats", name))).to_scipy()
    found = {"kind": answers["kind"], "n_edges": g.n_edges}
    if read is read_graph:
        found["max_degree"] = matrix.sum(axis=1).max()
    else:
        found["max_left_degree"] = matrix.sum(axis=1).max()
        found["max_right_degree"] = matrix.sum(axis=0).max()
    assert found == answers


@pytest.mark.parametrize("name", NAMES)
def test_the_content_alone_tells_the_format(name):
    read, _ = expected(name)
    path = shared_file("formats", name)
    assert edges_of(read(named(path.read_bytes(), "download"))) == edges_of(read(path))


@pytest.mark.parametrize("name", ["bcspwr01.mtx", "lp_afiro.mtx", "zenios.mtx"])
def test_matrix_market_agrees_with_scipy(name):
    path = shared_file("formats", name)
    ours = read_bipartite(path).to_scipy()
    assert ((ours != 0) != (scipy.io.mmread(path).tocsr() != 0)).nnz == 0


def test_the_example_is_the_southern_women():
    davis = pytest.importorskip("networkx").davis_southern_women_graph()
    g = read_bipartite(ROOT / "examples" / "southern_women.csv")
    assert edges_of(g) == set(davis.edges)
    assert np.array_equal(g.right_labels, davis.graph["bottom"])
