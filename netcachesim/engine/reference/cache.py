"""What a station holds."""

from __future__ import annotations

from netcachesim.engine.reference.transfer import DUST
from netcachesim.errors import InputError
from netcachesim.policies.base import EvictionRule


class Cache:
    """A cache that follows a placement. The controller has checked that the placement fits.

    Attributes:
        held: The fraction of each content that is ready to use.
        placed: The fraction of each that the placement asks for, fills under way included.
        listed: The placement as the users last heard it.
        updates: How many copies have been added or dropped since the warm-up.
    """

    rule: EvictionRule | None = None

    def __init__(self, preloaded: dict[int, float]) -> None:
        self.held, self.placed, self.listed = dict(preloaded), dict(preloaded), dict(preloaded)
        self.updates = 0.0

    def offer(self, content: int, now: float) -> None:
        """A whole content has passed through, which means nothing to a placement."""

    def lacks(self, content: int) -> bool:
        """Whether the placement asks for more of the content than is held."""
        return self.placed.get(content, 0.0) > self.held.get(content, 0.0)

    def keep(self, content: int, more: float) -> bool:
        """Hold so much more of the content, but no more than is placed. Returns whether that is all held."""
        placed, held = self.placed.get(content, 0.0), self.held.pop(content, 0.0) + more
        complete = held >= placed - DUST
        if placed and (complete or held):
            self.held[content] = placed if complete else held
        return complete

    def publish(self) -> None:
        """The users hear the placement."""
        self.listed = dict(self.placed)


class ReactiveCache(Cache):
    """A cache that keeps what passes through, as its eviction rule says. Its list is always current."""

    rule: EvictionRule

    def __init__(self, rule: EvictionRule, capacity: float, sizes: list[float], warmup: float) -> None:
        super().__init__({})
        self.listed = self.held
        self.rule, self.capacity, self.sizes = rule, capacity, sizes
        self.used, self.warmup = 0.0, warmup

    def offer(self, content: int, now: float) -> None:
        rule, held, size = self.rule, self.held, self.sizes[content]
        if size > self.capacity or not rule.admit(content, now):
            return
        before = len(held)
        # The margin is for sizes such as 0.1, whose sums round. It is far below one byte.
        while held and self.used + size > self.capacity + 1e-9:
            victim = rule.evict(now)
            if held.pop(victim, None) is None:
                raise InputError(
                    f"{rule.name}.evict() returned {victim!r}, which is not in the cache. "
                    "Return a content that was inserted and has not been evicted since."
                )
            self.used -= self.sizes[victim]
        if now >= self.warmup:
            self.updates += before - len(held) + 1
        held[content] = 1.0
        self.used += size
        rule.insert(content, now)

    def publish(self) -> None:
        """There is nothing to hear."""
