# Where results go: a counter, a list of sizes, or both sides in ascending order.

cdef enum:
    SHORT_SORT = 24


cdef inline void sort_ids(vertex_t* ids, offset_t count, word_t* marks) noexcept nogil:
    """Sort distinct ids. `marks` is a zeroed bit for every id, and is left so."""
    cdef offset_t at, place, word
    cdef vertex_t moved, least, most
    cdef bint ascending = True
    if count <= SHORT_SORT:
        for at in range(1, count):
            moved, place = ids[at], at
            while place and ids[place - 1] > moved:
                ids[place] = ids[place - 1]
                place -= 1
            ids[place] = moved
        return
    least = most = ids[0]
    for at in range(1, count):
        ascending &= ids[at - 1] < ids[at]
        least, most = min(least, ids[at]), max(most, ids[at])
    if ascending:
        return
    if (most - least) >> 6 > 32 * count:
        qsort(ids, count, sizeof(vertex_t), compare_ids)
        return
    for at in range(count):
        set_bit(marks, ids[at])
    place = 0
    for word in range(least >> 6, (most >> 6) + 1):
        while marks[word]:
            ids[place] = <vertex_t>(64 * word + lowest_bit(marks[word]))
            marks[word] = without_lowest_bit(marks[word])
            place += 1


cdef int compare_ids(const void* a, const void* b) noexcept nogil:
    return (<const vertex_t*>a)[0] - (<const vertex_t*>b)[0]


# Ascending ids, each with a mask.
cdef struct Table:
    Space id_space, mask_space
    vertex_t* ids
    word_t* masks
    offset_t size


