"""Policies: what to cache.

A reactive policy is an eviction rule. A periodic one is a learner, a solver and a slot rule.
"""

from netcachesim.policies import learners, rivals
from netcachesim.policies.base import EvictionRule, Learner, Policy, SlotRule
from netcachesim.policies.coded import JointCoded
from netcachesim.policies.eviction.arc import ARC
from netcachesim.policies.eviction.belady import Belady
from netcachesim.policies.eviction.fifo import FIFO
from netcachesim.policies.eviction.gdsf import GDSF
from netcachesim.policies.eviction.lfu import LFU
from netcachesim.policies.eviction.lru import LRU
from netcachesim.policies.eviction.qlru import QLRU
from netcachesim.policies.eviction.random import Random
from netcachesim.policies.eviction.s3fifo import S3FIFO
from netcachesim.policies.eviction.sieve import Sieve
from netcachesim.policies.eviction.slru import SLRU
from netcachesim.policies.eviction.wtinylfu import WTinyLFU
from netcachesim.policies.fill_aware import FillAware
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.periodic import Periodic
from netcachesim.policies.registry import by_name
from netcachesim.policies.retina import Retina
from netcachesim.policies.rolling_horizon import RollingHorizon
from netcachesim.policies.slots import AdaptiveSlots, FixedSlots
from netcachesim.policies.static import NoCache, Static
from netcachesim.policies.user_aided import UserAided

__all__ = [
    "ARC",
    "FIFO",
    "GDSF",
    "LFU",
    "LRU",
    "QLRU",
    "S3FIFO",
    "SLRU",
    "AdaptiveSlots",
    "Belady",
    "EvictionRule",
    "FillAware",
    "FixedSlots",
    "JointCoded",
    "Learner",
    "NoCache",
    "Oracle",
    "Periodic",
    "Policy",
    "Random",
    "Retina",
    "RollingHorizon",
    "Sieve",
    "SlotRule",
    "Static",
    "UserAided",
    "WTinyLFU",
    "by_name",
    "learners",
    "rivals",
]
