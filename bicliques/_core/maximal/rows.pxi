# What the parts of the search share: rows, size limits and scratch space.

# Added to the weight of a row that must not be in a result, which puts it past every maximum.
cdef offset_t FORBIDDEN = (<offset_t>1) << 32


# One row of a node, or several rows that have the same candidates.
cdef struct Row:
    const vertex_t* items    # in the numbering of the node that holds the row
    const vertex_t* members  # the graph's ids of the rows that it stands for
    offset_t weight          # how many those are, plus FORBIDDEN for each forbidden one
    vertex_t length
    vertex_t least           # its lowest item, or -1 for an excluded one that may not be listed


cdef inline vertex_t n_members(const Row* row) noexcept nogil:
    return <vertex_t>(row.weight & (FORBIDDEN - 1))


# A range of sizes for each side.
cdef struct Box:
    offset_t min_items, max_items, min_rows, max_rows


cdef inline bint boxes_meet(const Box* a, const Box* b) noexcept nogil:
    return (
        max(a.min_items, b.min_items) <= min(a.max_items, b.max_items)
        and max(a.min_rows, b.min_rows) <= min(a.max_rows, b.max_rows)
    )


cdef struct Limits:
    Box[2] ways  # what is allowed with the items on the left, and with them on the right
    offset_t min_items, min_rows  # the least over the ways that allow anything
    bint apply  # otherwise every maximal biclique is wanted, and sizes need not be known


cdef inline bint allows_any(const Limits* limits, Box sizes) noexcept nogil:
    return boxes_meet(&limits.ways[0], &sizes) or boxes_meet(&limits.ways[1], &sizes)


cdef inline int item_side(const Limits* limits, offset_t n_items, offset_t n_rows) noexcept nogil:
    """0 or 1 if a biclique is allowed with its items on the left or the right, and -1 if not."""
    cdef Box sizes = Box(n_items, n_items, n_rows, n_rows)
    if boxes_meet(&limits.ways[0], &sizes):
        return 0
    return 1 if boxes_meet(&limits.ways[1], &sizes) else -1


# Scratch that grows by replacement. The arena keeps the old blocks, which are smaller in all.
cdef struct Space:
    char* data
    offset_t n_bytes


cdef inline void* at_least(Space* space, Arena arena, offset_t n_bytes) except NULL nogil:
    """Room for `n_bytes` and a vector of padding. The contents are lost if it has to grow."""
    n_bytes += PADDING * sizeof(word_t)
    if n_bytes > space.n_bytes:
        n_bytes = max(n_bytes, 2 * space.n_bytes, 512)
        space.data = <char*>arena.zeros(n_bytes, 1)
        space.n_bytes = n_bytes
    return space.data


# How far the search is in a node. Position 0 is the node's own biclique, and the rest are children.
cdef struct Cursor:
    vertex_t position  # of this node in its parent
    vertex_t next, end


cdef struct WideNode:
    Cursor cursor
    Space space                  # holds the arrays below, and the rows' items and members
    Row* rows
    const vertex_t* names        # the graph's id of each item
    const offset_t* starts       # by candidate, into `occurrences`
    const vertex_t* occurrences  # each candidate's rows, ascending; ~row for a barren one
    vertex_t n_rows, n_excluded, n_candidates
    vertex_t n_items             # on the path, this node's included


# What becomes of a new node's own biclique.
cdef enum Role:
    REPORTED
    REPORTED_IF_LARGER  # than the one that was reported with the barren rows, which are now gone
    PASSED              # on the way to a piece of the tree below it
    ALREADY_CLOSED      # dealt with, and the items in all of its rows are gone from them


# What a node is made from.
cdef struct Seed:
    const Row* rows
    vertex_t n_rows
    const vertex_t* names     # the graph's id of each item
    vertex_t n_names
    vertex_t first_candidate  # the items below it are excluded
    vertex_t n_items          # on the path so far
    Role role
    vertex_t n_reported       # the items of the result that was reported with the barren rows


cdef inline bint is_covered(const Seed* seed, vertex_t row) noexcept nogil:
    """Whether the row has an excluded item, so that it is no result on its own."""
    return seed.rows[row].least < seed.first_candidate


cdef inline bint is_reported(const Seed* seed) noexcept nogil:
    return seed.role == REPORTED or (
        seed.role == REPORTED_IF_LARGER and seed.n_items > seed.n_reported
    )


cdef inline void clear_cells(word_t* cells, const Seed* seed, offset_t n_entries) noexcept nogil:
    """Zero the cells of the seed's items."""
    cdef const vertex_t* items
    cdef vertex_t row, at
    if seed.n_names < 8 * n_entries:
        memset(cells, 0, seed.n_names * sizeof(word_t))
        return
    for row in range(seed.n_rows):
        items = seed.rows[row].items
        for at in range(seed.rows[row].length):
            cells[items[at]] = 0
