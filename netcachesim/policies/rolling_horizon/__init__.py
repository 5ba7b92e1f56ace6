"""Rolling-horizon collaborative caching, and the rivals that its paper compares."""

from __future__ import annotations

from netcachesim.policies.base import Schemes
from netcachesim.policies.rolling_horizon.offline import ManyCopies, Offline, SingleCopies
from netcachesim.policies.rolling_horizon.scheme import OneStep, RollingHorizon

SCHEMES: Schemes = {
    "rolling-horizon": (RollingHorizon, "The least link and update cost, one slot ahead (an oracle)"),
    "rolling-horizon-fitted": (
        lambda: RollingHorizon(forecast="fitted"),
        "Rolling horizon with a forecast fitted to past requests",
    ),
    "rolling-horizon-as-printed": (
        lambda: RollingHorizon(forecast="sampled"),
        "Rolling horizon with noise in its forecast (an oracle)",
    ),
    "rh-myopic": (lambda: RollingHorizon(0), "The least cost in the next slot alone (an oracle)"),
    "rh-one-step": (OneStep, "The least cost to the day's end, by Zipf's law (an oracle)"),
    "rh-offline": (Offline, "The least cost in the day's first slot, kept all day (an oracle)"),
    "rh-lru-s": (SingleCopies, "rh-offline, then one copy each of the most wanted (an oracle)"),
    "rh-lru-m": (ManyCopies, "rh-offline, then the most wanted at every station (an oracle)"),
}

__all__ = ["SCHEMES", "RollingHorizon"]
