"""First in, first out."""

from __future__ import annotations

from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import QUEUE, Book, BookRule


class FIFO(BookRule):
    """Evict the content that came in first."""

    @staticmethod
    def on_hit(book: Book, entry: int) -> None:
        """A hit changes nothing."""

    @staticmethod
    def on_insert(book: Book, entry: int) -> None:
        queues.append(book, QUEUE, entry)

    @staticmethod
    def on_evict(book: Book) -> int:
        return queues.pop_oldest(book, QUEUE)
