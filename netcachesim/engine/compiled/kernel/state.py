"""The kernel's records. A field means what its namesake in `engine.reference` does, unless it says here."""

from __future__ import annotations

from netcachesim.engine.compiled.kernel.heap import Heap
from netcachesim.engine.compiled.kernel.memory import Memory, Pool, Vector
from netcachesim.engine.compiled.kernel.table import Table
from netcachesim.engine.steps import Steps
from netcachesim.policies.eviction.book import Book

WIRE, FIFO, SHARED = range(3)
ORIGIN, MACRO, STATION = range(3)


class Link:
    """One direction of a link. Its `stamp` changes whenever its alarm is set."""

    stamp: int
    kind: int
    back: Link
    source: Node
    target: Node
    delay: float
    delays: Steps
    last_arrival: float
    cost: float
    speed: float
    speeds: Steps
    sends_first_byte: bool

    queue_length: int
    carried: float
    busy_time: float
    queue_area: float
    updated: float
    freed: bool

    serving: Transfer
    first_waiting: Transfer
    last_waiting: Transfer
    busy_since: float
    backlog: float

    share: float
    by_finish: Heap


class Transfer:
    """A content on one link. Its `stamp` is its own, and goes when it is cancelled or has arrived.

    Followers are chained by `sibling`, a fifo queue by `ahead` and `behind`, and pieces by `next_piece`.
    `hop` is how far along its `route` the request to a neighbour has got.
    """

    stamp: int
    link: Link
    content: int
    size: float
    request: Request
    payer: Request
    counted: bool
    leader: Transfer
    first_follower: Transfer
    last_follower: Transfer
    sibling: Transfer
    entered: bool
    whole: bool
    served: bool
    left: bool
    leading: bool
    mark: float
    ahead: Transfer
    behind: Transfer
    is_fill: bool
    is_piece: bool
    next_piece: Transfer
    route: Route
    hop: int


class Request:
    """Requests under way are chained by `earlier` and `later`. `asked` is the station that it went to."""

    number: int
    time: float
    user: int
    group: Group
    content: int
    size: float
    slot_row: int
    counted: bool
    outcome: int
    source: int
    held_bytes: float
    backhaul_bytes: float
    cost: float
    asked: Node
    gathering: Gathering
    earlier: Request
    later: Request


class Gathering:
    """What a request for coded fractions has gathered."""

    needed: float
    held: float
    last_arrival: float
    first_holder: int
    seen: bool
    open_parts: int
    shares: int


class Share:
    """A message about a fraction of a request's content."""

    request: Request
    station: Node
    fraction: float


class Holding:
    """What a placement says of one content at one station, and how much of it is there."""

    held: float
    placed: float
    listed: float
    awaited: bool
    first_piece: Transfer


class Route:
    """The way to a possible holder, and the next route to try."""

    holder: Node
    links: list[Link]
    hops: int
    otherwise: Route


class Node:
    """The origin, the macro or a station.

    Attributes:
        contents: Each content's `Entry` if the cache has a `book`, and else its `Holding`.
        hooks: The address of the eviction rule.
        unpublished: The contents whose placement has changed since the last list.
        uploads: The address and the stamp of each upload that has yet to start.
        awaited: How many fills the placement lacks. Control is told when that is 0, if it `is_waiting`.
    """

    number: int
    kind: int
    world: World
    backhaul: Link
    radio: Link
    holders: Route
    holders_for_users: Route
    joins: bool
    incoming: Table
    incoming_parts: Table
    demand: list[int]
    demand_by_user: Vector
    slot_row: int

    contents: Table
    held_count: int
    updates: float

    book: Book
    hooks: int
    heap_room: int

    unpublished: Vector
    uploads: Vector
    awaited: int
    is_waiting: bool
    fill_bytes: float


class Group:
    """The users who have these stations in reach. `is_untimed` if `untimed` can serve them."""

    stations: list[Node]
    count: int
    home: Node
    is_untimed: bool


class Counts:
    """The arrays of the run's `Tally`. There are `records` only if it wants them, and so for the others."""

    outcomes: list[int]
    by_slot: list[float]
    seconds: list[float]
    bins: list[int]
    viewing_times: list[float]
    records: Vector


class Batch:
    """Open-loop requests, of which those from `cursor` to `count` have yet to be made."""

    times: list[float]
    users: list[int]
    contents: list[int]
    cursor: int
    count: int


class Order:
    """The arguments of a call from the control plane: `count` contents, and a user or a fraction for each."""

    count: int
    contents: list[int]
    users: list[int]
    fractions: list[float]
    instant: bool
    time: float


class World:
    """Everything.

    Attributes:
        dispatch: The address of the function that takes actions.
        limit: With `limit_rank`, the turn of the next control event.
        next_key: The key of the kernel's own next step, as it was when Python last called.
        paused: Whether Python is needed before the next step.
        asks: The user and the content of each closed-loop request, from `asks_made` on yet to be made.
        freed: The links from which a placement has withdrawn transfers.
        full: The stations whose awaited fills have all arrived.
    """

    time: float
    dispatch: int
    agenda: Heap
    tickets: int
    limit: float
    limit_rank: int
    next_key: float
    paused: bool
    ended: bool
    order: Order

    sizes: list[float]
    warmup: float
    direct: bool
    overhead: float
    coded: bool
    macro: Node
    links: list[Link]
    link_count: int
    freed: Vector
    full: Vector

    groups: list[Group]
    group_of: list[int]
    delivered: list[float]
    batch: Batch
    asks: Vector
    asks_made: int
    asked: int
    under_way: Request
    spare_request: Request
    counts: Counts

    memory: Memory
    events: Pool
    transfers: Pool
    requests: Pool
    gatherings: Pool
    shares: Pool
    entries: Pool
    holdings: Pool
