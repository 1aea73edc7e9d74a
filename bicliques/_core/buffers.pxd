from bicliques._core.basics cimport offset_t, vertex_t, word_t


cdef class Arena:
    cdef void* newest

    cdef void* zeros(self, offset_t count, size_t item_size) except NULL nogil
    cdef vertex_t* vertices(self, offset_t count) except NULL nogil
    cdef offset_t* offsets(self, offset_t count) except NULL nogil
    cdef word_t* words(self, offset_t count) except NULL nogil


cdef class Buffer:
    cdef char* data
    cdef readonly offset_t size
    cdef offset_t capacity
    cdef offset_t item_size
    cdef object dtype
    cdef char padding[64]  # keeps the sizes of two threads' buffers off one cache line

    cdef int grow(self, offset_t capacity) except -1 nogil


cdef inline void* room_for(Buffer buffer, offset_t count) except NULL nogil:
    """The end of the buffer, with room for `count` more items. Earlier pointers into it die."""
    if buffer.size + count > buffer.capacity:
        buffer.grow(buffer.size + count)
    return buffer.data + buffer.size * buffer.item_size


cdef inline int push_vertex(Buffer buffer, vertex_t value) except -1 nogil:
    (<vertex_t*>room_for(buffer, 1))[0] = value
    buffer.size += 1
    return 0


cdef inline int push_offset(Buffer buffer, offset_t value) except -1 nogil:
    (<offset_t*>room_for(buffer, 1))[0] = value
    buffer.size += 1
    return 0
