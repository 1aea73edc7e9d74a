# Widen one biclique of a component so that it takes in as many open edges as it can.

cdef enum:
    RESCORED = 4
    STALE_SHARE = 32  # scores are renewed when one column in this many has gone


@cython.internal
cdef class Grower(Component):
    cdef vertex_t* joined
    cdef vertex_t* candidates
    cdef offset_t* scores  # of the candidates
    cdef vertex_t* weights  # open edges from the joined rows to each column
    cdef word_t* best_columns
    cdef vertex_t n_joined, n_candidates

    def __cinit__(self, Csr adjacency, *_):
        cdef vertex_t n = adjacency.n_rows
        self.joined, self.candidates = self.arena.vertices(n), self.arena.vertices(n)
        self.scores, self.weights = self.arena.offsets(n), self.arena.vertices(n)
        self.best_columns = self.arena.words(words_for(n))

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
            n_columns = count_shared(self.columns, self.columns, width)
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
        cdef vertex_t n_kept = count_shared(edges, self.columns, width)
        cdef offset_t gain = count_shared(shore.open_edges + row * width, self.columns, width)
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
