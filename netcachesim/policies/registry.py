"""The policies that can be asked for by name."""

from __future__ import annotations

from collections.abc import Callable

from netcachesim.errors import one_of
from netcachesim.policies.base import Policy
from netcachesim.policies.eviction.fifo import FIFO
from netcachesim.policies.eviction.lfu import LFU
from netcachesim.policies.eviction.lru import LRU
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.retina import RIVALS, Retina
from netcachesim.policies.static import NoCache

NAMED: dict[str, tuple[Callable[[], Policy], str]] = {
    "nocache": (NoCache, "The bare network"),
    "lru": (LRU, "Evicts the least recently used"),
    "fifo": (FIFO, "Evicts the oldest"),
    "lfu": (LFU, "Evicts the least often used"),
    "oracle": (Oracle, "The best placement for the true popularity (an oracle)"),
    "retina": (Retina, "UCB by value per byte, with adaptive slots"),
    **RIVALS,
}


def by_name(name: str) -> Policy:
    """A new policy, by the name that `netcachesim list` shows."""
    make, _ = NAMED[one_of("policy", str(name).strip().lower(), NAMED)]
    return make()
