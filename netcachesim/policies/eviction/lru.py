"""Least recently used."""

from __future__ import annotations

from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, Book, Entry
from netcachesim.policies.eviction.fifo import FIFO


class LRU(FIFO):
    """Evict the content whose last use is the oldest: a queue in which a hit goes to the back."""

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        queues.move(book, entry, FIRST_QUEUE)


SCHEMES = {"lru": (LRU, "Evicts the least recently used")}
