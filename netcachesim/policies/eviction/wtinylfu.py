"""W-TinyLFU (Einziger, Friedman and Manes, ACM Transactions on Storage, 2017)."""

from __future__ import annotations

from netcachesim.errors import number
from netcachesim.model.messages import View
from netcachesim.policies.eviction import queues, sketch, slru
from netcachesim.policies.eviction.book import Book, BookRule, Entry
from netcachesim.policies.eviction.slru import PROBATION, PROTECTED

WINDOW = PROTECTED + 1


class WTinyLFU(BookRule):
    """A small LRU window before an SLRU, which takes only what is asked for more than its victim.

    The window always has room for the newest content. One larger than its victim must beat each in turn.

    Args:
        window: The window's share of the cache.
    """

    def __init__(self, window: float = 0.01) -> None:
        self.window = number("window", window, most=1)

    def start(self, view: View) -> None:
        super().start(view)
        self.book.share = self.window
        sketch.set_up(self.book, min(self.book.capacity / view.sizes.mean(), len(view.sizes)), view.rng)

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        sketch.count(book, entry.content)
        if entry.queue == WINDOW:
            queues.move(book, entry, WINDOW)
        else:
            slru.protect(book, entry, 0.8 * (1 - book.share) * book.capacity)

    @staticmethod
    def on_admit(book: Book, entry: Entry) -> bool:
        sketch.count(book, entry.content)
        return True

    @staticmethod
    def on_evict(book: Book) -> Entry:
        if queues.is_empty(book, PROBATION) and queues.is_empty(book, PROTECTED):
            return queues.remove(book, queues.oldest(book, WINDOW))
        loser = slru.victim(book)
        if _window_overflows(book):
            candidate = queues.oldest(book, WINDOW)
            if sketch.estimate(book, candidate.content) <= sketch.estimate(book, loser.content):
                loser = candidate
        return queues.remove(book, loser)

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        while _window_overflows(book):
            queues.move(book, queues.oldest(book, WINDOW), PROBATION)
        queues.append(book, WINDOW, entry)


def _window_overflows(book: Book) -> bool:
    """Whether the arriving content pushes another out of the window."""
    wanted = queues.weight(book, WINDOW) + book.arriving.size
    return wanted > book.share * book.capacity and not queues.is_empty(book, WINDOW)


SCHEMES = {"w-tinylfu": (WTinyLFU, "Admits by recent frequency, behind a small LRU window")}
