# Nodes with more than 64 rows, which stay sparse.
#
# Each holds a reduced copy of its rows, so that its children scan less than it did: without the
# items and rows that can no longer matter, and with rows merged if their candidates are equal.
# Items are renumbered: the excluded ones, then the candidates from the rarest up.

cdef struct WideNode:
    Cursor cursor
    Space space                  # holds the arrays below, and the rows' items and members
    Row* rows
    const vertex_t* names        # the graph's id of each item
    const offset_t* starts       # by candidate, into `occurrences`
    const vertex_t* occurrences  # each candidate's rows, ascending; ~row for a barren one
    vertex_t n_rows, n_excluded, n_candidates
    vertex_t n_items             # on the path, this node's included


# A row of the node being made, while rows are merged into it.
cdef struct Draft:
    vertex_t* excluded
    vertex_t* candidates
    word_t hash
    vertex_t n_excluded, n_candidates
    vertex_t least  # candidate


@cython.final
@cython.internal
cdef class WideBuilder:
    cdef Output output
    cdef Pulse pulse
    cdef Arena arena
    cdef const Limits* limits

    cdef Seed seed
    cdef const Row* rows
    cdef vertex_t n_rows
    cdef offset_t weight, n_entries, n_kept_entries

    # By item. `tallies` holds rows << 32 | members; it and the next two are zero between uses.
    cdef word_t* tallies
    cdef vertex_t* new_number  # plus 1, so that 0 is a dropped item
    cdef char* marked
    cdef vertex_t* noted       # the items that are in two rows, or in an uncovered one
    cdef vertex_t n_noted
    cdef vertex_t* ranked      # the candidates

    # By row
    cdef Space space
    cdef Draft* drafts
    cdef vertex_t* draft_of    # or -1 if dropped
    cdef vertex_t* slots       # a hash table at most half full

    def __cinit__(self, Output output, Arena arena, vertex_t n_items):
        self.output, self.arena = output, arena
        self.limits = &output.limits
        self.tallies = arena.words(n_items)
        self.noted = arena.vertices(<offset_t>n_items + 1)
        self.new_number = arena.vertices(n_items)
        self.ranked = arena.vertices(<offset_t>n_items + 1)
        self.marked = <char*>arena.zeros(n_items, 1)

    cdef bint build(self, WideNode* node, Seed seed) except -1 nogil:
        """Fill in the node and report it. False if it has no children."""
        self.seed, self.rows, self.n_rows = seed, seed.rows, seed.n_rows
        self.tally_items()
        cdef bint fertile = self.close()
        node.n_items = self.seed.n_items
        if fertile and is_reported(&self.seed):
            self.output.report_rows(node.n_items, self.rows, self.n_rows, self.weight)
        fertile = fertile and self.renumber_items(node)
        clear_cells(self.tallies, &seed, self.n_entries)
        if fertile:
            self.merge_twin_rows(node)
        cdef vertex_t at
        for at in range(self.n_noted):
            self.new_number[self.noted[at]] = 0
        if not fertile or node.n_rows == 0:
            return False
        if self.limits.apply and not self.worth_entering(node):
            return False
        if self.output.keeps_sides:
            self.collect_members(node)
        if node.n_rows > NARROW_ROWS:
            self.distribute_rows(node)
        return True

    cdef int tally_items(self) except -1 nogil:
        cdef word_t* tallies = self.tallies
        cdef vertex_t* noted = self.noted
        cdef const vertex_t* items
        cdef offset_t n_noted = 0
        cdef vertex_t row, at, item
        cdef word_t share, tally
        self.weight = self.n_entries = 0
        for row in range(self.n_rows):
            if row + 8 < self.n_rows:
                prefetch(self.rows[row + 8].items)
            items, share = self.rows[row].items, <word_t>FORBIDDEN | n_members(&self.rows[row])
            for at in range(self.rows[row].length):
                item = noted[n_noted] = items[at]
                tally = tallies[item]
                tallies[item] = tally + share
                n_noted += tally >> 32 == 1
            self.weight += self.rows[row].weight
            self.n_entries += self.rows[row].length
            beat(self.pulse, self.rows[row].length)
        for row in range(self.n_rows):
            for at in range(0 if is_covered(&self.seed, row) else self.rows[row].length):
                item = noted[n_noted] = self.rows[row].items[at]
                n_noted += self.rows_with(item) == 1
        self.n_noted = <vertex_t>n_noted
        self.output.work += 4 * self.n_entries + 32 * <offset_t>self.n_rows
        return 0

    cdef inline vertex_t rows_with(self, vertex_t item) noexcept nogil:
        return <vertex_t>(self.tallies[item] >> 32)

    cdef bint close(self) noexcept nogil:
        """Add the items that are in every row to the path. False if one of them is excluded."""
        cdef vertex_t at, item
        for at in range(self.n_noted):
            item = self.noted[at]
            if self.rows_with(item) == self.n_rows:
                if item < self.seed.first_candidate:
                    return False
                self.output.path_items[self.seed.n_items] = self.seed.names[item]
                self.seed.n_items += 1
        return True

    cdef bint renumber_items(self, WideNode* node) except -1 nogil:
        """Drop the items that no result below can hold or be beaten by. False if none is left."""
        cdef vertex_t n_excluded = 0, n_candidates = 0, at, item, n_with
        cdef offset_t n_entries = 0
        cdef bint useful, is_excluded
        for at in range(self.n_noted):
            item = self.noted[at]
            n_with, is_excluded = self.rows_with(item), item < self.seed.first_candidate
            useful = (n_with < self.n_rows) & (<vertex_t>self.tallies[item] >= self.limits.min_rows)
            n_excluded += useful & is_excluded
            self.new_number[item] = n_excluded * (useful & is_excluded)
            self.ranked[n_candidates] = item
            n_candidates += useful & (not is_excluded)
            n_entries += <offset_t>n_with * useful
        node.n_excluded, node.n_candidates = n_excluded, n_candidates
        if n_candidates == 0 or node.n_items + <offset_t>n_candidates < self.limits.min_items:
            return False
        self.lay_out(node, n_entries)
        self.rank_candidates(n_excluded + 1, n_candidates)
        for at in range(self.n_noted if self.output.keeps_sides else 0):
            item = self.noted[at]
            if self.new_number[item]:
                (<vertex_t*>node.names)[self.new_number[item] - 1] = self.seed.names[item]
        return True

    cdef int lay_out(self, WideNode* node, offset_t n_entries) except -1 nogil:
        """Divide the node's space. Each row is written with one spare entry for a dropped item."""
        cdef offset_t n_listed = self.weight & (FORBIDDEN - 1) if self.output.keeps_sides else 0
        cdef offset_t n_names = <offset_t>node.n_excluded + node.n_candidates
        cdef offset_t n_starts = <offset_t>node.n_candidates + 2
        node.rows = <Row*>at_least(
            &node.space,
            self.arena,
            self.n_rows * sizeof(Row)
            + n_starts * sizeof(offset_t)
            + (n_names + 2 * n_entries + 1 + n_listed) * sizeof(vertex_t),
        )
        node.starts = <offset_t*>(node.rows + self.n_rows)
        node.names = <vertex_t*>(node.starts + n_starts)
        node.occurrences = node.names + n_names + n_entries + 1
        self.n_kept_entries = n_entries
        self.drafts = <Draft*>at_least(
            &self.space, self.arena, self.n_rows * (sizeof(Draft) + 5 * sizeof(vertex_t)) + 8
        )
        self.draft_of = <vertex_t*>(self.drafts + self.n_rows)
        self.slots = self.draft_of + self.n_rows
        return 0

    cdef void rank_candidates(self, vertex_t first, vertex_t count) noexcept nogil:
        """Number the candidates from `first` by a counting sort on how many rows they are in."""
        cdef vertex_t* starts = self.slots
        cdef vertex_t at, item, size
        memset(starts, 0, self.n_rows * sizeof(vertex_t))
        for at in range(count):
            starts[self.rows_with(self.ranked[at])] += 1
        for at in range(self.n_rows):
            size, starts[at] = starts[at], first
            first += size
        for at in range(count):
            item = self.ranked[at]
            self.new_number[item] = starts[self.rows_with(item)]
            starts[self.rows_with(item)] += 1

    cdef inline void draft_row(
        self, const Row* row, vertex_t n_excluded, vertex_t* entries, Draft* draft
    ) noexcept nogil:
        """Write the row's excluded items and then its candidates."""
        cdef const vertex_t* items = row.items
        cdef const vertex_t* new_number = self.new_number
        cdef vertex_t* candidates = self.ranked
        cdef offset_t n_old = 0, n_new = 0, at
        cdef vertex_t number
        for at in range(row.length):
            number = entries[n_old] = candidates[n_new] = new_number[items[at]] - 1
            n_old += <unsigned>number < <unsigned>n_excluded
            n_new += number >= n_excluded
        draft.excluded, draft.n_excluded = entries, <vertex_t>n_old
        draft.candidates, draft.n_candidates = entries + n_old, <vertex_t>n_new
        draft.hash, draft.least = 0, INT32_MAX
        for at in range(n_new):
            number = entries[n_old + at] = candidates[at]
            draft.hash = (draft.hash + <word_t>number + 1) * 0x9E3779B97F4A7C15ULL
            draft.least = min(draft.least, number)

    cdef inline bint are_twins(self, const Draft* a, const Draft* b) noexcept nogil:
        # Every row lists its items in the same relative order, so equal sets are equal arrays.
        cdef vertex_t at
        if a.hash != b.hash or a.n_candidates != b.n_candidates:
            return False
        for at in range(a.n_candidates):
            if a.candidates[at] != b.candidates[at]:
                return False
        return True

    cdef inline void keep_shared_excluded(self, Draft* kept, const Draft* twin) noexcept nogil:
        """Shrink the excluded items towards the candidates, so that the row stays in one run."""
        cdef vertex_t* end = kept.candidates
        cdef vertex_t at, item
        for at in range(twin.n_excluded):
            self.marked[twin.excluded[at]] = 1
        for at in range(kept.n_excluded - 1, -1, -1):
            item = kept.excluded[at]
            (end - 1)[0] = item
            end -= self.marked[item]
        for at in range(twin.n_excluded):
            self.marked[twin.excluded[at]] = 0
        kept.excluded, kept.n_excluded = end, <vertex_t>(kept.candidates - end)

    cdef int merge_twin_rows(self, WideNode* node) except -1 nogil:
        cdef vertex_t* entries = <vertex_t*>node.names + node.n_excluded + node.n_candidates
        cdef offset_t fewest = max(self.limits.min_items - node.n_items, 1)
        cdef int n_bits = highest_bit(self.n_rows) + 2
        cdef word_t last_slot = low_bits(n_bits), slot
        cdef vertex_t n_kept = 0, row, twin
        cdef Draft* draft
        memset(self.slots, 0xFF, (last_slot + 1) * sizeof(vertex_t))
        for row in range(self.n_rows):
            beat(self.pulse, self.rows[row].length)
            draft = &self.drafts[n_kept]
            self.draft_row(&self.rows[row], node.n_excluded, entries, draft)
            if draft.n_candidates < fewest:
                self.draft_of[row] = -1
                continue
            slot = draft.hash >> (64 - n_bits)
            while self.slots[slot] >= 0 and not self.are_twins(
                &self.drafts[self.slots[slot]], draft
            ):
                slot = (slot + 1) & last_slot
            twin = self.slots[slot]
            if twin < 0:
                self.slots[slot] = self.draft_of[row] = n_kept
                node.rows[n_kept] = self.rows[row]
                node.rows[n_kept].least = -1 if is_covered(&self.seed, row) else draft.least
                entries += draft.n_excluded + draft.n_candidates
                n_kept += 1
                continue
            if self.drafts[twin].n_excluded:
                self.keep_shared_excluded(&self.drafts[twin], draft)
            self.draft_of[row] = twin
            node.rows[twin].weight += self.rows[row].weight
            node.rows[twin].least = -1 if self.drafts[twin].n_excluded else draft.least
        for row in range(n_kept):
            node.rows[row].items = self.drafts[row].excluded
            node.rows[row].length = self.drafts[row].n_excluded + self.drafts[row].n_candidates
        node.n_rows = n_kept
        return 0

    cdef bint worth_entering(self, const WideNode* node) noexcept nogil:
        """Whether any choice of the candidates could be within the limits."""
        cdef Box sizes = Box(node.n_items + 1, 0, 0, 0)
        cdef vertex_t row, length
        for row in range(node.n_rows):
            length = self.drafts[row].n_candidates
            sizes.max_items = max(sizes.max_items, <offset_t>node.n_items + length)
            sizes.max_rows += node.rows[row].weight
            sizes.min_rows += node.rows[row].weight if length == node.n_candidates else 0
        return allows_any(self.limits, sizes)

    cdef void collect_members(self, WideNode* node) noexcept nogil:
        """Give each row one run of members, which starts with the least."""
        cdef vertex_t* members = <vertex_t*>node.occurrences + self.n_kept_entries
        cdef vertex_t* filled = self.slots
        cdef vertex_t row, kept
        for row in range(node.n_rows):
            node.rows[row].members, filled[row] = members, 0
            members += n_members(&node.rows[row])
        for row in range(self.n_rows):
            kept = self.draft_of[row]
            if kept >= 0:
                filled[kept] += <vertex_t>copy_members(
                    &self.rows[row], 1, <vertex_t*>node.rows[kept].members + filled[kept]
                )

    cdef int distribute_rows(self, WideNode* node) except -1 nogil:
        """List the rows of each candidate."""
        cdef offset_t* cursors = <offset_t*>node.starts
        cdef vertex_t* occurrences = <vertex_t*>node.occurrences
        cdef vertex_t first = node.n_excluded, row, at, candidate, last
        cdef const vertex_t* candidates
        memset(cursors, 0, (<offset_t>node.n_candidates + 2) * sizeof(offset_t))
        for row in range(node.n_rows):
            candidates = self.drafts[row].candidates
            for at in range(self.drafts[row].n_candidates):
                cursors[candidates[at] - first + 2] += 1
        for candidate in range(node.n_candidates):
            cursors[candidate + 2] += cursors[candidate + 1]
        for row in range(node.n_rows):
            candidates, last = self.drafts[row].candidates, 0
            for at in range(self.drafts[row].n_candidates):
                candidate = candidates[at] - first + 1
                occurrences[cursors[candidate]] = row
                cursors[candidate] += 1
                last = max(last, candidate)
            occurrences[cursors[last] - 1] = ~row
            beat(self.pulse, self.drafts[row].n_candidates)
        return 0
