"""Look for a smaller cover of each dense connected component, on bit matrices.

One step does all the work: `grow` widens a biclique to take in most of the edges that are still
open. From single vertices it builds a greedy cover. A part is then kept only as its *core*, the
ends of the edges that it was first to cover, and the cores are grown again in another order, as
in iterated greedy colouring. A pass never adds a part, and drops those left with nothing to do.
The work on a component is limited to a constant for each of its edges.
"""

cimport cython
from libc.stdint cimport INT64_MIN
from libc.string cimport memcpy, memset

from bicliques._core.basics cimport (
    has_bit, lowest_bit, offset_t, popcount, scrambled, set_bit, vertex_t, without_lowest_bit,
    word_t, words_for,
)
from bicliques._core.buffers cimport Arena, Buffer, push_vertex, room_for
from bicliques._core.control cimport Pulse, advance, beat
from bicliques._core.csr cimport Csr, degree_of, row_of
from bicliques._core.decomposing.parts cimport Parts

import numpy as np

cdef enum:
    FIRST_CREDIT = 1 << 16
    CREDIT_PER_EDGE = 2000
    IDLE_PASSES = 24

# One side of a component. In a general graph the two share their vertices and their matrices.
cdef struct Shore:
    const vertex_t* vertices
    vertex_t size
    offset_t width  # words in a set of these vertices
    offset_t row_width  # words in a set of the other shore's
    offset_t place  # of its set within a core
    word_t* edges
    word_t* open_edges


cdef inline vertex_t count_common(
    const word_t* one, const word_t* other, offset_t width
) noexcept nogil:
    cdef vertex_t count = 0
    cdef offset_t word
    for word in range(width):
        count += popcount(one[word] & other[word])
    return count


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


