"""Policies: what to cache.

A reactive policy is an eviction rule. A periodic one is a learner, a solver and a slot rule.
"""

from netcachesim.policies import learners as learners, rivals as rivals
from netcachesim.policies.base import (
    EvictionRule as EvictionRule,
    Learner as Learner,
    Policy as Policy,
    SlotRule as SlotRule,
)
from netcachesim.policies.coded import JointCoded as JointCoded
from netcachesim.policies.eviction.arc import ARC as ARC
from netcachesim.policies.eviction.belady import Belady as Belady
from netcachesim.policies.eviction.fifo import FIFO as FIFO
from netcachesim.policies.eviction.gdsf import GDSF as GDSF
from netcachesim.policies.eviction.lfu import LFU as LFU
from netcachesim.policies.eviction.lru import LRU as LRU
from netcachesim.policies.eviction.qlru import QLRU as QLRU
from netcachesim.policies.eviction.random import Random as Random
from netcachesim.policies.eviction.s3fifo import S3FIFO as S3FIFO
from netcachesim.policies.eviction.sieve import Sieve as Sieve
from netcachesim.policies.eviction.slru import SLRU as SLRU
from netcachesim.policies.eviction.wtinylfu import WTinyLFU as WTinyLFU
from netcachesim.policies.fill_aware import FillAware as FillAware
from netcachesim.policies.oracle import Oracle as Oracle
from netcachesim.policies.periodic import Periodic as Periodic
from netcachesim.policies.registry import by_name as by_name
from netcachesim.policies.retina import Retina as Retina
from netcachesim.policies.rolling_horizon import RollingHorizon as RollingHorizon
from netcachesim.policies.slots import AdaptiveSlots as AdaptiveSlots, FixedSlots as FixedSlots
from netcachesim.policies.static import NoCache as NoCache, Static as Static
from netcachesim.policies.user_aided import UserAided as UserAided
