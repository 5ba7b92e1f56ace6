"""Rivals from the literature. docs/rivals.md says which rule of each we implement."""

from __future__ import annotations

from netcachesim.policies.base import Schemes
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.rivals.expiry import TTL
from netcachesim.policies.rivals.gradient import GradientAscent
from netcachesim.policies.rivals.leadcache import LeadCache
from netcachesim.policies.rivals.mad import LRUMAD
from netcachesim.policies.rivals.on_path import CopyAtRandom, CopyDown, MostCentral, ProbCache
from netcachesim.policies.rivals.perturbed import PerturbedLeader
from netcachesim.policies.rivals.sharing import HashRouting, MultiLRU
from netcachesim.solvers import FemtoGreedy

SCHEMES: Schemes = {
    "oga": (GradientAscent, "Online gradient ascent on fractions"),
    "ftpl": (PerturbedLeader, "Follow the perturbed leader"),
    "leadcache": (LeadCache, "The perturbed leader for cells that overlap"),
    "femtocaching": (lambda: Oracle(FemtoGreedy()), "Greedy joint placement of whole contents (an oracle)"),
    "multi-lru-one": (lambda: MultiLRU("one"), "LRU over overlapping cells, touching one cache"),
    "multi-lru-all": (lambda: MultiLRU("all"), "LRU over overlapping cells, touching all in reach"),
    "lru-mad": (LRUMAD, "Evicts what costs least delay, delayed hits counted"),
    "ttl": (lambda: TTL("1 h"), "LRU in which a copy expires after an hour"),
    "lce": (lambda: CopyAtRandom(1), "LRU that leaves a copy everywhere on the way"),
    "lcd": (CopyDown, "LRU that leaves a copy one cache down"),
    "lcp": (CopyAtRandom, "LRU that leaves a copy with probability 0.1"),
    "probcache": (ProbCache, "LRU that leaves a copy by the room ahead"),
    "most-central": (MostCentral, "LRU that leaves a copy at the most central cache on the way"),
    "hash-routing": (HashRouting, "Each content has one LRU cache among its neighbours"),
}

__all__ = [
    "LRUMAD",
    "SCHEMES",
    "TTL",
    "CopyAtRandom",
    "CopyDown",
    "GradientAscent",
    "HashRouting",
    "LeadCache",
    "MostCentral",
    "MultiLRU",
    "PerturbedLeader",
    "ProbCache",
]
