"""The classes that a scheme is made of. Subclass one to write your own.

A run works on copies, one for each controller, so set up state in `start`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from netcachesim.model.arrays import Floats
from netcachesim.model.messages import Decision, Report, View, Way
from netcachesim.units import Quantity

if TYPE_CHECKING:
    import pandas as pd

    from netcachesim.model.catalog import Catalog
    from netcachesim.model.layout import Layout


class Policy:
    """What a controller calls at each epoch. This base class never changes a cache.

    Attributes:
        is_oracle: Whether the policy is shown the true popularity. Results say so.
        scope: "station" gives each station its own copy and clock; "network" one for all.
        feedback: The demand that reports show: "all", "cached" or "none".
        needs_slot_length: Whether the scenario must have a slot length.
        sets_slot_length: Whether the policy chooses the length of its slots.
        fixed_slot_length: That length, if it is known beforehand. It tells how large a run will be.
        needs_requests_by_user: Whether reports are to say who asked for what.
        joins_transfers: Whether a request may join a transfer that is on its way.
    """

    is_oracle = False
    scope = "station"
    feedback = "none"
    needs_slot_length = False
    sets_slot_length = False
    fixed_slot_length: float | None = None
    needs_requests_by_user = False
    joins_transfers = True

    @property
    def name(self) -> str:
        """What errors and results call the policy."""
        return type(self).__name__

    def __repr__(self) -> str:
        return f"<policy {self.name}>"

    def preload(self, layout: Layout, catalog: Catalog, ids: pd.Index | None) -> Mapping[int, Floats]:
        """What stations hold from the start, at no cost: for each, the fraction of every content."""
        return {}

    def check(self, view: View) -> None:
        """Raise an `InputError` that says what is needed, if the scenario does not suit. Change nothing."""

    def start(self, view: View) -> None:
        """Called once, before anything else."""

    def observe(self, report: Report) -> None:
        """Called with the report of each slot, before the next decision."""

    def decide(self, view: View) -> Decision:
        """Called before each slot."""
        return Decision()


Schemes = Mapping[str, tuple[Callable[[], Policy], str]]
"""By the name that the command line takes: what makes the policy, and a line about it."""


class Learner(ABC):
    """Says what each content is worth, for `Periodic`.

    Attributes:
        is_oracle: Whether the learner is shown the true popularity. Results say so.
        needs_requests_by_user: Whether reports are to say who asked for what.
    """

    is_oracle = False
    needs_requests_by_user = False

    def check(self, view: View) -> None:
        """Raise an `InputError` that says what is needed, if the scenario does not suit. Change nothing."""

    def start(self, view: View) -> None:
        """Called once, before anything else."""

    def observe(self, report: Report) -> None:
        """Called with the report of each slot."""

    @abstractmethod
    def values(self, view: View) -> ArrayLike:
        """Stations in scope × contents: the expected worth of holding each content in the next slot.

        Infinity means "before all else". A content worth zero or less is not placed.
        """


class SlotRule(ABC):
    """Says when to decide again, for `Periodic`.

    Attributes:
        needs_slot_length: Whether the rule falls back on the scenario's slot length.
    """

    needs_slot_length = False

    def start(self, view: View) -> None:
        """Called once, before anything else."""

    def observe(self, report: Report) -> None:
        """Called with the report of each slot."""

    @abstractmethod
    def length(self, view: View) -> Quantity | None:
        """The length of the next slot. `None` takes the scenario's."""


class EvictionRule(Policy, ABC):
    """A policy that reacts to each request. Each cache has its own copy, and `view.sizes` has the sizes.

    When a content's last byte arrives the cache asks `admit`, calls `evict` until there is room, and then
    calls `insert`. A content larger than the whole cache is never offered.

    Attributes:
        touches_all_in_reach: Whether every holder in a user's reach counts a hit, and all fetch a miss.
        routes_by_hash: Whether a hash picks the one neighbour that is asked for a content, and may keep it.
    """

    touches_all_in_reach = routes_by_hash = False

    def hear(self, request: int) -> None:
        """For an oracle alone: the request that has just reached the cache has this number in the run."""

    def hit(self, content: int, now: float) -> None:
        """A request found the content in the cache."""

    def miss(self, content: int, now: float) -> None:
        """A request did not find the content, and starts a fetch."""

    def delayed_hit(self, content: int, now: float) -> None:
        """A request joined the content's transfer. Most rules do not count it."""

    def keeps(self, way: Way) -> bool:
        """Whether this cache, of those on a content's way down, is to be offered a copy."""
        return True

    def expiry(self, content: int) -> float:
        """When a held content is to be dropped. It is asked after `insert`, and again at that time."""
        return math.inf

    def expire(self, content: int) -> None:
        """The content's time is up, and it has been dropped."""

    def admit(self, content: int, now: float) -> bool:
        """Whether to keep a content that has just arrived."""
        return True

    @abstractmethod
    def evict(self, now: float) -> int:
        """Choose a content to drop, and forget it."""

    @abstractmethod
    def insert(self, content: int, now: float) -> None:
        """The content is now in the cache."""
