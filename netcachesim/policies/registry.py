"""The policies that can be asked for by name."""

from __future__ import annotations

import importlib
import pkgutil

from netcachesim.errors import one_of
from netcachesim.policies import coded, eviction, fill_aware, retina, rivals, rolling_horizon, user_aided
from netcachesim.policies.base import Policy, Schemes
from netcachesim.policies.oracle import Oracle
from netcachesim.policies.static import NoCache

_RULES = [
    importlib.import_module(f"{eviction.__name__}.{m.name}") for m in pkgutil.iter_modules(eviction.__path__)
]

NAMED: Schemes = {
    "nocache": (NoCache, "The bare network"),
    "oracle": (Oracle, "The best placement for the true popularity (an oracle)"),
    **{
        name: scheme
        for module in (*_RULES, fill_aware, retina, rivals, coded, user_aided, rolling_horizon)
        for name, scheme in getattr(module, "SCHEMES", {}).items()
    },
}


def by_name(name: str) -> Policy:
    """A new policy, by the name that `netcachesim list` shows."""
    make, _ = NAMED[one_of("policy", str(name).strip().lower(), NAMED)]
    return make()
