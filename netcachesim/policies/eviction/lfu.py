"""Least frequently used."""

from __future__ import annotations

from netcachesim.policies.eviction import heaps
from netcachesim.policies.eviction.book import Book, BookRule, Entry


class LFU(BookRule):
    """Evict the content used least since it came in; among equals, the one that reached its count first.

    Every miss is admitted, and a count is forgotten on eviction.
    """

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        heaps.rekey(book, entry, entry.key + 1)

    @staticmethod
    def on_evict(book: Book) -> Entry:
        return heaps.pop(book, 0)

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        heaps.push(book, entry, 1.0)


SCHEMES = {"lfu": (LFU, "Evicts the least often used")}
