"""Least recently used."""

from __future__ import annotations

from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import QUEUE, Book
from netcachesim.policies.eviction.fifo import FIFO


class LRU(FIFO):
    """Evict the content whose last use is the oldest: a queue in which a hit goes to the back."""

    @staticmethod
    def on_hit(book: Book, entry: int) -> None:
        queues.unlink(book, entry)
        queues.append(book, QUEUE, entry)
