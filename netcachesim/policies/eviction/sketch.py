"""A count-min sketch in the book's table: recent request counts, in memory that follows the cache's size."""

from __future__ import annotations

import numpy as np

from netcachesim.policies.eviction.book import Book

ROWS, MOST, PRIME = 4, 15, 2**31 - 1
_SALTS = 2 * ROWS
"""The table starts with a multiplier and an offset for each row's hash."""


def set_up(book: Book, contents_held: float, rng: np.random.Generator) -> None:
    """Size the sketch for a cache of about so many contents. Counts halve after ten requests for each."""
    width = 4 * max(16, int(contents_held))
    book.table = [*rng.integers(1, PRIME, size=_SALTS).tolist(), *[0] * (ROWS * width)]
    book.table_size, book.level = len(book.table), 10 * max(1.0, contents_held)


def estimate(book: Book, content: int) -> int:
    """The content's count, or a little more."""
    least = MOST
    for row in range(ROWS):
        least = min(least, book.table[_cell(book, row, content)])
    return least


def count(book: Book, content: int) -> None:
    """Count a request. Only the least of its counters rise, which keeps the others' errors down."""
    least = estimate(book, content)
    for row in range(ROWS):
        cell = _cell(book, row, content)
        if book.table[cell] == least < MOST:
            book.table[cell] += 1
    book.ticks += 1
    if book.ticks >= book.level:
        book.ticks >>= 1
        for cell in range(_SALTS, book.table_size):
            book.table[cell] >>= 1


def _cell(book: Book, row: int, content: int) -> int:
    width = (book.table_size - _SALTS) // ROWS
    return _SALTS + row * width + (book.table[2 * row] * content + book.table[2 * row + 1]) % PRIME % width
