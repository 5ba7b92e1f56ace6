"""The nodes that a request meets on its way up, and a content on its way down."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from netcachesim.engine.clock import DELIVERY, Clock
from netcachesim.engine.reference.cache import Cache
from netcachesim.engine.reference.links import Wire
from netcachesim.engine.reference.transfer import Request, Transfer
from netcachesim.policies.base import EvictionRule, Policy
from netcachesim.results.records import DELAYED_HIT, HIT, MISS, NEIGHBOUR_HIT

if TYPE_CHECKING:
    from netcachesim.engine.reference.fills import Fills

Path = tuple[Wire, ...]
"""The links that carry a content from a neighbour, listed from the asker outward."""


class Node:
    """The origin, which has everything; and what all nodes share."""

    def __init__(self, number: int) -> None:
        self.number = number

    def ask(self, transfer: Transfer) -> None:
        """Send this node a request for the transfer's content, up the link that the transfer comes down."""
        transfer.link.back.carry(self.supply, transfer)

    def supply(self, transfer: Transfer) -> None:
        """The request has arrived: start the transfer from what this node holds."""
        if not transfer.cancelled:
            if transfer.request is not None:
                transfer.request.source = self.number
            transfer.link.last_byte(transfer)

    def receive(self, transfer: Transfer) -> None:
        """A content's last byte has arrived: pass it on."""
        for follower in transfer.followers:
            follower.link.last_byte(follower)


class Macro(Node):
    """Holds nothing, and passes every request on to the origin."""

    backhaul: Wire
    radio: Wire
    core_is_certain = True
    """False if links can fail."""

    def ask(self, transfer: Transfer) -> None:
        core, link = self.backhaul, transfer.link
        if type(core) is Wire and core.delays is None and link.delays is None and self.core_is_certain:
            # Nothing can change the trip to the origin and back, so it takes one event in place of three.
            back = core.clock.time + link.delay + core.delay + core.delay
            if back > core.clock.time:
                core.clock.call_at(back, DELIVERY, self._back_from_origin, transfer)
            else:
                self._back_from_origin(transfer)
        else:
            super().ask(transfer)

    def supply(self, transfer: Transfer) -> None:
        if not transfer.cancelled:
            self.backhaul.source.ask(transfer.fed_over(self.backhaul))

    def _back_from_origin(self, transfer: Transfer) -> None:
        if not transfer.cancelled:
            core = self.backhaul
            core.count(transfer)
            if transfer.request is not None:
                transfer.request.source = core.source.number
            transfer.link.last_byte(transfer)

    def serve(self, request: Request) -> None:
        """Serve a user over the macro's own radio."""
        self.send(request, request.size)

    def take_over(self, transfer: Transfer) -> None:
        """Send what a station's radio was to send."""
        assert transfer.request is not None
        transfer.request.outcome = MISS
        self.send(transfer.request, transfer.size)

    def send(self, request: Request, size: float) -> None:
        """Send a user so many bytes of the content."""
        transfer = Transfer(self.radio, request.content, size, request, request.counted)
        transfer.payer = request
        self.ask(transfer)


