"""The seam between the control plane and a data plane."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import simpy

from netcachesim.engine.conditions import Condition
from netcachesim.engine.world.fading import Air
from netcachesim.model.arrays import Floats, Ints
from netcachesim.model.layout import Layout
from netcachesim.policies.base import Policy
from netcachesim.results.tally import Tally
from netcachesim.workloads.base import Batch


@dataclass(frozen=True)
class Setup:
    """What a data plane is built from.

    Attributes:
        layout: The network.
        conditions: Each channel's rate and delay.
        air: Each user's speed on the air, where the radios share their time.
        seed: The run's.
        sizes: Bytes, for each content.
        policies: The started policy in charge of each station.
        preloaded: What stations hold from the start: the fraction of each content.
        batches: The open-loop requests.
        warmup: What starts before this time is not counted.
        tally: Takes the record of every request that is counted.
    """

    layout: Layout
    conditions: list[Condition]
    air: Air | None
    seed: int
    sizes: Floats
    policies: list[Policy]
    preloaded: Mapping[int, Floats]
    batches: Iterator[Batch]
    warmup: float
    tally: Tally


class DataPlane(Protocol):
    """Looks up, routes and transfers. Nodes and channels go by their numbers in the `Layout`."""

    name: str

    def run_until(self, limit: float) -> bool:
        """Run both planes up to `limit`. Returns whether anything is left to happen."""

    def send(self, channel: int) -> float:
        """Send a control message now. Returns when it arrives."""

    def take_demand(self, station: int) -> Ints:
        """The requests for each content that the station has seen since the last call."""

    def take_demand_by_user(self, station: int) -> Ints:
        """The same requests as rows of a user and a content, if the policy needs them."""

    def delivered(self, users: Ints) -> Floats:
        """When each user's last request ends; infinity while that is not known."""

    def place(
        self, station: int, contents: Ints, fractions: Floats, uploads: Mapping[int, int], instant: bool
    ) -> None:
        """Change how much the station is to hold of these contents: drop at once, and start fills.

        What is among the `uploads` comes up the radio instead, once the placement is published.
        """

    def filled(self, station: int) -> simpy.Event:
        """Happens once none of the station's placement is still on its way, uploads aside."""

    def publish(self, station: int) -> None:
        """The station's users hear its placement now."""

    def begin_slot(self, node: int, row: int) -> None:
        """Record the requests of this node's own users under this row of the table of slots."""

    def ask(self, users: Ints, contents: Ints) -> None:
        """These users ask now, once control has finished."""

    def held(self, station: int) -> dict[int, float]:
        """The fraction that the station holds, ready to use, of each content."""

    def held_count(self, station: int) -> int:
        """How many contents that is."""

    def meters(self, station: int) -> tuple[float, float]:
        """So far: the bytes of fills down the station's backhaul, and the copies it has added or dropped."""

    def queue_length(self, channel: int) -> int:
        """How many transfers wait for the channel or use it."""

    def busy_time(self, channel: int) -> float:
        """The seconds for which the channel has been at work so far."""

    def flush(self) -> None:
        """Bring the tally's counts up to date."""

    def usage(self, time: float) -> Floats:
        """Channels × 3, up to `time`: bytes carried, seconds busy, and the integral of the queue length."""

    def close(self) -> float:
        """Hand in the last records, those of unfinished requests too. Returns when the last byte moved."""
