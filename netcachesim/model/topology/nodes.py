"""The names and the places of a listing's nodes."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

from netcachesim.errors import InputError
from netcachesim.model.geography import MOST_DEGREES, Point
from netcachesim.model.network import as_point
from netcachesim.model.topology.attributes import Attribute, attribute_names
from netcachesim.model.topology.listing import Entry, Listing


class Nodes:
    """A listing's good nodes, by id.

    Attributes:
        names: Each one's label; with its id if that label is repeated; or its id if it has none.
        pairs: The (longitude, latitude) that the listing gives, which `settle` has yet to check.
    """

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        label, *axes = (Attribute(listing, listing.nodes, role) for role in ("name", "longitude", "latitude"))
        used = {label.name, *(axis.name for axis in axes), "position", "id"}
        self.unused = [name for name in attribute_names(listing.nodes) if name not in used]
        self._entries: dict[str, Entry] = {}
        self.pairs: dict[str, Point] = {}
        for entry in listing.nodes:
            (node,) = entry.ids
            if node in self._entries:
                listing.bad(entry.line, f"{entry} is listed twice")
                continue
            self._entries[node] = entry
            try:
                x, y = (axis.number(entry) for axis in axes)
            except InputError as error:
                listing.bad(entry.line, str(error))
            else:
                if x is not None and y is not None:
                    self.pairs[node] = x, y
        self.names = self._distinct(
            {node: label.text(entry) or node for node, entry in self._entries.items()}
        )
        self._positions: dict[str, Point] = {}

    def settle(self, lengths: list[tuple[tuple[str, ...], float]]) -> bool:
        """Find out whether the coordinates are degrees. Returns whether the edges' `lengths` can be trusted.

        topohub files kilometres and even a drawing's pixels under "lon" and "lat". From the pixels it works
        out lengths as if they were degrees.
        """
        listing, pairs = self._listing, self.pairs
        errors = [
            (abs(math.dist(pairs[a], pairs[b]) * 1000 - length), length)
            for (a, b), length in lengths
            if a in pairs and b in pairs
        ]
        if any(length > 1000 for _, length in errors) and all(error < 25 for error, _ in errors):
            listing.notes.append("the coordinates are kilometres on a plane, as the edges' lengths show")
            self._positions, self.pairs = {n: (x * 1000, y * 1000) for n, (x, y) in pairs.items()}, {}
            return True
        off = [
            node
            for node, (x, y) in pairs.items()
            if abs(x) > MOST_DEGREES["longitude"] or abs(y) > MOST_DEGREES["latitude"]
        ]
        if len(off) > max(1, len(pairs) / 2):
            listing.notes.append("the coordinates are not degrees, so neither they nor any lengths are used")
            self.pairs = {}
            return False
        for node in off:
            (x, y), entry = pairs.pop(node), self._entries[node]
            listing.bad(entry.line, f"{entry} has latitude {y:g} and longitude {x:g}, off the globe")
        return True

    def attributes(self, node: str) -> dict[str, Any]:
        """What a topology's graph holds about a node."""
        entry = self._entries[node]
        if node in self.pairs:
            return {"id": node, "longitude": self.pairs[node][0], "latitude": self.pairs[node][1]}
        position: Any = self._positions.get(node, None if entry.line else entry.attributes.get("position"))
        if position is None:
            return {"id": node}
        return {"id": node, "position": as_point(f"the position of {entry}", position)}

    def _distinct(self, labels: dict[str, str]) -> dict[str, str]:
        counts = Counter(labels.values())
        if repeated := [label for label, count in counts.items() if count > 1]:
            self._listing.notes.append(
                f"labels that are used more than once have the node's id added: {listed(repeated)}"
            )
        names = {node: label for node, label in labels.items() if counts[label] == 1}
        taken = set(names.values())
        for node, name in labels.items():
            while node not in names:
                name += f" ({node})"
                if name not in taken:
                    names[node] = name
                    taken.add(name)
        return {node: names[node] for node in labels}


def listed(names: list[str], most: int = 20) -> str:
    """Names in quotes, for a message."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f'"{name[:60]}"' for name in names[:most]) + more
