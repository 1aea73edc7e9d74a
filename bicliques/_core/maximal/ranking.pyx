"""The graph as the search wants it: items ranked by ascending degree, in linear time.

An item can then only be beaten by a lower one that has exactly its rows, which a hash finds.
"""

from libc.string cimport memcmp

import numpy as np

from bicliques._core.basics cimport highest_bit, low_bits, offset_t, word_t
from bicliques._core.control cimport beat
from bicliques._core.csr cimport degree_of, row_of


def wedge_counts(Csr matrix):
    """The sums of squared degrees over the rows and over the columns."""
    cdef Arena arena = Arena()
    cdef vertex_t* degrees = arena.vertices(matrix.n_columns)
    cdef double of_rows = 0, of_columns = 0
    cdef offset_t at
    cdef vertex_t vertex
    with nogil:
        for at in range(matrix.n_entries):
            degrees[matrix.entries[at]] += 1
        for vertex in range(matrix.n_rows):
            of_rows += <double>degree_of(matrix, vertex) * degree_of(matrix, vertex)
        for vertex in range(matrix.n_columns):
            of_columns += <double>degrees[vertex] * degrees[vertex]
    return of_rows, of_columns


cdef class RankedGraph:
    """Results name an item or a row by its entry in the ascending ids, or by position if None."""

    def __cinit__(
        self, Csr items, const vertex_t[::1] item_ids, const vertex_t[::1] row_ids,
        bint is_general, Pulse pulse,
    ):
        cdef vertex_t at, name
        self.arena, self.items, self.is_general = Arena(), items, is_general
        self.n_items = items.n_rows
        self.order = np.empty(<offset_t>self.n_items + 1, np.int32)
        cdef vertex_t[::1] order = self.order
        self.item_at = &order[0]
        self.order = self.order[:self.n_items]
        self.rank_of = self.arena.vertices(self.n_items)
        self.item_names = self.arena.vertices(self.n_items)
        self.row_names = self.arena.vertices(items.n_columns)
        self.is_repeat = <char*>self.arena.zeros(self.n_items, 1)
        with nogil:
            self.rank_by_degree()
            self.mark_repeats(pulse)
        self.rows = items.transposed(self.order)
        for at in range(self.n_items):
            name = self.item_names[self.rank_of[at]] = at if item_ids is None else item_ids[at]
            self.n_ids = max(self.n_ids, name + 1)
        for at in range(items.n_columns):
            name = self.row_names[at] = at if row_ids is None else row_ids[at]
            self.n_ids = max(self.n_ids, name + 1)

    cdef int rank_by_degree(self) except -1 nogil:
        cdef vertex_t item, degree, largest = 0
        for item in range(self.n_items):
            largest = max(largest, degree_of(self.items, item))
        cdef vertex_t* starts = self.arena.vertices(<offset_t>largest + 2)
        for item in range(self.n_items):
            starts[degree_of(self.items, item) + 1] += 1
        for degree in range(largest):
            starts[degree + 1] += starts[degree]
        for item in range(self.n_items):
            degree = degree_of(self.items, item)
            self.rank_of[item] = starts[degree]
            self.item_at[starts[degree]] = item
            starts[degree] += 1
        return 0

    cdef int mark_repeats(self, Pulse pulse) except -1 nogil:
        """Items of one row are left out: the search sees at a glance if they repeat."""
        cdef offset_t n_hashed = 1
        cdef vertex_t item, other, degree, at
        for item in range(self.n_items):
            n_hashed += degree_of(self.items, item) > 1
        cdef int n_bits = highest_bit(n_hashed) + 2
        cdef vertex_t* slots = self.arena.vertices((<offset_t>1) << n_bits)  # item + 1
        cdef const vertex_t* rows
        cdef word_t slot
        for item in range(self.n_items):
            rows, degree = row_of(self.items, item), degree_of(self.items, item)
            if degree < 2:
                continue
            slot = 0
            for at in range(degree):
                slot = (slot + <word_t>rows[at] + 1) * 0x9E3779B97F4A7C15ULL
                slot ^= slot >> 32
            slot >>= 64 - n_bits
            while slots[slot]:
                other = slots[slot] - 1
                if degree_of(self.items, other) == degree and not memcmp(
                    rows, row_of(self.items, other), degree * sizeof(vertex_t)
                ):
                    self.is_repeat[self.rank_of[item]] = True
                    break
                slot = (slot + 1) & low_bits(n_bits)
            slots[slot] = item + 1
            beat(pulse, degree + 16)
        return 0
