"""Where a station can fetch a miss from, and at what price."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Set
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from netcachesim.model.arrays import Floats, read_only
from netcachesim.model.layout import Layout

Price = tuple[float, float, int]
"""Cost, then mean delay, then hops."""
_ANY_PRICE = (np.inf, np.inf, 0)


class Route(NamedTuple):
    """The way to a possible holder. `channels` carry the content, and are listed from the asker outward."""

    price: Price
    holder: int
    channels: tuple[int, ...]


def holders(layout: Layout, direct: bool, down: Set[int] = frozenset()) -> list[list[Route]]:
    """For each station, the caches to try before going up, cheapest first.

    Going up is by the macro's radio if `direct`, and else by the backhaul. No channel that is `down` is used.

    A station above is listed without channels: if it holds the content, going up is cheaper than any
    neighbour after it. A neighbour wins a tie. The list ends at the last neighbour no dearer than the origin.
    """
    incoming, listed = _incoming(layout, down), []
    for station in range(layout.station_count):
        *above, origin = _way_up(layout, station, direct)
        if down and not direct and is_cut_off(layout, station, down):
            above, origin = [], origin._replace(price=_ANY_PRICE)
        routes = sorted(
            [*_neighbours(layout, station, incoming, origin.price), *above], key=lambda r: r.price
        )
        while routes and not routes[-1].channels:
            routes.pop()
        listed.append(routes)
    return listed


def neighbours(layout: Layout, down: Set[int] = frozenset()) -> list[list[Route]]:
    """For each station, all the other caches that `connect` links lead to."""
    incoming = _incoming(layout, down)
    return [_neighbours(layout, station, incoming, _ANY_PRICE) for station in range(layout.station_count)]


def is_cut_off(layout: Layout, station: int, down: Set[int]) -> bool:
    """Whether a backhaul between the station and the macro is down."""
    return any(layout.backhauls[node] in down for node in layout.path_up(station))


def costs(layout: Layout, scope: list[int]) -> tuple[Floats, Floats]:
    """What a miss at each of these stations pays if each other one serves it; and if the origin does.

    It is infinite where there is no route, or where going to the origin is cheaper.
    """
    direct = layout.network.misses == "direct"
    rows = {station: row for row, station in enumerate(scope)}
    between = np.where(np.eye(len(scope)), 0, np.inf)
    to_origin, incoming = np.zeros(len(scope)), _incoming(layout)
    for station, row in rows.items():
        *above, origin = _way_up(layout, station, direct)
        to_origin[row] = origin.price[0]
        for route in (*_neighbours(layout, station, incoming, origin.price), *above):
            if route.holder in rows:
                between[row, rows[route.holder]] = min(route.price[0], between[row, rows[route.holder]])
    return read_only(between), read_only(to_origin)


def _incoming(layout: Layout, down: Set[int] = frozenset()) -> dict[int, list[int]]:
    """The channels from its neighbours to each station."""
    incoming = defaultdict(list)
    for number, channel in enumerate(layout.channels):
        if channel.kind == "neighbour" and number not in down:
            incoming[channel.target].append(number)
    return incoming


def _way_up(layout: Layout, station: int, direct: bool) -> list[Route]:
    """The stations above this one, and last the origin."""
    price: Price = (0, 0, 0)
    routes = []
    if direct:
        price = _plus(layout, price, layout.radios[layout.macro])
    else:
        for node in layout.path_up(station):
            price = _plus(layout, price, layout.backhauls[node])
            routes.append(Route(price, layout.parents[node], ()))
    return [*routes[:-1], Route(_plus(layout, price, layout.backhauls[layout.macro]), layout.origin, ())]


def _neighbours(layout: Layout, station: int, incoming: dict[int, list[int]], limit: Price) -> list[Route]:
    """Dijkstra's search, written out because networkx cannot order paths by three weights in turn."""
    found: dict[int, Route] = {}
    frontier = [Route((0, 0, 0), station, ())]
    while frontier and frontier[0].price <= limit:
        route = heappop(frontier)
        if found.setdefault(route.holder, route) is route:
            for channel in incoming[route.holder]:
                further = layout.channels[channel].source
                heappush(
                    frontier, Route(_plus(layout, route.price, channel), further, (*route.channels, channel))
                )
    return [route for route in found.values() if route.channels and layout.capacities[route.holder]]


def _plus(layout: Layout, price: Price, channel: int) -> Price:
    link = layout.channels[channel].link
    # Rounded, so that 1 ms + 2 ms ties with 3 ms.
    return round(price[0] + link.cost, 12), round(price[1] + link.mean_delay, 12), price[2] + 1
