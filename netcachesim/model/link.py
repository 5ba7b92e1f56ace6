"""The description of a link."""

from __future__ import annotations

import re
from pathlib import PurePath

from netcachesim.errors import InputError, number, one_of
from netcachesim.model.series import Bandwidth, Latency, Series
from netcachesim.units import Quantity, parse_rate, parse_time

_FILE = re.compile(r"[A-Za-z_][\w-]*\.[a-z]{2,}$")


class Link:
    """A link that carries flows. Each use makes its own link, with its own queue in each direction.

    Args:
        rate: Bits a second, text such as "100 Mb/s", or a series. `None` sets no limit.
        delay: Seconds one way, text such as "5 ms", or a series. Measured round trips are halved.
        queue: "shared" gives equal shares to the transfers under way; "fifo" serves one at a time.
        cost: Paid for each delivery to a user that crosses the link. Fills do not pay it.
    """

    __slots__ = ("cost", "delay", "queue", "rate")

    def __init__(
        self,
        rate: Quantity | Series | None = None,
        delay: Quantity | Series = 0,
        queue: str = "shared",
        cost: float = 0,
    ) -> None:
        if isinstance(rate, Latency):
            raise InputError("rate is a latency series. Pass it as delay=, or use read_bandwidth().")
        if isinstance(delay, Bandwidth):
            raise InputError("delay is a bandwidth series. Pass it as rate=, or use read_latency().")
        for what, given, reader in (("rate", rate, "read_bandwidth"), ("delay", delay, "read_latency")):
            if isinstance(given, PurePath) or (isinstance(given, str) and _FILE.search(given)):
                raise InputError(f'{what} is the file "{given}". Give {reader}("{given}").')
        if isinstance(delay, Latency):
            delay = delay.one_way()
        self.rate = rate if rate is None or isinstance(rate, Series) else parse_rate(rate, "rate")
        self.delay = delay if isinstance(delay, Series) else parse_time(delay, "delay")
        self.queue = one_of("queue", queue, ("shared", "fifo"))
        self.cost = number("cost", cost)

    @property
    def mean_rate(self) -> float | None:
        """Bits a second over time; `None` with no limit."""
        return self.rate.mean if isinstance(self.rate, Series) else self.rate

    @property
    def mean_delay(self) -> float:
        """Seconds one way, over time."""
        return self.delay.mean if isinstance(self.delay, Series) else self.delay

    def __repr__(self) -> str:
        return f"Link(rate={self.rate!r}, delay={self.delay!r}, queue={self.queue!r}, cost={self.cost!r})"


IDEAL = Link()
