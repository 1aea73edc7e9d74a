"""Split UTF-8 text into rows of cells, and give each cell a 32-bit code.

A cell that spells an integer below 2^31 the usual way (no sign, no leading zero) is its own code,
so a list of ids is parsed in one pass with no hashing. Any other cell is a word: it is stored
once, and its code is the complement of its number. Word 0 is the empty cell.

Text comes in blocks that end with a line feed, which every inner loop uses as its sentinel.
"""

cimport cython
from libc.stdint cimport INT32_MAX, uint8_t
from libc.string cimport memchr, memcmp, memcpy, memset

import numpy as np

from bicliques._core.basics cimport offset_t, scrambled, vertex_t, word_t
from bicliques._core.buffers cimport Buffer, push_offset, push_vertex, room_for
from bicliques._core.control cimport Pulse, beat

ctypedef const uint8_t* text_t

cdef enum:
    EMPTY = -1
    NEWLINE = 10
    QUOTE = 34
    ZERO = 48

cdef text_t NUL = b""


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - ZERO) < 10


cdef inline offset_t read_integer(text_t* cursor) noexcept nogil:
    """Pass up to 10 digits, and return their value if it can be a code, or else -1."""
    cdef text_t start = cursor[0]
    cdef text_t at = start
    cdef offset_t value = 0
    while is_digit(at[0]) and at - start < 10:
        value = 10 * value + (at[0] - ZERO)
        at += 1
    cursor[0] = at
    if at == start or value > INT32_MAX or (start[0] == ZERO and at - start > 1):
        return -1
    return value


cdef int truth_of(text_t at, text_t end) noexcept nogil:
    """0 for a decimal number that is zero, 1 for any other, and -1 for what is no number."""
    cdef bint has_digit = False, has_point = False, nonzero = False
    at += at < end and at[0] in b"+-"
    while at < end and (is_digit(at[0]) or (at[0] in b".," and not has_point)):
        has_digit |= is_digit(at[0])
        has_point |= not is_digit(at[0])
        nonzero |= at[0] > ZERO
        at += 1
    if end - at > 1 and at[0] in b"eEdD":
        at += 1 + (end - at > 2 and at[1] in b"+-")
        while at < end and is_digit(at[0]):
            at += 1
    return nonzero if has_digit and at == end else -1


cdef int push_bytes(Buffer buffer, text_t start, offset_t size) except -1 nogil:
    memcpy(room_for(buffer, size), start, size)
    buffer.size += size
    return 0


@cython.final
cdef class Words:
    """Distinct byte strings, numbered as they come."""

    cdef Buffer pool    # each word, followed by a NUL
    cdef Buffer starts  # where each word starts in the pool, and then the pool's end
    cdef Buffer table   # open addressing, at most half full: 32 bits of hash, then number + 1

    def __cinit__(self):
        self.pool, self.starts, self.table = Buffer(np.uint8), Buffer(np.int64), Buffer(np.uint64)
        push_offset(self.starts, 0)
        self.number(NUL, 0)

    cdef int widen(self) except -1 nogil:
        """Double the table. The old slots wait behind the new ones, in the same buffer."""
        cdef offset_t old_size = self.table.size, size = max(2 * old_size, 64), old, place
        room_for(self.table, size)
        cdef word_t* slots = <word_t*>self.table.data
        memcpy(slots + size, slots, old_size * sizeof(word_t))
        memset(slots, 0, size * sizeof(word_t))
        for old in range(size, size + old_size):
            if slots[old]:
                place = (slots[old] >> 32) & (size - 1)
                while slots[place]:
                    place = (place + 1) & (size - 1)
                slots[place] = slots[old]
        self.table.size = size
        return 0

    cdef offset_t number(self, text_t word, offset_t size) except -1 nogil:
        cdef word_t key = size, piece
        cdef offset_t at, known, count = self.starts.size - 1
        if 2 * count >= self.table.size:
            self.widen()
        for at in range(0, size, 8):
            piece = 0
            memcpy(&piece, word + at, min(8, size - at))
            key = scrambled(key ^ piece)
        key >>= 32
        cdef word_t* slots = <word_t*>self.table.data
        cdef offset_t* starts = <offset_t*>self.starts.data
        at = key & (self.table.size - 1)
        while slots[at]:
            if slots[at] >> 32 == key:
                known = (slots[at] & 0xFFFFFFFFU) - 1
                if starts[known + 1] - starts[known] == size + 1:
                    if memcmp(self.pool.data + starts[known], word, size) == 0:
                        return known
            at = (at + 1) & (self.table.size - 1)
        if count == INT32_MAX:
            with gil:
                raise ValueError("the file holds over 2^31 distinct labels")
        slots[at] = key << 32 | <word_t>(count + 1)
        push_bytes(self.pool, word, size)
        push_bytes(self.pool, NUL, 1)
        push_offset(self.starts, self.pool.size)
        return count


