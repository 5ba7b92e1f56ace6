"""The state of a built-in eviction rule: flat arrays, with a row for each content that the cache holds.

A rule is a few functions over these arrays and nothing else, which is what a compiler can take.
"""

from __future__ import annotations

from abc import abstractmethod
from array import array
from collections.abc import MutableSequence
from typing import NamedTuple

from netcachesim.model.messages import View
from netcachesim.policies.base import EvictionRule

QUEUE = 0
"""The row that anchors the ring of `older` and `newer`, and stands for no content."""

HEAP_SIZE, TICKS = 0, 1


class Book(NamedTuple):
    """One cache's entries. A rule uses the columns that it needs."""

    older: MutableSequence[int]
    newer: MutableSequence[int]
    key: MutableSequence[float]
    stamp: MutableSequence[int]
    heap: MutableSequence[int]
    place: MutableSequence[int]
    counters: MutableSequence[int]


class BookRule(EvictionRule):
    """An eviction rule written as three functions over a `Book`, in which an entry stands for a content."""

    @staticmethod
    @abstractmethod
    def on_hit(book: Book, entry: int) -> None:
        """A request found the entry's content."""

    @staticmethod
    @abstractmethod
    def on_insert(book: Book, entry: int) -> None:
        """The entry is new."""

    @staticmethod
    @abstractmethod
    def on_evict(book: Book) -> int:
        """Choose an entry to drop, and unlink it."""

    def start(self, view: View) -> None:
        older, newer, stamp, heap, place = (array("q", [0]) for _ in range(5))
        self._book = Book(older, newer, array("d", [0]), stamp, heap, place, array("q", [0, 0]))
        self._entries: dict[int, int] = {}
        self._contents = [-1]
        self._spare: list[int] = []

    def hit(self, content: int, now: float) -> None:
        self.on_hit(self._book, self._entries[content])

    def insert(self, content: int, now: float) -> None:
        entry = self._spare.pop() if self._spare else self._new_entry()
        self._entries[content] = entry
        self._contents[entry] = content
        self.on_insert(self._book, entry)

    def evict(self, now: float) -> int:
        entry = self.on_evict(self._book)
        self._spare.append(entry)
        content = self._contents[entry]
        del self._entries[content]
        return content

    def _new_entry(self) -> int:
        for column in self._book[:-1]:
            column.append(0)
        self._contents.append(-1)
        return len(self._contents) - 1
