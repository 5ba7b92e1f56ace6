"""FillAware, our own policy. docs/fill-aware.md explains it."""

from netcachesim.policies.base import Schemes
from netcachesim.policies.fill_aware.policy import FillAware

SCHEMES: Schemes = {
    "fill-aware": (FillAware, "Swaps a content in only when its stay repays its fill"),
    "fill-aware-bytes": (lambda: FillAware("bytes"), "FillAware for the fewest backhaul bytes"),
    "fill-aware-latency": (lambda: FillAware("latency"), "FillAware for the lowest latency"),
    "fill-aware-cached": (lambda: FillAware(feedback="cached"), "FillAware that sees only what it holds"),
}

__all__ = ["SCHEMES", "FillAware"]
