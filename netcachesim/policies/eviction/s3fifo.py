"""S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023)."""

from __future__ import annotations

from netcachesim.model.messages import View
from netcachesim.policies.eviction import queues
from netcachesim.policies.eviction.book import FIRST_QUEUE, Book, BookRule, Entry

SMALL, MAIN, GHOSTS = range(FIRST_QUEUE, FIRST_QUEUE + 3)
SMALL_SHARE, MOST_HITS = 0.1, 3.0


class S3FIFO(BookRule):
    """New contents pass through a small queue, and reach the main one if hit twice there or soon asked again.

    The main queue gives a content another round for each hit, up to three; `key` counts them. Two choices
    are not in the paper's pseudocode. A content too large for the small queue is not admitted, unless one of
    mean size is too; `level` is that limit. And until the first eviction, which sets `ticks`, what overflows
    the small queue goes to the main one.
    """

    def start(self, view: View) -> None:
        super().start(view)
        small = SMALL_SHARE * self.book.capacity
        self.book.level = small if small >= view.sizes.mean() else self.book.capacity

    @staticmethod
    def on_hit(book: Book, entry: Entry) -> None:
        entry.key = min(entry.key + 1, MOST_HITS)

    @staticmethod
    def on_admit(book: Book, entry: Entry) -> bool:
        return entry.size <= book.level

    @staticmethod
    def on_evict(book: Book) -> Entry:
        book.ticks = 1
        while True:
            main_is_full = queues.weight(book, MAIN) > (1 - SMALL_SHARE) * book.capacity
            if not (main_is_full or queues.is_empty(book, SMALL)):
                entry = queues.oldest(book, SMALL)
                promoted, entry.key = entry.key > 1, 0.0
                if not promoted:
                    return queues.move(book, entry, GHOSTS)
            else:
                entry = queues.oldest(book, MAIN)
                if not entry.key:
                    return queues.remove(book, entry)
                entry.key -= 1
            queues.move(book, entry, MAIN)

    @staticmethod
    def on_insert(book: Book, entry: Entry) -> None:
        if entry.queue == GHOSTS:
            queues.move(book, entry, MAIN)
        elif not book.ticks and queues.weight(book, SMALL) >= SMALL_SHARE * book.capacity:
            queues.append(book, MAIN, entry)
        else:
            queues.append(book, SMALL, entry)
        queues.forget_beyond(book, GHOSTS, (1 - SMALL_SHARE) * book.capacity)


SCHEMES = {"s3fifo": (S3FIFO, "Three queues that quickly drop what is used once")}
