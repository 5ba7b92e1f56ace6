"""Least frequently used."""

from __future__ import annotations

from netcachesim.policies.eviction import heaps
from netcachesim.policies.eviction.book import Book, BookRule


class LFU(BookRule):
    """Evict the content used least since it came in; among equals, the one that reached its count first.

    Every miss is admitted, and a count is forgotten on eviction.
    """

    @staticmethod
    def on_hit(book: Book, entry: int) -> None:
        heaps.rekey(book, entry, book.key[entry] + 1)

    @staticmethod
    def on_insert(book: Book, entry: int) -> None:
        heaps.push(book, entry, 1.0)

    @staticmethod
    def on_evict(book: Book) -> int:
        return heaps.pop_lowest(book)
