"""Queues of entries, oldest first. Every step takes constant time."""

from __future__ import annotations

from netcachesim.policies.eviction.book import FORGOTTEN, NO_QUEUE, Book, Entry


def append(book: Book, queue: int, entry: Entry) -> None:
    """Make an entry that is in no queue the newest of this one."""
    anchor = book.anchors[queue]
    newest = anchor.older
    entry.older, entry.newer, entry.queue = newest, anchor, queue
    newest.newer = anchor.older = entry
    anchor.size += entry.size


def remove(book: Book, entry: Entry) -> Entry:
    """Take the entry out of its queue, and return it."""
    entry.older.newer, entry.newer.older = entry.newer, entry.older
    book.anchors[entry.queue].size -= entry.size
    entry.queue = NO_QUEUE
    return entry


def move(book: Book, entry: Entry, queue: int) -> Entry:
    """Make an entry that is in some queue the newest of this one, and return it."""
    append(book, queue, remove(book, entry))
    return entry


def oldest(book: Book, queue: int) -> Entry:
    """The oldest entry of a queue that is not empty."""
    return book.anchors[queue].newer


def is_empty(book: Book, queue: int) -> bool:
    """Whether the queue has no entry."""
    return book.anchors[queue].newer == book.anchors[queue]


def weight(book: Book, queue: int) -> float:
    """The bytes of the queue's entries."""
    return book.anchors[queue].size


def trim(book: Book, queue: int, most: float, into: int) -> None:
    """Move the queue's oldest entries into another, until it weighs no more than `most`."""
    while weight(book, queue) > most and not is_empty(book, queue):
        move(book, oldest(book, queue), into)


def forget_beyond(book: Book, queue: int, most: float) -> None:
    """Trim a queue of ghosts."""
    trim(book, queue, most, FORGOTTEN)
