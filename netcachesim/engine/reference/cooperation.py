"""What the eviction rules that work across caches need of the network."""

from __future__ import annotations

import hashlib
from functools import cache

from netcachesim.engine.reference.nodes import Path, Station
from netcachesim.engine.reference.transfer import Request, Transfer
from netcachesim.model.layout import Layout
from netcachesim.model.messages import Way


class Ways:
    """Asks a rule whether its cache keeps what passes through."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._capacities: list[float] = [*layout.capacities.tolist(), 0.0, 0.0]
        self._betweenness = cache(self._measure_betweenness)

    def keeps(self, station: Station, transfer: Transfer) -> bool:
        """The way runs from below the content's source to the home of the user who first asked."""
        request, rule = transfer.request, station.cache.rule
        assert request is not None and rule is not None
        upward = self._layout.path_up(request.reach[0].number)
        if request.source in upward:
            upward = upward[: upward.index(request.source)]
        elif request.source != self._layout.origin:
            upward = upward[:1]
        caches = [node for node in reversed(upward) if self._capacities[node]]
        if station.number not in caches:
            return False
        return rule.keeps(
            Way(
                place=caches.index(station.number),
                capacities=tuple(self._capacities[node] for node in caches),
                source_capacity=self._capacities[request.source],
                betweenness=lambda: tuple(self._betweenness()[node] for node in caches),
            )
        )

    def _measure_betweenness(self) -> list[float]:
        import networkx as nx

        found = nx.betweenness_centrality(self._layout.network.graph, normalized=False)
        return [round(found[name], 9) for name in self._layout.names]


class HashRing:
    """The caches among which one station's contents are hashed.

    Attributes:
        paths: The path from each of the others that can be reached just now.
    """

    def __init__(self, members: list[int], salt: int) -> None:
        self._members, self._salt = members, salt
        self.paths: dict[int, Path] = {}

    def owner(self, content: int) -> int | None:
        """The one cache for the content."""
        digest = hashlib.blake2b(f"{self._salt} {content}".encode(), digest_size=8).digest()
        return self._members[int.from_bytes(digest) % len(self._members)] if self._members else None

    def path(self, content: int) -> Path:
        """Empty if the station is to go up itself."""
        owner = self.owner(content)
        return () if owner is None else self.paths.get(owner, ())

    def keeps(self, station: Station, transfer: Transfer) -> bool:
        """Only the owner does."""
        return self.owner(transfer.content) == station.number


def touch_all_in_reach(asked: Station, request: Request) -> None:
    """The other holders count a hit too. If none holds the content, each of the others fetches a copy."""
    content = request.content
    is_held = any(content in station.cache.held for station in request.reach)
    for station in request.reach:
        if station is asked or (rule := station.cache.rule) is None:
            continue
        if content in station.cache.held:
            rule.hit(content, station.clock.time)
        elif not is_held and content not in station.incoming and station.cache.could_hold(content):
            fill = station.incoming[content] = Transfer(
                station.backhaul, content, request.size, None, request.counted
            )
            station.fills.started.add(fill)
            station.fetch(fill)
