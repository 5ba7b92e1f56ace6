"""What a file format is."""

from __future__ import annotations

import enum
from collections.abc import Callable
from dataclasses import dataclass

from netcachesim.model.series import Bandwidth, Latency
from netcachesim.model.sites import Sites
from netcachesim.model.topology import Topology
from netcachesim.model.trace import Trace
from netcachesim.readers.source import Source

Model = Trace | Bandwidth | Latency | Sites | Topology


class Fit(enum.Enum):
    """How well a file's content fits a format. A sure fit stops the file being read as another kind."""

    NO = enum.auto()
    POSSIBLE = enum.auto()
    LIKELY = enum.auto()
    SURE = enum.auto()


@dataclass(frozen=True)
class Format:
    """A format: how to know it from the start of a file, and how to read the whole.

    `options` names those that `read` heeds, besides `encoding` and `on_bad_row`. Any other is refused.
    """

    name: str
    kind: str
    fit: Callable[[Source], Fit]
    read: Callable[[Source], Model]
    options: tuple[str, ...] = ()
