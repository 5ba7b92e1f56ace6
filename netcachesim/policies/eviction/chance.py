"""Random numbers that are the same on both engines."""

from __future__ import annotations

from netcachesim.policies.eviction.book import Book


def uniform(book: Book) -> float:
    """A draw from [0, 1), by L'Ecuyer's combined generator (1988), whose products fit 64 bits."""
    seeds = book.seeds
    seeds[0] = seeds[0] * 40014 % 2147483563
    seeds[1] = seeds[1] * 40692 % 2147483399
    return (seeds[0] - seeds[1]) % 2147483562 / 2147483562
