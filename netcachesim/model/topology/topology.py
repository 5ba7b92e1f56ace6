"""A graph of routers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from netcachesim.errors import InputError, instance_of
from netcachesim.model import geography
from netcachesim.model.topology.edges import Edges
from netcachesim.model.topology.listing import Entry, Listing
from netcachesim.model.topology.nodes import Nodes, listed

if TYPE_CHECKING:
    import networkx as nx


class Topology:
    """Named nodes and the links between them, from `read_topology` or `Topology.from_networkx`.

    Attributes:
        graph: An undirected networkx graph, which may be edited. A node has its `id` in the file and, where
            known, its `latitude` and `longitude` or else its `position` in metres. An edge has, where known,
            its `delay` in seconds one way, its `rate` in bits a second and its `length_m`.
        notes: How the source was understood.
    """

    def __init__(self, listing: Listing) -> None:
        import networkx as nx

        if not listing.nodes:
            raise listing.error("has no nodes. Check what made it.")
        nodes = Nodes(listing)
        edges = Edges(listing, nodes.names)
        has_lengths = nodes.settle([(e.ids, w.length_m) for e, w in edges.wires if w.length_m is not None])
        self.graph: nx.Graph[str] = nx.Graph()
        self.graph.add_nodes_from((name, nodes.attributes(node)) for node, name in nodes.names.items())
        for (a, b), wire in edges.links().items():
            ends = nodes.names[a], nodes.names[b]
            if wire.length_m is None or not has_lengths:
                wire = wire._replace(length_m=distance(*(self.graph.nodes[end] for end in ends)))
            self.graph.add_edge(*ends, **{k: v for k, v in wire._asdict().items() if v is not None})
        self._edges, self._loops = len(edges.wires), edges.loops
        if unused := list(dict.fromkeys(nodes.unused + edges.unused)):
            listing.notes.append(f"not used: {listed(unused)}")
        listing.notes += self._gaps()
        self.notes = tuple(listing.notes)

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph[Any],
        *,
        columns: Mapping[str, str | None] | None = None,
        latency_unit: str | None = None,
        rate_unit: str | None = None,
    ) -> Topology:
        """Any networkx graph, with each node named by its key. The options are those of `read_topology`.

        As in a `Link`, a bare number under `delay` is seconds, and under `rate` bits a second.
        """
        import networkx as nx

        instance_of("graph", graph, nx.Graph, 'networkx.path_graph(3), or read_topology("backbone.gml")')
        name, times = next(iter(Counter(map(str, graph)).most_common(1)), ("", 0))
        if times > 1:
            raise InputError(f'{times} of the graph\'s nodes are written "{name}". Relabel them.')

        def entry(ends: tuple[object, ...], data: Mapping[Any, object]) -> Entry:
            return Entry(tuple(map(str, ends)), {str(k): v for k, v in data.items()}, 0, graph.is_directed())

        listing = Listing(
            nodes=[entry((node,), data) for node, data in graph.nodes(data=True)],
            edges=[entry((a, b), data) for a, b, data in graph.edges(data=True)],
            attributes=graph.graph,
            chosen={"name": None, **instance_of("columns", columns or {}, dict, '{"delay": "weight"}')},
            units={"delay": latency_unit, "rate": rate_unit},
            usual_units={"delay": "s", "rate": "b/s"},
        )
        return cls(listing)

    def facts(self) -> dict[str, object]:
        """What `netcachesim inspect` shows. `edges` are those listed, and `links` the distinct pairs."""
        import networkx as nx

        return {
            "nodes": len(self.graph),
            "links": self.graph.number_of_edges(),
            "edges": self._edges,
            "self_loops": self._loops,
            "components": nx.number_connected_components(self.graph),
            "unplaced": len(self._unplaced()),
        }

    def __repr__(self) -> str:
        return f"Topology({len(self.graph)} nodes, {self.graph.number_of_edges()} links)"

    def _unplaced(self) -> list[str]:
        return [
            name for name, node in self.graph.nodes(data=True) if not node.keys() & {"latitude", "position"}
        ]

    def _gaps(self) -> list[str]:
        import networkx as nx

        graph, notes = self.graph, []
        if unplaced := self._unplaced():
            notes.append(
                f"no coordinates for {'any node' if len(unplaced) == len(graph) else listed(unplaced)}"
            )
        if count := sum(not link.keys() & {"delay", "length_m"} for *_, link in graph.edges(data=True)):
            notes.append(f"links with neither a delay nor a length, which need default_delay: {count}")
        largest = max(nx.connected_components(graph), key=len)
        if len(largest) < len(graph):
            notes.append(f"not joined to the largest part: {listed([n for n in graph if n not in largest])}")
        return notes


def distance(one: Mapping[str, Any], other: Mapping[str, Any]) -> float | None:
    """Metres between two nodes of a topology's graph, if both have a place."""
    if "latitude" in one and "latitude" in other:
        ends = (geography.directions(node["latitude"], node["longitude"]) for node in (one, other))
        return float(geography.great_circle(*ends))
    return (
        math.dist(one["position"], other["position"]) if "position" in one and "position" in other else None
    )
