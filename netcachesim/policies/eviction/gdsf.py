"""Greedy-Dual-Size-Frequency (Cherkasova, HP Labs report HPL-98-69, 1998), at a cost of 1 a miss."""

from __future__ import annotations

from netcachesim.policies.eviction import heaps
from netcachesim.policies.eviction.book import Book, BookRule, Entry


class GDSF(BookRule):
    """Evict the lowest L + uses / size, where L was the last victim's figure at the content's last use.

    A newcomer that would itself be among the victims is not admitted, and nothing is evicted for it.
    """

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        entry.uses += 1
        heaps.rekey(book, entry, book.level + entry.uses / entry.size)

    @staticmethod
    def on_admit(book: Book, entry: Entry) -> bool:
        return heaps.frees(book, book.level + 1 / entry.size, book.used + entry.size - book.capacity)

    @staticmethod
    def on_evict(book: Book) -> Entry:
        victim = heaps.pop(book, 0)
        book.level = victim.key
        return victim

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        entry.uses = 1
        heaps.push(book, entry, book.level + 1 / entry.size)


SCHEMES = {"gdsf": (GDSF, "Evicts by frequency over size, with ageing")}
