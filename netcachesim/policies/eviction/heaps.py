"""A binary heap of entries by `key`. Among equal keys, the entry that got its key first comes first."""

from __future__ import annotations

from netcachesim.policies.eviction.book import HEAP_SIZE, TICKS, Book


def push(book: Book, entry: int, key: float) -> None:
    """Add an entry."""
    book.place[entry] = book.counters[HEAP_SIZE]
    book.counters[HEAP_SIZE] += 1
    rekey(book, entry, key)


def rekey(book: Book, entry: int, key: float) -> None:
    """Give an entry in the heap a new key."""
    book.counters[TICKS] += 1
    book.key[entry], book.stamp[entry] = key, book.counters[TICKS]
    _settle(book, entry, book.place[entry])


def pop_lowest(book: Book) -> int:
    """Take out the entry with the lowest key."""
    lowest = book.heap[0]
    book.counters[HEAP_SIZE] -= 1
    _settle(book, book.heap[book.counters[HEAP_SIZE]], 0)
    return lowest


def _precedes(book: Book, a: int, b: int) -> bool:
    return book.key[a] < book.key[b] or (book.key[a] == book.key[b] and book.stamp[a] < book.stamp[b])


def _put(book: Book, entry: int, place: int) -> None:
    book.heap[place], book.place[entry] = entry, place


def _settle(book: Book, entry: int, place: int) -> None:
    """Move the entry up or down from this vacant place to where it belongs."""
    heap, size = book.heap, book.counters[HEAP_SIZE]
    while place > 0 and _precedes(book, entry, heap[(place - 1) // 2]):
        _put(book, heap[(place - 1) // 2], place)
        place = (place - 1) // 2
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _precedes(book, heap[child + 1], heap[child]):
            child += 1
        if not _precedes(book, heap[child], entry):
            break
        _put(book, heap[child], place)
        place = child
    _put(book, entry, place)
