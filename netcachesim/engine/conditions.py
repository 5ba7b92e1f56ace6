"""Each link's rate and delay in one run."""

from __future__ import annotations

import copy
from typing import NamedTuple

from netcachesim.engine.steps import Steps
from netcachesim.model.layout import USERS, Layout
from netcachesim.model.series import Series
from netcachesim.streams import stream


class Condition(NamedTuple):
    """Bytes a second, or `None` with no limit; and seconds."""

    speed: float | Steps | None
    delay: float | Steps


def conditions(layout: Layout, seed: int) -> list[Condition]:
    """One for each channel. A link's two directions share theirs, drawn by the names of its ends."""
    shared: dict[tuple[Series, float], Steps] = {}

    def followed(given: float | Series, scale: float, *name: str) -> float | Steps:
        if not isinstance(given, Series):
            return given * scale
        drawn = given.drawn(stream(seed, "link", *name))
        if drawn.values is not given.values:
            return Steps(drawn, scale)
        if (given, scale) not in shared:  # Many links often share one long series.
            shared[given, scale] = Steps(given, scale)
        steps = copy.copy(shared[given, scale])
        steps.offset = drawn.offset
        return steps

    listed = []
    for source, target, kind, link in layout.channels[::2]:
        name = kind, layout.names[source], "" if target == USERS else layout.names[target]
        speed = None if link.rate is None else followed(link.rate, 1 / 8, "rate", *name)
        listed += [Condition(speed, followed(link.delay, 1, "delay", *name))] * 2
    return listed