@cython.final
cdef class Scanner:
    """Reads delimited text with CSV quoting. Blanks around a cell are dropped.

    `delimiter` is a byte, or 0 for runs of blanks. Lines that open with one of `marks` are
    comments; with `spaced_marks`, only if a blank or another mark follows. If `keep` names
    columns, every row stores exactly those. From column `numbers_from` on, any decimal number is
    stored as 0 or as something positive. `trim` leaves empty cells at a row's end out of its width.
    """

    cdef Words words
    cdef Buffer codes, widths
    cdef Buffer jumps   # (row, line) wherever a row is not on the line after the row before it
    cdef Buffer quoted  # the content of the quoted cell being read
    cdef Pulse pulse
    cdef uint8_t delimiter
    cdef uint8_t is_blank[256]
    cdef uint8_t ends_cell[256]
    cdef uint8_t is_mark[256]
    cdef bint spaced_marks, trim, keep_empty_rows
    cdef offset_t keep[3]
    cdef offset_t n_kept, numbers_from
    cdef offset_t line, row_line, expected_line, row_start, width, filled_width
    cdef readonly offset_t open_quote_line  # 0 unless the text so far ends inside quotes

    def __init__(
        self, uint8_t delimiter, offset_t first_line, *, bytes marks=b"", bint spaced_marks=False,
        keep=(), offset_t numbers_from=INT32_MAX, bint trim=False, bint keep_empty_rows=False,
    ):
        self.words, self.pulse = Words(), Pulse()
        self.codes, self.widths = Buffer(np.int32), Buffer(np.int32)
        self.jumps, self.quoted = Buffer(np.int64), Buffer(np.uint8)
        self.delimiter, self.line, self.expected_line = delimiter, first_line, -1
        self.spaced_marks, self.numbers_from = spaced_marks, numbers_from
        self.trim, self.keep_empty_rows = trim, keep_empty_rows
        for byte in b" \t\f\v":
            self.is_blank[byte] = byte != delimiter
            self.ends_cell[byte] = delimiter == 0
        self.ends_cell[NEWLINE] = True
        self.ends_cell[delimiter] = delimiter != 0
        for byte in marks:
            self.is_mark[byte] = True
        if len(keep) > 3:
            raise ValueError("at most 3 columns can be kept")
        for column in keep:
            self.keep[self.n_kept] = column
            self.n_kept += 1

    def feed(self, bytes block not None):
        """Read whole lines."""
        if not block.endswith(b"\n"):
            raise ValueError("a block must end with a line feed")
        cdef text_t at = <text_t><const char*>block
        cdef text_t end = at + len(block)
        with nogil:
            while at < end:
                at = self.read_line(at, end)

    def finish(self):
        """Return the codes, each row's width, the jumps, and the words with a NUL after each."""
        return self.codes.take(), self.widths.take(), self.jumps.take(), self.words.pool.take()

    cdef inline text_t past_blanks(self, text_t at) noexcept nogil:
        while self.is_blank[at[0]]:
            at += 1
        return at

    cdef inline bint is_comment(self, text_t at) noexcept nogil:
        if not self.is_mark[at[0]]:
            return False
        return not self.spaced_marks or self.is_mark[at[1]] or at[1] in b" \n"

    cdef text_t read_line(self, text_t at, text_t end) except NULL nogil:
        if self.open_quote_line:
            at = self.read_quoted(at, end, NULL)
        else:
            at = self.past_blanks(at)
            if self.is_comment(at):
                self.line += 1
                return <text_t>memchr(at, NEWLINE, end - at) + 1
            self.begin_row()
            at = self.read_cell(at, end)
        while not self.open_quote_line:
            beat(self.pulse, 8)
            at = self.past_blanks(at)
            if at[0] == NEWLINE:
                self.end_row()
                return at + 1
            at = self.read_cell(self.past_blanks(at + (self.delimiter != 0)), end)
        return end

    cdef inline text_t read_cell(self, text_t start, text_t end) except NULL nogil:
        cdef text_t at = start
        cdef offset_t value = read_integer(&at)
        if value >= 0 and self.ends_cell[at[0]]:
            self.store(<vertex_t>value)
            self.filled_width = self.width
            return at
        if start[0] == QUOTE:
            self.quoted.size = 0
            self.open_quote_line = self.line
            return self.read_quoted(start + 1, end, start)
        return self.read_bare(start)

    cdef text_t read_bare(self, text_t start) except NULL nogil:
        cdef text_t at = start
        while not self.ends_cell[at[0]]:
            at += 1
        self.store_text(start, at)
        return at

    cdef text_t read_quoted(self, text_t at, text_t end, text_t opening) except NULL nogil:
        """Read on to the closing quote, or to the block's end if it is not in this block."""
        cdef text_t start = at
        while at < end and (at[0] != QUOTE or at[1] == QUOTE):
            self.line += at[0] == NEWLINE
            if at[0] == QUOTE:
                push_bytes(self.quoted, start, at - start)
                at += 1
                start = at
            at += 1
        # The byte after the content comes along, as the sentinel for read_integer.
        push_bytes(self.quoted, start, at - start + (at < end))
        if at == end:
            return end
        if self.ends_cell[at[1]] or self.ends_cell[self.past_blanks(at + 1)[0]]:
            self.open_quote_line = 0
            start = <text_t>self.quoted.data
            self.store_text(start, start + self.quoted.size - 1)
            return at + 1
        if self.line == self.open_quote_line:  # as in: "Weird Al" Yankovic
            self.open_quote_line = 0
            return self.read_bare(opening)
        with gil:
            raise ValueError("a quote opens here and is not closed at the end of a cell")

    cdef int store_text(self, text_t start, text_t end) except -1 nogil:
        while start < end and start[0] in b" \t\f\v\n":
            start += 1
        while start < end and (end - 1)[0] in b" \t\f\v\n":
            end -= 1
        if start == end:
            return self.store(EMPTY)
        cdef text_t at = start
        cdef offset_t code = read_integer(&at)
        if at != end or code < 0:
            code = truth_of(start, end) if self.width >= self.numbers_from else -1
            if code < 0 and self.is_kept():
                code = ~self.words.number(start, end - start)
        self.store(<vertex_t>code)
        self.filled_width = self.width
        return 0

    cdef inline bint is_kept(self) noexcept nogil:
        cdef offset_t slot
        for slot in range(self.n_kept):
            if self.keep[slot] == self.width:
                return True
        return self.n_kept == 0

    cdef inline int store(self, vertex_t code) except -1 nogil:
        cdef offset_t slot
        if self.n_kept == 0:
            push_vertex(self.codes, code)
        for slot in range(self.n_kept):
            if self.keep[slot] == self.width:
                (<vertex_t*>self.codes.data)[self.row_start + slot] = code
        self.width += 1
        return 0

    cdef inline int begin_row(self) except -1 nogil:
        self.row_line, self.row_start = self.line, self.codes.size
        self.width = self.filled_width = 0
        while self.codes.size < self.row_start + self.n_kept:
            push_vertex(self.codes, EMPTY)
        return 0

    cdef inline int end_row(self) except -1 nogil:
        self.line += 1
        if self.filled_width == 0 and not self.keep_empty_rows:
            self.codes.size = self.row_start
            return 0
        if self.trim:
            self.width = self.filled_width
            self.codes.size = self.row_start + (self.n_kept or self.width)
        if self.width > INT32_MAX:
            with gil:
                raise ValueError("a line holds over 2^31 cells")
        if self.row_line != self.expected_line:
            push_offset(self.jumps, self.widths.size)
            push_offset(self.jumps, self.row_line)
        self.expected_line = self.row_line + 1
        return push_vertex(self.widths, <vertex_t>self.width)
