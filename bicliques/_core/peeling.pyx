"""The (α,β)-core: what is left when vertices of too low a degree are removed until none is.

Each vertex is removed once and then tells its neighbours, so the time is linear.
"""

import numpy as np

from bicliques._core.basics cimport offset_t, vertex_t
from bicliques._core.control cimport Pulse, beat
from bicliques._core.csr cimport Csr, degree_of


cdef class Side:
    cdef Csr neighbours
    cdef vertex_t least
    cdef vertex_t[::1] degrees
    cdef vertex_t[::1] doomed  # a vertex enters once, when its degree first falls short
    cdef vertex_t n_doomed

    def __cinit__(self, Csr neighbours, vertex_t least):
        cdef vertex_t vertex
        self.neighbours, self.least = neighbours, least
        self.degrees = np.empty(neighbours.n_rows, np.int32)
        self.doomed = np.empty(<offset_t>neighbours.n_rows + 1, np.int32)
        for vertex in range(neighbours.n_rows):
            self.degrees[vertex] = degree_of(neighbours, vertex)
            self.doomed[self.n_doomed] = vertex
            self.n_doomed += self.degrees[vertex] < least

    cdef int remove_doomed(self, Side other, Pulse pulse) except -1 nogil:
        cdef vertex_t vertex, neighbour
        cdef offset_t at
        while self.n_doomed:
            self.n_doomed -= 1
            vertex = self.doomed[self.n_doomed]
            for at in range(self.neighbours.starts[vertex], self.neighbours.starts[vertex + 1]):
                neighbour = self.neighbours.entries[at]
                other.doomed[other.n_doomed] = neighbour
                other.n_doomed += other.degrees[neighbour] == other.least
                other.degrees[neighbour] -= 1
            beat(pulse, degree_of(self.neighbours, vertex) + 1)
        return 0

    cdef object survivors(self):
        return np.flatnonzero(np.asarray(self.degrees) >= self.least).astype(np.int32)


def bicore(Csr rows, Csr columns, row_degree, column_degree, Pulse pulse):
    """The ascending rows and columns of the core. `columns` is the transpose of `rows`."""
    cdef Side left = Side(rows, min(row_degree, rows.n_columns + 1))
    cdef Side right = Side(columns, min(column_degree, columns.n_columns + 1))
    with nogil:
        while left.n_doomed or right.n_doomed:
            left.remove_doomed(right, pulse)
            right.remove_doomed(left, pulse)
    return left.survivors(), right.survivors()
