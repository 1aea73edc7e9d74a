from bicliques._core.basics cimport offset_t, vertex_t


cdef class Csr:
    cdef readonly vertex_t n_rows
    cdef readonly vertex_t n_columns
    cdef readonly offset_t n_entries
    cdef readonly object indptr
    cdef readonly object indices
    cdef const offset_t* starts    # the data of indptr
    cdef const vertex_t* entries   # the data of indices

    cdef Csr copy_rows(self, const vertex_t* rows, offset_t count)


cdef inline const vertex_t* row_of(Csr csr, vertex_t row) noexcept nogil:
    return csr.entries + csr.starts[row]


cdef inline vertex_t degree_of(Csr csr, vertex_t row) noexcept nogil:
    return <vertex_t>(csr.starts[row + 1] - csr.starts[row])


cdef inline offset_t count_below(
    const vertex_t* ascending, offset_t size, vertex_t value
) noexcept nogil:
    """How many entries are less than `value`: its position, if it is there."""
    cdef offset_t low = 0, half
    while size > 1:
        half = size >> 1
        low += half if ascending[low + half - 1] < value else 0
        size -= half
    return low + (size == 1 and ascending[low] < value)


cdef inline bint has_entry(Csr csr, vertex_t row, vertex_t column) noexcept nogil:
    cdef offset_t position = count_below(row_of(csr, row), degree_of(csr, row), column)
    return position < degree_of(csr, row) and row_of(csr, row)[position] == column
