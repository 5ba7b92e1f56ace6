"""Random replacement."""

from __future__ import annotations

from netcachesim.policies.eviction import chance, heaps
from netcachesim.policies.eviction.book import Book, BookRule, Entry


class Random(BookRule):
    """Evict any held content, each as likely as the others. The heap serves as a plain list."""

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        """A hit changes nothing."""

    @staticmethod
    def on_evict(book: Book) -> Entry:
        return heaps.pop(book, int(chance.uniform(book) * book.heap_size))

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        heaps.push(book, entry, 0.0)


SCHEMES = {"random": (Random, "Evicts at random")}
