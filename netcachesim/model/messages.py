"""What passes between the engine and a policy: a view and a report in, a decision out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints

M = TypeVar("M")


def changed(message: M, **fields: Any) -> M:
    """What `dataclasses.replace` gives, in a tenth of the time. It is called several times a slot."""
    twin = object.__new__(type(message))
    vars(twin).update(vars(message), **fields)
    return twin


@dataclass(frozen=True, eq=False, kw_only=True)
class View:
    """What a controller knows when it decides. Its arrays are read-only, and cover the stations in scope.

    Attributes:
        stations: The names of the stations in scope.
        sizes: Bytes, for each content.
        capacities: Bytes, for each station.
        users: How many users are in reach of each station.
        reach: Groups of users × stations: whether the group can ask the station.
        group_sizes: How many users each group has.
        groups: Gives each user's group; -1 for one who reaches no station in scope.
        rates_up: For each station, the mean rate of the slowest link between it and the origin, in bits a
            second; infinite if none has a limit.
        round_trips: For each station, the mean seconds to the origin and back.
        homes: The row of each group's home station; -1 where that is out of scope.
        parents: The row of each station's parent; -1 where that is out of scope, or is the macro.
        link_costs: Gives what a miss at each station pays if each other one serves it, infinite where none
            would; and what it pays if the origin does.
        update_cost: What adding or dropping a copy costs in this decision.
        free_updates_every: Updates cost nothing in every slot whose number this divides; or `None`.
        alive: Whether each content is in the library now, where that changes; else `None`.
        born: The slot in which each content entered it, or -1 until it has; else `None`.
        devices: For each station, the content that each user in reach holds. Where the workload does not say
            and reports are by user, that is the last one reported for it. Else `None`.
        types: The type of each content, for a workload with viewing times; else `None`.
        viewing_times: Seconds, for each type; else `None`.
        held: Stations × contents: whether the content is in the placement in force.
        slot: How many slots this controller has run.
        time: Simulated seconds.
        slot_length: The scenario's slot length, if any. A learner sees the length chosen for the next slot.
        rng: The policy's own random generator.
        stream: Gives a further random generator, by name.
        expected_requests: Gives groups × contents: the true mean of the requests in the next slot, or with
            `ahead=n` their conditional mean n slots after it. It is `None` unless the policy is an oracle.
        future: For an oracle: given its name, the numbers and contents of all requests at its stations, in
            batches. It raises an `InputError` where those depend on what is cached. Else `None`.
        truth: The workload's own state in this run, for an oracle that needs more; else `None`.
    """

    stations: tuple[str, ...]
    sizes: Floats
    capacities: Floats
    users: Ints
    reach: Bools
    group_sizes: Ints
    groups: Callable[[], Ints]
    rates_up: Floats
    round_trips: Floats
    homes: Ints
    parents: Ints
    types: Ints | None
    viewing_times: Floats | None
    held: Bools
    link_costs: Callable[[], tuple[Floats, Floats]]
    update_cost: float = 0.0
    free_updates_every: int | None = None
    alive: Bools | None = None
    born: Ints | None = None
    devices: tuple[dict[int, int], ...] | None = None
    slot: int = 0
    time: float = 0.0
    slot_length: float | None
    rng: np.random.Generator
    stream: Callable[[str], np.random.Generator]
    expected_requests: Callable[..., Floats] | None
    future: Callable[[str], Iterator[tuple[Ints, Ints]]] | None = None
    truth: Any = None

    @property
    def shape(self) -> tuple[int, int]:
        """Stations in scope × contents."""
        return len(self.stations), len(self.sizes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """What the stations in scope saw in the last slot.

    Attributes:
        requests: Stations × contents: requests by users in reach, and misses of child stations. Under
            `feedback="cached"` it is zero wherever `held` is false.
        held: Stations × contents: whether the content was on the station's broadcast list.
        free: For each station, the numbers of the users in reach who were free when the slot ended.
        requests_by_type: Stations × types, misses included; `None` on a workload without viewing times.
            Under `feedback="cached"` only a slot rule sees it.
        by_user: For each station, the same requests as rows of a user and a content. It is `None` unless the
            learner or policy sets `needs_requests_by_user`.
        rates: Each user's radio rate in the slot, in bits a second a hertz, where the workload has a channel.
        backhaul_busy: For each station, the share of the time since its last report in which its backhaul
            was at work.
        slot: The slot's number, from 0.
        slot_length: Its length in seconds.
    """

    requests: Ints
    held: Bools
    free: tuple[Ints, ...]
    requests_by_type: Ints | None
    by_user: tuple[Ints, ...] | None = None
    rates: Floats | None = None
    backhaul_busy: Floats
    slot: int
    slot_length: float

    @property
    def free_users(self) -> Ints:
        """How many users are free, for each station."""
        return np.array([len(users) for users in self.free], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Decision:
    """What a controller sends back.

    Attributes:
        placement: Stations × contents: what to hold. `None` changes nothing.
        slot_length: Seconds. `None` takes the scenario's, and with none there the decision is the last.
        computing_time: Seconds that the controller takes before it sends the decision.
        note: Goes into `result.events`, such as word of a solve that failed.
        uploads: Maps a station's row and a placed content to the user that it is from. One that is new in
            the placement is uploaded by that user. One already held is only marked as the user's, for a
            workload that pays for uploads.
    """

    placement: Floats | None = None
    slot_length: float | None = None
    computing_time: float = 0.0
    note: str = ""
    uploads: Mapping[tuple[int, int], int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Way:
    """The caches that a content passes, from the first below its source to the one nearest its user.

    Attributes:
        place: Which of them is deciding, from 0.
        capacities: Bytes, for each.
        source_capacity: Bytes; 0 for the origin.
        betweenness: Gives each one's betweenness in the network's graph.
    """

    place: int
    capacities: tuple[float, ...]
    source_capacity: float
    betweenness: Callable[[], tuple[float, ...]]
