"""A queue of entries, as a ring through an anchor row. Every step takes constant time."""

from __future__ import annotations

from netcachesim.policies.eviction.book import Book


def append(book: Book, queue: int, entry: int) -> None:
    """Make the entry the queue's newest."""
    older, newer = book.older, book.newer
    newest = older[queue]
    older[entry], newer[entry] = newest, queue
    newer[newest] = older[queue] = entry


def unlink(book: Book, entry: int) -> None:
    """Take the entry out of its queue."""
    older, newer = book.older, book.newer
    before, after = older[entry], newer[entry]
    newer[before], older[after] = after, before


def pop_oldest(book: Book, queue: int) -> int:
    """Take out the queue's oldest entry."""
    entry = book.newer[queue]
    unlink(book, entry)
    return entry
