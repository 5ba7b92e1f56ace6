"""The description of a network: stations, links and users."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from netcachesim.errors import InputError, instance_of, number, one_of, suggestion, whole_number
from netcachesim.model.arrays import Floats
from netcachesim.model.cells import Cells
from netcachesim.model.geography import Point
from netcachesim.model.link import IDEAL, Link
from netcachesim.units import Quantity, has_unit, parse_distance, parse_share, parse_size, positive

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

ORIGIN = "origin"
MACRO = "macro"


@dataclass(frozen=True)
class Station:
    """A small base station. `cache` is kept as the user wrote it, since "5%" depends on the catalog."""

    name: str
    cache: Quantity
    parent: str
    backhaul: Link
    radio: Link
    position: Point | None

    @property
    def cache_is_share(self) -> bool:
        """Whether the cache is a share of the catalog."""
        return isinstance(self.cache, str) and self.cache.rstrip().endswith("%")

    @property
    def cache_is_bytes(self) -> bool:
        """Whether the cache was written with a unit of bytes."""
        return has_unit(self.cache) and not self.cache_is_share

    def capacity(self, catalog_bytes: float) -> float:
        """The cache's size beside a catalog of so many bytes."""
        what = f'station "{self.name}": cache'
        if self.cache_is_share:
            return float(round(parse_share(str(self.cache), what) * catalog_bytes))
        return parse_size(self.cache, what)


