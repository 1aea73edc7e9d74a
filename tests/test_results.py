import sys

import numpy as np
import pytest

import bicliques as bq
from tests.support import crown


@pytest.fixture
def found():
    return bq.maximal_bicliques(crown(4))


def test_it_is_a_sequence(found):
    listed = list(found)
    assert len(listed) == len(set(listed)) == 14
    assert found[-1] == listed[13]
    assert found[3] in found
    assert list(found[11:2:-3]) == listed[11:2:-3]
    assert list(found[[5, -1, 5]]) == [listed[5], listed[13], listed[5]]
    assert list(found[found.left_sizes == 2]) == [b for b in listed if len(b.left) == 2]
    assert len(found[[]]) == len(found[20:]) == 0
    with pytest.raises(IndexError):
        found[14]


def test_sizes_and_weight(found):
    assert found.left_sizes.tolist() == [len(left) for left, _ in found]
    assert found.right_sizes.tolist() == [len(right) for _, right in found]
    assert found.weight == 14 * 4


def test_factors_count_the_bicliques_on_each_edge(found):
    left, right = found.to_scipy()
    assert (left.shape, right.shape) == ((4, 14), (14, 4))
    assert np.array_equal((left @ right).toarray(), 4 * crown(4))


def test_to_pandas():
    frame = bq.maximal_bicliques(bq.BipartiteGraph.from_sets({"a": ["x", "y"]})).to_pandas()
    assert frame.to_dict("records") == [
        {"left": ["a"], "right": ["x", "y"], "left_size": 1, "right_size": 2}
    ]
    assert bq.maximal_bicliques([[0]]).to_pandas().shape == (0, 4)


def test_labels_stay_text_when_shown():
    found = bq.maximal_bicliques(bq.BipartiteGraph.from_edges([("<b>", "\x1b[2J")]))
    assert "&lt;b&gt;" in found._repr_html_()
    assert "<b>" not in found._repr_html_()
    assert "\x1b" not in repr(found)


def test_a_long_result_is_shown_briefly():
    assert len(repr(bq.maximal_bicliques(crown(12))).splitlines()) == 12


def test_a_missing_package_names_its_extra(monkeypatch, found):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"bicliques\[pandas\]"):
        found.to_pandas()
