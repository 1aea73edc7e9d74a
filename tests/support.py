"""Inputs and checks that many test files share."""

import json
import os
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from hypothesis import strategies as st

import bicliques as bq

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("BICLIQUES_DATA", ROOT.parent / "shared"))


def shared_file(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"{'/'.join(parts)} not found: set BICLIQUES_DATA to the folder that holds it")
    return path


def names_with(field, folder="data"):
    """The real graphs whose verified answers include `field`, to parametrize a test."""
    path = SHARED / folder / "expected.json"
    if not path.exists():
        return [pytest.param(None, marks=pytest.mark.skip("no real data: set BICLIQUES_DATA"))]
    return [name for name, answers in json.loads(path.read_text()).items() if field in answers]


def real_graph(name):
    """A benchmark graph and its verified answers."""
    expected = json.loads(shared_file("data", "expected.json").read_text())[name]
    matrix = scipy.sparse.load_npz(shared_file("data", f"{name}.npz"))
    return (bq.Graph if expected["kind"] == "general" else bq.BipartiteGraph)(matrix), expected


def crown(n):
    return ~np.eye(n, dtype=bool)


@st.composite
def matrices(draw, max_rows=8, max_columns=8, min_rows=0, min_columns=0):
    """Boolean matrices of any density, some with repeated rows and columns, and some with hubs."""
    shape = draw(st.integers(min_rows, max_rows)), draw(st.integers(min_columns, max_columns))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    matrix = rng.random(shape) < draw(st.sampled_from([0.5, 0.1, 0.3, 0.7, 0.9]))
    for _ in range(2):
        matrix = matrix.T
        if matrix.size and draw(st.integers(0, 3)) == 3:
            matrix = matrix[rng.integers(len(matrix), size=len(matrix))]
        if matrix.size and draw(st.integers(0, 3)) == 3:
            matrix[rng.integers(len(matrix))] = rng.random(matrix.shape[1]) < 0.95
    return matrix


@st.composite
def adjacencies(draw, max_vertices=9, min_vertices=0):
    """Symmetric boolean matrices with a zero diagonal."""
    n = draw(st.integers(min_vertices, max_vertices))
    upper = np.triu(draw(matrices(n, n, n, n)), 1)
    return upper | upper.T


def as_pairs(found):
    """Bicliques as a list of (left, right) frozensets."""
    return [(frozenset(b.left.tolist()), frozenset(b.right.tolist())) for b in found]


def assert_interruptible(call, after=0.15):
    """Press Ctrl-C during a call that would otherwise run for far longer."""
    threads_before = set(threading.enumerate())
    timer = threading.Timer(after, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    # CPU time, so that a busy machine cannot fail the test.
    started = time.process_time()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, handler)
    assert time.process_time() - started < (after + 0.5) * os.cpu_count()
    assert not [t for t in set(threading.enumerate()) - threads_before if t.name == "bicliques"]
