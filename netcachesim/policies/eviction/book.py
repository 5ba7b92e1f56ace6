"""The state of a built-in eviction rule: a record for each content that the cache holds or remembers.

A rule is a few functions that read and write these fields and nothing else. The SimPy engine runs them on
Python objects, and the compiled engine on flat memory with the same fields.
"""

from __future__ import annotations

from abc import abstractmethod

from netcachesim.model.messages import View
from netcachesim.policies.base import EvictionRule

NO_QUEUE, FORGOTTEN, FIRST_QUEUE, QUEUES = 0, 1, 2, 6
"""A rule numbers its queues from `FIRST_QUEUE`. What it moves to `FORGOTTEN` leaves the book."""


class Entry:
    """One content. A rule uses `key` and `uses` as it likes; `stamp` and `place` belong to the heap."""

    __slots__ = ("content", "held", "key", "newer", "older", "place", "queue", "size", "stamp", "uses")

    content: int
    size: float
    held: bool
    queue: int
    older: Entry
    newer: Entry
    key: float
    uses: int
    stamp: int
    place: int

    def __init__(self, content: int, size: float) -> None:
        self.content, self.size, self.queue, self.key = content, size, NO_QUEUE, 0.0


class Book:
    """One cache's entries.

    Attributes:
        used: The bytes held.
        anchors: Each queue is a ring of entries through an anchor, whose `size` is their sum.
        arriving: The entry that is being admitted.
        hand: A position in a queue.
        level: A figure that the rule adapts.
        share: A figure that the user sets.
        table: Whole numbers that the rule sets up at the start, `table_size` of them.
        seeds: The state of `chance.uniform`.
        request: The number of the latest request to reach the cache.
    """

    capacity: float
    used: float
    anchors: list[Entry]
    heap: list[Entry]
    heap_size: int
    ticks: int
    arriving: Entry
    hand: Entry
    level: float
    share: float
    table: list[int]
    table_size: int
    seeds: list[int]
    request: int

    def __init__(self, capacity: float, seeds: list[int]) -> None:
        self.capacity, self.seeds = capacity, seeds
        self.anchors = [Entry(-1, 0.0) for _ in range(QUEUES)]
        for anchor in self.anchors:
            anchor.older = anchor.newer = anchor
        self.arriving = self.hand = self.anchors[FIRST_QUEUE]
        self.heap, self.table = [], []
        self.heap_size = self.ticks = self.table_size = self.request = 0
        self.used = self.level = self.share = 0.0


class BookRule(EvictionRule):
    """An eviction rule written as functions over a `Book`.

    An evicted entry that is still in a queue stays in the book as a ghost, until it is forgotten or its
    content comes back.
    """

    @staticmethod
    @abstractmethod
    def on_hit(book: Book, entry: Entry) -> None:
        """A request found the entry's content."""

    @staticmethod
    def on_admit(book: Book, entry: Entry) -> bool:
        """The content has arrived, and no room is made yet. Returns whether to keep it."""
        return True

    @staticmethod
    @abstractmethod
    def on_evict(book: Book) -> Entry:
        """Choose a held entry to drop."""

    @staticmethod
    @abstractmethod
    def on_insert(book: Book, entry: Entry) -> None:
        """The content is now held."""

    def start(self, view: View) -> None:
        seeds = view.rng.integers(1, 2**30, size=2).tolist()
        self.book = Book(float(view.capacities[0]), seeds)
        self._sizes = view.sizes.item
        self._entries: dict[int, Entry] = {}

    def hit(self, content: int, now: float) -> None:
        self.on_hit(self.book, self._entries[content])

    def admit(self, content: int, now: float) -> bool:
        book = self.book
        entry = book.arriving = self._entries.get(content) or Entry(content, self._sizes(content))
        return self.on_admit(book, entry)

    def evict(self, now: float) -> int:
        entry = self.on_evict(self.book)
        self.book.used -= entry.size
        if entry.queue == NO_QUEUE:
            del self._entries[entry.content]
        return entry.content

    def insert(self, content: int, now: float) -> None:
        book, entry = self.book, self.book.arriving
        if entry.content != content:  # A subclass has admitted it without asking us.
            BookRule.admit(self, content, now)
            entry = book.arriving
        self._entries[content] = entry
        book.used += entry.size
        if book.heap_size == len(book.heap):
            book.heap.append(entry)
        self.on_insert(book, entry)
        anchor = book.anchors[FORGOTTEN]
        while (ghost := anchor.newer) is not anchor:
            del self._entries[ghost.content]
            anchor.newer, ghost.newer.older = ghost.newer, anchor
