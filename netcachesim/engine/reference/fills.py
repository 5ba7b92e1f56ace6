"""Bringing a station's cache into line with a placement."""

from __future__ import annotations

import simpy

from netcachesim.engine.reference.links import Wire
from netcachesim.engine.reference.nodes import Macro, Station
from netcachesim.engine.reference.transfer import Transfer


class Fills:
    """One station's fills.

    Attributes:
        bytes: What fills have brought down the station's backhaul since the warm-up.
    """

    def __init__(self, station: Station, sizes: list[float]) -> None:
        self.station, self.sizes = station, sizes
        self.bytes = 0.0
        self._started: set[Transfer] = set()
        self._all_arrived: simpy.Event | None = None

    def place(self, changes: dict[int, float], instant: bool, counted: bool) -> None:
        """Drop what the placement no longer has, then fetch what is new."""
        station, cache = self.station, self.station.cache
        freed: dict[Wire, None] = {}
        for content in [content for content, fraction in changes.items() if not fraction]:
            del cache.placed[content]
            cache.held.pop(content, None)
            if content in station.incoming:
                _cancel_if_unwanted(station.incoming[content], freed)
        # Only now, or a fifo link would start to serve each fill just before it too was cancelled.
        for link in freed:
            link.serve_next()
        for content in [content for content, fraction in changes.items() if fraction]:
            cache.placed[content] = 1.0
            if instant:
                self._conjure(content, counted)
            elif content not in station.incoming:
                transfer = Transfer(station.backhaul, content, self.sizes[content], None, counted)
                station.incoming[content] = transfer
                self._started.add(transfer)
                station.fetch(transfer)

    def all_arrived(self) -> simpy.Event:
        """Happens once all of the placement is held."""
        event = self._all_arrived = self.station.clock.event()
        self._tell_if_full()
        return event

    def arrived(self, transfer: Transfer) -> None:
        """A transfer to this station has ended."""
        self.settle(transfer, transfer.size)
        self._tell_if_full()

    def settle(self, transfer: Transfer, sent: float) -> None:
        """Count the bytes of a transfer that has ended or been cancelled, if it was a fill from above."""
        if transfer in self._started:
            self._started.remove(transfer)
            if transfer.counted and transfer.link is self.station.backhaul:
                self.bytes += sent

    def _tell_if_full(self) -> None:
        cache = self.station.cache
        if self._all_arrived is not None and len(cache.held) >= len(cache.placed):
            self._all_arrived.succeed()
            self._all_arrived = None

    def _conjure(self, content: int, counted: bool) -> None:
        """Put a content in place at once, and count its bytes on the links that it would have crossed."""
        station = self.station
        path = station.path_to_holder(content, for_user=False) or _path_from_above(station, content)
        station.cache.held[content] = 1.0
        if counted:
            for link in path:
                link.carried += self.sizes[content]
            if path[0] is station.backhaul:
                self.bytes += self.sizes[content]


def _path_from_above(station: Station, content: int) -> tuple[Wire, ...]:
    path = [station.backhaul]
    while isinstance(node := path[-1].source, Station | Macro):
        if isinstance(node, Station) and content in node.cache.held:
            break
        path.append(node.backhaul)
    return tuple(path)


def _cancel_if_unwanted(transfer: Transfer, freed: dict[Wire, None]) -> None:
    """Cancel a transfer that nothing follows and no placement wants, and then perhaps its leader."""
    link, station = transfer.link, transfer.link.target
    if transfer.followers:
        return
    sent = transfer.sent()
    if isinstance(station, Station) and station.incoming.get(transfer.content) is transfer:
        if transfer.content in station.cache.placed:
            return
        del station.incoming[transfer.content]
        station.fills.settle(transfer, sent)
    transfer.cancelled = True
    if transfer.counted and not transfer.left:
        link.carried += sent
    if transfer.entered and not transfer.served:
        link.withdraw(transfer)
        freed[link] = None
    if transfer.leader is not None:
        transfer.leader.followers.remove(transfer)
        _cancel_if_unwanted(transfer.leader, freed)
