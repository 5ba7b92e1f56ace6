"""Stations and links that fail, and return."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from netcachesim.errors import InputError, one_of
from netcachesim.model.layout import USERS, Layout
from netcachesim.units import Quantity, parse_time, positive

Target = str | tuple[str, str]
"""A station, or the two ends of a link. A radio's other end is "users"."""


class Failures(ABC):
    """When one station or link is down. A station that restarts "cold" has lost its cache; "warm" has not."""

    def __init__(self, target: Target, restart: str) -> None:
        if not isinstance(target, str) and not (isinstance(target, tuple | list) and len(target) == 2):
            raise InputError(f'target is {target!r}. Give a station, or a link such as ("macro", "north").')
        self.target = target if isinstance(target, str) else (target[0], target[1])
        self.restart = one_of("restart", restart, ("warm", "cold"))
        if restart == "cold" and not isinstance(target, str):
            raise InputError(f'restart is "cold", but {target!r} is a link and has no cache. Leave it out.')

    def channels(self, layout: Layout) -> list[int]:
        """Both directions of every link that is down with the target."""
        if isinstance(self.target, str):
            layout.network.require_stations("an outage", [self.target])
            return [
                n for n, channel in enumerate(layout.channels) if layout.number[self.target] in channel[:2]
            ]
        nodes = {"users": USERS, **layout.number}
        ends = {nodes[one_of("an outage's node", name, nodes)] for name in self.target}
        found = [n for n, channel in enumerate(layout.channels) if {*channel[:2]} == ends]
        if not found:
            raise InputError(f"an outage names {self.target}, which no link joins. Name the two ends of one.")
        return found

    @abstractmethod
    def spans(self, rng: np.random.Generator) -> Iterator[tuple[float, float]]:
        """When each outage starts and ends, in order."""


class Outage(Failures):
    """One outage of a station or a link, from `start` and for `duration`, or with none for ever."""

    def __init__(
        self, target: Target, start: Quantity, duration: Quantity | None = None, restart: str = "warm"
    ) -> None:
        super().__init__(target, restart)
        self.start = parse_time(start, "start")
        self.duration = math.inf if duration is None else positive(parse_time, duration, "duration")

    def spans(self, rng: np.random.Generator) -> Iterator[tuple[float, float]]:
        yield self.start, self.start + self.duration


class RandomOutages(Failures):
    """A station or a link is up and down in turn, for exponential times with these means. It starts up."""

    def __init__(self, target: Target, up: Quantity, down: Quantity, restart: str = "warm") -> None:
        super().__init__(target, restart)
        self.up, self.down = positive(parse_time, up, "up"), positive(parse_time, down, "down")

    def spans(self, rng: np.random.Generator) -> Iterator[tuple[float, float]]:
        end = 0.0
        while True:
            start = end + rng.exponential(self.up)
            end = start + rng.exponential(self.down)
            yield start, end
