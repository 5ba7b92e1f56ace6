"""The nodes that a request meets on its way up, and a content on its way down."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from netcachesim.engine.clock import DELIVERY, Clock
from netcachesim.engine.reference.cache import Cache
from netcachesim.engine.reference.links import Wire
from netcachesim.engine.reference.transfer import Request, Transfer
from netcachesim.results.records import DELAYED_HIT, HIT, NEIGHBOUR_HIT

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

    def ask(self, transfer: Transfer) -> None:
        core, link = self.backhaul, transfer.link
        if type(core) is Wire and core.delays is None and link.delays is None:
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
            self.backhaul.count(transfer)
            self.backhaul.source.supply(transfer)

    def serve(self, request: Request) -> None:
        """Serve a user over the macro's own radio."""
        self.send(request, request.size)

    def send(self, request: Request, size: float) -> None:
        """Send a user so many bytes of the content."""
        transfer = Transfer(self.radio, request.content, size, request, request.counted)
        transfer.billed = True
        self.ask(transfer)


class Station(Node):
    """A small station.

    Attributes:
        holders: The caches to try before going up, cheapest first. One with no path lies on the way up.
        holders_if_direct: The same for a user's miss, where that would come over the macro's radio.
        incoming: The transfer that is bringing each content here.
        demand: Requests seen since the last report, where the policy wants them.
    """

    backhaul: Wire
    radio: Wire
    fills: Fills

    def __init__(self, number: int, clock: Clock, cache: Cache, joins: bool, counts_demand: bool) -> None:
        super().__init__(number)
        self.clock, self.cache, self.joins = clock, cache, joins
        self.holders: list[tuple[Station, Path]] = []
        self.holders_if_direct: list[tuple[Station, Path]] | None = None
        self.incoming: dict[int, Transfer] = {}
        self.demand: dict[int, int] | None = {} if counts_demand else None

    def count(self, request: Request) -> None:
        """Note a request for the next report."""
        if self.demand is not None:
            self.demand[request.content] = self.demand.get(request.content, 0) + 1

    def serve(self, request: Request) -> bool:
        """Serve a user from the cache, or from a transfer on its way. Returns whether it could."""
        content = request.content
        if content in self.cache.held:
            request.outcome, request.held_bytes = HIT, request.size
        elif content in self.incoming:
            request.outcome = DELAYED_HIT
        else:
            return False
        self._hand_over(Transfer(self.radio, content, request.size, request, request.counted))
        return True

    def serve_miss(self, request: Request) -> None:
        """Fetch a content for a user whose home this is."""
        self.fetch(
            self._missed(Transfer(self.radio, request.content, request.size, request, request.counted))
        )

    def supply(self, transfer: Transfer) -> None:
        if transfer.cancelled:
            return
        if transfer.request is not None and self not in transfer.request.reach:
            self.count(transfer.request)
        if transfer.content in self.cache.held or transfer.content in self.incoming:
            self._hand_over(transfer)
        else:
            self.backhaul.source.ask(self._missed(transfer))

    def receive(self, transfer: Transfer) -> None:
        content = transfer.content
        if self.incoming.get(content) is transfer:
            del self.incoming[content]
            self.cache.offer(content, self.clock.time)
            if self.cache.rule is None:
                self.fills.arrived(transfer)
        for follower in transfer.followers:
            follower.link.last_byte(follower)

    def path_to_holder(self, content: int, for_user: bool) -> Path:
        """The path from the cheapest neighbour that holds the content; empty if going up is cheaper."""
        direct = self.holders_if_direct if for_user else None
        for station, path in self.holders if direct is None else direct:
            if content in station.cache.held:
                return path
        return ()

    def fetch(self, transfer: Transfer) -> None:
        """Ask for the content of a transfer that ends here, for this station's own user or fill."""
        path = self.path_to_holder(transfer.content, transfer.request is not None)
        if path:
            _relay([link.back for link in path], lambda: self._ask_neighbour(transfer, path))
        else:
            self._go_up(transfer)

    def _hand_over(self, transfer: Transfer) -> None:
        content, rule = transfer.content, self.cache.rule
        if content in self.cache.held:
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
        if self.cache.rule is not None:
            self.cache.rule.miss(transfer.content, self.clock.time)
        leader = transfer.fed_over(self.backhaul)
        if self.joins:
            self.incoming[transfer.content] = leader
        return leader

    def _go_up(self, transfer: Transfer) -> None:
        transfer.billed = True
        self.backhaul.source.ask(transfer)

    def _ask_neighbour(self, transfer: Transfer, path: Path) -> None:
        """The request has reached the neighbour. If that has dropped the content since, it says so."""
        holder = path[-1].source
        assert isinstance(holder, Station)
        if transfer.cancelled:
            return
        if transfer.content not in holder.cache.held:
            _relay(list(reversed(path)), lambda: self._go_up(transfer))
            return
        if transfer.request is not None:
            transfer.request.outcome = NEIGHBOUR_HIT
        transfer.link = path[0]
        for link in path[1:]:
            transfer = transfer.fed_over(link)
        holder._hand_over(transfer)


def _relay(links: list[Wire], then: Callable[[], None]) -> None:
    """Pass a message along these links in turn."""
    if links:
        links[0].carry(lambda rest: _relay(rest, then), links[1:])
    else:
        then()
