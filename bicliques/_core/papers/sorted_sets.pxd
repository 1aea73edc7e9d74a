# Small steps on short arrays of vertices.

from bicliques._core.basics cimport offset_t, vertex_t
from bicliques._core.buffers cimport Buffer, room_for


cdef inline void insert_in_order(vertex_t* ascending, offset_t size, vertex_t value) noexcept nogil:
    """One step of an insertion sort: there must be room for `size` + 1."""
    while size and ascending[size - 1] > value:
        ascending[size] = ascending[size - 1]
        size -= 1
    ascending[size] = value


cdef inline int push_all(Buffer buffer, const vertex_t* values, offset_t count) except -1 nogil:
    cdef vertex_t* end = <vertex_t*>room_for(buffer, count)
    cdef offset_t i
    for i in range(count):
        end[i] = values[i]
    buffer.size += count
    return 0


cdef inline void first_combination(vertex_t* places, vertex_t k) noexcept nogil:
    cdef vertex_t i
    for i in range(k):
        places[i] = i


cdef inline bint next_combination(vertex_t* places, vertex_t k, vertex_t n) noexcept nogil:
    """Step to the next `k` of `n` places in lexicographic order, if there is one."""
    cdef vertex_t i = k - 1, j
    while i >= 0 and places[i] == n - k + i:
        i -= 1
    if i < 0:
        return False
    places[i] += 1
    for j in range(i + 1, k):
        places[j] = places[j - 1] + 1
    return True
