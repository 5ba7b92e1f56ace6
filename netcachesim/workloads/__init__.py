"""Workloads: who asks for what, and when."""

from netcachesim.workloads.autoregressive import Autoregressive
from netcachesim.workloads.changing_library import ChangingLibrary
from netcachesim.workloads.poisson import Poisson
from netcachesim.workloads.replay import Replay
from netcachesim.workloads.shot_noise import ShotNoise
from netcachesim.workloads.slotted import Slotted
from netcachesim.workloads.surges import FlashCrowd, daily_cycle
from netcachesim.workloads.viewers import Viewers

__all__ = [
    "Autoregressive",
    "ChangingLibrary",
    "FlashCrowd",
    "Poisson",
    "Replay",
    "ShotNoise",
    "Slotted",
    "Viewers",
    "daily_cycle",
]
