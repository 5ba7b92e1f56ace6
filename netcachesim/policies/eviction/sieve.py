"""SIEVE (Zhang, Yang, Yue, Vigfusson and Rashmi, NSDI 2024)."""

from __future__ import annotations

from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, Book, Entry
from netcachesim.policies.eviction.fifo import FIFO


class Sieve(FIFO):
    """A hit marks a content. A hand sweeps from old to new, clears marks, and evicts the first unmarked."""

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        entry.key = 1.0

    @staticmethod
    def on_evict(book: Book) -> Entry:
        entry = book.hand
        while entry.key or entry == book.anchors[FIRST_QUEUE]:
            entry.key = 0.0
            entry = entry.newer
        book.hand = entry.newer
        return queues.remove(book, entry)


SCHEMES = {"sieve": (Sieve, "Evicts the first content that a sweeping hand finds unused")}