@cython.final
cdef class Search:
    """`vertices` and `parts` list the vertices and the known parts of each component, by number."""

    cdef Csr adjacency, vertices, parts_of, sides
    cdef vertex_t n_left
    cdef Pulse pulse
    cdef Arena arena
    cdef readonly Parts parts
    cdef Shore shores[2]
    cdef Buffer matrices
    cdef Buffer cores  # each is a set of the first shore, then one of the second
    cdef offset_t core_width, n_cores, n_open, credit
    cdef word_t n_draws
    # These have an item, or a bit, for each vertex of the graph.
    cdef vertex_t* position  # on its shore
    cdef vertex_t* listed
    cdef vertex_t* joined
    cdef vertex_t* candidates
    cdef vertex_t* weights  # open edges from the joined rows to each column
    cdef word_t* columns
    cdef word_t* best_columns
    cdef vertex_t n_joined, n_candidates

    def __cinit__(
        self, Csr adjacency, vertex_t n_left, Csr vertices, Csr parts_of, Csr sides, Pulse pulse
    ):
        cdef vertex_t n = adjacency.n_rows
        self.adjacency, self.n_left, self.vertices = adjacency, n_left, vertices
        self.parts_of, self.sides, self.pulse = parts_of, sides, pulse
        self.arena, self.parts = Arena(), Parts(n)
        self.matrices, self.cores = Buffer(np.uint64), Buffer(np.uint64)
        self.position, self.listed = self.arena.vertices(n), self.arena.vertices(n)
        self.joined, self.candidates = self.arena.vertices(n), self.arena.vertices(n)
        self.weights = self.arena.vertices(n)
        self.columns = self.arena.words(words_for(n))
        self.best_columns = self.arena.words(words_for(n))

    def improve(self, const vertex_t[::1] components):
        """Add to `parts` a cover of each of these components, no larger than the known one."""
        cdef offset_t index, n_edges, known
        with nogil:
            for index in range(components.shape[0]):
                n_edges = self.load(components[index])
                self.credit = FIRST_CREDIT + CREDIT_PER_EDGE * n_edges
                self.n_draws = 0
                known = degree_of(self.parts_of, components[index])
                if self.cover_greedily(2 * known):
                    self.regrow_while_it_helps(known)
                if self.n_open or self.n_cores >= known:
                    self.load_cores(components[index])
                    self.regrow_while_it_helps(known)
                self.emit()
                advance(self.pulse, n_edges)

    cdef int spend(self, offset_t work) except -1 nogil:
        self.credit -= work
        return beat(self.pulse, work)

    cdef offset_t draw(self, offset_t n_choices) noexcept nogil:
        self.n_draws += 1
        return scrambled(self.n_draws) % <word_t>n_choices

    cdef word_t* core(self, offset_t number) noexcept nogil:
        return <word_t*>self.cores.data + number * self.core_width

    cdef word_t* new_core(self) except NULL nogil:
        self.cores.size = self.n_cores * self.core_width
        self.n_cores += 1
        return <word_t*>memset(room_for(self.cores, self.core_width), 0, 8 * self.core_width)

    cdef offset_t load(self, vertex_t component) except -1 nogil:
        """Build the bit matrices of a component, and return its number of edges."""
        cdef const vertex_t* members = row_of(self.vertices, component)
        cdef vertex_t row, vertex, size = degree_of(self.vertices, component), split = 0
        cdef offset_t at, n_entries = 0
        cdef Shore* shore
        cdef int side
        while members[split] < self.n_left:
            split += 1
        cdef offset_t first = split if split else size, second = size - split
        cdef offset_t first_words = first * words_for(second)
        cdef offset_t skip = first_words if split else 0, n_words = skip + second * words_for(first)
        cdef word_t* bits = <word_t*>memset(room_for(self.matrices, 2 * n_words), 0, 8 * n_words)
        self.shores[0] = Shore(
            members, <vertex_t>first, words_for(first), words_for(second), 0, bits, bits + n_words
        )
        self.shores[1] = Shore(
            members + split, <vertex_t>second, words_for(second), words_for(first),
            words_for(first), bits + skip, bits + n_words + skip,
        )
        self.core_width = words_for(first) + words_for(second)
        for row in range(size):
            self.position[members[row]] = row if row < split else row - split
        for side in range(2 if split else 1):
            shore = &self.shores[side]
            for row in range(shore.size):
                vertex = shore.vertices[row]
                for at in range(self.adjacency.starts[vertex], self.adjacency.starts[vertex + 1]):
                    set_bit(
                        shore.edges + row * shore.row_width,
                        self.position[self.adjacency.entries[at]],
                    )
                n_entries += degree_of(self.adjacency, vertex)
                beat(self.pulse, degree_of(self.adjacency, vertex))
        return n_entries // 2

    cdef int load_cores(self, vertex_t component) except -1 nogil:
        cdef offset_t index, at
        cdef vertex_t side, part
        cdef word_t* core
        cdef bint is_second
        self.n_cores = 0
        for index in range(degree_of(self.parts_of, component)):
            core, part = self.new_core(), row_of(self.parts_of, component)[index]
            for side in range(2 * part, 2 * part + 2):
                is_second = row_of(self.sides, side)[0] > row_of(self.sides, side ^ 1)[0]
                for at in range(self.sides.starts[side], self.sides.starts[side + 1]):
                    set_bit(
                        core + self.shores[is_second].place, self.position[self.sides.entries[at]]
                    )
                beat(self.pulse, degree_of(self.sides, side))
        return 0

    cdef int emit(self) except -1 nogil:
        cdef offset_t number
        cdef vertex_t index
        cdef const Shore* shore
        for number in range(2 * self.n_cores):
            shore = &self.shores[number & 1]
            for index in range(
                list_bits(self.core(number >> 1) + shore.place, shore.width, self.listed)
            ):
                push_vertex(self.parts.members, shore.vertices[self.listed[index]])
            self.parts.end_side()
            beat(self.pulse, shore.size)
        return 0

    cdef int reopen(self) except -1 nogil:
        cdef const Shore* shore = &self.shores[0]
        cdef offset_t row, n_words = shore.open_edges - shore.edges
        memcpy(shore.open_edges, shore.edges, 8 * n_words)
        self.n_open = 0
        for row in range(shore.size):
            self.n_open += degree_of(self.adjacency, shore.vertices[row])
        if not self.n_left:
            self.n_open //= 2
        return self.spend(n_words)

    cdef int cover_greedily(self, offset_t most) except -1 nogil:
        """Build a cover from nothing, unless it is heading for more than `most` parts."""
        cdef offset_t gain, recent_gain = 0
        cdef word_t* core
        cdef int side
        self.n_cores = 0
        self.reopen()
        while self.n_open:
            side, core = self.n_cores & 1, self.new_core()
            set_bit(core + self.shores[side].place, self.busiest_row(&self.shores[side]))
            self.grow(core, side)
            gain = self.cover(core)
            recent_gain = max(gain, recent_gain - recent_gain // 4)
            if self.n_open and (self.credit < 0 or self.n_cores + self.n_open // recent_gain > most):
                return False
        return True

    cdef vertex_t busiest_row(self, const Shore* shore) except -1 nogil:
        cdef vertex_t row, count, best = 0, most = 0
        cdef const word_t* bits
        for row in range(shore.size):
            bits = shore.open_edges + row * shore.row_width
            count = count_common(bits, bits, shore.row_width)
            if count > most:
                best, most = row, count
        self.spend(shore.size * shore.row_width)
        return best

    cdef int regrow_while_it_helps(self, offset_t known) except -1 nogil:
        cdef offset_t before, number
        cdef int n_idle = 0
        while self.credit > 0 and n_idle < min(IDLE_PASSES, 2 * known):
            before = self.n_cores
            if n_idle & 1:
                for number in range(1, before):
                    self.swap(number, self.draw(number + 1))
            else:
                for number in range(before // 2):
                    self.swap(number, before - 1 - number)
            self.regrow()
            n_idle = 0 if self.n_cores < before else n_idle + 1
        return 0

    cdef void swap(self, offset_t one, offset_t other) noexcept nogil:
        cdef word_t* first = self.core(one)
        cdef word_t* second = self.core(other)
        cdef offset_t word
        for word in range(self.core_width):
            first[word], second[word] = second[word], first[word]

    cdef int regrow(self) except -1 nogil:
        cdef offset_t number, n_kept = 0
        cdef word_t* core
        self.reopen()
        for number in range(self.n_cores):
            self.swap(n_kept, number)
            core = self.core(n_kept)
            if self.shrink(core):
                if self.credit > 0:
                    self.grow(core, <int>self.draw(2))
                self.cover(core)
                n_kept += 1
        self.n_cores = n_kept
        return 0

    cdef offset_t shrink(self, word_t* core) except -1 nogil:
        """Keep only the ends of the open edges of a biclique, and count those edges."""
        cdef const Shore* shore = &self.shores[0]
        cdef word_t* far = core + shore.width
        cdef const word_t* bits
        cdef vertex_t index, count, size = list_bits(core, shore.width, self.listed)
        cdef offset_t word, total = 0
        memset(core, 0, 8 * shore.width)
        memset(self.columns, 0, 8 * shore.row_width)
        for index in range(size):
            bits = shore.open_edges + self.listed[index] * shore.row_width
            count = count_common(bits, far, shore.row_width)
            if count:
                total += count
                set_bit(core, self.listed[index])
                for word in range(shore.row_width):
                    self.columns[word] |= bits[word] & far[word]
        memcpy(far, self.columns, 8 * shore.row_width)
        self.spend(size * shore.row_width + self.core_width)
        return total

    cdef offset_t cover(self, word_t* core) except -1 nogil:
        """Close the open edges of a biclique, shrink it to its core, and return the gain."""
        cdef offset_t word, gain = self.shrink(core)
        cdef const Shore* shore
        cdef const word_t* far
        cdef word_t* bits
        cdef vertex_t index
        cdef int side
        for side in range(2):
            shore, far = &self.shores[side], core + self.shores[1 - side].place
            for index in range(list_bits(core + shore.place, shore.width, self.listed)):
                bits = shore.open_edges + self.listed[index] * shore.row_width
                for word in range(shore.row_width):
                    bits[word] &= ~far[word]
                self.spend(shore.row_width)
        self.n_open -= gain
        return gain

    cdef int grow(self, word_t* core, int side) except -1 nogil:
        """Widen a biclique whose vertices on `side` are its rows.

        Start with every column that the rows allow. Add the row that costs least, again and again,
        and keep the point on that path at which most open edges were inside.
        """
        cdef const Shore* shore = &self.shores[side]
        cdef word_t* rows = core + shore.place
        cdef word_t* needed = core + self.shores[1 - side].place
        cdef offset_t inside, most = 0, width = shore.row_width
        cdef vertex_t index, row, n_best = 0
        memset(self.columns, 0xFF, 8 * width)
        memset(self.weights, 0, self.shores[1 - side].size * sizeof(vertex_t))
        self.n_joined = self.n_candidates = 0
        for index in range(list_bits(rows, shore.width, self.listed)):
            self.join(shore, self.listed[index])
        for row in range(shore.size):
            if not has_bit(rows, row) and includes(shore.edges + row * width, needed, width):
                self.candidates[self.n_candidates] = row
                self.n_candidates += 1
        self.spend(shore.size + self.shores[1 - side].size)
        while True:
            self.sift(shore)
            inside = self.weight_where(self.columns, 0, width)
            if inside > most:
                most, n_best = inside, self.n_joined
                memcpy(self.best_columns, self.columns, 8 * width)
            if not self.n_candidates or 4 * inside < most or self.credit < 0:
                break
            self.join(shore, self.cheapest_row(shore, inside))
        for index in range(n_best):
            set_bit(rows, self.joined[index])
        memcpy(needed, self.best_columns, 8 * width)
        return 0

    cdef int join(self, const Shore* shore, vertex_t row) except -1 nogil:
        cdef offset_t word, start = row * shore.row_width, work = shore.row_width
        cdef word_t bits
        self.joined[self.n_joined] = row
        self.n_joined += 1
        for word in range(shore.row_width):
            self.columns[word] &= shore.edges[start + word]
            bits = self.columns[word] & shore.open_edges[start + word]
            while bits:
                self.weights[64 * word + lowest_bit(bits)] += 1
                bits = without_lowest_bit(bits)
                work += 1
        return self.spend(work)

    cdef int sift(self, const Shore* shore) except -1 nogil:
        """Drop the candidates with no open edge to the columns, and join those that cost none."""
        cdef offset_t word, width = shore.row_width
        cdef vertex_t index, row, n_kept = 0
        cdef word_t useful
        for index in range(self.n_candidates):
            row, useful = self.candidates[index], 0
            for word in range(width):
                useful |= shore.open_edges[row * width + word] & self.columns[word]
            if useful and includes(shore.edges + row * width, self.columns, width):
                self.join(shore, row)
            elif useful:
                self.candidates[n_kept] = row
                n_kept += 1
            self.spend(width + 2)
        self.n_candidates = n_kept
        return 0

    cdef offset_t weight_where(
        self, const word_t* mask, word_t flip, offset_t width
    ) noexcept nogil:
        """The weight of the columns that are in the mask or, with all of `flip` set, are not."""
        cdef offset_t word, total = 0
        cdef word_t bits
        for word in range(width):
            bits = self.columns[word] & (mask[word] ^ flip)
            while bits:
                total += self.weights[64 * word + lowest_bit(bits)]
                bits = without_lowest_bit(bits)
        return total

    cdef vertex_t cheapest_row(self, const Shore* shore, offset_t inside) except -1 nogil:
        """Remove and return the candidate that leaves most open edges inside."""
        cdef offset_t score, best_score = INT64_MIN, width = shore.row_width
        cdef vertex_t index, row, n_kept, best = 0
        cdef vertex_t n_columns = count_common(self.columns, self.columns, width)
        cdef const word_t* edges
        for index in range(self.n_candidates):
            row = self.candidates[index]
            edges = shore.edges + row * width
            n_kept = count_common(edges, self.columns, width)
            score = count_common(shore.open_edges + row * width, self.columns, width)
            if n_kept < n_columns - n_kept:
                score += self.weight_where(edges, 0, width)
            else:
                score += inside - self.weight_where(edges, ~<word_t>0, width)
            if score > best_score:
                best, best_score = index, score
            self.spend(3 * width + min(n_kept, n_columns - n_kept) + 4)
        row = self.candidates[best]
        self.n_candidates -= 1
        self.candidates[best] = self.candidates[self.n_candidates]
        return row