class Network:
    """Small stations under one macro station, which reaches the origin over `core`.

    Args:
        core: The link between "macro" and "origin", which holds everything.
        macro_radio: The radio shared by all whom the macro serves itself.
        forwarding: "pipelined" passes a content on as it comes in; "store-and-forward" waits for all of it.
        misses: "backhaul" fetches a miss through the user's home station; "direct" has the macro's radio
            send it.
        coding_overhead: A content decodes from coded fractions that add up to 1 plus this.
        update_cost: Paid for each copy that a cache adds or drops, and in proportion for a fraction.
        free_updates_every: Updates cost nothing in slot 0 and in every slot whose number this divides.

    Attributes:
        user_positions: The (x, y) in metres of each user that `place_users` added, by its number.
        radius: How many metres a cell reaches, once users have been placed.
        centre: The latitude and longitude of the position (0, 0), if the network lies on the globe.
        notes: What a builder assumed or left out.
    """

    def __init__(
        self,
        core: Link = IDEAL,
        macro_radio: Link = IDEAL,
        forwarding: str = "pipelined",
        misses: str = "backhaul",
        *,
        coding_overhead: float = 0,
        update_cost: float = 0,
        free_updates_every: int | None = None,
    ) -> None:
        self.core = _link("core", core)
        self.macro_radio = _link("macro_radio", macro_radio)
        self.forwarding = one_of("forwarding", forwarding, ("pipelined", "store-and-forward"))
        self.misses = one_of("misses", misses, ("backhaul", "direct"))
        self.coding_overhead = number("coding_overhead", coding_overhead, most=1)
        self.update_cost = number("update_cost", update_cost)
        self.free_updates_every = free_updates_every and whole_number(
            "free_updates_every", free_updates_every
        )
        self.stations: dict[str, Station] = {}
        self.connections: dict[tuple[str, str], Link] = {}
        self.users: list[tuple[str, ...]] = []
        """For each user, the stations in its reach, home first."""
        self.user_positions: dict[int, Point] = {}
        self.radius: float | None = None
        self.centre: Point | None = None
        self.notes: tuple[str, ...] = ()

    def add_station(
        self,
        name: str,
        cache: Quantity = 0,
        parent: str = MACRO,
        backhaul: Link = IDEAL,
        radio: Link = IDEAL,
        position: Sequence[float] | None = None,
    ) -> None:
        """Add a station whose `backhaul` leads to `parent`, and whose users share `radio`.

        `cache` is a size, or a share of the catalog's bytes such as "5%". `position` is (x, y) in metres.
        """
        if not instance_of("a station's name", name, str, '"north"'):
            raise InputError('a station\'s name is empty. Give one such as "north".')
        if name in self.stations or name in (MACRO, ORIGIN):
            raise InputError(f'the network already has a node "{name}". Give the station another name.')
        what = f'station "{name}":'
        if parent != MACRO and parent not in self.stations:
            one_of(f"{what} parent", parent, [MACRO, *self.stations])
        backhaul, radio = _link(f"{what} backhaul", backhaul), _link(f"{what} radio", radio)
        point = None if position is None else as_point(f"{what} position", position)
        station = Station(name, cache, parent, backhaul, radio, point)
        station.capacity(0)  # Refuses a wrong unit now, and not when the run starts.
        self.stations[name] = station

    def connect(self, a: str, b: str, link: Link = IDEAL) -> None:
        """Join two stations, so that each can fetch from the other's cache."""
        self.require_stations("connect", (a, b))
        if a == b:
            raise InputError(f'station "{a}" cannot be connected to itself. Name two different stations.')
        if (a, b) in self.connections or (b, a) in self.connections:
            raise InputError(f'stations "{a}" and "{b}" are already connected. Keep one of the two links.')
        self.connections[a, b] = _link(f'the link from "{a}" to "{b}"', link)

    def add_users(self, count: int, stations: str | Iterable[str] | None = ()) -> range:
        """Add users in reach of these stations, the first being home. With none, the macro serves them.

        Returns their numbers, by which a popularity can give them a taste of their own.
        """
        whole_number("add_users: count", count)
        if not isinstance(stations, Iterable | None):
            raise InputError(f'add_users: stations is {stations!r}. Give their names, such as ["north"].')
        reach = (stations,) if isinstance(stations, str) else tuple(() if stations is None else stations)
        self.require_stations("add_users", reach)
        if len(set(reach)) < len(reach):
            raise InputError(f"add_users: stations {list(reach)} name one twice. List each once.")
        self.users += [reach] * int(count)
        return range(len(self.users) - int(count), len(self.users))

    def place_users(self, positions: ArrayLike, radius: Quantity) -> None:
        """Add a user at each (x, y) in metres, in reach of the stations within `radius`, nearest first.

        Only stations that have a position count. The macro serves a user whom none reaches.
        """
        points, metres = as_points("positions", positions), positive(parse_distance, radius, "radius")
        if self.user_positions and self.radius != metres:
            raise InputError(
                f"radius is {radius!r}, but earlier users have {self.radius:g} m. Give the same."
            )
        cells = {name: s.position for name, s in self.stations.items() if s.position is not None}
        if self.stations and not cells:
            raise InputError("place_users: no station has a position. Give add_station() a position=(x, y).")
        names, self.radius = list(cells), metres
        in_range = Cells(as_points("stations", list(cells.values())), metres, self.centre)
        for (x, y), reach in zip(points.tolist(), in_range.reach(points), strict=True):
            self.user_positions[len(self.users)] = x, y
            self.users.append(tuple(names[cell] for cell in reach))

    def plot(self, ax: Axes | None = None, names: bool | None = None) -> Axes:
        """Draw a map, or the tiers if no station has a position, on these axes or on a new figure's.

        `names` says whether to write the stations' names; by default, if there are 50 or fewer. Save the
        picture with `net.plot().figure.savefig("network.png")`.
        """
        from netcachesim.model.drawing import draw

        return draw(self, ax, names)

    def require_stations(self, what: str, names: Iterable[str]) -> None:
        """Raise an `InputError` about `what` unless all these stations exist."""
        for name in names:
            if name not in self.stations:
                mend = suggestion(name, self.stations) if self.stations else "Call add_station() first."
                raise InputError(f'{what}: station "{name}" is unknown. {mend}')

    def copy(self) -> Network:
        """A network that can be added to without changing this one."""
        twin = copy.copy(self)
        twin.stations, twin.connections = dict(self.stations), dict(self.connections)
        twin.users, twin.user_positions = list(self.users), dict(self.user_positions)
        return twin

    @property
    def graph(self) -> nx.Graph[str]:
        """The nodes and wired links as a new networkx graph. Each edge has its `link` and its `kind`."""
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph()
        graph.add_node(ORIGIN, kind=ORIGIN)
        graph.add_node(MACRO, kind=MACRO)
        graph.add_edge(ORIGIN, MACRO, link=self.core, kind="core")
        for (a, b), link in self.connections.items():
            graph.add_edge(a, b, link=link, kind="neighbour")
        for name, station in self.stations.items():
            graph.add_node(name, kind="station", cache=station.cache, position=station.position)
            graph.add_edge(station.parent, name, link=station.backhaul, kind="backhaul")
        return graph

    def __repr__(self) -> str:
        return f"Network({len(self.stations)} stations, {len(self.users)} users)"


def _link(what: str, link: object) -> Link:
    return instance_of(what, link, Link, 'Link(rate="100 Mb/s", delay="5 ms")')


def station_name(node: str) -> str:
    """The name for a station that stands for a node or a site, which may be called what no station can be."""
    return f"{node} (node)" if node in (MACRO, ORIGIN) else node


def as_point(what: str, position: Sequence[float]) -> Point:
    """`position`, which must be two finite numbers."""
    try:
        x, y = (number(what, part, least=-float("inf")) for part in position)
    except (TypeError, ValueError):
        raise InputError(f"{what} is {position!r}. Give two numbers, (x, y).") from None
    return x, y


def as_points(what: str, positions: ArrayLike) -> Floats:
    """`positions` as an array with a row of two finite numbers for each."""
    try:
        points = np.array(positions, dtype=np.float64)
        if not points.size or (points.shape[1:] == (2,) and np.isfinite(points).all()):
            return points.reshape(-1, 2)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} are not pairs of finite numbers. Give metres, as in [(0, 0), (150, 20)].")
