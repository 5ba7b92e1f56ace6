"""LRU caches that work together: over cells that overlap, or over links between neighbours."""

from __future__ import annotations

from netcachesim.errors import one_of
from netcachesim.policies.eviction.lru import LRU


class MultiLRU(LRU):
    """Any station in reach can serve a hit (Giovanidis and Avranas, 2016; arXiv 1602.07623).

    Args:
        touches: "one" refreshes the station that serves, and inserts a miss at home. "all" refreshes every
            holder in reach, and on a miss every station in reach fetches a copy, as a fill.
    """

    def __init__(self, touches: str = "one") -> None:
        self.touches_all_in_reach = one_of("touches", touches, ("one", "all")) == "all"


class HashRouting(LRU):
    """A hash of the content picks the one cache that is asked and may keep it (Saino et al., 2013).

    The choice is among the caches that `connect` links join to the user's home, each as likely as the others.
    A miss goes up from that cache, and returns through it.
    """

    routes_by_hash = True
