# Sets of vertices as `width` words of bits.

from bicliques._core.basics cimport (
    lowest_bit, offset_t, popcount, vertex_t, without_lowest_bit, word_t,
)


cdef inline vertex_t count_shared(
    const word_t* one, const word_t* other, offset_t width
) noexcept nogil:
    cdef vertex_t count = 0
    cdef offset_t word
    if width == 1:
        return popcount(one[0] & other[0])
    for word in range(width):
        count += popcount(one[word] & other[word])
    return count


cdef inline bint overlap(const word_t* one, const word_t* other, offset_t width) noexcept nogil:
    cdef offset_t word
    for word in range(width):
        if one[word] & other[word]:
            return True
    return False


cdef inline bint includes(const word_t* whole, const word_t* part, offset_t width) noexcept nogil:
    cdef offset_t word
    for word in range(width):
        if part[word] & ~whole[word]:
            return False
    return True


cdef inline vertex_t list_bits(const word_t* bits, offset_t width, vertex_t* out) noexcept nogil:
    cdef vertex_t count = 0
    cdef offset_t word
    cdef word_t rest
    for word in range(width):
        rest = bits[word]
        while rest:
            out[count] = <vertex_t>(64 * word + lowest_bit(rest))
            count += 1
            rest = without_lowest_bit(rest)
    return count
