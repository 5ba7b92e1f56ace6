"""Workloads: who asks for what, and when."""

from netcachesim.workloads.autoregressive import Autoregressive
from netcachesim.workloads.changing_library import ChangingLibrary
from netcachesim.workloads.poisson import Poisson
from netcachesim.workloads.replay import Replay
from netcachesim.workloads.slotted import Slotted
from netcachesim.workloads.viewers import Viewers

__all__ = ["Autoregressive", "ChangingLibrary", "Poisson", "Replay", "Slotted", "Viewers"]
