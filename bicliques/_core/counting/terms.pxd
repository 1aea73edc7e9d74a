from libc.stdint cimport int64_t

from bicliques._core.basics cimport offset_t, vertex_t, word_t
from bicliques._core.buffers cimport Arena, Buffer

cdef enum:
    ROWS = 0
    ITEMS = 1
    # A plane holds the terms that differ only in one side's held and the other side's free
    # vertices. From any cell that `plane_at` returns, 8 more held and 64 more free ones fit.
    HELD_STEP = 8
    FREE_STEP = 32
    PLANE_WIDTH = FREE_STEP + 64
    PLANE_CELLS = (HELD_STEP + 8) * PLANE_WIDTH


cdef struct Term:
    # By side: every biclique of the term has the held vertices, and any subset of the free ones.
    vertex_t[2] held
    vertex_t[2] free


cdef struct Slot:
    word_t helds  # plus one, so that zero marks an empty slot
    word_t frees
    int64_t value


cdef class Table:
    cdef Arena arena
    cdef Slot* slots
    cdef offset_t size
    cdef int shift

    cdef int64_t* insert(self, word_t helds, word_t frees) except NULL nogil
    cdef int grow(self) except -1 nogil


cdef class Terms:
    cdef Table counts
    cdef Table plane_starts
    cdef Buffer planes

    cdef int64_t new_plane(self) except -1 nogil
    cdef int flush(self) except -1 nogil


cdef inline word_t packed(vertex_t rows, vertex_t items) noexcept nogil:
    return (<word_t>rows << 32) | <word_t>items


cdef inline Slot* slot_for(Table table, word_t helds, word_t frees) noexcept nogil:
    """The slot that has the key, or the empty one where it belongs."""
    cdef word_t mixed = helds * 0x9E3779B97F4A7C15ULL + frees * 0xC2B2AE3D27D4EB4FULL
    cdef word_t place = ((mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9ULL) >> table.shift
    while table.slots[place].helds and (
        (table.slots[place].helds ^ helds) | (table.slots[place].frees ^ frees)
    ):
        place = (place + 1) & (~(<word_t>0) >> table.shift)
    return table.slots + place


cdef inline int64_t* value_at(Table table, word_t helds, word_t frees) except NULL nogil:
    cdef Slot* slot = slot_for(table, helds + 1, frees)
    return &slot.value if slot.helds else table.insert(helds + 1, frees)


cdef inline int add_term(Terms terms, const Term* term, int64_t times) except -1 nogil:
    cdef int64_t* count = value_at(
        terms.counts,
        packed(term.held[ROWS], term.held[ITEMS]),
        packed(term.free[ROWS], term.free[ITEMS]),
    )
    count[0] += times
    return 0


cdef inline int64_t* plane_at(Terms terms, const Term* term, int side) except NULL nogil:
    """The count of `term`. With h more held on `side` and f more free on the other side, the count
    is h * PLANE_WIDTH + f cells on. It is valid until the next call."""
    cdef vertex_t held = term.held[side], free = term.free[1 - side]
    cdef word_t helds = packed((held & -HELD_STEP) | side, term.held[1 - side])
    cdef word_t frees = packed(term.free[side], free & -FREE_STEP)
    cdef Slot* slot = slot_for(terms.plane_starts, helds + 1, frees)
    cdef int64_t start = slot.value
    cdef int64_t* entry
    if not slot.helds:
        start = terms.new_plane()
        entry = terms.plane_starts.insert(helds + 1, frees)
        entry[0] = start
    start += (held & (HELD_STEP - 1)) * PLANE_WIDTH + (free & (FREE_STEP - 1))
    return <int64_t*>terms.planes.data + start
