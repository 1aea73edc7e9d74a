# The integer types of every kernel, and bit tricks under their names.

from libc.stdint cimport int32_t, int64_t, uint64_t

ctypedef int32_t vertex_t
ctypedef int64_t offset_t
ctypedef uint64_t word_t

cdef extern from "intrinsics.h" nogil:
    int popcount "bq_popcount"(word_t word)
    int lowest_bit "bq_lowest_bit"(word_t nonzero_word)
    int highest_bit "bq_highest_bit"(word_t nonzero_word)
    int64_t atomic_add "bq_atomic_add"(int64_t* cell, int64_t amount)  # returns the old value
    int64_t atomic_load "bq_atomic_load"(int64_t* cell)
    void atomic_store "bq_atomic_store"(int64_t* cell, int64_t value)
    bint atomic_swap_if "bq_atomic_swap_if"(int64_t* cell, int64_t old, int64_t value)
    void prefetch "bq_prefetch"(const void* address)
    double seconds "bq_seconds"()


cdef inline word_t single_bit(offset_t position) noexcept nogil:
    return (<word_t>1) << (position & 63)


cdef inline word_t low_bits(int count) noexcept nogil:
    return ~(<word_t>0) if count >= 64 else single_bit(count) - 1


cdef inline word_t without_lowest_bit(word_t word) noexcept nogil:
    return word & (word - 1)


cdef inline offset_t words_for(offset_t n_bits) noexcept nogil:
    return (n_bits + 63) >> 6


cdef inline bint has_bit(const word_t* bits, offset_t position) noexcept nogil:
    return (bits[position >> 6] >> (position & 63)) & 1


cdef inline void set_bit(word_t* bits, offset_t position) noexcept nogil:
    bits[position >> 6] |= single_bit(position)


cdef inline void clear_bit(word_t* bits, offset_t position) noexcept nogil:
    bits[position >> 6] &= ~single_bit(position)


cdef inline word_t scrambled(word_t word) noexcept nogil:
    """A bijective hash (the SplitMix64 finaliser); of a counter, a random stream."""
    word += 0x9E3779B97F4A7C15ULL
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)
