"""First in, first out."""

from __future__ import annotations

from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, Book, BookRule, Entry


class FIFO(BookRule):
    """Evict the content that came in first."""

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        """A hit changes nothing."""

    @staticmethod
    def on_evict(book: Book) -> Entry:
        return queues.remove(book, queues.oldest(book, FIRST_QUEUE))

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        queues.append(book, FIRST_QUEUE, entry)


SCHEMES = {"fifo": (FIFO, "Evicts the oldest")}
