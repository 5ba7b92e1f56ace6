"""The policies that can be asked for by name."""

from __future__ import annotations

from collections.abc import Callable

from netcachesim.errors import one_of
from netcachesim.policies import coded, rivals, rolling_horizon, user_aided
from netcachesim.policies.base import Policy
from netcachesim.policies.eviction.arc import ARC
from netcachesim.policies.eviction.belady import Belady
from netcachesim.policies.eviction.fifo import FIFO
from netcachesim.policies.eviction.gdsf import GDSF
from netcachesim.policies.eviction.lfu import LFU
from netcachesim.policies.eviction.lru import LRU
from netcachesim.policies.eviction.qlru import QLRU
from netcachesim.policies.eviction.random import Random
from netcachesim.policies.eviction.s3fifo import S3FIFO
from netcachesim.policies.eviction.sieve import Sieve
from netcachesim.policies.eviction.slru import SLRU
from netcachesim.policies.eviction.wtinylfu import WTinyLFU
from netcachesim.policies.fill_aware import FillAware
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.retina import RIVALS, Retina
from netcachesim.policies.static import NoCache

NAMED: dict[str, tuple[Callable[[], Policy], str]] = {
    "nocache": (NoCache, "The bare network"),
    "lru": (LRU, "Evicts the least recently used"),
    "fifo": (FIFO, "Evicts the oldest"),
    "lfu": (LFU, "Evicts the least often used"),
    "random": (Random, "Evicts at random"),
    "slru": (SLRU, "LRU in which a hit protects a content"),
    "sieve": (Sieve, "Evicts the first content that a sweeping hand finds unused"),
    "s3fifo": (S3FIFO, "Three queues that quickly drop what is used once"),
    "arc": (ARC, "Balances recency and frequency by itself"),
    "w-tinylfu": (WTinyLFU, "Admits by recent frequency, behind a small LRU window"),
    "gdsf": (GDSF, "Evicts by frequency over size, with ageing"),
    "q-lru": (QLRU, "LRU that admits one miss in ten"),
    "fill-aware": (FillAware, "Swaps a content in only when its stay repays its fill"),
    "fill-aware-bytes": (lambda: FillAware("bytes"), "FillAware for the fewest backhaul bytes"),
    "fill-aware-latency": (lambda: FillAware("latency"), "FillAware for the lowest latency"),
    "fill-aware-cached": (lambda: FillAware(feedback="cached"), "FillAware that sees only what it holds"),
    "belady": (Belady, "Evicts the farthest next use (an oracle)"),
    "oracle": (Oracle, "The best placement for the true popularity (an oracle)"),
    "retina": (Retina, "UCB by value per byte, with adaptive slots"),
    **RIVALS,
    **rivals.SCHEMES,
    **coded.SCHEMES,
    **user_aided.SCHEMES,
    **rolling_horizon.SCHEMES,
}


def by_name(name: str) -> Policy:
    """A new policy, by the name that `netcachesim list` shows."""
    make, _ = NAMED[one_of("policy", str(name).strip().lower(), NAMED)]
    return make()
