"""What a station holds."""

from __future__ import annotations

from netcachesim.engine.clock import CONTROL, Clock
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

    def could_hold(self, content: int) -> bool:
        """Whether it might keep the content if it were offered."""
        return False

    def wipe(self, now: float) -> None:
        """Lose all that is held."""
        self.held.clear()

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

    def __init__(
        self, rule: EvictionRule, capacity: float, sizes: list[float], warmup: float, clock: Clock
    ) -> None:
        super().__init__({})
        self.listed = self.held
        self.rule, self.capacity, self.sizes = rule, capacity, sizes
        self.used, self.warmup, self.clock = 0.0, warmup, clock
        self._watched: set[int] = set()
        self._expires = type(rule).expiry is not EvictionRule.expiry

    def could_hold(self, content: int) -> bool:
        return self.sizes[content] <= self.capacity

    def wipe(self, now: float) -> None:
        while self.held:
            self._evict(now)

    def offer(self, content: int, now: float) -> None:
        rule, held, size = self.rule, self.held, self.sizes[content]
        if size > self.capacity or not rule.admit(content, now):
            return
        updates = 1
        # The margin is for sizes such as 0.1, whose sums round. It is far below one byte.
        while held and self.used + size > self.capacity + 1e-9:
            self._evict(now)
            updates += 1
        if now >= self.warmup:
            self.updates += updates
        held[content] = 1.0
        self.used += size
        rule.insert(content, now)
        if self._expires and content not in self._watched:
            self._watched.add(content)
            self.clock.call_at(rule.expiry(content), CONTROL, self._expire, content)

    def publish(self) -> None:
        """There is nothing to hear."""

    def _evict(self, now: float) -> None:
        victim = self.rule.evict(now)
        if self.held.pop(victim, None) is None:
            raise InputError(
                f"{self.rule.name}.evict() returned {victim!r}, which is not in the cache. "
                "Return a content that was inserted and has not been evicted since."
            )
        self.used -= self.sizes[victim]

    def _expire(self, content: int) -> None:
        if content in self.held and (time := self.rule.expiry(content)) > self.clock.time:
            self.clock.call_at(time, CONTROL, self._expire, content)
            return
        self._watched.remove(content)
        if content not in self.held:
            return
        del self.held[content]
        self.used -= self.sizes[content]
        self.updates += self.clock.time >= self.warmup
        self.rule.expire(content)
