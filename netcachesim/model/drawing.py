"""A picture of a network: a map if its stations have positions, and else its tiers."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from netcachesim.model.geography import Point
from netcachesim.model.network import MACRO, ORIGIN
from netcachesim.pictures import blank_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from netcachesim.model.network import Network

_BLUE, _RED, _GREEN, _ORANGE, _GREY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#777777"
_PALE = "#56B4E9"
_MOST_NAMES = 50


def draw(network: Network, axes: Axes | None, names: bool | None) -> Axes:
    """See `Network.plot`."""
    axes = axes or blank_figure(8, 6.5).add_subplot()
    is_map = any(station.position is not None for station in network.stations.values())
    places = _draw_map(network, axes) if is_map else _draw_tiers(network, axes)
    _draw_links(network, axes, places)
    _draw_stations(network, axes, places, is_map)
    if len(network.stations) <= _MOST_NAMES if names is None else names:
        for name, place in places.items():
            axes.annotate(
                name, place, (4, 4), textcoords="offset points", fontsize=7, parse_math=False, usetex=False
            )
    axes.margins(0.08)
    axes.autoscale_view()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, fontsize=8, frameon=False)
    return axes


def _draw_map(network: Network, axes: Axes) -> dict[str, Point]:
    metres = {name: s.position for name, s in network.stations.items() if s.position is not None}
    unit, scale = ("km", 1000) if np.ptp(list(metres.values()), axis=0).max() > 5000 else ("m", 1)
    places = {name: (x / scale, y / scale) for name, (x, y) in metres.items()}
    if network.radius:
        discs = [Circle(place, network.radius / scale) for place in places.values()]
        axes.add_collection(PatchCollection(discs, facecolor=(_BLUE, 0.06), edgecolor=(_BLUE, 0.2), lw=0.5))
    crowds: dict[tuple[str, str], list[Point]] = defaultdict(list)
    kinds = [("user of the macro", "black"), ("user in one cell", _PALE), ("user in several cells", _ORANGE)]
    for user, (x, y) in network.user_positions.items():
        crowds[kinds[min(len(network.users[user]), 2)]].append((x / scale, y / scale))
    for label, colour in kinds:
        _mark(axes, crowds[label, colour], label, s=7, color=colour, linewidths=0)
    if network.centre is None:
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    else:
        latitude, longitude = network.centre
        axes.set(
            xlabel=f"east of longitude {longitude:.3f}° ({unit})",
            ylabel=f"north of latitude {latitude:.3f}° ({unit})",
        )
    axes.set_aspect("equal", adjustable="datalim")
    return _with_unplaced(network, places)


def _with_unplaced(network: Network, places: dict[str, Point]) -> dict[str, Point]:
    """Put each station that has no position amid those that it is linked to, a little to one side."""
    waiting = [name for name in network.stations if name not in places]
    graph, known = network.graph, np.array(list(places.values()))
    aside = 0.04 * (np.ptp(known, axis=0).max() or 1)
    for turn, name in enumerate(waiting):
        near = [places[other] for other in graph[name] if other in places]
        x, y = np.mean(near or known, axis=0)
        places[name] = x + aside * np.cos(2.4 * turn), y + aside * np.sin(2.4 * turn)
    return places


def _draw_tiers(network: Network, axes: Axes) -> dict[str, Point]:
    children, depths = defaultdict(list), {MACRO: 1}
    for name, station in network.stations.items():
        children[station.parent].append(name)
        depths[name] = depths[station.parent] + 1
    walk, waiting = [], [MACRO]
    while waiting:
        walk.append(waiting.pop())
        waiting += reversed(children[walk[-1]])
    rows = {name: float(-row) for row, name in enumerate(name for name in walk if not children[name])}
    for name in reversed(walk):
        if children[name]:
            rows[name] = (rows[children[name][0]] + rows[children[name][-1]]) / 2
    axes.set(xlabel="distance from the origin (hops)", yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines["left"].set_visible(False)
    return {ORIGIN: (0, rows[MACRO]), **{name: (depths[name], rows[name]) for name in walk}}


def _draw_links(network: Network, axes: Axes, places: dict[str, Point]) -> None:
    backhauls = [(MACRO, ORIGIN), *((name, station.parent) for name, station in network.stations.items())]
    for pairs, label, colour, dashes in (
        (backhauls, "backhaul", _GREY, "-"),
        (list(network.connections), "link between neighbours", _GREEN, "--"),
    ):
        if lines := [(places[a], places[b]) for a, b in pairs if a in places and b in places]:
            axes.add_collection(LineCollection(lines, colors=colour, linestyles=dashes, lw=0.9, label=label))


def _draw_stations(network: Network, axes: Axes, places: dict[str, Point], is_map: bool) -> None:
    stations = list(network.stations.values())
    # A catalog of any size shows whether a share of it is more than nothing.
    for label, face, has_cache in (
        ("station with a cache", _BLUE, True),
        ("station without", "white", False),
    ):
        points = [places[s.name] for s in stations if bool(s.capacity(1e18)) == has_cache]
        _mark(axes, points, label, marker="^", s=34, facecolors=face, edgecolors=_BLUE)
    ring: dict[str, Any] = {"facecolors": "none", "linewidths": 0.8, "s": 130}
    homes = {
        reach[0] for user, reach in enumerate(network.users) if reach and user not in network.user_positions
    }
    _mark(
        axes, [places[s.name] for s in stations if s.name in homes], "has users", edgecolors=_ORANGE, **ring
    )
    if not is_map:
        _mark(axes, [places[ORIGIN], places[MACRO]], "origin and macro", marker="s", s=40, color="black")
        return
    unplaced = [places[s.name] for s in stations if s.position is None]
    _mark(axes, unplaced, "position unknown", marker="D", edgecolors=_RED, **ring)
    tops = [places[s.name] for s in stations if s.parent == MACRO]
    if len(tops) < len(stations):
        _mark(axes, tops, "linked to the origin", marker="s", edgecolors="black", **ring)


def _mark(axes: Axes, points: list[Point], label: str, **look: Any) -> None:
    if points:
        x, y = zip(*points, strict=True)
        axes.scatter(x, y, label=label, zorder=3, **look)
