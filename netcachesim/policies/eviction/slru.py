"""Segmented LRU (Karedla, Love and Wherry, IEEE Computer, 1994)."""

from __future__ import annotations

from netcachesim.errors import number
from netcachesim.model.messages import View
from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, Book, BookRule, Entry

PROBATION, PROTECTED = FIRST_QUEUE, FIRST_QUEUE + 1


class SLRU(BookRule):
    """A new content is on probation, and a hit protects it. What overflows from there is on probation again.

    Args:
        protected: The most of the cache that protected contents may take.
    """

    def __init__(self, protected: float = 0.8) -> None:
        self.protected = number("protected", protected, most=1)

    def start(self, view: View) -> None:
        super().start(view)
        self.book.share = self.protected

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        protect(book, entry, book.share * book.capacity)

    @staticmethod
    def on_evict(book: Book) -> Entry:
        return queues.remove(book, victim(book))

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        queues.append(book, PROBATION, entry)


def protect(book: Book, entry: Entry, room: float) -> None:
    """Make the entry the newest of the protected, who have so much room."""
    queues.move(book, entry, PROTECTED)
    queues.trim(book, PROTECTED, room, PROBATION)


def victim(book: Book) -> Entry:
    """The oldest on probation, or with none the oldest protected."""
    return queues.oldest(book, PROTECTED if queues.is_empty(book, PROBATION) else PROBATION)


SCHEMES = {"slru": (SLRU, "LRU in which a hit protects a content")}