class Station(Node):
    """A small station.

    Attributes:
        holders: The caches to try before going up, cheapest first. One with no path lies on the way up.
        direct: The macro, if misses come over its radio.
        holders_if_direct: The same for a user's miss, where that would come over the macro's radio.
        keeps: Says whether a content that has arrived is offered to the cache, if not all are.
        path_by_hash: Gives the path from the one cache to ask for a content, under hash routing.
        incoming: The transfer that is bringing each whole content here.
        incoming_parts: The latest miss on its way for what coded fractions left of each content.
        demand: Requests seen since the last report, where the policy wants them.
    """

    backhaul: Wire
    radio: Wire
    fills: Fills

    def __init__(self, number: int, clock: Clock, cache: Cache, sizes: list[float], policy: Policy) -> None:
        super().__init__(number)
        self.clock, self.cache, self.sizes, self.joins = clock, cache, sizes, policy.joins_transfers
        self.holders: list[tuple[Station, Path]] = []
        self._hears_misses = getattr(type(policy), "miss", None) is not EvictionRule.miss
        self.direct: Macro | None = None
        self.holders_if_direct: list[tuple[Station, Path]] | None = None
        self.keeps: Callable[[Station, Transfer], bool] | None = None
        self.path_by_hash: Callable[[int], Path] | None = None
        self.incoming: dict[int, Transfer] = {}
        self.incoming_parts: dict[int, Transfer] = {}
        self.demand: dict[int, int] | None = None if policy.feedback == "none" else {}
        self.demand_by_user: list[int] | None = [] if policy.needs_requests_by_user else None

    def count(self, request: Request) -> None:
        """Note a request for the next report."""
        if self.demand is not None:
            self.demand[request.content] = self.demand.get(request.content, 0) + 1
            if self.demand_by_user is not None:
                self.demand_by_user += (request.user, request.content)

    def serve(self, request: Request) -> bool:
        """Serve a user from the cache, or from a transfer on its way. Returns whether it could."""
        content = request.content
        if content in self.cache.held and self.cache.held[content] == 1:
            request.outcome, request.held_bytes = HIT, request.size
        elif content in self.incoming:
            request.outcome = DELAYED_HIT
        else:
            return False
        self._hand_over(Transfer(self.radio, content, request.size, request, request.counted))
        return True

    def serve_miss(self, request: Request, size: float) -> None:
        """Fetch so many bytes of a content for a user whose home this is."""
        transfer = Transfer(self.radio, request.content, size, request, request.counted)
        if self.path_by_hash is None:
            leader = self._missed(transfer)
            if self.holders or self.holders_if_direct:
                self.fetch(leader)
            else:
                leader.payer = request
                self.backhaul.source.ask(leader)
        elif path := self.path_by_hash(request.content):
            # Others join it at the owner. Joined here, it could come to wait for the owner's own miss.
            _relay(transfer, [link.back for link in path], lambda: _ask_owner(transfer, path))
        else:
            self._go_up(self._missed(transfer))

    def supply(self, transfer: Transfer) -> None:
        if transfer.cancelled:
            return
        if transfer.request is not None and self not in transfer.request.reach:
            self.count(transfer.request)
        if self.cache.held.get(transfer.content) == 1 or transfer.content in self.incoming:
            self._hand_over(transfer)
        else:
            self.backhaul.source.ask(self._missed(transfer))

    def receive(self, transfer: Transfer) -> None:
        content = transfer.content
        if transfer.cancelled:
            return
        if whole := self.incoming.get(content) is transfer:
            del self.incoming[content]
            if self.keeps is None or self.keeps(self, transfer):
                self.cache.offer(content, self.clock.time)
        elif self.incoming_parts.get(content) is transfer:
            del self.incoming_parts[content]
        if self.cache.rule is None:
            self.fills.arrived(transfer, whole)
        elif transfer.request is None:
            self.fills.settle(transfer, transfer.size)
        for follower in transfer.followers:
            follower.link.last_byte(follower)

    def path_to_holder(self, content: int, for_user: bool) -> Path:
        """The path from the cheapest neighbour that holds the content; empty if going up is cheaper."""
        direct = self.holders_if_direct if for_user else None
        for station, path in self.holders if direct is None else direct:
            if station.cache.held.get(content) == 1:
                return path
        return ()

    def fetch(self, transfer: Transfer) -> None:
        """Ask for the content of a transfer that ends here, for this station's own user or fill."""
        path = self.path_to_holder(transfer.content, transfer.request is not None)
        if path:
            _relay(transfer, [link.back for link in path], lambda: self._ask_neighbour(transfer, path))
        else:
            self._go_up(transfer)

    def _hand_over(self, transfer: Transfer) -> None:
        content, rule = transfer.content, self.cache.rule
        if rule is not None and rule.is_oracle and transfer.request is not None:
            rule.hear(transfer.request.number)
        if self.cache.held.get(content) == 1:
            if rule is not None:
                rule.hit(content, self.clock.time)
            super().supply(transfer)
            return
        if rule is not None:
            rule.delayed_hit(content, self.clock.time)
        if transfer.request is not None:
            transfer.request.source = self.number
        transfer.join(self.incoming[content])

    def _missed(self, transfer: Transfer) -> Transfer:
        """The new transfer that will bring the content here, for this one to follow."""
        if (rule := self.cache.rule) is not None:
            if rule.is_oracle and transfer.request is not None:
                rule.hear(transfer.request.number)
            if self._hears_misses:
                rule.miss(transfer.content, self.clock.time)
        leader = transfer.fed_over(self.backhaul)
        if transfer.size < self.sizes[transfer.content]:
            if transfer.link is self.radio:
                self.incoming_parts[transfer.content] = leader
        elif self.joins:
            self.incoming[transfer.content] = leader
        return leader

    def _go_up(self, transfer: Transfer) -> None:
        transfer.payer = transfer.request
        self.backhaul.source.ask(transfer)

    def _ask_neighbour(self, transfer: Transfer, path: Path) -> None:
        """The request has reached the neighbour. If that has dropped the content since, it says so."""
        holder = path[-1].source
        assert isinstance(holder, Station)
        if holder.cache.held.get(transfer.content) != 1:
            _relay(transfer, list(reversed(path)), lambda: self._turned_down(transfer))
            return
        if transfer.request is not None:
            transfer.request.outcome = min(transfer.request.outcome, NEIGHBOUR_HIT)
        transfer.link = path[0]
        for link in path[1:]:
            transfer = transfer.fed_over(link)
        holder._hand_over(transfer)

    def _turned_down(self, transfer: Transfer) -> None:
        """Go up after all. Where misses are direct and only users wait, send them to the macro instead."""
        content, waiting = transfer.content, transfer.followers
        for_placement = transfer.request is None or self.cache.lacks(content)
        if self.direct is None or for_placement or any(t.link is not self.radio for t in waiting):
            self._go_up(transfer)
            return
        for table in (self.incoming, self.incoming_parts):
            if table.get(content) is transfer:
                del table[content]
        for follower in waiting:
            self.radio.carry(self.direct.take_over, follower)


def _ask_owner(transfer: Transfer, path: Path) -> None:
    """A user's request has reached the one cache that may hold its content."""
    owner, request = path[-1].source, transfer.request
    assert isinstance(owner, Station) and request is not None
    for link in path:
        transfer = transfer.fed_over(link)
    if transfer.content in owner.cache.held:
        request.outcome = NEIGHBOUR_HIT
    if transfer.content in owner.cache.held or transfer.content in owner.incoming:
        owner._hand_over(transfer)
    else:
        owner._go_up(owner._missed(transfer))


def _relay(transfer: Transfer, links: list[Wire], then: Callable[[], None]) -> None:
    """Pass a message about the transfer along these links in turn."""
    if transfer.cancelled:
        return
    if links:
        links[0].carry(lambda rest: _relay(transfer, rest, then), links[1:])
    else:
        then()
