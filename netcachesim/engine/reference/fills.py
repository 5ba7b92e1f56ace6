"""Bringing a station's cache into line with a placement."""

from __future__ import annotations

from collections.abc import Mapping

import simpy

from netcachesim.engine.reference.links import Wire
from netcachesim.engine.reference.nodes import Macro, Station
from netcachesim.engine.reference.transfer import DUST, Transfer


class Fills:
    """One station's fills. A whole content comes as any transfer does; a fraction comes as pieces.

    Attributes:
        bytes: What fills have brought down the station's backhaul since the warm-up.
        started: The transfers under way that count as its fills.
        pieces: The fractions of each content that are on their way, and that the placement counts on.
    """

    def __init__(self, station: Station, sizes: list[float]) -> None:
        self.station, self.sizes = station, sizes
        self.bytes = 0.0
        self.pieces: dict[int, list[Transfer]] = {}
        self.started: set[Transfer] = set()
        self._awaited: set[int] = set()
        self._uploads: list[Transfer] = []
        self._all_arrived: simpy.Event | None = None

    def place(
        self, changes: dict[int, float], uploads: Mapping[int, int], instant: bool, counted: bool
    ) -> None:
        """Drop what the placement no longer has, then fetch what is new, or await its upload."""
        cache = self.station.cache
        freed: dict[Wire, None] = {}
        for content, fraction in changes.items():
            before = cache.placed.pop(content, 0.0)
            if fraction:
                cache.placed[content] = fraction
            if counted:
                cache.updates += abs(fraction - before)
            if fraction < before:
                self._shrink(content, fraction, freed)
        # Only now, or a fifo link would start to serve each fill just before it too was cancelled.
        for link in freed:
            link.serve_next()
        for content, fraction in changes.items():
            if fraction > cache.held.get(content, 0.0):
                (self._conjure if instant else self._grow)(content, content in uploads, counted)

    def refill(self, counted: bool) -> None:
        """Fetch all of the placement that the cache lacks."""
        for content in list(self.station.cache.placed):
            self._grow(content, False, counted)

    def start_uploads(self) -> None:
        """The users have heard what they are to upload."""
        uploads, self._uploads = self._uploads, []
        for transfer in uploads:
            if not transfer.cancelled:
                transfer.link.last_byte(transfer)

    def on_their_way(self, content: int) -> list[Transfer]:
        """The transfers that will add to what the station holds of the content."""
        whole = self.station.incoming.get(content)
        return [*self.pieces.get(content, ()), *([] if whole is None else [whole])]

    def all_arrived(self) -> simpy.Event:
        """Happens once all of the placement is held, uploads aside."""
        event = self._all_arrived = self.station.clock.event()
        self._tell_if_full()
        return event

    def arrived(self, transfer: Transfer, whole: bool) -> None:
        """A transfer to this station has ended: keep as much of it as the placement wants."""
        content = transfer.content
        self.settle(transfer, transfer.size)
        if whole or transfer in self.pieces.get(content, ()):
            if not whole:
                self._forget(transfer)
            if self.station.cache.keep(content, transfer.size / self.sizes[content]):
                self._awaited.discard(content)
                self._tell_if_full()

    def settle(self, transfer: Transfer, sent: float) -> None:
        """Count the bytes of a transfer that has ended or been cancelled, if it was a fill from above."""
        if transfer in self.started:
            self.started.remove(transfer)
            if transfer.counted and transfer.link is self.station.backhaul:
                self.bytes += sent

    def _shrink(self, content: int, fraction: float, freed: dict[Wire, None]) -> None:
        station = self.station
        if station.cache.keep(content, 0):
            self._awaited.discard(content)
        lacking = fraction - station.cache.held.get(content, 0.0)
        for piece in list(self.pieces.get(content, ())):
            if lacking <= DUST:
                self._forget(piece)
                _cancel_if_unwanted(piece, freed)
            lacking -= piece.size / self.sizes[content]
        if content in station.incoming:
            _cancel_if_unwanted(station.incoming[content], freed)

    def _grow(self, content: int, uploaded: bool, counted: bool) -> None:
        station, size = self.station, self.sizes[content]
        if station.cache.keep(content, 0):
            return
        if not uploaded and not any(t.link is station.radio.back for t in self.on_their_way(content)):
            self._awaited.add(content)
        lacking = station.cache.placed[content] - station.cache.held.get(content, 0.0)
        lacking -= sum(transfer.size for transfer in self.on_their_way(content)) / size
        if lacking <= DUST / 2:
            return
        transfer = Transfer(
            station.radio.back if uploaded else station.backhaul, content, lacking * size, None, counted
        )
        if lacking == 1:
            station.incoming[content] = transfer
        else:
            self.pieces.setdefault(content, []).append(transfer)
        if uploaded:
            self._uploads.append(transfer)
        else:
            self.started.add(transfer)
            station.fetch(transfer)

    def _conjure(self, content: int, uploaded: bool, counted: bool) -> None:
        """Put a content in place at once, and count its bytes on the links that it would have crossed."""
        station, cache = self.station, self.station.cache
        size = (cache.placed[content] - cache.held.get(content, 0.0)) * self.sizes[content]
        path = (station.radio.back,) if uploaded else station.path_to_holder(content, for_user=False)
        path = path or _path_from_above(station, content)
        cache.keep(content, 1)
        if counted:
            for link in path:
                link.carried += size
            if path[0] is station.backhaul:
                self.bytes += size

    def _forget(self, piece: Transfer) -> None:
        self.pieces[piece.content].remove(piece)
        if not self.pieces[piece.content]:
            del self.pieces[piece.content]

    def _tell_if_full(self) -> None:
        if self._all_arrived is not None and not self._awaited:
            self._all_arrived.succeed()
            self._all_arrived = None


def _path_from_above(station: Station, content: int) -> tuple[Wire, ...]:
    path = [station.backhaul]
    while isinstance(node := path[-1].source, Station | Macro):
        if isinstance(node, Station) and node.cache.held.get(content) == 1:
            break
        path.append(node.backhaul)
    return tuple(path)


def _cancel_if_unwanted(transfer: Transfer, freed: dict[Wire, None]) -> None:
    """Cancel a transfer that nothing follows and no placement wants, and then perhaps its leader."""
    link, station, content = transfer.link, transfer.link.target, transfer.content
    if transfer.followers:
        return
    sent = transfer.sent()
    if isinstance(station, Station):
        if station.incoming.get(content) is transfer:
            if station.cache.lacks(content):
                return
            del station.incoming[content]
        station.fills.settle(transfer, sent)
    transfer.cancelled = True
    if transfer.counted and not transfer.left:
        link.carried += sent
    if transfer.entered and not transfer.served:
        link.withdraw(transfer)
        freed[link] = None
    if (leader := transfer.leader) is not None:
        leader.followers.remove(transfer)
        _cancel_if_unwanted(leader, freed)
        if not leader.cancelled:
            _pass_on_bill(leader)


def _pass_on_bill(transfer: Transfer) -> None:
    """What a parent was fetching for a child's fill now comes for its own user or placement: count it so."""
    station = transfer.link.target
    if not isinstance(station, Station) or transfer.link is not station.backhaul:
        return
    if transfer.request is None and transfer.payer is None and transfer not in station.fills.started:
        users = [follower.request for follower in transfer.followers if follower.link is station.radio]
        if station.cache.lacks(transfer.content):
            station.fills.started.add(transfer)
        elif users:
            transfer.payer = users[0]
