from bicliques._core.basics cimport vertex_t
from bicliques._core.buffers cimport Arena
from bicliques._core.control cimport Pulse
from bicliques._core.csr cimport Csr


cdef class RankedGraph:
    cdef Arena arena
    cdef readonly Csr items          # each item's rows
    cdef Csr rows                    # each row's items, by ascending rank
    cdef readonly vertex_t n_items
    cdef vertex_t n_ids              # above every name
    cdef bint is_general
    cdef readonly object order       # by rank: the item's row in `items`
    cdef vertex_t* item_at           # the data of `order`
    cdef vertex_t* rank_of
    cdef vertex_t* item_names        # by rank: the id to report
    cdef vertex_t* row_names
    cdef char* is_repeat             # by rank: an item of lower rank has the same rows

    cdef int rank_by_degree(self) except -1 nogil
    cdef int mark_repeats(self, Pulse pulse) except -1 nogil
