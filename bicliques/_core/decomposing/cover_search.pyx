"""Look for a smaller cover of each dense connected component, on bit matrices.

One step does all the work: `grow` widens a biclique to take in most of the edges that are still
open. From single edges it builds a greedy cover. A part is then kept only as its *core*, the ends
of the edges that it was first to cover, and the cores are grown again in another order, as in
iterated greedy colouring; those left with nothing to do are dropped. Some passes also throw a few
parts away and cover their edges afresh.

Only *essential* edges are searched over: the others come free once the parts are made maximal.
The search of a component has a credit of steps in proportion to its edges.
"""

cimport cython
from libc.string cimport memcpy, memset

import numpy as np

from bicliques._core.basics cimport (
    clear_bit, has_bit, lowest_bit, offset_t, popcount, scrambled, set_bit, vertex_t,
    without_lowest_bit, word_t, words_for,
)
from bicliques._core.buffers cimport Arena, Buffer, push_vertex, room_for
from bicliques._core.control cimport Pulse, advance, beat
from bicliques._core.csr cimport Csr, degree_of, row_of
from bicliques._core.decomposing.parts cimport Parts

cdef enum:
    SHARED_CREDIT = 1 << 26  # split among the components, so that small inputs get a long search
    CREDIT_PER_EDGE = 2000
    IDLE_SHARE = 8  # a search ends once one part in this many of its credit has brought nothing
    THROWN_AWAY = 4
    SAMPLE_SIZE = 3
    RESCORED = 4
    EDGES_TESTED_PER_ROW = 16
    STALE_SHARE = 32  # scores are renewed when one column in this many has gone

# One side of a component. In a general graph the two share their vertices and their matrices.
cdef struct Shore:
    const vertex_t* vertices
    vertex_t size
    offset_t width  # words in a set of these vertices
    offset_t row_width  # words in a set of the other shore's
    offset_t place  # of its set within a core
    word_t* edges
    word_t* open_edges
    word_t* essential_edges


