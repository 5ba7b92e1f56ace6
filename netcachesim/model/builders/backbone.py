"""A graph of routers as a network: the tree of shortest paths to the origin."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from netcachesim.errors import InputError, instance_of, number, one_of, suggestion, whole_number
from netcachesim.model import geography
from netcachesim.model.builders.options import NetworkOptions
from netcachesim.model.geography import Point
from netcachesim.model.link import IDEAL, Link
from netcachesim.model.network import MACRO, Network, station_name
from netcachesim.model.series import Series
from netcachesim.model.topology.nodes import listed
from netcachesim.model.topology.topology import Topology
from netcachesim.units import Quantity

if TYPE_CHECKING:
    import networkx as nx

SPEED_IN_FIBRE = 2e8
_PICOSECONDS = 10**12


def from_graph(
    graph: Topology | nx.Graph[Any],
    origin: Hashable,
    *,
    caches: Quantity | Mapping[Any, Quantity] = 0,
    users: int | Mapping[Any, int] = 0,
    default_delay: Quantity | Series | None = None,
    default_rate: Quantity | Series | None = None,
    use_rates: bool = True,
    speed: float = SPEED_IN_FIBRE,
    shortest: str = "delay",
    queue: str = "shared",
    unreachable: str = "error",
    radio: Link = IDEAL,
    **options: Unpack[NetworkOptions],
) -> Network:
    """Each node becomes a station, whose parent is the next node on its shortest path to the origin.

    Args:
        graph: A `Topology`, or any networkx graph.
        origin: The node at which the origin stands. The macro stands there too.
        caches: The size at each of some nodes, or one size for every node but the origin's.
        users: The count at each of some nodes, or one count for every node but the origin's.
        default_delay: For links that have neither a delay nor a length. Without it they are an error.
        default_rate: For links that have no rate. Without it they set no limit.
        use_rates: `False` gives every link the `default_rate`, whatever the graph says.
        speed: Metres a second, which turns a length into a delay.
        shortest: "delay" or "hops". The other breaks ties, and then the graph's own order.
        queue: That of each link, as in `Link`.
        unreachable: "error", or "drop" to leave out the nodes that have no path to the origin.
        radio: The link that each node's users share.
        options: The arguments of `Network`.
    """
    topology = Topology.from_networkx(graph.graph if isinstance(graph, Topology) else graph)
    network, whole = Network(**options), topology.graph
    network.notes = () if isinstance(graph, Topology) else topology.notes
    root = _node("origin", origin, whole)
    reached = _reached(whole, root, one_of("unreachable", unreachable, ("error", "drop")))
    sizes, counts = (
        _by_node("caches", caches, whole, reached, root),
        _by_node("users", users, whole, reached, root),
    )
    if len(reached) < len(whole):
        network.notes += (
            f"left out, with no path to the origin: {listed([n for n in whole if n not in reached])}",
        )
    usual = Link(default_rate, 0 if default_delay is None else default_delay, queue)
    network.notes += _lay_links(
        reached, usual, default_delay is not None, use_rates, number("speed", speed, 1)
    )
    network.centre, positions = _positions(reached)
    parents = _parents(reached, root, one_of("shortest", shortest, ("delay", "hops")))
    network.add_station(station_name(root), sizes.get(root, 0), MACRO, IDEAL, radio, positions.get(root))
    for node, parent in parents.items():
        link = reached.edges[node, parent]["link"]
        network.add_station(
            station_name(node), sizes.get(node, 0), station_name(parent), link, radio, positions.get(node)
        )
    for node, count in counts.items():
        network.add_users(whole_number(f'users at "{node}"', count), station_name(node))
    if idle := reached.number_of_edges() - len(parents):
        network.notes += (f"links on no shortest path to the origin, left out: {idle}",)
    return network


def _node(what: str, node: object, graph: nx.Graph[str]) -> str:
    name = str(node)
    if name in graph:
        return name
    twins = [other for other in graph if other.startswith(f"{name} (")]
    mend = f"Choose from: {listed(twins)}." if twins else suggestion(name, graph)
    raise InputError(f'{what}: the graph has no node "{name}". {mend}')


def _reached(graph: nx.Graph[str], root: str, unreachable: str) -> nx.Graph[str]:
    import networkx as nx

    part = nx.node_connected_component(graph, root)
    stranded = [node for node in graph if node not in part]
    if stranded and unreachable == "error":
        raise InputError(
            f'no path leads to the origin at "{root}" from {listed(stranded)}. Link them, choose another '
            'origin, or leave them out with unreachable="drop" (--unreachable drop).'
        )
    # Not `subgraph`, whose order follows a set's, and so differs from one process to the next.
    reached = graph.copy()
    reached.remove_nodes_from(stranded)
    return reached


def _by_node(
    what: str, given: Any, whole: nx.Graph[str], reached: nx.Graph[str], root: str
) -> dict[str, Any]:
    if isinstance(given, list | tuple | set):
        value = '"1 GB"' if what == "caches" else "10"
        raise InputError(f"{what} only lists nodes. Say how much each has: dict.fromkeys(nodes, {value}).")
    if not isinstance(given, Mapping):
        return {node: given for node in reached if node != root}
    values = {_node(what, node, whole): value for node, value in given.items()}
    if stranded := [node for node in values if node not in reached]:
        raise InputError(f'{what}: {listed(stranded)} cannot reach the origin at "{root}". Take them out.')
    return values


def _lay_links(
    graph: nx.Graph[str], usual: Link, has_delay: bool, use_rates: bool, speed: float
) -> tuple[str, ...]:
    """Give each edge its `link`, and say where the delays and the rates came from."""
    instance_of("use_rates", use_rates, bool, "True")
    edges = list(graph.edges(data=True))
    unknown = [(a, b) for a, b, edge in edges if not edge.keys() & {"delay", "length_m"}]
    if unknown and not has_delay:
        placeless = {n: None for pair in unknown for n in pair if not graph.nodes[n].keys() - {"id"}}
        raise InputError(
            f"{len(unknown)} of the graph's {len(edges)} links have no delay, with no coordinates "
            f'for {listed(list(placeless), 5)}. Give them one: default_delay="5 ms" (--latency 5ms).'
        )
    for *_, edge in edges:
        delay = edge.get("delay", edge["length_m"] / speed if "length_m" in edge else usual.delay)
        edge["link"] = Link(edge.get("rate", usual.rate) if use_rates else usual.rate, delay, usual.queue)
    stated = sum("delay" in edge for *_, edge in edges)
    rated = sum(use_rates and "rate" in edge for *_, edge in edges)
    otherwise = "unlimited" if usual.rate is None else "by default"
    return (
        f"delays: {stated} as stated, {len(edges) - stated - len(unknown)} from length at "
        f"{speed / 1000:,.0f} km/s, {len(unknown)} by default",
        f"rates: {rated} as stated, {len(edges) - rated} {otherwise}",
    )


def _parents(graph: nx.Graph[str], root: str, shortest: str) -> dict[str, str]:
    """The next node toward the root, for each other node, and with every parent before its children."""
    import networkx as nx

    # Whole numbers, so that one weight can hold both keys and 1 ms + 2 ms ties with 3 ms.
    delays = {id(edge): round(edge["link"].mean_delay * _PICOSECONDS) for *_, edge in graph.edges(data=True)}
    per_delay, per_hop = (len(graph), 1) if shortest == "delay" else (1, sum(delays.values()) + 1)
    before, lengths = nx.dijkstra_predecessor_and_distance(
        graph, root, weight=lambda a, b, edge: delays[id(edge)] * per_delay + per_hop
    )
    order = {node: place for place, node in enumerate(graph)}
    nearest_first = sorted((node for node in graph if node != root), key=lengths.__getitem__)
    return {node: min(before[node], key=order.__getitem__) for node in nearest_first}


def _positions(graph: nx.Graph[str]) -> tuple[Point | None, dict[str, Point]]:
    """The centre of the map, if the nodes are on the globe, and the position of each that has one."""
    placed = {name: node for name, node in graph.nodes(data=True) if "latitude" in node}
    if not placed:
        return None, {name: node["position"] for name, node in graph.nodes(data=True) if "position" in node}
    places = geography.directions(
        *([node[key] for node in placed.values()] for key in ("latitude", "longitude"))
    )
    centre = geography.centre_of(places)
    return centre, dict(zip(placed, geography.to_map(places, centre).tolist(), strict=True))
