"""Workloads: who asks for what, and when."""

from netcachesim.workloads.poisson import Poisson
from netcachesim.workloads.replay import Replay
from netcachesim.workloads.viewers import Viewers

__all__ = ["Poisson", "Replay", "Viewers"]
