"""Policies: what to cache.

A reactive policy is an eviction rule. A periodic one is a learner, a solver and a slot rule.
"""

from netcachesim.policies import learners
from netcachesim.policies.base import EvictionRule, Learner, Policy, SlotRule
from netcachesim.policies.eviction.fifo import FIFO
from netcachesim.policies.eviction.lfu import LFU
from netcachesim.policies.eviction.lru import LRU
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.periodic import Periodic
from netcachesim.policies.registry import by_name
from netcachesim.policies.retina import Retina
from netcachesim.policies.slots import AdaptiveSlots, FixedSlots
from netcachesim.policies.static import NoCache, Static

__all__ = [
    "FIFO",
    "LFU",
    "LRU",
    "AdaptiveSlots",
    "EvictionRule",
    "FixedSlots",
    "Learner",
    "NoCache",
    "Oracle",
    "Periodic",
    "Policy",
    "Retina",
    "SlotRule",
    "Static",
    "by_name",
    "learners",
]
