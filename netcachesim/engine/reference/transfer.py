"""A request, and a content's crossing of one link."""

from __future__ import annotations

from typing import TYPE_CHECKING

from netcachesim.results.records import MISS, NOWHERE

if TYPE_CHECKING:
    from netcachesim.engine.reference.gathering import Gathering
    from netcachesim.engine.reference.links import Wire
    from netcachesim.engine.reference.nodes import Station

DUST = 1e-9
"""A fraction of a content so small that it can only be rounding."""


class Request:
    """One user's request for one content, and what has been learnt about it so far."""

    __slots__ = (
        "backhaul_bytes",
        "content",
        "cost",
        "counted",
        "gathering",
        "held_bytes",
        "number",
        "outcome",
        "reach",
        "size",
        "slot_row",
        "source",
        "time",
        "user",
    )

    def __init__(
        self,
        number: int,
        time: float,
        user: int,
        reach: list[Station],
        content: int,
        size: float,
        slot_row: int,
        counted: bool,
    ) -> None:
        self.number = number
        self.time = time
        self.user = user
        self.reach = reach
        self.content = content
        self.size = size
        self.slot_row = slot_row
        self.counted = counted
        self.outcome = MISS
        self.source = NOWHERE
        self.held_bytes = self.backhaul_bytes = self.cost = 0.0
        self.gathering: Gathering | None = None

    def count_in_reach(self) -> None:
        """Every station in the user's reach notes the request."""
        for station in self.reach:
            station.count(self)


class Transfer:
    """A content on one link. It is fed by its `leader` on the link before, and feeds its `followers`.

    Attributes:
        request: The request that caused it; `None` for a fill.
        counted: Whether it began after the warm-up.
        payer: The request whose backhaul it counts as, if any.
        entered: Whether its first byte has reached the link.
        whole: Whether its last byte has.
        served: Whether the link has done its own work on it.
        left: Whether its last byte has left the link.
        leading: Whether its first byte has reached the far end.
        mark: How far the link has got with it, in the link's own terms.
    """

    __slots__ = (
        "cancelled",
        "content",
        "counted",
        "entered",
        "followers",
        "leader",
        "leading",
        "left",
        "link",
        "mark",
        "payer",
        "request",
        "served",
        "size",
        "whole",
    )

    def __init__(self, link: Wire, content: int, size: float, request: Request | None, counted: bool) -> None:
        self.link = link
        self.content = content
        self.size = size
        self.request = request
        self.counted = counted
        self.leader: Transfer | None = None
        self.followers: list[Transfer] = []
        self.entered = self.whole = self.served = self.left = self.leading = self.cancelled = False
        self.payer: Request | None = None
        self.mark = -1.0

    def fed_over(self, link: Wire) -> Transfer:
        """A new transfer of the same content on the link before, to lead this one."""
        leader = self.leader = Transfer(link, self.content, self.size, self.request, self.counted)
        leader.followers = [self]
        return leader

    def join(self, leader: Transfer) -> None:
        """Follow a transfer that is already on its way."""
        self.leader = leader
        leader.followers.append(self)
        if leader.leading:
            self.link.first_byte(self)

    def sent(self) -> float:
        """The bytes that have left the link: no more than it has worked on, nor than have reached it."""
        if self.left:
            return self.size
        worked = self.size if self.served else self.link.progress(self) if self.entered else 0.0
        return worked if self.leader is None else min(worked, self.leader.sent())
