"""Expiry after a time to live."""

from __future__ import annotations

from collections import OrderedDict

from netcachesim.errors import instance_of
from netcachesim.model.messages import View
from netcachesim.policies.base import EvictionRule
from netcachesim.units import Quantity, parse_time, positive


class TTL(EvictionRule):
    """A copy is dropped `lifetime` after it came in. A cache that fills up sooner evicts as LRU does.

    Args:
        lifetime: The time to live.
        renew: Whether each hit starts the time anew.
    """

    def __init__(self, lifetime: Quantity, renew: bool = False) -> None:
        self.lifetime = positive(parse_time, lifetime, "lifetime")
        self.renew = instance_of("renew", renew, bool, "True")

    def start(self, view: View) -> None:
        self._expiries: OrderedDict[int, float] = OrderedDict()

    def hit(self, content: int, now: float) -> None:
        self._expiries.move_to_end(content)
        if self.renew:
            self._expiries[content] = now + self.lifetime

    def insert(self, content: int, now: float) -> None:
        self._expiries[content] = now + self.lifetime

    def evict(self, now: float) -> int:
        return self._expiries.popitem(last=False)[0]

    def expiry(self, content: int) -> float:
        return self._expiries[content]

    def expire(self, content: int) -> None:
        del self._expiries[content]