cdef inline vertex_t count_common(
    const word_t* one, const word_t* other, offset_t width
) noexcept nogil:
    cdef vertex_t count = 0
    cdef offset_t word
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
    cdef Buffer saved  # the cores of the best cover so far
    cdef offset_t core_width, n_cores, n_saved, n_words, n_essential, n_open, credit
    cdef word_t n_draws
    # These have an item, or a bit, for each vertex of the graph.
    cdef vertex_t* position  # on its shore
    cdef vertex_t* listed
    cdef vertex_t* joined
    cdef vertex_t* candidates
    cdef offset_t* scores  # of the candidates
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
        self.matrices, self.cores, self.saved = [Buffer(np.uint64) for _ in range(3)]
        self.position, self.listed = self.arena.vertices(n), self.arena.vertices(n)
        self.joined, self.candidates = self.arena.vertices(n), self.arena.vertices(n)
        self.scores, self.weights = self.arena.offsets(n), self.arena.vertices(n)
        self.columns = self.arena.words(words_for(n))
        self.best_columns = self.arena.words(words_for(n))

    def improve(self, const vertex_t[::1] components, const offset_t[::1] n_edges):
        """Add to `parts` a cover of each of these components, no larger than the known one.

        `n_edges` sets the effort: it counts their edges before any twins were merged.
        """
        cdef offset_t index, patience
        with nogil:
            for index in range(components.shape[0]):
                self.load(components[index])
                self.load_cores(components[index])
                self.credit = SHARED_CREDIT // components.shape[0]
                self.credit += CREDIT_PER_EDGE * n_edges[index]
                self.n_draws, patience = 0, self.credit // IDLE_SHARE
                self.n_saved = self.n_cores
                self.keep_better(True)
                self.find_essential_edges(self.credit - patience)
                self.n_cores = 0
                self.reopen()
                if not self.keep_better(self.cover_rest(2 * self.n_saved, False)):
                    patience //= IDLE_SHARE  # little structure here that stars do not catch
                self.refine(patience)
                self.take_in_other_edges()
                self.emit()
                advance(self.pulse, n_edges[index])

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

    cdef int load(self, vertex_t component) except -1 nogil:
        """Build the bit matrices of a component."""
        cdef const vertex_t* members = row_of(self.vertices, component)
        cdef vertex_t row, vertex, size = degree_of(self.vertices, component), split = 0
        cdef offset_t at
        cdef Shore* shore
        cdef int side
        while members[split] < self.n_left:
            split += 1
        cdef offset_t first = split if split else size, second = size - split
        cdef offset_t first_words = first * words_for(second)
        cdef offset_t skip = first_words if split else 0, n_words = skip + second * words_for(first)
        cdef word_t* bits = <word_t*>memset(room_for(self.matrices, 3 * n_words), 0, 8 * n_words)
        self.shores[0] = Shore(
            members, <vertex_t>first, words_for(first), words_for(second), 0,
            bits, bits + n_words, bits + 2 * n_words,
        )
        self.shores[1] = Shore(
            members + split, <vertex_t>second, words_for(second), words_for(first),
            words_for(first), bits + skip, bits + n_words + skip, bits + 2 * n_words + skip,
        )
        self.n_words, self.core_width = n_words, words_for(first) + words_for(second)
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
                beat(self.pulse, degree_of(self.adjacency, vertex))
        return 0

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

    cdef int find_essential_edges(self, offset_t give_up_at) except -1 nogil:
        """Set aside edge uv if a vertex with fewer neighbours, all of them u's, has v among them.

        A maximal biclique that holds that vertex's edge to v holds uv too.
        """
        cdef int side, first = self.shores[1].size < self.shores[0].size
        cdef const Shore* shore
        cdef vertex_t row, index
        cdef offset_t word
        cdef word_t* bits
        memcpy(self.shores[0].essential_edges, self.shores[0].edges, 8 * self.n_words)
        for side in range(2 if self.n_left else 1):
            shore = &self.shores[side ^ first]
            for row in range(shore.size):
                if self.credit < give_up_at:
                    break
                self.common_neighbours(side ^ first ^ 1, shore.edges + row * shore.row_width)
                clear_bit(self.columns, row)
                for index in range(list_bits(self.columns, shore.width, self.listed)):
                    bits = shore.essential_edges + self.listed[index] * shore.row_width
                    for word in range(shore.row_width):
                        bits[word] &= ~shore.edges[row * shore.row_width + word]
                    self.spend(shore.row_width)
        self.n_essential = 0
        for side in range(2):
            self.n_essential = self.keep_mutual(&self.shores[side], &self.shores[1 - side])
        self.n_essential //= 1 if self.n_left else 2
        return 0

    cdef offset_t keep_mutual(self, const Shore* shore, const Shore* other) except -1 nogil:
        """Keep the edges that are essential from their other end too, and count them."""
        cdef vertex_t row, index, column, count
        cdef offset_t total = 0
        cdef word_t* bits
        for row in range(shore.size):
            bits = shore.essential_edges + row * shore.row_width
            count = list_bits(bits, shore.row_width, self.listed)
            for index in range(count):
                column = self.listed[index]
                if has_bit(other.essential_edges + column * other.row_width, row):
                    total += 1
                else:
                    clear_bit(bits, column)
            self.spend(shore.row_width + count)
        return total

    cdef int common_neighbours(self, int side, const word_t* members) except -1 nogil:
        """Set `columns` to the vertices joined to all `members`. Some vertex must be."""
        cdef const Shore* shore = &self.shores[side]
        cdef offset_t word, width = shore.row_width
        cdef vertex_t index
        memset(self.columns, 0xFF, 8 * width)
        for index in range(list_bits(members, shore.width, self.listed)):
            for word in range(width):
                self.columns[word] &= shore.edges[self.listed[index] * width + word]
            self.spend(width)
            if index & 7 == 7 and count_common(self.columns, self.columns, width) == 1:
                break
        return 0

    cdef int take_in_other_edges(self) except -1 nogil:
        """Make each part maximal, so that they cover every edge, and trim what is spare."""
        cdef offset_t number
        cdef int side
        for number in range(self.n_cores):
            for side in range(2):
                self.common_neighbours(side, self.core(number) + self.shores[side].place)
                memcpy(
                    self.core(number) + self.shores[1 - side].place,
                    self.columns,
                    8 * self.shores[side].row_width,
                )
        memcpy(self.shores[0].essential_edges, self.shores[0].edges, 8 * self.n_words)
        self.credit = 0
        self.reorder(0)
        return self.regrow()

    cdef int reopen(self) except -1 nogil:
        memcpy(self.shores[0].open_edges, self.shores[0].essential_edges, 8 * self.n_words)
        self.n_open = self.n_essential
        return self.spend(self.n_words)

    cdef int keep_better(self, bint is_complete) except -1 nogil:
        """Save the cores if they are a cover as small as the saved one, or else go back to that."""
        if is_complete and self.n_cores <= self.n_saved:
            self.n_saved = self.n_cores
            memcpy(
                room_for(self.saved, self.n_cores * self.core_width),
                self.cores.data,
                8 * self.n_cores * self.core_width,
            )
            return True
        self.n_cores = self.n_saved
        memcpy(self.cores.data, self.saved.data, 8 * self.n_cores * self.core_width)
        return False

    cdef int cover_rest(self, offset_t most, bint at_random) except -1 nogil:
        """Cover the open edges, unless that is on course to outrun `most` parts or the credit."""
        cdef offset_t recent_gain = 0
        cdef double least_credit_per_edge = 0.9 * self.credit / max(self.n_open, 1)
        cdef word_t* core
        cdef int side
        while self.take_forced(most):
            if self.credit < max(least_credit_per_edge * self.n_open, 1) or self.n_cores >= most:
                return False
            if recent_gain and self.n_cores + self.n_open // recent_gain > most:
                return False
            side, core = <int>self.draw(2), self.new_core()
            self.seed(core, side, at_random)
            self.grow(core, side)
            recent_gain = max(self.cover(core), recent_gain - recent_gain // 4)
        return True

    cdef int take_forced(self, offset_t most) except -1 nogil:
        """Add parts that some smallest cover of the open edges has. Return whether any is left."""
        cdef const Shore* shore = &self.shores[0]
        cdef vertex_t row, n_columns, index
        cdef offset_t before = -1
        while self.n_open and self.n_open != before and self.credit > 0:
            before = self.n_open
            for row in range(shore.size):
                n_columns = list_bits(
                    shore.open_edges + row * shore.row_width, shore.row_width, self.candidates
                )
                self.spend(shore.row_width + n_columns)
                index = 0
                while index < n_columns and self.n_cores < most:
                    if self.add_if_forced(row, self.candidates[index]):
                        break
                    index += 1 + n_columns // EDGES_TESTED_PER_ROW
        return self.n_open > 0

    cdef int add_if_forced(self, vertex_t row, vertex_t column) except -1 nogil:
        """If one biclique holds every open edge that could share a part with this one, add it."""
        cdef const Shore* shore = &self.shores[0]
        cdef offset_t word, at, width = shore.row_width
        cdef const word_t* allowed = shore.edges + row * width
        cdef word_t* wanted = self.columns
        cdef word_t* common = self.best_columns
        cdef word_t bits
        cdef vertex_t other
        memset(wanted, 0, 8 * width)
        memcpy(common, allowed, 8 * width)
        self.n_joined = 0
        for at in range(shore.width):
            bits = self.shores[1].edges[column * shore.width + at]
            while bits:
                other = <vertex_t>(64 * at + lowest_bit(bits))
                bits = without_lowest_bit(bits)
                self.spend(2 * width + 2)
                if overlap(shore.open_edges + other * width, allowed, width):
                    for word in range(width):
                        wanted[word] |= shore.open_edges[other * width + word] & allowed[word]
                        common[word] &= shore.edges[other * width + word]
                    if not includes(common, wanted, width):
                        self.spend(at)
                        return False
                    self.joined[self.n_joined] = other
                    self.n_joined += 1
        cdef word_t* core = self.new_core()
        for at in range(self.n_joined):
            set_bit(core, self.joined[at])
        memcpy(core + shore.width, wanted, 8 * width)
        self.cover(core)
        return True

    cdef int seed(self, word_t* core, int side, bint at_random) except -1 nogil:
        """Put an open edge in the core: one with quiet ends, as few bicliques can hold it."""
        cdef const Shore* shore = &self.shores[side]
        cdef const Shore* other = &self.shores[1 - side]
        cdef vertex_t row, count = 0
        cdef const word_t* bits
        for row in range(shore.size):
            bits = shore.open_edges + row * shore.row_width
            self.listed[count] = row
            count += overlap(bits, bits, shore.row_width)
        row = self.quietest_listed(shore, count, at_random)
        set_bit(core + shore.place, row)
        count = list_bits(shore.open_edges + row * shore.row_width, shore.row_width, self.listed)
        set_bit(core + other.place, self.quietest_listed(other, count, at_random))
        return self.spend(shore.size * shore.row_width)

    cdef vertex_t quietest_listed(
        self, const Shore* shore, vertex_t count, bint of_a_sample
    ) noexcept nogil:
        cdef vertex_t index, row, degree, best = -1, least = 0
        for index in range(SAMPLE_SIZE if of_a_sample else count):
            row = self.listed[self.draw(count) if of_a_sample else index]
            degree = degree_of(self.adjacency, shore.vertices[row])
            if best < 0 or degree < least:
                best, least = row, degree
        return best

    cdef int refine(self, offset_t patience) except -1 nogil:
        cdef offset_t before, n_idle = 0, give_up_at = self.credit - patience
        while self.credit > max(give_up_at, 0) and n_idle < self.n_cores * self.n_cores:
            before = self.n_cores
            self.reorder(n_idle % 3)
            if n_idle % 3 != 1:  # the longer nothing has helped, the more may go
                self.n_cores -= 1 + self.draw(min(before, THROWN_AWAY + n_idle // 8))
            self.regrow()
            self.keep_better(self.cover_rest(before + 1, True))
            n_idle += 1
            if self.n_cores < before:
                n_idle, give_up_at = 0, self.credit - patience
        return 0

    cdef int reorder(self, int how) except -1 nogil:
        """Put the cores largest first (0), in reverse (1) or in a random order (2)."""
        cdef offset_t number, other, chosen, count = self.n_cores
        cdef offset_t* sizes = self.scores  # a cover has fewer parts than the graph has vertices
        cdef const word_t* core
        if how:
            for number in range(count // 2 if how == 1 else count):
                self.swap(number, count - 1 - number if how == 1 else self.draw(number + 1))
            return 0
        for number in range(count):
            core = self.core(number)
            other = count_common(core, core, self.shores[0].width)
            sizes[number] = other * (count_common(core, core, self.core_width) - other)
        for number in range(count):
            chosen = number
            for other in range(number + 1, count):
                chosen = other if sizes[other] > sizes[chosen] else chosen
            self.swap(number, chosen)
            sizes[chosen] = sizes[number]
            self.spend(count - number + self.core_width)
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
        cdef vertex_t index, row, n_columns, n_best = 0, renew_at = self.shores[1 - side].size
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
            n_columns = count_common(self.columns, self.columns, width)
            if n_columns <= renew_at:
                self.sift(shore, n_columns)
                renew_at = n_columns - n_columns // STALE_SHARE
            inside = self.weight_where(self.columns, 0, width)
            if inside > most:
                most, n_best = inside, self.n_joined
                memcpy(self.best_columns, self.columns, 8 * width)
            if not self.n_candidates or 4 * inside < most or self.credit < 0:
                break
            self.join(shore, self.cheapest_row(shore, n_columns, inside))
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

    cdef int sift(self, const Shore* shore, vertex_t n_columns) except -1 nogil:
        """Drop the candidates that bring no open edge, join the free ones, and score the rest."""
        cdef offset_t width = shore.row_width
        cdef vertex_t index, row, n_kept = 0
        for index in range(self.n_candidates):
            row = self.candidates[index]
            if not overlap(shore.open_edges + row * width, self.columns, width):
                continue
            if includes(shore.edges + row * width, self.columns, width):
                self.join(shore, row)
            else:
                self.candidates[n_kept] = row
                n_kept += 1
        self.spend(self.n_candidates * width)
        self.n_candidates = n_kept
        cdef offset_t inside = self.weight_where(self.columns, 0, width)
        for index in range(n_kept):
            self.scores[index] = self.score(shore, self.candidates[index], n_columns, inside)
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

    cdef offset_t score(
        self, const Shore* shore, vertex_t row, vertex_t n_columns, offset_t inside
    ) except? -1 nogil:
        """By how much the open edges inside would change if the row joined."""
        cdef offset_t width = shore.row_width
        cdef const word_t* edges = shore.edges + row * width
        cdef vertex_t n_kept = count_common(edges, self.columns, width)
        cdef offset_t gain = count_common(shore.open_edges + row * width, self.columns, width)
        self.spend(3 * width + min(n_kept, n_columns - n_kept) + 4)
        if n_kept < n_columns - n_kept:
            return gain - inside + self.weight_where(edges, 0, width)
        return gain - self.weight_where(edges, ~<word_t>0, width)

    cdef vertex_t cheapest_row(
        self, const Shore* shore, vertex_t n_columns, offset_t inside
    ) except -1 nogil:
        """Remove and return the best of the few candidates whose old scores were highest."""
        cdef vertex_t _, index, row, top, best = -1
        for _ in range(RESCORED):
            top = 0
            for index in range(self.n_candidates):
                top = index if self.scores[index] > self.scores[top] else top
            self.spend(self.n_candidates // 2)
            if top == best:
                break
            self.scores[top] = self.score(shore, self.candidates[top], n_columns, inside)
            if best < 0 or self.scores[top] >= self.scores[best]:
                best = top
        row = self.candidates[best]
        self.n_candidates -= 1
        self.candidates[best] = self.candidates[self.n_candidates]
        self.scores[best] = self.scores[self.n_candidates]
        return row
