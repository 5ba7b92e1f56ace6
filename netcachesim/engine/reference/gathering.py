"""A request for a content that stations hold in coded fractions.

Each station's symbols are distinct from every other's and from those that a miss brings, so fractions add up.
"""

from __future__ import annotations

from netcachesim.engine.reference.nodes import Macro, Station
from netcachesim.engine.reference.transfer import DUST, Request, Transfer
from netcachesim.results.records import DELAYED_HIT, HIT, NOWHERE, PARTIAL_HIT


class Gathering:
    """Asks all stations in reach at once for their shares, home first. The rest is a miss.

    Args:
        request: A request for a content that some station in reach lists.
        macro: Where misses go, if they are direct.
        overhead: How much more than a content's size it takes to decode it from fractions.
    """

    def __init__(self, request: Request, macro: Macro | None, overhead: float) -> None:
        self.request, self.macro = request, macro
        self.shares = [
            (s, s.cache.listed[request.content]) for s in request.reach if request.content in s.cache.listed
        ]
        whole = [(station, share) for station, share in self.shares if share == 1]
        self.shares, self.needed = (whole[:1], 1.0) if whole else (self.shares, 1 + overhead)
        self.held = self.last_arrival = 0.0
        self.first_holder = NOWHERE
        self.seen = False
        self.open_parts = 0

    def start(self) -> None:
        """Send the request to each station that has a share to give, and ask for what they all lack."""
        asks, rest = [], self.needed
        for station, listed in self.shares:
            if rest > DUST:
                asks.append((station, min(listed, rest)))
                rest -= min(listed, rest)
        self.open_parts = len(asks) + (rest > DUST)
        for ask in asks:
            ask[0].radio.back.carry(self._look_up, ask)
        if rest > DUST:
            self._ask_for_missing(min(rest, 1.0))

    def part_arrives(self, arrival: float) -> bool:
        """One part will reach the user at this time. If it is the last, settle the request and say so."""
        self.last_arrival = max(self.last_arrival, arrival)
        self.open_parts -= 1
        if not self.open_parts and self.held:
            request, complete = self.request, self.held >= self.needed - DUST * (1 + len(self.shares))
            request.outcome, request.source = HIT if complete else PARTIAL_HIT, self.first_holder
            request.held_bytes = request.size if complete else request.size * self.held / self.needed
        return not self.open_parts

    def _look_up(self, ask: tuple[Station, float]) -> None:
        """Serve the share from what the station holds, then from its fills; it may have dropped some."""
        station, share = ask
        request = self.request
        if not self.seen:
            self.seen = True
            request.count_in_reach()
        ready = min(share, station.cache.held.get(request.content, 0.0))
        parts: list[tuple[float, Transfer | None]] = [(ready, None)] if ready else []
        rest = share - ready
        for fill in station.fills.on_their_way(request.content):
            if rest > DUST:
                parts.append((min(rest, fill.size / request.size), fill))
                rest -= parts[-1][0]
        dropped = rest > DUST or not parts
        self.open_parts += len(parts) + dropped - 1
        if ready:
            self.held += ready
            self.first_holder = station.number if self.first_holder == NOWHERE else self.first_holder
        for fraction, leader in parts:
            self._send(station, fraction, leader)
        if dropped and station is request.reach[0] and not self._is_direct():
            self._fetch(rest)
        elif dropped:
            station.radio.carry(self._ask_for_missing, rest)

    def _send(self, station: Station, fraction: float, leader: Transfer | None) -> None:
        request = self.request
        transfer = Transfer(station.radio, request.content, fraction * request.size, request, request.counted)
        if leader is None:
            station.radio.last_byte(transfer)
        else:
            request.outcome, request.source = DELAYED_HIT, station.number
            transfer.join(leader)

    def _is_direct(self) -> bool:
        home = self.request.reach[0]
        return self.macro is not None and not home.path_to_holder(self.request.content, for_user=True)

    def _ask_for_missing(self, fraction: float) -> None:
        if self.macro is not None and self._is_direct():
            self.macro.send(self.request, fraction * self.request.size)
        else:
            self.request.reach[0].radio.back.carry(self._fetch, fraction)

    def _fetch(self, fraction: float) -> None:
        """Home fetches the missing part, unless a miss that is large enough is already on its way."""
        request, home = self.request, self.request.reach[0]
        leader = home.incoming.get(request.content) or home.incoming_parts.get(request.content)
        if leader is not None and leader.size >= (fraction - DUST) * request.size:
            self._send(home, fraction, leader)
        else:
            home.serve_miss(request, fraction * request.size)
