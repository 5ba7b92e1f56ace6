"""FillAware, our own policy. docs/fill-aware.md explains it."""

from netcachesim.policies.fill_aware.policy import FillAware

__all__ = ["FillAware"]
