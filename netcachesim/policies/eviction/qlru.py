"""q-LRU."""

from __future__ import annotations

from netcachesim.errors import number
from netcachesim.model.messages import View
from netcachesim.policies.eviction import chance
from netcachesim.policies.eviction.book import Book, Entry
from netcachesim.policies.eviction.lru import LRU


class QLRU(LRU):
    """LRU that admits a miss with probability q."""

    def __init__(self, q: float = 0.1) -> None:
        self.q = number("q", q, most=1)

    def start(self, view: View) -> None:
        super().start(view)
        self.book.share = self.q

    @staticmethod
    def on_admit(book: Book, entry: Entry) -> bool:
        return chance.uniform(book) < book.share


SCHEMES = {"q-lru": (QLRU, "LRU that admits one miss in ten")}
