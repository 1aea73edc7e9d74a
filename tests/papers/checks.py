"""What the tests of the papers share."""

from contextlib import contextmanager
from unittest import mock

import numpy as np


def assert_biclique(matrix, found, sizes):
    left, right = found
    assert (len(set(left.tolist())), len(set(right.tolist()))) == (len(left), len(right))
    assert (len(left), len(right)) in sizes
    assert np.asarray(matrix)[np.ix_(left, right)].all()


@contextmanager
def answers_of(owner, name):
    """Collect what a function returns, to show which branch a call took."""
    original, answers = getattr(owner, name), []

    def spy(*args, **kwargs):
        answers.append(original(*args, **kwargs))
        return answers[-1]

    with mock.patch.object(owner, name, spy):
        yield answers


def dense(g):
    return g.to_scipy().toarray() > 0