@cython.final
@cython.internal
cdef class Output:
    cdef Limits limits
    cdef bint keeps_sizes, keeps_sides
    cdef offset_t count
    cdef offset_t work  # steps taken so far, the same on every instruction set
    cdef Buffer sizes   # left size << 32 | right size
    cdef Buffer left, right, left_ends, right_ends

    # The path's items, and what turns a mask of the current narrow tree back into two sides.
    cdef vertex_t* path_items
    cdef const Row* narrow_rows
    cdef int n_narrow_rows
    cdef word_t heavy
    cdef vertex_t[64] first_members
    cdef Table item_table, row_table

    cdef Arena arena
    cdef word_t* marks
    cdef word_t* mask_of  # by the graph's id, while a table is sorted

    def __cinit__(self, Arena arena, vertex_t n_ids, str keep):
        self.arena = arena
        self.path_items = arena.vertices(<offset_t>n_ids + 1)
        self.keeps_sizes, self.keeps_sides = keep == "sizes", keep == "sides"
        if self.keeps_sizes:
            self.sizes = Buffer(np.int64)
        if self.keeps_sides:
            self.left, self.right = Buffer(np.int32), Buffer(np.int32)
            self.left_ends, self.right_ends = Buffer(np.int64), Buffer(np.int64)
            self.marks = arena.words(words_for(n_ids))
            self.mask_of = arena.words(n_ids)
            self.open_offsets()

    cdef int open_offsets(self) except -1:
        push_offset(self.left_ends, 0)
        return push_offset(self.right_ends, 0)

    cdef tuple take(self):
        count, self.count = self.count, 0
        if self.keeps_sizes:
            return count, (self.sizes.take(),)
        if not self.keeps_sides:
            return count, ()
        arrays = self.left_ends.take(), self.left.take(), self.right_ends.take(), self.right.take()
        self.open_offsets()
        return count, arrays

    cdef inline int admit(self, offset_t n_items, offset_t n_rows) except -2 nogil:
        """Count a biclique if it is allowed. Return its item side if it must be listed, or -1."""
        cdef int side = item_side(&self.limits, n_items, n_rows)
        if side < 0:
            return -1
        self.count += 1
        if self.keeps_sizes:
            push_offset(self.sizes, n_rows << 32 | n_items if side else n_items << 32 | n_rows)
        return side if self.keeps_sides else -1

    cdef inline vertex_t* room_on(self, int side, offset_t count) except NULL nogil:
        if side:
            return <vertex_t*>room_for(self.right, count + PADDING)
        return <vertex_t*>room_for(self.left, count + PADDING)

    cdef inline int close_side(self, int side, offset_t count) except -1 nogil:
        self.work += count
        if side:
            self.right.size += count
            return push_offset(self.right_ends, self.right.size)
        self.left.size += count
        return push_offset(self.left_ends, self.left.size)

    cdef int report_rows(
        self, vertex_t n_items, const Row* rows, vertex_t n_rows, offset_t weight
    ) except -1 nogil:
        """Report the first `n_items` of the path with some rows."""
        cdef int side = self.admit(n_items, weight)
        if side < 0:
            return 0
        cdef vertex_t* ids = self.room_on(side, n_items)
        memcpy(ids, self.path_items, n_items * sizeof(vertex_t))
        sort_ids(ids, n_items, self.marks)
        self.close_side(side, n_items)
        ids = self.room_on(1 - side, weight)
        sort_ids(ids, copy_members(rows, n_rows, ids), self.marks)
        return self.close_side(1 - side, weight)

    cdef int open_table(self, Table* table, offset_t size) except -1 nogil:
        table.ids = <vertex_t*>at_least(&table.id_space, self.arena, size * sizeof(vertex_t))
        table.masks = <word_t*>at_least(&table.mask_space, self.arena, size * sizeof(word_t))
        table.size = size
        return 0

    cdef void sort_table(self, Table* table) noexcept nogil:
        cdef offset_t at
        sort_ids(table.ids, table.size, self.marks)
        for at in range(table.size):
            table.masks[at] = self.mask_of[table.ids[at]]

    cdef int begin_narrow_tree(
        self, const Seed* seed, const word_t* masks, const word_t* items, offset_t n_candidates
    ) except -1 nogil:
        """Table the items, so that one scan gives any result's items in order."""
        cdef const Row* rows = seed.rows
        cdef offset_t n_path_items = seed.n_items, at
        self.narrow_rows, self.n_narrow_rows = rows, seed.n_rows
        self.heavy = 0
        for at in range(seed.n_rows):
            self.first_members[at] = rows[at].members[0]
            self.heavy |= single_bit(at) if n_members(&rows[at]) > 1 else 0
        self.row_table.size = 0
        self.open_table(&self.item_table, n_path_items + n_candidates)
        for at in range(n_path_items):
            self.item_table.ids[at] = self.path_items[at]
            self.mask_of[self.path_items[at]] = low_bits(64)
        for at in range(n_candidates):
            self.item_table.ids[n_path_items + at] = seed.names[items[at]]
            self.mask_of[seed.names[items[at]]] = masks[at]
        self.sort_table(&self.item_table)
        return 0

    cdef int table_rows(self) except -1 nogil:
        """Table each member of a row under the mask of all the other rows."""
        cdef offset_t size = 0
        cdef vertex_t row, at
        for row in range(self.n_narrow_rows):
            size += n_members(&self.narrow_rows[row])
            for at in range(n_members(&self.narrow_rows[row])):
                self.mask_of[self.narrow_rows[row].members[at]] = ~single_bit(row)
        self.open_table(&self.row_table, size)
        copy_members(self.narrow_rows, self.n_narrow_rows, self.row_table.ids)
        self.sort_table(&self.row_table)
        return 0

    cdef inline int list_from(
        self, const Table* table, word_t mask, bint containing, int side
    ) except -1 nogil:
        cdef vertex_t* ids = self.room_on(side, table.size)
        self.work += table.size >> 2
        return self.close_side(
            side, select_ids(table.masks, table.ids, table.size, mask, containing, ids)
        )

    cdef int list_mask(self, word_t mask, int side) except -1 nogil:
        self.list_from(&self.item_table, mask, True, side)
        if mask & self.heavy:
            if self.row_table.size == 0:
                self.table_rows()
            return self.list_from(&self.row_table, mask, False, 1 - side)
        cdef vertex_t* ids = self.room_on(1 - side, 64)
        cdef int count = 0
        while mask:
            ids[count] = self.first_members[lowest_bit(mask)]
            mask = without_lowest_bit(mask)
            count += 1
        return self.close_side(1 - side, count)


cdef inline offset_t copy_members(const Row* rows, vertex_t n_rows, vertex_t* ids) noexcept nogil:
    cdef offset_t size = 0
    cdef vertex_t row
    for row in range(n_rows):
        if n_members(&rows[row]) == 1:
            ids[size] = rows[row].members[0]
        else:
            memcpy(ids + size, rows[row].members, n_members(&rows[row]) * sizeof(vertex_t))
        size += n_members(&rows[row])
    return size
