"""From a listing's edges to links: one for each pair of nodes, which carries traffic both ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container
from statistics import fmean
from typing import NamedTuple

from netcachesim.errors import InputError
from netcachesim.model.topology.attributes import Attribute, attribute_names
from netcachesim.model.topology.listing import Entry, Listing


class Wire(NamedTuple):
    """Seconds one way, bits a second and metres; `None` where the listing does not say."""

    delay: float | None
    rate: float | None
    length_m: float | None


class Edges:
    """A listing's good edges."""

    def __init__(self, listing: Listing, nodes: Container[str]) -> None:
        self._notes = listing.notes
        attributes = [Attribute(listing, listing.edges, role) for role in ("delay", "rate", "length")]
        used = {attribute.name for attribute in attributes}
        self.unused = [name for name in attribute_names(listing.edges) if name not in used]
        self.wires: list[tuple[Entry, Wire]] = []
        for entry in listing.edges:
            try:
                if unknown := [node for node in entry.ids if node not in nodes]:
                    raise InputError(f'{entry} names the node "{unknown[0][:60]}", which is not listed')
                self.wires.append((entry, Wire(*(attribute.number(entry) for attribute in attributes))))
            except InputError as error:
                listing.bad(entry.line, str(error))
        self.loops = sum(entry.ids[0] == entry.ids[1] for entry, _ in self.wires)

    def links(self) -> dict[tuple[str, str], Wire]:
        """The link between each pair of different nodes."""
        ways: dict[tuple[str, str], list[Wire]] = defaultdict(list)
        for entry, wire in self.wires:
            a, b = entry.ids
            if a != b:
                for way in [(a, b)] if entry.directed else [(a, b), (b, a)]:
                    ways[way].append(wire)
        links: dict[tuple[str, str], Wire] = {}
        parallel = one_way = uneven = 0
        for (a, b), wires in ways.items():
            if (b, a) not in links:
                there, back = _side_by_side(wires), _side_by_side(ways.get((b, a), wires))
                links[a, b] = _both_ways(there, back)
                parallel += max(len(wires), len(ways.get((b, a), ()))) > 1
                one_way += (b, a) not in ways
                uneven += there != back
        for count, note in (
            (self.loops, "edges from a node to itself, left out"),
            (parallel, "links made of parallel edges, of which the quickest add up their rates"),
            (one_way, "links listed in one direction only, and taken to go both ways"),
            (uneven, "links whose directions differ, and that take the mean delay and the lower rate"),
        ):
            if count:
                self._notes.append(f"{note}: {count}")
        return links


def _side_by_side(wires: list[Wire]) -> Wire:
    """Parallel edges. Shortest paths use the quickest; its rate is unknown unless each of those has one."""

    def slowness(wire: Wire) -> tuple[bool, float, bool, float]:
        return wire.delay is None, wire.delay or 0, wire.length_m is None, wire.length_m or 0

    best = min(wires, key=slowness)
    rates = [wire.rate for wire in wires if slowness(wire) == slowness(best)]
    return best._replace(rate=None if None in rates else sum(filter(None, rates), 0.0))


def _both_ways(there: Wire, back: Wire) -> Wire:
    """The mean delay keeps the round trip."""
    delays, rates, lengths = ([v for v in pair if v is not None] for pair in zip(there, back, strict=True))
    return Wire(
        fmean(delays) if delays else None, min(rates, default=None), fmean(lengths) if lengths else None
    )
