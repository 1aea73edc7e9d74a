import math
from collections import Counter
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bicliques as bq
from bicliques import generators
from bicliques.papers import de_berg
from tests.oracles import papers as oracle
from tests.papers.checks import answers_of
from tests.support import adjacencies, as_pairs, assert_interruptible, matrices


def three_classes(seed):
    """Rows of 3 or 4, of about 20, and of about 90 points, which meet in the first columns."""
    rng = np.random.default_rng(seed)
    matrix = np.zeros((20, 100), bool)
    matrix[:3] = rng.random((3, 100)) < 0.9
    for row in range(3, 20):
        size, width = (rng.integers(18, 22), 25) if row < 7 else (rng.integers(3, 5), 6)
        matrix[row, rng.choice(width, size, replace=False)] = True
    return rng.permutation(matrix)


def reported(g, l, batch_size=7):
    batches = list(de_berg.iter_square_bicliques(g, l, batch_size=batch_size))
    assert all(0 < len(batch) <= batch_size for batch in batches)
    assert all((np.diff(side) > 0).all() for b in chain(*batches) for side in b)
    return as_pairs(chain(*batches))


@given(matrices(), st.integers(1, 4))
@settings(max_examples=120)
def test_counts_and_reports_equal_brute_force(matrix, l):
    expected = oracle.bicliques_of_size(oracle.neighbourhoods(matrix), l, l)
    assert de_berg.count_square_bicliques(matrix, l) == len(expected)
    assert Counter(reported(matrix, l, 50)) == Counter(expected)


@given(adjacencies(8), st.integers(1, 3))
def test_a_general_graph_has_each_biclique_once(matrix, l):
    N = oracle.neighbourhoods(matrix)
    expected = set(map(frozenset, oracle.bicliques_of_size(N, l, l)))
    assert de_berg.count_square_bicliques(bq.Graph(matrix), l) == len(expected)
    assert Counter(map(frozenset, reported(bq.Graph(matrix), l))) == Counter(expected)
    assert de_berg.contains_biclique(bq.Graph(matrix), l, 3) == oracle.has_biclique(N, l, 3)


@pytest.mark.parametrize("l", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_every_size_class_takes_part(seed, l):
    matrix = three_classes(seed)
    with answers_of(de_berg, "_partition") as partitions:
        count = de_berg.count_square_bicliques(matrix, l)
    S, L, very_large = (set(np.flatnonzero(part.degrees())) for part in partitions[0][:3])
    assert (len(S), len(L), len(very_large)) == (13, 4, 3)
    expected = oracle.bicliques_of_size(oracle.neighbourhoods(matrix), l, l)
    kinds = {tuple(bool(xs & part) for part in (S, L, very_large)) for xs, _ in expected}
    assert kinds >= {(True, True, False), (True, False, True), (False, True, True)}
    assert count == len(expected)
    if l == 2:
        assert Counter(reported(matrix, l, 1000)) == Counter(expected)


@given(matrices(), st.integers(1, 4), st.integers(1, 7))
@settings(max_examples=200)
def test_theorem_1_in_either_orientation(matrix, l, m):
    N = oracle.neighbourhoods(matrix)
    expected = oracle.has_biclique(N, l, m) or oracle.has_biclique(N, m, l)
    assert de_berg.contains_biclique(matrix, l, m) is expected


@pytest.mark.parametrize(
    ("matrix", "past_lemma_2", "after_sorting"),
    [
        (np.ones((12, 12)), True, []),
        (np.ones((2, 3)), False, [True]),
        (np.ones((3, 2)), False, [True]),
        (~np.eye(4, dtype=bool), False, [False]),
    ],
)
def test_lemma_2s_exit_and_the_sort_are_each_reached(matrix, past_lemma_2, after_sorting):
    with (
        answers_of(de_berg, "_is_past_lemma_2") as exits,
        answers_of(de_berg, "_has_adjacent_grids") as sorts,
    ):
        assert de_berg.contains_biclique(matrix, 2, 3) == any([past_lemma_2, *after_sorting])
    assert (exits, sorts) == ([past_lemma_2], after_sorting)


@given(matrices(6, 6), st.integers(1, 3))
def test_points_may_have_any_coordinates(matrix, l):
    xs, ys = np.array([-2.5, 0, 1e-9, 0.1, 0.7, 1e300]), np.array([9, -1, 3.5, 3.25, 0, 2**60])
    rows, columns = np.nonzero(matrix)
    points = np.tile(np.column_stack([xs[rows], ys[columns]]), (2, 1))
    assert de_berg.count_subgrids(points, l) == de_berg.count_square_bicliques(matrix, l)
    assert de_berg.contains_subgrid(points, l, 3) == de_berg.contains_biclique(matrix, l, 3)


def test_equal_coordinates_of_different_types_and_missing_ones():
    assert de_berg.count_subgrids([(0.0, 1), (-0.0, 2), (5, 1.0), (5.0, 2)], 2) == 1
    with pytest.raises(ValueError, match="missing"):
        de_berg.count_subgrids([(0.0, math.nan)], 1)


def test_keys_of_several_digits():
    g = generators.random_bipartite(60, 5000, 0.01, seed=0)
    overlaps = np.triu((g.to_scipy() @ g.to_scipy().T).toarray(), 1)
    assert de_berg.count_square_bicliques(g, 2) == (overlaps * (overlaps - 1) // 2).sum() > 0


def test_reporting_is_lazy():
    batches = de_berg.iter_square_bicliques(np.ones((3000, 4)), 4, batch_size=5)
    assert len(next(batches)) == 5
    assert de_berg.count_square_bicliques(np.ones((200_000, 4)), 4) == math.comb(200_000, 4) > 2**64


def test_too_many_columns_are_refused():
    g = generators.complete_bipartite(100, 100)
    with pytest.raises(MemoryError, match="count_bicliques"):
        de_berg.count_square_bicliques(g, 20)
    with pytest.raises(MemoryError, match="find_biclique"):
        de_berg.contains_biclique(g, 20, 30)
    with pytest.raises(MemoryError, match="iter_maximal_bicliques"):
        de_berg.iter_square_bicliques(g, 20)
    assert de_berg.count_square_bicliques(g, 10**30) == 0
    assert not de_berg.contains_biclique(g, 2, 10**30)


def test_ctrl_c():
    g = generators.complete_bipartite(400, 400)
    assert_interruptible(lambda: de_berg.count_square_bicliques(g, 2))
