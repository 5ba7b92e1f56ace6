"""A binary heap of entries by `key`. Among equal keys, the entry that got its key first comes first."""

from __future__ import annotations

from netcachesim.policies.eviction.book import Book, Entry


def push(book: Book, entry: Entry, key: float) -> None:
    """Add an entry."""
    entry.place = book.heap_size
    book.heap_size += 1
    rekey(book, entry, key)


def rekey(book: Book, entry: Entry, key: float) -> None:
    """Give an entry in the heap a new key."""
    book.ticks += 1
    entry.key, entry.stamp = key, book.ticks
    _settle(book, entry, entry.place)


def pop(book: Book, place: int) -> Entry:
    """Take out the entry at this place. The one at place 0 has the lowest key."""
    taken = book.heap[place]
    book.heap_size -= 1
    if place < book.heap_size:
        _settle(book, book.heap[book.heap_size], place)
    return taken


def frees(book: Book, key: float, size: float) -> bool:
    """Whether the entries with keys up to this one add up to so many bytes."""
    place = 0
    while size > 0:
        if place < book.heap_size and book.heap[place].key <= key:
            size -= book.heap[place].size
            place = 2 * place + 1
            continue
        while place and place % 2 == 0:  # Climb out of right subtrees, then go to the right.
            place = (place - 1) >> 1
        if not place:
            return False
        place += 1
    return True


def _precedes(a: Entry, b: Entry) -> bool:
    return a.key < b.key or (a.key == b.key and a.stamp < b.stamp)


def _put(book: Book, entry: Entry, place: int) -> None:
    book.heap[place], entry.place = entry, place


def _settle(book: Book, entry: Entry, place: int) -> None:
    """Move the entry up or down from this vacant place to where it belongs."""
    heap, size = book.heap, book.heap_size
    while place > 0 and _precedes(entry, heap[(place - 1) >> 1]):
        _put(book, heap[(place - 1) >> 1], place)
        place = (place - 1) >> 1
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _precedes(heap[child + 1], heap[child]):
            child += 1
        if not _precedes(heap[child], entry):
            break
        _put(book, heap[child], place)
        place = child
    _put(book, entry, place)
