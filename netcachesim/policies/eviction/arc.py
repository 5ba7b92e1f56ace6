"""The adaptive replacement cache (Megiddo and Modha, FAST 2003), with lists weighed in bytes."""

from __future__ import annotations

from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, NO_QUEUE, Book, BookRule, Entry

ONCE, OFTEN, ONCE_GHOSTS, OFTEN_GHOSTS = range(FIRST_QUEUE, FIRST_QUEUE + 4)
"""The paper's T1, T2, B1 and B2."""


class ARC(BookRule):
    """Two LRU lists, for contents asked for once and more often. A ghost that returns enlarges its list.

    `level` is the paper's p: the bytes that the first list should have.
    """

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        queues.move(book, entry, OFTEN)

    @staticmethod
    def on_admit(book: Book, entry: Entry) -> bool:
        once, often = queues.weight(book, ONCE_GHOSTS), queues.weight(book, OFTEN_GHOSTS)
        if entry.queue == ONCE_GHOSTS:
            book.level = min(book.level + max(often / once, 1.0) * entry.size, book.capacity)
        elif entry.queue == OFTEN_GHOSTS:
            book.level = max(book.level - max(once / often, 1.0) * entry.size, 0.0)
        return True

    @staticmethod
    def on_evict(book: Book) -> Entry:
        once = queues.weight(book, ONCE)
        too_long = once > book.level or (once == book.level and book.arriving.queue == OFTEN_GHOSTS)
        if queues.is_empty(book, OFTEN) or (too_long and not queues.is_empty(book, ONCE)):
            return queues.move(book, queues.oldest(book, ONCE), ONCE_GHOSTS)
        return queues.move(book, queues.oldest(book, OFTEN), OFTEN_GHOSTS)

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        if entry.queue == NO_QUEUE:
            queues.append(book, ONCE, entry)
        else:
            queues.move(book, entry, OFTEN)
        queues.forget_beyond(book, ONCE_GHOSTS, book.capacity - queues.weight(book, ONCE))
        others = queues.weight(book, ONCE) + queues.weight(book, ONCE_GHOSTS) + queues.weight(book, OFTEN)
        queues.forget_beyond(book, OFTEN_GHOSTS, 2 * book.capacity - others)


SCHEMES = {"arc": (ARC, "Balances recency and frequency by itself")}
