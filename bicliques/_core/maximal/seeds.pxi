# Pick the rows that a new node is made from.
#
# A row is *barren* if it has no candidate after the one being added, so that it is in no result
# further down. If there is such a row, the node is closed as it is. It is then reported here, and
# what follows sees only the other rows.

cdef inline vertex_t row_at(vertex_t occurrence) noexcept nogil:
    return occurrence ^ -(occurrence < 0)


@cython.final
@cython.internal
cdef class RowPicker:
    cdef RankedGraph graph
    cdef Output output
    cdef Arena arena
    cdef HubTrimmer trimmer
    cdef Space space
    cdef word_t* last_seen  # by item: the value of `n_scanned` at the last row that had it
    cdef word_t n_scanned
    cdef vertex_t* shared

    def __cinit__(self, RankedGraph graph, Output output, Arena arena):
        self.graph, self.output, self.arena = graph, output, arena
        self.trimmer = HubTrimmer(arena, graph.n_items)
        self.last_seen = arena.words(graph.n_items)
        self.shared = arena.vertices(<offset_t>graph.n_items + 1)

    cdef inline bint is_forbidden(self, vertex_t row, vertex_t root) noexcept nogil:
        return self.graph.is_general and self.graph.rank_of[row] < root

    cdef inline Row graph_row(self, vertex_t row, vertex_t root) noexcept nogil:
        cdef const vertex_t* items = row_of(self.graph.rows, row)
        return Row(
            items,
            self.graph.row_names + row,
            1 + FORBIDDEN * self.is_forbidden(row, root),
            degree_of(self.graph.rows, row),
            items[0] | -(self.graph.first_lone[row] != 0),
        )

    cdef int pick_from_graph(self, Seed* seed) except -1 nogil:
        """Give a root its rows, unless it repeats a lower item."""
        cdef vertex_t root = seed.first_candidate, at, n_fertile = 0, longest = 0
        cdef const vertex_t* ids = row_of(self.graph.items, root)
        cdef vertex_t count = degree_of(self.graph.items, root)
        if self.graph.is_repeat[root]:
            return 0
        cdef Row* rows = <Row*>at_least(
            &self.space, self.arena, count * (sizeof(Row) + sizeof(vertex_t))
        )
        cdef vertex_t* fertile = <vertex_t*>(rows + count)
        for at in range(count):
            fertile[n_fertile] = ids[at]
            n_fertile += self.graph.last_root[ids[at]] >= root
        if n_fertile < count and seed.role == REPORTED:
            self.report_root(seed, ids, count, <vertex_t*>rows)
        for at in range(n_fertile):
            rows[at] = self.graph_row(fertile[at], root)
            longest = max(longest, rows[at].length)
        seed.rows, seed.n_rows = rows, n_fertile
        if longest >= SHORTEST_HUB and n_fertile > 1:
            self.trimmer.trim(rows, n_fertile, root)
        return 0

    cdef int report_root(
        self, Seed* seed, const vertex_t* ids, vertex_t count, vertex_t* members
    ) except -1 nogil:
        cdef Row together = Row(NULL, members, count, 0, -1)
        cdef vertex_t at
        for at in range(count if self.graph.is_general else 0):
            together.weight |= FORBIDDEN * self.is_forbidden(ids[at], seed.first_candidate)
        for at in range(count if self.output.keeps_sides else 0):
            members[at] = self.graph.row_names[ids[at]]
        return self.report(seed, &together, 1, together.weight)

    cdef inline int report(
        self, Seed* seed, const Row* rows, vertex_t n_rows, offset_t weight
    ) except -1 nogil:
        seed.role, seed.n_reported = REPORTED_IF_LARGER, seed.n_items + 1
        if self.output.keeps_sides:
            self.output.path_items[seed.n_items] = seed.names[seed.first_candidate]
        return self.output.report_rows(seed.n_reported, rows, n_rows, weight)

    cdef int pick_from_node(self, const WideNode* node, Seed* seed) except -1 nogil:
        cdef vertex_t first = seed.first_candidate
        cdef const offset_t* start = node.starts + first - node.n_excluded
        cdef const vertex_t* ids = node.occurrences + start[0]
        cdef vertex_t count = <vertex_t>(start[1] - start[0]), n_fertile = 0, highest = -1, at
        cdef Row* rows = <Row*>at_least(&self.space, self.arena, count * sizeof(Row))
        cdef offset_t weight = 0
        for at in range(count):
            rows[at] = node.rows[row_at(ids[at])]
            n_fertile += ids[at] >= 0
            weight += rows[at].weight
            highest = max(highest, rows[at].least)
        self.output.work += 4 * <offset_t>count
        seed.rows, seed.n_rows = rows, count
        if n_fertile == count or count == 1:
            return 0
        seed.n_rows = 0
        if highest < first and self.share_excluded(rows, count, first):
            return 0
        if seed.role == REPORTED:
            self.report(seed, rows, count, weight)
        n_fertile = 0
        for at in range(count):
            rows[n_fertile] = rows[at]
            n_fertile += ids[at] >= 0
        seed.n_rows = n_fertile
        return 0

    cdef bint share_excluded(self, const Row* rows, vertex_t count, vertex_t first) noexcept nogil:
        """Whether an item below `first` is in every row. Two or three rows usually tell."""
        cdef word_t* last_seen = self.last_seen
        cdef vertex_t* shared = self.shared
        cdef vertex_t n_shared = 0, row = 1, n_kept, at
        cdef word_t stamp
        for at in range(rows[0].length):
            shared[n_shared] = rows[0].items[at]
            n_shared += rows[0].items[at] < first
        while n_shared and row < count:
            stamp = self.n_scanned = self.n_scanned + 1
            for at in range(rows[row].length):
                last_seen[rows[row].items[at]] = stamp
            n_kept = 0
            for at in range(n_shared):
                shared[n_kept] = shared[at]
                n_kept += last_seen[shared[at]] == stamp
            self.output.work += rows[row].length
            n_shared, row = n_kept, row + 1
        return n_shared > 0

    cdef int report_whole_row(self, vertex_t row) except -1 nogil:
        """Report a row that has lone items."""
        cdef vertex_t rank = self.graph.first_lone[row], n_items = degree_of(self.graph.rows, row)
        cdef offset_t weight = 1 + FORBIDDEN * self.is_forbidden(row, rank)
        cdef Row whole = Row(NULL, self.graph.row_names + row, weight, 0, -1)
        cdef vertex_t at
        for at in range(n_items if self.output.keeps_sides else 0):
            self.output.path_items[at] = self.graph.item_names[row_of(self.graph.rows, row)[at]]
        while rank:
            self.output.path_items[n_items] = self.graph.item_names[rank]
            rank, n_items = self.graph.next_lone[rank], n_items + 1
        return self.output.report_rows(n_items, &whole, 1, weight)
