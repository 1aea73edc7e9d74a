"""Count how often a search reaches each term, a family of bicliques with a closed form.

A term with a held and b free rows, and h held and f free items, has C(b, p - a) · C(f, q - h)
bicliques of p rows and q items. A count moves by one for each step of a search, so 64 bits hold
it, and the large numbers are left to Python. Terms live in a hash table. In front of it stand
dense planes of neighbouring terms, so that a leaf pays for one look-up and then only increments.
"""

cimport cython
from libc.string cimport memset

import numpy as np

from bicliques._core.buffers cimport room_for

cdef enum:
    MOST_PLANES = 2048  # 25 MB


@cython.final
cdef class Table:
    """Open addressing, at most half full."""

    def __cinit__(self):
        self.arena, self.shift = Arena(), 64 - 6
        self.slots = <Slot*>self.arena.zeros(n_slots(self), sizeof(Slot))

    cdef int64_t* insert(self, word_t helds, word_t frees) except NULL nogil:
        if 2 * self.size >= n_slots(self):
            self.grow()
        cdef Slot* slot = slot_for(self, helds, frees)
        slot.helds, slot.frees = helds, frees
        self.size += 1
        return &slot.value

    cdef int grow(self) except -1 nogil:
        cdef Slot* old = self.slots
        cdef offset_t n_old = n_slots(self), index
        self.slots = <Slot*>self.arena.zeros(2 * n_old, sizeof(Slot))
        self.shift -= 1
        for index in range(n_old):
            if old[index].helds:
                slot_for(self, old[index].helds, old[index].frees)[0] = old[index]
        return 0


cdef inline offset_t n_slots(Table table) noexcept nogil:
    return <offset_t>1 << (64 - table.shift)


cdef inline Term unpacked(const Slot* slot) noexcept nogil:
    cdef Term term
    term.held[0], term.held[1] = <vertex_t>(slot.helds >> 32), <vertex_t>(slot.helds - 1)
    term.free[0], term.free[1] = <vertex_t>(slot.frees >> 32), <vertex_t>slot.frees
    return term


@cython.final
cdef class Terms:
    def __cinit__(self):
        self.counts, self.plane_starts, self.planes = Table(), Table(), Buffer(np.int64)

    cdef int64_t new_plane(self) except -1 nogil:
        if self.plane_starts.size == MOST_PLANES:
            self.flush()
        memset(room_for(self.planes, PLANE_CELLS), 0, PLANE_CELLS * sizeof(int64_t))
        self.planes.size += PLANE_CELLS
        return self.planes.size - PLANE_CELLS

    cdef int flush(self) except -1 nogil:
        """Move the planes into the hash table."""
        cdef const int64_t* cells
        cdef offset_t index
        cdef Term corner, term
        cdef int side, cell
        for index in range(n_slots(self.plane_starts)):
            if not self.plane_starts.slots[index].helds:
                continue
            corner = unpacked(self.plane_starts.slots + index)  # with the plane's own side first
            cells = <int64_t*>self.planes.data + self.plane_starts.slots[index].value
            side = corner.held[0] & 1
            term.held[1 - side], term.free[side] = corner.held[1], corner.free[0]
            for cell in range(PLANE_CELLS):
                if cells[cell]:
                    term.held[side] = corner.held[0] - side + cell // PLANE_WIDTH
                    term.free[1 - side] = corner.free[1] + cell % PLANE_WIDTH
                    add_term(self, &term, cells[cell])
        memset(self.plane_starts.slots, 0, n_slots(self.plane_starts) * sizeof(Slot))
        self.plane_starts.size = self.planes.size = 0
        return 0

    def to_array(self):
        """A row (held rows, free rows, held items, free items, count) for each term."""
        self.flush()
        found = np.empty((self.counts.size, 5), np.int64)
        cdef int64_t[:, ::1] rows = found
        cdef offset_t index, size = 0
        cdef Term term
        for index in range(n_slots(self.counts)):
            if self.counts.slots[index].value:
                term = unpacked(self.counts.slots + index)
                rows[size, 0], rows[size, 1] = term.held[ROWS], term.free[ROWS]
                rows[size, 2], rows[size, 3] = term.held[ITEMS], term.free[ITEMS]
                rows[size, 4] = self.counts.slots[index].value
                size += 1
        return found[:size]
