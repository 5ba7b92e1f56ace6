"""Belady's rule (IBM Systems Journal, 1966), which knows the future."""

from __future__ import annotations

from bisect import bisect_right
from math import inf

import numpy as np

from netcachesim.model.messages import View
from netcachesim.policies.eviction import heaps
from netcachesim.policies.eviction.book import Book, BookRule, Entry

_NUMBER_BITS = 34


class Belady(BookRule):
    """Evict the content whose next request at this station is the farthest.

    It admits every miss and ignores size, so it is no bound where sizes differ. The book's table lists the
    station's requests by content and then by number, each as one integer.
    """

    is_oracle = True

    def check(self, view: View) -> None:
        assert view.future is not None
        view.future(self.name)

    def start(self, view: View) -> None:
        assert view.future is not None
        super().start(view)
        coded = [(contents << _NUMBER_BITS) + numbers for numbers, contents in view.future(self.name)]
        self.book.table = np.sort(np.concatenate([*coded, [2**62]])).tolist()
        self.book.table_size = len(self.book.table)

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        heaps.rekey(book, entry, -_next_request(book, entry))

    @staticmethod
    def on_evict(book: Book) -> Entry:
        return heaps.pop(book, 0)

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        heaps.push(book, entry, -_next_request(book, entry))

    def hear(self, request: int) -> None:
        self.book.request = max(self.book.request, request)


def _next_request(book: Book, entry: Entry) -> float:
    first = entry.content << _NUMBER_BITS
    number = book.table[bisect_right(book.table, first + book.request, 0, book.table_size)] - first
    return inf if number >> _NUMBER_BITS else float(number)


SCHEMES = {"belady": (Belady, "Evicts the farthest next use (an oracle)")}
