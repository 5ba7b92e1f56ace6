"""What passes between the engine and a policy: a view and a report in, a decision out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netcachesim.model.arrays import Bools, Floats, Ints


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
        homes: The row of each group's home station; -1 where that is out of scope.
        parents: The row of each station's parent; -1 where that is out of scope, or is the macro.
        types: The type of each content, for a workload with viewing times; else `None`.
        viewing_times: Seconds, for each type; else `None`.
        held: Stations × contents: whether the content is in the placement in force.
        slot: How many slots this controller has run.
        time: Simulated seconds.
        slot_length: The scenario's slot length, if any. A learner sees the length chosen for the next slot.
        rng: The policy's own random generator.
        stream: Gives a further random generator, by name.
        expected_requests: Gives groups × contents: the true mean of the requests in a slot. It is `None`
            unless the policy is marked as an oracle.
    """

    stations: tuple[str, ...]
    sizes: Floats
    capacities: Floats
    users: Ints
    reach: Bools
    group_sizes: Ints
    homes: Ints
    parents: Ints
    types: Ints | None
    viewing_times: Floats | None
    held: Bools
    slot: int
    time: float
    slot_length: float | None
    rng: np.random.Generator
    stream: Callable[[str], np.random.Generator]
    expected_requests: Callable[[], Floats] | None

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
        slot: The slot's number, from 0.
        slot_length: Its length in seconds.
    """

    requests: Ints
    held: Bools
    free: tuple[Ints, ...]
    requests_by_type: Ints | None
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
    """

    placement: Floats | None = None
    slot_length: float | None = None
    computing_time: float = 0.0
    note: str = ""
